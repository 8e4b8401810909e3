"""How the time and memory of `auto` grow, on synthetic cities: `python -m benchmarks.scaling`."""

import numpy as np

from benchmarks.common import heading, in_fresh_process, row, synthetic_city
from tnd_core import Rules, solve
from tnd_core.model.rules import constraints
from tnd_core.solvers.trees.arrays import instance_of, tree_of
from tnd_core.solvers.trees.kernels.scoring import best_swap
from tnd_core.solvers.trees.kernels.tree import NONE


def measure(zones: int) -> tuple[float, str, int]:
    problem = synthetic_city(zones)
    solution = solve(problem)
    instance = instance_of(problem, constraints(problem, Rules()))
    tree = tree_of(instance, solution.network.links)
    limit = -1e-10 * solution.history["best"].iloc[-1]
    no_tabu_links = np.zeros((0, 2), np.int64)
    better = 0
    for cut in range(1, zones):
        _, inner, _ = best_swap(instance, tree, cut, limit, no_tabu_links, 0.0)
        if inner != NONE:
            better += 1
    return solution.seconds, f"{solution.agreed} of {solution.chains}", better


if __name__ == "__main__":
    heading("zones", "seconds", "peak GB", "chains agreed", "links that a swap improves")
    for zones in (100, 200, 500, 1000, 2000, 5000):
        (taken, agreed, better), peak = in_fresh_process(measure, zones)
        row(f"{zones:,}", f"{taken:.1f}", f"{peak:.2f}", agreed, better)
