"""Local search that looks only where the tree has changed, and can be undone.

A swap wakes the links whose best reconnection it may have altered. `repair` reprices the links
that are awake until none is. Every swap since the log was cleared is in the log.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Ints, helper, signed
from tnd_core.solvers.trees.kernels.nearby import nearby_swap, swap_cost
from tnd_core.solvers.trees.kernels.pricing import best_swap
from tnd_core.solvers.trees.kernels.tree import NONE, City, Tree, contains, swap

HEAD, AWAKE, LOGGED, WORK = range(4)

_FELT = 0.3  # a zone notices a move that is this share of its subtree
_NEIGHBOURS_WOKEN = 3


class Walk(NamedTuple):
    near: Ints  # each zone's nearest zones, nearest first
    queue: Ints
    awake: Flags
    log: Ints  # the arguments of the swap that undoes each swap
    counters: Ints
    picked: Ints  # scratch space for kicks


def empty_walk(near: Ints) -> Walk:
    zones = len(near)
    queue, picked = np.zeros((2, zones), np.int64)
    log, counters = np.zeros((8 * zones + 64, 3), np.int64), np.zeros(4, np.int64)
    return Walk(near, queue, np.zeros(zones, bool), log, counters, picked)


@helper
def wake(walk: Walk, zone: int) -> None:
    if not walk.awake[zone]:
        walk.awake[zone] = True
        walk.queue[(walk.counters[HEAD] + walk.counters[AWAKE]) % len(walk.queue)] = zone
        walk.counters[AWAKE] += 1


@helper
def repair(city: City, tree: Tree, walk: Walk, held: int, least: float, thorough: bool, stop: Flags) -> float:
    """Make swaps that save more than `least`, leaving the link above `held`. Returns the change in cost."""
    total = 0.0
    while walk.counters[AWAKE]:
        cut = walk.queue[walk.counters[HEAD]]
        walk.counters[HEAD] = (walk.counters[HEAD] + 1) % len(walk.queue)
        walk.counters[AWAKE] -= 1
        walk.awake[cut] = False
        if cut == held or stop[0] or walk.counters[LOGGED] == len(walk.log):
            continue
        walk.counters[WORK] += _effort(tree, cut) + (len(tree.order) // 128 if thorough else 0)
        if thorough:
            change, inner, outer = best_swap(city, tree, cut, -least, walk.log[:0], 0.0)
        else:
            change, inner, outer = nearby_swap(city, tree, walk.near, cut, -least)
        if inner != NONE:
            _apply(city, tree, walk, cut, inner, outer)
            total += change
    return total


@helper
def force(city: City, tree: Tree, walk: Walk, cut: int, inner: int, outer: int) -> float:
    """Make a swap whatever it costs, unless it is no swap or the rules bar it. Returns the change in cost."""
    old = signed(tree.parent[cut])
    if old == cut or (cut == inner and old == outer) or contains(tree, cut, outer):
        return 0.0
    if city.required[cut, old] or city.length[inner, outer] == np.inf or walk.counters[LOGGED] == len(walk.log):
        return 0.0
    walk.counters[WORK] += _effort(tree, cut)
    change = swap_cost(city, tree, cut, inner, outer)
    _apply(city, tree, walk, cut, inner, outer)
    wake(walk, inner)
    return change


@helper
def _effort(tree: Tree, cut: int) -> int:
    """Roughly what pricing a cut takes, where a leaf takes 1. Unlike a clock, it is the same on every run."""
    return 1 + tree.size[cut] // 24


@helper
def undo(city: City, tree: Tree, walk: Walk) -> None:
    for k in range(walk.counters[LOGGED] - 1, -1, -1):
        swap(city, tree, walk.log[k, 0], walk.log[k, 1], walk.log[k, 2])


@helper
def _apply(city: City, tree: Tree, walk: Walk, cut: int, inner: int, outer: int) -> None:
    old, entry = signed(tree.parent[cut]), walk.log[walk.counters[LOGGED]]
    entry[0], entry[1], entry[2] = inner, cut, old
    walk.counters[LOGGED] += 1
    swap(city, tree, cut, inner, outer)

    moved = tree.size[inner]
    for zone, other in ((old, outer), (outer, old), (cut, outer)):  # the three stretches of the cycle
        while True:
            at_fork = contains(tree, zone, other)
            if moved >= _FELT * tree.size[zone]:
                if not at_fork:
                    wake(walk, zone)
                if moved > 1:
                    _wake_around(tree, walk, zone)
            if at_fork or zone == inner:
                break
            zone = signed(tree.parent[zone])
    for zone in (inner, outer):
        if tree.degree[zone] > city.most_links[zone]:
            wake(walk, zone)
            _wake_around(tree, walk, zone)


@helper
def _wake_around(tree: Tree, walk: Walk, zone: int) -> None:
    at = tree.place[zone] + 1
    while at < tree.place[zone] + tree.size[zone]:
        wake(walk, signed(tree.order[at]))
        at += tree.size[tree.order[at]]
    for k in range(min(_NEIGHBOURS_WOKEN, walk.near.shape[1])):
        wake(walk, signed(walk.near[zone, k]))
