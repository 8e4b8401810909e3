"""Some trips as plain arrays, pattern by pattern, for the scorer."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Ints
from tnd_core.passengers.journeys.schedule import NONE
from tnd_core.solvers.timetables.rota import Workings
from tnd_core.solvers.timetables.stretches import Path

TimedPath = tuple[Path, Ints, Ints]  # with its departures and its arrivals, by trip and hop


class LaidTrips(NamedTuple):
    options: Ints  # [pattern, origin, option]
    pattern_size: Ints  # [pattern]: its trips
    trip_size: Ints  # [trip]: its hops
    is_own: Flags  # [trip]: whether it belongs to the service day
    key: Ints  # [trip]: its line's in the design
    way: Ints  # [trip]: its line's way; NONE for a trip of today
    stretch: Ints  # [hop]
    departure: Ints
    arrival: Ints
    workings: Workings  # of the service day's own trips

    @classmethod
    def of(cls, patterns: Sequence[TimedPath], options: Ints, is_own: Flags, workings: Workings) -> "LaidTrips":
        def joined(arrays: Iterable[Ints]) -> Ints:
            return np.concatenate([[], *(each.ravel() for each in arrays)]).astype(np.int32)

        return cls(
            options,
            np.array([len(times) for _, times, _ in patterns], np.int64),
            joined(np.full(len(times), len(path)) for path, times, _ in patterns),
            is_own,
            np.full(len(is_own), 0),
            np.full(len(is_own), NONE),
            joined(np.tile(path, len(times)) for path, times, _ in patterns),
            joined(departures for _, departures, _ in patterns),
            joined(arrivals for _, _, arrivals in patterns),
            workings,
        )

    @classmethod
    def together(cls, parts: Sequence["LaidTrips"]) -> "LaidTrips":
        *columns, workings = zip(*parts, strict=True)
        return cls._make([*map(np.concatenate, columns), Workings.together(workings)])

    @property
    def starts(self) -> Ints:
        return self.departure[np.cumsum(self.trip_size) - self.trip_size]

    @property
    def ends(self) -> Ints:
        return self.arrival[np.cumsum(self.trip_size) - 1]

    def only(self, is_kept: Flags) -> "LaidTrips":
        """`is_kept` is by trip."""
        pattern = np.repeat(np.arange(len(self.pattern_size)), self.pattern_size)
        patterns, sizes = np.unique(pattern[is_kept], return_counts=True)
        hops = np.repeat(is_kept, self.trip_size)
        return LaidTrips(
            self.options[patterns],
            sizes,
            self.trip_size[is_kept],
            self.is_own[is_kept],
            self.key[is_kept],
            self.way[is_kept],
            self.stretch[hops],
            self.departure[hops],
            self.arrival[hops],
            Workings._make(column[is_kept[self.is_own]] for column in self.workings),
        )

    def later(self, seconds: Ints) -> "LaidTrips":
        """`seconds` are by trip."""
        by_hop, own, workings = np.repeat(seconds, self.trip_size), seconds[self.is_own], self.workings
        return self._replace(
            departure=self.departure + by_hop,
            arrival=self.arrival + by_hop,
            workings=workings._replace(start=workings.start + own, end=workings.end + own),
        )
