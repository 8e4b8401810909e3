"""The proven best tree, by dynamic programming over subsets. `kernels.subsets` explains the tables."""

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import RuleConflictError, SolverError
from tnd_core.model.network import Link, Network
from tnd_core.model.rules import HUB_DEGREE, Constraints
from tnd_core.model.solution import Solution
from tnd_core.solvers.trees.arrays import instance_of
from tnd_core.solvers.trees.kernels.subsets import fill_tables, layer_for
from tnd_core.solvers.trees.kernels.tree import TreeInstance
from tnd_core.solvers.trees.search import Search
from tnd_core.solvers.trees.spanning import shortest_allowed_tree

MOST_ZONES = 20
_SETS_AT_ONCE = 512  # between looks at the clock


def run(search: Search, rules: Constraints) -> Solution:
    instance = instance_of(search.problem, rules)
    optimum = best_tree(search, instance, rules)
    if optimum is not None:
        links, cost = optimum
        search.record(1, cost)
        return search.finish(links, proven=True)
    start = shortest_allowed_tree(search.problem, rules)
    if start is None:
        raise SolverError("The exact method was stopped before it had a tree. Give it more time, or use auto.")
    search.record(0, Network(search.problem, start).passenger_km)
    return search.finish(start, stopped=True)


def steps(instance: TreeInstance) -> int:
    """About how many steps the method takes, to judge whether it is quick."""
    return 3 ** (len(instance.length) - 1) * max(_layers(instance) - 1, 1)


def best_tree(search: Search, instance: TreeInstance, rules: Constraints) -> tuple[list[Link], float] | None:
    """The best tree and its cost, or nothing if the search is stopped first."""
    zones = len(instance.length)
    sets = 1 << (zones - 1)
    branch = np.zeros((sets, zones))
    tops = np.zeros((sets, zones), np.int8)
    forest = np.zeros((sets, _layers(instance), zones))
    required = np.array(rules.required, np.int64).reshape(-1, 2)
    for first in range(1, sets, _SETS_AT_ONCE):
        if sets > _SETS_AT_ONCE and not search.seconds_left:
            return None
        fill_tables(instance, required, branch, tops, forest, first, min(first + _SETS_AT_ONCE, sets))
    root = zones - 1
    all_others = sets - 1
    layer = layer_for(instance, forest, root, 0)
    cost = float(forest[all_others, layer, root])
    if cost == np.inf:
        raise RuleConflictError(
            f"No tree can obey these rules: every tree of allowed links has a zone with more {rules.limit_in_words}. "
            "Relax a rule."
        )
    return _links(instance, branch, tops, forest, all_others, layer, root), cost


def _layers(instance: TreeInstance) -> int:
    """How many different limits on a zone's branches the table `forest` must tell apart."""
    if instance.max_degree < len(instance.length):
        return instance.max_degree
    return HUB_DEGREE if instance.degree_penalty else 1


def _links(
    instance: TreeInstance, branch: Floats, tops: Ints, forest: Floats, subset: int, layer: int, zone: int
) -> list[Link]:
    """Retrace how `forest[subset, layer, zone]` was reached."""
    if not subset:
        return []
    any_number = instance.max_degree >= len(instance.length) and layer == forest.shape[1] - 1
    rest_layer = layer if any_number else max(layer - 1, 0)
    rest = 0  # the zones outside the first branch
    if branch[subset, zone] > forest[subset, layer, zone]:
        without_lowest = subset & (subset - 1)
        smaller = np.arange(1, subset)
        rests = smaller[(smaller & ~without_lowest) == 0]
        rest = int(rests[np.argmin(branch[subset ^ rests, zone] + forest[rests, rest_layer, zone])])
    first_branch = subset ^ rest
    top = int(tops[first_branch, zone])
    links = [(top, zone)]
    links += _links(instance, branch, tops, forest, first_branch ^ (1 << top), layer_for(instance, forest, top, 1), top)
    links += _links(instance, branch, tops, forest, rest, rest_layer, zone)
    return links
