"""Reading dates and times of day, as the clock on the wall showed them."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from zoneinfo import ZoneInfo

from tnd_core.errors import InputError
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import only
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.table import Table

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
_PLAIN = {  # spellings that DuckDB reads quickly: the SQL, a date like theirs, and whether they have a time
    "____-__-__ __:__:__": ("TRY_CAST({} AS TIMESTAMP)", "2000 01 13", "0"),
    "____-__-__": ("TRY_CAST({} AS TIMESTAMP)", "2000 01 13", ""),
    "__:__:__": ("TRY_CAST('1900-01-01 ' || {} AS TIMESTAMP)", "", "0"),
}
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
_NUMBERS = (  # range, SQL, has a date, has a time of day, is in UTC
    (0, 1, NO_DAY + " + to_seconds(round({} * 86400)::BIGINT)", False, True, False),
    (0, 30, NO_DAY + " + to_seconds(round({} * 3600)::BIGINT)", False, True, False),
    (32_000, 60_000, "TIMESTAMP '1899-12-30' + to_seconds(round({} * 86400)::BIGINT)", True, True, False),
    (19_900_101, 21_001_231, "try_strptime({}::BIGINT::VARCHAR, '%Y%m%d')", True, False, False),
    (6e8, 4e9, "epoch_ms(round({} * 1000)::BIGINT)", True, True, True),
    (6e11, 4e12, "epoch_ms({}::BIGINT)", True, True, True),
    (1.99e13, 2.101e13, "try_strptime({}::BIGINT::VARCHAR, '%Y%m%d%H%M%S')", True, True, False),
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
    guess = _at_start(dated) or _at_start(timed) or (None if dated else _at_start(table.named_like(words.CLOCK)))
    return table.choose("date", guess, "dates")


def _at_start(columns: list[str]) -> str | None:
    not_ends = [name for name in columns if not words.suggests(name, words.DESTINATION)]
    return only(columns) or only(not_ends) or only([name for name in not_ends if words.suggests(name, words.ORIGIN)])


def moments(table: Table, column: str, *, clock: bool = False, need_date: bool = True) -> Moments:
    """Every cell is checked, so that 13/02/2024 anywhere in the file settles what 01/02/2024 means."""
    cell, sample = table.cell(column), table.sample(column)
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
    column, options = clock_column(table), table.reading.options
    found = moments(table, column, clock=True)
    if not found.has_date and (options["date"] or date_columns(table)):
        day = moments(table, date_column(table)).sql
        found = Moments(f"date_trunc('day', {day}) + ({found.sql} - {NO_DAY})", True, found.has_clock)
    if not options["times_in_utc"] or found.converted:
        return found
    if not (found.has_date and options["timezone"]):
        raise InputError(
            f"{table.name}: times in UTC can be converted only with their dates, and with --timezone. Give both."
        )
    return replace(found, sql=_local(table, column, found.sql), converted=True)


def _unreadable(table: Table, column: str, value: object) -> InputError:
    return InputError(
        f"{table.name}: '{str(value)[:40]}' in '{column}' cannot be read as a date or time. "
        "Write them like 2024-03-31 07:45:00, or choose another column."
    )


def _from_numbers(table: Table, column: str, clock: bool) -> Moments:
    number = f"TRY_CAST(replace({table.cell(column)}, ',', '.') AS DOUBLE)"
    ((least, most, fractional, sixties),) = table.select(
        f"min({number}), max({number}), bool_or({number} % 1 <> 0), "
        f"bool_and({number} % 100 < 60 AND {number} % 10000 < 6000)"
    )
    if clock and not fractional and 30 < most < 300_000:
        if sixties and most < 3000:
            spelling, seconds = "HHMM", f"{number}::INT // 100 * 3600 + {number}::INT % 100 * 60"
        elif sixties:
            spelling, seconds = (
                "HHMMSS",
                f"{number}::INT // 10000 * 3600 + {number}::INT // 100 % 100 * 60 + {number}::INT % 100",
            )
        else:
            spelling, seconds = (
                ("minutes after midnight", f"{number}::INT * 60")
                if most < 1800
                else ("seconds after midnight", f"{number}::INT")
            )
        table.reading.log.warn(f"{table.name}: the times in '{column}' are plain numbers, and were read as {spelling}.")
        return Moments(f"{NO_DAY} + to_seconds({seconds})", has_date=False, has_clock=True)
    for low, high, sql, has_date, has_clock, utc in _NUMBERS:
        if low <= least and most <= high and (fractional or high != 1):
            sql = sql.format(number)
            is_day_count = high == 60_000 and not fractional
            return Moments(_local(table, column, sql) if utc else sql, has_date, has_clock and not is_day_count, utc)
    raise _unreadable(table, column, f"{most:.15g}")


def _from_text(table: Table, column: str, need_date: bool) -> Moments:
    cell = table.cell(column)
    text, sample = f"upper(trim({cell}))", [value.upper() for value in table.sample(column)]
    for pattern, spelling in _RESPELLINGS.items():
        if any(re.search(pattern, value) for value in sample):
            text = f"regexp_replace({text}, {literal(pattern)}, {literal(spelling)}, 'g')"
            sample = [re.sub(pattern, spelling, value) for value in sample]
    day = f"trim(regexp_replace(regexp_replace({text}, {literal('T?' + _CLOCK)}, ' '), '[-/.,年月日 ]+', ' ', 'g'))"

    def part(group: int) -> str:
        return f"regexp_extract({text}, {literal(_CLOCK)}, {group})"

    quick = {
        f"WHEN {cell} LIKE '{pattern}' AND {sql.format(cell)} IS NOT NULL": (sql.format(cell), *rest)
        for pattern, (sql, *rest) in _PLAIN.items()
    }
    spellings = table.select(
        f"""CASE {" ".join(f"{test} THEN ['{date}', '{time}', '']" for test, (_, date, time) in quick.items())}
            ELSE [{day}, left({part(1)}, 1), {part(6)}] END AS spelling, min({cell})""",
        f"WHERE trim({cell}) <> '' GROUP BY spelling LIMIT 100000",
    )
    days = {spelling[0]: example for spelling, example in spellings if spelling[0]}
    formats = _date_formats(table, column, days, need_date)
    date = "coalesce(" + ", ".join(_parse_sql(day, form) for form in formats) + ")" if formats else "NULL"
    hour = f"TRY_CAST({part(1)} AS INT)"
    hour = f"CASE {part(5)} WHEN 'AM' THEN {hour} % 12 WHEN 'PM' THEN {hour} % 12 + 12 ELSE {hour} END"
    seconds = f"({hour}) * 3600 + TRY_CAST({part(2)} AS INT) * 60 + coalesce(TRY_CAST({part(3)} AS INT), 0)"
    sql = f"""CASE {" ".join(f"{test} THEN {read}" for test, (read, *_) in quick.items())} WHEN {text} <> '' THEN
        (CASE WHEN {day} = '' THEN {NO_DAY} ELSE {date} END) + to_seconds(coalesce({seconds}, 0)) END"""
    offsets, has_clock = {spelling[2] for spelling, _ in spellings}, any(spelling[1] for spelling, _ in spellings)
    if offsets and all(re.fullmatch(r"Z|UTC|GMT|[+-]00:?(00)?", offset) for offset in offsets):
        return Moments(_local(table, column, sql), bool(days), has_clock, converted=True)
    if days and all(offsets) and table.reading.options["timezone"]:
        digits = f"rpad(replace(regexp_extract({part(6)}, '[0-9:]+'), ':', ''), 4, '0')::INT"
        ahead = (
            f"to_minutes(({digits} // 100 * 60 + {digits} % 100) * CASE WHEN {part(6)} LIKE '-%' THEN -1 ELSE 1 END)"
        )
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

    plain = {day: fitting(day, _YEAR_FIRST + _MONTH_NAMED) for day in days}
    rest = [day for day, form in plain.items() if form is None]
    orders = {order: [fitting(day, forms) for day in rest] for order, forms in _ORDERS.items()}
    possible = [order for order, forms in orders.items() if all(forms)]
    if not possible:
        raise _unreadable(table, column, days[rest[min(orders.values(), key=lambda f: f.count(None)).index(None)]])
    order = possible[0]
    unclear = next((day for day in rest if len({int(part) for part in day.split()[:2]}) > 1), None)
    if unclear and need_order:
        # Dates written with dots put the day first wherever they are used.
        guess = order if len(possible) == 1 or re.match(r"\d+\.\d+\.", days[unclear]) else None
        what = f"the order of day and month in '{days[unclear]}'"
        order = table.reading.choose("date_order", possible, guess, table.name, what)
    return sorted({form for form in [*plain.values(), *orders[order]] if form})


def _local(table: Table, column: str, utc: str) -> str:
    zone = table.reading.options["timezone"]
    if zone is None:
        table.reading.log.warn(
            f"{table.name}: the times in '{column}' are in UTC, and were left so. "
            "For local days and hours, set --timezone, such as Europe/London."
        )
        return utc
    try:
        ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        raise InputError(f"'{zone}' is not a time zone. Use a name such as Australia/Sydney.") from None
    table.reading.converted_times = True
    return f"timezone({literal(zone)}, timezone('UTC', {utc}))"
