"""A workbook's cells such as #N/A, and its formulas that were never worked out. calamine gives both as blanks."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import xlrd

Cells = Iterator[tuple[tuple[int, int], str]]  # the row and the column, from 0, and what the cell shows

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def error_cells(path: Path, sheet: str) -> Cells:
    if not zipfile.is_zipfile(path) or xlrd.inspect_format(str(path)) == "xls":  # which can hold a zip, its theme
        yield from _in_xls(path, sheet)
        return
    with zipfile.ZipFile(path) as book:
        if "xl/workbook.xml" in book.namelist():
            yield from _in_xlsx(book, sheet)
        elif "content.xml" in book.namelist():
            yield from _in_ods(book.read("content.xml"), sheet)


def _in_xlsx(book: zipfile.ZipFile, sheet: str) -> Cells:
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
        value = cell.findtext("{*}v")
        place = re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", ""))
        never_calculated = not value and cell.get("t") in (None, "n") and cell.find("{*}f") is not None
        if place and (cell.get("t") == "e" or never_calculated):
            column = 0
            for letter in place[1]:  # A is 1, and AA is 27
                column = 26 * column + ord(letter) - ord("A") + 1
            yield (int(place[2]) - 1, column - 1), value or "#FORMULA never calculated"


def _in_xls(path: Path, sheet: str) -> Cells:
    # xlrd is stricter than calamine, and a file that only calamine can open is still read.
    with (
        suppress(xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError, LookupError, ValueError),
        xlrd.open_workbook(
            file_contents=path.read_bytes(), logfile=io.StringIO(), on_demand=True, ignore_workbook_corruption=True
        ) as book,
    ):
        cells = book.sheet_by_name(sheet)
        for row in range(cells.nrows):
            for column, kind in enumerate(cells.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    yield (row, column), xlrd.error_text_from_code.get(cells.cell_value(row, column), "#ERROR")


def _in_ods(content: bytes, sheet: str) -> Cells:
    if b'value-type="error"' not in content:
        return
    tables = ElementTree.fromstring(content).iter(f"{_TABLE}table")
    table = next(each for each in tables if each.get(f"{_TABLE}name") == sheet)
    for rows, row in _repeated(table.iter(f"{_TABLE}table-row"), "rows"):
        for columns, cell in _repeated(iter(row), "columns"):
            if any(name.endswith("}value-type") and value == "error" for name, value in cell.items()):
                shown = "#" + (cell.findtext("{*}p") or "ERROR").lstrip("#")  # LibreOffice also has Err:502
                yield from ((place, shown) for place in product(rows, columns))


def _repeated(elements: Iterator[ElementTree.Element], axis: str) -> Iterator[tuple[range, ElementTree.Element]]:
    """Each with the positions that it stands for."""
    first = 0
    for element in elements:
        repeats = int(element.get(f"{_TABLE}number-{axis}-repeated", 1))
        yield range(first, first + repeats), element
        first += repeats
