"""How the time and memory of `auto` grow, on synthetic cities: `python -m benchmarks.scaling`."""

import numpy as np

from benchmarks.common import heading, in_fresh_process, row, synthetic_city
from tnd_core import Rules, solve
from tnd_core.model.rules import constraints
from tnd_core.solvers.trees.arrays import city_of, tree_of
from tnd_core.solvers.trees.kernels.pricing import best_swap


def measure(zones: int) -> tuple[float, str, int]:
    problem = synthetic_city(zones)
    solution = solve(problem)
    city = city_of(problem, constraints(problem, Rules()))
    tree, least = tree_of(city, solution.network.links), -1e-10 * solution.history["best"].iloc[-1]
    better = sum(best_swap(city, tree, cut, least, np.zeros((0, 2), np.int64), 0.0)[1] >= 0 for cut in range(1, zones))
    return solution.seconds, f"{solution.agreed} of {solution.chains}", better


if __name__ == "__main__":
    heading("zones", "seconds", "peak GB", "chains agreed", "links that a swap improves")
    for zones in (100, 200, 500, 1000, 2000, 5000):
        (taken, agreed, better), peak = in_fresh_process(measure, zones)
        row(f"{zones:,}", f"{taken:.1f}", f"{peak:.2f}", agreed, better)
