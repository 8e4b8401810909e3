"""Excel and OpenDocument workbooks."""

from collections.abc import Collection, Iterator

import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook

from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.headings import Header, is_figure
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.sheets.error_cells import error_cells
from tnd_core.inputs.tables.sheets.sheet import SAMPLE_ROWS


class WorkbookSheet:
    delimiter = ""
    header: Header | None = None
    in_utc: Collection[int] = ()

    def __init__(self, source: Source, reading: Reading, option: str | None) -> None:
        self._reading = reading
        reading.log.progress(0, f"Reading {source.name}")
        try:
            with source.path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
                names = book.sheet_names
                name = names[0]
                if option is not None and len(names) > 1:
                    guess = None
                    if not reading.options.get(option):
                        guess = only([each for each in names if _is_table(book, each)])
                    name = reading.choose(option, names, guess, source.name, "the sheet to read")
                sheet = book.get_sheet_by_name(name)
                cells = sheet.to_python()
                top, left = sheet.start or (0, 0)
        except CalamineError:
            raise InputError(
                f"{source.name} cannot be read as a workbook. If it is damaged or has a password, save it again."
            ) from None
        self.name = source.name if len(names) == 1 else f"{source.name} (sheet {name})"
        self._rows = [[id_text(cell) for cell in row] for row in cells]
        for (row, column), error in error_cells(source.path, name):
            if 0 <= row - top < len(self._rows) and 0 <= column - left < len(self._rows[0]):
                self._rows[row - top][column - left] = error
        self.head = self._rows[:SAMPLE_ROWS]

    def rows(self) -> Iterator[list[str]]:
        return iter(self._rows)

    def create_view(self, view: str, header: Header) -> None:
        body = self._rows[header.first_row :]
        columns = {f"c{k}": pa.array([row[k] or None for row in body], pa.string()) for k in range(len(header.names))}
        self._reading.database.connection.register(view, pa.table(columns))


def _is_table(book: CalamineWorkbook, name: str) -> bool:
    """Tells a sheet of data from a cover or a page of notes."""
    rows = [[cell for cell in row if cell != ""] for row in book.get_sheet_by_name(name).to_python(nrows=60)]
    wide = [row for row in rows if len(row) >= 2]
    return len(wide) >= 8 or sum(any(is_figure(str(cell)) for cell in row) for row in wide) >= 2
