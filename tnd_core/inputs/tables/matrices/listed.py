"""A matrix from a list of its entries, as models write them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tnd_core.compiled import Floats
from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import MAX_IN_MEMORY_BYTES, check_size
from tnd_core.inputs.tables.matrices.grids import Matrix

Entry = tuple[str, str, str]  # from, to and value


def numbers_in(texts: Sequence[str], file: str) -> Floats:
    cells = pd.Series(texts, dtype="str")
    values = pd.to_numeric(cells.str.replace(",", ".").replace("-", "0"), errors="coerce").to_numpy(float)
    bad = cells[~((values >= 0) & np.isfinite(values))]
    if len(bad):
        raise InputError(
            f"{file}: '{bad.iloc[0][:40]}' is not a number of 0 or more. Correct it, or export the file again."
        )
    return values


def listed_matrix(entries: Sequence[Entry], file: str) -> Matrix:
    """A pair that is listed twice is refused, as programs differ on whether to add or replace."""
    if not entries:
        raise InputError(f"{file} lists no pairs of zones. Export it again with its values.")
    origins, destinations, texts = zip(*entries, strict=True)
    ends, ids = pd.factorize(np.array(origins + destinations, object))
    check_size(f"{file}, as a matrix,", 8 * len(ids) ** 2, MAX_IN_MEMORY_BYTES)
    i, j = ends.reshape(2, -1)
    values = np.full((len(ids), len(ids)), np.nan)
    values[i, j] = numbers_in(texts, file)
    twice = np.flatnonzero(pd.Series(i * len(ids) + j).duplicated())
    if len(twice):
        raise InputError(
            f"{file} lists the pair from '{origins[twice[0]]}' to '{destinations[twice[0]]}' twice. Keep one."
        )
    return Matrix(file, list(ids), list(ids), values)
