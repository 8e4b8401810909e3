"""When a plan's trips leave, and which vehicle runs each.

A two-way line has its own vehicles, and its return trips are timed to meet its outward ones. One-way lines share their
vehicles, which may be at the wrong end when a trip is due. That trip then waits for one, and the line's later trips
follow it at their headway. So no feed needs more vehicles than its plan.
"""

import heapq
from dataclasses import dataclass, field

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.geodesy import metres_apart
from tnd_core.model.operation import Operation
from tnd_core.model.plan import Plan, ride_minutes
from tnd_core.model.service import whole_vehicles
from tnd_core.model.vehicles import empty_run_seconds

_ROUNDING, _SECOND = 1e-6, 1 / 60  # minutes


@dataclass
class Run:
    """One direction of a line, all day. Times are in minutes."""

    line: int  # its number, from 1
    direction: int
    zones: list[int]
    since_start: Floats  # [call]
    with_layover: float
    headway: float
    due: Floats  # the departures that have no vehicle yet
    starts: list[float] = field(default_factory=list)
    blocks: list[str] = field(default_factory=list)

    @property
    def seconds(self) -> Ints:
        """[trip, call]"""
        return _seconds(np.array(self.starts)[:, None] + self.since_start)


def runs_of(plan: Plan, operation: Operation, points: Floats) -> list[Run]:
    """`points` are the zones' stops."""
    runs: list[Run] = []
    shared: list[Run] = []
    for number, line in enumerate(plan.lines, 1):
        lag, own = 0.0, []
        for direction, zones in enumerate(line.directions):
            since_start = np.append(0, ride_minutes(plan.problem, zones, plan.service)).cumsum()
            with_layover = max(since_start[-1] * (1 + plan.service.layover), _SECOND)
            due = _departures(line.headway, lag, operation)
            own.append(Run(number, direction, zones, since_start, with_layover, line.headway, due))
            lag = with_layover / line.headway % 1
        runs += own
        if line.one_way:
            shared += own
        else:
            _dispatch(own, _Vehicles(str(number), sum(len(run.due) for run in own), None), operation)
    fractions = [count for line, count in zip(plan.lines, plan.line_vehicles, strict=True) if line.one_way]
    _dispatch(shared, _Vehicles("shared", whole_vehicles(sum(fractions)), points), operation)
    return runs


def _seconds(minutes: Floats) -> Ints:
    return np.floor(60 * (minutes + _ROUNDING)).astype(int)


def _departures(headway: float, lag: float, operation: Operation) -> Floats:
    """In minutes. The first is `lag` headways into the day, and the rhythm carries on from one band into the next."""
    times = []
    wait = lag  # in headways, until the next departure
    for band in operation.bands:
        start, end = band.minutes
        gap = headway * band.factor
        times.append(np.arange(start + wait * gap, end - _ROUNDING, gap))
        wait += len(times[-1]) - (end - start) / gap
    return np.concatenate(times)


def _headways_until(minute: float, headway: float, operation: Operation) -> float:
    bands = operation.bands
    return sum((np.clip(minute, *band.minutes) - band.minutes[0]) / band.factor for band in bands) / headway


def _dispatch(runs: list[Run], vehicles: "_Vehicles", operation: Operation) -> None:
    """Gives each trip a vehicle, in the order in which they are due."""
    queue = [(run.due[0], index) for index, run in enumerate(runs) if len(run.due)]
    heapq.heapify(queue)
    while queue:
        _, index = heapq.heappop(queue)
        run = runs[index]
        start, end = _seconds(run.due[0] + run.since_start[[0, -1]])
        vehicle, ready = vehicles.first_at(run.zones[0], start)
        if ready > start:
            lag = _headways_until(np.ceil(ready) / 60, run.headway, operation)
            run.due = _departures(run.headway, lag, operation)
            if not len(run.due):
                continue
            start, end = _seconds(run.due[0] + run.since_start[[0, -1]])
        free = np.floor(60 * (run.due[0] + run.with_layover - 10 * _ROUNDING))
        run.blocks.append(vehicles.send(vehicle, run.zones[-1], max(free, end)))
        run.starts.append(run.due[0])
        run.due = run.due[1:]
        if len(run.due):
            heapq.heappush(queue, (run.due[0], index))


class _Vehicles:
    """At most so many. Given the zones' `points`, they may drive empty between zones."""

    def __init__(self, name: str, most: int, points: Floats | None) -> None:
        self._name, self._points = name, points
        self._zone, self._free, self._used = np.zeros(most, int), np.zeros(most), 0

    def first_at(self, zone: int, start: float) -> tuple[int, float]:
        """The vehicle to take, and the second at which it can be there."""
        zones, since = self._zone[: self._used], self._free[: self._used]
        away = np.where(zones == zone, 0, np.inf)
        if self._points is not None:
            away = empty_run_seconds(metres_apart(self._points[zones], self._points[[zone]]))
        in_time = np.flatnonzero(since + away <= start)
        if self._used < len(self._zone) and away[in_time].all():  # none is waiting there, so one leaves the depot
            return self._used, start
        if len(in_time):  # the nearest, and of those the last to have come, so that spare ones can go to the depot
            return int(in_time[np.lexsort([-since[in_time], away[in_time]])[0]]), start
        return int(np.argmin(since + away)), float(np.min(since + away))

    def send(self, vehicle: int, zone: int, free: float) -> str:
        """Returns its block's id."""
        self._zone[vehicle], self._free[vehicle], self._used = zone, free, max(self._used, vehicle + 1)
        return f"{self._name}_{vehicle + 1}"
