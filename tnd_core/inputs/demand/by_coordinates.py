"""Trips whose ends are coordinates. DuckDB places each in its zone as it reads."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
from duckdb.func import PythonUDFType
from pyproj import Transformer

from tnd_core.errors import InputError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.demand.count_columns import row_trips
from tnd_core.inputs.demand.trip_sums import TripSums, sum_rows
from tnd_core.inputs.places.by_id import BLANK, ZoneFinder
from tnd_core.inputs.places.by_position import OUTSIDE
from tnd_core.inputs.places.features import are_degrees, given_crs
from tnd_core.inputs.places.position_columns import coordinate_columns
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.numbers import coordinate
from tnd_core.inputs.tables.table import Table
from tnd_core.model.geography import WGS84
from tnd_core.phrases import counted

_NULL_ISLAND = "0.00, 0.00"
_SQUARES = 100  # a point outside every zone is reported to a hundredth of a degree
_ROW = 361 * _SQUARES * 2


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


def read_by_coordinates(table: Table, finder: ZoneFinder) -> TripSums:
    ends = [
        table.choose_several(f"{end}_xy", guess, f"the columns of the {end}'s longitude and latitude", 2)
        for end, guess in zip(("origin", "destination"), guess_coordinates(table), strict=True)
    ]
    trips, counted = row_trips(table, [*ends[0], *ends[1]])
    origin, destination = (zone_code(table, x, y, finder) for x, y in ends)
    rows = f"""SELECT {origin} AS origin, {destination} AS destination, {filters.kept(table)} AS kept,
        {trips or 1} AS trips FROM {table.view} WHERE {counted}"""
    sums = sum_rows(rows, table.name, table.reading, counted=bool(trips))
    return replace(decoded(sums, finder, table.reading.log), filter_hint=filters.values_present(table))


def decoded(sums: TripSums, finder: ZoneFinder, log: ReadLog) -> TripSums:
    """Sums whose labels are the codes of `zone_code`, with those turned into zones and readable places."""
    codes = [int(label) if label else None for label in sums.labels]
    zones = np.array([BLANK if code is None else max(code, OUTSIDE) for code in codes], np.int64)
    labels = ["" if code is None else _describe(code, finder) for code in codes]
    at_zero = np.array([label == _NULL_ISLAND for label in labels], bool)
    if lost := sums.trips[sums.kept & (at_zero[sums.origin] | at_zero[sums.destination])].sum():
        log.warn(
            f"{sums.file}: {counted(lost, 'trip has', 'trips have')} a tap at 0, 0, which means no position was "
            "recorded."
        )
    return replace(sums, labels=labels, zones=zones)


def zone_code(table: Table, x: str, y: str, finder: ZoneFinder) -> str:
    """SQL for an end's zone position. Outside every zone it is a negative code for the place; if blank, NULL."""
    reading, locator = table.reading, finder.locator
    cells = [coordinate(table.cell(name)) for name in (x, y)]
    sample = np.array(table.select(", ".join(cells), f"WHERE {cells[0]} <> 0 AND {cells[1]} <> 0 LIMIT 1000"), float)
    sample, to_degrees = sample.reshape(-1, 2), None
    if len(sample) and not are_degrees(*np.median(sample, axis=0)):
        crs = given_crs(reading) or finder.crs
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
            lon, lat = np.where((lon == 0) & (lat == 0), 0.0, reading.database.aside(to_degrees.transform, lon, lat))
        zones = locator.zones_at(lon, lat)
        if len(outside := np.flatnonzero(zones == OUTSIDE)):
            places = np.nan_to_num(np.clip([lon[outside], lat[outside]], -360, 360))
            column, row = np.rint((places + 360) * _SQUARES).astype(np.int64)
            zones[outside] = -1 - (row * _ROW + column)
        return pa.array(zones)

    name = reading.database.new_name()
    reading.database.connection.create_function(name, locate, ["DOUBLE", "DOUBLE"], "BIGINT", type=PythonUDFType.ARROW)
    return f"{name}({', '.join(cells)})"


def _describe(code: int, finder: ZoneFinder) -> str:
    if code >= 0:
        return finder.zones().ids[code]
    row, column = divmod(-1 - code, _ROW)
    return f"{column / _SQUARES - 360:.2f}, {row / _SQUARES - 360:.2f}"
