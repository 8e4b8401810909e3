"""Shortest ways along streets, by Dijkstra's algorithm.

Junctions are settled in the order of their cost from the source, which a binary heap keeps. A junction whose cost
falls is pushed again, and its older entries are skipped when they come up. The invariant is that a junction's cost is
final once it has been taken from the heap, which needs every arc's cost to be 0 or more.

SciPy's version holds the GIL, and cannot say which streets it used or what they cross without a pass in Python.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, helper, kernel
from tnd_core.compiled.workers import cores

NO_ARC = -1
_NO_TARGET = -1

_SOURCES_AT_ONCE = 8


class Arcs(NamedTuple):
    """Stretches of street between junctions, one for each direction, in the order of their tails."""

    first: Ints  # [junction]: where the arcs that leave it start, and one more for the end
    tail: Ints  # [arc]: the junction that it leaves
    head: Ints  # [arc]: the junction that it leads to
    cost: Floats  # [arc]: what a way minimises, such as km


class _Scratch(NamedTuple):
    """The arrays of a search from one source. The heap's top is at 1, so the children of k are at 2k and 2k + 1."""

    cost: Floats  # [junction]: of the best way to it so far, in the unit of `Arcs.cost`
    last_arc: Ints  # [junction]: of that way, or NO_ARC
    total: Floats  # [junction]: a second figure of the arcs, summed along that way
    heap_cost: Floats  # [entry]: the junction's cost when it was pushed
    heap_junction: Ints  # [entry]: the junction


def arcs_of(junctions: int, tail: Ints, head: Ints, cost: Floats) -> Arcs:
    """The arcs in the types that the kernels take. `tail` must be sorted."""
    first = np.searchsorted(tail, np.arange(junctions + 1))
    return Arcs(first.astype(np.uint32), tail.astype(np.uint32), head.astype(np.uint32), np.array(cost, float))


def _scratch_for(arcs: Arcs) -> _Scratch:
    junctions = len(arcs.first) - 1
    entries = len(arcs.head) + 2  # each arc pushes one at most; the source has one, and entry 0 is not used
    return _Scratch(
        cost=np.zeros(junctions),
        last_arc=np.zeros(junctions, np.int32),
        total=np.zeros(junctions),
        heap_cost=np.zeros(entries),
        heap_junction=np.zeros(entries, np.uint32),
    )


def between(
    arcs: Arcs, places: Ints, summed: Floats, progress: Callable[[float], None] = lambda share: None
) -> tuple[Floats, Floats, Flags]:
    """Find the way of least cost between each pair of `places`.

    Args:
        arcs: The streets.
        places: The junctions to start and end at.
        summed: A second figure for each arc, to add up along each way.
        progress: Called now and then with the share that is done, from 0 to 1.

    Returns:
        The cost for each pair, the sum of `summed` for each pair, and for each arc whether any of the ways uses it.
    """
    places = places.astype(np.int64)
    summed = np.array(summed, float)
    costs = np.zeros((len(places), len(places)))
    sums = np.zeros((len(places), len(places)))
    used = np.zeros(len(arcs.head), bool)

    def fill_rows(first: int) -> None:
        scratch = _scratch_for(arcs)
        for row in range(first, min(first + _SOURCES_AT_ONCE, len(places))):
            _dijkstra(arcs, summed, places[row], np.int64(_NO_TARGET), scratch)
            costs[row] = scratch.cost[places]
            sums[row] = scratch.total[places]
            _mark_ways(arcs, places, scratch, used)

    first_rows = range(0, len(places), _SOURCES_AT_ONCE)
    with ThreadPoolExecutor(cores()) as pool:
        try:
            for done, _ in enumerate(pool.map(fill_rows, first_rows), 1):
                progress(done / len(first_rows))
        finally:  # if `progress` raises, the rows that have not begun are dropped
            pool.shutdown(cancel_futures=True)
    return costs, sums, used


def way(arcs: Arcs, source: int, target: int) -> list[int]:
    """The arcs of the same way that `between` takes."""
    scratch = _scratch_for(arcs)
    _dijkstra(arcs, arcs.cost, np.int64(source), np.int64(target), scratch)
    backwards = []
    junction = target
    while scratch.last_arc[junction] != NO_ARC:
        arc = int(scratch.last_arc[junction])
        backwards.append(arc)
        junction = int(arcs.tail[arc])
    return backwards[::-1]


@kernel
def _dijkstra(arcs: Arcs, summed: Floats, source: np.int64, target: np.int64, scratch: _Scratch) -> None:
    """Fill `scratch` with the ways from `source`. It stops once `target` is settled, if there is one."""
    for junction in range(len(scratch.cost)):
        scratch.cost[junction] = np.inf
        scratch.last_arc[junction] = NO_ARC
    scratch.cost[source] = scratch.total[source] = 0.0
    scratch.heap_cost[1] = 0.0
    scratch.heap_junction[1] = source
    size = np.int64(1)
    while size and scratch.heap_junction[1] != target:
        cost = scratch.heap_cost[1]
        here = scratch.heap_junction[1]
        size = _pop(scratch, size)
        if cost != scratch.cost[here]:  # a better way was found after this entry was pushed
            continue
        for arc in range(arcs.first[here], arcs.first[here + 1]):
            there = arcs.head[arc]
            new_cost = cost + arcs.cost[arc]
            if new_cost < scratch.cost[there]:
                scratch.cost[there] = new_cost
                scratch.last_arc[there] = arc
                scratch.total[there] = scratch.total[here] + summed[arc]
                size += 1
                _sift_up(scratch, size, new_cost, there)


@helper
def _pop(scratch: _Scratch, size: np.int64) -> np.int64:
    """Remove the heap's top, and return its new size. The gap sinks to a leaf, and the last entry rises from there."""
    costs, junctions = scratch.heap_cost, scratch.heap_junction
    one = np.uint64(1)  # unsigned indices spare numba its check for negative ones
    gap = one
    while gap + gap < size:
        left = gap + gap
        child = left + np.uint64(costs[left + one] < costs[left])  # branch-free for speed, as either is as likely
        costs[gap] = costs[child]
        junctions[gap] = junctions[child]
        gap = child
    _sift_up(scratch, np.int64(gap), costs[size], junctions[size])
    return size - 1


@helper
def _sift_up(scratch: _Scratch, start: np.int64, cost: float, junction: int) -> None:
    """Put an entry into the heap at the gap `start`, or as far above it as its cost belongs."""
    costs, junctions = scratch.heap_cost, scratch.heap_junction
    one = np.uint64(1)
    gap = np.uint64(start)
    while gap > one and cost < costs[gap >> one]:
        parent = gap >> one
        costs[gap] = costs[parent]
        junctions[gap] = junctions[parent]
        gap = parent
    costs[gap] = cost
    junctions[gap] = junction


@kernel
def _mark_ways(arcs: Arcs, places: Ints, scratch: _Scratch, used: Flags) -> None:
    """Mark the arcs on the ways to `places`. Each is forgotten once it is marked, so no stretch is walked twice."""
    for place in places:
        junction = place
        while scratch.last_arc[junction] != NO_ARC:
            arc = scratch.last_arc[junction]
            used[arc] = True
            scratch.last_arc[junction] = NO_ARC
            junction = np.int64(arcs.tail[arc])
