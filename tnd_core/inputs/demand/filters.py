"""Which rows to keep: by a column's value, dates, day of the week and time of day."""

import re
from typing import Any

from tnd_core.errors import InputError
from tnd_core.inputs.options import Conditions, ReadOptions, as_list, conditions, day_of, minute_of, pair
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.tables.context import pick
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.kinds_of_day import Kinds, kinds_of_day
from tnd_core.inputs.tables.table import Table
from tnd_core.inputs.tables.times import Moments, clock_column, date_column, moments, start_moments
from tnd_core.phrases import listing

DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_DAY_GROUPS = {"weekday": range(5), "weekend": range(5, 7)}
_FEW_VALUES = 30


def has_filters(options: ReadOptions) -> bool:
    return bool(options["where"] or options["dates"] or options["days"] or options["hours"])


def few_values(table: Table) -> list[str]:
    """COLUMN=VALUE for the columns with few values, as offers for a filter."""
    offers = []
    for name in table.columns:
        values = sorted(set(table.sample(name)))
        are_times = bool(values) and ":" in values[0][-6:]
        if len(values) <= _FEW_VALUES and not are_times:
            offers += [f"{name}={value}" for value in values if table.reading.masked(value) == value]
    return offers


def matches(table: Table, given: Conditions | None, option: str) -> str:
    """SQL that is true where every column named has one of the values asked of it."""
    wanted: dict[str, list[str]] = {}
    for name, values in conditions(given, table.columns).items():
        wanted.setdefault(pick(name, table.columns, option, table.name), []).extend(values)
    tests = []
    for column, values in wanted.items():
        cell = table.cell(column)
        texts = ", ".join(f"lower({literal(id_text(value))})" for value in values)
        test = f"lower(nfc_normalize(trim(coalesce({cell}, '')))) IN ({texts})"
        if figures := [value.strip() for value in values if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value.strip())]:
            test += f" OR coalesce(TRY_CAST({cell} AS DOUBLE) IN ({', '.join(figures)}), false)"
        tests.append(f"({test})")
    return " AND ".join(tests) or "true"


def kept(table: Table) -> str:
    """SQL that is true for the rows that pass every filter."""
    options = table.reading.options
    table.reading.log.record("where", Choice(tuple(few_values(table)), (), guessed=False))
    tests = [matches(table, options["where"], "where")]
    for name, values in conditions(options["where"], table.columns).items():
        for value in values:
            if not table.select("1", f"WHERE {matches(table, {name: value}, 'where')} LIMIT 1"):
                table.reading.log.warn(
                    "filter-matches-nothing",
                    "A filter on the trips asks for a value that no row has.",
                    f"{table.name}: no row has {name}={value}.",
                    advice="Check its spelling.",
                )
    if options["days"] and not options["dates"] and (kinds := kinds_of_day(table)):
        tests.append(_of_those_kinds(table, *kinds))
    elif options["dates"] or options["days"]:
        day = f"CAST({_dates(table).sql} AS DATE)"
        if options["dates"]:
            first, last = (day_of(value) for value in pair(options["dates"], "dates"))
            if first > last:
                raise InputError(f"The first date, {first}, is after the last, {last}. Swap them.")
            tests.append(f"{day} BETWEEN DATE '{first}' AND DATE '{last}'")
        if options["days"]:
            tests.append(f"isodow({day}) - 1 IN ({', '.join(map(str, _days(options['days'])))})")
    if options["hours"]:
        start, end = (minute_of(value) % 1440 for value in pair(options["hours"], "hours"))
        moment = times_of_day(table).sql
        span = (end - start) % 1440 or 1440  # a span may run past midnight
        tests.append(f"(epoch_ms(CAST({moment} AS TIME)) // 60000 - {start} + 1440) % 1440 < {span}")
    return f"coalesce({' AND '.join(tests)}, false)"


def names(table: Table, column: str) -> bool:
    """Whether the planner has chosen rows by this column."""
    asked = conditions(table.reading.options["where"], table.columns)
    return any(pick(name, table.columns, "where", table.name) == column for name in asked)


def _of_those_kinds(table: Table, column: str, kinds: Kinds) -> str:
    wanted = set(_days(table.reading.options["days"]))
    if unknown := [label for label, days in kinds.items() if days is None]:
        message = (
            f"{table.name} has no dates, and it is not plain which days {listing(unknown)} in '{column}' stand for."
        )
        raise InputError(message, advice="Choose rows with {where}, in place of {days}.")
    known = {label: days for label, days in kinds.items() if days}
    if split := [label for label, days in known.items() if days & wanted and not days <= wanted]:
        raise InputError(
            f"{table.name} has no dates, and its rows for {listing(split)} cannot be split into days.",
            advice="Set {days} to weekdays or weekend, or choose rows with {where}.",
        )
    labels = [label for label, days in known.items() if days & wanted]
    return matches(table, {column: labels}, "where") if labels else "false"


def values_present(table: Table) -> str:
    """For a filter that keeps nothing: what the columns do hold."""
    names = [
        pick(name, table.columns, "where", table.name)
        for name in conditions(table.reading.options["where"], table.columns)
    ]
    message = "".join(
        f" '{name}' holds values such as {listing(sorted(set(table.sample(name))), 10)}." for name in names
    )
    return table.reading.masked(message)


def _dates(table: Table) -> Moments:
    column = date_column(table)
    in_utc = table.reading.options["times_in_utc"]  # the day then depends on the hour
    found = start_moments(table) if in_utc else moments(table, column)
    if not found.has_date:
        raise InputError(f"{table.name}: '{column}' holds no date to filter by. Choose another column.")
    return found


def times_of_day(table: Table) -> Moments:
    column = clock_column(table)
    in_utc = table.reading.options["times_in_utc"]  # the hour then depends on the day
    found = start_moments(table) if in_utc else moments(table, column, clock=True, need_date=False)
    if not found.has_clock:
        raise InputError(f"{table.name}: '{column}' holds no time of day to filter by. Choose another column.")
    return found


def _days(given: Any) -> list[int]:
    """The days' numbers, from 0 for Monday."""
    days: list[int] = []
    asked = [word.strip().lower() for text in as_list(given) for word in str(text).split(",")]
    for word in asked:
        named = [number for number, day in enumerate(DAYS) if len(word) >= 2 and day.lower().startswith(word)]
        found = _DAY_GROUPS.get(word.removesuffix("s"), named)
        if not found:
            raise InputError(f"'{word}' is not a day. Use mon, tue, wed, thu, fri, sat, sun, weekdays or weekend.")
        days += found
    return days
