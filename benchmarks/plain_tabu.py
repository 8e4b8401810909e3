"""The paper's Algorithm 1 in plain NumPy: the compiled search's twin in the tests, and its yardstick for speed."""

from collections import deque

import numpy as np
from scipy.sparse.csgraph import dijkstra

from tnd_core import Problem, minimum_distance_tree
from tnd_core.compiled import Floats
from tnd_core.model.network import Link
from tnd_core.passengers.paths import both_ways


def _paths(problem: Problem, links: set[Link]) -> tuple[Floats, Floats]:
    return dijkstra(both_ways(np.array(list(links), int).reshape(-1, 2), problem.distance), return_predecessors=True)


def plain_tabu(problem: Problem, seed: int, iterations: int = 3000, tried: int = 7, listed: int = 80) -> list[float]:
    """The passenger-km of the current tree, from the start and after each iteration."""
    t, d, zones = problem.distance, problem.demand, problem.zones
    links, tabu = set(minimum_distance_tree(problem).links), deque[tuple[Link, Link]](maxlen=listed)
    history = [float((d * _paths(problem, links)[0]).sum())]
    for draws in np.random.default_rng(seed).random((iterations, min(tried, zones - 1))):
        c, before = _paths(problem, links)
        lower_ends, best, record = list(range(1, zones)), None, min(history) * (1 - 1e-11)
        for k, draw in enumerate(draws):
            pick = k + int(draw * (zones - 1 - k))
            lower_ends[k], lower_ends[pick] = lower_ends[pick], lower_ends[k]
            lower, upper = lower_ends[k], int(before[0, lower_ends[k]])
            removed = min(lower, upper), max(lower, upper)
            one, two = np.flatnonzero(c[:, lower] < c[:, upper]), np.flatnonzero(c[:, lower] > c[:, upper])
            c1, c2, there, back = c[np.ix_(one, one)], c[np.ix_(two, two)], d[np.ix_(one, two)], d[np.ix_(two, one)]
            within = (c1 * d[np.ix_(one, one)]).sum() + (c2 * d[np.ix_(two, two)]).sum()
            ends1, ends2 = there.sum(1) @ c1 + c1 @ back.sum(0), back.sum(1) @ c2 + c2 @ there.sum(0)
            costs = within + ends1[:, None] + ends2 + there.sum() * t[np.ix_(one, two)]
            costs += back.sum() * t[np.ix_(two, one)].T
            for flat in np.argsort(costs, axis=None):
                i, j = int(one[flat // len(two)]), int(two[flat % len(two)])
                cost, added = float(costs.flat[flat]), (min(i, j), max(i, j))
                if added != removed and (cost < record or not ((removed, added) in tabu or (added, removed) in tabu)):
                    best = min(best or (cost, removed, added), (cost, removed, added))
                    break
        if best:
            links = links - {best[1]} | {best[2]}
            tabu.append(best[1:])
        history.append(best[0] if best else history[-1])
    return history
