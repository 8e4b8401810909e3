"""Counted boardings on each route."""

from collections import Counter

import pandas as pd

from tnd_core.errors import InputError
from tnd_core.inputs.options import File, ReadOptions
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.archives import one_table
from tnd_core.inputs.tables.context import only, start_reading
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.ids import NO_MATCH, Matcher, id_text, loose_key
from tnd_core.inputs.tables.kinds_of_day import kinds_of_day
from tnd_core.inputs.tables.numbers import column_numbers
from tnd_core.inputs.tables.table import Table
from tnd_core.inputs.tables.values import are_serial_numbers
from tnd_core.model.door_to_door import RouteCount
from tnd_core.model.timetable import Timetable
from tnd_core.phrases import listing


def read_route_counts(file: File, timetable: Timetable, options: ReadOptions, log: ReadLog) -> tuple[RouteCount, ...]:
    """The rows of one route, such as its two directions, are added together."""
    with start_reading(options, log) as reading:
        reading.known_ids |= {loose_key(name) for names in _spellings(timetable) for name in names}
        table = Table.open(one_table(file, reading), reading, "route_count_sheet")
        what = "the columns of the route and its boardings"
        route, count = table.choose_several("route_count_columns", _guess(table), what, 2)
        rows = table.select(
            f"{table.cell(route)}, {column_numbers(table, count)}", _of_one_kind_of_day(table, timetable)
        )
    boardings: Counter[str] = Counter()
    for name, value in rows:
        if id_text(name) and value is not None:
            boardings[id_text(name)] += value
    if not route_ids(list(boardings), timetable).any():
        raise InputError(
            f"No route of {table.name} is in today's timetable. It has {listing(boardings)}, and the timetable has "
            f"{listing(timetable.route_names)}. Name each route by its id, number or name in the feed."
        )
    return tuple(RouteCount(*each) for each in sorted(boardings.items()))


def _guess(table: Table) -> list[str] | None:
    figures = [name for name in table.columns if table.is_numeric(name) and not words.names_a_label(name)]
    named = [
        name for name in table.named_like(words.BOARDINGS | words.COUNT, words.ROUTE) if not words.names_a_label(name)
    ]
    counts = [name for name in named if name in figures] or named  # so that an error can name the cell
    routes = table.named_like(words.ROUTE) or [name for name in table.columns if name not in counts]
    route = max(routes, key=table.known_share, default=None)
    others = [name for name in figures if name != route and not words.suggests(name, words.WHEN | words.MEASURE)]
    count = only(counts or [name for name in others if not are_serial_numbers(table.sample(name))])
    return [route, count] if route and count else None


def _of_one_kind_of_day(table: Table, timetable: Timetable) -> str:
    """SQL that keeps the rows for the timetable's kind of day, where they are for several kinds."""
    column, kinds = kinds_of_day(table) or ("", {})
    if len(kinds) < 2:
        return ""
    day = timetable.date.weekday() if timetable.date else 2
    if not (labels := [label for label, days in kinds.items() if day in (days or ())]):
        raise InputError(f"{table.name} has counts for {listing(kinds)}. Keep only the rows for the timetable's day.")
    table.reading.log.note("counts-of-one-day", f"{table.name}: only the counts for '{labels[0]}' were used.")
    return f"WHERE trim({table.cell(column)}) = {literal(labels[0])}"


def _spellings(timetable: Timetable) -> list[list[str]]:
    """The routes by each way of naming them. The number that passengers see comes first."""
    routes = timetable.routes
    without_feed = routes["route_id"].str.rpartition(":")[2]
    ways = (routes["short_name"], routes["route_id"], without_feed, routes["long_name"], timetable.route_names)
    return [way.tolist() for way in ways]


def route_ids(names: list[str], timetable: Timetable) -> pd.Series:
    """The id of each named route, or "". All the names are read in the one way that fits most of them."""
    ids = timetable.routes["route_id"].tolist()
    readings = []
    for spelling in _spellings(timetable):
        matcher = Matcher(spelling)
        readings.append(["" if (found := matcher.find(name)) == NO_MATCH else ids[found] for name in names])
    return pd.Series(min(readings, key=lambda reading: reading.count("")), dtype=object)
