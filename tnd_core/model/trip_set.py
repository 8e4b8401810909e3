"""One of several sets of trips for the same zones, such as a Saturday's."""

from dataclasses import dataclass, replace

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.errors import InputError
from tnd_core.model.account import Account
from tnd_core.model.notice import Notice
from tnd_core.model.problem import Problem, as_read
from tnd_core.model.zoned import zoned_like

PERIODS: dict[float | None, str] = {
    None: "Not known",
    1: "The peak hour",
    10: "A day",
    60: "A week",
    250: "A month",
}


@dataclass(frozen=True, eq=False)
class TripSet:
    """A set of trips that is not in use. It holds no distances, so that it follows the city onto streets.

    Attributes:
        zone_ids: The ids of the rows and columns of `demand`.
        demand: The trips from each zone to each other.
        account: What became of the trips in its files.
        trip_hours: The period that it covers, as in `Service`.
    """

    zone_ids: tuple[str, ...]
    demand: Floats
    account: Account
    trip_hours: float | None = None

    @classmethod
    def of(cls, problem: Problem, trip_hours: float | None) -> "TripSet":
        """A problem's trips as they were read, without the notices about its streets."""
        problem = as_read(problem)
        own = tuple(notice for notice in problem.account.notices if notice not in _street_notices(problem))
        return cls(problem.zone_ids, problem.demand, replace(problem.account, notices=own), trip_hours)

    def on(self, city: Problem) -> Problem:
        """These trips, with the city's zones, names and distances."""
        return zoned_like(city, self._on_zones(as_read(city)))

    def _on_zones(self, city: Problem) -> Problem:
        designed = [city.position(zone) for zone in self.zone_ids]
        without_trips = sorted(set(range(len(city.known.ids))) - set(designed))
        order = np.array(designed + without_trips)
        account = replace(self.account, notices=(*self.account.notices, *_street_notices(city)))
        known = city.known.take(order)
        if not np.isfinite(known.distance[: len(designed), : len(designed)]).all():
            raise InputError("The table of distances does not reach every zone of these trips. Load one that does.")
        return Problem(known, self.demand, unit=city.unit, account=account)


def period(trip_hours: float | None) -> str:
    """The period that a set of trips covers, in words such as "A week"."""
    return PERIODS.get(trip_hours) or f"{trip_hours:g} peak hours"


def _street_notices(problem: Problem) -> tuple[Notice, ...]:
    geography = problem.known.geography
    return geography.streets.facts.notices if geography and geography.streets else ()
