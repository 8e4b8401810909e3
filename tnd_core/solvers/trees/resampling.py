"""Solving again for other samples of the same travellers, to see how firm a design is."""

import threading
from collections.abc import Iterator

import numpy as np

from tnd_core.errors import InputError
from tnd_core.model.network import Network
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Rules
from tnd_core.solvers.trees.kernels.iterated_search import SMALL_CITY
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
    """Draw the problem's trips again, with replacement, and find the best tree for each draw.

    Links and hubs that come back in most of the trees do not depend on the luck of the sample. Above 150 zones each
    search is limited to 3 seconds, so the trees can differ from run to run.

    Args:
        problem: The zones, with the distances and the trips between them.
        samples: How many draws to make, 1 or more.
        sample_size: The trips in each draw. None means as many as the problem has. Where the trips were weighted up
            from a survey, give its number of records, or the design will look firmer than it is.
        rules: What every tree must obey. None means no rules.
        seed: A whole number of 0 or more, for the draws and the searches.
        stop: Set this event, from any thread, to end early. The tree in hand is then left out.

    Returns:
        An iterator with one tree for each draw, which is found when it is asked for. Each is a network of `problem`,
        so its figures are for the original trips.

    Raises:
        InputError: The problem has no trips, or `samples` or `sample_size` is below 1. Like the others, this is
            raised when a tree is asked for.
        RuleConflictError: It is proven that no tree can obey the rules.
        SolverError: A search found no tree that obeys the rules.
    """
    total = problem.demand.sum()
    size = max(round(total), 1) if sample_size is None else sample_size
    if samples < 1 or size < 1 or not total:
        raise InputError("Resampling needs trips, at least one sample, and at least one trip in each.")
    random = np.random.default_rng(seed)
    pairs = np.nonzero(problem.demand)
    limit = None if problem.zones <= SMALL_CITY else SECONDS_FOR_A_LARGE_CITY
    for _ in range(samples):
        demand = np.zeros_like(problem.demand)
        demand[pairs] = random.multinomial(size, problem.demand[pairs] / total)
        drawn = Problem(problem.known, demand, unit=problem.unit)
        tree = solve(drawn, seed=seed, time_limit=limit, rules=rules, stop=stop).network
        if stop is not None and stop.is_set():
            return
        yield Network(problem, tree.links)
