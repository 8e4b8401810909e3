from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import plain
from tnd_core import Network, Problem, Rules, add_links, analysis, minimum_distance_tree
from tnd_core.model.rules import broken_rules
from tnd_core.solvers.trees.extra_links import alternatives, extra_links


def outcome(problem, links):
    """What the greedy step minimises: uncarried trips, then passenger-km."""
    uncarried = problem.demand[np.isinf(plain.path_lengths(problem, links))].sum()
    return round(uncarried, 6), plain.passenger_km(problem, links)


def check_against_naive_greedy(start, count, rules=None, budget=np.inf):
    problem, last = start.problem, start
    networks = add_links(start, count, rules=rules, budget_km=budget)
    for step in range(min(count, len(networks) + 1)):
        options = [
            outcome(problem, bigger.links)
            for link in combinations(range(problem.zones), 2)
            if (bigger := Network(problem, [*last.links, link])).length_km <= start.length_km + budget + 1e-9
            and set(broken_rules(bigger, rules or Rules())) <= set(broken_rules(last, rules or Rules()))
        ]
        if step < len(networks):
            assert set(last.links) < set(networks[step].links) and len(networks[step].links) == len(last.links) + 1
            last = networks[step]
        assert outcome(problem, last.links) == pytest.approx(min(options), abs=1e-7)


@given(plain.cities(most=9))
def test_each_step_is_the_naive_greedy_step(problem):
    check_against_naive_greedy(minimum_distance_tree(problem), 6)


@given(plain.cities(least=5, most=8), st.floats(0, 15), st.integers(2, 4))
def test_rules_and_a_budget_narrow_each_step(problem, budget, degree):
    rules = Rules(forbidden=[(0, 1), (2, 4)], longest_link=6, max_degree=degree)
    check_against_naive_greedy(minimum_distance_tree(problem), 4, rules, budget)


@given(plain.cities(least=5, most=8, kinds=["plane", "one way"]))
@pytest.mark.slow
def test_a_network_in_pieces_is_first_connected(problem):
    check_against_naive_greedy(Network(problem, [(0, 1), (2, 3)]), 7)


@given(plain.cities(least=5, most=8, kinds=["plane", "one way"]), st.booleans())
def test_the_best_reconnections_come_in_order(problem, in_pieces):
    links = minimum_distance_tree(problem).links
    network = Network(problem, links[1:] if in_pieces else links)
    others = set(combinations(range(problem.zones), 2)) - set(network.links)
    ranked = sorted(outcome(problem, [*network.links, link]) for link in others)
    useful = [cost for lost, cost in ranked if lost == 0 and (in_pieces or cost < network.passenger_km - 1e-9)]
    assert [step.passenger_km for step in alternatives(network, 3)] == pytest.approx(useful[:3])


def test_targets_name_the_first_network_that_meets_them():
    tree = minimum_distance_tree(plain.random_city(20))
    networks = [tree, *add_links(tree, 12)]
    assert analysis.first_to_meet(networks, passenger_km=networks[7].passenger_km) == 7
    assert analysis.first_to_meet(networks, passenger_km=tree.problem.lower_bound) is None
    shares = [analysis.share_within(network, 1.3) for network in networks]
    assert analysis.first_to_meet(networks, share=shares[5], detour=1.3) == shares.index(shares[5])
    assert analysis.first_to_meet([Network(tree.problem, [(0, 1)])], passenger_km=1e12) is None


def test_shortening_is_kept_apart_from_reaching():
    trips = np.zeros((4, 4))
    trips[0, 2], trips[0, 3] = 10, 1
    today = Network(Problem(1 - np.eye(4), trips + 1e-3 * (1 - np.eye(4))), [(0, 1), (1, 2)])
    reaching, (shortening,) = next(extra_links(today)), extra_links(today, shorten_only=True)
    assert (reaching.link, reaching.saving) == ((0, 3), 0) and reaching.connected_trips > 1
    assert (shortening.link, shortening.connected_trips) == ((0, 2), 0) and shortening.saving == pytest.approx(10.002)
