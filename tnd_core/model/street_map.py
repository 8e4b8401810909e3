"""The streets that the ways between zones use, and where each zone joins them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.model.notice import Notice
from tnd_core.streets.routing import Arcs, between, way

FREE_KM = 1.0  # a zone's way to the streets counts only where it is longer than this
ROUNDABOUT_WAY = 3  # times the straight line
OSM_CREDIT = "Streets © OpenStreetMap contributors"


@dataclass(frozen=True)
class StreetFacts:
    """What to tell the planner, and how the streets are used."""

    file: str
    unit: str  # of the arcs' costs: km or min
    km_cost: float  # of a km off the streets
    measures: bool  # False where the planner's own table gives the distances
    used_km: float
    left_out_km: dict[str, float]  # by reason
    credit: str = ""
    speeds: dict[str, float] = field(default_factory=dict)  # km/h, for each class
    notices: tuple[Notice, ...] = ()  # those that reading the streets added to the account of trips
    guessed: tuple[str, ...] = ()  # the options that it added to the account's guesses


@dataclass(frozen=True, eq=False)
class StreetMap:
    arcs: Arcs
    km: Floats  # of each arc
    shapes: NDArray[Any]  # of each arc, from its tail
    backdrop: shapely.Geometry  # the main streets, simplified
    junction: Ints  # at which each zone joins
    join: Floats  # its longitude and latitude
    away_km: Floats  # from the zone's node
    facts: StreetFacts

    def take(self, zones: Ints) -> "StreetMap":
        return replace(self, junction=self.junction[zones], join=self.join[zones], away_km=self.away_km[zones])

    @property
    def far(self) -> Flags:
        return self.away_km > FREE_KM

    @property
    def together(self) -> Flags:
        """The pairs that join at one junction, and so keep their straight line."""
        return self.junction[:, None] == self.junction

    def measured(self, straight_km: Floats) -> tuple[Floats, Floats]:
        """Between each pair of zones: the cost of the shortest way, and its km."""
        cost, km, _ = between(self.arcs, self.junction, self.km)
        approach = np.where(self.far, self.away_km, 0)
        approaches, off_street = approach[:, None] + approach, self.facts.km_cost
        return (
            np.where(self.together, straight_km * off_street, cost + approaches * off_street),
            np.where(self.together, straight_km, km + approaches),
        )

    def crossing(self, barrier: shapely.Geometry) -> Flags:
        """The pairs of zones whose way along the streets touches `barrier`."""
        if barrier not in self._crossings:
            self._crossings[barrier] = (
                between(self.arcs, self.junction, shapely.intersects(barrier, self.shapes))[1] > 0
            )
        return self._crossings[barrier]

    @cached_property
    def _crossings(self) -> dict[shapely.Geometry, Flags]:
        return {}

    @cached_property
    def _ways(self) -> dict[tuple[int, int], Floats]:
        return {}

    def points(self, a: int, b: int) -> Floats:
        """The way from where one zone joins to where the other does."""
        if (a, b) not in self._ways:
            self._ways[a, b] = shapely.get_coordinates(self.shapes[way(self.arcs, self.junction[a], self.junction[b])])
        return self._ways[a, b]


def roundabout_pairs(km: Floats, straight: Floats) -> Ints:
    """Each pair once, in its longer direction, the worst first."""
    longer = (km > km.T) | ((km == km.T) & np.triu(np.ones(km.shape, bool)))
    pairs = np.argwhere(longer & (km > ROUNDABOUT_WAY * straight))
    return pairs[np.argsort((straight - km)[*pairs.T], kind="stable")]
