"""The links that route lines in a GIS file make between zones."""

from itertools import pairwise

import numpy as np
import shapely

from tnd_core.compiled import Ints
from tnd_core.errors import InputError
from tnd_core.inputs.places.by_position import OUTSIDE, Locates
from tnd_core.model.geography import Geography, Shapes

_STEP_DEGREES = 0.0005  # about 50 m: how finely a route is followed past point zones


def route_links(shapes: Shapes, file: str, geography: Geography, locator: Locates) -> Ints:
    """Each line links the zones that it enters in turn. It has no stops, so open land does not break it."""
    routes = shapes[shapely.get_dimensions(shapes) == 1]
    if not len(routes):
        raise InputError(f"{file} holds no lines. Bring route lines, a GTFS feed or a table of links.")
    borders = shapely.STRtree(shapely.boundary(geography.shapes))
    links: list[tuple[int, int]] = []
    for line in shapely.get_parts(shapely.line_merge(routes, directed=True)):
        if geography.is_points:
            points = shapely.get_coordinates(shapely.segmentize(line, _STEP_DEGREES))
        else:
            points = _between_borders(shapely.get_coordinates(line), borders)
        zones = locator.zones_at(*points.T)
        links += pairwise(zones[zones != OUTSIDE].tolist())
    return np.unique(np.array(links, np.int64).reshape(-1, 2), axis=0)


def _between_borders(corners: np.ndarray, borders: shapely.STRtree) -> np.ndarray:
    """A point in the middle of each stretch of a line, where borders and corners divide the stretches."""
    segments = shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1))
    segment, border = borders.query(segments, predicate="intersects")
    crossings, pair = shapely.get_coordinates(
        shapely.intersection(segments[segment], borders.geometries[border]), return_index=True
    )
    along = shapely.line_locate_point(segments[segment[pair]], shapely.points(crossings), normalized=True)
    # A position along the line is the number of its segment, plus the share of that segment.
    positions = np.concatenate([np.arange(len(corners)), segment[pair] + np.nan_to_num(along)])
    divisions = np.unique(np.round(positions, 9))
    middles = (divisions[:-1] + divisions[1:]) / 2
    return np.column_stack([np.interp(middles, np.arange(len(corners)), axis) for axis in corners.T])
