"""Door-to-door journeys between many points, on all cores."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.compiled.lanes import WIDE, aligned
from tnd_core.compiled.workers import cores
from tnd_core.passengers.journeys import hops, reach, scan, tracing
from tnd_core.passengers.journeys.scan import Access, Departures, Rows
from tnd_core.passengers.journeys.schedule import NONE, Costs, Schedule
from tnd_core.passengers.journeys.walks import DETOUR, Located, Walks, by_source, in_batches

T = TypeVar("T")
Progress = Callable[[float], None]  # is given the share that is done. It may raise an error, to stop the work

_MEMORY_FOR_ROWS = 1_000_000_000  # bytes, for all threads together

_ROUND_THE_EARTH = 4e7  # metres


class Walking(NamedTuple):
    walks: Walks
    metres_a_minute: float
    longest: float  # minutes, to or from a stop
    longest_transfer: float  # minutes, between stops


class Stops:
    """The walks at a set of stops. They hold for any trips between those stops, so a changed timetable reuses them."""

    def __init__(self, points: Floats, walking: Walking) -> None:
        self.walking = walking
        self._located = walking.walks.locate(points)
        self.between = walking.walks.nearby(
            self._located, self._located, walking.longest_transfer * walking.metres_a_minute
        )

    def ends(self, points: Floats) -> "Ends":
        walks, speed = self.walking.walks, self.walking.metres_a_minute
        located = walks.locate(points)
        near = walks.nearby(located, self._located, self.walking.longest * speed)
        return Ends(located, Access(near.first, near.other, near.metres / speed))


@dataclass(frozen=True, eq=False)
class Ends:
    """Origins or destinations, with their walks to the stops."""

    located: Located
    to_stops: Access

    def __len__(self) -> int:
        return len(self.located.xyz)


class Journeys(NamedTuple):
    """Means over the departures."""

    minutes: Floats  # [pair]
    parts: Floats  # [pair, part], with the columns that `tracing.py` names
    boardings: Floats  # [call]: the trips that get on there


class Itinerary(NamedTuple):
    rides: list[tuple[int, int]]  # the calls at which the passenger gets on and off
    walks: list[float]  # minutes: before each ride, and after the last
    cost: float


class Router:
    """For one timetable, one span of departures and one set of costs."""

    def __init__(self, schedule: Schedule, stops: Stops, costs: Costs, departures: Departures) -> None:
        self._schedule, self._walking, self._costs, self._departures = schedule, stops.walking, costs, departures
        paths = hops.transfers(schedule, stops.between, stops.walking.metres_a_minute / 60, DETOUR)
        cheapest_minute = min(1, costs.walk, costs.wait)
        longest_journey = costs.worst / cheapest_minute if cheapest_minute else np.inf
        end = departures.first + 60 * (departures.minutes + longest_journey)
        self._hops, self._boardings = hops.lay_out(schedule, paths, costs, departures.first, end)

    def matrix(self, origins: Ends, destinations: Ends, progress: Progress | None = None) -> Floats:
        """The mean cost from each origin to each destination."""
        minutes = np.empty((len(origins), len(destinations)))
        for batch, block in self.each_block(origins, destinations, lambda _, block: block, progress):
            minutes[:, batch] = block
        return minutes

    def each_block(
        self, origins: Ends, destinations: Ends, use: Callable[[Ints, Floats], T], progress: Progress | None = None
    ) -> Iterator[tuple[Ints, T]]:
        """As `matrix`, without holding all of it. `use` gets some destinations and their columns, in any thread."""
        to_groups, costs = self._to_groups(origins), self._costs

        def one_batch(batch: Ints, rows: Rows) -> tuple[Ints, T]:
            block = self._on_foot(origins, destinations, batch)
            np.minimum(block * np.float32(costs.walk), np.float32(costs.worst), out=block)
            scan.scan(self._hops, destinations.to_stops, batch, costs, rows)
            scan.mean_minutes(self._boardings, to_groups, self._departures, costs, rows, block)
            return batch, use(batch, block[:, : len(batch)])

        return self._for_each_batch(in_batches(destinations.located.xyz), one_batch, progress)

    def journeys(
        self,
        origins: Ends,
        destinations: Ends,
        pairs: Ints,
        trips: Floats | None = None,
        progress: Progress | None = None,
    ) -> Journeys:
        """For rows of an origin and a destination. With the `trips` of each pair, the journeys are also traced."""
        to_groups, batches = self._to_groups(origins), in_batches(destinations.located.xyz)
        to_destination = by_source(len(destinations), pairs[:, 1], np.arange(len(pairs)), np.zeros(len(pairs)))
        minutes = np.zeros(len(pairs))
        parts = np.zeros((0 if trips is None else len(pairs), len(tracing.PARTS)))
        weights = np.zeros(len(pairs)) if trips is None else np.asarray(trips, float)

        def one_batch(batch: Ints, rows: Rows) -> tuple[Ints, Floats]:
            lane, index = hops.members(to_destination.first, batch)
            number = to_destination.other[index]
            origin = pairs[number, 0].astype(np.int64)
            on_foot = self._on_foot(origins, destinations, batch)[origin, lane].astype(float)
            sums = tracing.Sums(minutes, parts, np.zeros(len(self._schedule.arrival) if len(parts) else 0))
            scan.scan(self._hops, destinations.to_stops, batch, self._costs, rows)
            tracing.sum_journeys(
                self._schedule,
                self._hops,
                self._boardings,
                to_groups,
                destinations.to_stops,
                self._departures,
                self._costs,
                rows,
                tracing.Pairs(number, origin, batch[lane], lane, on_foot, weights[number]),
                self._choices(),
                _legs(),
                sums,
            )
            used = np.flatnonzero(sums.boardings)
            return used, sums.boardings[used]

        total = np.zeros(len(self._schedule.arrival))
        for calls, amounts in self._for_each_batch(batches, one_batch, progress):
            total[calls] += amounts
        return Journeys(minutes, parts, total)

    def from_one(self, origin: Ends, destinations: Ends) -> Floats:
        """One row of `matrix`, much sooner. The costs must be those of the clock."""
        stops, count = len(self._schedule.stop_points), self._departures.minutes
        at_stops, latest = np.full((stops, count), np.inf), np.full(self._row_count, NONE)
        to_groups = self._to_groups(origin)
        reach.arrivals(self._schedule, self._hops, self._boardings, to_groups, self._departures, latest, at_stops)
        on_foot = self._on_foot(destinations, origin, np.zeros(1, np.int64))[:, 0]
        minutes = np.minimum(on_foot, self._costs.worst).astype(float)
        reach.mean_minutes(at_stops, destinations.to_stops, np.zeros(count), minutes)
        return minutes

    def itinerary(self, origin: Ends, destination: Ends) -> Itinerary | None:
        """The best journey for the first departure. None where there is no way."""
        rows, choices, legs, costs = self._new_rows(), self._choices(), _legs(), self._costs
        batch = np.zeros(1, np.int64)
        scan.scan(self._hops, destination.to_stops, batch, costs, rows)
        tracing.choose(self._boardings, self._to_groups(origin), 0, self._departures, costs, rows, 0, choices)
        on_foot = float(self._on_foot(origin, destination, batch)[0, 0])
        if min(costs.walk * on_foot, choices.cost[0]) >= costs.worst:
            return None
        if costs.walk * on_foot <= choices.cost[0]:
            return Itinerary([], [on_foot], costs.walk * on_foot)
        count = tracing.trace(self._hops, self._boardings, destination.to_stops, 0, rows, 0, choices.boarding[0], legs)
        call = self._hops.call
        rides = [(int(call[legs.first_hop[leg]]), int(call[legs.last_hop[leg]]) + 1) for leg in range(count)]
        return Itinerary(rides, [choices.walk[0], *legs.walk_after[:count]], choices.cost[0])

    def _to_groups(self, origins: Ends) -> Access:
        group_stop, walks = self._schedule.group_stop, origins.to_stops
        at_stop = by_source(
            len(self._schedule.stop_points), group_stop, np.arange(len(group_stop)), np.zeros(len(group_stop))
        )
        walk, member = hops.members(at_stop.first, walks.place)
        return Access(np.searchsorted(walk, walks.first), at_stop.other[member], walks.minutes[walk])

    def _on_foot(self, origins: Ends, destinations: Ends, batch: Ints) -> Floats:
        """The minutes that it takes to walk the whole way. A walk that would cost too much may be cut short."""
        speed, costs = self._walking.metres_a_minute, self._costs
        most_metres = speed * (costs.worst / costs.walk + 1) if costs.walk else _ROUND_THE_EARTH
        metres = aligned(len(origins), WIDE, np.float32)
        self._walking.walks.to_batch(origins.located, destinations.located, batch, most_metres, metres)
        metres /= np.float32(speed)
        return metres

    def _choices(self) -> tracing.Choices:
        count = self._departures.minutes
        return tracing.Choices(np.zeros(count), np.zeros(count, np.int64), np.zeros(count))

    def _new_rows(self) -> Rows:
        stops = len(self._schedule.stop_points)
        last_walk = aligned(stops + 1, WIDE, np.float32)
        last_walk[:] = np.inf
        bins = aligned(self._departures.minutes, WIDE, np.float32)
        worth_taking = np.arange(len(self._boardings.hop), dtype=np.int32)
        return Rows(aligned(self._row_count, WIDE, np.float32), last_walk, np.zeros(stops, bool), bins, worth_taking)

    @property
    def _row_count(self) -> int:
        return len(self._boardings.hop) + len(self._hops.ride)

    def _for_each_batch(
        self, batches: list[Ints], work: Callable[[Ints, Rows], T], progress: Progress | None
    ) -> Iterator[T]:
        """The results come in the batches' order, so that sums of them do not depend on the threads."""
        own = threading.local()

        def one_batch(batch: Ints) -> T:
            if not hasattr(own, "rows"):
                own.rows = self._new_rows()
            return work(batch, own.rows)

        affordable = _MEMORY_FOR_ROWS // (4 * WIDE * self._row_count + 1)
        with ThreadPoolExecutor(max(min(cores(), affordable), 1)) as pool:
            try:
                for done, result in enumerate(pool.map(one_batch, batches), 1):
                    if progress:
                        progress(done / len(batches))
                    yield result
            finally:
                pool.shutdown(cancel_futures=True)


def _legs() -> tracing.Legs:
    most = tracing.MOST_LEGS
    return tracing.Legs(np.zeros(most, np.int64), np.zeros(most, np.int64), np.zeros(most))
