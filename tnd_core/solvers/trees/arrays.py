"""Between the library's objects and the arrays that kernels take."""

from collections.abc import Iterable

import numpy as np
import scipy

from tnd_core.compiled import Ints
from tnd_core.model.network import Link
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Constraints
from tnd_core.solvers.trees.kernels.tree import City, Tree, empty_tree, load


def city_of(problem: Problem, rules: Constraints) -> City:
    zones, demand, distance = problem.zones, problem.demand, problem.distance
    length = np.where(rules.allowed, problem.link_length, np.inf)
    np.fill_diagonal(length, 0)
    skew = np.zeros((0, 0)) if problem.symmetric else np.ascontiguousarray((distance - distance.T) / 2)
    trips = np.ascontiguousarray(demand + demand.T)
    required = np.zeros((zones, zones), bool)
    for i, j in rules.required:
        required[i, j] = required[j, i] = True
    penalty = 0.0
    if rules.most_links.min() < zones:
        longest_path = np.where(rules.allowed, distance, 0).max(axis=1).sum()
        penalty = float(4 * demand.sum() * longest_path) or 1.0
    surplus = demand.sum(axis=1) - demand.sum(axis=0)
    return City(length, skew, trips, trips.sum(axis=1), surplus, required, rules.max_degree, rules.most_links, penalty)


def tree_of(city: City, links: Iterable[Link]) -> Tree:
    """The tree with these links, hung from zone 0."""
    zones, (a, b) = len(city.length), np.array(list(links)).T
    graph = scipy.sparse.csr_array((np.ones(zones - 1), (a, b)), shape=(zones, zones))
    _, parent = scipy.sparse.csgraph.breadth_first_order(graph, 0, directed=False)
    tree = empty_tree(zones)
    load(city, tree, np.maximum(parent, 0).astype(np.uint32))
    return tree


def links_under(parent: Ints) -> list[Link]:
    return [(zone, above) for zone, above in enumerate(parent.tolist()) if zone != above]
