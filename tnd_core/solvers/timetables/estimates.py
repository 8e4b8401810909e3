"""Guessing which of many lines would do most for a design. `kernels/pricing.py` explains the method."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from itertools import chain, pairwise
from operator import or_

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.solvers.timetables.kernels import pricing
from tnd_core.solvers.timetables.line_space import LineSpace
from tnd_core.solvers.timetables.lines import Course
from tnd_core.solvers.timetables.riders import RiderWalks, Score, in_blocks

_LEVELS = np.array([-3, -1, 1, 3]) / np.sqrt(5)  # with a mean of 0 and a standard deviation of 1


class DrawnPairs:
    """The pairs that have a weight, side by side as in `pricing.Labels`. `ride` has each stretch's ticks."""

    def __init__(self, space: LineSpace, walks: RiderWalks, weights: Floats) -> None:
        self.drawn, ticks = np.flatnonzero(weights), space.graph.ticks
        self.weight = in_blocks(weights[None, self.drawn] / (60 * ticks), np.float32)
        self.ride = ((space.stretches.seconds + space.stretches.dwell) * ticks).astype(np.float32)
        self.access = in_blocks(walks.access[:, walks.origin[self.drawn]], np.float32)
        self.egress = in_blocks(walks.egress[:, walks.destination[self.drawn]], np.float32)


class Estimator:
    def __init__(self, space: LineSpace, pairs: DrawnPairs) -> None:
        self._graph, self._cover, self._pairs, self._ride = space.graph, space.baseline.cover, pairs, pairs.ride
        near = self._cover.near
        near_stop = [_bits(near.indices[start:end].tolist()) for start, end in pairwise(near.indptr)]
        self._calls_at = [_bits(stops) for stops in space.stretches.stops]
        self._passes_near = [reduce(or_, (near_stop[stop] for stop in stops)) for stops in space.stretches.stops]
        self._served = lru_cache(maxsize=20_000)(self._stops_served)

    def labels(self, score: Score, stop_costs: tuple[Floats, Floats], rescue: float) -> pricing.Labels:
        """`rescue` is the minutes that it is worth to give a stranded pair a way."""
        pairs = self._pairs
        levels = score.minutes[pairs.drawn] + np.outer(_LEVELS, score.spread[pairs.drawn])
        ticks = in_blocks(60 * self._graph.ticks * np.minimum(levels, self._graph.costs.worst), np.float32)
        rescues = in_blocks(rescue * score.is_stranded[None, pairs.drawn], np.float32)
        return pricing.Labels(pairs.access, pairs.egress, *stop_costs, ticks, pairs.weight, rescues)

    def minutes_saved(self, labels: pricing.Labels, courses: Sequence[Course], headways: Floats) -> Floats:
        """[course, headway]"""
        graph, saved = self._graph, np.zeros((len(courses), len(headways)))
        longest_waits: np.ndarray = np.maximum(60 * headways * graph.costs.wait * graph.ticks, 1).astype(np.float32)
        pricing.price_lines(graph, self._ride, labels, _as_arrays(courses), longest_waits, saved)
        return saved

    def stops_regained(self, score: Score, courses: Sequence[Course]) -> tuple[Ints, Ints]:
        """For each course: how many of the lost stops it passes near, and how many protected ones it calls at."""
        lost, unprotected = (
            _bits(np.flatnonzero(each(score.buses)).tolist()) for each in (self._cover.lost, self._cover.unprotected)
        )
        served = map(self._served, courses)
        near, at = np.transpose([((near & lost).bit_count(), (at & unprotected).bit_count()) for near, at in served])
        return near, at

    def _stops_served(self, course: Course) -> tuple[int, int]:
        """Those that it passes near, and those that it calls at."""
        stretches = sum(course, ())
        near, at = (reduce(or_, map(bits.__getitem__, stretches)) for bits in (self._passes_near, self._calls_at))
        return near, at


def _bits(stops: Iterable[int]) -> int:
    """A set with one bit for each stop."""
    return sum(1 << stop for stop in set(stops))


def _as_arrays(courses: Sequence[Course]) -> pricing.Lines:
    paths = list(chain.from_iterable(courses))
    first_run, first_stretch = (np.append(0, np.cumsum(list(map(len, each)))) for each in (courses, paths))
    return pricing.Lines(first_run, first_stretch, np.fromiter(chain.from_iterable(paths), np.int64))
