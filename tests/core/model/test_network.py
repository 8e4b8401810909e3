import gc
import pickle
import weakref
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

from tests import plain
from tnd_core import InputError, Network, Problem, analysis, entropy_score, maximum_demand_tree, minimum_distance_tree
from tnd_core.analysis.detour import pairs_at_no_distance
from tnd_core.passengers.forests import forest_paths
from tnd_core.passengers.paths import both_ways


def some_links(problem, seed, share=0.4):
    random = np.random.default_rng(seed)
    return [link for link in combinations(range(problem.zones), 2) if random.random() < share]


@given(plain.cities(most=12), st.integers(0, 99))
def test_paths_and_totals_agree_with_networkx(problem, seed):
    links = some_links(problem, seed)
    network, lengths = Network(problem, links), plain.path_lengths(problem, links)
    np.testing.assert_allclose(network.path_lengths, lengths)
    assert network.passenger_km == pytest.approx(plain.passenger_km(problem, links))
    assert network.uncarried_trips == pytest.approx(problem.demand[np.isinf(lengths)].sum())
    assert network.to_frame()["passenger_km"].sum() == pytest.approx(network.passenger_km)


@given(plain.cities(most=40))
def test_the_lower_bound_has_every_link_built(problem):
    assert problem.lower_bound == pytest.approx(plain.passenger_km(problem, combinations(range(problem.zones), 2)))


@given(plain.cities(least=4, most=10, kinds=["plane"]), st.integers(0, 99))
def test_passengers_riders_and_hubs_agree_with_walking_every_path(problem, seed):
    network = Network(problem, [*minimum_distance_tree(problem).links, *some_links(problem, seed, 0.15)])
    riding, through = dict.fromkeys(network.links, 0.0), np.zeros(problem.zones)
    for origin, paths in nx.all_pairs_dijkstra_path(network.to_networkx()):
        for destination, path in paths.items():
            assert network.path(origin, destination) == path
            through[path[1:-1]] += problem.demand[origin, destination]
            for pair in pairwise(path):
                riding[min(pair), max(pair)] += problem.demand[origin, destination]
    np.testing.assert_allclose(network.passengers, list(riding.values()))
    for link, trips in riding.items():
        assert analysis.riders(network, *link)["trips"].sum() == pytest.approx(trips)
    degree = network.to_networkx().degree
    ranked = sorted(
        (z for z in range(problem.zones) if degree[z] >= 3), key=lambda z: (-degree[z], -round(through[z], 6))
    )
    hubs = analysis.hubs(network)
    np.testing.assert_allclose(hubs["trips_through"], through[ranked], atol=1e-6)
    assert hubs["degree"].tolist() == [degree[zone] for zone in ranked]


@given(plain.cities(most=15, kinds=["plane", "one way"]))
def test_mst_and_mdst_agree_with_networkx(problem):
    def tree(weights):
        return {
            tuple(sorted(edge)) for edge in nx.minimum_spanning_tree(nx.from_numpy_array(weights + weights.T)).edges
        }

    assert set(minimum_distance_tree(problem).links) == tree(problem.distance)
    assert set(maximum_demand_tree(problem).links) == tree(-problem.demand)


def test_mdst_ties_go_to_the_shorter_link_despite_rounding():
    demand = [[0, 0.1 + 0.2, 0.3], [0, 0, 5], [0, 0, 0]]
    assert maximum_demand_tree(Problem([[0, 9, 1], [9, 0, 1], [1, 1, 0]], demand)).links == ((0, 2), (1, 2))


def test_remaining_ties_go_to_the_lowest_pair():
    problem = Problem(np.ones((4, 4)), np.ones((4, 4)))
    assert minimum_distance_tree(problem).links == maximum_demand_tree(problem).links == ((0, 1), (0, 2), (0, 3))


@pytest.fixture
def bend():
    """A-B-C round a corner, and D on top of C."""
    distance = [[0, 3, 4, 4], [3, 0, 3, 3], [4, 3, 0, 0], [4, 3, 0, 0]]
    demand = [[0, 60, 30, 0], [0, 0, 10, 0], [0, 0, 0, 5], [0, 0, 0, 0]]
    return Network(Problem(distance, demand, zone_ids="ABCD"), [("A", "B"), ("B", "C"), ("C", "D")])


def test_detours_by_trips_and_by_pairs(bend):
    assert analysis.detours(bend).iloc[0].tolist() == ["A", "C", 30, 4, 6, 1.5, 60]
    assert pairs_at_no_distance(bend.problem) == 1
    assert (analysis.share_within(bend, 1.49), analysis.share_within(bend, 1.5)) == (0.7, 1)
    curve = analysis.detour_curves({"tree": bend}).set_index("detour")
    assert curve.loc[1.475, ["share_of_trips", "share_of_pairs"]].tolist() == pytest.approx([0.7, 2 / 3])
    assert curve.loc[1.5, "share_of_pairs"] == 1
    np.testing.assert_allclose(analysis.zone_detours(bend)["mean_detour"], [105 / 90, 1, 55 / 40, np.nan])


def test_the_trunk_takes_links_until_it_carries_its_share(bend):
    assert [len(analysis.trunk(bend, share)) for share in (0, 0.5, 270 / 390, 0.7)] == [0, 1, 1, 2]


def test_networks_are_compared_on_the_pairs_that_all_carry(bend):
    today = Network(bend.problem, [("A", "C")])
    table = analysis.compare({"mst": bend, "today": today})
    assert table["compared_passenger_km"].tolist() == [180, 120]
    np.testing.assert_array_equal(table["passenger_km"], [390, np.nan])
    assert table["uncarried_trips"].tolist() == [0, 75]
    assert table["vs_mst"][1] == pytest.approx(-1 / 3)
    assert analysis.zone_gains(today, bend)["gain_km"][0] == 2
    changes = analysis.link_changes(Network(bend.problem, [(0, 1), (0, 2)]), bend)["change"]
    assert changes.to_dict() == {(0, 1): "kept", (0, 2): "added", (1, 2): "dropped", (2, 3): "dropped"}


def test_problems_and_networks_cannot_be_changed(bend):
    with pytest.raises(ValueError, match="read-only"):
        bend.problem.demand[0, 1] = 1
    with pytest.raises(AttributeError):
        bend.links = ()


@pytest.mark.parametrize(
    ("distance", "demand", "cause"),
    [
        ([[0]], [[0]], "at least two"),
        ([[0, 1]], [[0, 1]], "square"),
        (np.ones((2, 2)), np.ones((3, 3)), "must be the same"),
        ([[0, np.nan], [1, 0]], [[0, -1], [1, 0]], r"distance\[0, 1\] is nan.*demand\[0, 1\] is -1"),
        ([["a", "b"], ["c", "d"]], np.ones((2, 2)), "numbers"),
    ],
)
def test_bad_arrays_are_refused(distance, demand, cause):
    with pytest.raises(InputError, match=cause):
        Problem(distance, demand)


def test_nothing_keeps_a_city_alive():
    problem = plain.random_city(6)
    entropy_score(minimum_distance_tree(problem))
    analysis.compare({"mst": minimum_distance_tree(problem)})
    alive = weakref.ref(problem)
    assert pickle.loads(pickle.dumps(problem)).zones == 6
    del problem
    gc.collect()
    assert alive() is None


@given(st.integers(1, 25), st.integers(0, 999))
def test_paths_in_a_forest_are_dijkstras_to_the_last_bit(zones, seed):
    random = np.random.default_rng(seed)
    distance = random.random((zones, zones)) * (random.random((zones, zones)) < 0.9)  # unlike each way, and some 0
    links = [(random.integers(zone), zone) for zone in range(1, zones) if random.random() < 0.85]
    links, origins = random.permutation(zones)[np.array(links, int).reshape(-1, 2)], random.integers(1, zones + 1)
    expected = dijkstra(both_ways(links, distance), indices=np.arange(origins), return_predecessors=True)
    for found, right in zip(forest_paths(links, distance, origins), expected, strict=True):
        np.testing.assert_array_equal(found, right, strict=True)


def test_a_cycle_beside_an_island_is_no_forest():
    assert forest_paths(np.array([(0, 1), (1, 2), (0, 2)]), np.ones((5, 5)), 5) is None
