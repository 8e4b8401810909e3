"""How far it is to walk: in a straight line with an allowance for detours, or along paths."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, Protocol

import numpy as np
import scipy

from tnd_core.compiled import Floats, Ints, kernel
from tnd_core.compiled.lanes import WIDE
from tnd_core.compiled.workers import cores
from tnd_core.geodesy import in_space

DETOUR = 1.3  # a walk, over the straight line


class Nearby(NamedTuple):
    """For each of some points, the others that are within a walk."""

    first: Ints  # [point], and one more for the end
    other: Ints
    metres: Floats


class Located(Protocol):
    """Points, as a way of walking has prepared them."""

    @property
    def xyz(self) -> Floats: ...


class Walks(Protocol):
    def locate(self, points: Floats) -> Located:
        """Prepare points, which are rows of longitude and latitude."""

    def nearby(self, sources: Located, targets: Located, most_metres: float) -> Nearby:
        """The targets within a walk of each source."""

    def to_batch(self, sources: Located, targets: Located, batch: Ints, most_metres: float, out: Floats) -> None:
        """Fill `out[source, k]` with the metres to the target `batch[k]`. Longer walks count as `most_metres`."""


def pairs_within(sources: Floats, targets: Floats, most_metres: float) -> tuple[Ints, Ints, Floats]:
    """Each source and target, given by `in_space`, that are this near in a straight line; and how near."""
    trees = scipy.spatial.KDTree(sources), scipy.spatial.KDTree(targets)
    pairs = trees[0].sparse_distance_matrix(trees[1], most_metres, output_type="ndarray")
    return pairs["i"], pairs["j"], pairs["v"]


def by_source(count: int, source: Ints, other: Ints, metres: Floats) -> Nearby:
    order = np.argsort(source * (other.max(initial=0) + 1) + other)
    first = np.append(0, np.cumsum(np.bincount(source, minlength=count)))
    return Nearby(first, other[order].astype(np.int32), metres[order])


def in_batches(xyz: Floats) -> list[Ints]:
    """The points' numbers, in groups that fill a vector's lanes. Those of a group lie close together."""
    found: list[Ints] = []
    waiting = [np.arange(len(xyz))] if len(xyz) else []
    while waiting:
        members = waiting.pop()
        if len(members) <= WIDE:
            found.append(members)
            continue
        widest = np.ptp(xyz[members], axis=0).argmax()
        members = members[np.argsort(xyz[members, widest], kind="stable")]
        half = -(-len(members) // (2 * WIDE)) * WIDE  # whole batches, so that only the last has empty lanes
        waiting += [members[half:], members[:half]]
    return found


def on_all_cores() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(cores())


class _InSpace(NamedTuple):
    xyz: Floats


class StraightWalks:
    def locate(self, points: Floats) -> Located:
        return _InSpace(in_space(points))

    def nearby(self, sources: Located, targets: Located, most_metres: float) -> Nearby:
        source, target, straight = pairs_within(sources.xyz, targets.xyz, most_metres / DETOUR)
        return by_source(len(sources.xyz), source, target, DETOUR * straight)

    def to_batch(self, sources: Located, targets: Located, batch: Ints, most_metres: float, out: Floats) -> None:
        _straight_walks(sources.xyz, np.ascontiguousarray(targets.xyz[batch].T), most_metres, out)


@kernel
def _straight_walks(sources: Floats, targets: Floats, most_metres: float, out: Floats) -> None:
    for source in range(len(sources)):
        x, y, z = sources[source, 0], sources[source, 1], sources[source, 2]
        for k in range(targets.shape[1]):
            squared = (targets[0, k] - x) ** 2 + (targets[1, k] - y) ** 2 + (targets[2, k] - z) ** 2
            out[source, k] = min(DETOUR * np.sqrt(squared), most_metres)
