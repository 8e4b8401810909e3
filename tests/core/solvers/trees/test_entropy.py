import numpy as np
import pytest
from hypothesis import given, settings

from tests import plain
from tnd_core import InputError, Network, add_links, entropy_score, minimum_distance_tree, solve
from tnd_core.solvers.trees.entropy_score import default_lambda

APART = ["plane", "no triangle", "one way"]


@given(plain.cities(least=3, most=8, kinds=APART))
@settings(max_examples=15)
def test_the_score_is_that_of_the_inverse(problem):
    tree, decay = minimum_distance_tree(problem), default_lambda(problem)
    weights = np.exp(-decay * problem.distance) - np.eye(problem.zones)
    assert np.abs(np.linalg.eigvals(weights)).max() == pytest.approx(0.5)
    for network in (tree, *add_links(tree, 2)):
        assert entropy_score(network) == pytest.approx(plain.entropy(problem, network.links, decay), rel=1e-6)


def test_minus_the_score_over_lambda_tends_to_passenger_km_without_underflow():
    network = add_links(minimum_distance_tree(plain.random_city(25)), 5)[-1]
    errors = [abs(-entropy_score(network, decay) / decay / network.passenger_km - 1) for decay in (5, 50, 5e4)]
    assert errors[0] > errors[1] > errors[2] and errors[2] < 1e-7


@pytest.mark.parametrize("kind", APART)
@pytest.mark.parametrize("seed", range(3))
def test_tabu_takes_the_swap_with_the_best_score(kind, seed):
    problem = plain.random_city(8, kind, seed)
    decay, links = default_lambda(problem) * 0.8, set(minimum_distance_tree(problem).links)
    best = max(plain.entropy(problem, links - {out} | {new}, decay) for out, new in plain.swaps(problem, links))
    solution = solve(problem, "tabu", objective="entropy", entropy_lambda=decay, iterations=100)
    assert solution.history["objective"][1] == pytest.approx(best)
    assert solution.history["best"].iloc[-1] == pytest.approx(plain.entropy(problem, solution.network.links, decay))


def test_a_diverging_series_is_named():
    problem = plain.random_city(8)
    with pytest.raises(InputError, match="diverges"):
        entropy_score(minimum_distance_tree(problem), 0.001)
    with pytest.raises(InputError, match="diverges"):
        solve(problem, "tabu", objective="entropy", entropy_lambda=0.001)
    with pytest.raises(InputError, match="no distance apart"):
        entropy_score(minimum_distance_tree(plain.random_city(8, "one spot")))


def test_uncarried_trips_score_minus_infinity():
    assert entropy_score(Network(plain.random_city(4), [(0, 1)])) == -np.inf
