"""Shapes and their attributes, from a GIS file, a table of coordinates or a GTFS feed's stops."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.options import File
from tnd_core.inputs.places.feed_stops import feed_stops, fields
from tnd_core.inputs.places.gis_layers import Area, is_gis, read_layer, sibling
from tnd_core.inputs.places.position_columns import table_shapes
from tnd_core.inputs.places.purposes import STOPS, ZONES, Purpose
from tnd_core.inputs.tables.archives import (
    SHAPEFILE_PARTS,
    Source,
    member_named,
    tables_among,
    unpack,
)
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.feeds import Feed, find_feeds
from tnd_core.inputs.tables.table import Table
from tnd_core.model.geography import NO_SHAPE, WGS84, Shapes

_NEAR_A_POLE = 80  # degrees of latitude, where no city is


@dataclass(frozen=True, eq=False)
class Features:
    name: str
    attributes: pd.DataFrame  # trimmed text
    shapes: Shapes  # WGS84; None where a feature has none
    crs: CRS  # of the file
    station: Ints | None = None  # in a GTFS feed, the row of each stop's station
    delimiter: str = ""  # of a text file. It says what its decimal mark is likely to be


def read_features(
    file: File, purpose: Purpose, reading: Reading, fallback_crs: CRS | None = None, area: Area | None = None
) -> Features:
    """With an `area`, features far from it may be left out."""
    sources, delimiter = unpack(file, reading), ""
    if len(sources) == 1 and sources[0].suffix in SHAPEFILE_PARTS:
        sources = [sibling(sources[0], ".shp") or sources[0]]
    if purpose in (ZONES, STOPS) and (feeds := _feeds_of_stops(Path(file), sources, purpose, reading)):
        return feed_features(feeds, Path(file).name, fallback_crs)
    if layers := [source for source in sources if is_gis(source)]:
        name, attributes, shapes, crs = read_layer(layers, Path(file).name, purpose, reading, area)
    elif any(source.suffix in SHAPEFILE_PARTS for source in sources):
        raise InputError(f"{Path(file).name} is part of a shapefile, but the .shp is missing. Bring all its parts.")
    else:
        source = member_named(sources, "stops.txt") or _one_of(tables_among(sources, file), purpose, reading)
        table = Table.open(source, reading, purpose.layer_option, of_places=True)
        attributes, shapes = table_shapes(table, purpose)
        name, delimiter = source.name, table.delimiter
        crs = None

    shapes = np.where(shapely.is_empty(shapes), NO_SHAPE, shapes)
    with_height = shapely.get_coordinate_dimension(shapes) > 2
    shapes[with_height] = shapely.force_2d(shapes[with_height])
    if shapely.is_missing(shapes).all():
        raise InputError(f"{name} holds no shapes or coordinates. Check that it is the file of {purpose.noun}s.")
    if purpose in (ZONES, STOPS) and attributes.columns.empty:
        raise InputError(
            f"{name} has no column of {purpose.noun} ids. A shapefile keeps them in its .dbf: bring all its parts."
        )
    shapes, crs = _in_degrees(shapes, crs, fallback_crs, name, reading)
    return Features(name, attributes, shapes, crs, delimiter=delimiter)


def _feeds_of_stops(path: Path, sources: list[Source], purpose: Purpose, reading: Reading) -> list[Feed]:
    """A lone stops.txt is a feed's only if it has a feed's fields, and no other columns or layer were asked for."""
    if reading.options.get(purpose.layer_option) and any(map(is_gis, sources)):
        return []
    feeds = find_feeds(path, sources, reading, "stops.txt")
    complete = [feed for feed in feeds if "stop_times.txt" in feed.files]
    if complete or reading.options.get(purpose.xy_option) or any(map(is_gis, sources)):
        return complete
    return [feed for feed in feeds if fields(feed)]


def feed_features(
    feeds: list[Feed], name: str, fallback_crs: CRS | None = None, *, at_stations: bool = True
) -> Features:
    frames, shapes, stations = zip(*(feed_stops(feed, at_stations=at_stations) for feed in feeds), strict=True)
    first_rows = np.cumsum([0] + [len(frame) for frame in frames])
    if not first_rows[-1]:
        raise InputError(f"{name} has no stop with a position. Check its stops.txt.")
    points, crs = _in_degrees(np.concatenate(shapes), None, fallback_crs, name, feeds[0].reading)
    station = np.concatenate([rows + first for rows, first in zip(stations, first_rows, strict=False)])
    return Features(name, pd.concat(frames, ignore_index=True).fillna(""), points, crs, station)


def are_degrees(x: np.ndarray, y: np.ndarray) -> bool:
    return bool(np.all(np.abs(x) <= 360) and np.all(np.abs(y) <= 360))


def swapped(shapes: Shapes) -> Shapes:
    return shapely.transform(shapes, np.fliplr)


def warn_of_swap(file: str, reading: Reading) -> None:
    reading.log.warn(
        "coordinates-swapped",
        "A file has longitude and latitude the wrong way round. They were swapped.",
        f"{file} has longitude and latitude the wrong way round. They were swapped.",
    )


def given_crs(reading: Reading) -> CRS | None:
    given = reading.options["crs"]
    if given is None:
        return None
    try:
        return CRS.from_user_input(given)
    except CRSError:
        raise InputError(f"'{given}' is not a coordinate system. Give one such as EPSG:28355.") from None


def _one_of(sources: list[Source], purpose: Purpose, reading: Reading) -> Source:
    if len(sources) == 1:
        return sources[0]
    names = [source.path.name for source in sources]
    chosen = reading.choose(purpose.layer_option, names, None, sources[0].name, f"the {purpose.noun}s")
    return sources[names.index(chosen)]


def _in_degrees(
    shapes: Shapes, stated: CRS | None, fallback: CRS | None, name: str, reading: Reading
) -> tuple[Shapes, CRS]:
    """The shapes in WGS84, and the system that they were in."""
    x, y = shapely.get_coordinates(shapes).T
    crs = _crs_of(x, y, stated, fallback, name, reading)
    if crs.is_geographic and np.abs(y).max() > 90:
        if np.abs(x).max() > 90 or np.median(np.abs(y)) < _NEAR_A_POLE:  # then only a few rows are wrong
            raise InputError(f"{name}: {y[np.abs(y).argmax()]:g} cannot be a latitude. Correct the coordinates.")
        warn_of_swap(name, reading)
        shapes = swapped(shapes)
    shapes = gpd.GeoSeries(shapes, crs=crs).to_crs(WGS84).to_numpy()
    if not np.isfinite(shapely.get_coordinates(shapes)).all():
        raise InputError(
            f"{name}: the coordinates do not fit the system {crs.name}.", advice="Check its .prj file, or {crs}."
        )
    return shapes, crs


def _crs_of(x: Floats, y: Floats, stated: CRS | None, fallback: CRS | None, name: str, reading: Reading) -> CRS:
    """The system that the file states, if the coordinates fit it. GeoJSON claims degrees even where they are not."""
    given = given_crs(reading)
    if stated is not None and (stated.is_projected or (stated.is_geographic and are_degrees(x, y))):
        return stated
    if are_degrees(x, y):
        crs = given if given and given.is_geographic else CRS(WGS84)
        if name.lower().endswith(".shp") and crs != given:
            reading.log.warn(
                "crs-assumed",
                "A map file names no coordinate system. Its coordinates were taken as longitude and latitude.",
                f"{name} has no .prj file. Its coordinates were taken as WGS84 degrees.",
            )
        return crs
    projected = given or fallback
    if projected is None or not projected.is_projected:
        raise InputError(
            f"{name} does not say which coordinate system it uses, and {x[0]:.0f}, {y[0]:.0f} are not degrees.",
            advice="Bring its .prj file, or name the system with {crs}, such as EPSG:28355.",
        )
    return projected
