"""Which zone a point lies in, fast enough to ask for every tap."""

from typing import NamedTuple, Protocol

import numpy as np
import shapely
from pyproj import Geod

from tnd_core.compiled import Floats, Ints, kernel
from tnd_core.model.geography import Geography

OUTSIDE = -1
NEAREST_WITHIN_KM = 1.0  # where zones are points

_STRIPS = 4096


class _Edges(NamedTuple):
    """The polygons' edges in horizontal strips. Within a strip they are grouped by zone, smallest zone first."""

    south: float
    strips_per_degree: float
    strip_start: Ints  # into the groups
    group_start: Ints  # into the edges
    group_zone: Ints
    group_span: Floats  # west and east
    edges: Floats


class Locates(Protocol):
    def zones_at(self, x: Floats, y: Floats) -> Ints: ...

    def are_swapped(self, x: Floats, y: Floats) -> bool: ...


class Locator:
    """A point on a border, or where zones overlap, goes to the smallest zone that holds it."""

    def __init__(self, geography: Geography) -> None:
        from scipy.spatial import KDTree

        dimensions = shapely.get_dimensions(geography.shapes)
        self._edges = _index(geography, np.flatnonzero(dimensions == 2)) if (dimensions == 2).any() else None
        self._point_zones = np.flatnonzero(dimensions < 2)
        self._nodes = geography.nodes
        self._tree = KDTree(on_sphere(*self._nodes[self._point_zones].T))

    def zones_at(self, x: Floats, y: Floats) -> Ints:
        x, y = np.array(x, np.float64), np.array(y, np.float64)
        zones = np.full(len(x), OUTSIDE, np.int64)
        if self._edges is not None:
            _cast_rays(self._edges, x, y, zones)
        if len(self._point_zones):
            unplaced = np.flatnonzero((zones == OUTSIDE) & (np.abs(x) <= 360) & (np.abs(y) <= 90))
            nearest = self._point_zones[self._tree.query(on_sphere(x[unplaced], y[unplaced]))[1]]
            metres = Geod(ellps="WGS84").inv(x[unplaced], y[unplaced], *self._nodes[nearest].T)[2]
            zones[unplaced] = np.where(np.asarray(metres) <= 1000 * NEAREST_WITHIN_KM, nearest, OUTSIDE)
        return zones

    def are_swapped(self, x: Floats, y: Floats) -> bool:
        """Whether these points fit the zones far better with longitude and latitude exchanged."""
        return bool((self.zones_at(y, x) != OUTSIDE).sum() > 4 * (self.zones_at(x, y) != OUTSIDE).sum())


def on_sphere(lon: Floats, lat: Floats) -> Floats:
    lon, lat = np.radians(lon), np.radians(lat)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _index(geography: Geography, zones: Ints) -> _Edges:
    zones = zones[np.argsort(shapely.area(geography.shapes[zones]), kind="stable")]
    parts, part_rank = shapely.get_parts(geography.shapes[zones], return_index=True)
    rings, ring_part = shapely.get_rings(parts, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    same_ring = ring[:-1] == ring[1:]
    edges = np.hstack([corners[:-1], corners[1:]])[same_ring]
    rank = part_rank[ring_part[ring[:-1][same_ring]]]  # of each edge's zone, by area

    south = corners[:, 1].min()
    scale = (_STRIPS - 1) / (corners[:, 1].max() - south)
    # An edge is listed once for each strip that it passes through.
    low, high = np.sort(((edges[:, 1::2] - south) * scale).astype(np.int64), axis=1).T
    edge = np.repeat(np.arange(len(edges)), high - low + 1)
    strip = low[edge] + np.arange(len(edge)) - np.searchsorted(edge, edge)
    order = np.argsort(strip, kind="stable")
    edges, strip, rank = edges[edge[order]], strip[order], rank[edge[order]]

    first = np.flatnonzero(np.diff(strip * len(zones) + rank, prepend=-1))  # each group's first edge
    west = np.minimum.reduceat(edges[:, ::2].min(axis=1), first)
    east = np.maximum.reduceat(edges[:, ::2].max(axis=1), first)
    return _Edges(
        south=float(south),
        strips_per_degree=float(scale),
        strip_start=np.searchsorted(strip[first], np.arange(_STRIPS + 1)),
        group_start=np.append(first, len(edges)),
        group_zone=zones[rank[first]],
        group_span=np.column_stack([west, east]),
        edges=edges,
    )


@kernel
def _cast_rays(index: _Edges, xs: Floats, ys: Floats, zones: Ints) -> None:
    # A point is in a zone when a ray to the east crosses an odd number of its edges. This spares
    # making a shapely point for every tap.
    for point in range(len(xs)):
        x, y = xs[point], ys[point]
        height = (y - index.south) * index.strips_per_degree
        if not 0 <= height < len(index.strip_start) - 1:
            continue
        for group in range(index.strip_start[int(height)], index.strip_start[int(height) + 1]):
            if not index.group_span[group, 0] <= x <= index.group_span[group, 1]:
                continue
            inside = False
            for k in range(index.group_start[group], index.group_start[group + 1]):
                x1, y1, x2, y2 = index.edges[k, 0], index.edges[k, 1], index.edges[k, 2], index.edges[k, 3]
                side = (x1 - x) * (y2 - y) - (x2 - x) * (y1 - y)
                if side == 0 and min(x1, x2) <= x <= max(x1, x2) and min(y1, y2) <= y <= max(y1, y2):
                    inside = True
                    break
                if (y1 > y) != (y2 > y) and (side > 0) == (y2 > y1):
                    inside = not inside
            if inside:
                zones[point] = index.group_zone[group]
                break
