"""Where the headings and the data are in the first rows of a table."""

import re
from collections import Counter
from dataclasses import dataclass

from tnd_core.errors import InputError
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.ids import loose_key

Rows = list[list[str]]

WITHHELD = (  # in capitals
    r"(<=?|≤|(LESS|FEWER) THAN|UNDER|BELOW) ?\d+|\d+ OR (LESS|FEWER)|\*+|N/?A|N\.A\.?|N\.?P\.?|\.\.\.?"
    r"|[\[(]?[CXS][\])]?|SUPPRESSED|WITHHELD|CONFIDENTIAL|-99+(\.0+)?"
)
UNNAMED = "column "  # how the name of a column with no heading begins

_TITLE_ROWS = 40  # how far down headings are looked for
_LABEL_COLUMNS = 4
_FIGURE = re.compile(r"[-+−(]?[.,]?\d[\d.,:/'’\sTZeE+-]*\)?")  # a number, a date or a time


@dataclass(frozen=True)
class Header:
    names: list[str]
    first_row: int  # of the data


def unnamed_column(number: int) -> str:
    return f"{UNNAMED}{number}"


def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell))


def is_wkt(cell: str) -> bool:
    return bool(re.match(r"(MULTI)?(POLYGON|POINT|LINESTRING) *[ZM]* *\([( ]*[-+.\d]", cell, re.IGNORECASE))


def is_withheld(cell: str) -> bool:
    return bool(re.fullmatch(WITHHELD, cell.upper()))


def find_header(rows: Rows, file: str, reading: Reading) -> Header:
    """Headings are the row that fills the columns, has text where the data have figures, and sounds like headings."""
    filled = [index for index, row in enumerate(rows) if sum(map(bool, row)) >= 2]
    if not filled:
        raise InputError(f"{file} has no table with two or more columns. Check that it is the right file.")
    body = [rows[index] for index in filled[len(filled) // 2 :][:200]]
    counts = Counter(column for row in body for column, cell in enumerate(row) if cell)
    figures = Counter(column for row in body for column, cell in enumerate(row) if is_figure(cell))
    usual = [column for column, count in counts.items() if column and count > len(body) / 2]
    numeric = [column for column, count in counts.items() if figures[column] > 0.6 * count]

    def cells(index: int, columns: list[int]) -> list[str]:
        return [rows[index][column] for column in columns if column < len(rows[index]) and rows[index][column]]

    def is_full(index: int) -> bool:
        return len(cells(index, usual)) >= 0.9 * len(usual)

    def is_data(index: int) -> bool:
        if any(map(is_wkt, rows[index])):
            return True
        if not numeric:
            return sum(map(reading.knows, rows[index])) >= 2 or any(re.search(r"\d{9}", cell) for cell in rows[index])
        return bool(cells(index, numeric)) and all(map(is_figure, cells(index, numeric)))

    def heading_words(index: int) -> int:
        texts = [cell for cell in rows[index][:50] if cell and not reading.knows(cell)]
        return sum(words.suggests(cell, words.ANY_HEADING) and len(cell) < 40 for cell in texts)

    top = filled[:_TITLE_ROWS]
    data = next((index for index in top if is_full(index) and is_data(index)), len(rows))
    candidates = [index for index in top if index < data and (is_full(index) or heading_words(index) >= 2)]
    if numeric:
        candidates += [index for index in top if index >= data and not is_data(index) and heading_words(index) >= 2]
    if not candidates and heading_words(data) >= 2 and not any(map(words.names_a_card, cells(data, numeric))):
        repeated = any(set(rows[data]) & set(rows[later]) - {""} for later in filled if later > data)
        if not repeated:
            candidates = [data]  # headings that are figures, such as years
    if not candidates:
        reading.log.note(
            "no-headings", f"{file} has no headings, so its columns are called 'column 1', 'column 2' and so on."
        )
        width = max(len(rows[index]) for index in filled if index >= data)
        return Header(_named([""] * width), data)

    header = max(candidates, key=lambda index: (is_full(index), heading_words(index), -index))
    below = rows[header + 1] if header + 1 < len(rows) else []
    if below and cells(header + 1, numeric) and not any(is_figure(cell) or reading.knows(cell) for cell in below):
        reading.log.warn(
            "row-of-units",
            "The first row of a table was taken to give its units, and was not counted.",
            f"{file}: the row below the headings has no ids or numbers, and was read as their units.",
        )
        return Header(_named(rows[header]), header + 2)
    return Header(_named(rows[header]), header + 1)


def _named(headings: list[str]) -> list[str]:
    """A different name for each column, even where headings are blank or repeated."""
    names = []
    seen: Counter[str] = Counter()
    for number, heading in enumerate(headings, 1):
        name = " ".join(heading.split()) or unnamed_column(number)
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def _heads_a_list(row: list[str], reading: Reading) -> bool:
    """Whether `row` holds the headings of a list of origins and destinations."""
    origins = {cell for cell in row if words.suggests(cell, words.ORIGIN)}
    destinations = {cell for cell in row if words.suggests(cell, words.DESTINATION)}
    only_words = all(row) and not any(is_figure(cell) or reading.knows(cell) for cell in row)
    return 2 < len(row) < 9 and only_words and bool(origins - destinations) and bool(destinations - origins)


def find_matrix(rows: Rows, reading: Reading) -> tuple[int, int] | None:
    """The (row, column) that hold a matrix's labels, where the same ids run across and down."""
    best_fit = (0, 0)
    corner = None
    for row, across in enumerate(rows[:_TITLE_ROWS]):
        if row and _heads_a_list(rows[row - 1], reading):
            break  # what follows are pairs, even where one lacks its origin
        for column in range(min(_LABEL_COLUMNS, len(across) - 2)):
            if across[column] != "0" and (is_figure(across[column]) or reading.knows(across[column])):
                break  # a row of data, not of labels
            heads = {loose_key(cell) for cell in across[column + 1 :] if cell}
            down = [loose_key(below[column]) for below in rows[row + 1 :] if any(below[column + 1 :]) and below[column]]
            known = heads & reading.known_ids
            accepted = heads
            if len(known) >= max(2, 0.6 * len(heads)):
                # Known ids across the top make a matrix even if ids repeat below, which is then reported.
                accepted = heads | reading.known_ids
                down = list(set(down))
            hits = len(set(down) & accepted)
            fit = (min(len(known), len(set(down) & reading.known_ids)), hits)
            if len(set(down)) >= 0.8 * len(down) and hits >= max(2, 0.5 * len(down)) and fit > best_fit:
                best_fit = fit
                corner = (row, column)
    return corner
