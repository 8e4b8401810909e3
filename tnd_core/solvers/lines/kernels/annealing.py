"""Simulated annealing over plans (Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing", 1983).

`anneal` advances one chain at one temperature. Each step chooses a line, or two that meet, and replaces them as
`destroy_repair` describes. That uses a quick score which knows nothing of loads. Where loads matter, or the city is
so small that it costs little, a whole assignment then scores the new plan exactly, and confirms or undoes the step.

Invariant: between steps, `scratch.journeys.leg` and `scratch.link_frequency` are those of all the chain's lines.
"""

from tnd_core.compiled import Flags, Ints, helper, kernel, signed
from tnd_core.solvers.lines.kernels.chain import (
    BEST_MINUTES,
    CROWDING_PENALTY,
    MINUTES,
    SHORTFALL,
    VEHICLES,
    VIOLATIONS,
    AnnealingParams,
    Chain,
    LineInstance,
    Scratch,
    acceptance_threshold,
    adjust_penalties,
    fleet_penalty,
    keep_best,
    over_fleet,
)
from tnd_core.solvers.lines.kernels.crowding import Loading, assign_trips, record_needed_frequency
from tnd_core.solvers.lines.kernels.destroy_repair import add_frequency, insert_lines, remove_lines, repair_lines
from tnd_core.solvers.lines.kernels.journeys import update_legs
from tnd_core.solvers.lines.kernels.line_table import (
    NONE,
    Limits,
    LineTable,
    copy_line,
    position_on,
    same_line,
    vehicles,
)
from tnd_core.solvers.lines.kernels.random_numbers import random_below, uniform

# The shares of steps that take two rows, whose first row is an empty one, and whose second row is.
_TWO_ROWS = 0.45
_FIRST_EMPTY = 0.04
_SECOND_EMPTY = 0.15


@kernel
def anneal(
    instance: LineInstance, chain: Chain, scratch: Scratch, loading: Loading, params: AnnealingParams, halt: Flags
) -> int:
    """Take steps until `params.work` is done, or another thread sets `halt[0]`. Returns the work done."""
    graph, limits = instance.graph, instance.limits
    lines, state = chain.lines, chain.state
    _load_chain(instance, chain, scratch)
    work = 0
    assignment_work = 0
    minutes = 0.0  # by the last assignment that was accepted
    if params.assigns:
        minutes, state[SHORTFALL], assignment_work = assign_trips(graph, lines, limits.rows, loading)
        record_needed_frequency(graph, lines, limits.rows, loading, scratch.needed, scratch.link_loads)

    while work < params.work and not halt[0]:
        a, b = _choose_rows(instance, chain)
        old_vehicles = state[VEHICLES]
        old_violations = state[VIOLATIONS]
        remove_lines(instance, lines, a, b, scratch)
        unscreened = uniform(chain.random) < params.unscreened_share
        work += repair_lines(instance, chain, a, b, scratch, params, assignment_work, unscreened)

        if params.assigns and _changed(lines, a, b, scratch.removed, limits.rows):
            new_minutes, shortfall, assignment_work = assign_trips(graph, lines, limits.rows, loading)
            work += assignment_work
            feasible = not (state[VIOLATIONS] or shortfall or over_fleet(limits, state[VEHICLES]))
            if feasible and new_minutes < state[BEST_MINUTES]:
                keep_best(chain, limits.rows, new_minutes)

            loss = (
                new_minutes
                - minutes
                + fleet_penalty(limits, state, state[VEHICLES])
                - fleet_penalty(limits, state, old_vehicles)
            )
            if not unscreened:  # the repair has accepted this loss already, so only a gain counts here
                loss = min(loss, 0.0)
            loss += state[CROWDING_PENALTY] * (shortfall - state[SHORTFALL])
            if state[VIOLATIONS] < old_violations or loss <= acceptance_threshold(params, chain.random):
                minutes = new_minutes
                state[SHORTFALL] = shortfall
                record_needed_frequency(graph, lines, limits.rows, loading, scratch.needed, scratch.link_loads)
            else:
                for k, row in enumerate((a, b)):
                    if row != NONE:
                        copy_line(scratch.removed, k, lines, row)
                state[VEHICLES] = old_vehicles

        insert_lines(instance, lines, a, b, scratch)
        adjust_penalties(limits, state, params)

    if params.assigns:
        state[MINUTES] = minutes
    return work


@helper
def _load_chain(instance: LineInstance, chain: Chain, scratch: Scratch) -> None:
    """Fill the scratch arrays for this chain's plan, as another chain may have used them last."""
    graph, limits = instance.graph, instance.limits
    lines, state = chain.lines, chain.state
    for zone in range(len(scratch.journeys.mark)):
        scratch.journeys.mark[zone] = 1
    update_legs(graph, instance.passengers, lines, limits.rows, signed(NONE), signed(NONE), scratch.journeys)
    state[VEHICLES] = state[SHORTFALL] = 0.0
    for link in range(len(scratch.link_frequency)):
        scratch.link_frequency[link] = scratch.needed.link[link] = 0.0
    for row in range(limits.rows):
        add_frequency(graph, lines, row, 1.0, scratch.link_frequency)
        scratch.needed.line[row] = 0.0
        if row >= limits.fixed:
            state[VEHICLES] += vehicles(graph, limits, lines, row)


@helper
def _choose_rows(instance: LineInstance, chain: Chain) -> tuple[int, int]:
    """A line and NONE, or two lines that meet. Now and then a row is an empty one, so that lines can be opened."""
    limits, lines, random = instance.limits, chain.lines, chain.random
    a = _random_row(limits, lines, uniform(random) > _FIRST_EMPTY, signed(NONE), signed(NONE), random)
    b = signed(NONE)
    if lines.size[a] and uniform(random) < _TWO_ROWS:
        zone = signed(lines.zones[a, random_below(random, lines.size[a])])
        b = _random_row(limits, lines, uniform(random) > _SECOND_EMPTY, zone, a, random)
    if b == a:
        b = signed(NONE)
    return a, b


@helper
def _random_row(limits: Limits, lines: LineTable, filled: bool, zone: int, excluded: int, random: Ints) -> int:
    """An empty row or, if `filled`, a line that calls at `zone` (any line, where that is NONE).

    Reservoir sampling makes each such row as likely as the others. If there is none, any row that is not fixed
    is given, even the `excluded` one.
    """
    chosen = limits.fixed + random_below(random, limits.rows - limits.fixed)
    seen = 0
    for row in range(limits.fixed, limits.rows):
        if row == excluded or (lines.size[row] > 0) != filled:
            continue
        if filled and zone != NONE and position_on(lines, row, zone) == NONE:
            continue
        seen += 1
        if uniform(random) * seen < 1:
            chosen = row
    return chosen


@helper
def _changed(lines: LineTable, a: int, b: int, removed: LineTable, scratch_row: int) -> bool:
    """Whether the rows `a` and `b` now differ from the lines that were removed."""
    for k, row in enumerate((a, b)):
        if row != NONE:
            copy_line(removed, k, lines, scratch_row)
            if not same_line(lines, row, scratch_row):
                return True
    return False
