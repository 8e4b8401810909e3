"""Today's routes as a planner thinks of them: a way out and a way back, whatever else their trips do."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.geodesy import in_space
from tnd_core.model.timetable import Timetable
from tnd_core.solvers.timetables.day_shape import DayShape
from tnd_core.solvers.timetables.hop_times import HopTimes

_SAME_END = 500  # metres, between the ends of two routes that are each other's return
_MOSTLY = 0.5  # of a trip's stops
_BUSY = 0.75  # of a pattern's hops have no more trips than its busy part

_Departures = dict[tuple[int, int], list[float]]  # by hop


class Pattern(NamedTuple):
    stops: tuple[int, ...]
    route_id: str
    direction_id: str


@dataclass(frozen=True, eq=False)
class TodaysRoute:
    """A route's trips that start within the hours.

    Attributes:
        trips: Those that keep mostly to its usual course.
        patterns: Its usual way out, and any usual way back.
        branch: The other trips, such as an express by another road. They stay, unless the route is withdrawn.
    """

    today: Timetable
    route_ids: tuple[str, ...]
    trips: Ints
    patterns: tuple[Pattern, ...]
    branch: Ints

    def trips_replaced(self, *, is_withdrawn: bool) -> Ints:
        return np.union1d(self.trips, self.branch) if is_withdrawn else self.trips

    @cached_property
    def stops(self) -> set[int]:
        """All that its `trips` call at."""
        return {stop for pair in self._departures for stop in pair}

    @cached_property
    def _departures(self) -> _Departures:
        return _departures_of(self.today, self.trips)

    @cached_property
    def _other_departures(self) -> _Departures:
        is_own = self.today.trips["route_id"].isin(self.route_ids).to_numpy() & self.today.is_own_trip
        return _departures_of(self.today, np.setdiff1d(np.flatnonzero(is_own), [*self.trips, *self.branch]))

    def starts_at_other_hours(self, stops: Sequence[int], hops: HopTimes) -> Ints:
        """When its earlier and later trips would start, if they ran along `stops`."""
        return _starts_for(self._other_departures, stops, hops)

    def starts_along(self, stops: Sequence[int], hops: HopTimes, day: DayShape, shift: int = 0) -> Ints:
        """The starts of trips along `stops` that keep today's times, or run `shift` seconds later."""
        return day.moved_within(_starts_for(self._departures, stops, hops) + shift)

    @cached_property
    def trips_each_way(self) -> float:
        """On the busy part of each usual pattern."""
        return float(np.mean([len(_at_a_busy_hop(self._departures, each.stops)[1]) for each in self.patterns]))

    @cached_property
    def trips_of_pattern(self) -> Counter[tuple[int, ...]]:
        return Counter(stops_of(self.today, trip) for trip in self.trips)

    @cached_property
    def usual_starts(self) -> Floats:
        """The times at which its trips pass the busy part of the way out."""
        return np.sort(_at_a_busy_hop(self._departures, self.patterns[0].stops)[1])


def stops_of(today: Timetable, trip: int) -> tuple[int, ...]:
    calls = today.calls
    return tuple(calls.stop[calls.first[trip] : calls.first[trip + 1]].tolist())


def _departures_of(today: Timetable, trips: Ints) -> _Departures:
    calls, found = today.calls, defaultdict(list)
    for trip in trips:
        own = slice(calls.first[trip], calls.first[trip + 1])
        hops = zip(pairwise(calls.stop[own].tolist()), calls.departure[own].tolist(), strict=False)
        for pair, time in dict(hops).items():
            found[pair].append(time)
    return dict(found)


def _at_a_busy_hop(departures: _Departures, stops: Sequence[int]) -> tuple[int, Floats]:
    """The first such hop's place, and its departures. The very busiest may be one that both ways of a route take."""
    counts = [len(departures.get(pair, ())) for pair in pairwise(stops)]
    ordered = sorted(filter(None, counts)) or [0]
    at = counts.index(ordered[int(_BUSY * (len(ordered) - 1))])
    return at, np.array(departures.get((stops[at], stops[at + 1]), ()))


def _starts_for(departures: _Departures, stops: Sequence[int], hops: HopTimes) -> Ints:
    """In whole minutes. They keep the times at the first hop that most of the trips run."""
    at, times = _at_a_busy_hop(departures, stops)
    until_there = sum(hops[pair].seconds + hops[pair].dwell for pair in pairwise(stops[: at + 1]))
    return 60 * np.rint((times - until_there) / 60).astype(np.int64)


def todays_routes(today: Timetable, day: DayShape) -> list[TodaysRoute]:
    """Those with a trip that starts within the hours. Two that are each other's return are one."""
    calls, xyz = today.calls, in_space(today.stop_points)
    within = today.trips[today.is_own_trip & day.holds(calls.starts)]
    routes = []
    for route_id, trips in within.groupby("route_id"):
        patterns = [Pattern(stops_of(today, trip), str(route_id), way) for trip, way in trips["direction_id"].items()]
        usual, rows = _usual(Counter(patterns), xyz), trips.index.to_numpy()
        served = {stop for each in usual for stop in each.stops}
        is_usual = np.array([len(served.intersection(stops)) >= _MOSTLY * len(set(stops)) for stops, *_ in patterns])
        routes.append(TodaysRoute(today, (str(route_id),), rows[is_usual], usual, rows[~is_usual]))
    return _with_returns_joined(routes, xyz)


def _ends_apart(out: Pattern, back: Pattern, xyz: Floats) -> Floats:
    """The metres from each one's end to the other's start."""
    return np.linalg.norm(xyz[[out.stops[-1], back.stops[-1]]] - xyz[[back.stops[0], out.stops[0]]], axis=1)


def _length(pattern: Pattern, xyz: Floats) -> float:
    return float(np.linalg.norm(xyz[pattern.stops[0]] - xyz[pattern.stops[-1]]))


def _usual(counts: Counter[Pattern], xyz: Floats) -> tuple[Pattern, ...]:
    """The commonest pattern, and the commonest of those that lead back. Outward is the lower direction."""
    first, *others = sorted(counts, key=lambda each: (-counts[each], -len(each.stops)))
    returns = [each for each in others if _ends_apart(first, each, xyz).max() < 0.5 * _length(first, xyz)]
    if not returns:
        is_other_way = {"0", "1"} - {first.direction_id}
        returns = [each for each in others if first.direction_id and each.direction_id in is_other_way]
    return tuple(sorted([first, *returns[:1]], key=lambda each: each.direction_id))


def _with_returns_joined(routes: list[TodaysRoute], xyz: Floats) -> list[TodaysRoute]:
    one_way = [each for each in routes if len(each.patterns) == 1 and _length(each.patterns[0], xyz) > 2 * _SAME_END]
    pairs = [
        (abs(len(out.trips) - len(back.trips)), gaps.sum(), a, b)
        for a, out in enumerate(one_way)
        for b, back in enumerate(one_way[:a])
        if (gaps := _ends_apart(out.patterns[0], back.patterns[0], xyz)).max() <= _SAME_END
    ]
    found = list(routes)
    for *_, a, b in sorted(pairs):
        out, back = one_way[b], one_way[a]
        if out in found and back in found:
            found.remove(back)
            trips, branch = np.union1d(out.trips, back.trips), np.union1d(out.branch, back.branch)
            joined = TodaysRoute(out.today, out.route_ids + back.route_ids, trips, out.patterns + back.patterns, branch)
            found[found.index(out)] = joined
    return found
