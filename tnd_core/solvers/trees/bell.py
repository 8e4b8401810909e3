"""Reconstructions of the two heuristics of Bell et al. (2020), minimising passenger-km."""

import heapq

import numpy as np

from tnd_core.model.network import Network
from tnd_core.model.rules import Constraints
from tnd_core.model.solution import Solution
from tnd_core.passengers.paths import closure
from tnd_core.solvers.trees.arrays import instance_of, tree_links, tree_of
from tnd_core.solvers.trees.kernels.deletion import deletion_loss
from tnd_core.solvers.trees.kernels.swapping import swap_in_links
from tnd_core.solvers.trees.kernels.tree import total_cost
from tnd_core.solvers.trees.search import Search
from tnd_core.solvers.trees.spanning import spanning_by

MOST_ZONES_FOR_DELETION = 400


def link_swapping(search: Search, rules: Constraints) -> Solution:
    """From the MST, take each pair once: add its link, and drop the one that leaves the best tree."""
    zones = search.problem.zones
    instance = instance_of(search.problem, rules)
    tree = tree_of(instance, spanning_by(search.problem.link_length))
    cost = total_cost(instance, tree)
    pairs = 0
    search.record(pairs, cost)
    for zone in range(zones - 1):
        if not search.seconds_left:
            return search.finish(tree_links(tree.parent), stopped=True)
        swap_in_links(instance, tree, zone, cost)
        cost = total_cost(instance, tree)
        pairs += zones - 1 - zone
        search.record(pairs, cost)
        search.show(tree_links(tree.parent))
    return search.finish(tree_links(tree.parent))


def link_deletion(search: Search, rules: Constraints) -> Solution:
    """From every link, delete the non-bridge whose loss costs least, the longer first, until a tree is left."""
    problem = search.problem
    built = problem.distance.copy()
    demand = problem.demand.copy()  # writable like the other arrays, so that the kernel is compiled for one type
    paths = closure(problem.distance)
    paths_after = np.zeros_like(paths)
    unsettled = np.zeros(problem.zones, np.int64)
    losses = np.zeros_like(paths)  # as last worked out

    # A heap of (loss, minus length, link). A sorted list is one already.
    queue = sorted((0.0, -problem.link_length[i, j], i, j) for i, j in np.argwhere(np.triu(rules.allowed)).tolist())
    to_delete = len(queue) - (problem.zones - 1)
    deleted = 0
    cost = problem.lower_bound
    search.record(0, cost)
    while deleted < to_delete and search.seconds_left:
        # Losses in the queue may be stale: the first is refreshed, and goes only if it is still the least.
        _, minus_length, i, j = heapq.heappop(queue)
        loss = max(deletion_loss(built, demand, paths, i, j, paths_after, unsettled), 0.0)
        losses[i, j] = loss
        if loss == np.inf:  # a bridge stays one, so it leaves the queue
            continue
        refreshed = (loss, minus_length, i, j)
        if queue and refreshed > queue[0]:
            heapq.heappush(queue, refreshed)
            continue
        built[i, j] = built[j, i] = np.inf
        paths, paths_after = paths_after, paths
        cost += loss
        deleted += 1
        search.record(deleted, cost)

    # If it was stopped early, the links with the largest known losses are kept.
    links = spanning_by(np.isinf(built).astype(float), -losses, problem.link_length)
    stopped = deleted < to_delete
    if stopped:
        search.record(to_delete, Network(problem, links).passenger_km)
    return search.finish(links, stopped=stopped)
