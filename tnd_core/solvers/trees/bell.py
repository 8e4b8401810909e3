"""Reconstructions of the two heuristics of Bell et al. (2020), minimising passenger-km."""

import heapq

import numpy as np

from tnd_core.model.network import Network
from tnd_core.model.rules import Constraints
from tnd_core.model.solution import Solution
from tnd_core.passengers.paths import closure
from tnd_core.solvers.trees.arrays import city_of, links_under, tree_of
from tnd_core.solvers.trees.kernels.deletion import loss
from tnd_core.solvers.trees.kernels.swapping import offer_links
from tnd_core.solvers.trees.kernels.tree import total_cost
from tnd_core.solvers.trees.search import Search
from tnd_core.solvers.trees.spanning import spanning_by

MOST_ZONES_FOR_DELETION = 400


def link_swapping(search: Search, rules: Constraints) -> Solution:
    """From the MST, take each pair once: add its link, and drop the one that leaves the best tree."""
    zones, city = search.problem.zones, city_of(search.problem, rules)
    tree = tree_of(city, spanning_by(search.problem.link_length))
    pairs, cost = 0, total_cost(city, tree)
    search.record(pairs, cost)
    for zone in range(zones - 1):
        if not search.seconds_left:
            return search.finish(links_under(tree.parent), stopped=True)
        offer_links(city, tree, zone, cost)
        pairs, cost = pairs + zones - 1 - zone, total_cost(city, tree)
        search.record(pairs, cost)
        search.show(links_under(tree.parent))
    return search.finish(links_under(tree.parent))


def link_deletion(search: Search, rules: Constraints) -> Solution:
    """From every link, delete the non-bridge whose loss costs least, the longer first, until a tree is left."""
    problem, zones = search.problem, search.problem.zones
    built, demand, paths = problem.distance.copy(), problem.demand.copy(), closure(problem.distance)
    after, unsettled, losses = np.zeros_like(paths), np.zeros(zones, np.int64), np.zeros_like(paths)
    queue = sorted((0.0, -problem.link_length[i, j], i, j) for i, j in np.argwhere(np.triu(rules.allowed)).tolist())
    cost, deleted, surplus = problem.lower_bound, 0, len(queue) - (zones - 1)
    search.record(0, cost)
    while deleted < surplus and search.seconds_left:
        # Losses in the queue may be stale: the first is refreshed, and goes only if it is still the least.
        _, longest, i, j = heapq.heappop(queue)
        losses[i, j] = added = max(loss(built, demand, paths, i, j, after, unsettled), 0.0)
        if added == np.inf:
            continue
        if queue and (added, longest, i, j) > queue[0]:
            heapq.heappush(queue, (added, longest, i, j))
            continue
        built[i, j] = built[j, i] = np.inf
        paths, after, cost, deleted = after, paths, cost + added, deleted + 1
        search.record(deleted, cost)

    # If it was stopped early, the links with the largest known losses are kept.
    links = spanning_by(np.isinf(built).astype(float), -losses, problem.link_length)
    if deleted < surplus:
        search.record(surplus, Network(problem, links).passenger_km)
    return search.finish(links, stopped=deleted < surplus)
