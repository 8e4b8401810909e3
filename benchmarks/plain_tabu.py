"""The paper's Algorithm 1 in plain NumPy: the compiled search's twin in the tests, and its yardstick for speed."""

from collections import deque

import numpy as np
from scipy.sparse.csgraph import dijkstra

from tnd_core import Problem, minimum_distance_tree
from tnd_core.compiled import Floats, Ints
from tnd_core.model.network import Link
from tnd_core.passengers.paths import both_ways


def _paths(problem: Problem, links: set[Link]) -> tuple[Floats, Floats]:
    return dijkstra(both_ways(np.array(list(links), int).reshape(-1, 2), problem.distance), return_predecessors=True)


def _joining_costs(problem: Problem, c: Floats, one: Ints, two: Ints) -> Floats:
    """The passenger-km with each zone of one side linked to each of the other. `c` has the paths within the sides."""
    t, d = problem.distance, problem.demand
    c1, c2 = c[np.ix_(one, one)], c[np.ix_(two, two)]
    there, back = d[np.ix_(one, two)], d[np.ix_(two, one)]
    within = (c1 * d[np.ix_(one, one)]).sum() + (c2 * d[np.ix_(two, two)]).sum()
    ends1 = there.sum(1) @ c1 + c1 @ back.sum(0)
    ends2 = back.sum(1) @ c2 + c2 @ there.sum(0)
    costs = within + ends1[:, None] + ends2 + there.sum() * t[np.ix_(one, two)]
    return costs + back.sum() * t[np.ix_(two, one)].T


def plain_tabu(problem: Problem, seed: int, iterations: int = 3000, tried: int = 7, listed: int = 80) -> list[float]:
    """The passenger-km of the current tree, from the start and after each iteration."""
    zones = problem.zones
    links = set(minimum_distance_tree(problem).links)
    tabu: deque[tuple[Link, Link]] = deque(maxlen=listed)
    history = [float((problem.demand * _paths(problem, links)[0]).sum())]
    for draws in np.random.default_rng(seed).random((iterations, min(tried, zones - 1))):
        c, before = _paths(problem, links)
        record = min(history) * (1 - 1e-11)
        lower_ends = list(range(1, zones))  # of the links, with the tree rooted at zone 0
        swaps = []  # the best allowed one for each link tried
        for k, draw in enumerate(draws):
            pick = k + int(draw * (zones - 1 - k))
            lower_ends[k], lower_ends[pick] = lower_ends[pick], lower_ends[k]
            lower = lower_ends[k]
            upper = int(before[0, lower])
            removed = min(lower, upper), max(lower, upper)
            one = np.flatnonzero(c[:, lower] < c[:, upper])
            two = np.flatnonzero(c[:, lower] > c[:, upper])
            costs = _joining_costs(problem, c, one, two)
            for flat in np.argsort(costs, axis=None):
                i, j = int(one[flat // len(two)]), int(two[flat % len(two)])
                added = min(i, j), max(i, j)
                cost = float(costs.flat[flat])
                is_tabu = (removed, added) in tabu or (added, removed) in tabu
                if added != removed and (cost < record or not is_tabu):
                    swaps.append((cost, removed, added))
                    break
        if swaps:
            cost, removed, added = min(swaps)
            links = (links - {removed}) | {added}
            tabu.append((removed, added))
            history.append(cost)
        else:
            history.append(history[-1])
    return history
