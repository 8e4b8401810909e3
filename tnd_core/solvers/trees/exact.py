"""The proven best tree, by dynamic programming over subsets."""

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import RuleConflictError, SolverError
from tnd_core.model.network import Link, Network
from tnd_core.model.rules import HUB_DEGREE, Constraints
from tnd_core.model.solution import Solution
from tnd_core.solvers.trees.arrays import city_of
from tnd_core.solvers.trees.kernels.subsets import fill, layer_for
from tnd_core.solvers.trees.kernels.tree import City
from tnd_core.solvers.trees.search import Search
from tnd_core.solvers.trees.spanning import shortest_allowed_tree

MOST_ZONES = 20
_SETS_AT_ONCE = 512


def run(search: Search, rules: Constraints) -> Solution:
    city = city_of(search.problem, rules)
    if (optimum := best_tree(search, city, rules)) is not None:
        links, cost = optimum
        search.record(1, cost)
        return search.finish(links, proven=True)
    if (start := shortest_allowed_tree(search.problem, rules)) is None:
        raise SolverError("The exact method was stopped before it had a tree. Give it more time, or use auto.")
    search.record(0, Network(search.problem, start).passenger_km)
    return search.finish(start, stopped=True)


def steps(city: City) -> int:
    return 3 ** (len(city.length) - 1) * max(_layers(city) - 1, 1)


def best_tree(search: Search, city: City, rules: Constraints) -> tuple[list[Link], float] | None:
    """The best tree and its cost, or nothing if the search is stopped first."""
    zones = len(city.length)
    sets = 1 << (zones - 1)
    branch, tops = np.zeros((sets, zones)), np.zeros((sets, zones), np.int8)
    hung = np.zeros((sets, _layers(city), zones))
    required = np.array(rules.required, np.int64).reshape(-1, 2)
    for first in range(1, sets, _SETS_AT_ONCE):
        if sets > _SETS_AT_ONCE and not search.seconds_left:
            return None
        fill(city, required, branch, tops, hung, first, min(first + _SETS_AT_ONCE, sets))
    layer = layer_for(city, hung, zones - 1, 0)
    cost = float(hung[-1, layer, -1])
    if cost == np.inf:
        raise RuleConflictError(
            f"No tree can obey these rules: every tree of allowed links has a zone with more {rules.too_many}. "
            "Relax a rule."
        )
    return _links(city, branch, tops, hung, sets - 1, layer, zones - 1), cost


def _layers(city: City) -> int:
    if city.max_degree < len(city.length):
        return city.max_degree
    return HUB_DEGREE if city.penalty else 1


def _links(city: City, branch: Floats, tops: Ints, hung: Floats, subset: int, layer: int, zone: int) -> list[Link]:
    """Retrace how `hung[subset, layer, zone]` was reached."""
    if not subset:
        return []
    any_number = city.max_degree >= len(city.length) and layer == hung.shape[1] - 1
    rest, fewer = 0, layer if any_number else max(layer - 1, 0)
    if branch[subset, zone] > hung[subset, layer, zone]:
        rests = np.flatnonzero(np.arange(subset) & ~(subset & (subset - 1)) == 0)[1:]
        rest = int(rests[np.argmin(branch[subset ^ rests, zone] + hung[rests, fewer, zone])])
    one = subset ^ rest
    top = int(tops[one, zone])
    below = _links(city, branch, tops, hung, one ^ 1 << top, layer_for(city, hung, top, 1), top)
    return [(top, zone), *below, *_links(city, branch, tops, hung, rest, fewer, zone)]
