import threading

import numpy as np
import pytest

from tests import plain
from tnd_core import Rules, solve
from tnd_core.analysis.confidence import main_places
from tnd_core.solvers.trees import auto
from tnd_core.solvers.trees.prices import price


@pytest.mark.parametrize("proof", [True, False])
@pytest.mark.parametrize("kind", plain.KINDS)
@pytest.mark.slow
def test_a_price_is_the_best_of_every_tree_without_it(kind, proof, monkeypatch):
    problem, trees = plain.random_city(7, kind), plain.all_trees(7)
    tree, costs = solve(problem).network, plain.all_costs(problem)
    monkeypatch.setattr(auto, "_QUICK_PROOF", np.inf if proof else 0)
    for place in main_places(tree, 1.0):
        without = trees[:, place].sum(axis=-1) <= 2 if isinstance(place, int) else ~trees[:, *place]
        found = price(tree, place, Rules(), 0, threading.Event()).network
        assert found.passenger_km == pytest.approx(costs[without].min())


def test_what_the_rules_require_has_no_price():
    rules = Rules(required=[(0, 1), (0, 2), (0, 3)])
    tree = solve(plain.random_city(7), rules=rules).network
    assert [price(tree, place, rules, 0, threading.Event()).network for place in (0, (0, 1))] == [None, None]
