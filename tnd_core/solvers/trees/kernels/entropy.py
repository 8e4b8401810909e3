"""Bell's entropy objective on a tree, as a cost: -score / decay.

On a tree, G[i, j] is sqrt(G[i, i] G[j, j]) times one factor for each link between i and j. So
the cost is passenger-km over shortened links, less a term for each zone, and takes O(n) logarithms.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, helper, kernel, signed
from tnd_core.solvers.trees.kernels.pricing import is_listed, price_ends
from tnd_core.solvers.trees.kernels.tree import NONE, City, Tree, contains, crossing, link_cost, swap


class Entropy(NamedTuple):
    decay: float  # the paper's lambda; 0 where the objective is passenger-km
    below: Floats  # G[v, v] within the subtree of v alone
    loops: Floats  # G[v, v]
    length: Floats
    end_cost: Floats
    end_loops: Floats
    inside: Flags


def entropy_space(zones: int, decay: float) -> Entropy:
    below, loops, length, end_cost, end_loops = np.zeros((5, zones))
    return Entropy(float(decay), below, loops, length, end_cost, end_loops, np.zeros(zones, bool))


@helper
def _count_walks(tree: Tree, space: Entropy, cut: int) -> None:
    """Fill `loops` and the shortened `length`, with the link above `cut` left out."""
    zones, there_and_back = len(tree.order), space.length
    for zone in range(zones):
        space.below[zone] = 1.0
    for at in range(zones - 1, -1, -1):
        zone = tree.order[at]
        space.below[zone] = 1.0 / space.below[zone]
        there_and_back[zone] = 0.0 if at == 0 or zone == cut else np.exp(-2 * space.decay * tree.length[zone])
        space.below[tree.parent[zone]] -= there_and_back[zone] * space.below[zone]
    for at in range(zones):
        zone, weight = tree.order[at], there_and_back[tree.order[at]]
        above = 1.0 / (1.0 / space.loops[tree.parent[zone]] + weight * space.below[zone]) if at else 1.0
        space.loops[zone] = 1.0 / (1.0 / space.below[zone] - weight * above)
        space.length[zone] = tree.length[zone] - np.log(space.below[zone] * above) / (2 * space.decay)


@kernel
def entropy_cost(city: City, tree: Tree, space: Entropy) -> float:
    _count_walks(tree, space, signed(NONE))
    cost = 0.0
    for zone in range(len(tree.order)):
        cost -= city.trip_ends[zone] * np.log(space.loops[zone]) / (2 * space.decay)
        if tree.parent[zone] != zone:
            flow, net = crossing(city, tree, zone)
            cost += link_cost(city, zone, signed(tree.parent[zone]), flow, net)
            cost += flow * (space.length[zone] - tree.length[zone])
    return cost


@helper
def best_entropy_swap(
    city: City, tree: Tree, space: Entropy, cut: int, limit: float, barred: Ints, aspiration: float
) -> tuple[float, int, int]:
    """As `best_swap`. A swap is tried out only if a true bound on its change is below `limit`.

    A link between the two sides multiplies no G[i, j] by more than 1 / (1 - w w' G[u, u] G[v, v]).
    """
    zones, old = len(tree.order), signed(tree.parent[cut])
    best_inner = best_outer = signed(NONE)
    if old == cut or city.required[cut, old]:
        return limit, best_inner, best_outer
    cost = entropy_cost(city, tree, space)
    _count_walks(tree, space, cut)
    flow, net = price_ends(city, tree, cut, space.length)
    trips = 0.0
    for zone in range(zones):
        space.end_cost[zone] = tree.end_cost[zone] - flow * np.log(space.loops[zone]) / (2 * space.decay)
        space.end_loops[zone], space.inside[zone] = space.loops[zone], contains(tree, cut, zone)
        trips += city.trip_ends[zone] / 2
    now = space.end_cost[cut] + space.end_cost[old] + link_cost(city, cut, old, flow, net)

    for inner in range(zones):
        for outer in range(zones if space.inside[inner] else 0):
            if space.inside[outer] or (inner == cut and outer == old):
                continue
            returning = np.exp(-2 * space.decay * city.length[inner, outer])
            returning *= space.end_loops[inner] * space.end_loops[outer]
            bound = space.end_cost[inner] + space.end_cost[outer] + link_cost(city, inner, outer, flow, net) - now
            if bound - trips * returning / (1 - returning) / space.decay < limit:
                swap(city, tree, cut, inner, outer)
                change = entropy_cost(city, tree, space) - cost
                overfull = tree.degree[inner] > city.most_links[inner] or tree.degree[outer] > city.most_links[outer]
                swap(city, tree, inner, cut, old)
                if change < limit and not overfull and (change < aspiration or not is_listed(barred, inner, outer)):
                    limit, best_inner, best_outer = change, inner, outer
    return limit, best_inner, best_outer
