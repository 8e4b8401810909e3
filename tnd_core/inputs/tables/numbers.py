"""Reading numbers however they are spelled, and refusing what is not clearly a number."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

from tnd_core.errors import InputError
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.headings import WITHHELD
from tnd_core.inputs.tables.table import Table
from tnd_core.phrases import counted, listing, sentences

LARGEST = 1e15  # beyond this, whole numbers are no longer exact

_FULL_WIDTH = "".join(chr(ord(sign) + 0xFEE0) for sign in "0123456789.-")
# The last two arguments of SQL's translate.
_TO_ASCII_SIGNS = literal("\u00a0\u202f\u2009\t’−" + _FULL_WIDTH) + ", " + literal("    '-0123456789.-")
_NO_DISTANCE = r"N/?A|NAN|\+?INF(INITY)?|∞"
_EXPONENT = r"([eE][+-]?\d+)?"
_POINT = literal(rf"[+-]?((\d+|[1-9]\d?\d?([,' ]\d\d\d)+|[1-9]\d?(,\d\d)+,\d\d\d)(\.\d*)?|\.\d+){_EXPONENT}")
_COMMA = literal(rf"[+-]?((\d+|[1-9]\d?\d?([.' ]\d\d\d)+)(,\d*)?|,\d+){_EXPONENT}")


@dataclass(frozen=True)
class Cells:
    """Text cells in SQL that should hold numbers."""

    view: str
    cell: str
    file: str
    delimiter: str
    locate: Callable[[int], str]  # where the nth cell is, in words


def column_numbers(table: Table, column: str, *, counts: bool = True) -> str:
    """SQL for a column's numbers: never negative, and NULL where blank."""
    cells = Cells(
        table.view, table.cell(column), table.name, table.delimiter, lambda n: f"'{column}', data row {n + 1}"
    )
    sql, blanks = numbers(cells, table.reading, counts=counts)
    if blanks:
        rows = counted(blanks, "row")
        table.reading.log.warn(
            "blank-numbers",
            f"The {'count' if counts else 'distance'} is blank in {rows} of a table. A blank adds nothing.",
            f"{table.name}: '{column}' is blank in {rows}. A blank adds nothing.",
        )
    return sql


def coordinate(cell: str) -> str:
    """SQL for a coordinate. They are written without thousands, so a comma is a decimal mark."""
    tidied = f"replace(trim(translate({cell}, {_TO_ASCII_SIGNS})), ',', '.')"
    return f"coalesce(TRY_CAST({cell} AS DOUBLE), TRY_CAST({tidied} AS DOUBLE))"


def numbers(cells: Cells, reading: Reading, *, counts: bool) -> tuple[str, int]:
    """SQL for the cells' numbers, and how many are blank. Every cell helps to settle the decimal mark.

    Among `counts`, a mark such as <5 is a count withheld. Among distances, NA is a blank.
    """
    tidied = f"nullif(nullif(nullif(trim(translate({cells.cell}, {_TO_ASCII_SIGNS})), ''), '-'), '–')"
    marked = f"regexp_full_match(upper({tidied}), {literal(WITHHELD if counts else _NO_DISTANCE)})"
    text = f"CASE WHEN NOT {marked} THEN nullif({tidied}, 'NULL') END"
    # Three counts, and an example of each kind of cell: `neither` is no number with a decimal point or with a comma,
    # and `either` is one both ways. Cells that are only digits settle nothing, and are skipped.
    ((blanks, neither, not_point, not_comma, either, negative, huge, marks, fractions),) = reading.database.rows(
        f"""SELECT count(*) - count(v), min(v) FILTER (NOT point AND NOT comma), min(v) FILTER (NOT point),
            min(v) FILTER (NOT comma), min(v) FILTER (point AND comma AND regexp_matches(v, '[.,]')),
            min(v) FILTER (regexp_matches(v, '^-[^eE]*[1-9]')),
            min(v) FILTER (TRY_CAST(replace(v, ',', '.') AS DOUBLE) >= {LARGEST} AND {counts}),
            count(*) FILTER (marked), count(*) FILTER (regexp_matches(v, '[.,]\\d*[1-9]'))
        FROM (SELECT {marked} AS marked, {text} AS v,
                regexp_full_match(v, {_POINT}) AS point, regexp_full_match(v, {_COMMA}) AS comma
            FROM {cells.view} WHERE {cells.cell} IS NULL OR NOT regexp_full_match({cells.cell}, '\\d{{1,15}}'))""",
        cells.file,
    )

    def refuse(example: str, fault: str) -> NoReturn:
        ((index, value),) = reading.database.rows(
            f"SELECT n - 1, {cells.cell} FROM (SELECT row_number() OVER () AS n, {cells.cell} FROM {cells.view}) "
            f"WHERE {text} = {literal(example)} ORDER BY n LIMIT 1",
            cells.file,
        )
        raise InputError(f"{cells.file}: '{value[:40]}' ({cells.locate(index)}) {fault}")

    if neither is not None and neither.startswith("#"):
        refuse(neither, "is an error in the spreadsheet. Mend its formula, or leave the cell blank.")
    if neither is not None:
        refuse(neither, "is not a number. Correct it or leave it blank, or choose other columns.")
    if negative is not None:
        refuse(negative, "is negative, which counts and distances cannot be. Correct it or leave it blank.")
    if huge is not None:
        refuse(huge, "is too large to be a count or a distance. Correct it or leave it blank.")
    if not_point and not_comma:
        fault = f"has a decimal comma, but '{not_comma}' has a decimal point. Write them all one way."
        refuse(not_point, fault)
    comma = not_point is not None
    if comma and either and "." in either and not cells.delimiter and reading.options["decimal"] != "comma":
        refuse(not_point, f"is text with a decimal comma, beside the number {either}. Store them all as numbers.")
    if either and not (not_point or not_comma):
        # Files that are split by commas, and workbooks' own numbers, use the decimal point.
        guess = "point" if cells.delimiter == "," or (not cells.delimiter and "." in either) else None
        what = f"the decimal mark, as '{either}' can be read two ways"
        comma = reading.choose("decimal", ("point", "comma"), guess, cells.file, what) == "comma"

    if comma:
        sql = f"TRY_CAST(replace(translate({text}, '. ''', ''), ',', '.') AS DOUBLE)"
    else:
        sql = f"coalesce(TRY_CAST({cells.cell} AS DOUBLE), TRY_CAST(translate({text}, ', ''', '') AS DOUBLE))"
    if marks:
        value = "NULL"
        if counts:
            query = f"SELECT {tidied} AS mark FROM {cells.view} WHERE {marked}"
            value = _withheld(cells, query, reading, whole_numbers=not fractions)
        sql = f"CASE WHEN {marked} THEN {value} ELSE {sql} END"
    return sql, blanks - marks


def _withheld(cells: Cells, marks: str, reading: Reading, *, whole_numbers: bool) -> str:
    """What each withheld count is taken as. Warns of how many there are, and of the most that they could be."""
    given = reading.options["withheld"]
    value = given or 0
    if not 0 <= value < LARGEST:
        raise InputError(f"A withheld count must be taken as 0 or more, not {given}.")
    found = dict(
        reading.database.rows(f"SELECT mark, count(*) FROM ({marks}) GROUP BY mark ORDER BY 2 DESC, 1", cells.file)
    )
    count = sum(found.values())
    withheld = f"{counted(count, 'count is', 'counts are')} withheld"
    at_most = _most_withheld(found, whole_numbers)
    reading.log.warn(
        "withheld-counts",
        sentences(f"In the data, {withheld}, and taken as {value:g}.", at_most),
        sentences(f"{cells.file}: {withheld} ({listing(found, 3)}), and taken as {value:g}.", at_most),
        advice="To count each as another number, set {withheld}." if given is None else "",
    )
    reading.log.withheld[cells.locate(0) + cells.file] = count
    return repr(float(value))


def _most_withheld(cells_by_mark: dict[str, int], whole_numbers: bool) -> str:
    """A sentence on the most that the withheld counts could be. Empty where no mark gives a bound."""
    bounded = most = 0
    for mark, cells in cells_by_mark.items():
        bound = _bound(mark, whole_numbers)
        if bound is not None:
            bounded += cells
            most += cells * bound
    if not bounded:
        return ""
    subject = "They" if bounded == sum(cells_by_mark.values()) else f"The {bounded:,} with a bound"
    return f"{subject} could add up to {most:,.0f} trips at most."


def _bound(mark: str, whole_numbers: bool) -> int | None:
    """The most that a mark such as <5 can stand for."""
    number = re.search(r"\d+", mark)
    if mark.startswith("-") or not number:
        return None
    is_included = re.search("[=≤]| OR ", mark.upper())
    if whole_numbers and not is_included:
        return max(int(number[0]) - 1, 0)
    return int(number[0])
