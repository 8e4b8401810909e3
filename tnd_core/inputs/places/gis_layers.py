"""Choosing and reading a layer of a GIS file, through GDAL."""

import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError, FieldError
from pyproj import CRS
from pyproj.exceptions import CRSError

from tnd_core.errors import InputError
from tnd_core.geography import Shapes
from tnd_core.inputs.places.roles import Role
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

_UNSTATED_CODE_PAGE = (b"\x00", b"\x57")  # byte 29 of a .dbf


def is_gis(source: Source) -> bool:
    return source.suffix in GIS_SUFFIXES


def sibling(source: Source, suffix: str) -> Source | None:
    wanted = (source.path.stem + suffix).lower()
    path = next((path for path in source.path.parent.iterdir() if path.name.lower() == wanted), None)
    return Source(path, source.name[: len(source.name) - len(source.suffix)] + suffix) if path else None


def read_layer(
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
    """GDAL gets a plainly named copy, because it may write beside what it reads."""
    check_size(source.name, source.path.stat().st_size, MAX_IN_MEMORY_BYTES)
    copy = reading.new_folder() / f"layer{source.suffix}"
    if source.suffix == ".shp":
        for suffix in SHAPEFILE_PARTS:
            if part := sibling(source, suffix):
                shutil.copyfile(part.path, copy.with_suffix(suffix))
        if not copy.with_suffix(".shx").exists():
            with gdal_options(SHAPE_RESTORE_SHX=True):
                pyogrio.list_layers(copy)
            reading.log.note(f"{source.name} has no .shx file; its index was rebuilt.")
    elif source.suffix in (".geojson", ".json"):
        encoding = file_encoding(source, reading, whole_file=True)
        copy.write_text(source.path.read_text(encoding, "replace"), "utf-8")
    else:
        shutil.copyfile(source.path, copy)
    return copy


def _dbf_encoding(source: Source, reading: Reading) -> str | None:
    dbf = sibling(source, ".dbf") if source.suffix == ".shp" and not sibling(source, ".cpg") else None
    if dbf is None:
        return None
    content = dbf.path.read_bytes()
    if content[29:30] not in _UNSTATED_CODE_PAGE and reading.options["encoding"] is None:
        return None
    records = content[int.from_bytes(content[8:10], "little") :]
    encoding = text_encoding(re.sub(rb"[ \0]{2,}", b"\n", records), dbf.name, reading)
    return "utf-8" if encoding == UTF8 else encoding
