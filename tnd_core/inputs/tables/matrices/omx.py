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
            stored, missing = np.array(data, ndmin=2), data.attrs.get("NA", file.attrs.get("NA"))
            values = stored.astype(np.float64)
            if (
                missing is not None
                and (blank := stored == np.ravel(missing)[:1].astype(float).astype(stored.dtype)).any()
            ):
                values[blank] = np.nan
                reading.log.note(
                    f"{source.name} marks {blank.sum():,} of its cells as missing, and they were left out."
                )
            lookups: list[dict[str, list[str]]] = [{}, {}]
            for key, lookup in file.get("lookup", {}).items():
                ids = [
                    id_text(v.decode("utf-8", "replace") if isinstance(v, bytes) else v) for v in lookup[()].tolist()
                ]
                for axis in np.ravel(lookup.attrs.get("DIM", lookup.attrs.get("dim", [0, 1]))).astype(int):
                    lookups[axis] |= {key: ids} if len(ids) == values.shape[axis] else {}
    except InputError:
        raise
    except (OSError, LookupError, TypeError, AttributeError, ValueError):
        raise InputError(f"{source.name} cannot be read as OMX. It may be damaged: export it again.") from None
    if not all(lookups):
        raise InputError(
            f"{source.name} has no lookup of zone ids, and rows are never matched by position. Export it with one."
        )
    rows, columns = (_ids(each, source.name, reading) for each in lookups)
    if len(bad := np.argwhere((values < 0) | ((values >= LARGEST) & counts))):
        i, j = bad[0]
        raise InputError(
            f"{source.name}: {values[i, j]:g} (from '{rows[i]}' to '{columns[j]}') is negative or too large. "
            "Correct it."
        )
    return Matrix(source.name, rows, columns, values)


def _ids(lookups: dict[str, list[str]], file: str, reading: Reading) -> list[str]:
    fitting = [
        key for key, ids in lookups.items() if len(set(ids)) == len(ids) and sum(map(reading.knows, ids)) > len(ids) / 2
    ]
    guess = only(list(lookups)) or only(fitting)
    if (
        guess
        and reading.options["lookup"]
        and reading.log.choices.get("lookup")
        and reading.options["lookup"] not in lookups
    ):
        return lookups[guess]  # the one that was named is for the other direction
    return lookups[reading.choose("lookup", list(lookups), guess, file, "the lookup of zone ids")]
