"""Guessing which of many lines would do most for a design. `kernels/pricing.py` explains the method."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
import scipy

from tnd_core.compiled import Floats, Ints
from tnd_core.compiled.lanes import WIDE, aligned
from tnd_core.passengers.journeys.hops import Transfers
from tnd_core.passengers.journeys.schedule import NONE
from tnd_core.solvers.timetables import riders as tables
from tnd_core.solvers.timetables.kernels import pricing
from tnd_core.solvers.timetables.kernels.scan import Graph, Ticks, Trips, lay_out
from tnd_core.solvers.timetables.lines import Course, Design
from tnd_core.solvers.timetables.scorer import Score, Scorer

_MOST_PAIRS = 1024
_LEVELS = np.array([-3, -1, 1, 3]) / np.sqrt(5)  # with a mean of 0 and a standard deviation of 1


class Estimator:
    """For a draw of the scorer's pairs."""

    def __init__(self, scorer: Scorer, weights: Floats, random: np.random.Generator) -> None:
        self._scorer, graph, stretches = scorer, scorer.graph, scorer.stretches
        drawn = tables.thinned(weights, _MOST_PAIRS, random)
        self._pairs = np.flatnonzero(drawn)
        self._weight = tables.in_blocks(drawn[None, self._pairs] / (60 * graph.ticks), np.float32)
        self._ride = ((stretches.seconds + stretches.dwell) * graph.ticks).astype(np.float32)

        walks, origins = scorer.to_board, scorer.origin.max() + 1
        to_head = (stretches.seconds[walks.stretch] - walks.since_tail + graph.costs.walk * walks.seconds) * graph.ticks
        access = tables.cheapest(walks, to_head, origins, len(stretches))
        own_origins, self._origin = np.unique(scorer.origin[self._pairs], return_inverse=True)
        own_destinations, self._destination = np.unique(scorer.destination[self._pairs], return_inverse=True)
        access, egress = access[:, own_origins], scorer.egress()[:, own_destinations]
        self._access = tables.in_blocks(access[:, self._origin], np.float32)
        self._egress = tables.in_blocks(egress[:, self._destination], np.float32)
        self._graph = graph._replace(after_first_stop=np.full(len(stretches), np.iinfo(np.int32).max))
        self._reversed_graph = _reversed_graph(self._graph, scorer.baseline.day.span[1])
        self._to_ends = tables.in_blocks(egress, np.uint16), tables.in_blocks(access, np.uint16)

        stretch, stop = np.array([(n, stop) for n, stops in enumerate(stretches.stops) for stop in stops]).T
        shape = len(stretches), len(scorer.baseline.today.stops)
        self._calls_at = scipy.sparse.csc_array((np.ones(len(stop), np.float32), (stretch, stop)), shape)
        self._passes_near = scipy.sparse.csc_array(self._calls_at @ scorer.baseline.cover.near)

    def labels(self, design: Design, score: Score, rescue: Floats) -> pricing.Labels:
        """`rescue` has the minutes that it is worth to give each pair a way."""
        trips, (start, end) = self._scorer.trips(design), self._scorer.baseline.day.span
        from_stop = self._mean_costs(trips, self._graph, self._to_ends[0], start, end)
        to_stop = self._mean_costs(_reversed_trips(trips), self._reversed_graph, self._to_ends[1], -end, -start)
        levels = score.minutes[self._pairs] + np.outer(_LEVELS, score.spread[self._pairs])
        ticks = 60 * self._graph.ticks * np.minimum(levels, self._graph.costs.worst)
        return pricing.Labels(
            self._access,
            self._egress,
            tables.in_blocks(to_stop.take(self._origin, axis=1), np.float32),
            tables.in_blocks(from_stop.take(self._destination, axis=1), np.float32),
            tables.in_blocks(ticks, np.float32),
            self._weight,
            tables.in_blocks(rescue[None, self._pairs], np.float32),
        )

    def _mean_costs(self, trips: Trips, graph: Graph, to_ends: Ticks, start: float, end: float) -> Floats:
        layout, rows = self._scorer.work_space(trips, graph)
        count, stops = lay_out(trips, graph, layout), len(layout.best.trip)
        at_stop = aligned(stops, WIDE, np.float32)
        out = aligned(stops, len(to_ends) // len(graph.tail) * WIDE, np.float32)
        hops = len(trips.stretch)
        pricing.mean_costs(graph, layout, count, hops, to_ends, float(start), float(end), rows, at_stop, out)
        return out

    def minutes_saved(self, labels: pricing.Labels, courses: Sequence[Course], headways: Floats) -> Floats:
        """[course, headway]"""
        graph, saved = self._graph, np.zeros((len(courses), len(headways)))
        longest_waits = np.maximum(60 * headways * graph.costs.wait * graph.ticks, 1).astype(np.float32)
        pricing.price_lines(graph, self._ride, labels, _as_arrays(courses), longest_waits, saved)
        return saved

    def stops_regained(self, score: Score, courses: Sequence[Course]) -> tuple[Ints, Ints]:
        """For each course: how many of the lost stops it passes near, and how many protected ones it calls at."""
        lines, cover = _as_arrays(courses), self._scorer.baseline.cover
        cells = np.ones(len(lines.stretch), np.float32), lines.stretch, lines.first_stretch[lines.first_run]
        takes = scipy.sparse.csr_array(cells, (len(courses), len(self._ride)))
        lost, unprotected = (np.flatnonzero(each(score.buses)) for each in (cover.lost, cover.unprotected))
        near, at = takes @ self._passes_near[:, lost], takes @ self._calls_at[:, unprotected]
        return np.diff(near.tocsr().indptr), np.diff(at.tocsr().indptr)


def _as_arrays(courses: Sequence[Course]) -> pricing.Lines:
    paths = list(chain.from_iterable(courses))
    first_run, first_stretch = (np.append(0, np.cumsum(list(map(len, each)))) for each in (courses, paths))
    return pricing.Lines(first_run, first_stretch, np.fromiter(chain.from_iterable(paths), np.int64))


def _reversed_trips(trips: Trips) -> Trips:
    """As they would be seen with time running backward."""
    count, onward = len(trips.onward), np.full(len(trips.onward), NONE)
    stays = np.flatnonzero(trips.onward != NONE)
    onward[count - 1 - trips.onward[stays]] = count - 1 - stays
    first_hop = trips.first_hop[-1] - trips.first_hop[::-1]
    return Trips(first_hop, trips.stretch[::-1].copy(), -trips.arrival[::-1], -trips.departure[::-1], onward)


def _reversed_graph(graph: Graph, end: int) -> Graph:
    """Its hops are those before the hours end, for as long as the other's."""
    shift = graph.end - end
    paths, stops = graph.transfers, len(graph.transfers.first) - 1
    source, order = np.repeat(np.arange(stops, dtype=np.int32), np.diff(paths.first)), np.argsort(paths.group)
    first = np.append(0, np.cumsum(np.bincount(paths.group, minlength=stops)))
    return graph._replace(
        tail=graph.head,
        head=graph.tail,
        boards=graph.alights,
        alights=graph.boards,
        transfers=Transfers(first, source[order], paths.walk[order], paths.needed[order]),
        start=-graph.end + shift,
        end=-graph.start + shift,
    )
