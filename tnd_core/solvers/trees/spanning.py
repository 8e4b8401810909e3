"""The trees that Kruskal's algorithm gives."""

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.model.network import Link, Network
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Constraints

_SIGNIFICANT_DIGITS = 10  # beyond these, survey weights differ only by rounding


def minimum_distance_tree(problem: Problem) -> Network:
    """The MST: the spanning tree of least length. Ties go to the lowest pair of positions."""
    return Network(problem, _kruskal(problem.zones, _ranked(problem.link_length)))


def maximum_demand_tree(problem: Problem) -> Network:
    """The MDST: the tree whose links join the pairs with most trips. Ties go to the shorter link."""
    trips = problem.demand + problem.demand.T
    scale = 10.0 ** (_SIGNIFICANT_DIGITS - 1 - np.floor(np.log10(np.maximum(trips, 1e-200))))
    return Network(problem, _kruskal(problem.zones, _ranked(-np.round(trips * scale) / scale, problem.link_length)))


def shortest_allowed_tree(problem: Problem, rules: Constraints) -> list[Link] | None:
    """Kruskal's algorithm under the rules. A degree limit can defeat it, and then there is no answer."""
    pairs = _ranked(problem.link_length)
    pairs = np.concatenate([np.array(rules.required, np.int64).reshape(-1, 2), pairs[rules.allowed[*pairs.T]]])
    links = _kruskal(problem.zones, pairs, rules.most_links)
    return links if len(links) == problem.zones - 1 else None


def spanning_by(*keys: Floats) -> list[Link]:
    """The tree that prefers links with low keys, the first key first."""
    return _kruskal(len(keys[0]), _ranked(*keys))


def _ranked(*keys: Floats) -> Ints:
    upper = np.triu_indices(len(keys[0]), 1)
    return np.column_stack(upper)[np.lexsort([key[upper] for key in reversed(keys)])]


def _kruskal(zones: int, pairs: Ints, most_links: Ints | None = None) -> list[Link]:
    most = np.full(zones, zones) if most_links is None else most_links
    part, degree, links = np.arange(zones), np.zeros(zones, int), list[Link]()
    for start in range(0, len(pairs), 4 * zones):
        batch = pairs[start : start + 4 * zones]
        for i, j in batch[part[batch[:, 0]] != part[batch[:, 1]]].tolist():
            if part[i] != part[j] and degree[i] < most[i] and degree[j] < most[j]:
                part[part == part[j]] = part[i]
                degree[i] += 1
                degree[j] += 1
                links.append((i, j))
        if len(links) == zones - 1:
            break
    return links
