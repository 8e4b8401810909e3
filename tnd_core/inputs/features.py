"""Shapes and their attributes, from a GIS file, a table of coordinates or a GTFS feed's stops."""

import re
import shutil
import warnings
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError, FieldError
from pyproj import CRS
from pyproj.exceptions import CRSError

from tnd_core.errors import InputError
from tnd_core.geography import NO_SHAPE, WGS84, Shapes
from tnd_core.inputs import words
from tnd_core.inputs.encoding import UTF8, file_encoding, text_encoding
from tnd_core.inputs.files import (
    GIS_SUFFIXES,
    MAX_IN_MEMORY_BYTES,
    SHAPEFILE_PARTS,
    Source,
    check_size,
    member_named,
    tables_among,
    unpack,
)
from tnd_core.inputs.matching import id_text
from tnd_core.inputs.numbers import coordinate
from tnd_core.inputs.options import File
from tnd_core.inputs.reading import Reading, only
from tnd_core.inputs.table import Table

_UNSTATED_CODE_PAGE = (b"\x00", b"\x57")  # byte 29 of a .dbf


@dataclass(frozen=True)
class Role:
    """What a file of features is for, and the options that steer its reading."""

    noun: str
    id_option: str
    xy_option: str
    layer_option: str
    dimension: int | None  # of the shapes expected: 0 points, 1 lines, 2 polygons


ZONES = Role("zone", "zone_id", "zone_xy", "layer", 2)
STOPS = Role("stop", "stop_id", "stop_xy", "stop_layer", 0)
ROUTES = Role("route", "stop_id", "stop_xy", "existing_layer", 1)
BARRIERS = Role("barrier", "zone_id", "zone_xy", "layer", None)


@dataclass(frozen=True, eq=False)
class Features:
    name: str
    attributes: pd.DataFrame  # trimmed text
    shapes: Shapes  # WGS84; None where a feature has none
    crs: CRS  # of the file


def read_features(file: File, role: Role, reading: Reading, fallback_crs: CRS | None = None) -> Features:
    sources = unpack(file, reading)
    if len(sources) == 1 and sources[0].suffix in SHAPEFILE_PARTS:
        sources = [_sibling(sources[0], ".shp") or sources[0]]
    if layers := [source for source in sources if is_gis(source)]:
        name, attributes, shapes, crs = _read_gis(layers, Path(file).name, role, reading)
    elif any(source.suffix in SHAPEFILE_PARTS for source in sources):
        raise InputError(f"{Path(file).name} is part of a shapefile, but the .shp is missing. Bring all its parts.")
    else:
        source = member_named(sources, "stops.txt") or _one_of(tables_among(sources, file), role, reading)
        (attributes, shapes), name, crs = (
            _read_table(Table.open(source, reading, role.layer_option), role),
            source.name,
            None,
        )

    shapes = np.where(shapely.is_empty(shapes), NO_SHAPE, shapely.force_2d(shapes))
    if shapely.is_missing(shapes).all():
        raise InputError(f"{name} holds no shapes or coordinates. Check that it is the file of {role.noun}s.")
    if role in (ZONES, STOPS) and attributes.columns.empty:
        raise InputError(
            f"{name} has no column of {role.noun} ids. A shapefile keeps them in its .dbf: bring all its parts."
        )
    shapes, crs = _in_degrees(shapes, crs, fallback_crs, name, reading)
    return Features(name, attributes, shapes, crs)


def is_gis(source: Source) -> bool:
    return source.suffix in GIS_SUFFIXES


def are_degrees(x: np.ndarray, y: np.ndarray) -> bool:
    return bool(np.all(np.abs(x) <= 360) and np.all(np.abs(y) <= 360))


def swapped(shapes: Shapes) -> Shapes:
    return shapely.transform(shapes, np.fliplr)


def given_crs(reading: Reading) -> CRS | None:
    try:
        return None if reading.options.crs is None else CRS.from_user_input(reading.options.crs)
    except CRSError:
        raise InputError(f"'{reading.options.crs}' is not a coordinate system. Give one such as EPSG:28355.") from None


def _one_of(sources: list[Source], role: Role, reading: Reading) -> Source:
    if len(sources) == 1:
        return sources[0]
    names = [source.path.name for source in sources]
    return sources[names.index(reading.choose(role.layer_option, names, None, sources[0].name, f"the {role.noun}s"))]


def _sibling(source: Source, suffix: str) -> Source | None:
    wanted = (source.path.stem + suffix).lower()
    path = next((path for path in source.path.parent.iterdir() if path.name.lower() == wanted), None)
    return Source(path, source.name[: len(source.name) - len(source.suffix)] + suffix) if path else None


def _read_gis(
    sources: list[Source], file: str, role: Role, reading: Reading
) -> tuple[str, pd.DataFrame, Shapes, CRS | None]:
    layers: dict[str, tuple[Source, Path, str, str]] = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on faults that are mended or reported here
            for source in sources:
                path = _working_copy(source, reading)
                for layer, kind in pyogrio.list_layers(path):
                    label = source.path.stem if source.suffix == ".shp" or layer == path.stem else layer
                    if kind is not None:
                        layers[source.name if label in layers else label] = source, path, layer, kind
            if not layers:
                raise InputError(f"{file} holds no shapes. Check that it is the file of {role.noun}s.")
            label = next(iter(layers))
            if len(layers) > 1:
                expected = "" if role.dimension is None else ("Point", "LineString", "Polygon")[role.dimension]
                guess = only([label for label, (*_, kind) in layers.items() if expected in kind])
                label = reading.choose(role.layer_option, list(layers), guess, file, f"the layer of {role.noun}s")
            source, path, layer, _ = layers[label]
            frame = pyogrio.read_dataframe(path, layer=layer, on_invalid="fix", encoding=_dbf_encoding(source, reading))
    except (DataSourceError, DataLayerError, FeatureError, FieldError, CRSError, UnicodeDecodeError):
        raise InputError(f"{file} cannot be read as a GIS file. It may be damaged: export it again.") from None
    columns = [column for column in frame.columns if column != frame.geometry.name]
    attributes = pd.DataFrame(
        {column: [id_text(None if value is pd.NA else value) for value in frame[column]] for column in columns},
        dtype=object,
    )
    return source.name, attributes, frame.geometry.to_numpy(), frame.crs


def _working_copy(source: Source, reading: Reading) -> Path:
    """GDAL gets a plainly named copy, because it may write beside what it reads."""
    check_size(source.name, source.path.stat().st_size, MAX_IN_MEMORY_BYTES)
    copy = reading.new_folder() / f"layer{source.suffix}"
    if source.suffix == ".shp":
        for suffix in SHAPEFILE_PARTS:
            if part := _sibling(source, suffix):
                shutil.copyfile(part.path, copy.with_suffix(suffix))
        if not copy.with_suffix(".shx").exists():
            pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
            reading.log.note(f"{source.name} has no .shx file; its index was rebuilt.")
    elif source.suffix in (".geojson", ".json"):
        encoding = file_encoding(source, reading, whole_file=True)
        copy.write_text(source.path.read_text(encoding, "replace"), "utf-8")
    else:
        shutil.copyfile(source.path, copy)
    return copy


def _dbf_encoding(source: Source, reading: Reading) -> str | None:
    dbf = _sibling(source, ".dbf") if source.suffix == ".shp" and not _sibling(source, ".cpg") else None
    if dbf is None:
        return None
    content = dbf.path.read_bytes()
    if content[29:30] not in _UNSTATED_CODE_PAGE and reading.options.encoding is None:
        return None
    records = content[int.from_bytes(content[8:10], "little") :]
    encoding = text_encoding(re.sub(rb"[ \0]{2,}", b"\n", records), dbf.name, reading)
    return "utf-8" if encoding == UTF8 else encoding


def coordinate_columns(table: Table) -> tuple[list[str], list[str]]:
    """The columns that may be longitudes, and those that may be latitudes."""
    x, y = table.named_like(words.LONGITUDE, words.LATITUDE), table.named_like(words.LATITUDE, words.LONGITUDE)
    return [name for name in x if table.is_numeric(name)], [name for name in y if table.is_numeric(name)]


def _read_table(table: Table, role: Role) -> tuple[pd.DataFrame, Shapes]:
    frame = table.to_frame()
    given = getattr(table.reading.options, role.xy_option)
    for column in [] if given else frame.columns:
        if re.match(r"(MULTI)?(POLYGON|POINT|LINESTRING)\b.*\(", next(iter(table.sample(column)), ""), re.IGNORECASE):
            return frame.drop(columns=column), shapely.from_wkt(frame[column].to_numpy(), on_invalid="ignore")

    xs, ys = coordinate_columns(table)
    for column in [] if given or xs else frame.columns:
        both_in_one = frame[column].str.extract(r"^\(?(-?\d+\.\d+), ?(-?\d+\.\d+)\)?$").astype(float).to_numpy()
        if (placed := np.isfinite(both_in_one).all(axis=1)).mean() > 0.5:
            table.reading.log.warn(f"{table.name}: '{column}' was read as latitude, then longitude. Check the map.")
            return frame.drop(columns=column), np.where(
                placed, shapely.points(np.nan_to_num(both_in_one[:, ::-1])), NO_SHAPE
            )
    if len(xs) > 1 or len(ys) > 1:  # where degrees stand beside a local grid
        xs, ys = ([name for name in names if words.suggests(name, words.DEGREES)] for names in (xs, ys))
    guess = xs + ys if len(xs) == len(ys) == 1 else None
    x, y = table.choose_several(role.xy_option, guess, f"the columns of each {role.noun}'s longitude and latitude", 2)
    both = ", ".join(coordinate(table.cell(name)) for name in (x, y))
    rows = table.select(", ".join([both, *map(table.cell, frame.columns)]))
    points = np.array([row[:2] for row in rows], dtype=float)
    frame = pd.DataFrame([[id_text(cell) for cell in row[2:]] for row in rows], columns=frame.columns, dtype=object)
    for name, values in zip((x, y), points.T, strict=True):
        if len(bad := frame[name][~np.isfinite(values) & (frame[name] != "")]):
            raise InputError(
                f"{table.name}: '{bad.iloc[0]}' in '{name}' is not a coordinate. Correct it or leave it blank."
            )
    placed = np.isfinite(points).all(axis=1) & points.any(axis=1)  # 0, 0 stands for "unknown"
    return frame.drop(columns=[x, y]), np.where(placed, shapely.points(np.nan_to_num(points)), NO_SHAPE)


def _in_degrees(
    shapes: Shapes, named: CRS | None, fallback: CRS | None, name: str, reading: Reading
) -> tuple[Shapes, CRS]:
    x, y = shapely.get_coordinates(shapes).T
    crs, given = named, given_crs(reading)
    # GeoJSON claims to be in degrees even when it is not.
    if crs is None or not (crs.is_projected or (crs.is_geographic and are_degrees(x, y))):
        if are_degrees(x, y):
            crs = given if given and given.is_geographic else CRS(WGS84)
            if name.lower().endswith(".shp") and crs != given:
                reading.log.warn(f"{name} has no .prj file. Its coordinates were taken as WGS84 degrees.")
        elif (crs := given or fallback) is None or not crs.is_projected:
            raise InputError(
                f"{name} does not say which coordinate system it uses, and {x[0]:.0f}, {y[0]:.0f} are not degrees. "
                "Bring its .prj file, or name the system with --crs, such as EPSG:28355."
            )
    if crs.is_geographic and np.abs(y).max() > 90:
        if np.abs(x).max() > 90:
            raise InputError(f"{name}: {y[np.abs(y).argmax()]:g} cannot be a latitude. Correct the coordinates.")
        reading.log.warn(f"{name} has longitude and latitude the wrong way round. They were swapped.")
        shapes = swapped(shapes)
    shapes = gpd.GeoSeries(shapes, crs=crs).to_crs(WGS84).to_numpy()
    if not np.isfinite(shapely.get_coordinates(shapes)).all():
        raise InputError(f"{name}: the coordinates do not fit the system {crs.name}. Check its .prj file, or --crs.")
    return shapes, crs
