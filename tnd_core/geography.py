"""Where the zones are."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import Geod

from tnd_core.compiled import Floats, Ints

WGS84 = "EPSG:4326"
Shapes = NDArray[Any]
NO_SHAPE = np.array(None)

_DISPLAY_DETAIL = 1 / 1500  # of the city's width: about a pixel


@dataclass(frozen=True, eq=False)
class Geography:
    """Each zone's node and shape (a polygon or a point), in WGS84, longitude first."""

    nodes: Floats
    shapes: Shapes

    def take(self, positions: Ints) -> "Geography":
        return Geography(self.nodes[positions], self.shapes[positions])

    @property
    def is_points(self) -> bool:
        return bool((shapely.get_dimensions(self.shapes) == 0).all())

    @cached_property
    def outlines(self) -> Shapes:
        """The shapes, simplified for display."""
        west, south, east, north = shapely.total_bounds(self.shapes)
        return shapely.simplify(self.shapes, max(east - west, north - south) * _DISPLAY_DETAIL)

    def lines(self, links: Ints) -> Shapes:
        return shapely.linestrings(self.nodes[np.reshape(links, (-1, 2))]) if len(links) else np.empty(0, object)

    def course(self, zones: Sequence[int]) -> shapely.LineString:
        """The way through these zones in turn."""
        return shapely.LineString(self.nodes[list(zones)])

    def geodesic_km(self) -> Floats:
        geod, zones = Geod(ellps="WGS84"), len(self.nodes)
        km = np.zeros((zones, zones))
        for zone, (lon, lat) in enumerate(self.nodes[:-1]):
            rest = self.nodes[zone + 1 :]
            metres = geod.inv(np.full(len(rest), lon), np.full(len(rest), lat), rest[:, 0], rest[:, 1])[2]
            km[zone, zone + 1 :] = metres / 1000
        return km + km.T
