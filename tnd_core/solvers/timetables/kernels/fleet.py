"""The fewest vehicles that can run some trips, as `model/vehicles.py` counts them, but in a millisecond.

Trips are first chained greedily. Each pass then looks for augmenting paths from all unmatched ends at once, breadth
first. The starts that an end can reach at one terminal are all those from some time on, so a pass keeps only the
earliest start seen at each terminal.

Invariant: a pass that finds no path proves the matching to be the largest.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel, signed
from tnd_core.model.vehicles import EMPTY_DETOUR, EMPTY_SPEED, SAME_PLACE
from tnd_core.passengers.journeys.schedule import NONE

_ON_TIME = 1e-6  # seconds


class Duties(NamedTuple):
    """Trips, in the order of their starts. Times are in seconds."""

    first_stop: Ints
    last_stop: Ints
    start: Floats
    end: Floats
    free: Floats  # when its vehicle has had its rest
    xyz: Floats  # [stop]


class _Matching(NamedTuple):
    before: Ints  # [trip]: the one that its vehicle ran before
    after: Ints
    queue: Ints
    root: Ints  # [trip]: the unmatched end from which its end was reached
    reached_from: Ints  # [trip]: the end from which its start was reached
    unseen: Ints  # [terminal]: the end of its starts that this pass has not seen


def fewest(duties: Duties) -> int:
    by_terminal = np.argsort(duties.first_stop, kind="stable")
    first = np.flatnonzero(np.diff(duties.first_stop[by_terminal], prepend=-1, append=-1))
    return int(_fewest(duties, by_terminal, first, _Matching(*np.full((6, len(duties.start)), NONE))))


@helper
def empty_seconds(xyz: Floats, source: int, target: int) -> float:
    squared = 0.0
    for axis in range(3):
        squared += (xyz[source, axis] - xyz[target, axis]) ** 2
    return 0.0 if squared <= SAME_PLACE**2 else np.sqrt(squared) * (EMPTY_DETOUR / EMPTY_SPEED)


@kernel
def _fewest(duties: Duties, by_terminal: Ints, first: Ints, matching: _Matching) -> int:
    vehicles = _chain_greedily(duties, matching)
    while True:
        saved = _one_pass(duties, by_terminal, first, matching)
        if saved == 0:
            return vehicles
        vehicles -= saved


@helper
def _chain_greedily(duties: Duties, matching: _Matching) -> int:
    """Each trip takes the nearest vehicle that is in time, and of those the last to have come."""
    last_trip, vehicles = matching.queue, signed(0)
    for trip in range(len(duties.start)):
        chosen, least = vehicles, np.inf
        for vehicle in range(vehicles):
            idle = duties.start[trip] + _ON_TIME - duties.free[last_trip[vehicle]]
            if 0 <= idle < least:
                empty = empty_seconds(duties.xyz, duties.last_stop[last_trip[vehicle]], duties.first_stop[trip])
                if empty <= idle and idle + 10 * empty < least:
                    chosen, least = vehicle, idle + 10 * empty
        if chosen == vehicles:
            vehicles += 1
        else:
            matching.before[trip], matching.after[last_trip[chosen]] = last_trip[chosen], trip
        last_trip[chosen] = trip
    return vehicles


@helper
def _one_pass(duties: Duties, by_terminal: Ints, first: Ints, matching: _Matching) -> int:
    queue, root, unseen = matching.queue, matching.root, matching.unseen
    head = tail = saved = signed(0)
    for terminal in range(len(first) - 1):
        unseen[terminal] = first[terminal + 1]
    for trip in range(len(duties.start) - 1, -1, -1):  # the latest first, as they have the least choice
        if matching.after[trip] == NONE:
            queue[tail] = root[trip] = trip
            tail += 1
    while head < tail:
        end = queue[head]
        head += 1
        for terminal in range(len(first) - 1):
            if matching.after[root[end]] != NONE:
                break
            if unseen[terminal] == first[terminal]:
                continue
            latest = by_terminal[unseen[terminal] - 1]
            ready = duties.free[end] - _ON_TIME
            if duties.start[latest] < ready:
                continue
            ready += empty_seconds(duties.xyz, duties.last_stop[end], duties.first_stop[latest])
            while unseen[terminal] > first[terminal] and duties.start[by_terminal[unseen[terminal] - 1]] >= ready:
                unseen[terminal] -= 1
                trip = by_terminal[unseen[terminal]]
                matching.reached_from[trip] = end
                if matching.before[trip] == NONE:
                    _augment(matching, trip)
                    saved += 1
                    break
                queue[tail], root[matching.before[trip]] = matching.before[trip], root[end]
                tail += 1
    return saved


@helper
def _augment(matching: _Matching, trip: int) -> None:
    while trip != NONE:
        end = matching.reached_from[trip]
        freed = matching.after[end]
        matching.after[end], matching.before[trip] = trip, end
        trip = freed
