"""Which columns, or rows, of a table hold its boardings and its alightings."""

from tnd_core.errors import ChoiceError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.demand.count_columns import totals_by_column
from tnd_core.inputs.demand.total_rows import not_totals
from tnd_core.inputs.options import conditions
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import only
from tnd_core.inputs.tables.ids import loose_key
from tnd_core.inputs.tables.numbers import column_numbers
from tnd_core.inputs.tables.table import Table

_BALANCED = 0.05  # boardings and alightings add up to about the same
_NOT_A_COUNT = words.IDENTIFIER | words.WHEN | words.DEGREES


def boarding_columns(table: Table) -> list[str]:
    return _counts(table, words.BOARDINGS, words.ALIGHTINGS)


def _counts(table: Table, wanted: words.Words, opposite: words.Words) -> list[str]:
    return [name for name in table.named_like(wanted, opposite | _NOT_A_COUNT) if table.is_numeric(name)]


def end_queries(table: Table) -> tuple[str, str]:
    """SQL for the boardings, and for the alightings."""
    options = table.reading.options
    offs = _counts(table, words.ALIGHTINGS, words.BOARDINGS)
    rest = [name for name in table.columns if name not in [*boarding_columns(table), *offs, options["boardings"]]]
    likely = [name for name in rest if table.known_share(name) >= 0.5]
    worded = [name for name in likely if not table.is_numeric(name)]
    named = [name for name in likely or rest if words.suggests(name, words.PLACE | words.IDENTIFIER)]
    place = table.choose("stop", only(likely) or only(worded) or only(named) or only(rest), "zone or stop ids")
    figures = [name for name in table.columns if name != place and table.is_numeric(name)]
    boardings = alightings = _boardings(table, place, figures)
    on, off = _marked_rows(table, place, boardings) if not (offs or options["alightings"]) else ("", "")
    if not on and (
        options["alightings"] or any(not words.suggests(name, _NOT_A_COUNT) for name in figures if name != boardings)
    ):
        alightings = table.choose("alightings", only(offs), "alightings (the boardings again, if there are none)")
    if alightings == boardings and not on:
        table.reading.log.note(f"{table.name}: alightings were taken to equal boardings.")
    cell, kept = table.cell(place), filters.kept(table)
    ons, offs_query = (column_numbers(table, name) for name in (boardings, alightings))
    counted = not_totals(table, [place], figures, f"coalesce({ons}, 0)")
    ons, offs_query = (
        f"SELECT {cell} AS origin, {cell} AS destination, {kept} AS kept, {trips} AS trips FROM {table.view} "
        f"WHERE {counted} AND {rows or 'true'}"
        for trips, rows in ((ons, on), (offs_query, off))
    )
    return ons, offs_query


def _boardings(table: Table, place: str, figures: list[str]) -> str:
    """A column that is not called boardings is taken for them only if it is the one count that there can be."""
    possible = [
        name for name in figures if name.lower() == "trip" or not words.suggests(name, _NOT_A_COUNT | words.SERVICE)
    ]
    places = table.sample(place)
    plain = [
        name for name in possible if words.suggests(name, words.COUNT | {"trip"}) or len(set(places)) == len(places)
    ]
    guess = only(boarding_columns(table)) or (only(plain) if only(possible) else None)
    if guess or table.reading.options["boardings"]:
        return table.choose("boardings", guess, "boardings")
    totals = "; ".join(f"'{name}' gives {total:,.0f}" for name, total in totals_by_column(table, figures).items())
    table.reading.log.record("boardings", Choice(tuple(table.columns), None, True))
    told = f"{table.name}: it is not plain which column holds boardings{totals and f' ({totals})'}."
    raise ChoiceError(
        told + " If each row is one tap, give the file with --demand." * bool(table.card_columns),
        "boardings",
        table.columns,
    )


def _marked_rows(table: Table, place: str, count: str) -> tuple[str, str]:
    """Where boardings and alightings are rows of one column: SQL that is true for each. Otherwise, empty."""
    options, filtered = (
        table.reading.options,
        set(map(loose_key, conditions(table.reading.options["where"], table.columns))),
    )
    if options["tap_on"]:
        on = filters.matches(table, options["tap_on"], "tap_on")
        return on, filters.matches(table, options["tap_off"], "tap_off") if options["tap_off"] else f"NOT ({on})"
    for name in table.columns:
        if (
            name in (place, count)
            or loose_key(name) in filtered
            or len(set(table.sample(name))) > 2
            or words.suggests(name, words.WHEN)
        ):
            continue
        sums = dict(
            table.select(
                f"trim({table.cell(name)}), sum({column_numbers(table, count)})", "GROUP BY 1 ORDER BY 1 LIMIT 3"
            )
        )
        if len(sums) != 2 or not (all(sums) and all(sums.values())):
            continue
        sides = [
            [label for label in sums if words.suggests(label, side)]
            for side in (words.TAP_ON | words.BOARDINGS, words.TAP_OFF | words.ALIGHTINGS)
        ]
        offers = [f"{name}={label}" for label in sums]
        if only(sides[0]) and only(sides[1]) and sides[0] != sides[1]:
            on, off = (
                table.reading.choose(option, offers, f"{name}={side[0]}", table.name, "")
                for option, side in zip(("tap_on", "tap_off"), sides, strict=True)
            )
            return filters.matches(table, on, "tap_on"), filters.matches(table, off, "tap_off")
        if min(sums.values()) > (1 - _BALANCED) * max(sums.values()) and not (
            options["boardings"] or boarding_columns(table)
        ):
            totals = " and ".join(f"'{label}' {total:,.0f}" for label, total in sums.items())
            told = (
                f"{table.name}: '{name}' may tell boardings from alightings ({totals}). If all rows are "
                "boardings, name their column."
            )
            raise ChoiceError(told, "tap_on", offers)
    return "", ""
