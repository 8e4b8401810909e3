"""Open Matrix (OMX) files."""

import numpy as np

from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import MAX_IN_MEMORY_BYTES, Source, check_size
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.matrices.grids import Matrix
from tnd_core.inputs.tables.numbers import LARGEST


def omx_matrix(source: Source, reading: Reading, option: str, *, counts: bool) -> Matrix:
    import h5py

    try:
        with h5py.File(source.path, "r") as file:
            names = list(file["data"])
            data = file["data"][reading.choose(option, names, only(names), source.name, "the matrix to read")]
            check_size(f"{source.name}, unpacked,", 8 * data.size, MAX_IN_MEMORY_BYTES)
            stored = np.array(data, ndmin=2)
            values = stored.astype(np.float64)
            missing_mark = data.attrs.get("NA", file.attrs.get("NA"))
            if missing_mark is not None:
                missing = stored == np.ravel(missing_mark)[:1].astype(float).astype(stored.dtype)
                if missing.any():
                    values[missing] = np.nan
                    reading.log.note(
                        "missing-cells",
                        f"{source.name} marks {missing.sum():,} of its cells as missing, and they were left out.",
                    )
            lookups: list[dict[str, list[str]]] = [{}, {}]  # for the rows, and for the columns
            for key, lookup in file.get("lookup", {}).items():
                ids = [_lookup_id(value) for value in lookup[()].tolist()]
                for axis in np.ravel(lookup.attrs.get("DIM", lookup.attrs.get("dim", [0, 1]))).astype(int):
                    if len(ids) == values.shape[axis]:
                        lookups[axis][key] = ids
    except InputError:
        raise
    except (OSError, LookupError, TypeError, AttributeError, ValueError):
        raise InputError(f"{source.name} cannot be read as OMX. It may be damaged: export it again.") from None
    if not all(lookups):
        raise InputError(
            f"{source.name} has no lookup of zone ids, and rows are never matched by position. Export it with one."
        )
    rows = _ids(lookups[0], source.name, reading)
    columns = _ids(lookups[1], source.name, reading)
    bad = values < 0
    if counts:
        bad |= values >= LARGEST
    if bad.any():
        i, j = np.argwhere(bad)[0]
        raise InputError(
            f"{source.name}: {values[i, j]:g} (from '{rows[i]}' to '{columns[j]}') is negative or too large. "
            "Correct it."
        )
    return Matrix(source.name, rows, columns, values)


def _lookup_id(value: object) -> str:
    return id_text(value.decode("utf-8", "replace") if isinstance(value, bytes) else value)


def _ids(lookups: dict[str, list[str]], file: str, reading: Reading) -> list[str]:
    fitting = [
        key for key, ids in lookups.items() if len(set(ids)) == len(ids) and sum(map(reading.knows, ids)) > len(ids) / 2
    ]
    guess = only(list(lookups)) or only(fitting)
    given = reading.options["lookup"]
    if guess and given and given not in lookups and "lookup" in reading.log.choices:
        return lookups[guess]  # the one that was named is for the other direction
    return lookups[reading.choose("lookup", list(lookups), guess, file, "the lookup of zone ids")]
