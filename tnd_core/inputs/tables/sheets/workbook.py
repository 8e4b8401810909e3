"""Excel and OpenDocument workbooks."""

import re
import zipfile
from collections.abc import Collection, Iterator
from xml.etree import ElementTree

import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook

from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.headings import Header, is_figure
from tnd_core.inputs.tables.ids import id_text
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
                    tables = [] if reading.options.get(option) else [n for n in names if _is_table(book, n)]
                    name = reading.choose(option, names, only(tables), source.name, "the sheet to read")
                sheet = book.get_sheet_by_name(name)
                cells, (top, left) = sheet.to_python(), sheet.start or (0, 0)
        except CalamineError:
            raise InputError(
                f"{source.name} cannot be read as a workbook. If it is damaged or has a password, save it again."
            ) from None
        self.name = source.name if len(names) == 1 else f"{source.name} (sheet {name})"
        self._rows = [[id_text(cell) for cell in row] for row in cells]
        for (row, column), error in _error_cells(source, name):
            if 0 <= row - top < len(self._rows) and 0 <= column - left < len(self._rows[0]):
                self._rows[row - top][column - left] = error
        self.head = self._rows[:SAMPLE_ROWS]

    def rows(self) -> Iterator[list[str]]:
        return iter(self._rows)

    def create_view(self, view: str, header: Header) -> None:
        body = self._rows[header.first_row :]
        columns = {f"c{k}": pa.array([row[k] or None for row in body], pa.string()) for k in range(len(header.names))}
        self._reading.database.connection.register(view, pa.table(columns))


def _error_cells(source: Source, sheet: str) -> Iterator[tuple[tuple[int, int], str]]:
    """Cells such as #N/A in an .xlsx file, and formulas never worked out, which calamine gives as blanks."""
    if not zipfile.is_zipfile(source.path):
        return
    with zipfile.ZipFile(source.path) as book:
        if "xl/workbook.xml" not in book.namelist():
            return
        entry = next(
            each
            for each in ElementTree.fromstring(book.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            if each.get("name") == sheet
        )
        key = next(value for name, value in entry.items() if name.endswith("}id"))
        links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
        target = next(link.get("Target", "") for link in links if link.get("Id") == key)
        content = book.read(target[1:] if target.startswith("/") else f"xl/{target}")
    if b't="e"' not in content and not re.search(rb"</(\w+:)?f>(<(\w+:)?v ?/>|<v></v>)?</(\w+:)?c>", content):
        return
    for cell in ElementTree.fromstring(content).iterfind(".//{*}c"):
        value, place = cell.findtext("{*}v"), re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", ""))
        pending = not value and cell.get("t") in (None, "n") and cell.find("{*}f") is not None
        if place and (cell.get("t") == "e" or pending):
            column = sum((ord(letter) - 64) * 26**k for k, letter in enumerate(place[1][::-1]))
            yield (int(place[2]) - 1, column - 1), value or "#FORMULA never calculated"


def _is_table(book: CalamineWorkbook, name: str) -> bool:
    """Tells a sheet of data from a cover or a page of notes."""
    rows = [[cell for cell in row if cell != ""] for row in book.get_sheet_by_name(name).to_python(nrows=60)]
    wide = [row for row in rows if len(row) >= 2]
    return len(wide) >= 8 or sum(any(is_figure(str(cell)) for cell in row) for row in wide) >= 2
