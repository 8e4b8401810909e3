"""Changes too large for one swap: moving a hub, turning a branch round, grafting from another tree."""

import numpy as np

from tnd_core.compiled import Ints, helper, signed
from tnd_core.solvers.trees.kernels.repair import Walk, force
from tnd_core.solvers.trees.kernels.tree import City, Tree, contains

_RELINK, _INSERT, _HAND_OVER, _EXCHANGE, _TURN = range(5)
_LARGEST_GRAFT = 0.3  # as a share of the links that differ


@helper
def below(count: int) -> int:
    return int(np.random.random() * count)


@helper
def kick(city: City, tree: Tree, walk: Walk) -> tuple[float, int]:
    """Disturb the tree at random. Returns the change in cost, and the zone whose link repair should spare."""
    zones, choices = len(tree.order), walk.near.shape[1]
    hub = below(zones)
    for _ in range(4):  # a leaf has little to gain
        if tree.size[hub] == 1:
            hub = below(zones)
    if np.random.random() < 0.3:  # leans towards the trunk
        hub = signed(tree.parent[hub])
    other, above = signed(walk.near[hub, int(np.random.random() ** 2 * choices)]), signed(tree.parent[hub])

    kind = below(signed(9)) // 2  # a turn gets half the others' share
    if kind == _TURN:
        inner = signed(tree.order[tree.place[hub] + below(signed(tree.size[hub]))])
        for _ in range(5):
            if contains(tree, hub, other):
                other = signed(walk.near[inner, below(choices)]) if np.random.random() < 0.9 else below(zones)
        return force(city, tree, walk, hub, inner, other), inner
    if kind == _RELINK:
        inner, outer = (other, above) if contains(tree, hub, other) else (hub, other)
        return force(city, tree, walk, hub, inner, outer), inner

    own = _list_children(tree, walk, hub, signed(0))
    both = _list_children(tree, walk, other, own)
    others_place, change = signed(tree.parent[other]), 0.0
    if not contains(tree, other, hub):
        change += force(city, tree, walk, hub if contains(tree, hub, other) else other, other, above)
    change += force(city, tree, walk, hub, hub, other)
    if kind == _INSERT:
        return change, hub
    change += _move_children(city, tree, walk, walk.picked[:own], hub, other)
    if kind == _EXCHANGE:
        change += force(city, tree, walk, hub, hub, others_place)
        change += _move_children(city, tree, walk, walk.picked[own:both], other, hub)
    return change, other


@helper
def graft(city: City, tree: Tree, walk: Walk, donor: Ints) -> float:
    """Take the `donor` tree's links in one patch where the two differ. Both hang from the same root."""
    differing = 0
    for zone in range(len(donor)):
        if tree.parent[zone] != donor[zone]:
            walk.picked[differing] = zone
            differing += 1
    if differing == 0:
        return 0.0
    pool = walk.picked[:differing]
    wanted = min(differing, int(2 * max(differing * _LARGEST_GRAFT / 2, 1.0) ** np.random.random()) + 1)
    _exchange(pool, signed(0), below(differing))
    taken = _touching(tree, donor, pool, wanted) if np.random.random() < 0.5 else _nearest(city, pool, wanted)
    change = 0.0
    for _ in range(3):  # a link that would close a cycle may fit once the others have moved
        for k in range(taken):
            change += force(city, tree, walk, pool[k], pool[k], signed(donor[pool[k]]))
    return change


@helper
def _touching(tree: Tree, donor: Ints, pool: Ints, wanted: int) -> int:
    """Move to the front of `pool` the zones tied to its first by a link of either tree."""
    taken, done = 1, 0
    while done < taken < wanted:
        zone = pool[done]
        done += 1
        for k in range(taken, len(pool)):
            here, there = tree.parent[pool[k]], donor[pool[k]]
            linked = pool[k] == tree.parent[zone] or pool[k] == donor[zone] or here == zone or there == zone
            if linked or here == donor[zone] or there == tree.parent[zone]:
                _exchange(pool, taken, k)
                taken += 1
    return taken


@helper
def _nearest(city: City, pool: Ints, wanted: int) -> int:
    """Move to the front of `pool` the zones nearest to its first."""
    length = city.length[pool[0]]
    for taken in range(1, wanted):
        nearest = taken
        for k in range(taken + 1, len(pool)):
            if length[pool[k]] < length[pool[nearest]]:
                nearest = k
        _exchange(pool, taken, nearest)
    return wanted


@helper
def _exchange(pool: Ints, a: int, b: int) -> None:
    pool[a], pool[b] = pool[b], pool[a]


@helper
def _list_children(tree: Tree, walk: Walk, zone: int, listed: int) -> int:
    at = tree.place[zone] + 1
    while at < tree.place[zone] + tree.size[zone]:
        walk.picked[listed] = tree.order[at]
        listed += 1
        at += tree.size[tree.order[at]]
    return listed


@helper
def _move_children(city: City, tree: Tree, walk: Walk, children: Ints, old: int, new: int) -> float:
    change = 0.0
    for child in children:
        if tree.parent[child] == old:
            change += force(city, tree, walk, child, child, new)
    return change
