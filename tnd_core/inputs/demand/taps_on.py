"""Tables with a tap for each boarding, and none for alighting. A trip is taken to end where its card next boards."""

from dataclasses import replace

from tnd_core.errors import InputError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.demand.by_coordinates import decoded
from tnd_core.inputs.demand.tap_columns import tap_rows
from tnd_core.inputs.demand.trip_sums import TripSums, sum_rows
from tnd_core.inputs.places.by_id import ZoneFinder
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.table import Table
from tnd_core.model.notice import ESTIMATED_TRIPS

_DAY_STARTS = 4  # o'clock


def read_taps_on(tables: list[Table], finder: ZoneFinder, reading: Reading) -> tuple[TripSums, dict[str, int]]:
    """The trips, and the number of rows that were no boardings. Filters come after the chaining."""
    database = reading.database
    file = ", ".join(table.name for table in tables)
    taps = database.new_name()
    rows, by_coordinates = tap_rows(tables, finder, ons_only=True)
    database.create_in_file_order(f"CREATE TABLE {taps} AS {rows}", file)
    chained = f"""
        SELECT stop AS origin, kept, CASE WHEN lead(true) OVER day THEN lead(stop) OVER day
            WHEN lag(true) OVER day THEN first_value(stop) OVER day END AS destination
        FROM {taps} WHERE is_on AND card IS NOT NULL AND moment IS NOT NULL
        WINDOW day AS (PARTITION BY card, CAST(moment - INTERVAL {_DAY_STARTS} HOUR AS DATE) ORDER BY moment, rowid
            ROWS UNBOUNDED PRECEDING)
        UNION ALL SELECT stop, kept, NULL FROM {taps} WHERE is_on AND (card IS NULL OR moment IS NULL)"""
    sums = sum_rows(chained, file, reading, has_counts=False)
    ended = sums.trips[[bool(sums.labels[label]) for label in sums.destination]].sum()
    if not ended:
        raise InputError(
            f"{file}: no card boards twice in a day, so no trip can be given an end. Check the card and time columns."
        )
    share = ended / sums.trips.sum()
    reading.log.note(
        ESTIMATED_TRIPS,
        "The trips are an estimate from taps on alone: each is taken to end where its card next boards. "
        f"{share:.1%} of the boardings could be given an end.",
        "The trips are an estimate from taps on alone: each ends where its card next boards that day, and "
        f"the day's last where it began. {share:.1%} of the boardings could be chained.",
    )
    if by_coordinates:
        sums = decoded(sums, finder, reading.log)
    ((skipped,),) = database.rows(f"SELECT count(*) FROM {taps} WHERE is_on IS NULL", file)
    counts = {"skipped": skipped} if skipped else {}
    return replace(sums, filter_hint=filters.values_present(tables[0])), counts
