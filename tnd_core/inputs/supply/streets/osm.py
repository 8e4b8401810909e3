"""OpenStreetMap: its files, and what its tags mean for a bus and for a pedestrian."""

import shutil
import warnings
from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError

from tnd_core.compiled import Flags
from tnd_core.errors import InputError
from tnd_core.inputs.places.gis_layers import Area, gdal_options
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading
from tnd_core.model.geography import Shapes

SPEEDS = {  # of a bus, in km/h
    "motorway": 70,
    "trunk": 50,
    "primary": 35,
    "secondary": 30,
    "tertiary": 25,
    "motorway_link": 40,
    "trunk_link": 40,
    "primary_link": 35,
    "secondary_link": 30,
    "tertiary_link": 25,
    "unclassified": 25,
    "residential": 20,
    "living_street": 10,
    "busway": 35,
    "service": 15,
}
MAIN = ("primary", "secondary", "tertiary")
BACKDROP = (("motorway", "trunk", "primary", "secondary", "tertiary"), ("motorway", "trunk", "primary"))

FOOTPATHS = ("footway", "path", "pedestrian", "steps", "track", "cycleway", "bridleway", "corridor", "platform", "road")

_NOT_FOR_WALKING = ("motorway", "motorway_link", "busway", "bus_guideway", "construction", "proposed", "raceway")
_OTHERS = "footway path track cycleway steps pedestrian bridleway construction proposed corridor platform road unknown"
_TAGS = ("access", "bus", "psv", "junction", "oneway", "oneway:bus", "oneway:psv", "foot")
_OPEN = ("yes", "designated")


def is_osm(source: Source) -> bool:
    with source.path.open("rb") as file:
        start = file.read(2000)
    return b"OSMHeader" in start[:20] or b"<osm" in start or source.suffix in (".osm", ".pbf")


def are_classes(values: pd.Series) -> bool:
    """Whether a column holds OpenStreetMap's own classes."""
    named = values[values != ""].str.replace(r"_grade\d", "", regex=True)
    return bool(named.isin([*SPEEDS, *_OTHERS.split()]).mean() > 0.8 and named.isin(SPEEDS).any())


def read_ways(source: Source, area: Area, classes: Iterable[str], reading: Reading) -> tuple[pd.DataFrame, Shapes]:
    """The ways of the usual classes, and of these."""
    folder = reading.new_folder()
    is_pbf = source.starts_with(b"\0")
    path = source.path
    if not is_pbf or source.suffix != ".pbf":  # GDAL goes by the name's ending
        path = shutil.copyfile(source.path, folder / ("streets.osm.pbf" if is_pbf else "streets.osm"))
    wanted = ", ".join(f"'{name}'" for name in {*SPEEDS, *classes} if name.isidentifier())
    try:
        # GDAL's quick index needs the nodes in order, which only PBF extracts promise.
        with gdal_options(CPL_TMPDIR=str(folder), OSM_USE_CUSTOM_INDEXING=is_pbf), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            ways = pyogrio.read_dataframe(
                path,
                "lines",
                columns=["highway", "other_tags"],
                where=f"highway IN ({wanted})",
                bbox=area,
                on_invalid="ignore",
            )
    except (DataSourceError, DataLayerError, FeatureError, RuntimeError):
        raise InputError(
            f"{source.name} cannot be read as OpenStreetMap. It may be damaged: download it again."
        ) from None
    return pd.DataFrame(ways[["highway", "other_tags"]]).fillna(""), ways.geometry.to_numpy()


def with_tags(attributes: pd.DataFrame) -> pd.DataFrame:
    """GDAL packs most tags into one column. Those that matter here get their own."""
    if "other_tags" not in attributes:
        return attributes
    which, packed = pd.factorize(attributes["other_tags"])
    tags = {}
    for tag in _TAGS:
        if tag not in attributes:
            values = pd.Series(packed, dtype="str").str.extract(f'(?:^|,)"{tag}"=>"([^"]*)"')[0]
            tags[tag] = values.fillna("").to_numpy(object)[which]
    return attributes.drop(columns="other_tags").assign(**tags)


def _tagged(attributes: pd.DataFrame, tags: tuple[str, ...], values: tuple[str, ...]) -> Flags:
    """The ways on which any of `tags` has one of `values`."""
    found = np.zeros(len(attributes), bool)
    for tag in tags:
        if tag in attributes:
            found |= attributes[tag].isin(values).to_numpy()
    return found


def open_to_buses(attributes: pd.DataFrame, classes: pd.Series, wanted: list[str]) -> Flags:
    """Of the `wanted` classes, or else of the usual ones."""
    for_buses = _tagged(attributes, ("bus", "psv"), _OPEN)
    closed = _tagged(attributes, ("access",), ("no", "private"))
    if not wanted:
        closed |= (classes == "service").to_numpy()
    return classes.isin(wanted or SPEEDS).to_numpy() & (for_buses | ~closed)


def open_to_pedestrians(attributes: pd.DataFrame, classes: pd.Series) -> Flags:
    """The `foot` tag decides, and then `access`, and then the class."""
    invited = _tagged(attributes, ("foot",), (*_OPEN, "permissive"))
    closed = _tagged(attributes, ("foot", "access"), ("no", "private")) | classes.isin(_NOT_FOR_WALKING).to_numpy()
    return invited | ~closed


def one_way_by_default(attributes: pd.DataFrame, classes: pd.Series) -> Flags:
    return _tagged(attributes, ("junction",), ("roundabout",)) | (classes == "motorway").to_numpy()


def two_way_for_buses(attributes: pd.DataFrame) -> Flags:
    return _tagged(attributes, ("oneway:bus", "oneway:psv"), ("no",))
