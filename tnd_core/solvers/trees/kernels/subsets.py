"""The best tree of all, by dynamic programming over sets of zones, in O(3^n n) steps.

A link's passengers depend only on which zones are below it, and not on how those are joined. So the best way to join
a set does not depend on the rest of the tree, and two tables can be filled from small sets to large:

- `branch[S, u]`: the least passenger-km of joining the zones S in a tree, and linking that to u, outside S. It is the
  best over the zone of S that takes the link, with the rest of S below that zone.
- `forest[S, k, u]`: the least passenger-km of putting S below u in at most k + 1 branches. It is the best over the ways
  to split off one branch. Where some zones have no limit on their links, the last layer k stands for any number.

The recurrence is like that of Dreyfus and Wagner (1971) for Steiner trees. Sets are bit masks. The last zone is the
root, and is in no set.

Invariant: every subset of a set is a smaller number, so in that order each entry is filled before it is read.
"""

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel
from tnd_core.solvers.trees.kernels.tree import TreeInstance, link_cost


@kernel
def layer_for(instance: TreeInstance, forest: Floats, zone: int, links_used: int) -> int:
    """The layer of `forest` for a zone that has `links_used` links already: one upwards, unless it is the root."""
    return max(min(instance.most_links[zone] - 1 - links_used, forest.shape[1] - 1), 0)


@helper
def _has(subset: int, zone: int) -> bool:
    return (subset >> zone) & 1 == 1


@helper
def _fill_branch(
    instance: TreeInstance, required: Ints, subset: int, forest: Floats, branch: Floats, tops: Ints
) -> None:
    """Fill one set's rows of `branch` and `tops`."""
    zones = len(branch)
    flow = net = 0.0
    for zone in range(zones):
        branch[zone] = np.inf
        if _has(subset, zone):
            net += instance.net_departures[zone]
            for other in range(zones):
                flow += 0.0 if _has(subset, other) else instance.trips[zone, other]

    # Only one link leaves a branch. So if a required link leaves the set, it must be that one.
    required_leaving = 0
    for k in range(len(required)):
        if _has(subset, required[k, 0]) != _has(subset, required[k, 1]):
            required_leaving += 1
    if required_leaving > 1:
        return

    for top in range(zones):
        if not _has(subset, top):
            continue
        below_top = forest[subset ^ (1 << top), layer_for(instance, forest, top, 1), top]
        for outer in range(zones):
            if not _has(subset, outer) and (required_leaving == 0 or instance.required[top, outer]):
                cost = below_top + link_cost(instance, top, outer, flow, net)
                if cost < branch[outer]:
                    branch[outer] = cost
                    tops[outer] = top


@kernel
def fill_tables(
    instance: TreeInstance, required: Ints, branch: Floats, tops: Ints, forest: Floats, first: int, end: int
) -> None:
    """Fill the tables for the sets from `first` to just before `end`.

    `required` lists the links that must be built. `tops[S, u]` becomes the zone of S that links to u.
    """
    layers, zones = forest.shape[1], forest.shape[2]
    all_limited = instance.max_degree < zones
    for subset in range(first, end):
        _fill_branch(instance, required, subset, forest, branch[subset], tops[subset])
        # The branch that is split off is the one with the set's lowest zone, so that no split is tried twice.
        without_lowest = subset & (subset - 1)
        for layer in range(layers):
            best = forest[subset, layer]
            for zone in range(len(best)):
                best[zone] = branch[subset, zone]
            any_number = not all_limited and layer == layers - 1
            if layer == 0 and not any_number:
                continue
            rest_layer = layer if any_number else layer - 1
            rest = without_lowest
            while rest:
                one, others = branch[subset ^ rest], forest[rest, rest_layer]
                for zone in range(len(best)):
                    best[zone] = min(best[zone], one[zone] + others[zone])
                rest = (rest - 1) & without_lowest  # the next smaller subset
