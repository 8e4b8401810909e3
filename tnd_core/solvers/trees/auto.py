"""The default method: a fast heuristic, then a proof where one is within reach."""

from collections.abc import Sequence

import numpy as np

from tnd_core.errors import SolverError
from tnd_core.model.network import Link
from tnd_core.model.rules import Constraints
from tnd_core.model.solution import Solution
from tnd_core.solvers.trees import exact
from tnd_core.solvers.trees.arrays import instance_of, tree_links, tree_of, within_degree_limits
from tnd_core.solvers.trees.chains import Chains
from tnd_core.solvers.trees.kernels.iterated_search import SMALL_CITY
from tnd_core.solvers.trees.search import Search

_QUICK_PROOF = 3**17  # steps of the exact method: about half a second
_AGREEMENT = 10  # chains
_SAME = 1e-12  # costs closer than this share are equal


def run(search: Search, rules: Constraints, agreement: int = _AGREEMENT, start: Sequence[Link] = ()) -> Solution:
    """Search until `agreement` chains have found the same best cost.

    `start` is a good tree of allowed links, which may have too many at a zone.
    """
    problem = search.problem
    instance = instance_of(problem, rules)
    provable = exact.steps(instance) <= _QUICK_PROOF
    if provable:  # the heuristic is then only there to give a tree if the proof is stopped
        agreement = 1
    chains = Chains(search, instance)
    chains.run(agreement, tree_of(instance, start).parent if start else None)
    links = tree_links(chains.best.parent)
    cost = chains.best.cost
    stopped = chains.stopped

    proven = False
    if provable:
        optimum = exact.best_tree(search, instance, rules)
        stopped = optimum is None
        if optimum is not None:
            # Taking the proof's tree also gives every seed the same one among equally good trees.
            links, cost = optimum
            proven = True
            search.record(len(search.steps) + 1, cost)
    if not proven and not within_degree_limits(instance, cost):
        raise SolverError(
            f"The search found no tree in which no zone has more {rules.limit_in_words}. One may still exist: "
            "try another seed or more time, or relax a rule."
        )
    # A tree that meets the lower bound is the best too. Unless distances are geodesic, that bound takes O(n^3).
    if not proven and (problem.known.geodesic or problem.zones <= SMALL_CITY):
        proven = bool(np.isclose(cost, problem.least_passenger_km, rtol=_SAME, atol=0))
    return search.finish(links, proven=proven, stopped=stopped, chains=len(chains.results), agreed=chains.agreed)
