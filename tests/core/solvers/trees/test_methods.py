import threading
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from tests import plain
from tests.core.solvers.trees.test_kernels import NOTHING_BARRED
from tnd_core import (
    InputError,
    Network,
    Problem,
    Rules,
    SolverError,
    analysis,
    minimum_distance_tree,
    resampled_trees,
    solve,
)
from tnd_core.model.rules import constraints
from tnd_core.solvers.trees import auto
from tnd_core.solvers.trees.arrays import instance_of, tree_of
from tnd_core.solvers.trees.kernels.scoring import best_swap
from tnd_core.solvers.trees.methods import METHODS, refusal


@pytest.mark.parametrize("kind", plain.KINDS)
@pytest.mark.parametrize("zones", range(2, 8))
@pytest.mark.slow
def test_exact_methods_agree_with_every_tree_enumerated(zones, kind):
    problem = plain.random_city(zones, kind, seed=zones)
    best = plain.all_costs(problem).min()
    for method in ("auto", "exact", "milp"):
        solution = solve(problem, method)
        assert solution.proven and plain.is_spanning_tree(problem, solution.network.links)
        assert solution.network.passenger_km == pytest.approx(best, abs=1e-7), method


@given(plain.cities(least=8, most=13))
@settings(max_examples=20)
@pytest.mark.slow
def test_the_heuristic_alone_reaches_the_proven_best(problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(auto, "_QUICK_PROOF", 0)
        found = solve(problem).network
    assert found.passenger_km == pytest.approx(solve(problem, "exact").network.passenger_km, abs=1e-7)


@pytest.mark.parametrize("kind", ["plane", "one way"])
@pytest.mark.slow
def test_no_single_swap_improves_a_large_tree(kind):
    problem = plain.random_city(160, kind)
    solution = solve(problem)
    cost = solution.network.passenger_km
    instance = instance_of(problem, constraints(problem, Rules()))
    tree = tree_of(instance, solution.network.links)
    assert min(best_swap(instance, tree, cut, np.inf, NOTHING_BARRED, 0.0)[0] for cut in range(1, 160)) > -1e-9 * cost
    assert solution.history["best"].iloc[-1] == pytest.approx(plain.passenger_km(problem, solution.network.links))
    assert cost <= solve(problem, "tabu").network.passenger_km * (1 + 1e-9)
    assert not solution.proven and solution.gap == pytest.approx(cost / problem.lower_bound - 1)


def test_a_seed_gives_the_same_search_on_any_number_of_cores():
    problem = plain.random_city(60, "ties")
    one, three = (solve(problem, seed=4, workers=workers) for workers in (1, 3))
    assert one.network == three.network and (one.chains, one.agreed) == (three.chains, three.agreed)
    assert one.history["objective"].tolist() == three.history["objective"].tolist()


@pytest.mark.parametrize("method", METHODS)
def test_with_no_time_every_method_still_gives_a_tree(method):
    problem = plain.random_city(12)
    solution = solve(problem, method, time_limit=0)
    assert plain.is_spanning_tree(problem, solution.network.links)
    assert solution.stopped and not solution.proven
    assert problem.lower_bound <= solution.bound <= solve(problem, "exact").network.passenger_km


def test_stop_keeps_the_best_tree_so_far():
    stop, seen = threading.Event(), []
    solution = solve(plain.random_city(200), stop=stop, on_best=lambda tree: (seen.append(tree), stop.set()))
    assert solution.stopped and solution.network == seen[-1]


@given(plain.cities(least=3, most=8, kinds=["plane", "no triangle", "one way"]))
@settings(max_examples=15)
def test_link_swapping_follows_its_description(problem):
    links = set(minimum_distance_tree(problem).links)
    for added in combinations(range(problem.zones), 2):
        if added not in links:
            cycle = [tuple(sorted(edge)) for edge in nx.find_cycle(nx.Graph([*links, added]))]
            links = min(
                ({*links, added} - {drop} for drop in cycle), key=lambda tree: plain.passenger_km(problem, tree)
            )
    assert set(solve(problem, "link-swapping").network.links) == links


@given(plain.cities(least=3, most=8, kinds=["plane", "one way", "one spot"]))
@settings(max_examples=15)
def test_link_deletion_counts_its_losses_rightly(problem):
    solution, every = solve(problem, "link-deletion"), set(combinations(range(problem.zones), 2))
    assert plain.is_spanning_tree(problem, solution.network.links)
    first = min(plain.passenger_km(problem, every - {link}) for link in every)
    assert solution.history["objective"][1] == pytest.approx(first)
    assert solution.history["objective"].iloc[-1] == pytest.approx(plain.passenger_km(problem, solution.network.links))


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"method": "exact"}, SolverError, "20 zones at most.*Use auto"),
        ({"method": "milp"}, SolverError, "25 zones at most.*Use auto"),
        ({"method": "link-deletion", "rules": Rules(max_degree=3)}, SolverError, "cannot obey rules"),
        ({"objective": "entropy"}, SolverError, "Use tabu"),
        ({"method": "best"}, InputError, "Choose from"),
        ({"seed": -1}, InputError, "seed"),
        ({"time_limit": float("nan")}, InputError, "time limit"),
    ],
)
def test_refusals_say_what_to_do(options, error, cause):
    with pytest.raises(error, match=cause):
        solve(plain.random_city(30), **options)


def test_a_refusal_keeps_its_cause_apart_from_its_remedy():
    problem = plain.random_city(30)
    refused = refusal(problem, "exact", Rules())
    assert refused.summary == "The method 'exact' can take 20 zones at most, and this city has 30."
    assert refused.advice == "Use auto."
    assert str(refused) == f"{refused.summary} Use auto."
    assert refusal(problem, "auto", Rules()) is None


def test_resampling_finds_which_links_are_firm():
    # Zones 0 and 1 hold nearly all the trips. Zone 2 is as near to each, and its few trips decide its link.
    problem = Problem(1 - np.eye(3), [[0, 1000, 10], [0, 0, 10], [0, 0, 0]])
    trees = list(resampled_trees(problem, 60))
    links = analysis.link_confidence(solve(problem).network, trees).set_index(["from_zone", "to_zone"])["comes_back"]
    assert links["0", "1"] == 1 and 0.25 < links["0", "2"] < 0.75 and links.sum() == pytest.approx(2)
    assert trees == list(resampled_trees(problem, 60))


def test_hub_confidence_counts_the_samples():
    problem = plain.random_city(4)
    star, line = (Network(problem, links) for links in ([(0, 1), (0, 2), (0, 3)], [(0, 1), (1, 2), (2, 3)]))
    assert analysis.hub_confidence(star, [star, line, line, line]).to_numpy().tolist() == [["0", 3, 1.5, 0.25]]
