"""Tables with a row for each tap. An on is paired with the off that comes next on the same card."""

from dataclasses import replace

from tnd_core.errors import InputError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.demand.by_coordinates import decoded
from tnd_core.inputs.demand.tap_columns import tap_rows
from tnd_core.inputs.demand.trip_sums import TripSums, sum_rows
from tnd_core.inputs.places.by_id import ZoneFinder
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.table import Table


def read_taps(tables: list[Table], finder: ZoneFinder, reading: Reading) -> tuple[TripSums, dict[str, int]]:
    """The trips, and the numbers of taps that made none. A trip is filtered by its first tap."""
    database = reading.database
    file = ", ".join(table.name for table in tables)
    minutes = reading.options["transfer_minutes"]
    if minutes is not None and not 0 <= minutes < 1e6:
        raise InputError(f"The transfer time must be 0 minutes or more, not {minutes}.")
    taps, legs = database.new_name(), database.new_name()
    rows, by_coordinates = tap_rows(tables, finder, ons_only=False)
    database.query(f"CREATE TABLE {taps} AS {rows}", file)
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
    trips = f"FROM {legs}" if minutes is None else _journeys(legs, minutes)
    sums = sum_rows(trips, file, reading, has_counts=False)
    if 2 * pairs < 0.75 * (ons + offs):
        share = 1 - 2 * pairs / (ons + offs)
        reading.log.warn(
            "taps-unpaired",
            f"{share:.0%} of the card taps could not be paired as a tap on and a tap off, and make no trip.",
            f"{file}: {share:.0%} of the taps have no partner, and make no trip.",
            advice="Check what marks on and off.",
        )
    if by_coordinates:
        sums = decoded(sums, finder, reading.log)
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
