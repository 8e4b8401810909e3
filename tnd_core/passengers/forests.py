"""Paths where there is no choice of way. They need no search, and so no SciPy, which is slow to import."""

import numpy as np

from tnd_core.compiled import Floats, Ints

NOWHERE = -9999  # as SciPy marks it


def forest_paths(links: Ints, distance: Floats, origins: int) -> tuple[Floats, Ints] | None:
    """As `shortest_paths`, to the last bit. None unless the links have finite lengths and form no cycle."""
    zones, (a, b) = len(distance), links.T
    if len(links) >= zones or not np.isfinite(distance[a, b] + distance[b, a]).all():
        return None
    order, parent = _depth_first(links, zones)
    branches = [zone for zone in order if parent[zone] != NOWHERE]
    if len(branches) != len(links):
        return None

    # Rows are zones, and columns are origins in depth-first order, so that those below a zone are side by side.
    first = np.argsort(order)
    last, root = first + 1, np.arange(zones)
    lengths, before = np.full((zones, zones), np.inf), np.full((zones, zones), NOWHERE, np.int32)
    lengths[root, first] = 0

    def step(tail: int, head: int, sources: slice) -> None:
        lengths[head, sources] = lengths[tail, sources] + distance[tail, head]
        before[head, sources] = tail

    for zone in reversed(branches):
        last[parent[zone]] = max(last[parent[zone]], last[zone])
        step(zone, parent[zone], slice(first[zone], last[zone]))
    for zone in branches:
        root[zone] = top = root[parent[zone]]
        step(parent[zone], zone, slice(first[top], first[zone]))
        step(parent[zone], zone, slice(last[zone], last[top]))
    return np.ascontiguousarray(lengths.T[first[:origins]]), np.ascontiguousarray(before.T[first[:origins]])


def _depth_first(links: Ints, zones: int) -> tuple[list[int], list[int]]:
    """The zones, each followed by all that are below it; and each zone's parent."""
    neighbours: list[list[int]] = [[] for _ in range(zones)]
    for a, b in links.tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)
    order, parent, seen = [], [NOWHERE] * zones, [False] * zones
    waiting = [(zone, NOWHERE) for zone in range(zones)]
    while waiting:
        zone, above = waiting.pop()
        if not seen[zone]:
            seen[zone], parent[zone] = True, above
            order.append(zone)
            waiting += [(other, zone) for other in neighbours[zone]]
    return order, parent
