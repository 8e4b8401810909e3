"""Ways along the streets between today's stops, where today's routes make a long detour.

A bus leaves a stop in the direction in which today's buses do, and comes to the next likewise. So it stops on the right
side of the street, and makes no U-turn there.
"""

from collections import defaultdict
from collections.abc import Collection
from itertools import product

import numpy as np
import scipy
import shapely
from shapely.ops import substring

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.geodesy import metres_in_a_degree
from tnd_core.model.door_to_door import Roads
from tnd_core.model.route_edit import NewStretch
from tnd_core.passengers.journeys.walks import pairs_within
from tnd_core.solvers.timetables.baseline import Baseline

_SHORTEST, _LONGEST = 300, 2000  # metres, in a straight line
_MOST_CIRCUITY = 1.6
_OFF_THE_STREET = 60  # metres
_SAVES = 300  # seconds at least, against the way on today's routes
_MOST_SAVED = 1800  # seconds that count
_NEARBY = 1500  # metres, within which buses show the speed
_ALIKE = 700  # metres, between the ends of two stretches of which one will do
_MOST_TRIED, _MOST_KEPT = 1500, 200
_AS_NEAR = 1  # metres, by which one street may be farther from a stop than another
_U_TURN = -0.8  # the cosine of a turn

_Place = tuple[int, float]  # an arc, and the metres along it


def useful_stretches(
    baseline: Baseline, is_key: Flags, open_hops: Collection[tuple[int, int]], roads: Roads
) -> list[NewStretch]:
    """Between key stops."""
    xyz, (tail, head) = baseline.xyz, np.array(sorted(open_hops)).T
    seconds = np.array([baseline.hops[pair].seconds + baseline.hops[pair].dwell for pair in sorted(open_hops)], float)
    metres = np.linalg.norm(xyz[head] - xyz[tail], axis=1)
    stops = np.intersect1d(np.flatnonzero(is_key), np.intersect1d(tail, head))
    if not (len(stops) and metres.sum() and seconds.sum()):
        return []
    near, hop, _ = pairs_within(xyz[stops], xyz[tail], _NEARBY)
    pace = (np.bincount(near, seconds[hop]) + seconds.mean()) / (np.bincount(near, metres[hop]) + metres.mean())

    routes = scipy.sparse.csr_array((seconds + 1, (tail, head)), (len(xyz),) * 2)
    by_bus = scipy.sparse.csgraph.dijkstra(routes, indices=stops, limit=2 * _MOST_SAVED)[:, stops]
    a, b, straight = pairs_within(xyz[stops], xyz[stops], _LONGEST)
    paces = (pace[a] + pace[b]) / 2
    saved = np.minimum(by_bus[a, b] - _MOST_CIRCUITY * straight * paces, _MOST_SAVED)
    tried = np.flatnonzero((saved >= _SAVES) & (straight >= _SHORTEST))
    tried = tried[np.argsort(straight[tried] / saved[tried], kind="stable")]

    points = baseline.today.stop_points
    streets, found, ends, tries = _Streets(roads, points, tail, head, stops), [], np.zeros((0, 2, 3)), 0
    for k in tried.tolist():
        pair = stops[[a[k], b[k]]]
        if (np.linalg.norm(ends - xyz[pair], axis=2).max(axis=1) < _ALIKE).any() or tuple(pair) in baseline.hops:
            continue
        course, tries = streets.way(int(pair[0]), int(pair[1]), _MOST_CIRCUITY * straight[k]), tries + 1
        if course is not None:
            points_on_it = tuple(map(tuple, (shapely.get_coordinates(course) / streets.scale).round(6).tolist()))
            found.append(NewStretch(int(pair[0]), int(pair[1]), int(np.ceil(course.length * paces[k])), points_on_it))
            ends = np.concatenate([ends, xyz[pair][None]])
        if len(found) == _MOST_KEPT or tries == _MOST_TRIED:
            break
    return found


class _Streets:
    """In metres, with each of `stops` on the arcs along which its buses pass. One stop may serve both ways."""

    def __init__(self, roads: Roads, points: Floats, tail: Ints, head: Ints, stops: Ints) -> None:
        self.scale = metres_in_a_degree(float(np.median(points[:, 1])))
        self._shapes, self._ends = shapely.transform(roads.shapes, lambda each: each * self.scale), roads.ends
        lengths, flat = shapely.length(self._shapes), points * self.scale
        longest_first = np.argsort(-lengths, kind="stable").tolist()
        self._arc = dict(zip(map(tuple, roads.ends[longest_first].tolist()), longest_first, strict=True))
        arcs = list(self._arc.values())
        size = (int(roads.ends.max()) + 1,) * 2
        self._graph = scipy.sparse.csr_array((lengths[arcs] + 0.01, tuple(roads.ends[arcs].T)), size)

        steps, heading = _unit(flat[head] - flat[tail]), np.zeros_like(flat)
        np.add.at(heading, tail, steps)
        np.add.at(heading, head, steps)
        spots = shapely.points(flat[stops])
        stop, arc = shapely.STRtree(self._shapes).query(spots, "dwithin", _OFF_THE_STREET)
        along = shapely.line_locate_point(self._shapes[arc], spots[stop])
        behind, ahead = (
            shapely.get_coordinates(shapely.line_interpolate_point(self._shapes[arc], np.maximum(along + each, 0)))
            for each in (-10, 10)
        )
        is_two_way = np.isin(stops, tail[np.isin(tail * len(points) + head, head * len(points) + tail)])
        fits = ((_unit(ahead - behind) * _unit(heading[stops[stop]])).sum(axis=1) > 0.5) | is_two_way[stop]
        stop, arc, along = stop[fits], arc[fits], along[fits]
        away, least = shapely.distance(self._shapes[arc], spots[stop]), np.full(len(stops), np.inf)
        np.minimum.at(least, stop, away)
        self._places: dict[int, list[_Place]] = defaultdict(list)
        for k in np.flatnonzero(away <= least[stop] + _AS_NEAR):
            self._places[int(stops[stop[k]])].append((int(arc[k]), float(along[k])))

    def way(self, source: int, target: int, most_metres: float) -> shapely.LineString | None:
        ways = (self._way(*ends, most_metres) for ends in product(self._places[source], self._places[target]))
        return min((way for way in ways if way is not None), key=shapely.length, default=None)

    def _way(self, source: _Place, target: _Place, most_metres: float) -> shapely.LineString | None:
        (first, leaves), (last, arrives) = source, target
        start, junction = int(self._ends[first, 1]), int(self._ends[last, 0])
        metres, before = scipy.sparse.csgraph.dijkstra(
            self._graph, indices=start, limit=most_metres, return_predecessors=True
        )
        if self._shapes[first].length - leaves + metres[junction] + arrives > most_metres:
            return None
        pieces = [substring(self._shapes[last], 0, arrives)]
        while junction != start:
            pieces.append(self._shapes[self._arc[int(before[junction]), junction]])
            junction = int(before[junction])
        pieces.append(substring(self._shapes[first], leaves, self._shapes[first].length))
        points = shapely.get_coordinates(pieces[::-1])
        points = points[np.append(True, np.linalg.norm(np.diff(points, axis=0), axis=1) > 0.5)]
        steps = _unit(np.diff(points, axis=0))
        turns_back = ((steps[1:] * steps[:-1]).sum(axis=1) < _U_TURN).any()
        return None if turns_back or len(points) < 2 else shapely.LineString(points)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9)
