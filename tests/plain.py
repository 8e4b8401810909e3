"""Slow, plain twins of the library's algorithms, and seeded cities to try them on."""

from functools import cache
from itertools import combinations, product

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from tnd_core import Problem

KINDS = ("plane", "ties", "one spot", "groups", "no triangle", "one way")


def random_city(zones, kind="plane", seed=0):
    random = np.random.default_rng(seed)
    spots = random.random((zones, 2)) * 10
    if kind == "one spot":
        spots[: zones // 2 + 1] = spots[0]
    distance = np.linalg.norm(spots[:, None] - spots, axis=2)
    demand = random.random((zones, zones)) ** 3 * 100
    if kind == "ties":
        distance, demand = np.ceil(distance / 4), np.floor(demand / 40)
    if kind == "groups":
        demand *= np.arange(zones)[:, None] % 3 == np.arange(zones) % 3
    if kind in ("no triangle", "one way"):
        distance = random.random((zones, zones)) ** 2 * 10 + 0.1
        distance = distance if kind == "one way" else distance + distance.T
    return Problem(distance, demand)


def cities(least=2, most=7, kinds=KINDS):
    return st.builds(random_city, st.integers(least, most), st.sampled_from(kinds), st.integers(0, 10**6))


def path_lengths(problem, links):
    graph = nx.DiGraph()
    graph.add_nodes_from(range(problem.zones))
    graph.add_weighted_edges_from((a, b, problem.distance[a, b]) for i, j in links for a, b in ((i, j), (j, i)))
    lengths = np.full((problem.zones, problem.zones), np.inf)
    for origin, reached in nx.all_pairs_dijkstra_path_length(graph):
        lengths[origin, list(reached)] = list(reached.values())
    return lengths


def passenger_km(problem, links):
    lengths = path_lengths(problem, links)
    return (problem.demand * np.where(np.isfinite(lengths), lengths, 0)).sum()


def is_spanning_tree(problem, links):
    return len(links) == problem.zones - 1 and np.isfinite(path_lengths(problem, links)).all()


@cache
def all_trees(zones):
    """Every spanning tree, as an array of adjacency matrices."""
    sequences = product(range(zones), repeat=zones - 2)
    return np.array([nx.to_numpy_array(nx.from_prufer_sequence(list(s)), range(zones), bool) for s in sequences])


def all_costs(problem):
    lengths = np.where(all_trees(problem.zones) | np.eye(problem.zones, dtype=bool), problem.distance, np.inf)
    for via in range(problem.zones):
        lengths = np.minimum(lengths, lengths[:, :, [via]] + lengths[:, [via], :])
    return (lengths * problem.demand).sum(axis=(1, 2))


def swaps(problem, links):
    """Every (removed, added) that leaves another spanning tree."""
    for removed in links:
        side = np.isfinite(path_lengths(problem, set(links) - {removed})[removed[0]])
        for added in combinations(range(problem.zones), 2):
            if side[added[0]] != side[added[1]] and added != removed:
                yield removed, added


def entropy(problem, links, decay):
    weights = np.zeros_like(problem.distance)
    for i, j in links:
        weights[i, j], weights[j, i] = np.exp(-decay * problem.distance[[i, j], [j, i]])
    return (problem.demand * np.log(np.linalg.inv(np.eye(problem.zones) - weights))).sum()
