"""Whether a file holds a matrix, and of which kind."""

import re
from collections.abc import Iterator

from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.headings import find_matrix
from tnd_core.inputs.tables.matrices.grids import Matrix, sheet_matrix
from tnd_core.inputs.tables.matrices.model_files import model_matrix
from tnd_core.inputs.tables.matrices.omx import omx_matrix
from tnd_core.inputs.tables.sheets.opening import open_sheet
from tnd_core.inputs.tables.sheets.sheet import Grid, Sheet

_TITLE_ROWS = 40


def matrix_or_sheet(
    source: Source, reading: Reading, option: str, *, counts: bool, may_be_matrix: bool = True
) -> Matrix | Sheet:
    """`option` picks a sheet or a matrix. Its values are `counts`, or else distances. Unless it `may_be_matrix`, a
    sheet is taken for a table."""
    if source.starts_with(b"\x89HDF"):
        return omx_matrix(source, reading, option, counts=counts)
    if not source.starts_with(b"PK", b"PAR1") and (matrix := model_matrix(source, reading, option, counts=counts)):
        return matrix
    sheet = open_sheet(source, reading, option)
    if may_be_matrix:
        for layout in _layouts(sheet, reading):
            if corner := find_matrix(layout.head, reading):
                return sheet_matrix(layout, corner, reading, counts=counts)
    return sheet


def _layouts(sheet: Sheet, reading: Reading) -> Iterator[Grid]:
    """The arrangements of a sheet's columns in which a matrix is looked for, the likeliest first."""
    top = sheet.head[:_TITLE_ROWS]
    if pasted := next((row for row in top if row and re.fullmatch(r"\d+ x \d+", row[0])), None):
        # Visum's window has names and sums between the ids and the values, with no id of their own.
        yield _Rearranged(sheet, [k for k, cell in enumerate(pasted) if cell], labelled_only=True)
    yield sheet
    # Two ids in a row are only a pair in a list, so labels elsewhere than first need three.
    across = next((row for row in top if sum(map(reading.knows, row)) > max(0.6 * len(row), 2)), [])
    for column, cell in enumerate(across):
        if column and not reading.knows(cell):
            others = [k for k in range(len(across)) if k != column]
            yield _Rearranged(sheet, [column, *others])


class _Rearranged:
    """Some columns of a sheet, in another order."""

    def __init__(self, sheet: Sheet, columns: list[int], *, labelled_only: bool = False) -> None:
        self._sheet = sheet
        self._columns = columns
        self._labelled_only = labelled_only
        self.name = sheet.name
        self.delimiter = sheet.delimiter
        self.head = list(self._picked(iter(sheet.head)))

    def _picked(self, rows: Iterator[list[str]]) -> Iterator[list[str]]:
        for row in rows:
            picked = [row[k] if k < len(row) else "" for k in self._columns]
            if picked[0].strip() or not self._labelled_only:
                yield picked

    def rows(self) -> Iterator[list[str]]:
        return self._picked(self._sheet.rows())
