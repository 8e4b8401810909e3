"""Walks along streets and footpaths.

A point joins the paths at the nearest spot on any of them, and the way there is walked in a straight line.

Distances are found for 32 targets at once, one in each lane of a vector, by the method of Bellman and Ford with a
queue: a junction whose distances have improved in any lane offers them to its neighbours. The targets of a batch lie
close together, so their searches advance side by side, and a junction is visited a few times in place of 32.

Invariant: a junction's distances start at the longest walk and only fall, so the search ends at that radius.
"""

import threading
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from tnd_core.compiled import Flags, Floats, Ints, helper, kernel, signed
from tnd_core.compiled.lanes import WIDE, aligned, bits, load, store
from tnd_core.geodesy import in_space, metres_in_a_degree
from tnd_core.passengers.journeys.walks import Nearby, by_source, in_batches, on_all_cores, pairs_within

_SAME_POINT = 0.01  # metres


class Paths(NamedTuple):
    """Stretches between junctions, each listed from both of its ends."""

    first: Ints  # [junction], and one more for the end
    neighbour: Ints
    metres: Floats


class OnPaths(NamedTuple):
    """Points, each with the stretch that it joins."""

    xyz: Floats
    stretch: Ints
    ends: Ints  # [point, 2]: the stretch's junctions
    to_end: Floats  # [point, 2]: the metres from the point to each
    off_path: Floats  # [point]: the metres from the point to the stretch


class _Scratch(NamedTuple):
    metres: Floats  # [junction, lane]; infinite between searches
    queue: Ints
    is_queued: Flags
    reached: Ints  # the junctions to clear afterwards


class PathWalks:
    """`shapes` are the stretches in WGS84, `ends` their junctions, and `metres` their lengths."""

    def __init__(self, shapes: NDArray[Any], ends: Ints, metres: Floats) -> None:
        self.shapes, self.ends, self.metres = shapes, ends.astype(np.int64), metres
        tails, heads = np.concatenate([self.ends, self.ends[:, ::-1]]).T
        order = np.argsort(tails, kind="stable")
        first = np.append(0, np.cumsum(np.bincount(tails)))
        self._paths = Paths(first, heads[order].astype(np.int32), np.tile(metres, 2)[order].astype(np.float32))
        latitude = np.mean(shapely.total_bounds(shapes)[1::2])
        self._to_metres = metres_in_a_degree(latitude)
        self._for_this_thread = threading.local()

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.transform(self.shapes, lambda points: points * self._to_metres))

    def locate(self, points: Floats) -> OnPaths:
        flat = shapely.points(np.asarray(points, float) * self._to_metres)
        stretch = self._index.nearest(flat)
        lines = self._index.geometries[stretch]
        share = np.nan_to_num(shapely.line_locate_point(lines, flat, normalized=True))
        off_path = shapely.distance(lines, flat)
        to_end = np.column_stack([share, 1 - share]) * self.metres[stretch, None] + off_path[:, None]
        return OnPaths(in_space(points), stretch.astype(np.int64), self.ends[stretch], to_end, off_path)

    def nearby(self, sources: Any, targets: Any, most_metres: float) -> Nearby:
        source, target, _ = pairs_within(sources.xyz, targets.xyz, most_metres)  # no walk beats the straight line
        candidates = by_source(len(sources.xyz), source, target, np.zeros(len(source)))

        def measure(batch: Ints) -> None:
            _walks_to_nearby(self._paths, sources, batch, targets, most_metres + 1.0, self._scratch(), candidates)

        with on_all_cores() as pool:
            list(pool.map(measure, in_batches(sources.xyz)))
        kept = candidates.metres <= most_metres
        kept_before = np.append(0, np.cumsum(kept))
        return Nearby(kept_before[candidates.first], candidates.other[kept], candidates.metres[kept])

    def to_batch(self, sources: Any, targets: Any, batch: Ints, most_metres: float, out: Floats) -> None:
        _walks_to_all(self._paths, targets, batch, sources, float(most_metres), self._scratch(), out)

    def _scratch(self) -> _Scratch:
        if not hasattr(self._for_this_thread, "scratch"):
            junctions = len(self._paths.first) - 1
            metres = aligned(junctions, WIDE, np.float32)
            metres[:] = np.inf
            queue, reached = np.zeros(junctions + 1, np.int32), np.zeros(junctions, np.int32)
            self._for_this_thread.scratch = _Scratch(metres, queue, np.zeros(junctions, bool), reached)
        return self._for_this_thread.scratch


@kernel
def _walks_to_all(
    paths: Paths, own: OnPaths, batch: Ints, others: OnPaths, most: float, scratch: _Scratch, out: Floats
) -> None:
    reached = _spread(paths, own, batch, most, scratch)
    for other in range(len(others.stretch)):
        by_one_end = load(scratch.metres, others.ends[other, 0], 0) + others.to_end[other, 0]
        by_the_other = load(scratch.metres, others.ends[other, 1], 0) + others.to_end[other, 1]
        store(out, other, 0, min(min(by_one_end, by_the_other), most))
        for lane in range(len(batch)):
            if own.stretch[batch[lane]] == others.stretch[other]:
                out[other, lane] = min(out[other, lane], _on_one_stretch(own, batch[lane], others, other))
    _clear(scratch, reached)


@kernel
def _walks_to_nearby(
    paths: Paths, own: OnPaths, batch: Ints, others: OnPaths, most: float, scratch: _Scratch, nearby: Nearby
) -> None:
    reached = _spread(paths, own, batch, most, scratch)
    for lane in range(len(batch)):
        point = batch[lane]
        for k in range(nearby.first[point], nearby.first[point + 1]):
            other = nearby.other[k]
            by_one_end = scratch.metres[others.ends[other, 0], lane] + others.to_end[other, 0]
            by_the_other = scratch.metres[others.ends[other, 1], lane] + others.to_end[other, 1]
            nearby.metres[k] = min(by_one_end, by_the_other)
            if own.stretch[point] == others.stretch[other]:
                nearby.metres[k] = min(nearby.metres[k], _on_one_stretch(own, point, others, other))
    _clear(scratch, reached)


@helper
def _on_one_stretch(own: OnPaths, point: int, others: OnPaths, other: int) -> float:
    apart = 0.0
    for axis in range(3):
        apart += abs(own.xyz[point, axis] - others.xyz[other, axis])
    if apart < _SAME_POINT:
        return 0.0
    along = (own.to_end[point, 0] - own.off_path[point]) - (others.to_end[other, 0] - others.off_path[other])
    return abs(along) + own.off_path[point] + others.off_path[other]


@helper
def _spread(paths: Paths, own: OnPaths, batch: Ints, most: float, scratch: _Scratch) -> int:
    """Find each junction's metres from each point of the batch. Returns how many junctions were reached."""
    metres, queue, is_queued = scratch.metres, scratch.queue, scratch.is_queued
    head = tail = reached = signed(0)
    for lane in range(len(batch)):
        for end in range(2):
            junction = own.ends[batch[lane], end]
            reached = _reach(scratch, junction, most, reached)
            metres[junction, lane] = min(metres[junction, lane], own.to_end[batch[lane], end])
            if not is_queued[junction]:
                queue[tail], is_queued[junction] = junction, True
                tail += 1
    while head != tail:
        junction = signed(queue[head])
        head = head + 1 if head + 1 < len(queue) else 0
        is_queued[junction] = False
        here = load(metres, junction, 0)
        for arc in range(paths.first[junction], paths.first[junction + 1]):
            neighbour = signed(paths.neighbour[arc])
            reached = _reach(scratch, neighbour, most, reached)
            further, known = here + paths.metres[arc], load(metres, neighbour, 0)
            if bits(further < known):
                store(metres, neighbour, 0, min(further, known))
                if not is_queued[neighbour]:
                    queue[tail], is_queued[neighbour] = neighbour, True
                    tail = tail + 1 if tail + 1 < len(queue) else 0
    return reached


@helper
def _reach(scratch: _Scratch, junction: int, most: float, reached: int) -> int:
    if scratch.metres[junction, 0] < np.inf:
        return reached
    store(scratch.metres, junction, 0, min(most, np.finfo(np.float32).max))
    scratch.reached[reached] = junction
    return reached + 1


@helper
def _clear(scratch: _Scratch, reached: int) -> None:
    for k in range(reached):
        store(scratch.metres, scratch.reached[k], 0, np.inf)
