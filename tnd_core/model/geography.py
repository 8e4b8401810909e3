"""Where the zones are."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import Geod

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.model.street_map import StreetMap

WGS84 = "EPSG:4326"
Shapes = NDArray[Any]
NO_SHAPE = np.array(None)

_LINKS_AT_ONCE = 200_000
_DISPLAY_DETAIL = 1 / 1500  # of the city's width: about a pixel


@dataclass(frozen=True, eq=False)
class Geography:
    """Where the zones are, in WGS84, longitude first.

    Attributes:
        nodes: The point that stands for each zone.
        shapes: Each zone's polygon or point.
        streets: The streets that links follow, or None where links are straight.
    """

    nodes: Floats
    shapes: Shapes
    streets: StreetMap | None = None

    def take(self, positions: Ints) -> "Geography":
        """The zones at these positions, in this order."""
        streets = self.streets.take(positions) if self.streets else None
        return Geography(self.nodes[positions], self.shapes[positions], streets)

    def straightened(self) -> "Geography":
        """The same zones without their streets."""
        return replace(self, streets=None) if self.streets else self

    @cached_property
    def stops(self) -> Floats:
        """Where links meet: the nodes, or the places nearby at which zones join the streets."""
        if self.streets is None:
            return self.nodes
        return np.where(self.streets.far[:, None], self.nodes, self.streets.join)

    @property
    def is_points(self) -> bool:
        """Whether every zone is a point."""
        return bool((shapely.get_dimensions(self.shapes) == 0).all())

    @cached_property
    def outlines(self) -> Shapes:
        """The shapes, simplified for display."""
        west, south, east, north = shapely.total_bounds(self.shapes)
        return shapely.simplify(self.shapes, max(east - west, north - south) * _DISPLAY_DETAIL)

    def points(self, a: int, b: int) -> Floats:
        """The way from one zone to another: along the streets, where there are any."""
        streets = self.streets
        if streets is None or streets.junction[a] == streets.junction[b]:
            return self.nodes[[a, b]]
        return np.vstack([self.stops[a], streets.points(a, b), self.stops[b]])

    def course(self, zones: Sequence[int]) -> shapely.LineString:
        """The way through these zones in turn."""
        points = np.vstack([self.points(a, b) for a, b in pairwise(zones)])
        moves = np.diff(points, axis=0).any(axis=1)
        return shapely.LineString(points[np.append(True, moves)] if moves.any() else points[:2])

    def lines(self, links: Ints) -> Shapes:
        """The course of each link."""
        if self.streets is None and len(links):
            return shapely.linestrings(self.nodes[np.reshape(links, (-1, 2))])
        return np.array([self.course(link) for link in links.tolist()], object)

    def crossing(self, barrier: shapely.Geometry, links: Ints) -> Flags:
        """Which of `links` touch `barrier`, in either direction."""
        shapely.prepare(barrier)
        streets = self.streets
        crosses = np.zeros(len(links), bool)
        straight = np.arange(len(links))
        if streets is not None:
            approaches = shapely.intersects(barrier, shapely.linestrings(np.stack([self.stops, streets.join], axis=1)))
            along = streets.crossing(barrier) | approaches
            a, b = links.T
            crosses = along[a, b] | along[b, a]
            straight = np.flatnonzero(streets.together[a, b])
        for start in range(0, len(straight), _LINKS_AT_ONCE):
            batch = straight[start : start + _LINKS_AT_ONCE]
            crosses[batch] = shapely.intersects(barrier, self.straightened().lines(links[batch]))
        return crosses

    def geodesic_km(self) -> Floats:
        """The straight distance between each pair of nodes, on the WGS84 ellipsoid."""
        geod = Geod(ellps="WGS84")
        zones = len(self.nodes)
        km = np.zeros((zones, zones))
        for zone, (lon, lat) in enumerate(self.nodes[:-1]):
            rest = self.nodes[zone + 1 :]
            _, _, metres = geod.inv(np.full(len(rest), lon), np.full(len(rest), lat), rest[:, 0], rest[:, 1])
            km[zone, zone + 1 :] = metres / 1000
        return km + km.T
