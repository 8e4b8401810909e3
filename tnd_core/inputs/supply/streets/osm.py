"""What OpenStreetMap's tags mean for a bus and for a pedestrian."""

import re

import numpy as np
import pandas as pd

from tnd_core.compiled import Flags, Ints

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
    "bus_guideway": 50,
    "service": 15,
    "pedestrian": 10,
}
MAIN = ("primary", "secondary", "tertiary")
BACKDROP = (("motorway", "trunk", "primary", "secondary", "tertiary"), ("motorway", "trunk", "primary"))

FOOTPATHS = ("footway", "path", "pedestrian", "steps", "track", "cycleway", "bridleway", "corridor", "platform", "road")

_NOT_FOR_WALKING = (
    "motorway",
    "motorway_link",
    "busway",
    "bus_guideway",
    "construction",
    "proposed",
    "raceway",
    "ferry",
)
_OTHERS = "footway path track cycleway steps pedestrian bridleway construction proposed corridor platform road unknown"
_ONLY_IF_OPENED = ("service", "pedestrian")
_ACCESS = ("bus", "psv", "motor_vehicle", "vehicle", "access")  # the most specific first
_OPEN, _CLOSED = ("yes", "designated", "permissive"), ("no", "private")
_FOR_BUSES = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "no": 0, "false": 0, "0": 0}
_BUS_LANES = ("busway", "busway:left", "busway:right", "busway:both")
_ONE_SIDE = ("bus:{}", "psv:{}", "lanes:bus:{}", "lanes:psv:{}", "bus:lanes:{}", "psv:lanes:{}")

FERRY = "ferry"  # the class that a ferry's route is given
TAGS = (
    *_ACCESS,
    *_BUS_LANES,
    *(tag.format(side) for tag in _ONE_SIDE for side in ("forward", "backward")),
    *("junction", "oneway", "oneway:bus", "oneway:psv", "foot", "route", "name"),
)


def are_classes(values: pd.Series) -> bool:
    """Whether a column holds OpenStreetMap's own classes."""
    named = values[values != ""].str.replace(r"_grade\d", "", regex=True)
    return bool(
        named.isin([*SPEEDS, *_OTHERS.split()]).mean() > 0.8 and named[named != "pedestrian"].isin(SPEEDS).any()
    )


def with_tags(attributes: pd.DataFrame) -> pd.DataFrame:
    """GDAL packs most tags into one column. Those that matter here get their own."""
    if "other_tags" not in attributes:
        return attributes
    which, packed = pd.factorize(attributes["other_tags"])
    tags = {}
    for tag in TAGS:
        if tag not in attributes and any(f'"{tag}"' in each for each in packed):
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


def _most_specific(attributes: pd.DataFrame, tags: tuple[str, ...]) -> pd.Series:
    """The value of the first of `tags` that each way has."""
    found = pd.Series("", attributes.index, object)
    for tag in attributes.columns.intersection(tags).sort_values(key=lambda names: names.map(tags.index)):
        found = found.where(found != "", attributes[tag])
    return found


def open_to_buses(attributes: pd.DataFrame, classes: pd.Series, wanted: list[str]) -> Flags:
    """Of the `wanted` classes, or else of the usual ones."""
    access = _most_specific(attributes, _ACCESS)
    is_closed = access.isin(_CLOSED)
    if not wanted:
        is_closed |= classes.isin(_ONLY_IF_OPENED) & ~access.isin(_OPEN)
    return (classes.isin(wanted or SPEEDS) & ~is_closed).to_numpy()


def open_to_pedestrians(attributes: pd.DataFrame, classes: pd.Series) -> Flags:
    """The `foot` tag decides, and then `access`, and then the class."""
    invited = _tagged(attributes, ("foot",), _OPEN) & (classes != FERRY).to_numpy()
    closed = _tagged(attributes, ("foot", "access"), _CLOSED) | classes.isin(_NOT_FOR_WALKING).to_numpy()
    return invited | ~closed


def one_way_by_default(attributes: pd.DataFrame, classes: pd.Series) -> Flags:
    return _tagged(attributes, ("junction",), ("roundabout",)) | (classes == "motorway").to_numpy()


def for_buses(attributes: pd.DataFrame, direction: Ints) -> Ints:
    """From the `direction` of other traffic. A contraflow lane opens the other way, unless buses have a rule."""
    has_contraflow = _tagged(attributes, _BUS_LANES, ("opposite_lane", "opposite_track", "opposite"))
    for way, side in ((1, "backward"), (-1, "forward")):
        for tag in attributes.columns.intersection([tag.format(side) for tag in _ONE_SIDE]):
            has_lane = attributes[tag].astype("str").str.contains("designated|yes|^[1-9]").to_numpy(bool)
            has_contraflow |= has_lane & (direction == way)
    own = _most_specific(attributes, ("oneway:bus", "oneway:psv")).map(_FOR_BUSES).to_numpy(float)
    return np.where(np.isnan(own), np.where(has_contraflow, 0, direction), own).astype(np.int64)


def with_single_values(attributes: pd.DataFrame) -> pd.DataFrame:
    """OSMnx joins ways end to end, and lists their tags. Such a line is only as good as its worst part."""
    speeds = {name: -speed for name, speed in SPEEDS.items()} | dict.fromkeys(_ONLY_IF_OPENED, -1)
    badness = {"highway": lambda value: speeds.get(value, 0), "oneway": lambda value: value in ("true", "yes")}

    def worst(tag: str, cell: str) -> str:
        values = [value.lower() for value in re.findall(r"[^][,;'\" ][^][,;'\"]*", cell)] or [""]
        return max(values, key=badness.get(tag, _CLOSED.__contains__))

    columns = {}
    for tag in attributes.columns.intersection(["highway", "maxspeed", *TAGS]).drop("name", errors="ignore"):
        lists = [cell for cell in attributes[tag].unique() if cell.startswith("[") or ";" in cell]
        columns[tag] = attributes[tag].replace({cell: worst(tag, cell) for cell in lists})
    return attributes.assign(**columns)
