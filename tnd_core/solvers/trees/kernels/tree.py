"""A spanning tree that can be altered one swap at a time, and its passenger-km.

A swap removes one link, which cuts the tree in two, and joins the sides with another. The tree is rooted, so a link
is named by its lower zone, `cut`. The new link runs from `inner`, in the subtree of `cut`, to `outer`, outside it.

A tree has one path between any two zones. So the passengers on a link are the trips between its subtree and the
rest, and the tree's cost is a sum over its links, with no search for shortest paths. To have those trips at hand, two
invariants hold between calls:

- `order` is a preorder: the subtree of `v` is `order[place[v] : place[v] + size[v]]`.
- `subtree_trips[v, k]` is the trips, both ways, between the subtree of `v` and the zone `k`.

A swap alters `subtree_trips` only for the zones on the cycle that the new link closes.

Comments here say km for the problem's unit of distance. As in the paper, t is distance and d is demand.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, helper, kernel, signed

NONE = -1  # no zone
ROUNDING = 1e-11  # a saving below this share of the cost is none


class TreeInstance(NamedTuple):
    """A problem and its rules, as kernels read them. All threads share it, and none writes to it.

    Distances and trips are split into a part that is the same both ways and a part that is not, so that a symmetric
    problem can skip the second.
    """

    length: Floats  # [i, j]: km, the mean of the two directions; infinite where the rules bar the link
    skew: Floats  # [i, j]: km, half of t[i, j] - t[j, i]; empty where distances are symmetric
    trips: Floats  # [i, j]: d[i, j] + d[j, i]
    trip_ends: Floats  # [zone]: trips that start or end there
    net_departures: Floats  # [zone]: trips that start there, less those that end there
    required: Flags  # [i, j]: whether the link must be built
    max_degree: int  # the most links at any zone; the number of zones where there is no limit
    most_links: Ints  # [zone]: `max_degree`, or fewer
    degree_penalty: float  # passenger-km for each link above `most_links`; more than any tree's, or 0 with no limits


class Tree(NamedTuple):
    """A rooted tree, and the scratch arrays for scoring swaps in it."""

    parent: Ints  # [zone]: the next zone towards the root; the root is its own parent
    order: Ints  # the zones in preorder
    place: Ints  # [zone]: its index in `order`
    size: Ints  # [zone]: the zones in its subtree, itself included
    degree: Ints  # [zone]: its links
    length: Floats  # [zone]: km of the link to its parent
    subtree_trips: Floats  # [v, k]: trips between the subtree of v and the zone k
    zone_list: Ints  # scratch, for a list of zones
    sums: Floats  # scratch, [place]: running sums of trips
    end_cost: Floats  # scratch, [zone]: passenger-km, as `score_ends` defines it
    side_cost: Floats  # scratch, for passenger-km
    marked: Flags  # scratch, [zone]; all False between calls


def empty_tree(zones: int) -> Tree:
    """Arrays for `load_tree` to fill. Indices are unsigned, which spares numba its check for negative ones."""
    return Tree(
        parent=np.zeros(zones, np.uint32),
        order=np.zeros(zones, np.uint32),
        place=np.zeros(zones, np.uint32),
        size=np.zeros(zones, np.uint32),
        degree=np.zeros(zones, np.uint32),
        length=np.zeros(zones),
        subtree_trips=np.empty((zones, zones)),
        zone_list=np.zeros(zones, np.uint32),
        sums=np.zeros(zones + 1),
        end_cost=np.zeros(zones),
        side_cost=np.zeros(zones),
        marked=np.zeros(zones, bool),
    )


@kernel
def load_tree(instance: TreeInstance, tree: Tree, parent: Ints) -> None:
    """Make `tree` the tree that `parent` describes."""
    zones = len(parent)
    children_left = tree.zone_list
    upwards = tree.order  # until the last loop, it lists every zone after all its children
    for v in range(zones):
        tree.parent[v] = parent[v]
        tree.size[v] = 1
        tree.degree[v] = 0
        tree.length[v] = instance.length[v, parent[v]]
        children_left[v] = 0
        for k in range(zones):
            tree.subtree_trips[v, k] = instance.trips[v, k]
    for v in range(zones):
        if parent[v] != v:
            children_left[parent[v]] += 1
            tree.degree[v] += 1
            tree.degree[parent[v]] += 1

    # From the leaves up, add each finished subtree to its parent's.
    listed = 0
    for v in range(zones):
        if children_left[v] == 0:
            upwards[listed] = v
            listed += 1
    for step in range(zones - 1):
        v = upwards[step]
        above = parent[v]
        tree.place[v] = tree.size[above]  # for now, relative to the parent's
        tree.size[above] += tree.size[v]
        _add_row(tree.subtree_trips[above], tree.subtree_trips[v], 1.0)
        children_left[above] -= 1
        if children_left[above] == 0:
            upwards[listed] = above
            listed += 1

    # From the root down, make the places absolute.
    tree.place[upwards[zones - 1]] = 0
    for step in range(zones - 2, -1, -1):
        tree.place[upwards[step]] += tree.place[parent[upwards[step]]]
    for v in range(zones):
        tree.order[tree.place[v]] = v


@helper
def contains(tree: Tree, top: int, zone: int) -> bool:
    """Whether `zone` is in the subtree of `top`."""
    return tree.place[top] <= tree.place[zone] < tree.place[top] + tree.size[top]


@helper
def link_trips(instance: TreeInstance, tree: Tree, cut: int) -> tuple[float, float]:
    """The trips over the link above `cut`: its `flow`, both ways together, and its `net` flow, up less down."""
    flow = net = 0.0
    for k in range(tree.place[cut], tree.place[cut] + tree.size[cut]):
        zone = tree.order[k]
        flow += instance.trip_ends[zone] - tree.subtree_trips[cut, zone]
        net += instance.net_departures[zone]
    return max(flow, 0.0), net


@helper
def link_cost(instance: TreeInstance, inner: int, outer: int, flow: float, net: float) -> float:
    """The passenger-km on a link. For a barred link it is infinite or NaN, so never below anything."""
    cost = flow * instance.length[inner, outer]
    if len(instance.skew):
        cost += net * instance.skew[inner, outer]
    return cost


@helper
def end_penalty(instance: TreeInstance, tree: Tree, cut: int, zone: int) -> float:
    """The penalty for one more link at `zone`, once the link above `cut` is gone."""
    freed = 1 if zone == cut or zone == tree.parent[cut] else 0
    return instance.degree_penalty if tree.degree[zone] - freed >= instance.most_links[zone] else 0.0


@kernel
def total_cost(instance: TreeInstance, tree: Tree) -> float:
    """Passenger-km, plus the penalties for zones with too many links."""
    cost = 0.0
    for zone in range(len(tree.parent)):
        if tree.parent[zone] != zone:
            flow, net = link_trips(instance, tree, zone)
            cost += link_cost(instance, zone, signed(tree.parent[zone]), flow, net)
        cost += instance.degree_penalty * max(0, tree.degree[zone] - instance.most_links[zone])
    return cost


@kernel
def swap(instance: TreeInstance, tree: Tree, cut: int, inner: int, outer: int) -> None:
    """Replace the link above `cut` with one from `inner`, in its subtree, to `outer`, outside it."""
    old_parent = signed(tree.parent[cut])
    moved = tree.size[cut]
    tree.degree[cut] -= 1
    tree.degree[old_parent] -= 1
    tree.degree[inner] += 1
    tree.degree[outer] += 1

    # The subtree leaves the zones above its old place and joins those above its new one, up to where they meet.
    ancestor = old_parent
    while not contains(tree, ancestor, outer):
        ancestor = signed(tree.parent[ancestor])
    for zone, sign in ((old_parent, -1), (outer, 1)):
        while zone != ancestor:
            _add_row(tree.subtree_trips[zone], tree.subtree_trips[cut], float(sign))
            tree.size[zone] += sign * moved
            zone = signed(tree.parent[zone])

    # In the preorder, it goes straight after `outer`.
    start = signed(tree.place[cut])
    target = tree.place[outer] + 1
    if target <= start:
        _rotate(tree, target, start, start + moved)
    else:
        _rotate(tree, start, start + moved, target)

    # Its top moves down to `inner`, one link at a time.
    while cut != inner:
        child = inner
        while tree.parent[child] != cut:
            child = signed(tree.parent[child])
        _reroot(tree, cut, child)
        cut = child
    tree.parent[inner] = outer
    tree.length[inner] = instance.length[inner, outer]


@helper
def _reroot(tree: Tree, top: int, child: int) -> None:
    """Make `child` the top of the subtree of `top`. The caller gives it its new parent."""
    top_trips, child_trips = tree.subtree_trips[top], tree.subtree_trips[child]
    for k in range(len(top_trips)):
        whole = top_trips[k]
        top_trips[k] = whole - child_trips[k]
        child_trips[k] = whole
    start = signed(tree.place[child])
    _rotate(tree, signed(tree.place[top]), start, start + tree.size[child])
    whole_size = tree.size[top]
    tree.size[top] = whole_size - tree.size[child]
    tree.size[child] = whole_size
    tree.parent[top] = child
    tree.length[top] = tree.length[child]


@helper
def _rotate(tree: Tree, start: int, middle: int, end: int) -> None:
    """Exchange the stretches `start:middle` and `middle:end` of the preorder."""
    first, second = tree.order[start:middle], tree.order[middle:end]
    for k in range(len(second)):
        tree.zone_list[k] = second[k]
    rest = tree.zone_list[len(second) :]
    for k in range(len(first)):
        rest[k] = first[k]
    both = tree.order[start:end]
    for k in range(len(both)):
        both[k] = tree.zone_list[k]
        tree.place[tree.zone_list[k]] = start + k


@helper
def _add_row(target: Floats, source: Floats, factor: float) -> None:
    for k in range(len(target)):
        target[k] += factor * source[k]
