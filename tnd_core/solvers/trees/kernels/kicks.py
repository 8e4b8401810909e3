"""Kicks: the random perturbations of iterated local search, which take a tree out of a local optimum.

Single swaps cannot move a hub, because its links gain only if they move together. A kick picks a zone, here called
the hub, and another zone near it, and then does one of five things:

- Relink: the other zone becomes an end of the link that joins the hub's subtree to the rest.
- Insert: the other zone comes between the hub and the hub's parent.
- Hand over: the same, and the other zone also takes the hub's children.
- Exchange: the two zones take each other's places.
- Reroot: the hub's subtree is joined to the rest by a random one of its zones.

Invariant: a kick is made of `force_swap` calls alone, which skip any swap that is impossible or barred. So it always
leaves a spanning tree of allowed links, and `undo` can take it back.
"""

import numpy as np

from tnd_core.compiled import Ints, helper, signed
from tnd_core.solvers.trees.kernels.repair import RepairState, force_swap
from tnd_core.solvers.trees.kernels.tree import Tree, TreeInstance, contains

_RELINK, _INSERT, _HAND_OVER, _EXCHANGE, _REROOT = range(5)


@helper
def random_below(count: int) -> int:
    """A whole number from 0 to `count - 1`, from numba's generator for this thread."""
    return int(np.random.random() * count)


@helper
def kick(instance: TreeInstance, tree: Tree, state: RepairState) -> tuple[float, int]:
    """Kick the tree. Returns the change in cost, and the zone whose link a repair should keep at first."""
    zones = len(tree.order)
    near_count = state.near.shape[1]
    hub = random_below(zones)
    for _ in range(4):  # a leaf has little to gain
        if tree.size[hub] == 1:
            hub = random_below(zones)
    if np.random.random() < 0.3:  # this favours the trunk
        hub = signed(tree.parent[hub])
    other = signed(state.near[hub, int(np.random.random() ** 2 * near_count)])  # the square favours the nearest
    hub_parent = signed(tree.parent[hub])

    kind = random_below(signed(9)) // 2  # the last kind is half as likely as each of the others
    if kind == _REROOT:
        inner = signed(tree.order[tree.place[hub] + random_below(signed(tree.size[hub]))])
        for _ in range(5):  # look for an end outside the subtree
            if not contains(tree, hub, other):
                break
            if np.random.random() < 0.9:
                other = signed(state.near[inner, random_below(near_count)])
            else:
                other = random_below(zones)
        return force_swap(instance, tree, state, hub, inner, other), inner
    if kind == _RELINK:
        if contains(tree, hub, other):
            return force_swap(instance, tree, state, hub, other, hub_parent), other
        return force_swap(instance, tree, state, hub, hub, other), hub

    # The other three kinds all start by inserting, which alters these.
    hub_children = _list_children(tree, state, hub, signed(0))
    all_children = _list_children(tree, state, other, hub_children)
    other_parent = signed(tree.parent[other])

    change = 0.0
    if not contains(tree, other, hub):
        cut = hub if contains(tree, hub, other) else other
        change += force_swap(instance, tree, state, cut, other, hub_parent)
    change += force_swap(instance, tree, state, hub, hub, other)
    if kind == _INSERT:
        return change, hub
    change += _move_children(instance, tree, state, state.picked[:hub_children], hub, other)
    if kind == _EXCHANGE:
        change += force_swap(instance, tree, state, hub, hub, other_parent)
        change += _move_children(instance, tree, state, state.picked[hub_children:all_children], other, hub)
    return change, other


@helper
def _list_children(tree: Tree, state: RepairState, zone: int, listed: int) -> int:
    """Add the children of `zone` to the `listed` zones of `state.picked`. Returns the new number."""
    place = tree.place[zone] + 1
    while place < tree.place[zone] + tree.size[zone]:
        state.picked[listed] = tree.order[place]
        listed += 1
        place += tree.size[tree.order[place]]
    return listed


@helper
def _move_children(instance: TreeInstance, tree: Tree, state: RepairState, children: Ints, old: int, new: int) -> float:
    """Give `new` those of `children` that `old` still has. Returns the change in cost."""
    change = 0.0
    for child in children:
        if tree.parent[child] == old:
            change += force_swap(instance, tree, state, child, child, new)
    return change
