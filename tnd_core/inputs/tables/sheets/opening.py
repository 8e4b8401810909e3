"""Telling the kinds of sheet apart."""

from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import GIS_SUFFIXES, SHAPEFILE_PARTS, Source
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.sheets.model_tables import unwrapped_table
from tnd_core.inputs.tables.sheets.parquet import ParquetSheet
from tnd_core.inputs.tables.sheets.sheet import Sheet
from tnd_core.inputs.tables.sheets.text import TextSheet
from tnd_core.inputs.tables.sheets.workbook import WorkbookSheet


def open_sheet(source: Source, reading: Reading, sheet_option: str | None) -> Sheet:
    """`sheet_option` names the option that picks a workbook's sheet. With none, the first is read."""
    if source.starts_with(b"PAR1"):
        return ParquetSheet(source, reading)
    if source.starts_with(b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return WorkbookSheet(source, reading, sheet_option)
    if source.suffix in GIS_SUFFIXES + SHAPEFILE_PARTS or source.starts_with(b"%PDF", b"\x89HDF"):
        raise InputError(f"{source.name} is not a table. Bring a CSV, Excel or Parquet file.")
    return TextSheet(unwrapped_table(source, reading), reading)
