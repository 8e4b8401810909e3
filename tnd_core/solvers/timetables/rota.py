"""The vehicles that run a day's trips: how few can do it, and which takes which."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.passengers.journeys.schedule import NONE
from tnd_core.solvers.timetables.kernels.blocks import NEW, assign_blocks
from tnd_core.solvers.timetables.kernels.fleet import Duties, fewest

_SHORTEST_TRIP = 1e-3  # seconds, as in `model/vehicles.py`


class Workings(NamedTuple):
    """For each trip of the service day: what its vehicle has to do."""

    first_stop: Ints
    last_stop: Ints
    start: Floats
    end: Floats
    block: Ints  # one of today's, NONE or NEW
    line: Ints  # trips of one line have one number
    pool: Ints  # likewise, for the trips that can share vehicles

    @classmethod
    def together(cls, parts: Iterable["Workings"]) -> "Workings":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))


class Rota:
    """Every trip rests for `rest_share` of its time, and a new one for at least `rest_seconds`."""

    def __init__(self, trips: Workings, xyz: Floats, rest_share: float, rest_seconds: int, todays_blocks: int) -> None:
        self.trips, self._todays_blocks = trips, todays_blocks
        order = self._order = np.lexsort([trips.last_stop, trips.first_stop, trips.end, trips.start])
        start, end = trips.start[order].astype(float), trips.end[order].astype(float)
        rest = np.maximum(rest_share * (end - start), rest_seconds * (trips.block[order] == NEW))
        first, last = (stops[order].astype(np.int64) for stops in (trips.first_stop, trips.last_stop))
        self._duties = Duties(first, last, start, end, np.maximum(end + rest, start + _SHORTEST_TRIP), xyz)

    def fewest_vehicles(self) -> int:
        return fewest(self._duties)

    def blocks(self) -> tuple[Ints, Ints]:
        """Each trip's block, and the trip into which its passengers may stay aboard. Either may be NONE."""
        trips, order = self.trips, self._order
        in_order = trips.block[order]
        following = assign_blocks(self._duties, trips.line[order], trips.pool[order], in_order, self._todays_blocks)
        block, onward = np.empty((2, len(order)), np.int64)
        block[order], onward[order] = in_order, np.where(following == NONE, NONE, order[following])
        return block, onward
