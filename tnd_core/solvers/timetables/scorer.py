"""Scoring a design on its real departures, in a few milliseconds. `kernels/scan.py` says what is simplified."""

import threading
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.compiled.lanes import WIDE, aligned
from tnd_core.model.limits import Use
from tnd_core.model.timetable import calls_of
from tnd_core.passengers.journeys.schedule import NONE
from tnd_core.solvers.timetables import riders as tables
from tnd_core.solvers.timetables.hop_times import calls_along
from tnd_core.solvers.timetables.kernels import riders as kernels
from tnd_core.solvers.timetables.kernels.layout import empty_layout, lay_out
from tnd_core.solvers.timetables.kernels.scan import Graph, Layout, Ticks, Trips
from tnd_core.solvers.timetables.laid_trips import LaidTrips, TimedPath
from tnd_core.solvers.timetables.line_space import LineSpace
from tnd_core.solvers.timetables.lines import Design, Line, changed_routes, parts_kept, runs_of
from tnd_core.solvers.timetables.riders import RiderWalks, Score
from tnd_core.solvers.timetables.rota import Rota, Workings
from tnd_core.solvers.timetables.stretches import Path
from tnd_core.solvers.timetables.todays_routes import stops_of


class _Part(NamedTuple):
    laid: LaidTrips
    buses: Ints  # [stop]


class WorkSpace(NamedTuple):
    layout: Layout
    rows: Ticks


class Scorer:
    """Any number of threads may use it at once."""

    def __init__(self, space: LineSpace, walks: RiderWalks) -> None:
        baseline = self.baseline = space.baseline
        self.stretches, self.span, self._walks = space.stretches, baseline.day.span, walks
        self.graph = space.graph
        self._access = tables.access_table(walks.to_board, walks.origin.max() + 1, len(self.stretches))
        self.pairs, self._slot = self._group_pairs()
        self._for_this_thread = threading.local()
        self._options = lru_cache(maxsize=2000)(self._choose_options)
        self._new_part = lru_cache(maxsize=500 + 2 * len(baseline.routes))(self._lay_line)

        is_outside = np.ones(len(baseline.today.trips), bool)
        for route in baseline.routes:
            is_outside[route.trips_replaced(is_withdrawn=True)] = False
        self._outside = self._lay_todays(np.flatnonzero(is_outside))
        self._todays = [self._lay_todays(route.trips) for route in baseline.routes]
        self._branches = {
            key: self._lay_todays(route.branch) for key, route in enumerate(baseline.routes) if len(route.branch)
        }
        self._longest_kept = np.full(len(walks.origin), np.inf)
        self._longest_kept = walks.longest_kept(self.score({}).least)

    def _group_pairs(self) -> tuple[kernels.Pairs, Ints]:
        """With each pair's place among the groups' lanes."""
        graph, walks = self.graph, self._walks
        batch = walks.destination // WIDE
        sizes, order = np.bincount(batch), np.lexsort([walks.origin, batch])
        first_group = np.append(0, np.cumsum(-(-sizes // WIDE)))
        slot = np.empty(len(order), np.int64)
        slot[order] = np.arange(len(order)) + np.repeat(WIDE * first_group[:-1] - (np.cumsum(sizes) - sizes), sizes)
        origin, lane, on_foot = np.full((3, first_group[-1] * WIDE), float(NONE))
        origin[slot], lane[slot] = walks.origin, walks.destination % WIDE
        on_foot[slot] = walks.on_foot
        to_second_stop = (self.stretches.seconds - graph.after_first_stop) * graph.ticks
        pairs = kernels.Pairs(
            first_group,
            origin.astype(np.int64).reshape(-1, WIDE),
            lane.astype(np.int64).reshape(-1, WIDE),
            tables.in_blocks(on_foot[None], np.uint16),
            tables.in_blocks(walks.egress - to_second_stop[:, None], np.uint16),
            self.span[0] + 30,
            self.baseline.day.weights.astype(np.float32),
        )
        return pairs, slot

    def score(self, design: Design) -> Score:
        parts = self._parts(design)
        trips, patterns, rota = self.joined(LaidTrips.together([part.laid for part in parts]))
        minutes, spread, least = self.journeys(trips, patterns, self.graph, self.pairs)
        is_stranded = least > self._longest_kept
        return Score(minutes, spread, least, is_stranded, *self._use(design, parts, rota, int(is_stranded.sum())))

    def journeys(
        self, trips: Trips, patterns: kernels.Patterns, graph: Graph, pairs: kernels.Pairs
    ) -> tuple[Floats, Floats, Floats]:
        """The `minutes`, `spread` and `least` of a `Score`."""
        layout, rows = self.work_space(trips, graph)
        count = lay_out(trips, graph, layout)
        out = kernels.Results(*(aligned(len(pairs.origin), WIDE, np.float32) for _ in range(3)))
        bins = aligned(len(pairs.weights), WIDE, np.uint16)
        kernels.score_pairs(trips, patterns, graph, layout, count, self._access, pairs, rows, bins, out)
        mean, mean_square, least = (each.ravel()[self._slot].astype(float) for each in out)
        ticks = 60 * graph.ticks
        return mean / ticks, np.sqrt(np.maximum(mean_square - mean**2, 0)) / ticks, least / ticks

    def use(self, design: Design) -> Use:
        """But for the stranded pairs."""
        parts = self._parts(design)
        rota = self.baseline.rota(Workings.together([part.laid.workings for part in parts]))
        return self._use(design, parts, rota, 0)[1]

    def _use(self, design: Design, parts: list[_Part], rota: Rota, stranded_pairs: int) -> tuple[Ints, Use]:
        """With the buses at each stop."""
        buses = np.sum([part.buses for part in parts], axis=0)
        return buses, self.baseline.use(rota, buses, changed_routes(design, self.baseline), stranded_pairs)

    def laid(self, design: Design) -> LaidTrips:
        return LaidTrips.together([part.laid for part in self._parts(design)])

    def _parts(self, design: Design) -> list[_Part]:
        kept = parts_kept(design, self._todays, self._branches)
        return [self._outside, *kept, *(self._new_part(key, design[key]) for key in sorted(design))]

    def joined(self, laid: LaidTrips) -> tuple[Trips, kernels.Patterns, Rota]:
        """As the kernels take them, once each has its vehicle."""
        rota = self.baseline.rota(laid.workings)
        own, onward = np.flatnonzero(laid.is_own), np.full(len(laid.is_own), NONE)
        following = rota.blocks()[1]
        onward[own] = np.where(following == NONE, NONE, own[following])
        trips = Trips(np.append(0, np.cumsum(laid.trip_size)), laid.stretch, laid.departure, laid.arrival, onward)
        return trips, kernels.Patterns(np.append(0, np.cumsum(laid.pattern_size)), laid.options), rota

    def work_space(self, trips: Trips, graph: Graph) -> WorkSpace:
        """This thread's own, which grows as needed."""
        hops = len(trips.stretch)
        links = hops + int(np.diff(graph.transfers.first)[graph.head][trips.stretch].sum())
        space: WorkSpace | None = getattr(self._for_this_thread, "space", None)
        if space is None or len(space.layout.rank) < hops or len(space.layout.link_ticks) < links:
            hops, links = hops * 5 // 4, links * 5 // 4
            space = WorkSpace(empty_layout(self.graph, hops, links), aligned(2 * hops + 1, WIDE, np.uint16))
            self._for_this_thread.space = space
        return space

    def _choose_options(self, path: Path) -> Ints:
        options = np.full((len(self._access.walk), kernels.OPTIONS), NONE, np.int16)
        kernels.choose_options(self._access, np.array(path), self.stretches.since_start(path), options)
        return options

    def _lay(self, patterns: list[TimedPath], is_own: Flags, workings: Workings) -> LaidTrips:
        options = np.array([self._options(path) for path, _, _ in patterns], np.int16)
        options = options.reshape(len(patterns), len(self._access.walk), kernels.OPTIONS)
        return LaidTrips.of(patterns, options, is_own, workings)

    def _lay_todays(self, trips: Ints) -> _Part:
        today, by_stops = self.baseline.today, defaultdict(list)
        calls = today.calls
        for trip in trips:
            by_stops[stops_of(today, trip)].append(trip)
        patterns = []
        for stops, members in by_stops.items():
            at_key_stops = calls.first[members][:, None] + np.flatnonzero(self.stretches.key_of[list(stops)] >= 0)
            times = np.rint(calls.departure[at_key_stops[:, :-1]]), np.rint(calls.arrival[at_key_stops[:, 1:]])
            patterns.append((self.stretches.path_of(stops), *times))
        order = np.array([trip for members in by_stops.values() for trip in members], np.int64)
        is_own = today.is_own_trip[order]
        buses = self.baseline.cover.buses(calls_of(calls, order))
        return _Part(self._lay(patterns, is_own, self.baseline.workings_of(order[is_own])), buses)

    def _lay_line(self, key: int, line: Line) -> _Part:
        baseline, stretches = self.baseline, self.stretches
        every = list(runs_of(line, baseline, stretches))
        way = np.array([n % len(line.course) for n, (_, run) in enumerate(every) for _ in run.starts], np.int64)
        runs = [(path, run) for path, run in every if run.starts]
        patterns = []
        for path, run in runs:
            departures = np.add.outer(run.starts, stretches.since_start(path))
            patterns.append((path, departures, departures + stretches.seconds[list(path)]))
        calls = calls_along([run for _, run in runs], stretches.hops)
        route_ids = () if line.route is None else baseline.routes[line.route].route_ids
        workings = baseline.new_workings(calls, route_ids, key)
        laid = self._lay(patterns, np.ones(len(way), bool), workings)
        return _Part(laid._replace(key=np.full(len(way), key), way=way), baseline.cover.buses(calls))
