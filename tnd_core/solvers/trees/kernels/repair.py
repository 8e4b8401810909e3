"""Local search that looks only where the tree has just been altered, and that can be undone.

Scoring every link after each swap would be wasteful, as a swap matters mostly to the links around it. So a queue
holds the active links, each named by its lower zone. `repair` takes one, and makes its best swap if that saves
anything. A swap activates the links whose own best swap it may have altered, and `repair` ends when none is active.
This is the idea of Bentley's don't-look bits, from local search for the travelling salesman.

Invariant: the log holds the inverse of every swap since it was last cleared, so `undo` can always restore the tree.
When the log is full, no more swaps are made.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Ints, helper, signed
from tnd_core.solvers.trees.kernels.nearby import nearby_swap, score_swap
from tnd_core.solvers.trees.kernels.scoring import best_swap
from tnd_core.solvers.trees.kernels.tree import NONE, Tree, TreeInstance, contains, swap

# The entries of `RepairState.counters`. They are in an array because a kernel cannot assign to the field of a tuple.
HEAD = 0  # where the queue starts
QUEUED = 1  # links in the queue
LOGGED = 2  # swaps in the log
WORK = 3  # done so far, as `_work_to_score` counts it

_ACTIVATING_SHARE = 0.3  # a swap activates a zone on its cycle if it moves this share of the zone's subtree
_NEIGHBOURS_ACTIVATED = 3


class RepairState(NamedTuple):
    """One thread's queue and log."""

    near: Ints  # [zone, k]: its nearest zones, nearest first
    queue: Ints  # a ring of the active zones
    active: Flags  # [zone]: whether it is in the queue
    log: Ints  # [swap]: the `cut`, `inner` and `outer` of the swap that undoes it
    counters: Ints  # indexed by HEAD and the other constants above
    picked: Ints  # scratch, for the zones that a kick or a crossover moves


def empty_repair_state(near: Ints) -> RepairState:
    zones = len(near)
    return RepairState(
        near=near,
        queue=np.zeros(zones, np.int64),
        active=np.zeros(zones, bool),
        log=np.zeros((8 * zones + 64, 3), np.int64),
        counters=np.zeros(4, np.int64),
        picked=np.zeros(zones, np.int64),
    )


@helper
def activate(state: RepairState, zone: int) -> None:
    """Queue the link above `zone`, unless it is queued already."""
    if not state.active[zone]:
        state.active[zone] = True
        state.queue[(state.counters[HEAD] + state.counters[QUEUED]) % len(state.queue)] = zone
        state.counters[QUEUED] += 1


@helper
def repair(
    instance: TreeInstance, tree: Tree, state: RepairState, kept: int, least_saving: float, all_ends: bool, halt: Flags
) -> float:
    """Make swaps that save more than `least_saving`, until no link is active. Returns the change in cost.

    The link above `kept`, which may be NONE, is not cut. Unless `all_ends`, only the ends near each cut are tried.
    """
    total = 0.0
    while state.counters[QUEUED]:
        cut = state.queue[state.counters[HEAD]]
        state.counters[HEAD] = (state.counters[HEAD] + 1) % len(state.queue)
        state.counters[QUEUED] -= 1
        state.active[cut] = False
        if cut == kept or halt[0] or state.counters[LOGGED] == len(state.log):
            continue  # not `break`: the queue must be left empty
        state.counters[WORK] += _work_to_score(tree, cut)
        if all_ends:
            state.counters[WORK] += len(tree.order) // 128
            no_tabu_links = state.log[:0]  # a kernel cannot make an empty array of its own
            change, inner, outer = best_swap(instance, tree, cut, -least_saving, no_tabu_links, 0.0)
        else:
            change, inner, outer = nearby_swap(instance, tree, state.near, cut, -least_saving)
        if inner != NONE:
            _make_swap(instance, tree, state, cut, inner, outer)
            total += change
    return total


@helper
def force_swap(instance: TreeInstance, tree: Tree, state: RepairState, cut: int, inner: int, outer: int) -> float:
    """Make a swap whatever it costs, unless it is no swap or the rules bar it. Returns the change in cost."""
    old_parent = signed(tree.parent[cut])
    if old_parent == cut or (cut == inner and old_parent == outer) or contains(tree, cut, outer):
        return 0.0
    if instance.required[cut, old_parent] or instance.length[inner, outer] == np.inf:
        return 0.0
    if state.counters[LOGGED] == len(state.log):
        return 0.0
    state.counters[WORK] += _work_to_score(tree, cut)
    change = score_swap(instance, tree, cut, inner, outer)
    _make_swap(instance, tree, state, cut, inner, outer)
    activate(state, inner)
    return change


@helper
def _work_to_score(tree: Tree, cut: int) -> int:
    """Roughly what scoring a cut takes, where a leaf takes 1. Unlike a clock, it is the same on every run."""
    return 1 + tree.size[cut] // 24


@helper
def undo(instance: TreeInstance, tree: Tree, state: RepairState) -> None:
    """Take back every swap in the log."""
    for k in range(state.counters[LOGGED] - 1, -1, -1):
        swap(instance, tree, state.log[k, 0], state.log[k, 1], state.log[k, 2])


@helper
def _make_swap(instance: TreeInstance, tree: Tree, state: RepairState, cut: int, inner: int, outer: int) -> None:
    """Make a swap, log it, and activate the links that it may matter to."""
    old_parent = signed(tree.parent[cut])
    inverse = state.log[state.counters[LOGGED]]
    inverse[0] = inner
    inverse[1] = cut
    inverse[2] = old_parent
    state.counters[LOGGED] += 1
    swap(instance, tree, cut, inner, outer)

    # Only links on the cycle have other passengers now. It has three stretches, each walked upwards: from the old
    # and the new parent to their common ancestor, and from the old top of the moved subtree to its new one.
    moved = tree.size[inner]
    for zone, other in ((old_parent, outer), (outer, old_parent), (cut, outer)):
        while True:
            is_ancestor = contains(tree, zone, other)
            if moved >= _ACTIVATING_SHARE * tree.size[zone]:
                if not is_ancestor:
                    activate(state, zone)
                if moved > 1:
                    _activate_around(tree, state, zone)
            if is_ancestor or zone == inner:
                break
            zone = signed(tree.parent[zone])

    for zone in (inner, outer):  # a zone with too many links must lose one
        if tree.degree[zone] > instance.most_links[zone]:
            activate(state, zone)
            _activate_around(tree, state, zone)


@helper
def _activate_around(tree: Tree, state: RepairState, zone: int) -> None:
    """Activate the children of `zone`, and its nearest zones."""
    place = tree.place[zone] + 1
    while place < tree.place[zone] + tree.size[zone]:
        activate(state, signed(tree.order[place]))
        place += tree.size[tree.order[place]]
    for k in range(min(_NEIGHBOURS_ACTIVATED, state.near.shape[1])):
        activate(state, signed(state.near[zone, k]))
