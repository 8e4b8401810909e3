"""Dynamic programming over sets of zones, written as bit masks. The last zone is the root.

- `branch[S, u]`: the least cost of joining the zones S in a tree and linking it to u, outside S.
- `hung[S, k, u]`: the least cost of hanging S from u in at most k + 1 branches. Where some zones
  have no limit on their links, the last k stands for any number.

A link's passengers depend only on the set below it, which is what makes the costs add up.
"""

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel
from tnd_core.solvers.trees.kernels.tree import City, link_cost


@kernel
def layer_for(city: City, hung: Floats, zone: int, spent: int) -> int:
    """The layer of `hung` for a zone that has `spent` links already: one upwards, unless it is the root."""
    return max(min(city.most_links[zone] - 1 - spent, hung.shape[1] - 1), 0)


@helper
def _fill_branch(city: City, required: Ints, subset: int, hung: Floats, branch: Floats, tops: Ints) -> None:
    zones, flow, net = len(branch), 0.0, 0.0
    for zone in range(zones):
        branch[zone] = np.inf
        if subset >> zone & 1:
            net += city.surplus[zone]
            for other in range(zones):
                flow += 0.0 if subset >> other & 1 else city.trips[zone, other]
    # A required link that leaves the set can only be the link that the set hangs by.
    leaving = 0
    for k in range(len(required)):
        leaving += (subset >> required[k, 0] & 1) != (subset >> required[k, 1] & 1)
    for top in range(zones if leaving < 2 else 0):
        for outer in range(zones if subset >> top & 1 else 0):
            if not subset >> outer & 1 and (leaving == 0 or city.required[top, outer]):
                cost = hung[subset ^ 1 << top, layer_for(city, hung, top, 1), top]
                cost += link_cost(city, top, outer, flow, net)
                if cost < branch[outer]:
                    branch[outer], tops[outer] = cost, top


@kernel
def fill(city: City, required: Ints, branch: Floats, tops: Ints, hung: Floats, first: int, last: int) -> None:
    """Fill the tables for the sets `first` to `last`. `tops[S, u]` is the zone of S that links to u."""
    layers, limited = hung.shape[1], city.max_degree < hung.shape[2]
    for subset in range(first, last):
        _fill_branch(city, required, subset, hung, branch[subset], tops[subset])
        lowest = subset & -subset
        for layer in range(layers):
            best = hung[subset, layer]
            for zone in range(len(best)):
                best[zone] = branch[subset, zone]
            any_number = not limited and layer == layers - 1
            rest = subset ^ lowest if layer or any_number else 0
            while rest:
                one, others = branch[subset ^ rest], hung[rest, layer if any_number else layer - 1]
                for zone in range(len(best)):
                    best[zone] = min(best[zone], one[zone] + others[zone])
                rest = (rest - 1) & (subset ^ lowest)
