"""A GTFS feed's stops. Platforms, entrances and boarding areas stand where their station does."""

import numpy as np
import pandas as pd
import shapely

from tnd_core.compiled import Ints
from tnd_core.errors import InputError
from tnd_core.inputs.tables.feeds import Feed
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.sheets.text import TextSheet
from tnd_core.model.geography import NO_SHAPE, Shapes

_POSITION = ("stop_lon", "stop_lat")
_STRUCTURE = ("parent_station", "location_type")
_DEPTH = 2  # a boarding area's parent is a platform


def fields(feed: Feed) -> list[str]:
    """Those of stops.txt. Empty where it is only a table of that name."""
    head = TextSheet(feed.files["stops.txt"], feed.reading, specified=True).head[:40]
    rows = ([cell.lower() for cell in row] for row in head)
    return next((row for row in rows if {"stop_id", *_POSITION} <= set(row)), [])


def feed_stops(feed: Feed, *, at_stations: bool = True) -> tuple[pd.DataFrame, Shapes, Ints]:
    """The stops that have a position: their fields, their points, and the row of each one's station.

    Without `at_stations`, a platform keeps its own position, if it has one.
    """
    if "stops.txt" not in feed.files:
        raise InputError(f"{feed.name} has no stops.txt. Bring the whole GTFS feed, as a zip.")
    names = [name for name in dict.fromkeys(fields(feed)) if name.isidentifier() and name.isascii()]
    names = [name for name in names if name not in ("stop_id", *_POSITION, *_STRUCTURE)]
    stops = feed.frame("stops.txt", ("stop_id", *_POSITION), (*_STRUCTURE, *names))
    points = np.column_stack([pd.to_numeric(stops[name].str.replace(",", "."), errors="coerce") for name in _POSITION])
    for name, values in zip(_POSITION, points.T, strict=True):
        feed.refuse_first("stops.txt", stops[name][~np.isfinite(values) & (stops[name] != "")], "a coordinate")
    placed = np.isfinite(points).all(axis=1) & points.any(axis=1)

    row = {stop: k for k, stop in enumerate(stops["stop_id"]) if placed[k]}
    parent = np.array([row.get(station, k) for k, station in enumerate(stops["parent_station"])], np.int64)
    station = np.arange(len(stops))
    for _ in range(_DEPTH):
        station = parent[station]
    station = np.where(parent[station] == station, station, np.arange(len(stops)))  # parents that run in a circle
    has_station = station != np.arange(len(stops))
    is_part_of_a_station = stops["location_type"].isin(["2", "3", "4"])  # an entrance, a node or a boarding area
    kept = placed[station] & (has_station | ~is_part_of_a_station)
    kept[station[kept]] = True
    attributes = stops.loc[kept, ["stop_id", *names]].map(id_text).astype(object).reset_index(drop=True)
    stands_at = station if at_stations else np.where(placed, np.arange(len(stops)), station)
    shapes = np.where(placed, shapely.points(np.nan_to_num(points)), NO_SHAPE)[stands_at[kept]]
    return attributes, shapes, (np.cumsum(kept) - 1)[station[kept]]
