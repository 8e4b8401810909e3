"""The hours in which trips may change, and their peaks."""

from dataclasses import dataclass

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.model.timetable import Timetable
from tnd_core.solvers.timetables.hop_times import Span

ON_THE_HEELS = 0.25  # of a headway. Without such a trip, the gap is at most that much too long

_HOUR = 3600
_PEAK = 1.1  # times the median hour
_FEWEST_TRIPS = 2  # in a mean hour. With fewer, an hour is busy by chance


@dataclass(frozen=True, eq=False)
class DayShape:
    """`is_peak` has an entry for each of the hours, and `weights` one for each minute. They add up to 1."""

    span: Span
    is_peak: Flags
    weights: Floats
    by_riders_times: bool

    @classmethod
    def of(cls, today: Timetable, span: Span, trips_by_hour: Floats | None) -> "DayShape":
        """The peaks are the riders' where their times are known, by the hour of the clock. Otherwise today's."""
        start, end = span
        minutes = np.arange(start, end, 60)
        hour = (minutes - start) // _HOUR
        weights = np.ones(len(minutes))
        riders = weights * 0 if trips_by_hour is None else trips_by_hour[minutes // _HOUR % 24].astype(float)
        if riders.any():
            weights = riders
            weights += 0.1 * weights.mean()  # an hour that a survey missed still has riders
            busy = np.bincount(hour, weights) / np.bincount(hour)
        else:
            starts, ends = today.calls.starts, today.calls.ends
            within = today.is_own_trip & (starts >= start) & (starts < end)
            under_way = (starts[today.is_own_trip, None] <= minutes) & (minutes < ends[today.is_own_trip, None])
            busy = np.bincount(hour, under_way.sum(axis=0)) / np.bincount(hour)
            busy *= within.sum() >= _FEWEST_TRIPS * len(busy)
        return cls(span, busy > _PEAK * np.median(busy), weights / weights.sum(), bool(riders.any()))

    def holds(self, times: Floats | Ints) -> Flags:
        return (times >= self.span[0]) & (times < self.span[1])

    def moved_within(self, starts: Ints) -> Ints:
        """A trip that falls just outside the hours starts at their edge, unless it would run on another's heels."""
        inside, (first, last) = starts[self.holds(starts)], (self.span[0], self.span[1] - 60)
        early, late, edges = starts[starts < first], starts[starts > last], []
        if len(early) and inside.min(initial=last) - first >= ON_THE_HEELS * (inside.min(initial=last) - early.max()):
            edges.append(first)
        if len(late) and last - inside.max(initial=first) >= ON_THE_HEELS * (late.min() - inside.max(initial=first)):
            edges.append(last)
        return np.unique(np.append(inside, np.array(edges, np.int64)))

    def in_peak(self, times: Floats | Ints) -> Flags:
        hour = np.clip((times - self.span[0]) // _HOUR, 0, len(self.is_peak) - 1).astype(int)
        return self.holds(times) & self.is_peak[hour]

    @property
    def peaks(self) -> list[Span]:
        edges = self.span[0] + _HOUR * np.flatnonzero(np.diff(self.is_peak, prepend=False, append=False))
        return [(int(start), int(min(end, self.span[1]))) for start, end in edges.reshape(-1, 2)]

    def steady_starts(self, anchor: int, headway: float, peak_headway: float) -> tuple[Ints, Ints]:
        """Departures that are a whole number of headways from `anchor`, and that number for each.

        Where a peak begins or ends with a long gap, the trips on either side move in to even it out.
        """
        start, end = self.span
        times, numbers = [], []
        for minutes, is_peak in ((headway, False), (peak_headway, True)):
            gap = round(60 * minutes)
            number = np.arange(-((anchor - start) // gap), (end - 1 - anchor) // gap + 1)
            number = number[self.in_peak(anchor + number * gap) == is_peak]
            times.append(anchor + number * gap)
            numbers.append(number)
        order = np.argsort(np.concatenate(times))
        starts = np.concatenate(times)[order]
        for trip in np.flatnonzero(np.diff(starts) > 60 * max(headway, peak_headway)):
            around = starts[max(trip - 1, 0) : trip + 3]
            around[1:-1] = 60 * np.rint(np.linspace(around[0], around[-1], len(around))[1:-1] / 60)
        return starts, np.concatenate(numbers)[order]
