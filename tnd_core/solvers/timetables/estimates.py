"""Guessing which of many lines would do most for a design. `kernels/pricing.py` explains the method."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
import scipy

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
        stretch, stop = np.array([(n, stop) for n, stops in enumerate(space.stretches.stops) for stop in stops]).T
        shape = len(space.stretches), len(space.baseline.today.stops)
        self._calls_at = scipy.sparse.csc_array((np.ones(len(stop), np.float32), (stretch, stop)), shape)
        self._passes_near = scipy.sparse.csc_array(self._calls_at @ self._cover.near)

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
        lines, cover = _as_arrays(courses), self._cover
        cells = np.ones(len(lines.stretch), np.float32), lines.stretch, lines.first_stretch[lines.first_run]
        takes = scipy.sparse.csr_array(cells, (len(courses), len(self._ride)))
        lost, unprotected = (np.flatnonzero(each(score.buses)) for each in (cover.lost, cover.unprotected))
        near, at = takes @ self._passes_near[:, lost], takes @ self._calls_at[:, unprotected]
        return np.diff(near.tocsr().indptr), np.diff(at.tocsr().indptr)


def _as_arrays(courses: Sequence[Course]) -> pricing.Lines:
    paths = list(chain.from_iterable(courses))
    first_run, first_stretch = (np.append(0, np.cumsum(list(map(len, each)))) for each in (courses, paths))
    return pricing.Lines(first_run, first_stretch, np.fromiter(chain.from_iterable(paths), np.int64))
