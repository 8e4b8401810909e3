"""Shortest ways along streets, by Dijkstra's algorithm.

scipy's version holds the GIL, and cannot say which streets it used or what they cross without a pass in Python.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, helper, kernel
from tnd_core.compiled.workers import cores

NO_ARC = -1

_SOURCES_AT_ONCE = 8


class Arcs(NamedTuple):
    """Stretches of street between junctions, one for each direction, in the order of their tails."""

    first: Ints  # of each junction's arcs, and one more for the end
    tail: Ints
    head: Ints
    cost: Floats


class Search(NamedTuple):
    cost: Floats  # to each junction
    by: Ints  # the arc that leads to it
    along: Floats  # a second figure, summed along the way
    heap_cost: Floats
    heap_junction: Ints


def arcs_of(junctions: int, tail: Ints, head: Ints, cost: Floats) -> Arcs:
    """`tail` must be sorted."""
    first = np.searchsorted(tail, np.arange(junctions + 1))
    return Arcs(first.astype(np.uint32), tail.astype(np.uint32), head.astype(np.uint32), np.array(cost, float))


def _room(arcs: Arcs) -> Search:
    junctions, entries = len(arcs.first) - 1, len(arcs.head) + 2
    return Search(
        np.zeros(junctions),
        np.zeros(junctions, np.int32),
        np.zeros(junctions),
        np.zeros(entries),
        np.zeros(entries, np.uint32),
    )


def between(
    arcs: Arcs, places: Ints, summed: Floats, progress: Callable[[float], None] = lambda share: None
) -> tuple[Floats, Floats, Flags]:
    """For each pair of `places`: the least cost, and the arcs' `summed` along that way. Also the arcs used."""
    costs, sums = np.zeros((2, len(places), len(places)))
    used, places, summed = np.zeros(len(arcs.head), bool), places.astype(np.int64), np.array(summed, float)

    def from_some(first: int) -> None:
        search = _room(arcs)
        for row in range(first, min(first + _SOURCES_AT_ONCE, len(places))):
            _search(arcs, summed, places[row], np.int64(NO_ARC), search)
            costs[row], sums[row] = search.cost[places], search.along[places]
            _mark_ways(arcs, places, search, used)

    firsts = range(0, len(places), _SOURCES_AT_ONCE)
    with ThreadPoolExecutor(cores()) as pool:
        try:
            for done, _ in enumerate(pool.map(from_some, firsts), 1):
                progress(done / len(firsts))
        finally:
            pool.shutdown(cancel_futures=True)
    return costs, sums, used


def way(arcs: Arcs, source: int, target: int) -> list[int]:
    """The arcs of the same way that `between` takes."""
    search, taken = _room(arcs), []
    _search(arcs, arcs.cost, np.int64(source), np.int64(target), search)
    while (arc := int(search.by[target])) != NO_ARC:
        taken.append(arc)
        target = int(arcs.tail[arc])
    return taken[::-1]


@kernel
def _search(arcs: Arcs, summed: Floats, source: np.int64, target: np.int64, search: Search) -> None:
    """Stops at `target`, if there is one. A junction may be in the heap several times; only its least counts."""
    for junction in range(len(search.cost)):
        search.cost[junction], search.by[junction] = np.inf, NO_ARC
    search.cost[source] = search.along[source] = search.heap_cost[1] = 0.0
    search.heap_junction[1], size = source, np.int64(1)
    while size and search.heap_junction[1] != target:
        cost, here = search.heap_cost[1], search.heap_junction[1]
        size = _pop(search, size)
        if cost == search.cost[here]:
            for arc in range(arcs.first[here], arcs.first[here + 1]):
                there, further = arcs.head[arc], cost + arcs.cost[arc]
                if further < search.cost[there]:
                    search.cost[there], search.by[there] = further, arc
                    search.along[there] = search.along[here] + summed[arc]
                    size += 1
                    _rise(search, size, further, there)


@helper
def _pop(search: Search, size: np.int64) -> np.int64:
    """The gap at the top sinks to a leaf, and the last entry rises from there."""
    costs, junctions, gap, one = search.heap_cost, search.heap_junction, np.uint64(1), np.uint64(1)
    while gap + gap < size:
        child = gap + gap + np.uint64(costs[gap + gap + one] < costs[gap + gap])
        costs[gap], junctions[gap], gap = costs[child], junctions[child], child
    _rise(search, np.int64(gap), costs[size], junctions[size])
    return size - 1


@helper
def _rise(search: Search, place: np.int64, cost: float, junction: int) -> None:
    costs, junctions, gap, one = search.heap_cost, search.heap_junction, np.uint64(place), np.uint64(1)
    while gap > one and cost < costs[gap >> one]:
        costs[gap], junctions[gap], gap = costs[gap >> one], junctions[gap >> one], gap >> one
    costs[gap], junctions[gap] = cost, junction


@kernel
def _mark_ways(arcs: Arcs, places: Ints, search: Search, used: Flags) -> None:
    """Each arc is forgotten once it is marked, so that no stretch is walked twice."""
    for place in places:
        junction = place
        while search.by[junction] != NO_ARC:
            arc = search.by[junction]
            used[arc], search.by[junction], junction = True, NO_ARC, np.int64(arcs.tail[arc])
