"""Dynamic programming over sets of zones, written as bit masks. The last zone is the root.

- `branch[S, u]`: the least cost of joining the zones S in a tree and linking it to u, outside S.
- `hung[S, k, u]`: the least cost of hanging S from u in any number of branches, or in at most
  k + 1 where there is a degree limit.

A link's passengers depend only on the set below it, which is what makes the costs add up.
"""

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel
from tnd_core.solvers.trees.kernels.tree import City, link_cost


@helper
def _fill_branch(city: City, required: Ints, subset: int, below: Floats, branch: Floats, tops: Ints) -> None:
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
                cost = below[subset ^ 1 << top, top] + link_cost(city, top, outer, flow, net)
                if cost < branch[outer]:
                    branch[outer], tops[outer] = cost, top


@kernel
def fill(city: City, required: Ints, branch: Floats, tops: Ints, hung: Floats, first: int, last: int) -> None:
    """Fill the tables for the sets `first` to `last`. `tops[S, u]` is the zone of S that links to u."""
    layers, limited = hung.shape[1], city.max_degree < hung.shape[2]
    below = hung[:, layers - 2 if limited else 0]  # a zone that is not the root spends one link upwards
    for subset in range(first, last):
        _fill_branch(city, required, subset, below, branch[subset], tops[subset])
        lowest = subset & -subset
        for layer in range(layers):
            best = hung[subset, layer]
            for zone in range(len(best)):
                best[zone] = branch[subset, zone]
            rest = subset ^ lowest if layer or not limited else 0
            while rest:
                one, others = branch[subset ^ rest], hung[rest, max(layer - 1, 0)]
                for zone in range(len(best)):
                    best[zone] = min(best[zone], one[zone] + others[zone])
                rest = (rest - 1) & (subset ^ lowest)
