"""Solving again for other samples of the same travellers, to see how firm a design is."""

import threading
from collections.abc import Iterator

import numpy as np

from tnd_core.errors import InputError
from tnd_core.model.network import Network
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Rules
from tnd_core.solvers.trees.kernels.chain import SMALL_CITY
from tnd_core.solvers.trees.methods import solve

SECONDS_FOR_A_LARGE_CITY = 3.0


def resampled_trees(
    problem: Problem,
    samples: int,
    *,
    sample_size: int | None = None,
    rules: Rules | None = None,
    seed: int = 0,
    stop: threading.Event | None = None,
) -> Iterator[Network]:
    """The best tree for each of `samples` draws of trips, with replacement.

    A draw has as many trips as the problem, or `sample_size`: give the number of records where
    the trips were weighted up from a survey.
    """
    total = problem.demand.sum()
    size = max(round(total), 1) if sample_size is None else sample_size
    if samples < 1 or size < 1 or not total:
        raise InputError("Resampling needs trips, at least one sample, and at least one trip in each.")
    random, pairs = np.random.default_rng(seed), np.nonzero(problem.demand)
    limit = None if problem.zones <= SMALL_CITY else SECONDS_FOR_A_LARGE_CITY
    for _ in range(samples):
        demand = np.zeros_like(problem.demand)
        demand[pairs] = random.multinomial(size, problem.demand[pairs] / total)
        drawn = Problem(problem.known, demand, unit=problem.unit)
        tree = solve(drawn, seed=seed, time_limit=limit, rules=rules, stop=stop).network
        if stop is not None and stop.is_set():
            return
        yield Network(problem, tree.links)
