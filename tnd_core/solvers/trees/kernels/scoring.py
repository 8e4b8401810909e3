"""The best swap for a given link: of all the ways to cut it and join the two sides elsewhere, the one of least cost.

Trips within either side keep their paths. A trip between the sides goes to one end of the new link, over it, and on
from the other end. So if `flow` trips cross the cut, the tree that joins `inner` to `outer` costs

    end_cost[inner] + end_cost[outer] + flow * t[inner, outer] + a constant,

where `end_cost[v]` is the passenger-km that the crossing trips travel on v's side, to and from v. The constant is the
same for every swap of this cut, so it cancels when one is compared with the present link.

End costs need no search for shortest paths. Move an end down one link, from a zone to its child. The trips that start
or end in the child's subtree, `ahead`, now travel that link's length less, and the others that much more. So

    end_cost[child] = end_cost[parent] + length * (flow - 2 * ahead),

and one pass over the preorder scores every end. Where distances differ by direction, a second pass adds the difference.

Invariant: scoring writes only to the tree's scratch arrays. The change that it gives is exact, apart from rounding.
"""

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel, signed, unsigned
from tnd_core.solvers.trees.kernels.tree import NONE, Tree, TreeInstance, end_penalty, link_cost


@helper
def score_ends(instance: TreeInstance, tree: Tree, cut: int, length: Floats) -> tuple[float, float]:
    """Fill `tree.end_cost` for the link above `cut`, and return its trips as `link_trips` does.

    The costs of each side are right up to a constant. `length` is that of each zone's link to its parent.
    """
    order, sums, end_cost = tree.order, tree.sums, tree.end_cost
    to_subtree = tree.subtree_trips[cut]
    # Indices are unsigned for speed. Even 1 must be, as numba makes a float of a signed number plus an unsigned one.
    one = unsigned(1)
    zones = unsigned(len(order))
    start = unsigned(tree.place[cut])
    end = start + unsigned(tree.size[cut])

    # Sum each zone's trips to the other side, from the last place back to the first. Then the `ahead` of a zone at
    # the place k is sums[k] - sums[k + size].
    running = net = 0.0
    for step in range(zones - end):
        k = zones - one - unsigned(step)
        running += to_subtree[order[k]]
        sums[k] = running
    after_subtree = running
    for step in range(end - start):
        k = end - one - unsigned(step)
        running += instance.trip_ends[order[k]] - to_subtree[order[k]]
        net += instance.net_departures[order[k]]
        sums[k] = running
    flow = max(running - after_subtree, 0.0)
    running = after_subtree  # the cut subtree is no longer below the zones that come before it
    sums[start] = running
    for step in range(start):
        k = start - one - unsigned(step)
        running += to_subtree[order[k]]
        sums[k] = running

    end_cost[order[0]] = 0.0
    for place in range(one, zones):
        zone = order[place]
        ahead = sums[place] - sums[unsigned(place) + unsigned(tree.size[zone])]
        end_cost[zone] = end_cost[tree.parent[zone]] + length[zone] * (flow - 2.0 * ahead)

    if len(instance.skew):
        # The net flow runs towards the inner end and away from the outer one, so the sign differs by side.
        skew_cost = tree.side_cost
        skew_cost[order[0]] = 0.0
        for place in range(one, zones):
            zone = order[place]
            skew_cost[zone] = skew_cost[tree.parent[zone]] + net * instance.skew[zone, tree.parent[zone]]
            end_cost[zone] += -skew_cost[zone] if start <= place < end else skew_cost[zone]
    if instance.degree_penalty:
        for other in range(len(order)):
            end_cost[other] += end_penalty(instance, tree, cut, other)
    return flow, net


@helper
def is_listed(links: Ints, a: int, b: int) -> bool:
    """Whether a-b is among `links`, each of which has its lower zone first."""
    found = False
    for k in range(len(links)):
        found |= links[k, 0] == min(a, b) and links[k, 1] == max(a, b)
    return found


@kernel
def best_swap(
    instance: TreeInstance, tree: Tree, cut: int, limit: float, tabu_links: Ints, aspiration: float
) -> tuple[float, int, int]:
    """The best other link to put in place of the one above `cut`, as (change in cost, inner, outer).

    Only a change below `limit` counts, and one of `tabu_links` only with a change below `aspiration`. Where there
    is no such swap, the result is (limit, NONE, NONE).
    """
    zones = len(tree.order)
    old_parent = signed(tree.parent[cut])
    best_inner = best_outer = signed(NONE)
    if old_parent == cut or instance.required[cut, old_parent]:
        return limit, best_inner, best_outer
    flow, net = score_ends(instance, tree, cut, tree.length)
    present = tree.end_cost[cut] + tree.end_cost[old_parent] + link_cost(instance, cut, old_parent, flow, net)

    # Call the smaller side near and the larger far. Each near end is held against all far ends at once, in vector
    # code. For that, `far_cost` covers every zone, and is infinite on the near side.
    start, size = signed(tree.place[cut]), signed(tree.size[cut])
    near_is_inner = 2 * size <= zones
    if near_is_inner:
        first, count = start, size
        old_near, old_far = cut, old_parent
        net_to_far = net
    else:
        first, count = start + size, zones - size
        old_near, old_far = old_parent, cut
        net_to_far = -net
    near_ends, near_cost, far_cost = tree.zone_list, tree.side_cost, tree.end_cost
    for k in range(count):
        place = first + k
        if place >= zones:  # the outer side runs past the end of the preorder, and on from its start
            place -= zones
        near_ends[k] = tree.order[place]
        near_cost[k] = far_cost[near_ends[k]]
        far_cost[near_ends[k]] = np.inf

    least_far_cost = -np.inf
    if instance.degree_penalty:  # most ends may have all the links that they can, and this rules those out at once
        least_far_cost = np.inf
        for far in range(zones):
            least_far_cost = min(least_far_cost, far_cost[far])

    for k in range(count):
        if near_cost[k] + least_far_cost >= present + limit:
            continue
        near = signed(near_ends[k])
        old_far_cost = far_cost[old_far]
        if near == old_near:  # putting the same link back is no swap
            far_cost[old_far] = np.inf
        if _any_below(instance, near, far_cost, flow, net_to_far, present + limit - near_cost[k]):
            for far in range(zones):
                change = near_cost[k] + far_cost[far] + link_cost(instance, near, far, flow, net_to_far) - present
                if change < limit and (change < aspiration or not is_listed(tabu_links, near, far)):
                    limit = change
                    best_inner, best_outer = (near, far) if near_is_inner else (far, near)
        far_cost[old_far] = old_far_cost
    return limit, best_inner, best_outer


@helper
def _any_below(instance: TreeInstance, near: int, far_cost: Floats, flow: float, net: float, ceiling: float) -> bool:
    """Whether any far end, with its link to `near`, costs less than `ceiling`.

    It counts them all, and does not stop at the first, because a loop with no branch is vectorised.
    """
    length = instance.length[near]
    found = 0
    if len(instance.skew):
        skew = instance.skew[near]
        for far in range(len(length)):
            found += far_cost[far] + flow * length[far] + net * skew[far] < ceiling
    else:
        for far in range(len(length)):
            found += far_cost[far] + flow * length[far] < ceiling
    return found > 0
