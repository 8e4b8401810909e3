"""The columns of a table of taps: the card, the time, the place, and what marks on and off."""

import re
from typing import Literal

import pandas as pd

from tnd_core.errors import InputError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.demand.by_coordinates import zone_code
from tnd_core.inputs.options import conditions
from tnd_core.inputs.places.by_id import ZoneFinder
from tnd_core.inputs.places.position_columns import coordinate_columns
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import only
from tnd_core.inputs.tables.table import Table
from tnd_core.inputs.tables.times import start_moments

_ROWS_LOOKED_AT = 200_000
_MOST_KINDS = 6
_LONGEST_RIDE = pd.Timedelta(minutes=90)


def tap_rows(tables: list[Table], finder: ZoneFinder, *, ons_only: bool) -> tuple[str, bool]:
    """SQL for the tables' taps, and whether their places are the codes of coordinates."""
    stops = [_stop_column(table) for table in tables]
    if any(stops) and not all(stops):
        names = ", ".join(table.name for table in tables)
        raise InputError(f"{names}: some name their stops and some have only coordinates. Bring files of one kind.")
    places = [table.cell(stop) if stop else _tap_zone(table, finder) for table, stop in zip(tables, stops, strict=True)]
    queries = [_taps(table, place, ons_only=ons_only) for table, place in zip(tables, places, strict=True)]
    return " UNION ALL ".join(queries), not any(stops)


def has_no_offs(table: Table) -> bool:
    """Whether every tap is clearly a boarding: nothing marks an off, and each card's taps do not come in pairs."""
    if table.reading.options["tap_off"]:
        return False
    for offer in filters.few_values(table):
        name, _, value = offer.partition("=")
        if words.suggests(value, words.TAP_OFF) and not words.suggests(name, words.SERVICE | words.PLACE):
            return False
    return not _come_in_pairs(table)


def _come_in_pairs(table: Table) -> bool:
    """Whether each card's first, third and later odd taps look like ons, and the taps that follow them like offs."""
    kinds = [
        name
        for name in table.columns
        if 2 <= len(set(table.sample(name))) <= _MOST_KINDS and not table.known_share(name)
    ]
    kinds = [name for name in kinds if not words.suggests(name, words.WHEN | words.SERVICE | words.DEGREES)]
    cells = ", ".join([f"hash({_card(table)})", start_moments(table).sql, *map(table.cell, kinds)])
    query = f"SELECT {cells} FROM {table.view} LIMIT {_ROWS_LOOKED_AT}"
    taps = table.reading.database.query(query, table.name).to_pandas()
    taps = taps.set_axis(["card", "moment", *range(len(kinds))], axis=1).sort_values(["card", "moment"], kind="stable")
    following = taps.groupby("card").shift(-1)
    starts_pair = (taps.groupby("card").cumcount() % 2 == 0) & following["moment"].notna()
    if not starts_pair.any():
        return False
    for kind in range(len(kinds)):
        changes = (taps[kind] != following[kind])[starts_pair].mean() > 0.7
        starts_alike = taps[kind][starts_pair].value_counts(normalize=True).max() > 0.7
        if changes and starts_alike:
            return True
    within_a_ride = (following["moment"] - taps["moment"])[starts_pair] < _LONGEST_RIDE
    return bool(within_a_ride.mean() > 0.9 and 2 * starts_pair.sum() > 0.9 * len(taps))


def _card(table: Table) -> str:
    card_column = table.reading.choose("card", table.names, only(table.card_columns), table.name, "the column of cards")
    if any(re.fullmatch(r"\d[.,]\d+E\+\d+", cell) for cell in table.sample(card_column)):
        raise InputError(
            f"{table.name}: a spreadsheet has rounded the numbers in '{card_column}', so cards cannot be told apart. "
            "Export the file again, without saving it from a spreadsheet."
        )
    return f"nullif(trim({table.cell(card_column)}), '')"


def _taps(table: Table, place: str, *, ons_only: bool) -> str:
    """SQL for one table's taps. `is_on` is NULL for those that are skipped. Cards go no further than a hash."""
    card = _card(table)
    moment = start_moments(table).sql
    if ons_only:
        kind = f"CASE WHEN {_boardings(table)} THEN true END"
    else:
        on = _kind(table, "tap_on", words.TAP_ON, words.TAP_OFF)
        off = _kind(table, "tap_off", words.TAP_OFF, words.TAP_ON)
        kind = f"CASE WHEN {card} IS NULL OR moment IS NULL THEN NULL WHEN {on} THEN true WHEN {off} THEN false END"
    return f"""SELECT CASE WHEN {card} IS NOT NULL THEN hash({card}) END AS card, {moment} AS moment, {place} AS stop,
        {filters.kept(table)} AS kept, {kind} AS is_on FROM {table.view}"""


def _boardings(table: Table) -> str:
    """SQL that is true for the rows that are boardings: those marked as such, or else all."""
    if table.reading.options["tap_on"]:
        return _kind(table, "tap_on", words.TAP_ON, words.TAP_OFF)
    offers = filters.few_values(table)
    marks = []
    columns = set()
    for offer in offers:
        name, _, value = offer.partition("=")
        if words.suggests(value, words.TAP_ON) and words.suggests(name, words.KIND | words.EVENT):
            marks.append(offer)
            columns.add(name)
    if len(columns) != 1:
        return "true"
    chosen = table.reading.choose_several("tap_on", offers, marks, table.name, "a tap on")
    return filters.matches(table, chosen, "tap_on")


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
    given = table.reading.options[option]
    offers = filters.few_values(table)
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
    advice = "If every tap is a boarding, set {shape} to taps-on (one row a tap, on only)."
    chosen = table.reading.choose_several(option, offers, guess, table.name, what, advice=advice)
    return filters.matches(table, chosen, option)
