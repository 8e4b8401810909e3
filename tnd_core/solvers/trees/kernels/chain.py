"""One chain of the `auto` search: a random start, then kicks and grafts that stay only if they pay.

A step's result depends on its arguments alone, so it does not matter which core runs it.
"""

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, kernel, signed
from tnd_core.solvers.trees.kernels.kicks import below, graft, kick
from tnd_core.solvers.trees.kernels.repair import LOGGED, WORK, Walk, repair, undo, wake
from tnd_core.solvers.trees.kernels.tree import NONE, ROUNDING, City, Tree, load, total_cost

SMALL_CITY = 150  # up to here, pricing every end is as quick as pricing the nearby ones


@kernel
def grow(city: City, parent: Ints, centre: int, root: int, pull: float, key: Floats, depth: Floats) -> None:
    """Fill `parent` with a tree between the MST (`pull` 0) and the shortest paths from `centre` (1)."""
    zones, zone = len(parent), centre
    for other in range(zones):
        key[other], depth[other], parent[other] = np.inf, -1.0, centre
    depth[centre] = 0.0
    for _ in range(zones - 1):
        nearest = NONE
        for other in range(zones):
            if depth[other] < 0:
                offer = -1.0 if city.required[zone, other] else pull * depth[zone] + city.length[zone, other]
                if offer < key[other]:
                    key[other], parent[other] = offer, zone
                if nearest == NONE or key[other] < key[nearest]:
                    nearest = other
        zone = nearest
        depth[zone] = depth[parent[zone]] + city.length[zone, parent[zone]]

    zone = below_it = root
    while below_it != centre or zone != centre:  # hang it from `root`
        above = signed(parent[zone])
        parent[zone] = below_it
        zone, below_it = (above, zone) if zone != centre else (centre, centre)


@kernel
def improve(
    city: City,
    tree: Tree,
    walk: Walk,
    parent: Ints,
    donor: Ints,
    kicks: int,
    grafts: int,
    sweep: bool,
    seed: int,
    stop: Flags,
) -> tuple[float, int]:
    """Improve the tree in `parent`. Returns its cost, and the work that it took.

    With `sweep` and no kicks or grafts, no single swap improves the result, unless `stop` was set.
    """
    np.random.seed(seed)
    zones, nobody = len(parent), signed(NONE)
    small = zones <= SMALL_CITY or city.max_degree == 2  # along one line, nothing is near a cut
    load(city, tree, parent)
    walk.counters[WORK] = 0

    cost, thorough = total_cost(city, tree), small
    while not stop[0]:
        walk.counters[LOGGED] = 0
        for zone in range(zones):
            wake(walk, zone)
        repair(city, tree, walk, nobody, ROUNDING * cost, thorough, stop)
        before, cost = cost, total_cost(city, tree)
        if cost >= before * (1 - ROUNDING):
            if thorough or not sweep:
                break
            thorough = True

    for _ in range(kicks + grafts):
        if stop[0]:
            break
        walk.counters[LOGGED] = 0
        if below(kicks + grafts) < grafts:
            change, held = graft(city, tree, walk, donor), nobody
        else:
            change, held = kick(city, tree, walk)
        change += repair(city, tree, walk, held, ROUNDING * cost, small, stop)
        if held != NONE:
            wake(walk, held)
            change += repair(city, tree, walk, nobody, ROUNDING * cost, small, stop)
        if change > 0:
            undo(city, tree, walk)

    for zone in range(zones):
        parent[zone] = tree.parent[zone]
    return total_cost(city, tree), walk.counters[WORK]
