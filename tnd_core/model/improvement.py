"""Changes to today's timetable, step by step, with what each does. Every figure is from door-to-door journeys."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from tnd_core.model.limits import Limits, Refusal, Use
from tnd_core.model.route_edit import Point, RouteEdit
from tnd_core.model.timetable import Timetable

HOURS_SHARES = (1, 0.9, 0.8, 0.7), (1.1, 1.2, 1.3)  # of the curve, in the order of their searches
FEWER_BUSES = 0.75  # of those before, at which people count as losing service


class DrawnCourse(NamedTuple):
    points: tuple[Point, ...]
    headway: float  # in the mean


class GroundCheck(NamedTuple):
    """A turning place or a stretch of road that no bus uses today."""

    words: str
    at: Point


class Sheet(NamedTuple):
    """One way of a route: a column for each of its main stops, and a row of times for each trip."""

    title: str
    stops: tuple[str, ...]
    times: tuple[tuple[str, ...], ...]


class Losses(NamedTuple):
    """The share of trips that lose five minutes or more, and the stops near which most time is lost."""

    trips: float = 0
    places: tuple[str, ...] = ()


class Estimate(NamedTuple):
    """The change in the mean trip's minutes, as a share of today's, between bounds that hold with 95% confidence."""

    change: float
    low: float
    high: float


class CurvePoint(NamedTuple):
    """The result of a quick search, with a share of today's running hours allowed."""

    hours_share: float
    hours: float
    vehicles: float
    minutes: float
    is_within_limits: bool


@dataclass(frozen=True)
class Change:
    """An edit, as a planner sees it.

    Attributes:
        name: Such as "route 4" or "new line N1".
        what: Such as "every 15 minutes instead of 20".
        hours: The running hours that it adds to today's. They are negative where it frees some.
        refusal: What refusing it means. Its `kind` is the edit's leading one.
        kept_trips: The rows of the route's trips that go by other roads, and stay as they are.
    """

    edit: RouteEdit
    name: str
    what: str
    hours: float
    refusal: Refusal
    to_check: tuple[GroundCheck, ...]
    courses: tuple[DrawnCourse, ...]
    sheets: tuple[Sheet, ...]
    kept_trips: tuple[int, ...] = ()


@dataclass(frozen=True)
class Step:
    """Some changes, and the timetable once they and all earlier ones are made.

    Attributes:
        changes: The first is the one that gains most.
        minutes: The mean trip's, as perceived.
        unseen: For riders outside the sample. It is None where none were held out.
        use: What counts against the limits.
        vehicles: As a judgement counts them. Those of `use` also allow for the new trips' rest.
        closed_stops: The rows of the stops that lose all or nearly all of their buses within the hours.
        trips_losing: The share of trips that lose five minutes or more at this step.
        losing_places: The stops near which most time is lost at this step.
        losing_people: For each group: how many have a quarter fewer buses within 400 m after this step, or none.
        against_today: Who loses by this step and all earlier ones together.
        all_losing_people: As `losing_people`, but likewise against today.
    """

    changes: tuple[Change, ...]
    minutes: float
    unseen: Estimate | None
    use: Use
    vehicles: int
    closed_stops: tuple[int, ...] = ()
    trips_losing: float = 0
    losing_places: tuple[str, ...] = ()
    losing_people: Mapping[str, float] = field(default_factory=dict)
    by_hand: bool = False
    against_today: Losses = field(default_factory=Losses)
    all_losing_people: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Improvement:
    """The first of the `steps` is today, with no changes.

    Attributes:
        span: The seconds between which the trips that may change start.
        rest: As in `Operation`.
        allowed: By the limits.
        fixed: Why a route stays as it is, by its name: "given", "missed" by the trips, or of another "mode".
        sample_size: As in `DoorTrips`.
        by_riders_times: Whether the shape of the day came from the trips, and not from today's timetable.
        has_counts: Whether counted boardings were there to show the routes that the trips miss.
        stopped: Whether the planner cut the search short.
    """

    today: Timetable
    span: tuple[int, int]
    limits: Limits
    rest: float
    allowed: Use
    steps: tuple[Step, ...]
    fixed: Mapping[str, str]
    sample_size: float
    by_riders_times: bool
    has_counts: bool
    stopped: bool = False

    @property
    def changes(self) -> list[Change]:
        """A later change to a route replaces an earlier one."""
        return list({change.edit.route_ids: change for step in self.steps for change in step.changes}.values())

    @property
    def edits(self) -> list[RouteEdit]:
        return [change.edit for change in self.changes]

    @property
    def unmet(self) -> list[str]:
        """The fields of `Use` in which the last step breaks the limits."""
        pairs = zip(Use._fields, self.steps[-1].use, self.allowed, strict=True)
        return [name for name, used, allowed in pairs if used > allowed + 1e-6]

    def up_to(self, step: int | None) -> "Improvement":
        return self if step is None else replace(self, steps=self.steps[: step + 1])


@dataclass(frozen=True)
class Redesign:
    """What the planner has chosen on the way to a changed timetable.

    Attributes:
        limits: As they are set.
        searched: The limits of the search that is shown, if one was asked for.
        step: The one that is shown. With None it is the last.
        by_hand: Edits that are made on top of that step.
    """

    limits: Limits = field(default_factory=Limits)
    searched: Limits | None = None
    step: int | None = None
    by_hand: tuple[RouteEdit, ...] = ()

    def with_limits(self, **changed: Any) -> "Redesign":
        return replace(self, limits=replace(self.limits, **changed))

    def searching(self, **changed: Any) -> "Redesign":
        """A new search, with some of the limits changed."""
        limits = replace(self.limits, **changed)
        return replace(self, limits=limits, searched=limits, step=None)

    def with_edit(self, edit: RouteEdit) -> "Redesign":
        return replace(self, by_hand=tuple(latest_edits([*self.by_hand, edit])))

    def for_another_timetable(self) -> "Redesign":
        return Redesign(replace(self.limits, fix_routes=(), free_routes=(), protect_stops=(), refused=()))


def latest_edits(edits: Iterable[RouteEdit]) -> list[RouteEdit]:
    """Of each route."""
    return list({edit.route_ids: edit for edit in edits}.values())
