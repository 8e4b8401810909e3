"""Tables that transport models wrap in their own headers: Visum's attribute lists, and TNTP's networks."""

import csv
import re
from collections.abc import Iterator

from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.encoding import first_text, text_lines
from tnd_core.inputs.tables.sheets.visum_units import without_units

_ENDS = {r"(FROM|VON)[A-Z]*(NO|NR)": "origin", r"(TO|NACH)[A-Z]*(NO|NR)": "destination"}


def unwrapped_table(source: Source, reading: Reading) -> Source:
    """A CSV file with the table, or else the file itself."""
    start = first_text(source)
    if start.startswith("$VISION"):
        rows = _visum_rows(list(text_lines(source, reading)), source.name, reading)
    elif "<END OF METADATA>" in start:
        rows = _tntp_rows(text_lines(source, reading))
    else:
        return source
    path = reading.new_folder() / "table.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return Source(path, source.name)


def first_through_node(source: Source) -> int | None:
    """Of a TNTP network. No path passes through a node with a lower number. It is None for any other file."""
    if "<END OF METADATA>" not in (start := first_text(source)):
        return None
    stated = re.search(r"<FIRST THRU NODE>\s*(\d{1,9})", start)
    return int(stated[1]) if stated else 1


def _visum_rows(lines: list[str], file: str, reading: Reading) -> Iterator[list[str]]:
    lines = [line for line in lines if not line.startswith("*")]
    starts = [k for k, line in enumerate(lines) if re.match(r"\$\w+:", line) and not line.startswith("$VERSION")]
    of_pairs = [k for k in starts if re.search(r"(FROMZONE|VONBEZ)", lines[k])] or starts
    if len(of_pairs) != 1:
        raise InputError(
            f"{file} holds {len(of_pairs)} of Visum's tables, where one is expected. Save the one list alone."
        )
    heading = lines[of_pairs[0]].partition(":")[2]
    delimiter = next((mark for mark in ";\t," if mark in heading), " ")
    names = [_with_end(name) for name in heading.split(delimiter)]
    end = next((k for k in starts if k > of_pairs[0]), len(lines))
    rows = list(csv.reader(lines[of_pairs[0] + 1 : end], delimiter=delimiter))
    in_miles = any(re.fullmatch(r"[\d.,]+\W\w+\W\w+\WMI", line) for line in lines[:4])  # under $VERSION
    for column, name in enumerate(names):
        filled = [row for row in rows if column < len(row) and row[column].strip()]
        numbers, unit = without_units([row[column].strip() for row in filled], name, in_miles=in_miles)
        for row, number in zip(filled, numbers, strict=True):
            row[column] = number
        if unit:
            reading.stated_units[file, name] = unit
    yield from [names, *rows]


def _with_end(name: str) -> str:
    """A Visum attribute's name, with the end of a trip that it holds, if any."""
    for pattern, end in _ENDS.items():
        if re.fullmatch(pattern, name):
            return f"{name} ({end})"
    return name


def _tntp_rows(lines: Iterator[str]) -> Iterator[list[str]]:
    heading = ""
    for line in lines:
        if line.startswith("~"):
            heading = line[1:].strip()
        elif not line.startswith("<"):
            if heading:
                names = [name.strip() for name in re.split(r"\t+" if "\t" in heading else " +", heading.rstrip("; \t"))]
                yield [f"{names[0]} (origin)", f"{names[1]} (destination)", *names[2:]]
                heading = ""
            yield line.rstrip("; \t").split()
