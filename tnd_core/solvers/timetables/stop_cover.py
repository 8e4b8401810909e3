"""Which of today's stops keep a service."""

from collections.abc import Collection

import numpy as np
import scipy

from tnd_core.compiled import Flags, Ints
from tnd_core.geodesy import in_space
from tnd_core.model.judgement import NEAR_METRES
from tnd_core.model.timetable import Calls, Timetable
from tnd_core.passengers.journeys.walks import pairs_within
from tnd_core.solvers.timetables.day_shape import DayShape

_SECONDS_FOR_A_BUS = 3 * 3600
_NEARLY_NONE = 0.2  # of today's buses


class StopCover:
    """A stop needs a bus for every three of the hours, or as many as it has today. `near[stop, other]` is sparse."""

    def __init__(self, today: Timetable, day: DayShape, protected_ids: Collection[str]) -> None:
        self._day, xyz = day, in_space(today.stop_points)
        source, target, _ = pairs_within(xyz, xyz, NEAR_METRES)
        self.near = scipy.sparse.csr_array((np.ones(len(source), np.float32), (source, target)), (len(xyz),) * 2)
        self.needed = np.minimum(self.buses(today.calls), np.ceil((day.span[1] - day.span[0]) / _SECONDS_FOR_A_BUS))
        self.is_protected = today.stops["stop_id"].isin(protected_ids).to_numpy()

    def buses(self, calls: Calls) -> Ints:
        """That serve each stop within the hours."""
        counts = self._day.holds(calls.departure) & (calls.boards | calls.alights)
        return np.bincount(calls.stop[counts], minlength=self.near.shape[0])

    def best_nearby(self, buses: Ints) -> Ints:
        return np.maximum.reduceat(buses[self.near.indices], self.near.indptr[:-1])

    def lost(self, buses: Ints) -> Flags:
        return self.best_nearby(buses) < self.needed

    def closed(self, before: Ints, after: Ints) -> Flags:
        """Those with no bus, or only the few that set out before the hours."""
        return (after < self.needed) & (after <= _NEARLY_NONE * before)

    def unprotected(self, buses: Ints) -> Flags:
        """The protected stops that have too few buses of their own."""
        return self.is_protected & (buses < self.needed)
