"""The compiled kernels against a full recount."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.plain_tabu import plain_tabu
from tests import plain
from tnd_core import Rules, minimum_distance_tree, solve
from tnd_core.model.rules import constraints
from tnd_core.solvers.trees.arrays import instance_of, tree_links, tree_of
from tnd_core.solvers.trees.kernels.scoring import best_swap
from tnd_core.solvers.trees.kernels.tree import swap, total_cost

NOTHING_BARRED = np.zeros((0, 2), np.int64)


def started(problem):
    instance = instance_of(problem, constraints(problem, Rules()))
    return instance, tree_of(instance, minimum_distance_tree(problem).links)


def links_of(tree):
    return [tuple(sorted(link)) for link in tree_links(tree.parent)]


@given(plain.cities(least=3, most=20), st.integers(0, 99))
def test_many_swaps_leave_what_a_full_recount_finds(problem, seed):
    random = np.random.default_rng(seed)
    instance, tree = started(problem)
    for _ in range(60):
        cut = int(random.integers(1, problem.zones))
        inside = tree.order[tree.place[cut] : tree.place[cut] + tree.size[cut]]
        swap(instance, tree, cut, int(random.choice(inside)), int(random.choice(np.setdiff1d(tree.order, inside))))
    assert total_cost(instance, tree) == pytest.approx(plain.passenger_km(problem, links_of(tree)), abs=1e-6)
    rooted = nx.bfs_tree(nx.Graph(links_of(tree)), 0)
    for zone in range(problem.zones):
        below = sorted({zone, *nx.descendants(rooted, zone)})
        assert sorted(tree.order[tree.place[zone] : tree.place[zone] + tree.size[zone]]) == below
        assert tree.degree[zone] == rooted.degree[zone]
        np.testing.assert_allclose(tree.subtree_trips[zone], instance.trips[below].sum(axis=0), atol=1e-8)


@given(plain.cities(least=3, most=8))
def test_the_best_swap_is_the_best_of_all(problem):
    instance, tree = started(problem)
    links = links_of(tree)
    now = plain.passenger_km(problem, links)
    costs = {pair: plain.passenger_km(problem, {*links, pair[1]} - {pair[0]}) for pair in plain.swaps(problem, links)}
    for cut, removed in enumerate(links, 1):
        change, inner, outer = best_swap(instance, tree, cut, np.inf, NOTHING_BARRED, 0.0)
        assert now + change == pytest.approx(min(cost for pair, cost in costs.items() if pair[0] == removed), abs=1e-6)
        assert now + change == pytest.approx(costs[removed, (min(inner, outer), max(inner, outer))], abs=1e-6)


@pytest.mark.parametrize(("zones", "tried", "listed"), [(2, 7, 80), (4, 7, 80), (9, 3, 5), (9, 2, 0), (30, 7, 80)])
@pytest.mark.parametrize("kind", ["plane", "one way"])
def test_tabu_takes_the_steps_of_algorithm_1(zones, tried, listed, kind):
    problem = plain.random_city(zones, kind, seed=zones)
    solution = solve(problem, "tabu", seed=5, iterations=150, links_tried=tried, tabu_length=listed)
    history = plain_tabu(problem, 5, 150, tried, listed)
    np.testing.assert_allclose(solution.history["objective"], history)
    assert solution.network.passenger_km == pytest.approx(min(history))
