"""Scoring one given swap, or only the swaps near a cut, without a pass over the whole city.

The arithmetic is that of `scoring`, which explains end costs. Here an end is scored only when it is wanted: an outer
end along its path from the root, and an inner end along its path from the cut. The trips between two subtrees are
summed over the smaller one's zones. Most subtrees are small, so this takes about as long in a city of any size.

Invariant: the change given for a swap is exact, though a better swap may lie further off. `tree.marked` flags the
outer ends that are scored, `tree.zone_list` lists them, and the flags are cleared before a function returns.
"""

from tnd_core.compiled import Ints, helper, signed, unsigned
from tnd_core.solvers.trees.kernels.tree import NONE, Tree, TreeInstance, contains, end_penalty, link_cost, link_trips

_INNER_REACH = 0.3  # an inner end is not tried if it costs more than this share of the cut link's passenger-km


@helper
def score_swap(instance: TreeInstance, tree: Tree, cut: int, inner: int, outer: int) -> float:
    """The change in cost that `swap` with these arguments would make."""
    old_parent = signed(tree.parent[cut])
    flow, net = link_trips(instance, tree, cut)
    within = _trips_between(tree, cut, cut)
    scored = _score_outer_ends(instance, tree, signed(0), cut, old_parent, flow, net, within)
    scored = _score_outer_ends(instance, tree, scored, cut, outer, flow, net, within)
    for k in range(scored):
        tree.marked[tree.zone_list[k]] = False

    present = _joining_cost(instance, tree, cut, cut, old_parent, flow, net)
    change = _joining_cost(instance, tree, cut, inner, outer, flow, net) - present
    while inner != cut:
        change += _inner_step(instance, tree, cut, inner, flow, net)
        inner = signed(tree.parent[inner])
    return change


@helper
def nearby_swap(instance: TreeInstance, tree: Tree, near: Ints, cut: int, limit: float) -> tuple[float, int, int]:
    """As `best_swap`, but its outer ends are only the zones `near` the cut link's ends, and those above them."""
    old_parent = signed(tree.parent[cut])
    best_inner = best_outer = signed(NONE)
    if old_parent == cut or instance.required[cut, old_parent]:
        return limit, best_inner, best_outer
    flow, net = link_trips(instance, tree, cut)
    within = _trips_between(tree, cut, cut)
    scored = _score_outer_ends(instance, tree, signed(0), cut, old_parent, flow, net, within)
    for end in (cut, old_parent):
        for k in range(near.shape[1]):
            zone = signed(near[end, k])
            if not tree.marked[zone] and not contains(tree, cut, zone):
                scored = _score_outer_ends(instance, tree, scored, cut, zone, flow, net, within)
    for k in range(scored):
        tree.marked[tree.zone_list[k]] = False

    present = _joining_cost(instance, tree, cut, cut, old_parent, flow, net)
    place = signed(tree.place[cut])
    while place < tree.place[cut] + tree.size[cut]:
        inner = signed(tree.order[place])
        inner_cost = 0.0
        if inner != cut:
            inner_cost = tree.end_cost[tree.parent[inner]] + _inner_step(instance, tree, cut, inner, flow, net)
        if inner_cost > _INNER_REACH * flow * tree.length[cut]:
            place += tree.size[inner]  # the zones below it are skipped too
            continue
        tree.end_cost[inner] = inner_cost
        place += 1
        for k in range(scored):
            outer = signed(tree.zone_list[k])
            change = inner_cost + _joining_cost(instance, tree, cut, inner, outer, flow, net) - present
            if change < limit:
                limit = change
                best_inner, best_outer = inner, outer
    return limit, best_inner, best_outer


@helper
def _joining_cost(
    instance: TreeInstance, tree: Tree, cut: int, inner: int, outer: int, flow: float, net: float
) -> float:
    """The cost of joining `inner` to `outer`, with its penalties, but without the inner end's own cost."""
    cost = tree.end_cost[outer] + link_cost(instance, inner, outer, flow, net)
    if instance.degree_penalty:
        cost += end_penalty(instance, tree, cut, inner) + end_penalty(instance, tree, cut, outer)
    return cost


@helper
def _score_outer_ends(
    instance: TreeInstance, tree: Tree, scored: int, cut: int, zone: int, flow: float, net: float, within: float
) -> int:
    """Score `zone` and the zones above it as outer ends, and add them to the `scored` ends. Returns the new number.

    `within` is the trip ends inside the cut subtree that do not leave it.
    """
    first = scored
    while not tree.marked[zone]:
        tree.marked[zone] = True
        tree.zone_list[scored] = zone
        scored += 1
        zone = signed(tree.parent[zone])
    for k in range(scored - 1, first - 1, -1):
        zone = signed(tree.zone_list[k])
        above = tree.parent[zone]
        cost = 0.0
        if above != zone:
            ahead = _trips_between(tree, cut, zone)
            if contains(tree, zone, cut):
                ahead -= within
            cost = tree.end_cost[above] + tree.length[zone] * (flow - 2.0 * ahead)
            if len(instance.skew):
                cost += net * instance.skew[zone, above]
        tree.end_cost[zone] = cost
    return scored


@helper
def _inner_step(instance: TreeInstance, tree: Tree, cut: int, zone: int, flow: float, net: float) -> float:
    """How much more `zone` costs as an inner end than its parent does."""
    ahead = 0.0
    for member in tree.order[tree.place[zone] : tree.place[zone] + tree.size[zone]]:
        ahead += instance.trip_ends[member] - tree.subtree_trips[cut, member]
    step = tree.length[zone] * (flow - 2.0 * ahead)
    if len(instance.skew):
        step -= net * instance.skew[zone, tree.parent[zone]]
    return step


@helper
def _trips_between(tree: Tree, a: int, b: int) -> float:
    """The trips between the subtrees of `a` and `b`. Those within both count twice."""
    if tree.size[b] < tree.size[a]:
        a, b = b, a
    start = unsigned(tree.place[a])
    trips = 0.0
    for k in range(start, start + unsigned(tree.size[a])):
        trips += tree.subtree_trips[b, tree.order[k]]
    return trips
