"""Reading dates and times of day, as the clock on the wall showed them."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from tnd_core.errors import InputError
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import only
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.table import Table
from tnd_core.time_zones import time_zone_named

NO_DAY = "TIMESTAMP '1900-01-01'"  # where a time has no date

_CLOCK = r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,:](\d+))?)? ?([AP]M)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?(?: |$)"
_RESPELLINGS = {  # used only where the first rows need them
    "[\u00a0\u202f]": " ",
    r"([AP])\. ?M\.?": r"\1M",
    r"上午 ?([\d:]+)": r"\1 AM",
    r"下午 ?([\d:]+)": r"\1 PM",
    r"([A-Z]{3}\d{4}):": r"\1 ",
    r" (\d\d?)\.(\d\d)\.(\d\d)(\.\d+)?( [AP]M)?$": r" \1:\2:\3\5",
    r"(^| )(\d\d?) ?([AP]M)$": r"\1\2:00 \3",
}


class _IsoSpelling(NamedTuple):
    """A spelling that DuckDB reads quickly."""

    like: str  # its pattern, for SQL's LIKE
    sql: str
    day: str  # a date like its own, or empty if it has none
    hour: str  # a digit, or empty if it has no time of day


_ISO_SPELLINGS = (
    _IsoSpelling("____-__-__ __:__:__", "TRY_CAST({} AS TIMESTAMP)", "2000 01 13", "0"),
    _IsoSpelling("____-__-__", "TRY_CAST({} AS TIMESTAMP)", "2000 01 13", ""),
    _IsoSpelling("__:__:__", "TRY_CAST('1900-01-01 ' || {} AS TIMESTAMP)", "", "0"),
)
_YEAR_FIRST = ("%Y %m %d", "%Y%m%d", "%Y %b %d")
_MONTH_NAMED = (
    "%d %b %Y",
    "%d %B %Y",
    "%b %d %Y",
    "%B %d %Y",
    "%d %b %y",
    "%d%b%Y",
    "%a %d %b %Y",
    "%A %d %B %Y",
    "%a %b %d %Y",
)
_ORDERS = {"day-first": ("%d %m %Y", "%d %m %y"), "month-first": ("%m %d %Y", "%m %d %y")}


class _NumberSpelling(NamedTuple):
    """A way to write a time as a number, recognised by the range of the numbers."""

    least: float
    most: float
    sql: str
    has_date: bool = True
    has_clock: bool = True
    in_utc: bool = False


_SHARE_OF_A_DAY = _NumberSpelling(0, 1, NO_DAY + " + to_seconds(round({} * 86400)::BIGINT)", has_date=False)
_SPREADSHEET_DAYS = _NumberSpelling(32_000, 60_000, "TIMESTAMP '1899-12-30' + to_seconds(round({} * 86400)::BIGINT)")
_NUMBER_SPELLINGS = (
    _SHARE_OF_A_DAY,
    _NumberSpelling(0, 30, NO_DAY + " + to_seconds(round({} * 3600)::BIGINT)", has_date=False),  # hours
    _SPREADSHEET_DAYS,
    _NumberSpelling(19_900_101, 21_001_231, "try_strptime({}::BIGINT::VARCHAR, '%Y%m%d')", has_clock=False),
    _NumberSpelling(6e8, 4e9, "epoch_ms(round({} * 1000)::BIGINT)", in_utc=True),  # Unix seconds
    _NumberSpelling(6e11, 4e12, "epoch_ms({}::BIGINT)", in_utc=True),  # Unix milliseconds
    _NumberSpelling(1.99e13, 2.101e13, "try_strptime({}::BIGINT::VARCHAR, '%Y%m%d%H%M%S')"),
)


@dataclass(frozen=True)
class Moments:
    sql: str  # a TIMESTAMP, NULL where the cell is blank
    has_date: bool
    has_clock: bool
    converted: bool = False  # to the city's time zone


def clock_column(table: Table) -> str:
    """The column with the time of day at which a trip starts."""
    timed = [name for name in table.columns if any(re.search(r"\d:\d\d", cell) for cell in table.sample(name)[:20])]
    varied = [name for name in timed if any("00:00:00" not in cell for cell in table.sample(name))]
    named = table.named_like(words.CLOCK, words.DURATION)
    return table.choose("time", _at_start(varied or timed or named), "times")


def date_columns(table: Table) -> list[str]:
    spelled = r"\d{1,4}[-/. 年]+(\d\d?|[^\W\d]{3,9})[-/. 月]+\d\d?|[A-Za-z]{3,9} \d\d?,? \d{4}"
    dated = [name for name in table.columns if any(re.match(spelled, cell) for cell in table.sample(name)[:20])]
    return dated or [
        name for name in table.named_like(words.DATE) if re.search(r"\d{4}", "".join(table.sample(name)[:1]))
    ]


def date_column(table: Table) -> str:
    """The column with the date on which a trip starts."""
    dated = date_columns(table)
    timed = [name for name in dated if any(re.search(r"(?<!0)\d:\d\d:|[1-9]:\d\d", c) for c in table.sample(name))]
    guess = (_at_start(dated) or _at_start(timed)) if dated else _at_start(table.named_like(words.CLOCK))
    return table.choose("date", guess, "dates")


def _at_start(columns: list[str]) -> str | None:
    not_ends = [name for name in columns if not words.suggests(name, words.DESTINATION)]
    return only(columns) or only(not_ends) or only([name for name in not_ends if words.suggests(name, words.ORIGIN)])


def moments(table: Table, column: str, *, clock: bool = False, need_date: bool = True) -> Moments:
    """Every cell is checked, so that 13/02/2024 anywhere in the file settles what 01/02/2024 means."""
    cell = table.cell(column)
    sample = table.sample(column)
    if sample and all(re.fullmatch(r"\d+([.,]\d+)?", text) for text in sample):
        found = _from_numbers(table, column, clock)
    else:
        found = _from_text(table, column, need_date)
    if table.names.index(column) in table.in_utc:
        found = replace(found, sql=_local(table, column, found.sql), converted=True)
    if bad := table.select(cell, f"WHERE ({found.sql}) IS NULL AND trim({cell}) <> '' LIMIT 1"):
        raise _unreadable(table, column, bad[0][0])
    return found


def start_moments(table: Table) -> Moments:
    """When each trip starts on the city's clock, with its date even where that has a column of its own."""
    options = table.reading.options
    column = clock_column(table)
    found = moments(table, column, clock=True)
    if not found.has_date and (options["date"] or date_columns(table)):
        day = moments(table, date_column(table)).sql
        found = Moments(f"date_trunc('day', {day}) + ({found.sql} - {NO_DAY})", True, found.has_clock)
    if not options["times_in_utc"] or found.converted:
        return found
    if not (found.has_date and options["timezone"]):
        raise InputError(
            f"{table.name}: times in UTC can be converted only with their dates and a time zone.",
            advice="Give the dates, and set {timezone}.",
        )
    return replace(found, sql=_local(table, column, found.sql), converted=True)


def _unreadable(table: Table, column: str, value: object) -> InputError:
    return InputError(
        f"{table.name}: '{str(value)[:40]}' in '{column}' cannot be read as a date or time. "
        "Write them like 2024-03-31 07:45:00, or choose another column."
    )


def _from_numbers(table: Table, column: str, clock: bool) -> Moments:
    number = f"TRY_CAST(replace({table.cell(column)}, ',', '.') AS DOUBLE)"
    ((least, most, fractional, under_sixty),) = table.select(
        f"min({number}), max({number}), bool_or({number} % 1 <> 0), "
        f"bool_and({number} % 100 < 60 AND {number} % 10000 < 6000)"
    )
    if clock and not fractional and 30 < most < 300_000:
        return _from_whole_numbers(table, column, f"{number}::INT", most, under_sixty)
    for spelling in _NUMBER_SPELLINGS:
        if not (spelling.least <= least and most <= spelling.most):
            continue
        if spelling is _SHARE_OF_A_DAY and not fractional:
            continue
        sql = spelling.sql.format(number)
        if spelling.in_utc:
            sql = _local(table, column, sql)
        whole_days = spelling is _SPREADSHEET_DAYS and not fractional
        return Moments(sql, spelling.has_date, spelling.has_clock and not whole_days, converted=spelling.in_utc)
    raise _unreadable(table, column, f"{most:.15g}")


def _from_whole_numbers(table: Table, column: str, number: str, most: float, under_sixty: bool) -> Moments:
    """Times of day. `under_sixty` says that the last two pairs of digits could always be minutes or seconds."""
    if under_sixty and most < 3000:
        spelling, in_words = "HHMM", "hours and minutes"
        seconds = f"{number} // 100 * 3600 + {number} % 100 * 60"
    elif under_sixty:
        spelling, in_words = "HHMMSS", "hours, minutes and seconds"
        seconds = f"{number} // 10000 * 3600 + {number} // 100 % 100 * 60 + {number} % 100"
    elif most < 1800:
        spelling = in_words = "minutes after midnight"
        seconds = f"{number} * 60"
    else:
        spelling = in_words = "seconds after midnight"
        seconds = number
    table.reading.log.warn(
        "times-as-numbers",
        f"The times of day are written as bare numbers, and were read as {in_words}.",
        f"{table.name}: the times in '{column}' are plain numbers, and were read as {spelling}.",
    )
    return Moments(f"{NO_DAY} + to_seconds({seconds})", has_date=False, has_clock=True)


def _respelled(table: Table, column: str) -> str:
    """SQL for a column's text in capitals, with its times as `_CLOCK` expects them."""
    text = f"upper(trim({table.cell(column)}))"
    sample = [value.upper() for value in table.sample(column)]
    for pattern, spelling in _RESPELLINGS.items():
        if any(re.search(pattern, value) for value in sample):
            text = f"regexp_replace({text}, {literal(pattern)}, {literal(spelling)}, 'g')"
            sample = [re.sub(pattern, spelling, value) for value in sample]
    return text


def _from_text(table: Table, column: str, need_date: bool) -> Moments:
    cell = table.cell(column)
    text = _respelled(table, column)
    day = f"trim(regexp_replace(regexp_replace({text}, {literal('T?' + _CLOCK)}, ' '), '[-/.,年月日 ]+', ' ', 'g'))"
    hour, minute, second, _, half_day, offset = (
        f"regexp_extract({text}, {literal(_CLOCK)}, {group})" for group in range(1, 7)
    )
    iso_examples = iso_readings = ""
    for iso in _ISO_SPELLINGS:
        timestamp = iso.sql.format(cell)
        when = f"WHEN {cell} LIKE '{iso.like}' AND {timestamp} IS NOT NULL"
        iso_examples += f" {when} THEN ['{iso.day}', '{iso.hour}', '']"
        iso_readings += f" {when} THEN {timestamp}"

    # Each different day, first digit of the hour and offset from UTC, with a cell that has them.
    spellings = table.select(
        f"CASE {iso_examples} ELSE [{day}, left({hour}, 1), {offset}] END AS spelling, min({cell})",
        f"WHERE trim({cell}) <> '' GROUP BY spelling LIMIT 100000",
    )
    days = {spelling[0]: example for spelling, example in spellings if spelling[0]}
    has_clock = any(spelling[1] for spelling, _ in spellings)
    offsets = {spelling[2] for spelling, _ in spellings}

    date = "NULL"
    if formats := _date_formats(table, column, days, need_date):
        date = f"coalesce({', '.join(_parse_sql(day, form) for form in formats)})"
    hour = f"TRY_CAST({hour} AS INT)"
    hour = f"CASE {half_day} WHEN 'AM' THEN {hour} % 12 WHEN 'PM' THEN {hour} % 12 + 12 ELSE {hour} END"
    seconds = f"({hour}) * 3600 + TRY_CAST({minute} AS INT) * 60 + coalesce(TRY_CAST({second} AS INT), 0)"
    sql = f"""CASE {iso_readings} WHEN {text} <> '' THEN
        (CASE WHEN {day} = '' THEN {NO_DAY} ELSE {date} END) + to_seconds(coalesce({seconds}, 0)) END"""
    if offsets and all(re.fullmatch(r"Z|UTC|GMT|[+-]00:?(00)?", each) for each in offsets):
        return Moments(_local(table, column, sql), bool(days), has_clock, converted=True)
    if days and all(offsets) and table.reading.options["timezone"]:
        digits = f"rpad(replace(regexp_extract({offset}, '[0-9:]+'), ':', ''), 4, '0')::INT"
        ahead = f"to_minutes(({digits} // 100 * 60 + {digits} % 100) * CASE WHEN {offset} LIKE '-%' THEN -1 ELSE 1 END)"
        return Moments(_local(table, column, f"({sql}) - {ahead}"), True, has_clock, converted=True)
    return Moments(sql, bool(days), has_clock)


def _parse_sql(day: str, form: str) -> str:
    parsed = f"try_strptime({day}, {literal(form)})"
    return f"CASE WHEN year({parsed}) >= 1900 THEN {parsed} END"  # DuckDB takes 24 for the year 24


def _date_formats(table: Table, column: str, days: dict[str, str], need_order: bool) -> list[str]:
    def fitting(day: str, forms: tuple[str, ...]) -> str | None:
        for form in forms:
            try:
                datetime.strptime(day, form)
            except ValueError:
                continue
            return form
        return None

    unambiguous = {day: fitting(day, _YEAR_FIRST + _MONTH_NAMED) for day in days}
    rest = [day for day, form in unambiguous.items() if form is None]
    orders = {order: [fitting(day, forms) for day in rest] for order, forms in _ORDERS.items()}
    possible = [order for order, forms in orders.items() if all(forms)]
    if not possible:
        closest = min(orders.values(), key=lambda forms: forms.count(None))
        misfit = rest[closest.index(None)]
        raise _unreadable(table, column, days[misfit])
    order = possible[0]
    unclear = next((day for day in rest if len({int(part) for part in day.split()[:2]}) > 1), None)
    if unclear and need_order:
        # Dates written with dots put the day first wherever they are used.
        guess = order if len(possible) == 1 or re.match(r"\d+\.\d+\.", days[unclear]) else None
        what = f"the order of day and month in '{days[unclear]}'"
        order = table.reading.choose("date_order", possible, guess, table.name, what)
    return sorted({form for form in [*unambiguous.values(), *orders[order]] if form})


def _local(table: Table, column: str, utc: str) -> str:
    """SQL for the times `utc` on the city's clock."""
    timezone = table.reading.options["timezone"]
    if timezone is None:
        table.reading.log.warn(
            "times-left-in-utc",
            "The times are in UTC and were not converted, so days and hours may not be the local ones.",
            f"{table.name}: the times in '{column}' are in UTC, and were left so.",
            advice="For local days and hours, set {timezone}, such as Europe/London.",
        )
        return utc
    if not time_zone_named(timezone):
        raise InputError(f"'{timezone}' is not a time zone. Use a name such as Australia/Sydney.")
    table.reading.converted_times = True
    return f"timezone({literal(time_zone_named(timezone))}, timezone('UTC', {utc}))"
