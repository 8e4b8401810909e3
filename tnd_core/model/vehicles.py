"""How many vehicles a day's trips need.

Each pair of trips that one vehicle runs in turn saves a vehicle, so the fewest vehicles are the trips less a maximum
matching of their ends to their starts. Listing every such pair would take memory that grows with the square of the
trips. So the matching is found as a maximum flow, in which a vehicle can also wait at a terminal: it is then enough to
join an end to the first start that it can reach at each terminal, and only where no later end at its own terminal
reaches that start too.
"""

from typing import NamedTuple

import numpy as np
import scipy

from tnd_core.compiled import Floats, Ints
from tnd_core.geodesy import in_space

EMPTY_DETOUR = 1.3  # an empty run, over the straight line
EMPTY_SPEED = 25 / 3.6  # metres a second
SAME_PLACE = 400  # metres
_ON_TIME = 1e-6  # seconds
_SHORTEST_TRIP = 1e-3  # seconds, so that two trips of no length cannot each follow the other


class TerminalTimes(NamedTuple):
    """Where and when each trip starts and ends. Times are in seconds."""

    first_stop: Ints
    start: Floats
    last_stop: Ints
    end: Floats


def fewest_vehicles(trips: TerminalTimes, stop_points: Floats, rest: float = 0) -> int:
    """After each trip, its vehicle rests for the share `rest` of the trip's time."""
    count = len(trips.start)
    if not count:
        return 0
    free = np.maximum(trips.end + rest * (trips.end - trips.start), trips.start + _SHORTEST_TRIP)
    ends, starts = np.lexsort([free, trips.last_stop]), np.lexsort([trips.start, trips.first_stop])
    end_stop, free = trips.last_stop[ends], free[ends]
    start_stop, start = trips.first_stop[starts], trips.start[starts]

    # The nodes are the ends and then the starts, each by terminal and time; and then the source and the sink.
    waits_after_end = np.flatnonzero(np.diff(end_stop) == 0)
    waits_for_start = count + np.flatnonzero(np.diff(start_stop) == 0)
    tails, heads = [waits_after_end, waits_for_start], [waits_after_end + 1, waits_for_start + 1]
    xyz = in_space(stop_points)
    end_xyz = xyz[end_stop]
    for terminal, first, size in zip(*np.unique(start_stop, return_index=True, return_counts=True), strict=True):
        ready = free + empty_run_seconds(np.linalg.norm(end_xyz - xyz[terminal], axis=1))
        reached = np.searchsorted(start[first : first + size], ready - _ON_TIME)
        is_latest = np.append((np.diff(reached) != 0) | (np.diff(end_stop) != 0), True)
        joined = np.flatnonzero(is_latest & (reached < size))
        tails.append(joined)
        heads.append(count + first + reached[joined])

    source, sink, each = 2 * count, 2 * count + 1, np.arange(count)
    tail = np.concatenate([*tails, np.full(count, source), count + each], dtype=np.int32)
    head = np.concatenate([*heads, each, np.full(count, sink)], dtype=np.int32)
    capacity = np.where((tail == source) | (head == sink), 1, count).astype(np.int32)
    graph = scipy.sparse.csr_array((capacity, (tail, head)), shape=(sink + 1, sink + 1))
    return count - int(scipy.sparse.csgraph.maximum_flow(graph, source, sink).flow_value)


def empty_run_seconds(straight_metres: Floats) -> Floats:
    return np.where(straight_metres <= SAME_PLACE, 0, EMPTY_DETOUR * straight_metres / EMPTY_SPEED)
