"""The inner loops of two methods that swap one link at a time.

`tabu_steps` is Algorithm 1 of Sugiura et al., "Urban transit network design using spanning tree: a case study of
Canberra transit network". Each iteration draws a few links, finds the best swap for each, and makes the best of those
even if the tree gets worse. A swap is tabu if it repeats or undoes a recent one, unless it gives the best tree so far.

`swap_in_links` is a reconstruction of the link swapping of Bell et al. (2020). It starts from the link to add, and
finds the best one to remove.

Invariant: the tree stays a spanning tree rooted at zone 0, so its links are those above the zones 1 to n - 1.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel, signed
from tnd_core.solvers.trees.kernels.entropy import Entropy, best_entropy_swap
from tnd_core.solvers.trees.kernels.nearby import score_swap
from tnd_core.solvers.trees.kernels.scoring import best_swap
from tnd_core.solvers.trees.kernels.tree import NONE, ROUNDING, Tree, TreeInstance, contains, swap

CURRENT, BEST = 0, 1  # the entries of `TabuState.costs`


class TabuState(NamedTuple):
    """What the tabu search carries from one batch of iterations to the next."""

    swaps: Ints  # the tabu list: a ring of rows, each the removed link and then the added one, lower zones first
    swaps_made: Ints  # one number, which counts them all
    costs: Floats  # of the CURRENT tree and of the BEST: passenger-km, or as `entropy_cost` gives them
    best_parent: Ints  # [zone]: its parent in the best tree
    cuts: Ints  # scratch, for drawing links without replacement
    tabu_links: Ints  # scratch, for the links that may not replace the one in hand


@kernel
def tabu_steps(
    instance: TreeInstance, tree: Tree, tabu: TabuState, entropy: Entropy, draws: Floats, history: Floats
) -> None:
    """Make one iteration for each row of `draws`, and write `tabu.costs` after it to that row of `history`.

    The draws are uniform in [0, 1), and each picks one of the links that its iteration tries.
    """
    zones = len(tree.order)
    for iteration in range(len(draws)):
        for k in range(zones - 1):
            tabu.cuts[k] = k + 1
        aspiration = tabu.costs[BEST] - tabu.costs[CURRENT] - ROUNDING * abs(tabu.costs[BEST])
        # A worse tree is allowed, but not one that gives a zone too many links.
        change = instance.degree_penalty / 2 if instance.degree_penalty else np.inf
        best_cut = best_inner = best_outer = signed(NONE)
        for k in range(draws.shape[1]):
            pick = k + int(draws[iteration, k] * (zones - 1 - k))  # a step of Fisher and Yates's shuffle
            cut = tabu.cuts[pick]
            tabu.cuts[pick] = tabu.cuts[k]
            tabu_count = _list_tabu_links(tabu, cut, signed(tree.parent[cut]))
            tabu_links = tabu.tabu_links[:tabu_count]
            if entropy.decay:
                change, inner, outer = best_entropy_swap(instance, tree, entropy, cut, change, tabu_links, aspiration)
            else:
                change, inner, outer = best_swap(instance, tree, cut, change, tabu_links, aspiration)
            if inner != NONE:
                best_cut, best_inner, best_outer = cut, inner, outer

        if best_cut != NONE:
            if len(tabu.swaps):
                old_parent = signed(tree.parent[best_cut])
                entry = tabu.swaps[tabu.swaps_made[0] % len(tabu.swaps)]
                entry[0], entry[1] = min(best_cut, old_parent), max(best_cut, old_parent)
                entry[2], entry[3] = min(best_inner, best_outer), max(best_inner, best_outer)
            tabu.swaps_made[0] += 1
            swap(instance, tree, best_cut, best_inner, best_outer)
            tabu.costs[CURRENT] += change
            if change < aspiration:
                tabu.costs[BEST] = tabu.costs[CURRENT]
                for zone in range(zones):
                    tabu.best_parent[zone] = tree.parent[zone]
        history[iteration, CURRENT] = tabu.costs[CURRENT]
        history[iteration, BEST] = tabu.costs[BEST]


@helper
def _list_tabu_links(tabu: TabuState, a: int, b: int) -> int:
    """List the links that may not replace a-b: those that repeat a listed swap, or undo one. Returns their number."""
    count = 0
    for k in range(min(tabu.swaps_made[0], len(tabu.swaps))):
        for side in (0, 2):  # the columns at which the removed link and the added one start
            if tabu.swaps[k, side] == min(a, b) and tabu.swaps[k, side + 1] == max(a, b):
                other_side = 2 - side
                tabu.tabu_links[count, 0] = tabu.swaps[k, other_side]
                tabu.tabu_links[count, 1] = tabu.swaps[k, other_side + 1]
                count += 1
    return count


@kernel
def swap_in_links(instance: TreeInstance, tree: Tree, zone: int, cost: float) -> None:
    """For each later zone in turn, add its link to `zone`, and drop the link of that cycle that leaves the best tree.

    `cost` is the tree's, and sets how small a saving is taken for rounding.
    """
    for other in range(zone + 1, len(tree.order)):
        best_change = -ROUNDING * cost
        best_cut = best_inner = best_outer = signed(NONE)
        for inner, outer in ((zone, other), (other, zone)):  # the cycle runs up from each end to their common ancestor
            cut = inner
            while not contains(tree, cut, outer):
                change = score_swap(instance, tree, cut, inner, outer)
                if change < best_change:
                    best_change = change
                    best_cut, best_inner, best_outer = cut, inner, outer
                cut = signed(tree.parent[cut])
        if best_cut != NONE:
            swap(instance, tree, best_cut, best_inner, best_outer)
