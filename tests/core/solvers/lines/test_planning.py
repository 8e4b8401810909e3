import threading
from dataclasses import replace
from itertools import combinations, combinations_with_replacement

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import plain
from tnd_core import (
    InputError,
    Line,
    Network,
    Plan,
    Problem,
    RuleConflictError,
    Rules,
    Service,
    SolverError,
    plan_lines,
    with_neighbours,
)
from tnd_core import minimum_distance_tree as mst
from tnd_core.model.rules import broken_rules
from tnd_core.solvers.lines.failure import FleetError, NoPlanError
from tnd_core.solvers.lines.planning import plan_in_passes


def town(zones, seed, kind="plane"):
    """Rides of a few minutes between neighbours."""
    city = plain.random_city(zones, kind, seed)
    return with_neighbours(mst(Problem(city.distance * 25 / city.distance.max(), city.demand + 1, unit="min")))


def paths(network):
    graph = network.to_networkx()
    return [path for a, b in combinations(graph, 2) for path in nx.all_simple_paths(graph, a, b)]


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "capacity"), [(0, None), (1, None), (2, None), (3, None), (4, 60), (6, 60)])
def test_the_search_matches_enumeration(seed, capacity):
    network = town(4, seed, "one way" if seed % 2 else "plane")
    fleet = 6 if seed % 2 else 9
    service = Service(headways=(10, 25), capacity=capacity, trip_hours=network.problem.demand.sum() / 500)
    lines = [Line(path, headway) for path in paths(network) for headway in service.headways]
    needs = [Plan(network.problem, [line], service).vehicles for line in lines]

    def fillings(first, left):
        yield []
        for k in range(first, len(lines)):
            if needs[k] <= left:
                yield from ([lines[k], *rest] for rest in fillings(k, left - needs[k]))

    plans = (Plan(network.problem, chosen, service) for chosen in fillings(0, fleet))
    best = min(plan.perceived_minutes for plan in plans if not (plan.uncarried_trips or plan.overloaded))
    assert plan_lines(network, fleet, service).perceived_minutes == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", range(2))
def test_the_benchmarks_form_matches_enumeration(seed):
    network, service = town(6, seed), Service(wait_weight=0, longest_line=None)
    lines = [Line(path, 3) for path in paths(network) if 3 <= len(path) <= 4]
    plans = (Plan(network.problem, chosen, service) for chosen in combinations_with_replacement(lines, 2))
    best = min(plan.perceived_minutes for plan in plans if not plan.uncarried_trips)
    found = plan_lines(network, service=service, line_count=2, zones_per_line=(3, 4), time_limit=0.3)
    assert found.perceived_minutes == pytest.approx(best, rel=1e-9) and len(found.lines) == 2


@settings(max_examples=25)
@given(st.integers(0, 10_000))
def test_no_plan_breaks_a_constraint(seed):
    random = np.random.default_rng(seed)
    network = town(int(random.integers(5, 45)), seed, "one way" if seed % 2 else "plane")
    problem, spare = network.problem, sorted(set(network.links) - set(mst(network.problem).links))
    rules = Rules(required=spare[:1], forbidden=spare[1:2], max_degree=5)
    hours = problem.demand.sum() / random.uniform(200, 3000) if seed % 3 else None
    service = Service(longest_line=random.uniform(26, 60), trip_hours=hours, headways=(4, 7.5, 20, 30))
    fixed = [Line([0, problem.zones - 1, 1], 41, one_way=bool(seed % 4))] if seed % 5 == 0 else []
    start = [Line(random.permutation(problem.zones).tolist(), 1)] if seed % 7 < 2 else None
    fleet, shown = int(random.integers(1, 60)), []
    try:
        plan = plan_lines(
            network, fleet, service, seed, 0.05, rules=rules, fixed=fixed, start=start, on_best=shown.append
        )
    except FleetError as error:
        assert error.fleet > fleet and f"found with {error.fleet:,}" in str(error)
        plan, fleet = error.plan, error.fleet
    for each in (*shown, plan):
        own = Plan(problem, each.lines[len(fixed) :], service)
        assert list(each.lines[: len(fixed)]) == fixed and each.vehicles <= fleet and not each.uncarried_trips
        assert not (each.peak_loads > 70 + 1e-6).any() and own.to_frame()["run_minutes"].max() <= service.longest_line
        assert set(own.network.links) <= set(network.links) and not broken_rules(
            own.network, replace(rules, required=())
        )
        assert set(rules.required) <= set(each.network.links)
        assert all(line.headway in service.headways and not line.one_way for line in own.lines)
    assert [each.perceived_minutes for each in shown] == pytest.approx(
        sorted((each.perceived_minutes for each in shown), reverse=True)
    )


@pytest.mark.slow
@pytest.mark.parametrize("hours", [None, 3])
def test_a_seed_gives_the_same_plan_on_any_number_of_cores(hours):
    network = town(20, 1)
    service = Service(trip_hours=hours and network.problem.demand.sum() / 2500)
    assert len({plan_lines(network, 30, service, seed=5, workers=workers) for workers in (1, 3)}) == 1


def test_a_stop_keeps_the_best_plan_and_a_start_is_never_made_worse():
    network, stop, shown = town(40, 2), threading.Event(), []
    plan = plan_lines(network, 40, time_limit=600, stop=stop, on_best=lambda best: (shown.append(best), stop.set()))
    assert plan == shown[-1]
    good = plan_lines(network, 40, time_limit=0.3)
    assert plan_lines(network, 40, start=good, time_limit=0).perceived_minutes == pytest.approx(good.perceived_minutes)


@pytest.mark.parametrize(
    ("fleet", "hourly", "cause"),
    [
        (1, None, r"reaches every zone: '\d+'.* cannot be reached"),
        (12, 6000, "capacity of 70: in the best try, '.* via .*would carry"),
    ],
)
@pytest.mark.slow
def test_a_fleet_that_is_too_small_is_told_one_that_works(fleet, hourly, cause):
    network = town(25, 3)
    service = Service(trip_hours=hourly and network.problem.demand.sum() / hourly)
    with pytest.raises(FleetError, match=cause) as raised:
        plan_lines(network, fleet, service, time_limit=0.3)
    assert raised.value.over_capacity == (hourly is not None)
    assert ("raise --capacity if" in str(raised.value)) == (hourly is not None)
    enough = raised.value.fleet
    assert plan_lines(network, enough, service, time_limit=1).vehicles <= enough


def test_a_failure_that_no_fleet_mends_says_whether_capacity_was_the_cause():
    network = town(6, 0)
    with pytest.raises(NoPlanError, match="no plan of that shape") as raised:
        plan_lines(network, line_count=1, zones_per_line=(2, 3), time_limit=0.05)
    assert not raised.value.over_capacity

    service = Service(trip_hours=network.problem.demand.sum() / 100_000, longest_line=None)
    with pytest.raises(NoPlanError, match="More vehicles did not mend that") as raised:
        plan_lines(network, 50, service, line_count=3, time_limit=0.05)
    assert raised.value.over_capacity
    assert raised.value.worded(str.upper).endswith("Raise CAPACITY, or free the fixed lines.")


def test_what_no_fleet_can_do_is_named():
    network = mst(town(6, 0).problem)
    absent = next(link for link in combinations(range(6), 2) if link not in network.links)
    with pytest.raises(SolverError, match="do not reach '"):
        plan_lines(Network(network.problem, network.links[1:]), 50)
    with pytest.raises(SolverError, match="longer than the longest line"):
        plan_lines(network, 50, Service(longest_line=0.5))
    with pytest.raises(RuleConflictError, match="must carry a line"):
        plan_lines(network, 50, rules=Rules(required=[absent]))
    for fleet in (0, 2.5, None):
        with pytest.raises(InputError, match="fleet"):
            plan_lines(network, fleet)


@given(st.integers(0, 1000), st.integers(3, 40))
def test_neighbours_are_the_gabriel_graph(seed, zones):
    problem = plain.random_city(zones, "one way", seed)
    squares = ((problem.distance + problem.distance.T) / 2) ** 2
    gabriel = {(i, j) for i, j in combinations(range(zones), 2) if not (squares[i] + squares[j] < squares[i, j]).any()}
    assert set(with_neighbours(Network(problem, [])).links) == gabriel
    rules = Rules(forbidden=sorted(gabriel)[:1], max_degree=2)
    assert not broken_rules(with_neighbours(Network(problem, []), rules), rules)


@pytest.mark.slow
def test_the_pages_search_gives_one_plan_on_any_number_of_cores(monkeypatch):
    network, plans = town(25, 0), []
    for cores in (1, 3):
        monkeypatch.setattr("tnd_core.solvers.lines.search.cores", lambda cores=cores: cores)
        options = {"rules": Rules(), "fixed": (), "start": (), "stop": threading.Event(), "on_best": lambda plan: None}
        plans.append(plan_in_passes(network, 40, Service(), 0, **options))
    assert plans[0].lines == plans[1].lines
    assert plans[0].perceived_minutes <= 1.02 * plan_lines(network, 40).perceived_minutes
