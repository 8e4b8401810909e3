"""A spanning tree that can be changed one swap at a time.

The tree hangs from a root, so a link is named by its lower zone. Two invariants hold between calls:

- `order` is a preorder: the subtree of `v` is `order[place[v] : place[v] + size[v]]`.
- `rows[v, k]` is the two-way demand between the subtree of `v` and zone `k`.

A swap changes only the rows along one cycle.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, helper, kernel, signed

NONE = -1
ROUNDING = 1e-11  # a saving below this share of the cost is none


class City(NamedTuple):
    """A problem and its rules, as kernels read them."""

    length: Floats  # mean of the two directions; infinite where the rules bar the link
    skew: Floats  # half of t[i, j] - t[j, i]; empty when distances are symmetric
    trips: Floats  # d[i, j] + d[j, i]
    trip_ends: Floats  # row sums of `trips`
    surplus: Floats  # departures less arrivals
    required: Flags
    max_degree: int
    most_links: Ints  # at each zone
    penalty: float  # for each link end above `most_links`; dearer than any tree, or 0 where none is limited


class Tree(NamedTuple):
    parent: Ints  # the root is its own parent
    order: Ints
    place: Ints
    size: Ints
    degree: Ints
    length: Floats  # of each zone's link to its parent
    rows: Floats
    spare: Ints  # this and the rest are scratch space
    sums: Floats
    end_cost: Floats
    side_cost: Floats
    marked: Flags  # all False between calls


def empty_tree(zones: int) -> Tree:
    # Unsigned indices spare numba its check for negative ones.
    parent, order, place, size, degree, spare = np.zeros((6, zones), np.uint32)
    length, end_cost, side_cost = np.zeros((3, zones))
    rows, sums, marked = np.empty((zones, zones)), np.zeros(zones + 1), np.zeros(zones, bool)
    return Tree(parent, order, place, size, degree, length, rows, spare, sums, end_cost, side_cost, marked)


@kernel
def load(city: City, tree: Tree, parent: Ints) -> None:
    """Make `tree` the tree that `parent` describes."""
    zones = len(parent)
    waiting, upwards = tree.spare, tree.order
    for v in range(zones):
        tree.parent[v], tree.size[v], tree.degree[v], waiting[v] = parent[v], 1, 0, 0
        tree.length[v] = city.length[v, parent[v]]
        for k in range(zones):
            tree.rows[v, k] = city.trips[v, k]
    for v in range(zones):
        if parent[v] != v:
            waiting[parent[v]] += 1
            tree.degree[v] += 1
            tree.degree[parent[v]] += 1
    listed = 0
    for v in range(zones):
        if waiting[v] == 0:
            upwards[listed] = v
            listed += 1
    for step in range(zones - 1):
        v = upwards[step]
        above = parent[v]
        tree.place[v] = tree.size[above]  # for now, relative to the parent's
        tree.size[above] += tree.size[v]
        _add_row(tree.rows[above], tree.rows[v], 1.0)
        waiting[above] -= 1
        if waiting[above] == 0:
            upwards[listed] = above
            listed += 1
    tree.place[upwards[zones - 1]] = 0
    for step in range(zones - 2, -1, -1):
        tree.place[upwards[step]] += tree.place[parent[upwards[step]]]
    for v in range(zones):
        tree.order[tree.place[v]] = v


@helper
def contains(tree: Tree, top: int, zone: int) -> bool:
    return tree.place[top] <= tree.place[zone] < tree.place[top] + tree.size[top]


@helper
def crossing(city: City, tree: Tree, cut: int) -> tuple[float, float]:
    """The trips over the link above `cut`: both ways together, and up less down."""
    flow = net = 0.0
    for k in range(tree.place[cut], tree.place[cut] + tree.size[cut]):
        zone = tree.order[k]
        flow += city.trip_ends[zone] - tree.rows[cut, zone]
        net += city.surplus[zone]
    return max(flow, 0.0), net


@helper
def link_cost(city: City, inner: int, outer: int, flow: float, net: float) -> float:
    """The passenger-km on a link. For a barred link it is infinite or NaN, so never below anything."""
    cost = flow * city.length[inner, outer]
    return cost + net * city.skew[inner, outer] if len(city.skew) else cost


@helper
def end_penalty(city: City, tree: Tree, cut: int, zone: int) -> float:
    """The penalty for one more link at `zone`, once the link above `cut` is gone."""
    freed = 1 if zone == cut or zone == tree.parent[cut] else 0
    return city.penalty if tree.degree[zone] - freed >= city.most_links[zone] else 0.0


@kernel
def total_cost(city: City, tree: Tree) -> float:
    """Passenger-km, plus the penalties for degree."""
    cost = 0.0
    for zone in range(len(tree.parent)):
        if tree.parent[zone] != zone:
            flow, net = crossing(city, tree, zone)
            cost += link_cost(city, zone, signed(tree.parent[zone]), flow, net)
        cost += city.penalty * max(0, tree.degree[zone] - city.most_links[zone])
    return cost


@kernel
def swap(city: City, tree: Tree, cut: int, inner: int, outer: int) -> None:
    """Replace the link above `cut` with one from `inner`, in its subtree, to `outer`, outside it."""
    old, moved = signed(tree.parent[cut]), tree.size[cut]
    tree.degree[cut] -= 1
    tree.degree[old] -= 1
    tree.degree[inner] += 1
    tree.degree[outer] += 1

    fork = old
    while not contains(tree, fork, outer):
        fork = signed(tree.parent[fork])
    for zone, sign in ((old, -1), (outer, 1)):
        while zone != fork:
            _add_row(tree.rows[zone], tree.rows[cut], float(sign))
            tree.size[zone] += sign * moved
            zone = signed(tree.parent[zone])

    start, target = signed(tree.place[cut]), tree.place[outer] + 1
    if target <= start:
        _rotate(tree, target, start, start + moved)
    else:
        _rotate(tree, start, start + moved, target)

    while cut != inner:
        child = inner
        while tree.parent[child] != cut:
            child = signed(tree.parent[child])
        _promote(tree, child, cut)
        cut = child
    tree.parent[inner], tree.length[inner] = outer, city.length[inner, outer]


@helper
def _promote(tree: Tree, child: int, top: int) -> None:
    """Hang the subtree of `top` from its `child` instead."""
    upper, lower = tree.rows[top], tree.rows[child]
    for k in range(len(upper)):
        upper[k], lower[k] = upper[k] - lower[k], upper[k]
    start = signed(tree.place[child])
    _rotate(tree, signed(tree.place[top]), start, start + tree.size[child])
    tree.size[top], tree.size[child] = tree.size[top] - tree.size[child], tree.size[top]
    tree.parent[top], tree.length[top] = child, tree.length[child]


@helper
def _rotate(tree: Tree, start: int, middle: int, end: int) -> None:
    """Exchange the runs `start:middle` and `middle:end` of the preorder."""
    first, second = tree.order[start:middle], tree.order[middle:end]
    for k in range(len(second)):
        tree.spare[k] = second[k]
    rest = tree.spare[len(second) :]
    for k in range(len(first)):
        rest[k] = first[k]
    both = tree.order[start:end]
    for k in range(len(both)):
        both[k] = tree.spare[k]
        tree.place[tree.spare[k]] = start + k


@helper
def _add_row(target: Floats, source: Floats, factor: float) -> None:
    for k in range(len(target)):
        target[k] += factor * source[k]
