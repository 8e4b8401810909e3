"""Shortest paths on links, and the passengers that follow them.

Paths on a network come from Dijkstra's algorithm or, where it has no cycle, from `forests`. Paths over a whole table
of distances come from Floyd and Warshall's algorithm, the one kernel here. Its invariant is that once a zone has been
a pivot, no entry can be shortened by going through that zone.
"""

import numpy as np
import scipy

from tnd_core.compiled import Floats, Ints, kernel
from tnd_core.passengers.forests import forest_paths

_PIVOT_BLOCK = 16  # zones
_CELLS_AT_ONCE = 30_000  # which stay in cache


def both_ways(links: Ints, distance: Floats) -> "scipy.sparse.csr_array":
    """The links as a directed graph. Sparse, because a dense one reads a length of 0 as no link."""
    tails, heads = np.concatenate([links, links[:, ::-1]]).astype(np.int32).T
    return scipy.sparse.csr_array((distance[tails, heads], (tails, heads)), shape=distance.shape)


def shortest_paths(links: Ints, distance: Floats, origins: int) -> tuple[Floats, Ints]:
    """From each of the first `origins` zones: the distance to every zone, and the zone before it."""
    in_forest = forest_paths(links, distance, origins)
    if in_forest is not None:
        return in_forest
    graph = both_ways(links, distance)
    return scipy.sparse.csgraph.dijkstra(graph, indices=np.arange(origins), return_predecessors=True)


def path_back(before: Ints, zone: int) -> list[int]:
    """From `zone` to where a search for shortest paths began, given the zone before each."""
    path = [int(zone)]
    while before[path[-1]] >= 0:
        path.append(int(before[path[-1]]))
    return path


def closure(distance: Floats) -> Floats:
    """The shortest path between every pair when every finite entry is a link."""
    shortest = np.array(distance, dtype=np.float64, order="C")
    _floyd_warshall(shortest)
    return shortest


@kernel
def _floyd_warshall(shortest: Floats) -> None:
    # Pivots go in blocks that stay in cache, which scipy's version does not do. A block's own
    # rows are finished first; every other row can then take all its pivots in one pass.
    zones = len(shortest)
    for first in range(0, zones, _PIVOT_BLOCK):
        last = min(first + _PIVOT_BLOCK, zones)
        for via in range(first, last):
            for origin in range(first, last):
                _relax(shortest[origin], shortest[origin, via], shortest[via])
        for origin in range(zones):
            for via in range(first, last):
                _relax(shortest[origin], shortest[origin, via], shortest[via])


@kernel
def _relax(row: Floats, to_via: float, onward: Floats) -> None:
    for k in range(len(row)):
        row[k] = min(row[k], to_via + onward[k])


def link_flows(links: Ints, before: Ints, demand: Floats) -> Floats:
    """Passengers on each link: from its first zone to its second, and back.

    It uses only NumPy, so that showing a saved network loads no kernel.
    """
    zones = before.shape[1]
    flows = np.zeros((len(links), 2))
    at_once = max(_CELLS_AT_ONCE // zones, 1)
    for first in range(0, len(before), at_once):
        previous = before[first : first + at_once]
        trips = np.pad(demand[first : first + at_once], ((0, 0), (0, zones - len(demand))))
        load = _loads(previous, trips)
        for direction, (tail, head) in enumerate((links.T, links.T[::-1])):
            is_used = previous[:, head] == tail
            flows[:, direction] += (load[:, head] * is_used).sum(axis=0)  # for speed, a product and not a selection
    return flows


def _loads(before: Ints, trips: Floats) -> Floats:
    """From each origin, the trips to each zone and beyond it.

    This is pointer jumping. Each cell of the flattened table points back along its path, at first by one zone. A round
    adds each cell's load to the cell that it points to, and then doubles the pointers' reach.
    """
    nowhere = before.size  # an extra cell, for the pointers that have passed their origin
    row_start = np.arange(0, before.size, before.shape[1])[:, None]
    back = np.append(np.where(before >= 0, before + row_start, nowhere), nowhere)
    load = np.append(trips, 0.0)
    while back.min() < nowhere:
        load += np.bincount(back, load, nowhere + 1)
        back = back[back]
    return load[:-1].reshape(before.shape)
