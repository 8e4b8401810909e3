"""A file's cells as text, whether it is delimited text, a workbook or Parquet."""

import csv
import glob
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Protocol

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
from python_calamine import CalamineError, CalamineWorkbook

from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import GIS_SUFFIXES, SHAPEFILE_PARTS, Source
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.encoding import UTF8, file_encoding
from tnd_core.inputs.tables.headings import Header, Rows, is_figure
from tnd_core.inputs.tables.ids import id_text

SAMPLE_ROWS = 1_000
_SAMPLE_CHARACTERS = 1 << 21
_DELIMITERS = "\t;|,"


class Sheet(Protocol):
    name: str
    head: Rows  # the first rows, trimmed
    delimiter: str  # empty where the format has none
    header: Header | None  # where the format itself names the columns

    def rows(self) -> Iterator[list[str]]: ...

    def create_view(self, view: str, header: Header) -> None:
        """Offer the rows below the header to SQL, as text columns c0, c1, ..."""


def open_sheet(source: Source, reading: Reading, sheet_option: str | None) -> Sheet:
    """`sheet_option` names the option that picks a workbook's sheet. With none, the first is read."""
    if source.starts_with(b"PAR1"):
        return ParquetSheet(source, reading)
    if source.starts_with(b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return WorkbookSheet(source, reading, sheet_option)
    if source.suffix in GIS_SUFFIXES + SHAPEFILE_PARTS or source.starts_with(b"%PDF", b"\x89HDF"):
        raise InputError(f"{source.name} is not a table. Bring a CSV, Excel or Parquet file.")
    return TextSheet(source, reading)


def _trimmed(rows: Iterator[list[str]]) -> Rows:
    return [[id_text(cell) for cell in row] for row in islice(rows, SAMPLE_ROWS)]


class TextSheet:
    """DuckDB reads an orderly UTF-8 file where it lies. Any other is first rewritten as one."""

    header: Header | None = None

    def __init__(self, source: Source, reading: Reading, *, specified: bool = False) -> None:
        """A format that is `specified` starts with its fields' names, and cells beyond those mean nothing."""
        self.name, self._source, self._reading, self._specified = source.name, source, reading, specified
        self._encoding = file_encoding(source, reading)
        with source.path.open(encoding=self._encoding, errors="replace") as file:
            text = (file.read(_SAMPLE_CHARACTERS) + file.readline(_SAMPLE_CHARACTERS)).replace("\0", "")
        if not text.strip():
            raise InputError(f"{self.name} is empty. Export it again, or choose another file.")
        self.delimiter = "," if specified and re.match(r'\s*"?\w+"? *,\W*\w', text) else _delimiter(text)
        self.head = _trimmed(self._parse(io.StringIO(text), strict=False))
        if len(self.head) > 1 and len(self.head[1]) == len(self.head[0]) + 1 and all(map(reading.knows, self.head[0])):
            self.head[0].insert(0, "")  # a matrix with no corner cell, as R writes it

    def _parse(self, lines: Iterator[str], *, strict: bool) -> Iterator[list[str]]:
        line_ends = re.compile(rf'"[ ]+(?=[{re.escape(self.delimiter)}\n]|$)')  # spaces after a closing quote
        tidy = (line_ends.sub('"', line) if '" ' in line else line for line in lines)
        reader = csv.reader(tidy, delimiter=self.delimiter, skipinitialspace=True, strict=strict)
        line = 0
        try:
            for row in reader:
                yield row
                line = reader.line_num
        except csv.Error:
            raise InputError(
                f'{self.name}, line {line + 1}: a quotation mark (") is not closed properly. Mend that line.'
            ) from None

    def rows(self) -> Iterator[list[str]]:
        encoding = file_encoding(self._source, self._reading, whole_file=True)
        with self._source.path.open("rb") as raw, io.TextIOWrapper(raw, encoding, "replace") as file:
            size = self._source.path.stat().st_size
            for number, row in enumerate(self._parse((line.replace("\0", "") for line in file), strict=True), 1):
                if number % 50_000 == 0:
                    self._reading.log.progress(min(raw.tell() / size, 1), f"Tidying {self.name}")
                yield row

    def create_view(self, view: str, header: Header) -> None:
        if self._encoding == UTF8 and header.first_row <= 1:
            self._read(view, self._source.path, self.delimiter, header.first_row, len(header.names))
            self._reading.database.repairs.append(lambda: self._rewrite(view, header))
        else:
            self._rewrite(view, header)

    def _read(self, view: str, path: Path, delimiter: str, skip: int, width: int) -> None:
        columns = ", ".join(f"c{column}: 'VARCHAR'" for column in range(width))
        self._reading.database.connection.execute(
            f"""CREATE OR REPLACE VIEW {view} AS FROM read_csv({literal(glob.escape(str(path.resolve())))},
            auto_detect = false, header = false, skip = {skip}, delim = {literal(delimiter)}, quote = '"',
            escape = '"', columns = {{{columns}}}, null_padding = true, hive_partitioning = false,
            compression = 'none')"""
        )

    def _rewrite(self, view: str, header: Header) -> None:
        width, path = len(header.names), self._reading.new_folder() / "tidy.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            for number, row in enumerate(islice(self.rows(), header.first_row, None), header.first_row + 1):
                if len(row) > width and self._specified:
                    self._reading.log.note(f"{self.name}: cells beyond the last heading were ignored.")
                elif len(row) > width and "".join(row[width:]).strip():
                    if _is_prose(row, self._reading):
                        self._reading.log.warn(f"{self.name}: row {number} reads as a remark, and was left out.")
                        continue
                    raise InputError(
                        f"{self.name}, row {number}: there are {len(row)} cells under {width} headings. "
                        f"Put quotation marks round any value that holds {self.delimiter!r}."
                    )
                writer.writerow([cell.replace("\n", " ") for cell in row[:width]])
        self._read(view, path, ",", 0, width)


def _is_prose(row: list[str], reading: Reading) -> bool:
    cells = [cell.strip() for cell in row]
    return (
        ":" in cells[0]
        and not any(map(reading.knows, cells[:2]))
        and 2 * sum(map(is_figure, cells)) < len(cells)
        and not is_figure(cells[0])
    )


def _delimiter(text: str) -> str:
    lines = [line for line in text.split("\n", 200)[:200] if line.strip()]
    if declared := re.fullmatch(r'"?sep=(.)"?[ ,;]*', lines[0]):
        return declared[1]

    def fit(delimiter: str) -> float:
        # The right one gives rows of one width, and leaves few of the others inside the cells.
        rows = [next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True)) for line in lines]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            return 0
        width, count = widths.most_common(1)[0]
        cells = [cell for row in rows if len(row) == width for cell in row[:50]]
        stray = sum(1 if re.search("[\t;|]", cell) else 0.4 * ("," in cell and not is_figure(cell)) for cell in cells)
        return (count + widths.total()) / len(rows) * (1.5 - stray / len(cells))

    return max(_DELIMITERS, key=fit)


class WorkbookSheet:
    delimiter = ""
    header: Header | None = None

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
                cells = book.get_sheet_by_name(name).to_python()
        except CalamineError:
            raise InputError(
                f"{source.name} cannot be read as a workbook. If it is damaged or has a password, save it again."
            ) from None
        self.name = source.name if len(names) == 1 else f"{source.name} (sheet {name})"
        self._rows = [[id_text(cell) for cell in row] for row in cells]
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


class ParquetSheet:
    delimiter = ""

    def __init__(self, source: Source, reading: Reading) -> None:
        self.name, self._connection = source.name, reading.database.connection
        try:
            schema = pq.read_schema(source.path)
            cells = [
                f"timezone({literal(zone)}, #{k})" if (zone := getattr(field.type, "tz", None)) else f"#{k}"
                for k, field in enumerate(schema, 1)
            ]
            self._query = (
                f"SELECT {', '.join(f'CAST({cell} AS VARCHAR) AS c{k}' for k, cell in enumerate(cells))} "
                f"FROM read_parquet({literal(glob.escape(str(source.path.resolve())))}, hive_partitioning = false)"
            )
            sample = self._connection.execute(f"{self._query} LIMIT {SAMPLE_ROWS}").fetchall()
        except (pa.ArrowException, OSError, duckdb.Error):
            raise InputError(f"{self.name} cannot be read as Parquet. It may be damaged: export it again.") from None
        self.head = [schema.names, *([id_text(cell) for cell in row] for row in sample)]
        self.header: Header | None = Header(schema.names, 1)

    def rows(self) -> Iterator[list[str]]:
        yield self.head[0]
        yield from ([cell or "" for cell in row] for row in self._connection.execute(self._query).fetchall())

    def create_view(self, view: str, header: Header) -> None:
        self._connection.execute(f"CREATE VIEW {view} AS {self._query}")
