"""One step of the search for lines: destroy part of the plan, and repair it.

The step takes out one line or two, and finds the quickest journeys on the rest. That is the slow part, so it then
tries many candidates in their place, each scored against those same journeys by `scoring`. Each candidate is a
random move away from the last one accepted, and is accepted as in annealing. The scheme is that of large
neighbourhood search (Shaw, 1998), also known as ruin and recreate.

A step is `remove_lines`, `repair_lines` and `insert_lines`, in that order. Throughout, `a` and `b` are the rows of
the lines, and `b` is NONE where there is only one.

Invariant: the plan's violations, which `chain` defines, never grow.
"""

import numpy as np

from tnd_core.compiled import Floats, helper, signed
from tnd_core.solvers.lines.kernels.chain import (
    BEST_MINUTES,
    CROWDING_PENALTY,
    MINUTES,
    VEHICLES,
    VIOLATIONS,
    AnnealingParams,
    Chain,
    LineInstance,
    Scratch,
    acceptance_threshold,
    fleet_penalty,
    keep_best,
    over_fleet,
)
from tnd_core.solvers.lines.kernels.journeys import NO_WAY, Journeys, find_journeys, update_legs
from tnd_core.solvers.lines.kernels.line_table import NONE, Graph, Limits, LineTable, copy_line, same_line, vehicles
from tnd_core.solvers.lines.kernels.moves import move_one_line, move_two_lines
from tnd_core.solvers.lines.kernels.scoring import joins, mean_ticks, reach_new_zones, saved_ticks

_REPAIR_WORK = 3  # on candidates, for each unit of work on the journeys without them
_NO_SERVICE = 1e-9  # vehicles a minute; adding lines and taking them away again leaves rounding, not 0

# A candidate's loads are unknown until the trips are assigned. It is credited with these shares of the frequency
# that it gives where the old line needed it, and where each of its links does.
_LINE_CREDIT = 0.5
_LINK_CREDIT = 0.25


@helper
def remove_lines(instance: LineInstance, lines: LineTable, a: int, b: int, scratch: Scratch) -> None:
    """Take the lines out of the legs and the links' frequencies, and keep a copy. Their rows stay as they are."""
    for k, row in enumerate((a, b)):
        if row != NONE:
            copy_line(lines, row, scratch.removed, k)
            add_frequency(instance.graph, lines, row, -1.0, scratch.link_frequency)
            _mark_zones(lines, row, scratch.journeys)
    update_legs(instance.graph, instance.passengers, lines, instance.limits.rows, a, b, scratch.journeys)


@helper
def insert_lines(instance: LineInstance, lines: LineTable, a: int, b: int, scratch: Scratch) -> None:
    """Add what the rows now hold to the legs and the links' frequencies."""
    for row in (a, b):
        if row != NONE:
            add_frequency(instance.graph, lines, row, 1.0, scratch.link_frequency)
            _mark_zones(lines, row, scratch.journeys)
    none = signed(NONE)
    update_legs(instance.graph, instance.passengers, lines, instance.limits.rows, none, none, scratch.journeys)


@helper
def repair_lines(
    instance: LineInstance,
    chain: Chain,
    a: int,
    b: int,
    scratch: Scratch,
    params: AnnealingParams,
    assignment_work: int,
    unscreened: bool,
) -> int:
    """Try candidates for the removed lines, and leave the last one accepted in their rows. Returns the work done.

    If `unscreened`, the first candidate that adds no violation is accepted whatever its score.
    """
    graph, limits, passengers = instance.graph, instance.limits, instance.passengers
    lines, state, random = chain.lines, chain.state, chain.random
    journeys = scratch.journeys

    # The second term stands for the work of updating the legs, before this and after it.
    work = find_journeys(passengers, lines, limits.rows, a, b, journeys) + 60 * (lines.size[a] + 10) ** 2
    cut_off_count = _list_cut_off(instance, scratch)
    other_violations = _other_violations(instance, lines, a, b, scratch.link_frequency)
    other_vehicles = state[VEHICLES] - _vehicles_of(instance, lines, a, b)
    ticks_without = mean_ticks(passengers, journeys)
    work_limit = work + (assignment_work if params.assigns else _REPAIR_WORK * work)

    # The first candidates are the lines as they are. They are always accepted, and set the score to beat.
    new_a, new_b = a, b
    current = np.inf
    state[VIOLATIONS] = np.inf
    while work < work_limit or current == np.inf:
        work += 150
        is_move = current < np.inf
        if is_move:
            new_a = limits.rows
            if b == NONE:
                move_one_line(graph, limits, lines, a, new_a, random)
            else:
                new_b = limits.rows + 1
                move_two_lines(graph, limits, lines, a, b, random)
            if same_line(lines, a, new_a) and (b == NONE or same_line(lines, b, new_b)):
                continue

        # The quick checks come first, so that most candidates with a new violation are never scored.
        credit, required_served = _service_given(instance, lines, a, b, new_a, new_b, scratch)
        violations = other_violations - required_served
        violations += _zones_short(limits, lines, new_a) + _zones_short(limits, lines, new_b)
        if violations > state[VIOLATIONS]:
            continue
        new_zones = reach_new_zones(graph, passengers, lines, new_a, new_b, journeys, scratch.scoring)
        for pair in scratch.cut_off[:cut_off_count]:
            origin, destination = signed(instance.must_join[pair, 0]), signed(instance.must_join[pair, 1])
            if not joins(origin, destination, new_zones, journeys, scratch.scoring):
                violations += 1
        work += 4 * new_zones * new_zones
        if violations > state[VIOLATIONS]:
            continue

        saved, scoring_work = saved_ticks(passengers, new_zones, journeys, scratch.scoring)
        work += scoring_work
        # Every leg includes the transfer penalty, but a journey's first boarding is no transfer.
        minutes = (ticks_without - saved) / passengers.ticks_per_minute - passengers.transfer_penalty
        all_vehicles = other_vehicles + _vehicles_of(instance, lines, new_a, new_b)
        score = minutes + fleet_penalty(limits, state, all_vehicles) - state[CROWDING_PENALTY] * credit
        if unscreened or violations < state[VIOLATIONS] or score - current <= acceptance_threshold(params, random):
            copy_line(lines, new_a, lines, a)
            if b != NONE:
                copy_line(lines, new_b, lines, b)
            current = score
            state[MINUTES] = minutes
            state[VIOLATIONS] = violations
            state[VEHICLES] = all_vehicles
            # Where the trips are assigned, only `anneal` can tell whether a plan is the best.
            if minutes < state[BEST_MINUTES] and not (violations or params.assigns or over_fleet(limits, all_vehicles)):
                keep_best(chain, limits.rows, minutes)
            if unscreened and is_move:
                break
    return work


@helper
def add_frequency(graph: Graph, lines: LineTable, row: int, sign: float, link_frequency: Floats) -> None:
    """Add a line's vehicles a minute to each of its links, or with a `sign` of -1 take them away."""
    frequency = sign / lines.headway[row]
    if lines.one_way[row]:  # a link's frequency is the mean of its two directions
        frequency /= 2
    for k in range(lines.size[row] - 1):
        link = graph.link[lines.zones[row, k], lines.zones[row, k + 1]]
        if link != NONE:  # a fixed line may leave the links
            link_frequency[link] += frequency


@helper
def _mark_zones(lines: LineTable, row: int, journeys: Journeys) -> None:
    for k in range(lines.size[row]):
        journeys.mark[lines.zones[row, k]] = 1


@helper
def _list_cut_off(instance: LineInstance, scratch: Scratch) -> int:
    """Fill `scratch.cut_off` with the pairs that the remaining lines do not join. Returns their number."""
    count = 0
    for pair in range(len(instance.must_join)):
        if scratch.journeys.leaving[instance.must_join[pair, 0], instance.must_join[pair, 1]] == NO_WAY:
            scratch.cut_off[count] = pair
            count += 1
    return count


@helper
def _other_violations(instance: LineInstance, lines: LineTable, a: int, b: int, link_frequency: Floats) -> int:
    """The required links that the remaining lines do not serve, and the zones that those lines are short of."""
    count = 0
    for link in range(len(instance.required)):
        if instance.required[link] and link_frequency[link] < _NO_SERVICE:
            count += 1
    for row in range(instance.limits.fixed, instance.limits.rows):
        if row != a and row != b:
            count += _zones_short(instance.limits, lines, row)
    return count


@helper
def _zones_short(limits: Limits, lines: LineTable, row: int) -> int:
    """How many zones a line lacks of the least that it may have."""
    if row == NONE or not (lines.size[row] or limits.fill_every_row):
        return 0
    return max(limits.least_zones - lines.size[row], 0)


@helper
def _vehicles_of(instance: LineInstance, lines: LineTable, a: int, b: int) -> int:
    count = vehicles(instance.graph, instance.limits, lines, a)
    if b != NONE:
        count += vehicles(instance.graph, instance.limits, lines, b)
    return count


@helper
def _service_given(
    instance: LineInstance, lines: LineTable, a: int, b: int, new_a: int, new_b: int, scratch: Scratch
) -> tuple[float, int]:
    """What the candidates give in place of `a` and `b`.

    Returns their credit against crowding, in vehicles a minute, and the number of required links that only they serve.
    """
    link_frequency = scratch.link_frequency
    credit = 0.0
    required_served = 0
    for row, candidate in ((a, new_a), (b, new_b)):
        if row == NONE:
            continue
        frequency = 1 / lines.headway[candidate] if lines.size[candidate] else np.inf  # a closed line is not crowded
        credit += min(scratch.needed.line[row], frequency) * _LINE_CREDIT
        for k in range(lines.size[candidate] - 1):
            link = instance.graph.link[lines.zones[candidate, k], lines.zones[candidate, k + 1]]
            if instance.required[link] and link_frequency[link] < _NO_SERVICE:
                required_served += 1
            lacking = max(scratch.needed.link[link] - link_frequency[link], 0.0)
            credit += min(lacking, frequency) * _LINK_CREDIT
        if candidate == new_a and new_b != NONE:  # so that the second gets no credit for what the first has given
            add_frequency(instance.graph, lines, new_a, 1.0, link_frequency)
    if new_b != NONE:
        add_frequency(instance.graph, lines, new_a, -1.0, link_frequency)
    return credit, required_served
