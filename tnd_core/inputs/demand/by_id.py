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
    origin_guess, destination_guess = guess_ends(table)
    origin = table.choose("origin", origin_guess, "origins", advice="For taps or boardings, set {shape}.")
    destination = table.choose("destination", destination_guess, "destinations")
    if origin == destination:
        raise InputError(
            f"{table.name}: '{origin}' cannot be both the origin and the destination. Choose another column."
        )
    named = words.suggests(origin, words.ORIGIN) or words.suggests(destination, words.DESTINATION)
    if not (named or table.reading.options["origin"]):
        table.reading.log.note(
            "origin-assumed", f"{table.name}: '{origin}' was taken as the origin, though no heading says so."
        )
    _fill_down(table, origin, destination)
    trips, not_a_total = row_trips(table, [origin, destination])
    rows = f"""SELECT CASE WHEN is_total THEN 'Total' ELSE {table.cell(origin)} END AS origin,
        {table.cell(destination)} AS destination, {filters.kept(table)} AS kept, {trips or 1} AS trips
        FROM {table.view_with_totals} WHERE {not_a_total}"""
    sums = sum_rows(rows, table.name, table.reading, has_counts=bool(trips))
    return replace(without_totals(sums, table.reading), filter_hint=filters.values_present(table))


def _fill_down(table: Table, origin: str, destination: str) -> None:
    """An origin may be written once for a group of rows. The proof is that none is written twice, that the first
    row has one, that many have none, and that no group has a destination twice."""
    first = [cell for (cell,) in table.first_rows(origin)]
    if not first[0] or first.count("") < len(first) / 4:
        return
    database = table.reading.database
    cell, end = table.cell(origin), table.cell(destination)
    rows, filled, filled_data = database.new_name(), database.new_name(), database.new_name()
    database.create_in_file_order(f"CREATE TABLE {rows} AS FROM {table.view_with_totals}", table.name)
    written = f"nullif(trim({cell}), '')"
    database.connection.execute(
        f"""CREATE VIEW {filled} AS SELECT
            * REPLACE (last_value({written} IGNORE NULLS) OVER (ORDER BY rowid) AS {cell}),
            {written} IS NULL AS was_blank FROM {rows};
        CREATE VIEW {filled_data} AS FROM {filled} WHERE NOT is_total"""
    )
    ((origins, distinct, groups, pairs, distinct_pairs),) = database.rows(
        f"""SELECT count(*) FILTER (NOT was_blank), count(DISTINCT {cell}), count(DISTINCT {cell}) FILTER (was_blank),
            count({end}), count(DISTINCT ({cell}, {end})) FILTER ({end} IS NOT NULL) FROM {filled_data}""",
        table.name,
    )
    if origins == distinct and groups >= 2 and pairs == distinct_pairs:
        table.view = filled_data
        table.view_with_totals = filled
        table.reading.log.note(
            "origins-filled-down",
            f"{table.name}: each origin is written once for a group of rows, and was filled down.",
        )
