"""The classes of a city's own centre lines, which often hold rivers, trails and railways beside the roads."""

import re

import pandas as pd

from tnd_core.inputs.tables.ids import loose_key
from tnd_core.inputs.tables.words import Words, word_set

_NAMES = "highway fclass class roadclass funcclass functionalclass roadtype hierarchy category type klasse mtfcc"
_PATHS = word_set(
    "trail trails path paths pathway footpath footway walkway walk sidewalk boardwalk pedestrian steps stairs "
    "stairway step cycleway bikeway bike bicycle cycle bridleway greenway nonvehicular fussweg radweg sentier "
    "escalier sendero peatonal ciclovia voetpad fietspad"
)
_NO_WAYS = word_set(
    "river creek tributary stream canal ditch water waterway watercourse shoreline coastline hydro powerline "
    "pipeline railway railroad rail tramway subway ferry boundary geostatistical runway pending proposed planned "
    "unbuilt paper vacated abandoned fluss bach eisenbahn fahre riviere ruisseau ferree rio arroyo ferrocarril "
    "ferrovia spoorweg"
)
_FILLERS = word_set("major minor line lines route land locked multi use shared purpose only light or and non voie")
_STREET_ENDINGS = {"st", "ave", "av", "avenue", "rd", "dr", "drive", "ln", "ct", "court", "blvd", "boulevard", "pl"}
_NOT_BUILT = {"pending", "proposed", "planned", "unbuilt", "paper", "vacated", "abandoned"}
_CENSUS_PATHS, _CENSUS_NO_WAYS = r"s1(710|720|820|830)", r"[chklpr]\d{4}"  # the US Census Bureau's MTFCC
_MOST_CLASSES = 80


def _is_called(label: str, kinds: Words) -> bool:
    """Such as "Major Railway", but not "River Road"."""
    words = set(loose_key(label).replace("non vehicular", "nonvehicular").split())
    if words & kinds & _NOT_BUILT:
        return True
    return bool(words & kinds) and words <= _PATHS | _NO_WAYS | _FILLERS


def no_ways(classes: pd.Series) -> list[str]:
    """Those of `classes` on which nobody can even walk."""
    census = loose_key(str(classes.name)) == "mtfcc"
    found = (each for each in classes.unique() if _is_called(each, _NO_WAYS) and not _is_called(each, _PATHS))
    return sorted({*found, *(each for each in classes.unique() if census and re.fullmatch(_CENSUS_NO_WAYS, each))})


def no_roads(classes: pd.Series) -> list[str]:
    """Those of `classes` on which no bus can run. A column of the endings of names, such as Ave and Trail, has none."""
    labels = classes.unique()
    if len(labels) > _MOST_CLASSES or _STREET_ENDINGS.intersection(map(loose_key, labels)):
        return []
    paths = (each for each in labels if _is_called(each, _PATHS) or re.fullmatch(_CENSUS_PATHS, each))
    return sorted({*paths, *no_ways(classes)})


def class_column(attributes: pd.DataFrame) -> str | None:
    """OpenStreetMap's; or else the one that marks most lines as no roads; or else one that is called a class."""
    by_key = {loose_key(name).replace(" ", ""): name for name in attributes.columns[::-1]}  # the first one wins
    named = [by_key[word] for word in _NAMES.split() if word in by_key]
    if named and loose_key(named[0]) in ("highway", "fclass"):
        return named[0]
    marked: dict[str, int] = {}
    for name in dict.fromkeys([*named, *attributes]):
        if attributes[name].nunique() <= _MOST_CLASSES and not re.search("name|bike|cycle|walk|ped", name.lower()):
            classes = attributes[name].astype("str").str.lower()
            count = classes.isin(no_roads(classes)).sum()
            marked |= {name: count} if 0 < count < (classes != "").sum() else {}
    return max(marked, key=marked.__getitem__, default=named[0] if named else None)
