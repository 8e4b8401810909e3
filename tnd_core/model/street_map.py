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
    """What to tell the planner, and how the streets are used.

    Attributes:
        file: The name of the file of streets.
        unit: The unit of the arcs' costs, "km" or "min".
        km_cost: The cost of one km off the streets, in `unit`.
        measures: Whether the streets give the distances. If not, the planner's own table does.
        used_km: The length of the streets that are used.
        left_out_km: The length of those that are not, by reason.
        credit: Whom a map must credit for them.
        speeds: The km/h on each class of street.
        notices: Those that reading the streets added to the account of trips.
        guessed: The options that it added to the account's guesses.
    """

    file: str
    unit: str
    km_cost: float
    measures: bool
    used_km: float
    left_out_km: dict[str, float]
    credit: str = ""
    speeds: dict[str, float] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    guessed: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class StreetMap:
    """The streets that links can use, and where each zone joins them. Coordinates are in WGS84.

    Attributes:
        arcs: Each stretch of street between two junctions, in one direction.
        km: The length of each arc.
        shapes: The line of each arc, from its tail.
        backdrop: The main streets, simplified for maps.
        junction: The junction at which each zone joins.
        join: The longitude and latitude of that junction.
        away_km: How far that junction is from the zone's node.
        facts: What to tell the planner.
        crossroads: Empty, or each zone's main one, such as "Main St & 4th St". It is blank where a zone has none.
    """

    arcs: Arcs
    km: Floats
    shapes: NDArray[Any]
    backdrop: shapely.Geometry
    junction: Ints
    join: Floats
    away_km: Floats
    facts: StreetFacts
    crossroads: tuple[str, ...] = ()

    def take(self, zones: Ints) -> "StreetMap":
        """The same streets, for the zones at these positions."""
        crossroads = tuple(self.crossroads[zone] for zone in zones) if self.crossroads else ()
        joins = {name: getattr(self, name)[zones] for name in ("junction", "join", "away_km")}
        return replace(self, crossroads=crossroads, **joins)

    @property
    def far(self) -> Flags:
        """The zones so far from the streets that their way there counts."""
        return self.away_km > FREE_KM

    @property
    def together(self) -> Flags:
        """The pairs that join at one junction, and so keep their straight line."""
        return self.junction[:, None] == self.junction

    def measured(self, straight_km: Floats) -> tuple[Floats, Floats]:
        """Between each pair of zones: the cost of the shortest way, and its km."""
        cost, km, _ = between(self.arcs, self.junction, self.km)
        approach = np.where(self.far, self.away_km, 0)
        approaches = approach[:, None] + approach
        off_street = self.facts.km_cost
        return (
            np.where(self.together, straight_km * off_street, cost + approaches * off_street),
            np.where(self.together, straight_km, km + approaches),
        )

    def crossing(self, barrier: shapely.Geometry) -> Flags:
        """The pairs of zones whose way along the streets touches `barrier`."""
        if barrier not in self._crossings:
            _, arcs_touching, _ = between(self.arcs, self.junction, shapely.intersects(barrier, self.shapes))
            self._crossings[barrier] = arcs_touching > 0
        return self._crossings[barrier]

    @cached_property
    def _crossings(self) -> dict[shapely.Geometry, Flags]:
        return {}

    @cached_property
    def _ways(self) -> dict[tuple[int, int], list[int]]:
        return {}

    def arcs_between(self, a: int, b: int) -> list[int]:
        """The way from where one zone joins to where the other does."""
        if (a, b) not in self._ways:
            self._ways[a, b] = way(self.arcs, self.junction[a], self.junction[b])
        return self._ways[a, b]

    def points(self, a: int, b: int) -> Floats:
        """Those of that way."""
        return shapely.get_coordinates(self.shapes[self.arcs_between(a, b)])


def roundabout_pairs(km: Floats, straight: Floats) -> Ints:
    """The pairs that are much farther by street than straight: each once, in its longer direction, the worst first."""
    longer = (km > km.T) | ((km == km.T) & np.triu(np.ones(km.shape, bool)))
    pairs = np.argwhere(longer & (km > ROUNDABOUT_WAY * straight))
    a, b = pairs.T
    extra_km = km[a, b] - straight[a, b]
    return pairs[np.argsort(-extra_km, kind="stable")]
