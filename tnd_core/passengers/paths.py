"""Shortest paths, and the passengers that follow them."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tnd_core.compiled import Floats, Ints, kernel

_PIVOT_BLOCK = 16


def both_ways(links: Ints, distance: Floats) -> csr_array:
    """The links as a directed graph. Sparse, because a dense one reads a length of 0 as no link."""
    tails, heads = np.concatenate([links, links[:, ::-1]]).astype(np.int32).T
    return csr_array((distance[tails, heads], (tails, heads)), shape=distance.shape)


def shortest_paths(links: Ints, distance: Floats, origins: int) -> tuple[Floats, Ints]:
    """From each of the first `origins` zones: the distance to every zone, and the zone before it."""
    return dijkstra(both_ways(links, distance), indices=np.arange(origins), return_predecessors=True)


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
    # rows are finished first; every other row can then take all its pivots in one visit.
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
    """Passengers on each link: from its first zone to its second, and back."""
    zones = before.shape[1]
    flows = np.zeros((zones, zones))
    _assign(before, demand, flows, np.zeros(zones), np.zeros(zones, np.int64))
    return np.column_stack([flows[links[:, 0], links[:, 1]], flows[links[:, 1], links[:, 0]]])


@kernel
def _assign(before: Ints, demand: Floats, flows: Floats, load: Floats, waiting: Ints) -> None:
    # For each origin, a zone passes its load back once every zone beyond it has done so.
    for origin in range(len(before)):
        for zone in range(len(load)):
            load[zone], waiting[zone] = demand[origin, zone] if zone < len(demand) else 0.0, 0
        for zone in range(len(load)):
            if before[origin, zone] >= 0:
                waiting[before[origin, zone]] += 1
        for zone in range(len(load)):
            while waiting[zone] == 0 and before[origin, zone] >= 0:
                previous = before[origin, zone]
                flows[previous, zone] += load[zone]
                load[previous] += load[zone]
                waiting[zone] = -1
                waiting[previous] -= 1
                zone = previous
