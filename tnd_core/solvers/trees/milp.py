"""The paper's TND-STA as a multi-commodity flow model, solved by HiGHS.

- y[link] is 1 where the link is built; there are n - 1.
- z[root, arc] points each built link away from that root. Every other zone has one arc in, for
  every root, which makes y a tree even where demand does not connect the city.
- x[pair, arc] is the path of a pair with trips. It runs away from its origin and towards its destination.
"""

import threading
from typing import Any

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
_OPTIMAL, _INFEASIBLE = 0, 2
_TYPICAL_COST = 1e6  # HiGHS's tolerances are absolute, so the objective is scaled to about this


def run(search: Search, rules: Constraints) -> Solution:
    problem, links = search.problem, np.argwhere(np.triu(rules.allowed))
    scale = _TYPICAL_COST / (problem.lower_bound or _TYPICAL_COST)
    result = _solve(search, _model(problem, rules, links, scale))
    if result.get("status") == _INFEASIBLE:
        raise RuleConflictError("No tree can obey these rules, as the solver has proven. Relax a rule.")
    proven = result.get("status") == _OPTIMAL

    trees = [] if result.get("x") is None else [links[result["x"][: len(links)] > 0.5].tolist()]
    if not proven and (start := shortest_allowed_tree(problem, rules)):
        trees.append(start)
    if not trees:
        raise SolverError("The MILP was stopped before it found a tree. Give it more time, or use auto.")
    best = min((Network(problem, tree) for tree in trees), key=lambda network: network.passenger_km)
    search.record(1, best.passenger_km)
    bound = min(max(result.get("mip_dual_bound") or 0.0, 0.0) / scale, best.passenger_km)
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
    from scipy import sparse

    zones, demand, distance, count = problem.zones, problem.demand, problem.distance, len(links)
    tail, head = np.concatenate([links, links[:, ::-1]]).T
    origin, destination = np.nonzero(np.triu(demand + demand.T))
    pairs, arcs = len(origin), 2 * count

    def eye(size: int) -> sparse.csr_array:
        return sparse.eye_array(size, format="csr")

    into, out_of, zone = eye(zones)[head].T, eye(zones)[tail].T, np.eye(zones)
    both_ways, reverse = sparse.hstack([eye(count), eye(count)]), eye(arcs)[np.roll(np.arange(arcs), count)]
    arrivals, balance = (1 - zone).ravel(), (zone[destination] - zone[origin]).ravel()
    rows: list[tuple[Any, ...]] = [  # the blocks for y, z and x, then the lower and upper limits
        (np.ones((1, count)), None, None, zones - 1, zones - 1),
        ((into + out_of)[:, :count], None, None, 1, rules.most_links),
        (-sparse.vstack([eye(count)] * zones), sparse.kron(eye(zones), both_ways), None, 0, 0),
        (None, sparse.kron(eye(zones), into), None, arrivals, arrivals),
        (None, None, sparse.kron(eye(pairs), into - out_of), balance, balance),
        (None, -sparse.kron(eye(zones)[origin], eye(arcs)), eye(pairs * arcs), -np.inf, 0),
        (None, -sparse.kron(eye(zones)[destination], reverse), eye(pairs * arcs), -np.inf, 0),
    ]
    heights = [next(block for block in row[:3] if block is not None).shape[0] for row in rows]
    lower, upper = (
        np.concatenate([np.broadcast_to(row[side], height) for row, height in zip(rows, heights, strict=True)])
        for side in (3, 4)
    )
    riding = np.outer(demand[origin, destination], distance[tail, head])
    riding += np.outer(demand[destination, origin], distance[head, tail])
    cost = np.concatenate([np.zeros(count + zones * arcs), scale * riding.ravel()])
    least = np.zeros(len(cost))
    least[:count] = [(i, j) in rules.required for i, j in links.tolist()]
    return {
        "c": cost,
        "integrality": np.arange(len(cost)) < count,
        "bounds": (least, 1),
        "constraints": (sparse.block_array([row[:3] for row in rows], format="csr"), lower, upper),
    }
