"""The best way to cut a link and join the two sides elsewhere, among all ways.

Only trips between the sides change route. Joining `inner` to `outer` costs
`end_cost[inner] + end_cost[outer] + flow * t[inner, outer]`, give or take a constant, and moving
an end across one link changes its cost by that link's length times (trips behind - trips ahead).
So one pass over the preorder prices every end, with no shortest-path call.
"""

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel, signed, unsigned
from tnd_core.solvers.trees.kernels.tree import NONE, City, Tree, end_penalty, link_cost


@helper
def price_ends(city: City, tree: Tree, cut: int, length: Floats) -> tuple[float, float]:
    """Fill `tree.end_cost` for a cut above `cut`, and return its trips as `crossing` does."""
    order, sums, cost, row = tree.order, tree.sums, tree.end_cost, tree.rows[cut]
    one, zones = unsigned(1), unsigned(len(order))
    start = unsigned(tree.place[cut])
    end = start + unsigned(tree.size[cut])

    # sums[k] - sums[k + size] is a subtree's demand to the other side.
    running = net = 0.0
    for step in range(zones - end):
        k = zones - one - unsigned(step)
        running += row[order[k]]
        sums[k] = running
    outside = running
    for step in range(end - start):
        k = end - one - unsigned(step)
        running += city.trip_ends[order[k]] - row[order[k]]
        net += city.surplus[order[k]]
        sums[k] = running
    flow = max(running - outside, 0.0)
    sums[start] = running = outside
    for step in range(start):
        k = start - one - unsigned(step)
        running += row[order[k]]
        sums[k] = running

    cost[order[0]] = 0.0
    for at in range(one, zones):
        zone = order[at]
        ahead = sums[at] - sums[unsigned(at) + unsigned(tree.size[zone])]
        cost[zone] = cost[tree.parent[zone]] + length[zone] * (flow - 2.0 * ahead)

    if len(city.skew):
        drift = tree.side_cost
        drift[order[0]] = 0.0
        for at in range(one, zones):
            zone = order[at]
            drift[zone] = drift[tree.parent[zone]] + net * city.skew[zone, tree.parent[zone]]
            cost[zone] += -drift[zone] if start <= at < end else drift[zone]
    if city.penalty:
        for other in range(len(order)):
            cost[other] += end_penalty(city, tree, cut, other)
    return flow, net


@helper
def is_listed(barred: Ints, a: int, b: int) -> bool:
    found = False
    for k in range(len(barred)):
        found |= barred[k, 0] == min(a, b) and barred[k, 1] == max(a, b)
    return found


@kernel
def best_swap(
    city: City, tree: Tree, cut: int, limit: float, barred: Ints, aspiration: float
) -> tuple[float, int, int]:
    """The cheapest other way to rejoin a cut above `cut`, as (change in cost, inner, outer).

    Only changes below `limit` count, and `barred` links only with a change below `aspiration`.
    `inner` is NONE when there is no such swap.
    """
    zones, old = len(tree.order), signed(tree.parent[cut])
    best_inner = best_outer = signed(NONE)
    if old == cut or city.required[cut, old]:
        return limit, best_inner, best_outer
    flow, net = price_ends(city, tree, cut, tree.length)
    now = tree.end_cost[cut] + tree.end_cost[old] + link_cost(city, cut, old, flow, net)
    start, size = signed(tree.place[cut]), signed(tree.size[cut])

    # Each end on the smaller side is held against all the far ends at once, in vector code.
    inside = 2 * size <= zones
    first, count = (start, size) if inside else (start + size, zones - size)
    own, partner = (cut, old) if inside else (old, cut)
    lean = net if inside else -net
    ends, near_cost, far_cost = tree.spare, tree.side_cost, tree.end_cost
    for k in range(count):
        ends[k] = tree.order[first + k if first + k < zones else first + k - zones]
        near_cost[k], far_cost[ends[k]] = far_cost[ends[k]], np.inf
    cheapest = -np.inf
    if city.penalty:  # most ends may be full, and those can be ruled out at a glance
        cheapest = np.inf
        for far in range(zones):
            cheapest = min(cheapest, far_cost[far])
    for k in range(count):
        if near_cost[k] + cheapest >= now + limit:
            continue
        end, kept = signed(ends[k]), far_cost[partner]
        if end == own:
            far_cost[partner] = np.inf
        if _any_below(city, end, far_cost, flow, lean, now + limit - near_cost[k]):
            for far in range(zones):
                change = near_cost[k] + far_cost[far] + link_cost(city, end, far, flow, lean) - now
                if change < limit and (change < aspiration or not is_listed(barred, end, far)):
                    limit = change
                    best_inner, best_outer = (end, far) if inside else (far, end)
        far_cost[partner] = kept
    return limit, best_inner, best_outer


@helper
def _any_below(city: City, end: int, far_cost: Floats, flow: float, lean: float, room: float) -> bool:
    length, found = city.length[end], 0
    if len(city.skew):
        skew = city.skew[end]
        for far in range(len(length)):
            found += far_cost[far] + flow * length[far] + lean * skew[far] < room
    else:
        for far in range(len(length)):
            found += far_cost[far] + flow * length[far] < room
    return found > 0
