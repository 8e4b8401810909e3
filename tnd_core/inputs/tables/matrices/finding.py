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
    source: Source, reading: Reading, option: str, *, counts: bool, look: bool = True
) -> Matrix | Sheet:
    """`option` picks a sheet or a matrix. Its values are `counts`, or else distances. Unless told to `look`, a
    sheet is taken for a table."""
    if source.starts_with(b"\x89HDF"):
        return omx_matrix(source, reading, option, counts=counts)
    if not source.starts_with(b"PK", b"PAR1") and (matrix := model_matrix(source, reading, option, counts=counts)):
        return matrix
    sheet = open_sheet(source, reading, option)
    for form in _forms(sheet, reading) if look else ():
        if corner := find_matrix(form.head, reading):
            return sheet_matrix(form, corner, reading, counts=counts)
    return sheet


def _forms(sheet: Sheet, reading: Reading) -> Iterator[Grid]:
    top = sheet.head[:_TITLE_ROWS]
    if pasted := next((row for row in top if row and re.fullmatch(r"\d+ x \d+", row[0])), None):
        # Visum's window has names and sums between the ids and the values, with no id of their own.
        yield _Rearranged(sheet, [k for k, cell in enumerate(pasted) if cell], labelled_only=True)
    yield sheet
    # Two ids in a row are only a pair in a list, so labels elsewhere than first need three.
    across = next((row for row in top if sum(map(reading.knows, row)) > max(0.6 * len(row), 2)), [])
    for column in (k for k, cell in enumerate(across) if k and not reading.knows(cell)):
        yield _Rearranged(sheet, [column, *(k for k in range(len(across)) if k != column)])


class _Rearranged:
    """Some columns of a sheet, in another order."""

    def __init__(self, sheet: Sheet, columns: list[int], *, labelled_only: bool = False) -> None:
        self._sheet, self._columns, self._labelled_only = sheet, columns, labelled_only
        self.name, self.delimiter = sheet.name, sheet.delimiter
        self.head = list(self._picked(iter(sheet.head)))

    def _picked(self, rows: Iterator[list[str]]) -> Iterator[list[str]]:
        picked = ([row[k] if k < len(row) else "" for k in self._columns] for row in rows)
        return (row for row in picked if row[0].strip() or not self._labelled_only)

    def rows(self) -> Iterator[list[str]]:
        return self._picked(self._sheet.rows())
