"""Paths where there is no choice of way. They need no search, and so no SciPy, which is slow to import."""

import numpy as np

from tnd_core.compiled import Floats, Ints

NOWHERE = -9999  # as SciPy marks it


def forest_paths(links: Ints, distance: Floats, origins: int) -> tuple[Floats, Ints] | None:
    """As `shortest_paths`, to the last bit. None unless the links have finite lengths and form no cycle."""
    zones = len(distance)
    a, b = links.T
    if len(links) >= zones or not np.isfinite(distance[a, b] + distance[b, a]).all():
        return None
    order, parent = _depth_first(links, zones)
    children = [zone for zone in order if parent[zone] != NOWHERE]
    if len(children) != len(links):  # a link that leads to no child closes a cycle
        return None

    # Rows are zones, and columns are origins in depth-first order, so that those below a zone are side by side.
    first = np.argsort(order)
    end = first + 1  # a zone's subtree will be the columns first[zone]:end[zone]
    lengths = np.full((zones, zones), np.inf)
    lengths[np.arange(zones), first] = 0
    before = np.full((zones, zones), NOWHERE, np.int32)

    def step(tail: int, head: int, sources: slice) -> None:
        lengths[head, sources] = lengths[tail, sources] + distance[tail, head]
        before[head, sources] = tail

    # Paths go up from the origins below each zone, and then down to it from the other origins of its tree.
    for zone in reversed(children):
        end[parent[zone]] = max(end[parent[zone]], end[zone])
        step(zone, parent[zone], slice(first[zone], end[zone]))
    root = np.arange(zones)
    for zone in children:
        top = root[parent[zone]]
        root[zone] = top
        step(parent[zone], zone, slice(first[top], first[zone]))
        step(parent[zone], zone, slice(end[zone], end[top]))
    return np.ascontiguousarray(lengths.T[first[:origins]]), np.ascontiguousarray(before.T[first[:origins]])


def _depth_first(links: Ints, zones: int) -> tuple[list[int], list[int]]:
    """The zones, each followed by all that are below it; and each zone's parent."""
    neighbours: list[list[int]] = [[] for _ in range(zones)]
    for a, b in links.tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)
    order = []
    parent = [NOWHERE] * zones
    seen = [False] * zones
    stack = [(zone, NOWHERE) for zone in range(zones)]
    while stack:
        zone, above = stack.pop()
        if not seen[zone]:
            seen[zone] = True
            parent[zone] = above
            order.append(zone)
            stack += [(other, zone) for other in neighbours[zone]]
    return order, parent
