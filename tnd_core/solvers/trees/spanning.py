"""The trees that Kruskal's algorithm gives."""

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.model.network import Link, Network
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Constraints

_SIGNIFICANT_DIGITS = 10  # beyond these, survey weights differ only by rounding


def minimum_distance_tree(problem: Problem) -> Network:
    """Find the spanning tree of least length (the MST), by Kruskal's algorithm.

    A link's length is the mean distance of its two directions. Ties go to the lowest pair of positions.

    Args:
        problem: The zones and the distances between them. Its trips play no part.

    Returns:
        The tree, with one link fewer than there are zones.
    """
    return Network(problem, spanning_by(problem.link_length))


def maximum_demand_tree(problem: Problem) -> Network:
    """Find the spanning tree whose links join the pairs with most trips (the MDST), by Kruskal's algorithm.

    A pair's trips are those of both directions, compared at 10 significant digits. Ties go to the shorter link, and
    then to the lowest pair of positions.

    Args:
        problem: The zones, with the distances and the trips between them.

    Returns:
        The tree, with one link fewer than there are zones.
    """
    trips = problem.demand + problem.demand.T
    scale = 10.0 ** (_SIGNIFICANT_DIGITS - 1 - np.floor(np.log10(np.maximum(trips, 1e-200))))
    rounded = np.round(trips * scale) / scale
    return Network(problem, spanning_by(-rounded, problem.link_length))


def shortest_allowed_tree(problem: Problem, rules: Constraints) -> list[Link] | None:
    """Kruskal's algorithm under the rules. A degree limit can defeat it, and then there is no answer."""
    pairs = _ranked(problem.link_length)
    allowed = pairs[rules.allowed[pairs[:, 0], pairs[:, 1]]]
    required = np.array(rules.required, np.int64).reshape(-1, 2)
    links = _kruskal(problem.zones, np.concatenate([required, allowed]), rules.most_links)
    return links if len(links) == problem.zones - 1 else None


def spanning_by(*keys: Floats) -> list[Link]:
    """The tree that prefers links with low keys, the first key first."""
    return _kruskal(len(keys[0]), _ranked(*keys))


def _ranked(*keys: Floats) -> Ints:
    """Every pair of zones, sorted by the keys, each of which has a value for each pair."""
    upper = np.triu_indices(len(keys[0]), 1)
    return np.column_stack(upper)[np.lexsort([key[upper] for key in reversed(keys)])]


def _kruskal(zones: int, pairs: Ints, most_links: Ints | None = None) -> list[Link]:
    """Take each pair in turn that closes no cycle, and gives no zone too many links."""
    most = np.full(zones, zones) if most_links is None else most_links
    part = np.arange(zones)  # zones that the links join have the same number
    degree = np.zeros(zones, int)
    links: list[Link] = []
    # In batches, so that NumPy can drop most of the pairs that are joined already.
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
