"""The courses of shapes.txt. They are only drawn and measured, so a faulty one gives way to its trips' stops."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
import shapely

from tnd_core.compiled import Floats
from tnd_core.geodesy import metres_apart
from tnd_core.inputs.tables.feeds import Feed

_FIELDS = ("shape_id", "shape_pt_lon", "shape_pt_lat", "shape_pt_sequence")
_DETAIL = 2e-5  # degrees: about two metres
_LIKELY = (0.9, 2.0)  # a shape's length, over that of straight lines from stop to stop


def read_shapes(feed: Feed, wanted: Collection[str]) -> dict[str, Floats]:
    rows = feed.frame("shapes.txt", (), _FIELDS)
    rows = rows[rows["shape_id"].isin(set(wanted) - {""})]
    numbers = rows[list(_FIELDS[1:])].apply(pd.to_numeric, errors="coerce").astype(float)
    lon, lat, _ = numbers.to_numpy().T
    usable = (np.abs(lon) <= 180) & (np.abs(lat) <= 90) & ((lon != 0) | (lat != 0))
    shapes = {}
    for shape_id, points in numbers[usable].sort_values("shape_pt_sequence").groupby(rows["shape_id"]):
        if len(points) >= 2:
            line = shapely.simplify(shapely.LineString(points.to_numpy()[:, :2]), _DETAIL)
            shapes[str(shape_id)] = shapely.get_coordinates(line)
    return shapes


def on_their_shapes(trips: pd.DataFrame, shapes: Mapping[str, Floats]) -> pd.DataFrame:
    """The trips, each with its shape's `km`. One whose shape does not fit it keeps its own km, and loses the shape."""
    lengths = {shape_id: metres_apart(points[:-1], points[1:]).sum() / 1000 for shape_id, points in shapes.items()}
    km = trips["shape_id"].map(lengths).astype(float)
    fits = (km / trips["km"]).between(*_LIKELY)
    return trips.assign(km=km.where(fits, trips["km"]), shape_id=trips["shape_id"].where(fits, ""))
