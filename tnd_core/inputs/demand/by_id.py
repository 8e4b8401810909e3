"""Tables with a row for each trip or each pair, whose ends are ids."""

from dataclasses import replace

from tnd_core.errors import InputError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.demand.count_columns import row_trips
from tnd_core.inputs.demand.trip_sums import TripSums, sum_rows, without_totals
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.end_columns import guess_ends
from tnd_core.inputs.tables.table import Table


def read_by_id(table: Table) -> TripSums:
    guesses = guess_ends(table)
    origin, destination = (
        table.choose("origin", guesses[0], "origins (for taps or boardings, set --shape)"),
        table.choose("destination", guesses[1], "destinations"),
    )
    if origin == destination:
        raise InputError(
            f"{table.name}: '{origin}' cannot be both the origin and the destination. Choose another column."
        )
    named = words.suggests(origin, words.ORIGIN) or words.suggests(destination, words.DESTINATION)
    if not (named or table.reading.options["origin"]):
        table.reading.log.note(f"{table.name}: '{origin}' was taken as the origin only because it comes first.")
    trips = row_trips(table, [origin, destination])
    rows = f"""SELECT CASE WHEN is_total THEN 'Total' ELSE {table.cell(origin)} END AS origin,
        {table.cell(destination)} AS destination, {filters.kept(table)} AS kept, {trips or 1} AS trips
        FROM {table.view_with_totals}"""
    sums = sum_rows(rows, table.name, table.reading, counted=bool(trips))
    return replace(without_totals(sums, table.reading), filter_hint=filters.values_present(table))
