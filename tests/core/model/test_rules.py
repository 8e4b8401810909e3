from itertools import combinations

import numpy as np
import pytest
import shapely

from tests import plain
from tnd_core import (
    InputError,
    RuleConflictError,
    Rules,
    SolverError,
    add_links,
    analysis,
    read_barriers,
    read_problem,
    solve,
    with_neighbours,
)
from tnd_core.solvers.trees import auto


def random_rules(problem, seed, no_hubs=0):
    random = np.random.default_rng(seed)
    links = [tuple(link) for link in random.permutation(list(combinations(range(problem.zones), 2))).tolist()]
    required, forbidden = links[: random.integers(3)], links[len(links) - random.integers(5) :]
    longest = np.quantile(problem.link_length, 0.85) + 1e-6 if random.random() < 0.4 else None
    most, held = [None, 2, 3][random.integers(3)], random.permutation(problem.zones)[:no_hubs].tolist()
    return Rules(required, forbidden, longest_link=longest, max_degree=most, no_hub=held)


def obeys(adjacent, problem, rules):
    """For adjacency matrices, alone or stacked."""
    good = (adjacent.sum(axis=-1) <= (rules.max_degree or np.inf)).all(axis=-1)
    good &= (adjacent.sum(axis=-1)[..., list(rules.no_hub)] <= 2).all(axis=-1)
    good &= ~(adjacent & (problem.link_length > (rules.longest_link or np.inf))).any(axis=(-1, -2))
    for i, j in rules.required:
        good &= adjacent[..., i, j]
    for i, j in rules.forbidden:
        good &= ~adjacent[..., i, j]
    return good


def adjacency(network):
    matrix = np.zeros((network.problem.zones,) * 2, bool)
    matrix[*np.array(network.links).T] = True
    return matrix | matrix.T


@pytest.mark.parametrize(
    ("seed", "no_hubs"), [*((seed, 0) for seed in range(60)), *((seed, 2 + seed % 3) for seed in range(61, 121, 2))]
)
@pytest.mark.slow
def test_auto_matches_the_enumeration_of_allowed_trees(seed, no_hubs, monkeypatch):
    problem = plain.random_city(4 + seed % 4, plain.KINDS[seed % 6], seed)
    rules = random_rules(problem, seed, no_hubs)
    costs = plain.all_costs(problem)[obeys(plain.all_trees(problem.zones), problem, rules)]
    if not len(costs):
        with pytest.raises(RuleConflictError):
            solve(problem, rules=rules)
        return
    best = [solve(problem, method, rules=rules).network for method in ("auto", "milp")]
    tabu = solve(problem, "tabu", rules=rules, iterations=50).network
    monkeypatch.setattr(auto, "_QUICK_PROOF", 0)
    best.append(solve(problem, rules=rules).network)
    assert [tree.passenger_km for tree in best] == pytest.approx([costs.min()] * 3, abs=1e-7)
    for network in (*best, tabu, *add_links(tabu, 3, rules=rules)):
        assert obeys(adjacency(network), problem, rules)


@pytest.mark.slow
@pytest.mark.parametrize(("zones", "degree"), [(40, 2), (40, 3), (170, 2), (170, 4)])
@pytest.mark.parametrize("method", ["auto", "tabu"])
def test_larger_cities_obey_the_rules(zones, degree, method):
    problem = plain.random_city(zones)
    near = [(zone, int(problem.distance[zone].argsort()[1])) for zone in range(6)]
    rules = Rules(required=near[:1], forbidden=near[3:], longest_link=5, max_degree=degree)
    network = solve(problem, method, rules=rules).network
    assert plain.is_spanning_tree(problem, network.links) and obeys(adjacency(network), problem, rules)


@pytest.mark.parametrize(
    ("rules", "conflict"),
    [
        (Rules(required=[(0, 1), (1, 2), (0, 2)]), "form a cycle: 1 – 0 – 2 – 1"),
        (Rules(required=[(0, 1)], forbidden=[("1", "0")]), "0 – 1 is forbidden"),
        (Rules(required=[(0, 1), (0, 2), (0, 3)], max_degree=2), "0 has 3 links, above the limit of 2"),
        (Rules(required=[(0, 1), (0, 2), (0, 3)], no_hub="0"), "0 has 3 links, above the limit of 2"),
        (Rules(forbidden=[(5, zone) for zone in range(5)]), "do not connect the city: '5'"),
    ],
)
def test_conflicts_are_named(rules, conflict):
    with pytest.raises(RuleConflictError, match=conflict):
        solve(plain.random_city(6), rules=rules)


def test_a_failed_search_does_not_claim_that_no_tree_exists():
    only_a_star = Rules(forbidden=list(combinations(range(1, 25), 2)), max_degree=3)
    with pytest.raises(SolverError, match=r"found no tree.*may still exist"):
        solve(plain.random_city(25), rules=only_a_star)


def test_no_link_crosses_a_barrier(town):
    zones = town.write("zones.csv", "name,lon,lat\nA,0.0,1\nB,0.02,1\nC,0.01,1.02\n")

    problem = read_problem(zones, town.write("trips.csv", "from,to,trips\nA,B,100\nA,C,1\n"))
    wall = town.frame(["wall"]).set_geometry([shapely.LineString([(0.01, 0.99), (0.01, 1.01)])], crs=4326)
    wall.to_crs(32631).to_file(town.folder / "wall.gpkg")
    rules = Rules(barriers=read_barriers(town.folder / "wall.gpkg"))
    assert (0, 1) in solve(problem).network.links
    tree = solve(problem, rules=rules).network
    assert tree.links == ((0, 2), (1, 2)) and add_links(tree, 1, rules=rules) == []
    with pytest.raises(RuleConflictError, match="A – B crosses a barrier"):
        solve(problem, rules=Rules(required=[("A", "B")], barriers=rules.barriers))


def test_a_misspelt_zone_gets_a_suggestion(town):
    with pytest.raises(InputError, match="Did you mean 'Bruce'"):
        solve(town.read(), rules=Rules(required=[("Acton", "bruse")]))


@pytest.mark.parametrize("zones", [14, 40, 170])
@pytest.mark.slow
def test_a_zone_with_no_interchange_has_two_links_in_trees_extra_links_and_lines(zones):
    problem = plain.random_city(zones)
    free = solve(problem, time_limit=0.5).network
    rules = Rules(no_hub=analysis.hubs(free).index[:2].tolist())
    trees = [solve(problem, method, time_limit=0.5, rules=rules).network for method in ("auto", "tabu")]
    assert not obeys(adjacency(free), problem, rules)
    for network in (*trees, add_links(trees[0], 12, rules=rules)[-1], with_neighbours(trees[0], rules)):
        assert obeys(adjacency(network), problem, rules) and not network.uncarried_trips
