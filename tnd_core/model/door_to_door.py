"""What timetables are judged on, door to door: trips with their own ends, places, counts and paths."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from tnd_core.compiled import Floats, Ints
from tnd_core.model.geography import Shapes
from tnd_core.model.notice import Notice
from tnd_core.model.timetable import Timetable

HOURS = ("07:00", "19:00")


@dataclass(frozen=True, eq=False)
class DoorTrips:
    """Trips between positions. `origin`, `destination` and `trips` have one entry for each pair.

    Attributes:
        points: The longitude and latitude of each different end.
        origin: A row of `points`.
        destination: Likewise.
        trips: How many make that journey.
        left_out: The trips that are not among these, by reason.
        by_zone: Whether the trips were known only by zone, so that their ends were given to them.
        sample_size: For a sample, the number of equally weighted records that would be as certain. Otherwise 0.
        notices: What their reader said.
    """

    points: Floats
    origin: Ints
    destination: Ints
    trips: Floats
    left_out: Mapping[str, float] = field(default_factory=dict)
    by_zone: bool = False
    sample_size: float = 0
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class LandUse:
    """Places, with who lives and works there.

    Attributes:
        points: The longitude and latitude of each place.
        people: A column for each group of people, and a row for each place.
        jobs: A column for each kind of job, or of anything else that people travel to.
        notices: What their reader said.
    """

    points: Floats
    people: pd.DataFrame
    jobs: pd.DataFrame
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class Footpaths:
    """The stretches between junctions that are open to pedestrians: their lines, two junctions and lengths."""

    shapes: Shapes
    ends: Ints
    metres: Floats


@dataclass(frozen=True, eq=False)
class Roads:
    """The stretches between junctions that a bus may take, once for each direction: their lines and two junctions."""

    shapes: Shapes
    ends: Ints


class RouteCount(NamedTuple):
    route: str  # its id or its name, as the file has it
    boardings: float


@dataclass(frozen=True)
class DoorToDoor:
    """The timetables of a study, and what they are judged on. Any of it may be absent.

    Attributes:
        existing: Today's timetable.
        proposed: A feed that the planner has brought, to hold against it.
        places: People and jobs.
        paths: Where people walk. With None they walk in straight lines, with an allowance for detours.
        route_counts: The counted boardings on today's routes.
        own_ends: By the name of a set of trips: the same trips, between their own positions.
        hours: When passengers set out.
        trips_by_hour: By the name of a set of trips that has times: how many start in each of the 24 hours.
        scenarios: Changed timetables that the planner has kept, by name. Any of them can become the proposal.
    """

    existing: Timetable | None = None
    proposed: Timetable | None = None
    places: LandUse | None = None
    paths: Footpaths | None = None
    route_counts: tuple[RouteCount, ...] = ()
    own_ends: Mapping[str, DoorTrips] = field(default_factory=dict)
    hours: tuple[str, str] = HOURS
    trips_by_hour: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    scenarios: Mapping[str, Timetable] = field(default_factory=dict)

    @property
    def proposed_scenario(self) -> str:
        """The name of the scenario that is the proposal, if one is."""
        return next((name for name, timetable in self.scenarios.items() if timetable is self.proposed), "")

    def with_trips(self, name: str, ends: DoorTrips | None = None, by_hour: tuple[float, ...] = ()) -> "DoorToDoor":
        """With what is known of the set of trips of that name."""
        own_ends = {each: trips for each, trips in {**self.own_ends, name: ends}.items() if trips}
        hours = {each: trips for each, trips in {**self.trips_by_hour, name: by_hour}.items() if trips}
        return replace(self, own_ends=own_ends, trips_by_hour=hours)
