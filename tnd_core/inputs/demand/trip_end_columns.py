"""Which columns, or rows, of a table hold its boardings and its alightings."""

from tnd_core.errors import ChoiceError
from tnd_core.inputs.demand import day_types, filters
from tnd_core.inputs.demand.count_columns import totals_by_column
from tnd_core.inputs.demand.total_rows import not_totals
from tnd_core.inputs.options import conditions
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import only
from tnd_core.inputs.tables.ids import loose_key
from tnd_core.inputs.tables.numbers import column_numbers
from tnd_core.inputs.tables.table import Table
from tnd_core.inputs.tables.values import are_serial_numbers

_BALANCED = 0.05  # boardings and alightings add up to about the same
_NOT_A_COUNT = words.IDENTIFIER | words.WHEN | words.DEGREES


def boarding_columns(table: Table) -> list[str]:
    return _counts(table, words.BOARDINGS, words.ALIGHTINGS)


def _counts(table: Table, wanted: words.Words, opposite: words.Words) -> list[str]:
    named = [name for name in table.named_like(wanted, opposite | _NOT_A_COUNT) if not words.names_a_label(name)]
    return [name for name in named if table.is_numeric(name)]


def end_queries(table: Table) -> tuple[str, str]:
    """SQL for the boardings, and for the alightings."""
    options = table.reading.options
    alighting_columns = _counts(table, words.ALIGHTINGS, words.BOARDINGS)
    place = _place_column(table, [*boarding_columns(table), *alighting_columns, options["boardings"]])
    figures = [name for name in table.columns if name != place and table.is_numeric(name)]
    boardings = _boardings(table, place, figures)
    day_types.check_what_is_added(table, [boardings])
    alightings = boardings
    marked = None
    if not (alighting_columns or options["alightings"]):
        marked = _marked_rows(table, place, boardings)
    if marked is None:
        other_counts = [name for name in figures if name != boardings and not words.suggests(name, _NOT_A_COUNT)]
        if options["alightings"] or other_counts:
            what = "alightings (the boardings again, if there are none)"
            alightings = table.choose("alightings", only(alighting_columns), what)
        if alightings == boardings:
            table.reading.log.note("alightings-assumed", f"{table.name}: alightings were taken to equal boardings.")
    is_boarding, is_alighting = marked or ("true", "true")
    cell = table.cell(place)
    kept = filters.kept(table)
    ons = column_numbers(table, boardings)
    offs = column_numbers(table, alightings)
    not_a_total = not_totals(table, [place], figures, f"coalesce({ons}, 0)")

    def query(trips: str, rows: str) -> str:
        return (
            f"SELECT {cell} AS origin, {cell} AS destination, {kept} AS kept, {trips} AS trips FROM {table.view} "
            f"WHERE {not_a_total} AND {rows}"
        )

    return query(ons, is_boarding), query(offs, is_alighting)


def _place_column(table: Table, counts: list[str | None]) -> str:
    rest = [name for name in table.columns if name not in counts]
    likely = [name for name in rest if table.known_share(name) >= 0.5]
    with_text = [name for name in likely if not table.is_numeric(name)]
    named = [name for name in likely or rest if words.suggests(name, words.PLACE | words.IDENTIFIER)]
    return table.choose("stop", only(likely) or only(with_text) or only(named) or only(rest), "zone or stop ids")


def _boardings(table: Table, place: str, figures: list[str]) -> str:
    """A column that is not called boardings is taken for them only if it is the one count that there can be."""
    guess = only(boarding_columns(table)) or _only_count(table, place, figures)
    if guess or table.reading.options["boardings"]:
        return table.choose("boardings", guess, "boardings")
    totals = "; ".join(f"'{name}' gives {total:,.0f}" for name, total in totals_by_column(table, figures).items())
    table.reading.log.record("boardings", Choice(tuple(table.columns), None, guessed=True))
    message = f"{table.name}: it is not plain which column holds boardings"
    if totals:
        message += f" ({totals})"
    advice = ""
    if table.card_columns:
        advice = "If each row is one tap, give the file with {demand}, and check {shape}."
    raise ChoiceError(f"{message}.", "boardings", table.columns, advice=advice)


def _only_count(table: Table, place: str, figures: list[str]) -> str | None:
    """The one column that can be a count, if its name says that it is, or each place has just one row."""
    count = only(
        [name for name in figures if name.lower() == "trip" or not words.suggests(name, _NOT_A_COUNT | words.SERVICE)]
    )
    places = table.sample(place)
    if not count or words.names_a_label(count) or are_serial_numbers(table.sample(count)):
        return None
    if words.suggests(count, words.COUNT | {"trip"}) or len(set(places)) == len(places):
        return count
    return None


def _marked_rows(table: Table, place: str, count: str) -> tuple[str, str] | None:
    """Where boardings and alightings are rows of one column: SQL that is true for each."""
    options = table.reading.options
    filtered = set(map(loose_key, conditions(options["where"], table.columns)))
    if options["tap_on"]:
        on = filters.matches(table, options["tap_on"], "tap_on")
        off = filters.matches(table, options["tap_off"], "tap_off") if options["tap_off"] else f"NOT ({on})"
        return on, off
    for name in table.columns:
        if (
            name in (place, count)
            or loose_key(name) in filtered
            or len(set(table.sample(name))) > 2
            or words.suggests(name, words.WHEN)
        ):
            continue
        label_and_sum = f"trim({table.cell(name)}), sum({column_numbers(table, count)})"
        sums = dict(table.select(label_and_sum, "GROUP BY 1 ORDER BY 1 LIMIT 3"))
        if len(sums) != 2 or not (all(sums) and all(sums.values())):
            continue
        on_label = only([label for label in sums if words.suggests(label, words.TAP_ON | words.BOARDINGS)])
        off_label = only([label for label in sums if words.suggests(label, words.TAP_OFF | words.ALIGHTINGS)])
        offers = [f"{name}={label}" for label in sums]
        if on_label and off_label and on_label != off_label:
            on = table.reading.choose("tap_on", offers, f"{name}={on_label}", table.name, "")
            off = table.reading.choose("tap_off", offers, f"{name}={off_label}", table.name, "")
            return filters.matches(table, on, "tap_on"), filters.matches(table, off, "tap_off")
        balanced = min(sums.values()) > (1 - _BALANCED) * max(sums.values())
        if balanced and not (options["boardings"] or boarding_columns(table)):
            totals = " and ".join(f"'{label}' {total:,.0f}" for label, total in sums.items())
            message = (
                f"{table.name}: '{name}' may tell boardings from alightings ({totals}). If all rows are "
                "boardings, name their column."
            )
            raise ChoiceError(message, "tap_on", offers)
    return None
