"""The paper's TND-STA as a multi-commodity flow model, solved by HiGHS.

- y[link] is 1 where the link is built; there are n - 1.
- z[root, arc] points each built link away from that root. Every other zone has one arc in, for
  every root, which makes y a tree even where demand does not connect the city.
- x[pair, arc] is the path of a pair with trips. It runs away from its origin and towards its destination.
"""

import threading
from typing import Any, NamedTuple

import numpy as np

from tnd_core.compiled import Ints
from tnd_core.errors import RuleConflictError, SolverError
from tnd_core.model.network import Network
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Constraints
from tnd_core.model.solution import Solution
from tnd_core.solvers.trees.search import Search
from tnd_core.solvers.trees.spanning import shortest_allowed_tree

MOST_ZONES = 25
_OPTIMAL, _INFEASIBLE = 0, 2  # statuses of scipy.optimize.milp
_TYPICAL_COST = 1e6  # HiGHS's tolerances are absolute, so the objective is scaled to about this


class _Rows(NamedTuple):
    """One family of constraints: lower <= the blocks times their variables <= upper."""

    lower: Any  # a number, or one for each row
    upper: Any
    y: Any = None  # the coefficients of each kind of variable; None where they are all 0
    z: Any = None
    x: Any = None

    @property
    def height(self) -> int:
        return next(block.shape[0] for block in (self.y, self.z, self.x) if block is not None)


def run(search: Search, rules: Constraints) -> Solution:
    problem = search.problem
    links = np.argwhere(np.triu(rules.allowed))
    scale = _TYPICAL_COST / (problem.lower_bound or _TYPICAL_COST)
    result = _solve(search, _model(problem, rules, links, scale))
    if result.get("status") == _INFEASIBLE:
        raise RuleConflictError("No tree can obey these rules, as the solver has proven. Relax a rule.")
    proven = result.get("status") == _OPTIMAL

    trees = []
    if result.get("x") is not None:
        is_built = result["x"][: len(links)] > 0.5
        trees.append(links[is_built].tolist())
    if not proven:  # when it is stopped early, the solver may have no tree, or a poor one
        shortest = shortest_allowed_tree(problem, rules)
        if shortest:
            trees.append(shortest)
    if not trees:
        raise SolverError("The MILP was stopped before it found a tree. Give it more time, or use auto.")
    best = min((Network(problem, tree) for tree in trees), key=lambda network: network.passenger_km)
    search.record(1, best.passenger_km)
    dual_bound = max(result.get("mip_dual_bound") or 0.0, 0.0)
    bound = min(dual_bound / scale, best.passenger_km)
    return search.finish(best.links, proven=proven, stopped=not proven, tree_bound=bound)


def _solve(search: Search, model: dict[str, Any]) -> dict[str, Any]:
    from scipy.optimize import milp

    # scipy cannot interrupt HiGHS, so it runs aside, and a stop leaves it behind.
    result: dict[str, Any] = {}
    options = {"mip_rel_gap": 1e-10, "time_limit": search.seconds_left}
    solver = threading.Thread(target=lambda: result.update(milp(**model, options=options)), daemon=True)
    solver.start()
    while solver.is_alive() and not search.stop.is_set():
        solver.join(0.05)
    return dict(result)


def _model(problem: Problem, rules: Constraints, links: Ints, scale: float) -> dict[str, Any]:
    """The arguments of `scipy.optimize.milp`. The variables are y, z and x, in that order."""
    from scipy import sparse

    zones, demand, distance = problem.zones, problem.demand, problem.distance
    tail, head = np.concatenate([links, links[:, ::-1]]).T
    origin, destination = np.nonzero(np.triu(demand + demand.T))
    count = len(links)
    arcs = 2 * count
    pairs = len(origin)

    def eye(size: int) -> sparse.csr_array:
        return sparse.eye_array(size, format="csr")

    into = eye(zones)[head].T  # [zone, arc]
    out_of = eye(zones)[tail].T
    both_ways = sparse.hstack([eye(count), eye(count)])  # [link, arc]
    reverse = eye(arcs)[np.roll(np.arange(arcs), count)]  # [arc, the opposite arc]
    arrivals = (1 - np.eye(zones)).ravel()  # [root, zone]
    balance = (np.eye(zones)[destination] - np.eye(zones)[origin]).ravel()  # [pair, zone]

    rows = [
        # There are n - 1 links.
        _Rows(zones - 1, zones - 1, y=np.ones((1, count))),
        # Each zone has at least one, and no more than it may.
        _Rows(1, rules.most_links, y=(into + out_of)[:, :count]),
        # For each root, a built link points one way,
        _Rows(0, 0, y=-sparse.vstack([eye(count)] * zones), z=sparse.kron(eye(zones), both_ways)),
        # and every other zone has one arc in.
        _Rows(arrivals, arrivals, z=sparse.kron(eye(zones), into)),
        # A pair's path leads from its origin to its destination,
        _Rows(balance, balance, x=sparse.kron(eye(pairs), into - out_of)),
        # on arcs that point away from the origin,
        _Rows(-np.inf, 0, z=-sparse.kron(eye(zones)[origin], eye(arcs)), x=eye(pairs * arcs)),
        # and whose opposites point away from the destination.
        _Rows(-np.inf, 0, z=-sparse.kron(eye(zones)[destination], reverse), x=eye(pairs * arcs)),
    ]
    matrix = sparse.block_array([[row.y, row.z, row.x] for row in rows], format="csr")
    lower = np.concatenate([np.broadcast_to(row.lower, row.height) for row in rows])
    upper = np.concatenate([np.broadcast_to(row.upper, row.height) for row in rows])

    riding = np.outer(demand[origin, destination], distance[tail, head])
    riding += np.outer(demand[destination, origin], distance[head, tail])
    cost = np.concatenate([np.zeros(count + zones * arcs), scale * riding.ravel()])
    least = np.zeros(len(cost))
    least[:count] = [(i, j) in rules.required for i, j in links.tolist()]
    return {
        "c": cost,
        "integrality": np.arange(len(cost)) < count,
        "bounds": (least, 1),
        "constraints": (matrix, lower, upper),
    }
