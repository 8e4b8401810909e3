"""The way that a bus takes from one stop to the next, cut from today's shapes."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.geodesy import metres_in_a_degree
from tnd_core.model.route_edit import NewStretch
from tnd_core.model.timetable import Timetable

_FARTHEST_STOP = 200  # metres from its trip's shape. Beyond that the shape is not trusted there


class HopShapes:
    def __init__(self, today: Timetable) -> None:
        self._today, self._points = today, today.stop_points
        self._cut_trip = cache(self._cut)

    @cached_property
    def _examples(self) -> dict[tuple[int, int], int]:
        """For each hop, a trip with a shape that runs it."""
        calls, found = self._today.calls, dict[tuple[int, int], int]()
        trips = self._today.trips.assign(size=np.diff(calls.first))
        for trip in trips[trips["shape_id"] != ""].drop_duplicates(["shape_id", "size"]).index:
            found |= dict.fromkeys(pairwise(calls.stop[calls.first[trip] : calls.first[trip + 1]].tolist()), trip)
        return found

    def along(self, stops: Sequence[int], new_stretches: Iterable[NewStretch] = ()) -> Floats:
        """Longitudes and latitudes. A hop that no shape covers is a straight line."""
        new = {(each.from_stop, each.to_stop): np.array(each.course) for each in new_stretches}
        pieces = []
        for pair in pairwise(stops):
            known = self._cut_trip(self._examples[pair]) if pair in self._examples else new
            pieces.append(known.get(pair, self._points[list(pair)]))
        points = np.concatenate(pieces).round(6)
        moves = np.append(True, np.diff(points, axis=0).any(axis=1))
        return points[moves] if moves.sum() > 1 else points[:2]

    def _cut(self, trip: int) -> dict[tuple[int, int], Floats]:
        """The stops are put on the shape in their order, as near as that allows. So a loop is not short-circuited."""
        calls, shape = self._today.calls, self._today.shapes[self._today.trips["shape_id"].iloc[trip]]
        stops = calls.stop[calls.first[trip] : calls.first[trip + 1]]
        scale = metres_in_a_degree(shape[0, 1])
        steps, to_stop = np.diff(shape, axis=0) * scale, (self._points[stops][:, None] - shape[:-1]) * scale
        share = np.clip((to_stop * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-9), 0, 1)
        metres = np.linalg.norm(to_stop - share[..., None] * steps, axis=2)  # [stop, step]
        total = metres.copy()
        for row in range(1, len(stops)):
            total[row] += np.minimum.accumulate(total[row - 1])
        step = [int(total[-1].argmin())]
        for row in range(len(stops) - 2, -1, -1):
            step.insert(0, int(total[row, : step[0] + 1].argmin()))
        rows = np.arange(len(stops))
        on_shape = shape[step] + (share[rows, step, None] * steps[step]) / scale
        is_near = metres[rows, step] <= _FARTHEST_STOP
        return {
            (int(stops[k]), int(stops[k + 1])): np.vstack(
                [on_shape[k], shape[step[k] + 1 : step[k + 1] + 1], on_shape[k + 1]]
            )
            for k in np.flatnonzero(is_near[:-1] & is_near[1:])
        }
