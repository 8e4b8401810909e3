"""Between the library's objects and the arrays that kernels take."""

from collections.abc import Iterable

import numpy as np
import scipy

from tnd_core.compiled import Ints
from tnd_core.model.network import Link
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Constraints
from tnd_core.solvers.trees.kernels.tree import Tree, TreeInstance, empty_tree, load_tree


def instance_of(problem: Problem, rules: Constraints) -> TreeInstance:
    zones, demand, distance = problem.zones, problem.demand, problem.distance
    length = np.where(rules.allowed, problem.link_length, np.inf)
    np.fill_diagonal(length, 0)
    trips = np.ascontiguousarray(demand + demand.T)
    required = np.zeros((zones, zones), bool)
    for i, j in rules.required:
        required[i, j] = required[j, i] = True
    degree_penalty = 0.0
    if rules.most_links.min() < zones:  # well above the passenger-km of any tree, so that the limits come first
        longest_path = np.where(rules.allowed, distance, 0).max(axis=1).sum()
        degree_penalty = float(4 * demand.sum() * longest_path) or 1.0
    return TreeInstance(
        length=length,
        skew=np.zeros((0, 0)) if problem.symmetric else np.ascontiguousarray((distance - distance.T) / 2),
        trips=trips,
        trip_ends=trips.sum(axis=1),
        net_departures=demand.sum(axis=1) - demand.sum(axis=0),
        required=required,
        max_degree=rules.max_degree,
        most_links=rules.most_links,
        degree_penalty=degree_penalty,
    )


def within_degree_limits(instance: TreeInstance, cost: float) -> bool:
    """Whether a tree of this cost has no zone with too many links. One penalty is more than any passenger-km."""
    return not instance.degree_penalty or cost < instance.degree_penalty


def tree_of(instance: TreeInstance, links: Iterable[Link]) -> Tree:
    """The tree with these links, rooted at zone 0."""
    zones = len(instance.length)
    a, b = np.array(list(links)).T
    graph = scipy.sparse.csr_array((np.ones(zones - 1), (a, b)), shape=(zones, zones))
    _, parent = scipy.sparse.csgraph.breadth_first_order(graph, 0, directed=False)
    tree = empty_tree(zones)
    load_tree(instance, tree, np.maximum(parent, 0).astype(np.uint32))  # SciPy gives the root a negative parent
    return tree


def tree_links(parent: Ints) -> list[Link]:
    """The links of the tree in which each zone has this parent."""
    return [(zone, above) for zone, above in enumerate(parent.tolist()) if zone != above]
