"""Tables with a row for each trip or each pair, whose ends are ids."""

from dataclasses import replace

from tnd_core.errors import InputError
from tnd_core.inputs import filters, words
from tnd_core.inputs.counts import row_trips
from tnd_core.inputs.table import Table
from tnd_core.inputs.tally import Tally, sum_rows, without_totals

_NOT_AN_END = words.WHEN | words.LONGITUDE | words.LATITUDE | words.COUNT


def guess_ends(table: Table) -> tuple[str | None, str | None]:
    """The columns of origins and destinations: by their names, else the two that hold known ids."""
    share = {name: table.known_share(name) for name in table.columns}
    sides = (words.ORIGIN, words.DESTINATION)
    named = [table.named_like(side, other | _NOT_AN_END) for side, other in (sides, sides[::-1])]
    origin, destination = (max(names, key=share.__getitem__, default=None) for names in named)
    unnamed = [name for name in table.columns if share[name] >= 0.5 and not words.suggests(name, _NOT_AN_END)]
    if origin and destination and (max(share[origin], share[destination]) > 0 or len(unnamed) != 2):
        return origin, destination
    if len(table.columns) == 3 and unnamed[:2] == table.columns[:2]:
        unnamed = unnamed[:2]  # small counts look like numbered zones
    if len(unnamed) != 2 or any(words.suggests(name, words.BOARDINGS | words.ALIGHTINGS) for name in unnamed):
        return origin, destination
    first, second = unnamed
    return (second, first) if first == destination or second == origin else (first, second)


def read_by_id(table: Table) -> Tally:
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
    if not (named or table.reading.options.origin):
        table.reading.log.note(f"{table.name}: '{origin}' was taken as the origin only because it comes first.")
    trips = row_trips(table, [origin, destination])
    rows = f"""SELECT CASE WHEN is_total THEN 'Total' ELSE {table.cell(origin)} END AS origin,
        {table.cell(destination)} AS destination, {filters.kept(table)} AS kept, {trips or 1} AS trips
        FROM {table.view_with_totals}"""
    tally = sum_rows(rows, table.name, table.reading, counted=bool(trips))
    return replace(without_totals(tally, table.reading), filter_hint=filters.values_present(table))
