"""Pricing only the ends near a cut, which takes about the same time in a city of any size.

The arithmetic is that of pricing.py. Here an end is priced on demand, along its path from the
root, and the demand between two subtrees is summed over the smaller one's zones.
"""

from tnd_core.compiled import Ints, helper, signed, unsigned
from tnd_core.solvers.trees.kernels.tree import NONE, City, Tree, contains, crossing, end_penalty, link_cost

_INNER_REACH = 0.3  # inner ends dearer than this share of the cut link's own cost are not tried


@helper
def swap_cost(city: City, tree: Tree, cut: int, inner: int, outer: int) -> float:
    """The change in cost that `swap` with these arguments would make."""
    flow, net = crossing(city, tree, cut)
    old, within = signed(tree.parent[cut]), _between(tree, cut, cut)
    priced = _price_path(city, tree, signed(0), cut, old, flow, net, within)
    priced = _price_path(city, tree, priced, cut, outer, flow, net, within)
    for k in range(priced):
        tree.marked[tree.spare[k]] = False
    change = _joined(city, tree, cut, inner, outer, flow, net) - _joined(city, tree, cut, cut, old, flow, net)
    while inner != cut:
        change += _inner_step(city, tree, cut, inner, flow, net)
        inner = signed(tree.parent[inner])
    return change


@helper
def nearby_swap(city: City, tree: Tree, near: Ints, cut: int, limit: float) -> tuple[float, int, int]:
    """As `best_swap`, trying as outer ends the zones `near` the cut link and those above them."""
    old = signed(tree.parent[cut])
    best_inner = best_outer = signed(NONE)
    if old == cut or city.required[cut, old]:
        return limit, best_inner, best_outer
    flow, net = crossing(city, tree, cut)
    within = _between(tree, cut, cut)
    priced = _price_path(city, tree, signed(0), cut, old, flow, net, within)
    for end in (cut, old):
        for k in range(near.shape[1]):
            zone = signed(near[end, k])
            if not tree.marked[zone] and not contains(tree, cut, zone):
                priced = _price_path(city, tree, priced, cut, zone, flow, net, within)
    for k in range(priced):
        tree.marked[tree.spare[k]] = False

    now = _joined(city, tree, cut, cut, old, flow, net)
    at = signed(tree.place[cut])
    while at < tree.place[cut] + tree.size[cut]:
        inner, own = signed(tree.order[at]), 0.0
        if inner != cut:
            own = tree.end_cost[tree.parent[inner]] + _inner_step(city, tree, cut, inner, flow, net)
        if own > _INNER_REACH * flow * tree.length[cut]:
            at += tree.size[inner]
            continue
        tree.end_cost[inner] = own
        at += 1
        for k in range(priced):
            change = own + _joined(city, tree, cut, inner, signed(tree.spare[k]), flow, net) - now
            if change < limit:
                limit, best_inner, best_outer = change, inner, signed(tree.spare[k])
    return limit, best_inner, best_outer


@helper
def _joined(city: City, tree: Tree, cut: int, inner: int, outer: int, flow: float, net: float) -> float:
    cost = tree.end_cost[outer] + link_cost(city, inner, outer, flow, net)
    if city.penalty:
        cost += end_penalty(city, tree, cut, inner) + end_penalty(city, tree, cut, outer)
    return cost


@helper
def _price_path(
    city: City, tree: Tree, priced: int, cut: int, zone: int, flow: float, net: float, within: float
) -> int:
    """Price `zone` and those above it as outer ends. `tree.spare[:priced]` lists the ends that are done."""
    first = priced
    while not tree.marked[zone]:
        tree.marked[zone], tree.spare[priced] = True, zone
        priced += 1
        zone = signed(tree.parent[zone])
    for k in range(priced - 1, first - 1, -1):
        zone = signed(tree.spare[k])
        above, cost = tree.parent[zone], 0.0
        if above != zone:
            ahead = _between(tree, cut, zone) - (within if contains(tree, zone, cut) else 0.0)
            cost = tree.end_cost[above] + tree.length[zone] * (flow - 2.0 * ahead)
            if len(city.skew):
                cost += net * city.skew[zone, above]
        tree.end_cost[zone] = cost
    return priced


@helper
def _inner_step(city: City, tree: Tree, cut: int, zone: int, flow: float, net: float) -> float:
    """How much dearer `zone` is as an inner end than its parent."""
    ahead = 0.0
    for member in tree.order[tree.place[zone] : tree.place[zone] + tree.size[zone]]:
        ahead += city.trip_ends[member] - tree.rows[cut, member]
    step = tree.length[zone] * (flow - 2.0 * ahead)
    return step - net * city.skew[zone, tree.parent[zone]] if len(city.skew) else step


@helper
def _between(tree: Tree, a: int, b: int) -> float:
    if tree.size[b] < tree.size[a]:
        a, b = b, a
    start, trips = unsigned(tree.place[a]), 0.0
    for k in range(start, start + unsigned(tree.size[a])):
        trips += tree.rows[b, tree.order[k]]
    return trips
