"""Crossover: a tree takes the links of another tree, the donor, in one small region where the two differ.

Two good trees agree on most links, and each tends to be the better one in some parts of the city. Copying one region
at a time lets the search keep the better of each. A region starts from a random zone whose parent differs, and takes
in either the differing zones that are linked to it or those that are nearest. Each is then given its donor's parent.

Invariant: as for a kick, only `force_swap` alters the tree. Both trees must have the same root, or their parents could
not be compared.
"""

import numpy as np

from tnd_core.compiled import Ints, helper, signed
from tnd_core.solvers.trees.kernels.kicks import random_below
from tnd_core.solvers.trees.kernels.repair import RepairState, force_swap
from tnd_core.solvers.trees.kernels.tree import Tree, TreeInstance

_LARGEST_REGION = 0.3  # as a share of the zones whose parents differ


@helper
def crossover(instance: TreeInstance, tree: Tree, state: RepairState, donor: Ints) -> float:
    """Copy one region from the tree whose parents are `donor`. Returns the change in cost."""
    count = 0
    for zone in range(len(donor)):
        if tree.parent[zone] != donor[zone]:
            state.picked[count] = zone
            count += 1
    if count == 0:
        return 0.0
    differing = state.picked[:count]

    # The size is drawn evenly on a logarithmic scale, so most regions are small.
    size = min(count, int(2 * max(count * _LARGEST_REGION / 2, 1.0) ** np.random.random()) + 1)
    _exchange(differing, signed(0), random_below(count))
    if np.random.random() < 0.5:
        size = _linked_first(tree, donor, differing, size)
    else:
        _nearest_first(instance, differing, size)

    change = 0.0
    for _ in range(3):  # a link that would close a cycle may fit once the others have moved
        for zone in differing[:size]:
            change += force_swap(instance, tree, state, zone, zone, signed(donor[zone]))
    return change


@helper
def _linked_first(tree: Tree, donor: Ints, zones: Ints, wanted: int) -> int:
    """Move to the front about `wanted` of the `zones`, breadth first from the first. Returns how many there are."""
    taken = 1
    done = 0
    while done < taken < wanted:
        zone = zones[done]
        done += 1
        for k in range(taken, len(zones)):
            other = zones[k]
            is_parent = other == tree.parent[zone] or other == donor[zone]
            is_child = tree.parent[other] == zone or donor[other] == zone
            takes_its_parent = tree.parent[other] == donor[zone] or donor[other] == tree.parent[zone]
            if is_parent or is_child or takes_its_parent:
                _exchange(zones, taken, k)
                taken += 1
    return taken


@helper
def _nearest_first(instance: TreeInstance, zones: Ints, wanted: int) -> None:
    """Move to the front the `wanted` of the `zones` that are nearest to the first."""
    length = instance.length[zones[0]]
    for taken in range(1, wanted):
        nearest = taken
        for k in range(taken + 1, len(zones)):
            if length[zones[k]] < length[zones[nearest]]:
                nearest = k
        _exchange(zones, taken, nearest)


@helper
def _exchange(zones: Ints, a: int, b: int) -> None:
    zones[a], zones[b] = zones[b], zones[a]
