"""Street lines as a graph. They join where they share a vertex, so a bridge does not join what it crosses."""

import numpy as np
import shapely
from pyproj import Geod
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.model.geography import Shapes

GEOD = Geod(ellps="WGS84")

_GRID = 1e7  # to the degree, as in OpenStreetMap: about a centimetre
_SNAP_METRES = 1.0
_METRES = 111_195  # in a degree of latitude


def lengths_km(shapes: Shapes) -> Floats:
    points, line = shapely.get_coordinates(shapes, return_index=True)
    step_km = km_between(points[:-1], points[1:]) * (line[1:] == line[:-1])
    return np.bincount(line[1:], step_km, len(shapes)).astype(float)


def km_between(a: Floats, b: Floats) -> Floats:
    if len(a) > 1:
        return np.asarray(GEOD.inv(*a.T, *b.T)[2]) / 1000
    # pyproj would take arrays of one point for scalars.
    return np.array([GEOD.inv(*p, *q)[2] / 1000 for p, q in zip(a, b, strict=True)])


class StreetGraph:
    """`points` are the lines' vertices in turn. Step k runs from point k to the next, where both are on one line."""

    def __init__(self, shapes: Shapes, direction: Ints, *, snap: bool) -> None:
        points, line = shapely.get_coordinates(shapes, return_index=True)
        if snap:
            points, line = _with_loose_ends_joined(points, line)
        self.points = points
        self.line = line
        self.vertex = _vertices(points)
        self._direction = direction[line[:-1]]
        is_step = line[1:] == line[:-1]
        self._km = km_between(points[:-1], points[1:]) * is_step
        component = self._strong_components(is_step)
        inner = is_step & (component[:-1] == component[1:])
        longest = np.bincount(component[:-1], self._km * inner).argmax()
        self.connected: Flags = component == longest  # for each point
        self._used = inner & self.connected[:-1]
        self.used_km = float(self._km[self._used].sum())
        self.cut_off_km = float(self._km[~self._used].sum())

    def _strong_components(self, is_step: Flags) -> Ints:
        """For each point, the number of its strongly connected component."""
        tail, head = self.vertex[:-1], self.vertex[1:]
        forward, backward = is_step & (self._direction >= 0), is_step & (self._direction <= 0)
        starts = np.concatenate([tail[forward], head[backward]])
        ends = np.concatenate([head[forward], tail[backward]])
        count = int(self.vertex.max()) + 1
        arcs = csr_array((np.ones(len(starts), bool), (starts, ends)), (count, count))
        _, component = connected_components(arcs, connection="strong")
        return component[self.vertex]

    def stretches(self, joins: Ints) -> tuple[Ints, Ints, Floats]:
        """The first and last point and the km of each stretch between junctions, once for each direction that it may
        be driven in. The vertices `joins` are junctions too."""
        is_junction = np.bincount(self.vertex) > 1
        is_junction[joins] = True
        before, after = np.append(False, self._used), np.append(self._used, False)
        cut = is_junction[self.vertex] | (before != after)
        first, last = np.flatnonzero(cut & after), np.flatnonzero(cut & before)
        km = np.add.reduceat(self._km * self._used, first)
        direction = self._direction[first]
        forward, backward = direction >= 0, direction <= 0
        starts = np.concatenate([first[forward], last[backward]])
        ends = np.concatenate([last[forward], first[backward]])
        return starts, ends, np.concatenate([km[forward], km[backward]])

    def shapes(self, first: Ints, last: Ints) -> Shapes:
        stretch, steps = _group_members(np.abs(last - first) + 1)
        points = self.points[first[stretch] + np.sign(last - first)[stretch] * steps]
        return shapely.linestrings(points, indices=stretch) if len(first) else np.empty(0, object)


def _group_members(sizes: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes laid end to end: each member's group, and its place in it."""
    group = np.repeat(np.arange(len(sizes)), sizes)
    return group, np.arange(len(group)) - (np.cumsum(sizes) - sizes)[group]


def _vertices(points: Floats) -> Ints:
    x, y = np.rint(points * _GRID).astype(np.int64).T
    return np.unique(x * 2**31 + y, return_inverse=True)[1]


def _with_loose_ends_joined(points: Floats, line: Ints) -> tuple[Floats, Ints]:
    """An end that meets nothing becomes a vertex of each other line that passes within a metre."""
    vertex = _vertices(points)
    starts = np.flatnonzero(np.diff(line, prepend=-1, append=-1))
    ends = np.concatenate([starts[:-1], starts[1:] - 1])
    moves = np.append(True, (np.diff(vertex) != 0) | (np.diff(line) != 0))  # a repeated point meets nothing
    loose = ends[np.bincount(vertex[moves])[vertex[ends]] == 1]
    flat = points * [np.cos(np.radians(np.median(points[:, 1]))) * _METRES, _METRES]

    # Pair each loose end with every other line that passes close by.
    tree = shapely.STRtree(shapely.linestrings(flat, indices=line))
    found, other = tree.query(shapely.points(flat[loose]), "dwithin", _SNAP_METRES)
    is_another_line = line[loose[found]] != other
    end, other = loose[found][is_another_line], other[is_another_line]

    # For each pair, find the line's nearest step, and the share of that step that lies before the end.
    pair, place = _group_members(np.diff(starts)[other] - 1)
    step = starts[other][pair] + place
    along = flat[step + 1] - flat[step]
    to_end = flat[end][pair] - flat[step]
    share = np.clip((along * to_end).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12), 0, 1)
    gap = np.hypot(*(to_end - share[:, None] * along).T)
    order = np.lexsort([gap, pair])
    nearest = order[np.diff(pair[order], prepend=-1) > 0]

    # Beyond a line's own end, the new vertex becomes its end.
    offset = share[nearest]
    offset[offset == 0] = -1e-7
    offset[offset == 1] = 1 + 1e-7
    where = step[nearest] + offset
    order = np.argsort(np.concatenate([np.arange(len(points)), where]), kind="stable")
    return np.vstack([points, points[end]])[order], np.concatenate([line, other])[order]
