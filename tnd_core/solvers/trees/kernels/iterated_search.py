"""What the `auto` method does to one tree: build it, and improve it by iterated local search.

`prim_dijkstra` builds a tree to start from. `improve` first makes swaps until none saves anything. It then perturbs
the tree many times, by a random kick or by crossover with another tree. Each time it repairs the tree around the
perturbation, and undoes both if the result is worse. See Lourenço, Martin and Stützle, "Iterated local search" (2003).
`solvers.trees.chains` runs this on whole populations of trees.

Invariant: the tree that `improve` leaves is never worse than the one that it was given, even if it is halted. Short of
a halt, its result depends on its arguments alone, so it does not matter which thread runs it.
"""

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, kernel, signed
from tnd_core.solvers.trees.kernels.crossover import crossover
from tnd_core.solvers.trees.kernels.kicks import kick, random_below
from tnd_core.solvers.trees.kernels.repair import LOGGED, WORK, RepairState, activate, repair, undo
from tnd_core.solvers.trees.kernels.tree import NONE, ROUNDING, Tree, TreeInstance, load_tree, total_cost

SMALL_CITY = 150  # zones, up to which scoring every end is as quick as scoring the nearby ones


@kernel
def prim_dijkstra(
    instance: TreeInstance, parent: Ints, centre: int, root: int, depth_weight: float, key: Floats, depth: Floats
) -> None:
    """Fill `parent` with a tree that is grown from `centre`, and then rooted at `root`.

    Each step adds the link for which its length + `depth_weight` * the km from `centre` to its start is least. A
    weight of 0 gives the MST, and 1 the shortest paths from `centre` (Alpert, Hu, Huang, Kahng and Karger, 1995).
    `key` and `depth` are scratch arrays, with an entry for each zone.
    """
    zones = len(parent)
    for other in range(zones):
        key[other] = np.inf
        depth[other] = -1.0  # not yet in the tree
        parent[other] = centre
    depth[centre] = 0.0
    zone = centre
    for _ in range(zones - 1):
        nearest = NONE
        for other in range(zones):
            if depth[other] < 0:
                new_key = depth_weight * depth[zone] + instance.length[zone, other]
                if instance.required[zone, other]:  # it comes before any other link
                    new_key = -1.0
                if new_key < key[other]:
                    key[other] = new_key
                    parent[other] = zone
                if nearest == NONE or key[other] < key[nearest]:
                    nearest = other
        zone = nearest
        depth[zone] = depth[parent[zone]] + instance.length[zone, parent[zone]]

    # Reverse the parents on the path from `root` to `centre`.
    zone = previous = root
    while zone != centre:
        following = signed(parent[zone])
        parent[zone] = previous
        previous = zone
        zone = following
    parent[centre] = previous


@kernel
def improve(
    instance: TreeInstance,
    tree: Tree,
    state: RepairState,
    parent: Ints,
    donor: Ints,
    kicks: int,
    crossovers: int,
    full_descent: bool,
    seed: int,
    halt: Flags,
) -> tuple[float, int]:
    """Improve the tree in `parent`, in place. Returns its cost, and the work that it took.

    It makes about `kicks` kicks and `crossovers` crossovers with the tree `donor`, in a random order. `tree` and
    `state` are overwritten. Another thread may set `halt[0]` to end it early.

    In a large city only nearby swaps are tried, unless `full_descent` asks that the first descent end with all of
    them. With that, and no kicks or crossovers, no single swap improves the result.
    """
    np.random.seed(seed)
    zones = len(parent)
    none = signed(NONE)
    always_all_ends = zones <= SMALL_CITY or instance.max_degree == 2  # a path can be joined only at its far ends
    load_tree(instance, tree, parent)
    state.counters[WORK] = 0

    # Descend until a pass over every link saves nothing.
    cost = total_cost(instance, tree)
    all_ends = always_all_ends
    while not halt[0]:
        state.counters[LOGGED] = 0
        for zone in range(zones):
            activate(state, zone)
        repair(instance, tree, state, none, ROUNDING * cost, all_ends, halt)
        before = cost
        cost = total_cost(instance, tree)
        if cost >= before * (1 - ROUNDING):
            if all_ends or not full_descent:
                break
            all_ends = True

    for _ in range(kicks + crossovers):
        if halt[0]:
            break
        state.counters[LOGGED] = 0
        if random_below(kicks + crossovers) < crossovers:
            change = crossover(instance, tree, state, donor)
            kept = none
        else:
            change, kept = kick(instance, tree, state)
        # The kick's own link is kept until the rest has adapted to it. Otherwise the repair would just reverse it.
        change += repair(instance, tree, state, kept, ROUNDING * cost, always_all_ends, halt)
        if kept != NONE:
            activate(state, kept)
            change += repair(instance, tree, state, none, ROUNDING * cost, always_all_ends, halt)
        if change > 0:
            undo(instance, tree, state)

    for zone in range(zones):
        parent[zone] = tree.parent[zone]
    return total_cost(instance, tree), state.counters[WORK]
