"""When a plan's trips leave, and which vehicle runs each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.geodesy import metres_apart
from tnd_core.model.operation import Operation
from tnd_core.model.plan import Line, Plan, ride_minutes
from tnd_core.model.vehicles import empty_run_seconds

_ROUNDING, _SECOND = 1e-6, 1 / 60  # minutes


class Run(NamedTuple):
    """One direction of a line, all day."""

    line: int  # its number, from 1
    direction: int
    zones: list[int]
    seconds: Ints  # [trip, call]
    free: Floats  # [trip]: the second at which its vehicle has had its layover


def runs_of(plan: Plan, operation: Operation) -> Iterator[Run]:
    """A line's return trips are timed to meet its outward ones, so that it needs no more vehicles than were planned."""
    for number, line in enumerate(plan.lines, 1):
        lag = 0.0
        for direction, zones in enumerate(line.directions):
            starts = _departures(line.headway, lag, operation)
            since_start = np.append(0, ride_minutes(plan.problem, zones, plan.service)).cumsum()
            with_layover = max(since_start[-1] * (1 + plan.service.layover), _SECOND)
            seconds = np.floor(60 * (starts[:, None] + since_start + _ROUNDING)).astype(int)
            yield Run(number, direction, zones, seconds, np.floor(60 * (starts + with_layover - 10 * _ROUNDING)))
            lag = with_layover / line.headway % 1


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


def block_ids(runs: list[Run], lines: tuple[Line, ...], points: Floats) -> list[list[str]]:
    """For each trip of each run. A two-way line has its own vehicles. One-way lines share theirs."""
    pools: dict[str, list[int]] = {}
    for index, run in enumerate(runs):
        pools.setdefault("shared" if lines[run.line - 1].one_way else str(run.line), []).append(index)
    ids = [[""] * len(run.seconds) for run in runs]
    for pool, members in pools.items():
        trips = sorted(
            (start, index, trip) for index in members for trip, start in enumerate(runs[index].seconds[:, 0])
        )
        vehicles = _Vehicles(points, len(trips), drive_empty=pool == "shared")
        for start, index, trip in trips:
            run = runs[index]
            free = max(run.free[trip], run.seconds[trip, -1])
            ids[index][trip] = f"{pool}_{vehicles.take(run.zones[0], start, run.zones[-1], free) + 1}"
    return ids


class _Vehicles:
    def __init__(self, points: Floats, most: int, *, drive_empty: bool) -> None:
        self._points, self._drive_empty = points, drive_empty
        self._zone, self._free, self._count = np.zeros(most, int), np.zeros(most), 0

    def take(self, first_zone: int, start: float, last_zone: int, free: float) -> int:
        """The nearest that is in time, and of those the last to have come, so that spare ones can go to the depot."""
        zones, since = self._zone[: self._count], self._free[: self._count]
        away = np.where(zones == first_zone, 0, np.inf)
        if self._drive_empty:
            away = empty_run_seconds(metres_apart(self._points[zones], self._points[[first_zone]]))
        ready = np.flatnonzero(since + away <= start)
        vehicle = ready[np.lexsort([-since[ready], away[ready]])[0]] if len(ready) else self._count
        self._zone[vehicle], self._free[vehicle], self._count = last_zone, free, max(self._count, vehicle + 1)
        return int(vehicle)
