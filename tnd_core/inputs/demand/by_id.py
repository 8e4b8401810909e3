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
        table.reading.log.note(f"{table.name}: '{origin}' was taken as the origin, though no heading says so.")
    _fill_down(table, origin, destination)
    trips, counted = row_trips(table, [origin, destination])
    rows = f"""SELECT CASE WHEN is_total THEN 'Total' ELSE {table.cell(origin)} END AS origin,
        {table.cell(destination)} AS destination, {filters.kept(table)} AS kept, {trips or 1} AS trips
        FROM {table.view_with_totals} WHERE {counted}"""
    sums = sum_rows(rows, table.name, table.reading, counted=bool(trips))
    return replace(without_totals(sums, table.reading), filter_hint=filters.values_present(table))


def _fill_down(table: Table, origin: str, destination: str) -> None:
    """An origin may be written once for a group of rows. The proof is that none is written twice, that the first
    row has one, that many have none, and that no group has a destination twice."""
    first = table.first_rows(origin)
    if not first[0][0] or sum(not cell for (cell,) in first) < len(first) / 4:
        return
    database, cell, end = table.reading.database, table.cell(origin), table.cell(destination)
    rows, filled, without_totals = (database.new_name() for _ in range(3))
    database.in_order(f"CREATE TABLE {rows} AS FROM {table.view_with_totals}", table.name)
    written = f"nullif(trim({cell}), '')"
    database.connection.execute(
        f"""CREATE VIEW {filled} AS SELECT
            * REPLACE (last_value({written} IGNORE NULLS) OVER (ORDER BY rowid) AS {cell}),
            {written} IS NULL AS was_blank FROM {rows};
        CREATE VIEW {without_totals} AS FROM {filled} WHERE NOT is_total"""
    )
    ((origins, distinct, groups, pairs, distinct_pairs),) = database.rows(
        f"""SELECT count(*) FILTER (NOT was_blank), count(DISTINCT {cell}), count(DISTINCT {cell}) FILTER (was_blank),
            count({end}), count(DISTINCT ({cell}, {end})) FILTER ({end} IS NOT NULL) FROM {without_totals}""",
        table.name,
    )
    if origins == distinct and groups >= 2 and pairs == distinct_pairs:
        table.view, table.view_with_totals = without_totals, filled
        table.reading.log.note(f"{table.name}: each origin is written once for a group of rows, and was filled down.")
