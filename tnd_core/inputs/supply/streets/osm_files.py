"""The ways of an OpenStreetMap file."""

import shutil
import warnings
from collections.abc import Iterable
from pathlib import Path
from xml.parsers.expat import ExpatError

import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError

from tnd_core.errors import InputError
from tnd_core.inputs.places.gis_layers import Area, gdal_options
from tnd_core.inputs.supply.streets import osm, osm_pbf, osm_xml
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading
from tnd_core.model.geography import Shapes

# By GDAL's own settings, a closed way with a tag such as landuse is an area, and no line.
_GDAL_SETTINGS = """[general]
closed_ways_are_polygons=none
[points]
[lines]
attributes=highway
[multipolygons]
[multilinestrings]
[other_relations]
"""


def is_osm(source: Source) -> bool:
    with source.path.open("rb") as file:
        start = file.read(2000)
    return b"OSMHeader" in start[:20] or b"<osm" in start or source.suffix in (".osm", ".pbf")


def read_ways(source: Source, area: Area, classes: Iterable[str], reading: Reading) -> tuple[pd.DataFrame, Shapes]:
    """The ways of the usual classes and of these, and the ferries. Those outside the `area` may be left out."""
    wanted = {name for name in {*osm.SPEEDS, *classes} if name.isidentifier()}
    try:
        if source.starts_with(b"\0"):
            tags, shapes = _from_pbf(source.path, area, wanted, reading.new_folder())
        else:
            tags, shapes = osm_xml.read_ways(source, wanted, reading.log)
    except InputError:
        raise
    except (DataSourceError, DataLayerError, FeatureError, RuntimeError, ExpatError, LookupError, ValueError):
        fault = f"{source.name} cannot be read as OpenStreetMap. It may be damaged: download it again."
        raise InputError(fault) from None
    tags = osm.with_tags(tags).reindex(columns=["highway", *osm.TAGS]).astype(object).fillna("")
    return tags.assign(highway=tags["highway"].mask(tags["route"] == osm.FERRY, osm.FERRY)), shapes


def _from_pbf(path: Path, area: Area, classes: set[str], folder: Path) -> tuple[pd.DataFrame, Shapes]:
    copy, settings = folder / "streets.osm.pbf", folder / "settings.ini"
    is_in_order = not osm_pbf.copy_if_out_of_order(path, copy)
    if is_in_order and path.suffix == ".pbf" and "!" not in str(path):  # which would mark a member of an archive
        copy = path
    elif is_in_order:
        shutil.copyfile(path, copy)
    settings.write_text(_GDAL_SETTINGS)
    names = ", ".join(f"'{name}'" for name in sorted(classes))
    where = f"""highway IN ({names}) OR other_tags LIKE '%"route"=>"ferry"%'"""
    # GDAL's quick index needs the nodes in order.
    with gdal_options(CPL_TMPDIR=str(folder), OSM_USE_CUSTOM_INDEXING=is_in_order), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        ways = pyogrio.read_dataframe(copy, "lines", where=where, bbox=area, on_invalid="ignore", CONFIG_FILE=settings)
    return pd.DataFrame(ways[["highway", "other_tags"]]).fillna(""), ways.geometry.to_numpy()
