"""The search's own quick score of a plan, against the exact one that `Plan` gives.

Each test runs a hot chain, which accepts nearly every move and so meets plans of all shapes. After each short spell
of annealing, the chain's minutes are those that the kernels gave to the last candidate that they accepted.
"""

import numpy as np
import pytest

from tests import plain
from tnd_core import Line, Network, Problem, Rules, Service, minimum_distance_tree, with_neighbours
from tnd_core.solvers.lines.arrays import Arrays
from tnd_core.solvers.lines.first_plans import first_plan
from tnd_core.solvers.lines.kernels.annealing import anneal
from tnd_core.solvers.lines.kernels.chain import MINUTES, STATE_SIZE, VEHICLES, AnnealingParams, Chain
from tnd_core.solvers.lines.line_problem import checked_line_problem

SPELLS = 40
HOT = AnnealingParams(temperature=2.0, work=150_000, assigns=False, unscreened_share=0.0, most_crowding_penalty=1.0)
FLOAT_ROUNDING = 1e-3  # minutes: the kernels sum the trips' times as 32-bit floats
TICK_ROUNDING = 0.02  # minutes: a wait need not be a whole number of ticks

KINDS = ["plane", "one way"]  # the kernels take shortcuts where distances are symmetric
SIZES = [9, 40, 70]  # zones, which fill one vector, two and three


def whole_minutes(zones, kind, seed):
    """Rides of whole minutes are whole ticks, so the kernels have nothing to round."""
    city = plain.random_city(zones, kind, seed)
    return Problem(np.ceil(2 * city.distance), city.demand + 1, unit="min")


def town(zones, kind):
    return with_neighbours(minimum_distance_tree(whole_minutes(zones, kind, seed=zones)))


def scored_plans(network, service, fleet, *, line_count=None, zones_per_line=None, fixed=(), start=()):
    """The kernels' minutes and the exact ones, for each plan that a chain is at after a spell."""
    line_problem = checked_line_problem(network, service, fleet, line_count, zones_per_line, Rules(), fixed)
    first = first_plan(line_problem, start)
    arrays = Arrays(line_problem, rows=line_count or len(first.lines) + 4)
    chain = Chain(arrays.table(first.lines), arrays.table(), np.zeros(STATE_SIZE), np.array([2024], np.uint64))
    scratch = arrays.scratch()
    loading = arrays.loading(assigns=False)
    quick = []
    plans = []
    for _ in range(SPELLS):
        anneal(arrays.instance, chain, scratch, loading, HOT, np.zeros(1, bool))
        plan = line_problem.plan(arrays.new_lines(chain.lines))
        assert not plan.uncarried_trips
        assert chain.state[VEHICLES] == sum(plan.line_vehicles[len(fixed) :])
        quick.append(chain.state[MINUTES])
        plans.append(plan)
    assert len(set(plans)) > SPELLS / 4, "the chain hardly moved, so little was compared"
    return np.array(quick), np.array([plan.perceived_minutes for plan in plans])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("zones", SIZES)
def test_the_score_is_exact_where_waiting_has_no_weight_and_nobody_boards_a_line_twice(zones, kind):
    # To leave a line and come back to it takes two transfers, which here cost more than staying aboard can.
    service = Service(wait_weight=0, transfer_penalty=16, longest_line=30)
    fixed = [Line([0, 3, 1, 0, 2], 10, one_way=True)] if kind == "one way" else []
    quick, exact = scored_plans(town(zones, kind), service, fleet=3 * zones, fixed=fixed)
    assert quick == pytest.approx(exact, abs=FLOAT_ROUNDING)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("zones", SIZES)
def test_with_the_usual_transfer_penalty_it_is_exact_for_four_plans_in_five_and_never_low(zones, kind):
    quick, exact = scored_plans(town(zones, kind), Service(wait_weight=0), fleet=3 * zones)
    assert (quick >= exact - FLOAT_ROUNDING).all()
    assert (quick <= exact + FLOAT_ROUNDING).mean() >= 0.8


@pytest.mark.parametrize("kind", KINDS)
def test_the_score_is_exact_for_common_lines_on_one_corridor(kind):
    # Every line runs the whole corridor, so passengers have nothing to choose but the first to come.
    corridor = Network(whole_minutes(6, kind, seed=1), [(k, k + 1) for k in range(5)])
    service = Service(longest_line=None, headways=(4, 6, 10, 15, 30))
    start = [Line(range(6), 30)] * 3
    quick, exact = scored_plans(corridor, service, fleet=60, line_count=3, zones_per_line=(6, 6), start=start)
    assert quick == pytest.approx(exact, abs=TICK_ROUNDING)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("zones", SIZES)
def test_where_waiting_counts_the_score_is_within_a_tenth_and_never_low(zones, kind):
    # A journey of legs is one of the strategies that `Plan` chooses from, so only rounding can put it below. The gap
    # is at its widest on tangled plans like these, which offer many choices of transfer.
    quick, exact = scored_plans(town(zones, kind), Service(), fleet=3 * zones)
    assert (quick >= exact - TICK_ROUNDING).all()
    assert (quick <= 1.1 * exact).all()
