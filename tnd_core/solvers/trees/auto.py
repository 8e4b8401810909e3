"""The default method: a fast heuristic, then a proof where one is within reach."""

from collections.abc import Sequence

import numpy as np

from tnd_core.errors import SolverError
from tnd_core.model.network import Link
from tnd_core.model.rules import Constraints
from tnd_core.model.solution import Solution
from tnd_core.solvers.trees import exact
from tnd_core.solvers.trees.arrays import city_of, links_under, tree_of
from tnd_core.solvers.trees.chains import Chains
from tnd_core.solvers.trees.kernels.chain import SMALL_CITY
from tnd_core.solvers.trees.search import Search

_QUICK_PROOF = 3**17  # steps of the exact method: about half a second
_AGREEMENT = 10
_SAME = 1e-12


def run(search: Search, rules: Constraints, agreement: int = _AGREEMENT, start: Sequence[Link] = ()) -> Solution:
    """`start` is a good tree of allowed links, which may have too many at a zone."""
    problem, city = search.problem, city_of(search.problem, rules)
    chains = Chains(search, city)
    provable = exact.steps(city) <= _QUICK_PROOF
    chains.run(1 if provable else agreement, tree_of(city, start).parent.copy() if start else None)
    links, cost = links_under(chains.best.parent), chains.best.cost
    feasible = not city.penalty or cost < city.penalty

    stopped, proven = chains.stopped, False
    if provable:
        optimum = exact.best_tree(search, city, rules)
        stopped = optimum is None
        if optimum is not None:
            # Taking the proof's tree also gives every seed the same one among equally good trees.
            (links, cost), feasible, proven = optimum, True, True
            search.record(len(search.steps) + 1, cost)
    if not feasible:
        raise SolverError(
            f"The search found no tree in which no zone has more {rules.too_many}. One may still exist: "
            "try another seed or more time, or relax a rule."
        )
    if not proven:
        cheap = problem.known.geodesic or problem.zones <= SMALL_CITY
        proven = bool(cheap and np.isclose(cost, problem.lower_bound, rtol=_SAME, atol=0))
    return search.finish(links, proven=proven, stopped=stopped, chains=len(chains.results), agreed=chains.agreed)
