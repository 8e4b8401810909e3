"""Plans, against AequilibraE, plain NumPy and a published example."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.plain_assignment import Aequilibrae, plain_minutes
from tests import plain
from tnd_core import InputError, Line, Plan, Problem, Service
from tnd_core.passengers.assignment import Runs, assign, assignment_arrays, padded


def random_plan(seed, whole=True, **service):
    """Two-way lines, and one-way lines that may come back to a zone. A `whole` one reaches every zone."""
    random = np.random.default_rng(seed)
    problem = plain.random_city(int(random.integers(4, 36)), ("plane", "one way")[seed % 2], seed)
    lines = [Line(random.permutation(problem.zones).tolist(), 30)] * whole
    for _ in range(random.integers(1, 9)):
        zones, one_way = random.permutation(problem.zones)[: random.integers(2, 9)].tolist(), random.random() < 0.4
        lines.append(Line(zones + zones[:1] * (one_way and random.random() < 0.5), random.uniform(2, 30), one_way))
    return Plan(problem, lines, Service(**{"wait_weight": 1 + seed % 3, "transfer_penalty": 0.5 + seed % 7, **service}))


@pytest.mark.parametrize("seed", range(12))
def test_scores_agree_with_aequilibrae(seed):
    plan = random_plan(seed)
    theirs, demand = Aequilibrae(plan), plan.problem.demand
    minutes = np.array([theirs.minutes(*pair) for pair in np.argwhere(demand).tolist()])
    np.testing.assert_allclose(plan.minutes[demand > 0], minutes, rtol=1e-9)
    assert plan.perceived_minutes == pytest.approx(np.average(minutes, weights=demand[demand > 0]), rel=1e-9)
    totals = theirs.assign()
    assert plan.ride_minutes == pytest.approx(totals["ride"] / demand.sum(), rel=1e-9)
    assert plan.boardings()[["boardings", "changes"]].sum().tolist() == pytest.approx(
        totals[["board", "change"]].tolist(), rel=1e-9, abs=1e-6
    )


@given(st.integers(0, 10_000), st.booleans(), st.sampled_from([0, 2]))
def test_passengers_are_conserved_and_minutes_add_up(seed, whole, wait_weight):
    plan = random_plan(seed, whole, wait_weight=wait_weight)
    np.testing.assert_allclose(plan.minutes, plain_minutes(plan), rtol=1e-11)
    carried, zones = plan.problem.demand * np.isfinite(plan.minutes), plan.problem.zones
    assert plan.uncarried_trips == pytest.approx(plan.problem.demand.sum() - carried.sum())
    loads, stops = plan.loads(), plan.boardings()
    leaving, arriving = (np.bincount(loads[end].astype(int), loads["trips"], zones) for end in ("from_zone", "to_zone"))
    np.testing.assert_allclose(leaving - arriving, carried.sum(axis=1) - carried.sum(axis=0), atol=1e-6)
    np.testing.assert_allclose(stops["boardings"] - stops["changes"], carried.sum(axis=1), atol=1e-6)
    if carried.any():
        changes = stops["changes"].sum() / carried.sum()
        assert (sum(plan.change_shares), np.dot(plan.change_shares, range(len(plan.change_shares)))) == pytest.approx(
            (1, changes)
        )
        parts = plan.ride_minutes + wait_weight * plan.wait_minutes + plan.service.transfer_penalty * changes
        assert plan.perceived_minutes == pytest.approx(parts, rel=1e-9)


def test_spiess_and_florians_example():
    a, x, y, b = range(4)
    calls, rides = [a, b, a, x, y, x, y, b, y, b], [25, 0, 7, 6, 0, 4, 4, 0, 10, 0]
    runs = Runs(
        np.array([0, 2, 5, 8, 10]), 1 / np.array([12, 12, 30, 6]), np.array(calls, np.int32), np.array(rides, float)
    )
    demand, (riders, space) = np.zeros((4, 4)), assignment_arrays(4, 10)
    demand[a, b] = 1
    assign(runs, 4, padded(demand, 4), 1.0, 0.0, riders, space)
    assert riders.minutes[:3, b] == pytest.approx([27.75, 19.0714, 11.5], abs=5e-5)
    assert riders.aboard[[0, 6, 8]] == pytest.approx([1 / 2, 1 / 12, 5 / 12])


@pytest.fixture
def row():
    """Three zones, 5 km and then 10 km apart."""
    return Problem([[0, 5, 15], [5, 0, 10], [15, 10, 0]], [[0, 600, 300], [0, 0, 0], [0, 0, 0]], zone_ids="ABC")


def test_vehicles_loads_and_names(row):
    service = Service(speed_kmh=30, trip_hours=2, capacity=70)
    plan = Plan(row, [Line(["A", "B", "C"], 11)], service)  # 60 minutes there and back, and 6 of layover
    assert (plan.vehicles, plan.vehicle_hours, plan.vehicle_km) == pytest.approx((6, 6, 30 * 60 / 11))
    assert (plan.peak_loads.tolist(), plan.overloaded, plan.names) == ([82.5], [0], ("A – C via B",))
    halves = [Line(["A", "B", "C"], 25, one_way=True), Line(["C", "B", "A"], 25, one_way=True)]
    assert Plan(row, halves, service).vehicles == 3  # 1.32 each, rounded up once
    unknown = Plan(row, plan.lines)
    assert np.isnan(unknown.peak_loads).all() and "capacity not checked" in repr(unknown)


@pytest.mark.parametrize(
    ("unit", "minutes"), [("min", 5), ("minutes", 5), ("s", 5 / 60), ("miles", 16.09344), ("m", 0.01)]
)
def test_a_ride_follows_the_unit(row, unit, minutes):
    plan = Plan(Problem(row.distance, row.demand, unit=unit), [Line([0, 1], 10)], Service(speed_kmh=30))
    assert plan.ride_minutes == pytest.approx(minutes)


def test_free_changes_between_zones_no_distance_apart_end():
    problem = Problem([[0, 0, 3], [0, 0, 3], [3, 3, 0]], np.ones((3, 3)), unit="min")
    plan = Plan(problem, [Line([0, 1], 5), Line([1, 2], 5)], Service(wait_weight=0, transfer_penalty=0))
    assert (plan.perceived_minutes, sum(plan.change_shares)) == pytest.approx((2, 1), abs=1e-6)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda row: Service(speed_kmh=-5, headways=()), "speed must be above 0, not -5.*no headways"),
        (lambda row: Service(capacity="many"), "capacity must be above 0, not 'many'"),
        (lambda row: Line("AB", 10), "list of two zones"),
        (lambda row: Line(["A", "B"], 0), "headway must be above 0"),
        (lambda row: Plan(row, [Line(["A", "Q"], 10)]), "no zone 'Q'"),
        (lambda row: Plan(row, [Line(["A", "B", "A"], 10)]), "calls at 'A' twice"),
        (lambda row: Plan(Problem(row.distance, row.demand, unit="cost"), []), "'cost' gives none"),
    ],
)
def test_bad_settings_name_their_cause(row, make, cause):
    with pytest.raises(InputError, match=cause):
        make(row)
