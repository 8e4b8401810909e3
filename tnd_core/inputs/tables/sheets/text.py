"""Text whose cells are set apart by commas, semicolons, tabs, bars or spaces."""

import csv
import glob
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice, pairwise
from pathlib import Path

from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.encoding import UTF8, file_encoding
from tnd_core.inputs.tables.headings import Header, Rows, is_figure
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.sheets.sheet import SAMPLE_ROWS

_SAMPLE_CHARACTERS = 1 << 21
_TITLE_ROWS = 10
_DELIMITERS = "\t;|,"
_USUAL_LINE = 2_000_000  # bytes: DuckDB's own limit

csv.field_size_limit(2**31 - 1)  # an outline in WKT can be megabytes long


def _trimmed(rows: Iterator[list[str]]) -> Rows:
    return [[id_text(cell) for cell in row] for row in islice(rows, SAMPLE_ROWS)]


class TextSheet:
    """DuckDB reads an orderly UTF-8 file where it lies. Any other is first rewritten as one."""

    header: Header | None = None
    in_utc: Collection[int] = ()

    def __init__(self, source: Source, reading: Reading, *, specified: bool = False) -> None:
        """A format that is `specified` starts with its fields' names, and cells beyond those mean nothing."""
        self.name = source.name
        self._source = source
        self._reading = reading
        self._specified = specified
        self._encoding = file_encoding(source, reading)
        with source.path.open(encoding=self._encoding, errors="replace") as file:
            text = (file.read(_SAMPLE_CHARACTERS) + file.readline(_SAMPLE_CHARACTERS)).replace("\0", "")
        if not text.strip():
            raise InputError(f"{self.name} is empty. Export it again, or choose another file.")
        self.delimiter = "," if specified and re.match(r'\s*"?\w+"? *,\W*\w', text) else _delimiter(text)
        self.head = _trimmed(self._parse(io.StringIO(text), strict=False))
        _add_missing_corner(self.head, reading)

    def _parse(self, lines: Iterator[str], *, strict: bool) -> Iterator[list[str]]:
        line_ends = re.compile(rf'"[ ]+(?=[{re.escape(self.delimiter)}\n]|$)')  # spaces after a closing quote
        tidy = (line_ends.sub('"', line) if '" ' in line else line for line in lines)
        if self.delimiter == " ":
            tidy = (line.strip() + "\n" for line in tidy)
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
        if self._encoding == UTF8 and header.first_row <= 1 and self.delimiter != " ":
            self._read(view, self._source.path, self.delimiter, header.first_row, len(header.names))
            self._reading.database.repairs.append(lambda: self._rewrite(view, header))
        else:
            self._rewrite(view, header)

    def _read(self, view: str, path: Path, delimiter: str, skip: int, width: int, longest: int = 0) -> None:
        columns = ", ".join(f"c{column}: 'VARCHAR'" for column in range(width))
        self._reading.database.connection.execute(
            f"""CREATE OR REPLACE VIEW {view} AS FROM read_csv({literal(glob.escape(str(path.resolve())))},
            auto_detect = false, header = false, skip = {skip}, delim = {literal(delimiter)}, quote = '"',
            escape = '"', columns = {{{columns}}}, null_padding = true, hive_partitioning = false,
            compression = 'none', max_line_size = {max(4 * longest, _USUAL_LINE)})"""
        )

    def _rewrite(self, view: str, header: Header) -> None:
        width = len(header.names)
        path = self._reading.new_folder() / "tidy.csv"
        longest = 0
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            for number, row in enumerate(islice(self.rows(), header.first_row, None), header.first_row + 1):
                if len(row) > width and self._specified:
                    self._reading.log.note("extra-cells", f"{self.name}: cells beyond the last heading were ignored.")
                elif len(row) > width and "".join(row[width:]).strip():
                    if _is_prose(row, self._reading):
                        self._reading.log.warn(
                            "remark-left-out",
                            "A row of a table reads as a remark, and was left out.",
                            f"{self.name}: row {number} reads as a remark, and was left out.",
                        )
                        continue
                    raise InputError(
                        f"{self.name}, row {number}: there are {len(row)} cells under {width} headings. "
                        f"Put quotation marks round any value that holds {self.delimiter!r}."
                    )
                length = writer.writerow([cell.replace("\n", " ") for cell in row[:width]])
                longest = max(longest, length)
        self._read(view, path, ",", 0, width, longest)


def _add_missing_corner(head: Rows, reading: Reading) -> None:
    """R, and text set apart by spaces, leave a matrix's row of ids one cell shorter than the rest."""
    for row, below in pairwise(head[:_TITLE_ROWS]):
        if len(row) > 1 and 2 * sum(map(reading.knows, row)) > len(row):
            if len(below) == len(row) + 1 and below[0] in row:
                row.insert(0, "")
            return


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
        stray = sum(map(_stray_delimiter, cells))
        return (count + widths.total()) / len(rows) * (1.5 - stray / len(cells))

    best = max(_DELIMITERS, key=fit)
    return " " if _set_apart_by_spaces(lines, best) else best


def _stray_delimiter(cell: str) -> float:
    """How strongly a cell suggests that it was split wrongly. Commas count less, as names hold them too."""
    if re.search("[\t;|]", cell):
        return 1
    if "," in cell and not is_figure(cell):
        return 0.4
    return 0


def _set_apart_by_spaces(lines: list[str], delimiter: str) -> bool:
    """Where most lines have one number of words, and the likeliest `delimiter` is absent or only a decimal comma."""
    rows = [re.findall(r'"[^"]*"|\S+', line[:100_000]) for line in lines[len(lines) // 2 :]]
    width, count = Counter(map(len, rows)).most_common(1)[0]
    marked = [word for row in rows for word in row if delimiter in word]
    only_decimals = delimiter == "," and width > 2 and all(re.fullmatch(r"\d+,\d+", word) for word in marked)
    absent = sum(delimiter in line for line in lines) < 0.2 * len(lines)
    return width > 1 and count > 0.7 * len(rows) and (absent or only_decimals)
