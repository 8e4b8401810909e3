"""A line as the search sees it, and the trips that it stands for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from tnd_core.compiled import Ints
from tnd_core.model.route_edit import Run
from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.day_shape import ON_THE_HEELS, DayShape
from tnd_core.solvers.timetables.hop_times import HopTimes, run_times
from tnd_core.solvers.timetables.stretches import Path, Stretches
from tnd_core.solvers.timetables.todays_routes import TodaysRoute

Part = TypeVar("Part")
Course = tuple[Path, ...]  # the way out, and any way back

AS_TODAY = 0  # the headway of a line that keeps today's departures


@dataclass(frozen=True)
class Line:
    """What replaces one of today's routes, or runs beside them.

    Attributes:
        route: Its position in `Baseline.routes`, or None for a new line.
        course: With none, the route is withdrawn.
        headway: In minutes, or AS_TODAY.
        peak_headway: Likewise.
        anchors: For each way, the second at which some trip starts; or, with AS_TODAY, by how much they all move.
        short: The part of each way that every other trip keeps to. With none, all trips run it all.
    """

    route: int | None
    course: Course = ()
    headway: float = AS_TODAY
    peak_headway: float = AS_TODAY
    anchors: tuple[int, ...] = ()
    short: Course = ()

    @property
    def period(self) -> float:
        """The minutes after which its departures repeat, outside the peaks. It is 0 for today's."""
        return self.headway * (2 if self.short else 1)


Design = dict[int, Line]  # by the route's position. New lines have negative keys, and unchanged routes have none


def changed_routes(design: Design, baseline: Baseline) -> int:
    return sum(len(baseline.routes[key].route_ids) for key in design if key >= 0)


def parts_kept(design: Design, routes: Sequence[Part], branches: Mapping[int, Part]) -> list[Part]:
    """Of today's timetable: each route that is unchanged, and the branch of each that is not withdrawn."""
    kept = [part for key, part in enumerate(routes) if key not in design]
    return kept + [part for key, part in branches.items() if key not in design or design[key].course]


def runs_of(line: Line, baseline: Baseline, stretches: Stretches) -> Iterator[tuple[Path, Run]]:
    """The full runs, and then any short ones."""
    day, hops, short_runs = baseline.day, stretches.hops, []
    for way, (path, anchor) in enumerate(zip(line.course, line.anchors, strict=True)):
        stops = stretches.stops_of(path)
        if line.headway == AS_TODAY:
            assert line.route is not None
            starts = baseline.routes[line.route].starts_along(stops, hops, day, anchor)
            numbers: Ints = np.arange(len(starts))
        else:
            route = None if line.route is None else baseline.routes[line.route]
            starts, numbers = steady_starts(day, route, stops, hops, anchor, (line.headway, line.peak_headway))
        if line.short:
            short_stops = stretches.stops_of(line.short[way])
            later = starts[numbers % 2 == 1] + whole_minutes_until(short_stops[0], stops, hops)
            short_runs.append((line.short[way], Run(short_stops, tuple(later[day.holds(later)].tolist()))))
            starts = starts[numbers % 2 == 0]
        yield path, Run(stops, tuple(starts[day.holds(starts)].tolist()))
    yield from short_runs


def steady_starts(
    day: DayShape,
    route: TodaysRoute | None,
    stops: tuple[int, ...],
    hops: HopTimes,
    anchor: int,
    headways: tuple[float, float],
) -> tuple[Ints, Ints]:
    """As `DayShape.steady_starts`, but no trip runs on the heels of the route's early or late ones, which stay."""
    starts, numbers = day.steady_starts(anchor, *headways)
    others = route.starts_at_other_hours(stops, hops) if route else starts[:0]
    others = others[~day.holds(others)]  # any other joins this course part of the way along
    is_apart = (np.abs(starts[:, None] - others) >= 60 * min(headways) * ON_THE_HEELS).all(axis=1)
    return starts[is_apart], numbers[is_apart]


def whole_minutes_until(stop: int, stops: tuple[int, ...], hops: HopTimes) -> int:
    return 60 * round(run_times(hops, stops).departure[stops.index(stop)] / 60)
