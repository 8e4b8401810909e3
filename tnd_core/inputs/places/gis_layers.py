"""Choosing and reading a layer of a GIS file, through GDAL."""

import codecs
import json
import re
import shutil
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError, FieldError
from pyproj import CRS
from pyproj.exceptions import CRSError

from tnd_core.errors import InputError
from tnd_core.inputs.places.purposes import STOPS, ZONES, Purpose
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.archives import (
    GIS_SUFFIXES,
    MAX_IN_MEMORY_BYTES,
    SHAPEFILE_PARTS,
    Source,
    check_size,
)
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.encoding import UTF8, file_encoding, text_encoding
from tnd_core.inputs.tables.ids import id_text
from tnd_core.model.geography import WGS84, Shapes

Area = tuple[float, float, float, float]  # west, south, east and north, in degrees

_KEYED = (".gpkg", ".geojson", ".json")  # formats whose features have a key beside their columns
_UNSTATED_CODE_PAGE = (b"\x00", b"\x57")  # byte 29 of a .dbf
_GEOMETRY_TYPES = ("Point", "LineString", "Polygon")  # by dimension


class _Layer(NamedTuple):
    source: Source
    path: Path  # of the working copy
    name: str
    geometry_type: str


def is_gis(source: Source) -> bool:
    return source.suffix in GIS_SUFFIXES


def sibling(source: Source, suffix: str) -> Source | None:
    wanted = (source.path.stem + suffix).lower()
    path = next((path for path in source.path.parent.iterdir() if path.name.lower() == wanted), None)
    if path is None:
        return None
    return Source(path, source.name[: len(source.name) - len(source.suffix)] + suffix)


def read_layer(
    sources: list[Source], file: str, purpose: Purpose, reading: Reading, area: Area | None = None
) -> tuple[str, pd.DataFrame, Shapes, CRS | None]:
    """The name of the file that was read, its features' attributes and shapes, and the system that it states."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on faults that are mended or reported here
            layer = _chosen_layer(_layers(sources, reading), file, purpose, reading)
            encoding = _dbf_encoding(layer.source, reading)
            as_text = {"ARRAY_AS_STRING": "YES"} if layer.source.suffix in (".geojson", ".json") else {}
            read = partial(
                pyogrio.read_dataframe, layer.path, layer.name, encoding, on_invalid="fix", fid_as_index=True, **as_text
            )
            frame = _within(read, area) if area else read()
            if layer.source.suffix in _KEYED and purpose in (ZONES, STOPS):
                key = pyogrio.read_info(layer.path, layer.name)["fid_column"] or "id"
                frame = _with_key(frame, key, reading.options.get(purpose.id_option))
            frame = frame.reset_index(drop=True)
    except (DataSourceError, DataLayerError, FeatureError, FieldError, CRSError, UnicodeDecodeError):
        raise InputError(f"{file} cannot be read as a GIS file. It may be damaged: export it again.") from None
    columns = [column for column in frame.columns if column != frame.geometry.name]
    attributes = pd.DataFrame({column: _as_text(frame[column]) for column in columns}, frame.index, dtype=object)
    return layer.source.name, attributes, frame.geometry.to_numpy(), frame.crs


def _layers(sources: list[Source], reading: Reading) -> dict[str, _Layer]:
    """Those with shapes, by the label that the user chooses among."""
    layers: dict[str, _Layer] = {}
    for source in sources:
        path = _working_copy(source, reading)
        for name, geometry_type in pyogrio.list_layers(path):
            if geometry_type is None:
                continue
            label = source.path.stem if source.suffix == ".shp" or name == path.stem else name
            if label in layers:
                label = source.name
            layers[label] = _Layer(source, path, name, geometry_type)
    return layers


def _chosen_layer(layers: dict[str, _Layer], file: str, purpose: Purpose, reading: Reading) -> _Layer:
    if not layers:
        raise InputError(f"{file} holds no shapes. Check that it is the file of {purpose.noun}s.")
    if len(layers) == 1:
        return next(iter(layers.values()))
    expected = "" if purpose.dimension is None else _GEOMETRY_TYPES[purpose.dimension]
    guess = only([label for label, layer in layers.items() if expected in layer.geometry_type])
    return layers[reading.choose(purpose.layer_option, list(layers), guess, file, f"the layer of {purpose.noun}s")]


def _with_key(frame: gpd.GeoDataFrame, name: str, asked: object) -> gpd.GeoDataFrame:
    """A GeoPackage's primary key and a GeoJSON feature's id are no columns to GDAL. They become one, unless they
    only count the rows."""
    keys = frame.index.to_numpy()
    others = frame.columns.drop(frame.geometry.name)
    counts_rows = len(keys) == 0 or (keys[0] <= 1 and (np.diff(keys) == 1).all())
    repeats_a_column = any(
        (frame[other].to_numpy() == keys).all() for other in others if frame[other].dtype.kind in "if"
    )
    wanted = (
        not (counts_rows or repeats_a_column)
        or words.suggests(name, words.PLACE)
        or str(asked).casefold() == name.casefold()
        or (others.empty and keys[:1] == 1)
    )
    if wanted and name not in frame:
        return frame.assign(**{name: keys})
    return frame


def _within(read: Callable[..., gpd.GeoDataFrame], area: Area) -> gpd.GeoDataFrame:
    """Only the features in the area, where the file's system is known. If there are none, a few from elsewhere."""
    few = read(max_features=1000)
    if few.crs is None or (few.crs.is_geographic and np.abs(few.total_bounds).max() > 360):
        return read()
    box = gpd.GeoSeries([shapely.box(*area).segmentize(0.05)], crs=WGS84).to_crs(few.crs).total_bounds
    near = read(bbox=tuple(box)) if np.isfinite(box).all() else few
    return near if len(near) else few


def _as_text(cells: pd.Series) -> np.ndarray:
    try:
        which, values = pd.factorize(cells)
    except TypeError:  # lists and objects
        which, values = pd.factorize(cells.map(_as_json))
    texts = [id_text(value) for value in values.tolist()]
    texts.append("")  # for missing values, whose index is -1
    return np.array(texts, object)[which]


def _as_json(cell: object) -> object:
    cell = cell.tolist() if isinstance(cell, np.ndarray) else cell
    return json.dumps(cell, ensure_ascii=False, default=str) if isinstance(cell, list | dict) else cell


@contextmanager
def gdal_options(**options: object) -> Iterator[None]:
    """They hold for the whole process, so they are put back."""
    before = {name: pyogrio.get_gdal_config_option(name) for name in options}
    pyogrio.set_gdal_config_options(options)
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options(before)


def _working_copy(source: Source, reading: Reading) -> Path:
    """GDAL gets a copy with a simple name, because it may write beside what it reads."""
    check_size(source.name, source.path.stat().st_size, MAX_IN_MEMORY_BYTES)
    copy = reading.new_folder() / f"layer{source.suffix}"
    if source.suffix == ".shp":
        for suffix in set(SHAPEFILE_PARTS) - {".cpg"}:
            if part := sibling(source, suffix):
                shutil.copyfile(part.path, copy.with_suffix(suffix))
        if not copy.with_suffix(".shx").exists():
            with gdal_options(SHAPE_RESTORE_SHX=True):
                pyogrio.list_layers(copy)
            reading.log.note("index-rebuilt", f"{source.name} has no .shx file; its index was rebuilt.")
    elif source.suffix in (".geojson", ".json"):
        encoding = file_encoding(source, reading, whole_file=True)
        copy.write_text(source.path.read_text(encoding, "replace"), "utf-8")
    else:
        shutil.copyfile(source.path, copy)
    return copy


def _dbf_encoding(source: Source, reading: Reading) -> str | None:
    if source.suffix != ".shp":
        return None
    dbf = sibling(source, ".dbf")
    if dbf is None:
        return None
    if cpg := sibling(source, ".cpg"):  # GDAL misreads some of the ways to name a code page
        stated = re.sub(r"^(ANSI|OEM) ", "", cpg.path.read_bytes().decode("ascii", "ignore").strip("\0 \r\n").upper())
        stated = re.sub(r"^8859-?", "iso8859-", stated)
        with suppress(LookupError, ValueError):
            return codecs.lookup(f"cp{stated}" if stated.isdecimal() else stated).name
    content = dbf.path.read_bytes()
    if content[29:30] not in _UNSTATED_CODE_PAGE and reading.options["encoding"] is None:
        return None
    records = content[int.from_bytes(content[8:10], "little") :]
    encoding = text_encoding(re.sub(rb"[ \0]{2,}", b"\n", records), dbf.name, reading)
    return "utf-8" if encoding == UTF8 else encoding
