"""Scoring a design by its headways alone. `kernels/rough.py` has the journeys.

It is many times quicker than following departures. It is also fair to a line that has just been drawn, which would
otherwise lose to one whose connections have been tuned.
"""

import math
from collections import Counter
from functools import lru_cache
from itertools import chain, groupby
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.compiled.lanes import WIDE, aligned
from tnd_core.model.timetable import calls_of
from tnd_core.solvers.timetables.estimates import DrawnPairs
from tnd_core.solvers.timetables.graph import reversed_graph
from tnd_core.solvers.timetables.kernels import rough as kernels
from tnd_core.solvers.timetables.kernels.scan import Graph
from tnd_core.solvers.timetables.line_space import LineSpace
from tnd_core.solvers.timetables.lines import AS_TODAY, Design, Line, changed_routes, parts_kept
from tnd_core.solvers.timetables.riders import RiderWalks, Score, in_blocks
from tnd_core.solvers.timetables.stretches import Path
from tnd_core.solvers.timetables.todays_routes import stops_of

_SHARED_BY_MOST = 0.8  # of a route's trips at its busiest, on the part that counts as its trunk
_IDLE_SHARE = 0.8  # of a vehicle's time to spare on one line, which no other line can use
_ALIKE = 1.3  # times the headway of one way, up to which the other is its return
_LEEWAY = 1.25  # on a long journey of today, before it counts as lost. Its real connections may be better


class _Part(NamedTuple):
    services: list[tuple[float, Path]]  # with the minutes between their trips
    hours: Floats  # by part of the day
    vehicles: float
    buses: Ints  # [stop]


class RoughScorer:
    """`pairs` must hold all of the riders. Any number of threads may use it at once."""

    def __init__(self, space: LineSpace, walks: RiderWalks, pairs: DrawnPairs) -> None:
        baseline = self._baseline = space.baseline
        self._space, self._pairs, self._count = space, pairs, len(walks.origin)
        self._reversed_graph = reversed_graph(space.graph, baseline.day.span[1])
        self._on_foot = in_blocks(np.tile(walks.on_foot, (2, 1)), np.float32)
        self._minutes = len(baseline.day.weights)
        self._is_peak = baseline.day.in_peak(baseline.day.span[0] + 60 * np.arange(self._minutes))
        self._new_part = lru_cache(maxsize=2000)(self._line_part)

        all_hours = baseline.hours_by_part(baseline.workings_of(baseline.today.is_own_trip))
        self._busiest = 2 if self._is_peak.any() else 1  # the part of the day that needs most vehicles
        self._vehicles_an_hour = baseline.todays_vehicles / (all_hours[self._busiest] or 1)
        self._unevenness = [_unevenness(route.usual_starts / 60, self._minutes) for route in baseline.routes]
        routes = list(enumerate(baseline.routes))
        self._todays = [self._todays_part(route.trips, self._unevenness[key]) for key, route in routes]
        self._branches = {key: self._todays_part(route.branch, 1) for key, route in routes if len(route.branch)}
        within = parts_kept({}, self._todays, self._branches)
        hours = all_hours - sum(part.hours for part in within)
        buses = baseline.cover.buses(baseline.today.calls) - sum(part.buses for part in within)
        self._outside = _Part([], hours, 0, buses)
        self._longest_kept = np.full(self._count, np.inf)
        self._longest_kept = walks.longest_kept(_LEEWAY * self._score(frozenset()).least)
        self._remembered = lru_cache(maxsize=300)(self._score)

    def score(self, design: Design) -> Score:
        return self._remembered(frozenset(design.items()))

    def _score(self, lines: frozenset[tuple[int, Line]]) -> Score:
        design = dict(lines)
        parts, graph, pairs = self._parts(design), self._space.graph, self._pairs
        services, out = self._services(parts, 1), aligned(len(self._on_foot), WIDE, np.float32)
        out[:] = self._on_foot
        onward = self._onward(graph, services, pairs.egress)
        kernels.pair_costs(graph, pairs.ride, services, (pairs.access, pairs.egress), onward, out)
        minutes, least = (out[row::2].ravel()[: self._count].astype(float) / (60 * graph.ticks) for row in (0, 1))
        is_stranded, buses = least > self._longest_kept, np.sum([part.buses for part in parts], axis=0)
        hours, vehicles = np.sum([part.hours for part in parts], axis=0), sum(part.vehicles for part in parts)
        changed = changed_routes(design, self._baseline)
        use = self._baseline.use_of(hours, round(vehicles, 6), buses, changed, int(is_stranded.sum()))
        return Score(minutes, np.zeros(self._count), least, is_stranded, buses, use)

    def stop_costs(self, design: Design) -> tuple[Floats, Floats]:
        """`to_stop` and `from_stop` of `pricing.Labels`."""
        parts = self._parts(design)
        to_stop = self._onward(self._reversed_graph, self._services(parts, -1), self._pairs.access)
        return to_stop, self._onward(self._space.graph, self._services(parts, 1), self._pairs.egress)

    def _onward(self, graph: Graph, services: kernels.Services, to_ends: Floats) -> Floats:
        stops = len(self._space.stretches.key_stops)
        at_stop, out = aligned(stops, WIDE, np.float32), aligned(stops * len(self._on_foot) // 2, WIDE, np.float32)
        kernels.onward_costs(graph, self._pairs.ride, services, to_ends, at_stop, out)
        return out

    def _parts(self, design: Design) -> list[_Part]:
        kept = parts_kept(design, self._todays, self._branches)
        return [self._outside, *kept, *(self._new_part(design[key]) for key in sorted(design))]

    def _services(self, parts: list[_Part], direction: int) -> kernels.Services:
        services, graph = sorted(each for part in parts for each in part.services), self._space.graph
        first = np.cumsum([0, *(len(path) for _, path in services)])
        stretch = np.fromiter(chain.from_iterable(path[::direction] for _, path in services), np.int64, first[-1])
        waits = 60 * graph.costs.wait * graph.ticks * np.array([headway for headway, _ in services], float)
        return kernels.Services(first, stretch, np.maximum(waits, 1))

    def _todays_part(self, trips: Ints, unevenness: float) -> _Part:
        baseline = self._baseline
        counts = Counter(self._space.stretches.path_of(stops_of(baseline.today, trip)) for trip in trips)
        services = [(unevenness * self._minutes / count, path) for path, count in _with_trunks(counts).items()]
        hours = baseline.hours_by_part(baseline.workings_of(trips))
        buses = baseline.cover.buses(calls_of(baseline.today.calls, trips))
        return _Part(self._run_through(services), hours, hours[self._busiest] * self._vehicles_an_hour, buses)

    def _line_part(self, line: Line) -> _Part:
        baseline, stretches, in_peak = self._baseline, self._space.stretches, self._is_peak
        if line.headway == AS_TODAY:
            assert line.route is not None
            route = baseline.routes[line.route]
            peak_share = baseline.day.in_peak(route.usual_starts).mean()
            rates = np.where(in_peak, peak_share / (in_peak.sum() or 1), (1 - peak_share) / ((~in_peak).sum() or 1))
            rates *= route.trips_each_way
            headway = self._unevenness[line.route] * self._minutes / route.trips_each_way
        else:
            headways = np.where(in_peak, line.peak_headway, line.headway)
            rates, headway = 1 / headways, float(np.sum(headways * baseline.day.weights))
        share = 0.5 if line.short else 1
        paths, buses = [*line.course, *line.short], np.zeros(len(baseline.today.stops))
        for path in paths:
            buses[list(stretches.stops_of(path))] += share * rates.sum()
        seconds = share * sum(self._space.courses.shape((path,)).seconds for path in paths)
        hours = seconds / 3600 * np.array([rates.sum(), rates.sum(), rates[in_peak].sum()])
        busy = (seconds * (1 + baseline.rest_share) + len(line.course) * baseline.rest_seconds) / 60 * rates.max()
        services = [(headway / share, path) for path in line.course] + [(headway, path) for path in line.short]
        vehicles = busy + _IDLE_SHARE * (math.ceil(busy) - busy)
        return _Part(self._run_through(services), hours, vehicles, buses.round().astype(np.int64))

    def _run_through(self, services: list[tuple[float, Path]]) -> list[tuple[float, Path]]:
        """Where one way starts at the stop where the other ends, passengers stay aboard. So they are one service."""
        tail, head = self._space.stretches.tail, self._space.stretches.head
        left, found = sorted(services), []
        while left:
            headway, path = left.pop(0)
            for other_headway, other in left:
                goes_on, comes_back = head[path[-1]] == tail[other[0]], head[other[-1]] == tail[path[0]]
                if other_headway <= _ALIKE * headway and (goes_on or comes_back):
                    left.remove((other_headway, other))
                    path = path * int(goes_on) + other + path * int(comes_back)
                    headway = (headway + other_headway) / 2
                    break
            found.append((headway, path))
        return found


def _unevenness(departures: Floats, minutes: int) -> float:
    """By how much uneven gaps lengthen the mean wait. Nobody waits out a long one, so those count less."""
    gaps = np.diff(departures, append=departures[0] + max(minutes, departures[-1] - departures[0]))
    return float(np.sum(gaps * np.minimum(gaps, 2 * gaps.mean())) / (gaps.sum() * gaps.mean()))


def _with_trunks(trips: dict[Path, int]) -> dict[Path, int]:
    """A route's branches take turns on the part that they share. So that part is a service too, with all the trips."""
    on_stretch: Counter[int] = Counter()
    for path, count in trips.items():
        on_stretch.update(dict.fromkeys(path, count))
    found, covered = dict(trips), set[int]()
    for path in sorted(trips, key=lambda each: -trips[each]):
        least = _SHARED_BY_MOST * max(on_stretch[stretch] for stretch in path)
        shared = {stretch for stretch in path if on_stretch[stretch] >= least}
        parts = [tuple(part) for is_shared, part in groupby(path, shared.__contains__) if is_shared]
        trunk = max(parts, key=len)
        if trips[path] < least and not covered.intersection(trunk):
            found[trunk] = min(on_stretch[stretch] for stretch in trunk)
        covered.update(trunk)
    return found
