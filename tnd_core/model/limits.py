"""What a change to today's timetable must keep to."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple

from tnd_core.model.declarations import Group, Number, Numbers, Switch, check_settings, declare
from tnd_core.model.service import Service

_GROUP = Group.IMPROVING


class Use(NamedTuple):
    """What a timetable takes of each thing that is limited."""

    hours: float
    vehicles: float
    lost_stops: float  # with too few buses within 400 m
    unprotected_stops: float  # protected ones, with too few buses of their own
    changed_routes: float
    missing_peak_hours: float  # that the peaks lack, to keep their share of the day
    stranded_pairs: float


class Refusal(NamedTuple):
    """A kind of change that a route is not to get. A new line has no route, and is known by its stops."""

    route_id: str
    kind: str  # an `EditKind`
    stop_ids: tuple[str, ...] = ()


@dataclass(frozen=True)
class Limits:
    """The rules of docs/improve.md.

    Attributes:
        hours_share: The day's running hours are at most this share of today's.
        fleet: The most vehicles. With None it is today's.
        keep_stops: This share of today's stops keeps a service within 400 m.
        allow_stranding: Whether a trip that has a way today may lose it.
        most_routes: How many of today's routes may change.
        headways: The minutes between vehicles that a route may be given.
        longest_line: The most minutes one way. A route that is longer today may stay as long.
        seconds: The search's time. With None its effort is fixed, so a seed gives one result on any machine.
        seed: Of the search's random numbers.
        fix_routes: The ids of routes that stay as they are.
        free_routes: The ids of routes that may change, though the trips miss their riders or they are of another mode.
        protect_stops: The ids of stops that keep their own service.
        refused: Changes that the planner has turned down.
    """

    hours_share: float = declare(
        1, "Running hours", Number("The share of hours", most=3, example="0.8", step=0.05, share_of="today's"), _GROUP
    )
    fleet: int | None = declare(
        None, "Vehicles", Number("The fleet", 1, whole=True, empty="Today's", counts="vehicle"), _GROUP
    )
    keep_stops: float = declare(
        0.9,
        "Stops that keep a service",
        Number("The share of stops to keep", 0, 1, example="0.9", step=0.01, share_of="today's"),
        _GROUP,
        "Within 400 m, with a bus for every three of the hours, or as many as they had.",
    )
    allow_stranding: bool = declare(False, "A trip may lose its only way", Switch("Allowing stranding"), _GROUP)
    most_routes: int | None = declare(
        None, "Most routes to change", Number("The most routes", 0, whole=True, empty="All"), _GROUP
    )
    headways: Sequence[float] = declare(
        Service.headways,
        "Headways to choose from (minutes)",
        Numbers(Number("A headway", 1, 240, example="15"), "There are no headways. Give at least one, such as 30."),
        _GROUP,
    )
    longest_line: float = declare(
        60,
        "Longest line, one way (minutes)",
        Number("The longest line", example="60", step=5),
        _GROUP,
        "A route that is longer today may stay as long.",
    )
    seconds: float | None = declare(
        None,
        "Seconds to search",
        Number("The search's time", empty="Automatic", example="60", step=10),
        _GROUP,
        "Without it, a seed gives the same result on any number of cores.",
    )
    seed: int = declare(0, "Seed", Number("The seed", 0, whole=True), _GROUP)
    fix_routes: Sequence[str] = ()
    free_routes: Sequence[str] = ()
    protect_stops: Sequence[str] = ()
    refused: Sequence[Refusal] = ()

    def __post_init__(self) -> None:
        headways = [self.headways] if isinstance(self.headways, Real | str | None) else list(self.headways)
        object.__setattr__(self, "headways", headways)
        check_settings(self)
        object.__setattr__(self, "headways", tuple(sorted(set(headways))))
        for name in ("fix_routes", "free_routes", "protect_stops"):
            ids = getattr(self, name)
            ids = [ids] if isinstance(ids, str | int) else ids
            object.__setattr__(self, name, tuple(dict.fromkeys(map(str, ids))))
        refused = (Refusal(route_id, kind, tuple(stop_ids)) for route_id, kind, stop_ids in self.refused)
        object.__setattr__(self, "refused", tuple(refused))
