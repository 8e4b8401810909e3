"""The inner loops of the paper's tabu search and of Bell's link swapping."""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel, signed
from tnd_core.solvers.trees.kernels.entropy import Entropy, best_entropy_swap
from tnd_core.solvers.trees.kernels.nearby import swap_cost
from tnd_core.solvers.trees.kernels.pricing import best_swap
from tnd_core.solvers.trees.kernels.tree import NONE, ROUNDING, City, Tree, contains, swap


class Tabu(NamedTuple):
    """What the search carries from one batch of iterations to the next. The tree hangs from zone 0."""

    swaps: Ints  # a ring of (removed, added) links, each with its lower zone first
    made: Ints  # one number: the swaps made so far
    costs: Floats  # of the current tree, and of the best
    best_parent: Ints
    links: Ints  # scratch space, as is `barred`
    barred: Ints


@kernel
def tabu_steps(city: City, tree: Tree, tabu: Tabu, entropy: Entropy, draws: Floats, history: Floats) -> None:
    """Algorithm 1. Each row of `draws`, uniform in [0, 1), picks the links that one iteration tries."""
    zones = len(tree.order)
    for iteration in range(len(draws)):
        for k in range(zones - 1):
            tabu.links[k] = k + 1
        aspiration = tabu.costs[1] - tabu.costs[0] - ROUNDING * abs(tabu.costs[1])
        least = city.penalty / 2 if city.penalty else np.inf
        best_cut = best_inner = best_outer = signed(NONE)
        for k in range(draws.shape[1]):
            pick = k + int(draws[iteration, k] * (zones - 1 - k))
            cut, tabu.links[pick] = tabu.links[pick], tabu.links[k]
            barred = tabu.barred[: _list_barred(tabu, cut, signed(tree.parent[cut]))]
            if entropy.decay:
                least, inner, outer = best_entropy_swap(city, tree, entropy, cut, least, barred, aspiration)
            else:
                least, inner, outer = best_swap(city, tree, cut, least, barred, aspiration)
            if inner != NONE:
                best_cut, best_inner, best_outer = cut, inner, outer

        if best_cut != NONE:
            if len(tabu.swaps):
                entry, old = tabu.swaps[tabu.made[0] % len(tabu.swaps)], signed(tree.parent[best_cut])
                entry[0], entry[1] = min(best_cut, old), max(best_cut, old)
                entry[2], entry[3] = min(best_inner, best_outer), max(best_inner, best_outer)
            tabu.made[0] += 1
            swap(city, tree, best_cut, best_inner, best_outer)
            tabu.costs[0] += least
            if least < aspiration:
                tabu.costs[1] = tabu.costs[0]
                for zone in range(zones):
                    tabu.best_parent[zone] = tree.parent[zone]
        history[iteration, 0], history[iteration, 1] = tabu.costs[0], tabu.costs[1]


@helper
def _list_barred(tabu: Tabu, a: int, b: int) -> int:
    """List the links that may not replace a-b: those that repeat a listed swap, or undo one."""
    count = 0
    for k in range(min(tabu.made[0], len(tabu.swaps))):
        for side in (0, 2):
            if tabu.swaps[k, side] == min(a, b) and tabu.swaps[k, side + 1] == max(a, b):
                tabu.barred[count, 0], tabu.barred[count, 1] = tabu.swaps[k, 2 - side], tabu.swaps[k, 3 - side]
                count += 1
    return count


@kernel
def offer_links(city: City, tree: Tree, zone: int, cost: float) -> None:
    """For each later zone in turn, add its link to `zone` and drop the link that leaves the best tree."""
    for other in range(zone + 1, len(tree.order)):
        least = -ROUNDING * cost
        best_cut = best_inner = best_outer = signed(NONE)
        for inner, outer in ((zone, other), (other, zone)):
            cut = inner
            while not contains(tree, cut, outer):
                change = swap_cost(city, tree, cut, inner, outer)
                if change < least:
                    least, best_cut, best_inner, best_outer = change, cut, inner, outer
                cut = signed(tree.parent[cut])
        if best_cut != NONE:
            swap(city, tree, best_cut, best_inner, best_outer)
