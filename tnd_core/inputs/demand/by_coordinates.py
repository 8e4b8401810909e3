"""Trips whose ends are coordinates. DuckDB places each in its zone as it reads."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
from duckdb.func import PythonUDFType
from pyproj import Transformer

from tnd_core.errors import InputError
from tnd_core.inputs.demand import filters, surveys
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

# A point outside every zone is reported by its square on a grid. The squares are numbered row by row, and coded as
# negative numbers, so that they cannot be taken for zones.
_SQUARES = 100  # to the degree
_ROW = 361 * _SQUARES * 2
_CODE_AT_ZERO = -1 - (360 * _SQUARES * _ROW + 360 * _SQUARES)  # longitude 0 and latitude 0


def guess_coordinates(table: Table) -> tuple[list[str] | None, list[str] | None]:
    """The longitude and latitude columns of the origin, and of the destination."""
    origin, destination = [], []
    for names in coordinate_columns(table):
        origins = [name for name in names if words.suggests(name, words.ORIGIN)]
        destinations = [name for name in names if words.suggests(name, words.DESTINATION)]
        if len(origins) == len(destinations) == 1 and origins != destinations:
            names = origins + destinations
        if len(names) != 2:
            return None, None
        origin.append(names[0])
        destination.append(names[1])
    return origin, destination


def read_by_coordinates(table: Table, finder: ZoneFinder) -> TripSums:
    origin_guess, destination_guess = guess_coordinates(table)
    destination_guess = surveys.other_end(table) or destination_guess
    origin_x, origin_y = table.choose_several(
        "origin_xy", origin_guess, "the columns of the origin's longitude and latitude", 2
    )
    destination_x, destination_y = table.choose_several(
        "destination_xy", destination_guess, "the columns of the destination's longitude and latitude", 2
    )
    trips, not_a_total = row_trips(table, [origin_x, origin_y, destination_x, destination_y])
    origin = zone_code(table, origin_x, origin_y, finder)
    destination = zone_code(table, destination_x, destination_y, finder)
    rows = f"""SELECT {origin} AS origin, {destination} AS destination, {filters.kept(table)} AS kept,
        {trips or 1} AS trips FROM {table.view} WHERE {not_a_total}"""
    sums = sum_rows(rows, table.name, table.reading, has_counts=bool(trips))
    return replace(decoded(sums, finder, table.reading.log), filter_hint=filters.values_present(table))


def decoded(sums: TripSums, finder: ZoneFinder, log: ReadLog) -> TripSums:
    """Sums whose labels are the codes of `zone_code`, with those turned into zones and readable places."""
    codes = [int(label) if label else None for label in sums.labels]
    zones = np.array([BLANK if code is None else max(code, OUTSIDE) for code in codes], np.int64)
    labels = ["" if code is None else _describe(code, finder) for code in codes]
    at_zero = np.array([code == _CODE_AT_ZERO for code in codes], bool)
    if unplaced := sums.trips[sums.kept & (at_zero[sums.origin] | at_zero[sums.destination])].sum():
        trips_have = counted(unplaced, "trip has", "trips have")
        log.warn(
            "positions-not-recorded",
            f"{trips_have} no recorded position at one end or both.",
            f"{sums.file}: {trips_have} a tap at 0, 0, which means no position was recorded.",
        )
    return replace(sums, labels=labels, zones=zones)


def zone_code(table: Table, x: str, y: str, finder: ZoneFinder) -> str:
    """SQL for an end's zone position. Outside every zone it is a negative code for the place; if blank, NULL."""
    reading = table.reading
    locator = finder.locator
    cells = [coordinate(table.cell(name)) for name in (x, y)]
    sample = np.array(table.select(", ".join(cells), f"WHERE {cells[0]} <> 0 AND {cells[1]} <> 0 LIMIT 1000"), float)
    sample = sample.reshape(-1, 2)
    to_degrees = None
    if len(sample) and not are_degrees(*np.median(sample, axis=0)):
        crs = given_crs(reading) or finder.crs
        if crs is None or not crs.is_projected:
            raise InputError(f"{table.name}: '{x}' and '{y}' are not degrees.", advice="Name their system with {crs}.")
        reading.log.note(
            "coordinates-projected", f"{table.name}: '{x}' and '{y}' are not degrees, and were read as {crs.name}."
        )
        to_degrees = Transformer.from_crs(crs, WGS84, always_xy=True)
    elif locator.are_swapped(*sample.T):
        reading.log.warn(
            "coordinates-swapped",
            "The trips have longitude and latitude the wrong way round. They were swapped.",
            f"{table.name}: '{x}' and '{y}' hold latitude and longitude, in that order. They were swapped.",
        )
        cells.reverse()

    def locate(xs: pa.ChunkedArray, ys: pa.ChunkedArray) -> pa.Array:
        lon, lat = xs.to_numpy(), ys.to_numpy()
        if to_degrees:
            degrees = reading.database.on_python_thread(to_degrees.transform, lon, lat)
            lon, lat = np.where((lon == 0) & (lat == 0), 0.0, degrees)  # 0, 0 stands for "unknown" in any system
        zones = locator.zones_at(lon, lat)
        outside = np.flatnonzero(zones == OUTSIDE)
        if len(outside):
            places = np.nan_to_num(np.clip([lon[outside], lat[outside]], -360, 360))
            column, row = np.rint((places + 360) * _SQUARES).astype(np.int64)
            zones[outside] = -1 - (row * _ROW + column)
        return pa.array(zones)

    name = reading.database.new_name()
    reading.database.connection.create_function(name, locate, ["DOUBLE", "DOUBLE"], "BIGINT", type=PythonUDFType.ARROW)
    return f"{name}({', '.join(cells)})"


def _describe(code: int, finder: ZoneFinder) -> str:
    if code >= 0:
        return finder.label_of(code)
    row, column = divmod(-1 - code, _ROW)
    return f"{column / _SQUARES - 360:.2f}, {row / _SQUARES - 360:.2f}"
