"""The entropy objective of Bell et al. (2020) on a tree, for the tabu search.

The score is the sum of d[i, j] ln G[i, j]. G[i, j] sums exp(-decay * length) over every walk from i to j, those that
double back included; `solvers.trees.entropy_score` finds it for any network. Here it is turned into a cost,
-score / decay, so that lower is better and the unit is passenger-km.

On a tree there is no matrix to invert. G[i, j] is sqrt(G[i, i] G[j, j]) times one factor for each link between i and j.
So the cost is passenger-km over links of adjusted length, less a term for each zone. Two passes over the tree find all
of those, with O(n) logarithms.

Invariant: `best_entropy_swap` tries swaps by making them, but takes each back, so the tree keeps its links.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, helper, kernel, signed
from tnd_core.solvers.trees.kernels.scoring import is_listed, score_ends
from tnd_core.solvers.trees.kernels.tree import NONE, Tree, TreeInstance, contains, link_cost, link_trips, swap


class Entropy(NamedTuple):
    """The objective's one setting, and its scratch arrays."""

    decay: float  # the paper's lambda, per km; 0 where the objective is passenger-km
    loops_below: Floats  # [v]: G[v, v] within the subtree of v alone
    loops: Floats  # [v]: G[v, v]
    length: Floats  # [zone]: the adjusted km of the link to its parent
    end_cost: Floats  # [zone]: its cost as an end of a new link, with the link in hand cut
    end_loops: Floats  # [zone]: `loops`, with that link cut
    inside: Flags  # [zone]: whether it is below that link


def entropy_arrays(zones: int, decay: float) -> Entropy:
    return Entropy(
        decay=float(decay),
        loops_below=np.zeros(zones),
        loops=np.zeros(zones),
        length=np.zeros(zones),
        end_cost=np.zeros(zones),
        end_loops=np.zeros(zones),
        inside=np.zeros(zones, bool),
    )


@helper
def _sum_walks(tree: Tree, entropy: Entropy, cut: int) -> None:
    """Fill `loops` and the adjusted `length`, with the link above `cut` left out. `cut` may be NONE."""
    zones = len(tree.order)
    below = entropy.loops_below
    there_and_back = entropy.length  # the weight of crossing a link both ways, until the second pass overwrites it

    # Upwards. A zone's entry gathers 1 - the weight of one excursion to any child, and its inverse is the sum over
    # any number of excursions.
    for zone in range(zones):
        below[zone] = 1.0
    for place in range(zones - 1, -1, -1):
        zone = tree.order[place]
        below[zone] = 1.0 / below[zone]
        if place == 0 or zone == cut:
            there_and_back[zone] = 0.0
        else:
            there_and_back[zone] = np.exp(-2 * entropy.decay * tree.length[zone])
        below[tree.parent[zone]] -= there_and_back[zone] * below[zone]

    # Downwards. `above` is G[parent, parent] without this zone's subtree.
    for place in range(zones):
        zone = tree.order[place]
        weight = there_and_back[zone]
        above = 1.0
        if place > 0:
            above = 1.0 / (1.0 / entropy.loops[tree.parent[zone]] + weight * below[zone])
        entropy.loops[zone] = 1.0 / (1.0 / below[zone] - weight * above)
        entropy.length[zone] = tree.length[zone] - np.log(below[zone] * above) / (2 * entropy.decay)


@kernel
def entropy_cost(instance: TreeInstance, tree: Tree, entropy: Entropy) -> float:
    """The tree's -score / decay."""
    _sum_walks(tree, entropy, signed(NONE))
    cost = 0.0
    for zone in range(len(tree.order)):
        cost -= instance.trip_ends[zone] * np.log(entropy.loops[zone]) / (2 * entropy.decay)
        if tree.parent[zone] != zone:
            flow, net = link_trips(instance, tree, zone)
            cost += link_cost(instance, zone, signed(tree.parent[zone]), flow, net)
            cost += flow * (entropy.length[zone] - tree.length[zone])
    return cost


@helper
def best_entropy_swap(
    instance: TreeInstance, tree: Tree, entropy: Entropy, cut: int, limit: float, tabu_links: Ints, aspiration: float
) -> tuple[float, int, int]:
    """As `best_swap`. A swap is tried out only if a true lower bound on its change is below `limit`.

    The bound starts from the walks that cross the new link u-v at most once, whose cost splits into end costs. Walks
    that cross it again multiply no G[i, j] by more than 1 / (1 - r), where r = w[u, v] w[v, u] G[u, u] G[v, v].
    """
    zones = len(tree.order)
    old_parent = signed(tree.parent[cut])
    best_inner = best_outer = signed(NONE)
    if old_parent == cut or instance.required[cut, old_parent]:
        return limit, best_inner, best_outer
    cost = entropy_cost(instance, tree, entropy)
    _sum_walks(tree, entropy, cut)
    flow, net = score_ends(instance, tree, cut, entropy.length)

    # These are copies, because trying a swap overwrites the originals.
    end_cost = entropy.end_cost
    all_trips = 0.0
    for zone in range(zones):
        end_cost[zone] = tree.end_cost[zone] - flow * np.log(entropy.loops[zone]) / (2 * entropy.decay)
        entropy.end_loops[zone] = entropy.loops[zone]
        entropy.inside[zone] = contains(tree, cut, zone)
        all_trips += instance.trip_ends[zone] / 2
    present = end_cost[cut] + end_cost[old_parent] + link_cost(instance, cut, old_parent, flow, net)

    for inner in range(zones):
        if not entropy.inside[inner]:
            continue
        for outer in range(zones):
            if entropy.inside[outer] or (inner == cut and outer == old_parent):
                continue
            returning = np.exp(-2 * entropy.decay * instance.length[inner, outer])
            returning *= entropy.end_loops[inner] * entropy.end_loops[outer]
            bound = end_cost[inner] + end_cost[outer] + link_cost(instance, inner, outer, flow, net) - present
            bound -= all_trips * returning / (1 - returning) / entropy.decay
            if bound < limit:
                swap(instance, tree, cut, inner, outer)
                change = entropy_cost(instance, tree, entropy) - cost
                too_many_links = (
                    tree.degree[inner] > instance.most_links[inner] or tree.degree[outer] > instance.most_links[outer]
                )
                swap(instance, tree, inner, cut, old_parent)
                if too_many_links:
                    continue
                if change < limit and (change < aspiration or not is_listed(tabu_links, inner, outer)):
                    limit = change
                    best_inner, best_outer = inner, outer
    return limit, best_inner, best_outer
