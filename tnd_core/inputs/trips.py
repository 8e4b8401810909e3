"""Tables with a row for each trip or each pair, whose ends are ids or coordinates."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
from duckdb.func import PythonUDFType
from pyproj import Transformer

from tnd_core.errors import InputError
from tnd_core.geography import WGS84
from tnd_core.inputs import filters, words
from tnd_core.inputs.features import are_degrees, coordinate_columns, given_crs
from tnd_core.inputs.gazetteer import BLANK, Gazetteer
from tnd_core.inputs.locator import OUTSIDE
from tnd_core.inputs.numbers import column_numbers, coordinate
from tnd_core.inputs.reading import only
from tnd_core.inputs.table import Table
from tnd_core.inputs.tally import Tally, sum_rows, without_totals

NULL_ISLAND = "0.00, 0.00"

_NOT_AN_END = words.WHEN | words.LONGITUDE | words.LATITUDE | words.COUNT
_SQUARES = 100  # a point outside every zone is reported to a hundredth of a degree
_ROW = 361 * _SQUARES * 2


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


def guess_coordinates(table: Table) -> tuple[list[str] | None, list[str] | None]:
    """The longitude and latitude columns of the origin, and of the destination."""
    ends: list[list[str]] = [[], []]
    for names in coordinate_columns(table):
        starts, stops = ([n for n in names if words.suggests(n, side)] for side in (words.ORIGIN, words.DESTINATION))
        if len(starts) == len(stops) == 1 and starts != stops:
            names = starts + stops
        if len(names) != 2:
            return None, None
        ends[0].append(names[0])
        ends[1].append(names[1])
    return ends[0], ends[1]


def read_by_id(table: Table) -> Tally:
    guesses = guess_ends(table)
    origin, destination = (
        table.choose("origin", guesses[0], "origins"),
        table.choose("destination", guesses[1], "destinations"),
    )
    if origin == destination:
        raise InputError(
            f"{table.name}: '{origin}' cannot be both the origin and the destination. Choose another column."
        )
    trips = _trips(table, [origin, destination], records=False)
    rows = f"""SELECT CASE WHEN is_total THEN 'Total' ELSE {table.cell(origin)} END AS origin,
        {table.cell(destination)} AS destination, {filters.kept(table)} AS kept, {trips or 1} AS trips
        FROM {table.view_with_totals}"""
    tally = sum_rows(rows, table.name, table.reading, counted=bool(trips))
    return replace(without_totals(tally, table.reading), filter_hint=filters.values_present(table))


def read_by_coordinates(table: Table, gazetteer: Gazetteer) -> Tally:
    ends = [
        table.choose_several(f"{end}_xy", guess, f"the columns of the {end}'s longitude and latitude", 2)
        for end, guess in zip(("origin", "destination"), guess_coordinates(table), strict=True)
    ]
    trips = _trips(table, [*ends[0], *ends[1]], records=True)
    origin, destination = (_zone_code(table, x, y, gazetteer) for x, y in ends)
    rows = f"""SELECT {origin} AS origin, {destination} AS destination, {filters.kept(table)} AS kept,
        {trips or 1} AS trips FROM {table.view}"""
    tally = sum_rows(rows, table.name, table.reading, counted=bool(trips))

    codes = [int(label) if label else None for label in tally.labels]
    zones = np.array([BLANK if code is None else max(code, OUTSIDE) for code in codes], np.int64)
    labels = ["" if code is None else _describe(code, gazetteer) for code in codes]
    at_zero = np.array([label == NULL_ISLAND for label in labels], bool)
    if lost := tally.trips[tally.kept & (at_zero[tally.origin] | at_zero[tally.destination])].sum():
        table.reading.log.warn(
            f"{table.name}: {lost:,.0f} trip(s) have a tap at 0, 0, which means no position was recorded."
        )
    return replace(tally, labels=labels, zones=zones, filter_hint=filters.values_present(table))


def _trips(table: Table, ends: list[str], *, records: bool) -> str:
    """SQL for a row's trips; empty where each row is one."""
    others = [name for name in table.columns if name not in ends]
    not_counts = words.IDENTIFIER | words.KIND | words.PLACE | words.MEASURE | words.SERVICE | words.DEGREES
    named = [name for name in table.named_like(words.COUNT, not_counts) if name in others]
    figures = [name for name in others if table.sample(name) and table.is_numeric(name)]
    named = [name for name in named if name in figures] or named
    unnamed = [name for name in figures if not words.suggests(name, not_counts | words.WHEN)]
    if table.names[0] == "column 1" and table.names[1] != "column 2":  # a dataframe's index
        unnamed = [name for name in unnamed if name != "column 1"]
    clocked = any(":" in cell for name in others for cell in table.sample(name)[:5])
    records = records or clocked or len(table.columns) < len(table.names)

    guess: list[str] | None = None
    if only(named):
        guess = named
    elif not named and only(unnamed) and not records:
        guess = unnamed
    elif not named and (records or not unnamed) and (records or not figures or _pairs_repeat(table, ends)):
        guess = []
    columns = table.choose_several("count", guess, "the column of trips (or else --one-trip-a-row)")
    if clash := set(columns) & set(ends):
        raise InputError(f"{table.name}: '{clash.pop()}' cannot be both an end and the count. Choose another column.")
    return " + ".join(f"coalesce({column_numbers(table, name)}, 0)" for name in sorted(columns))


def _pairs_repeat(table: Table, ends: list[str]) -> bool:
    return bool(table.select("1", f"GROUP BY {', '.join(map(table.cell, ends))} HAVING count(*) > 1 LIMIT 1"))


def _zone_code(table: Table, x: str, y: str, gazetteer: Gazetteer) -> str:
    """SQL for an end's zone position. Outside every zone it is a negative code for the place; if blank, NULL."""
    reading, locator = table.reading, gazetteer.locator
    cells = [coordinate(table.cell(name)) for name in (x, y)]
    sample = np.array(table.select(", ".join(cells), f"WHERE {cells[0]} <> 0 AND {cells[1]} <> 0 LIMIT 1000"), float)
    sample, to_degrees = sample.reshape(-1, 2), None
    if len(sample) and not are_degrees(*np.median(sample, axis=0)):
        crs = given_crs(reading) or gazetteer.crs
        if crs is None or not crs.is_projected:
            raise InputError(f"{table.name}: '{x}' and '{y}' are not degrees. Name their system with --crs.")
        reading.log.note(f"{table.name}: '{x}' and '{y}' are not degrees, and were read as {crs.name}.")
        to_degrees = Transformer.from_crs(crs, WGS84, always_xy=True)
    elif locator.are_swapped(*sample.T):
        reading.log.warn(
            f"{table.name}: '{x}' and '{y}' hold latitude and longitude, in that order. They were swapped."
        )
        cells.reverse()

    def locate(xs: pa.ChunkedArray, ys: pa.ChunkedArray) -> pa.Array:
        lon, lat = xs.to_numpy(), ys.to_numpy()
        if to_degrees:
            lon, lat = np.where((lon == 0) & (lat == 0), 0.0, to_degrees.transform(lon, lat))
        zones = locator.zones_at(lon, lat)
        if len(outside := np.flatnonzero(zones == OUTSIDE)):
            places = np.nan_to_num(np.clip([lon[outside], lat[outside]], -360, 360))
            column, row = np.rint((places + 360) * _SQUARES).astype(np.int64)
            zones[outside] = -1 - (row * _ROW + column)
        return pa.array(zones)

    name = reading.database.new_name()
    reading.database.connection.create_function(name, locate, ["DOUBLE", "DOUBLE"], "BIGINT", type=PythonUDFType.ARROW)
    return f"{name}({', '.join(cells)})"


def _describe(code: int, gazetteer: Gazetteer) -> str:
    if code >= 0:
        return gazetteer.zones().ids[code]
    row, column = divmod(-1 - code, _ROW)
    return f"{column / _SQUARES - 360:.2f}, {row / _SQUARES - 360:.2f}"
