"""Tables as the bytes of files. Users' text never becomes a formula."""

import io
import re
import zipfile
from collections.abc import Mapping
from typing import Any

import pandas as pd


def as_text(cell: object) -> object:
    """Text that a spreadsheet would run gets an apostrophe first."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@\t\r]", cell) else cell


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8 with the mark that Excel needs."""
    texts = {name: table[name].map(as_text) for name in table if not pd.api.types.is_numeric_dtype(table[name])}
    return table.assign(**texts).to_csv(index=False).encode("utf-8-sig")


def excel_bytes(tables: Mapping[str, pd.DataFrame]) -> bytes:
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="xlsxwriter") as writer:
        for name, table in tables.items():
            sheet = writer.book.add_worksheet(_sheet_name(name))
            sheet.add_write_handler(str, _write_as_text)
            table.to_excel(writer, sheet_name=sheet.name, index=False, freeze_panes=(1, 0))
            sheet.autofit()
    return buffer.getvalue()


def _sheet_name(name: str) -> str:
    """Excel allows 31 characters, so a longer name loses its middle."""
    return name if len(name) <= 31 else f"{name[:13]}~{name[-17:]}"


def _write_as_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> int:
    """Left to itself, XlsxWriter would make formulas and links of some text."""
    return sheet.write_string(row, column, text, style)


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
