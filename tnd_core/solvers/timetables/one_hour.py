"""Scoring other departure times for a design's lines, on the journeys that start in one hour.

That takes a fifth of the time of scoring the whole day. Steady headways repeat within an hour, so it finds the same
connections. It is only a guide: the times that it picks are then scored like any others.
"""

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.solvers.timetables.graph import EARLY
from tnd_core.solvers.timetables.hop_times import Span
from tnd_core.solvers.timetables.lines import Design, Line
from tnd_core.solvers.timetables.scorer import Scorer

_HOUR = 3600
_FOLLOWED_FOR = 2 * _HOUR  # after the last passenger has set out
_SHORTEST_DAY = 6 * _HOUR  # of which one hour is much less work


def hours_to_try(span: Span) -> range:
    """When such an hour may start. It keeps away from the edges, where new trips meet today's."""
    start, end = span
    return range(start + _HOUR, end - _HOUR - _FOLLOWED_FOR, 60) if end - start >= _SHORTEST_DAY else range(0)


class OneHour:
    """The hour from `start`. `weights` are those of the scorer's pairs."""

    def __init__(self, scorer: Scorer, weights: Floats, design: Design, start: int) -> None:
        self._scorer, self._weights, self._design = scorer, weights, design
        self._graph = scorer.graph._replace(start=start - EARLY, end=start + _HOUR + _FOLLOWED_FOR)
        self._pairs = scorer.pairs._replace(first_departure=start + 30, weights=np.full(60, 1 / 60, np.float32))
        day = scorer.laid(design)
        margin = _HOUR // 2 * (day.way >= 0)  # as they may be moved in
        self._laid = day.only((day.ends >= self._graph.start - margin) & (day.starts <= self._graph.end + margin))

    def minutes(self, retimed: Design) -> float:
        """Of the mean trip. `retimed` is the design with other anchors."""
        laid, seconds = self._laid, np.zeros(len(self._laid.way), np.int32)
        for key, line in self._design.items():
            if retimed[key] is not line:
                is_its = (laid.key == key) & (laid.way >= 0)
                seconds[is_its] = _shifts(line, retimed[key])[laid.way[is_its]]
        trips, patterns, _ = self._scorer.joined(laid.later(seconds))
        minutes = self._scorer.journeys(trips, patterns, self._graph, self._pairs)[0]
        return float(np.einsum("i,i", self._weights, minutes))


def _shifts(line: Line, retimed: Line) -> Floats:
    """For each way, the fewest seconds that give its departures."""
    shifts, period = np.subtract(retimed.anchors, line.anchors), 60 * line.period
    return (shifts + period // 2) % period - period // 2 if period else shifts
