"""Tables with a row for each tap. An on is paired with the off that comes next on the same card."""

import re
from dataclasses import replace
from typing import Literal

from tnd_core.errors import InputError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.demand.by_coordinates import decoded, zone_code
from tnd_core.inputs.demand.trip_sums import TripSums, sum_rows
from tnd_core.inputs.options import conditions
from tnd_core.inputs.places.by_id import ZoneFinder
from tnd_core.inputs.places.position_columns import coordinate_columns
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.table import Table
from tnd_core.inputs.tables.times import NO_DAY, clock_column, date_column, date_columns, moments


def read_taps(tables: list[Table], finder: ZoneFinder, reading: Reading) -> tuple[TripSums, dict[str, int]]:
    """The trips, and the numbers of taps that made none. A trip is filtered by its first tap."""
    database, file = reading.database, ", ".join(table.name for table in tables)
    minutes = reading.options["transfer_minutes"]
    if minutes is not None and not 0 <= minutes < 1e6:
        raise InputError(f"The transfer time must be 0 minutes or more, not {minutes}.")
    taps, legs = database.new_name(), database.new_name()
    stops = [_stop_column(table) for table in tables]
    if any(stops) and not all(stops):
        raise InputError(f"{file}: some name their stops and some have only coordinates. Bring files of one kind.")
    queries = [
        _taps(table, table.cell(stop) if stop else _tap_zone(table, finder))
        for table, stop in zip(tables, stops, strict=True)
    ]
    database.query(f"CREATE TABLE {taps} AS {' UNION ALL '.join(queries)}", file)
    # At one instant, an off goes first if it ends a leg (a transfer), and last if it ends this one.
    database.query(
        f"""CREATE TABLE {legs} AS
        WITH ranked AS (
            SELECT *, CASE WHEN is_on THEN 1 WHEN lag(is_on) OVER card THEN 0 ELSE 2 END AS turn
            FROM {taps} WHERE is_on IS NOT NULL WINDOW card AS (PARTITION BY card ORDER BY moment, is_on))
        SELECT card, moment, stop AS origin, kept, lead(stop) OVER card AS destination,
            lead(moment) OVER card AS arrival
        FROM ranked WINDOW card AS (PARTITION BY card ORDER BY moment, turn, stop, kept)
        QUALIFY is_on AND NOT lead(is_on) OVER card""",
        file,
    )
    ((ons, offs, skipped, pairs),) = database.rows(
        f"""SELECT count(*) FILTER (is_on), count(*) FILTER (NOT is_on), count(*) FILTER (is_on IS NULL),
        (SELECT count(*) FROM {legs}) FROM {taps}""",
        file,
    )
    if not pairs:
        raise InputError(
            f"{file}: no tap on is followed by a tap off on the same card ({ons:,} ons, {offs:,} offs, {skipped:,} "
            "skipped). Check the card and time columns, and the values for on and off."
        )
    sums = sum_rows(f"FROM {legs}" if minutes is None else _journeys(legs, minutes), file, reading, counted=False)
    if 2 * pairs < 0.75 * (ons + offs):
        share = 1 - 2 * pairs / (ons + offs)
        reading.log.warn(
            f"{file}: {share:.0%} of the taps have no partner, and make no trip. Check what marks on and off."
        )
    sums = sums if any(stops) else decoded(sums, finder, reading.log)
    counts = {"unpaired ons": ons - pairs, "unpaired offs": offs - pairs, "skipped": skipped}
    if minutes is not None:
        counts["transfers joined"] = pairs - int(sums.trips.sum())
    return replace(sums, filter_hint=filters.values_present(tables[0])), counts


def _journeys(legs: str, minutes: float) -> str:
    """Join each leg that starts soon enough after the last one ended."""
    return f"""
        WITH joints AS (
            SELECT *, coalesce(epoch(moment - lag(arrival) OVER card) > {60 * float(minutes)}, true) AS starts,
                coalesce(epoch(lead(moment) OVER card - arrival) > {60 * float(minutes)}, true) AS ends
            FROM {legs} WINDOW card AS (PARTITION BY card ORDER BY moment, arrival, origin))
        SELECT origin, kept, CASE WHEN ends THEN destination ELSE lead(destination) OVER card END AS destination
        FROM joints WHERE starts OR ends WINDOW card AS (PARTITION BY card ORDER BY moment, arrival, origin)
        QUALIFY starts"""


def _taps(table: Table, place: str) -> str:
    """SQL for one table's taps. `is_on` is NULL for those that are skipped. Cards go no further than a hash."""
    card_column = table.reading.choose("card", table.names, only(table.card_columns), table.name, "the column of cards")
    if any(re.fullmatch(r"\d[.,]\d+E\+\d+", cell) for cell in table.sample(card_column)):
        raise InputError(
            f"{table.name}: a spreadsheet has rounded the numbers in '{card_column}', so cards cannot be told apart. "
            "Export the file again, without saving it from a spreadsheet."
        )
    card, time = table.cell(card_column), moments(table, clock_column(table), clock=True)
    moment = time.sql
    if not time.has_date and (table.reading.options["date"] or date_columns(table)):
        moment = f"date_trunc('day', {moments(table, date_column(table)).sql}) + ({moment} - {NO_DAY})"

    on, off = _kind(table, "tap_on", words.TAP_ON, words.TAP_OFF), _kind(table, "tap_off", words.TAP_OFF, words.TAP_ON)
    return f"""SELECT hash(trim({card})) AS card, {moment} AS moment, {place} AS stop,
        {filters.kept(table)} AS kept,
        CASE WHEN coalesce(trim({card}), '') = '' OR moment IS NULL THEN NULL
            WHEN {on} THEN true WHEN {off} THEN false END AS is_on
        FROM {table.view}"""


def _stop_column(table: Table) -> str | None:
    """The column of stops; none where the taps have coordinates and name no known stop."""
    others = [name for name in table.columns if not words.suggests(name, words.WHEN)]
    share = {name: table.known_share(name) for name in others}
    likely = [name for name in others if share[name] >= max(0.2, 0.8 * max(share.values()))]
    options = table.reading.options
    if options["origin_xy"] or (not (likely or options["stop"]) and all(coordinate_columns(table))):
        return None
    named = [name for name in likely or others if words.suggests(name, words.PLACE)]
    return table.choose("stop", only(likely) or only(named), "stops")


def _tap_zone(table: Table, finder: ZoneFinder) -> str:
    xs, ys = coordinate_columns(table)
    guess = xs + ys if len(xs) == len(ys) == 1 else None
    x, y = table.choose_several("origin_xy", guess, "the columns of a tap's longitude and latitude", 2)
    return zone_code(table, x, y, finder)


def _kind(table: Table, option: Literal["tap_on", "tap_off"], wanted: words.Words, opposite: words.Words) -> str:
    """SQL that is true for one kind of tap."""
    given, offers = table.reading.options[option], filters.few_values(table)
    if given:
        asked = conditions(given, table.columns)
        texts = tuple(f"{name}={value}" for name, values in asked.items() for value in values)
        table.reading.log.record(option, Choice(tuple(dict.fromkeys([*texts, *offers])), texts, guessed=False))
        return filters.matches(table, given, option)

    def sounding_like(side: words.Words, other: words.Words, column: str) -> list[str]:
        values = [offer[len(column) + 1 :] for offer in offers if offer.startswith(column + "=")]
        return [
            f"{column}={value}" for value in values if words.suggests(value, side) and not words.suggests(value, other)
        ]

    columns = [name for name in table.columns if not words.suggests(name, words.SERVICE)]  # a route runs in and out too
    column = only([n for n in columns if sounding_like(wanted, opposite, n) and sounding_like(opposite, wanted, n)])
    guess = sounding_like(wanted, opposite, column) if column else None
    what = f"the COLUMN=VALUE that marks a {option.replace('_', ' ')}"
    return filters.matches(table, table.reading.choose_several(option, offers, guess, table.name, what), option)
