"""A change to one route of a timetable. It replaces the route's trips that start within the hours."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

Point = tuple[float, float]


class EditKind(StrEnum):
    """What a planner would call an edit. One edit can be of several kinds, and the first of them leads."""

    NEW = "new"
    WITHDRAWN = "withdrawn"
    REROUTED = "rerouted"
    EXTENDED = "extended"
    CUT = "cut"
    SHORT_TURNS = "short turns"
    LESS_OFTEN = "less often"
    MORE_OFTEN = "more often"
    RETIMED = "retimed"


class Run(NamedTuple):
    """Trips that call at the same stops."""

    stops: tuple[int, ...]  # rows of `Timetable.stops`
    starts: tuple[int, ...]  # seconds


class NewStretch(NamedTuple):
    """A way along the streets from one stop to another, which no bus takes today."""

    from_stop: int
    to_stop: int
    seconds: int
    course: tuple[Point, ...]


@dataclass(frozen=True)
class RouteEdit:
    """The trips that a route is to have.

    Attributes:
        route_ids: Of today's route. There are two where each direction is a route of its own, and none for a new line.
        runs: Outward, and then any return. With none, the route is withdrawn.
        short_runs: For each of the runs, the trips that turn short. It is empty where none do.
        headway: The minutes between trips, short ones included. It is 0 where today's departures are kept.
        peak_headway: Likewise, in the peaks.
        new_stretches: Those that the runs take.
    """

    route_ids: tuple[str, ...]
    runs: tuple[Run, ...] = ()
    short_runs: tuple[Run, ...] = ()
    headway: float = 0
    peak_headway: float = 0
    new_stretches: tuple[NewStretch, ...] = ()
