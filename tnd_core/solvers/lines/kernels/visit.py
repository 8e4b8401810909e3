"""A visit: find the journeys without one or two lines, and then try many changes to those lines.

A plan's faults (zones cut off, required links with no line, lines with too few zones) may never grow.
"""

import numpy as np

from tnd_core.compiled import Floats, helper, signed
from tnd_core.solvers.lines.kernels.chain import (
    BEST,
    CROWDING_PRICE,
    FAULTS,
    MINUTES,
    VEHICLES,
    Chain,
    City,
    Pace,
    Room,
    allowance,
    charge,
    keep_best,
    over_fleet,
)
from tnd_core.solvers.lines.kernels.journeys import NO_WAY, chain_legs
from tnd_core.solvers.lines.kernels.moves import change_one, change_two
from tnd_core.solvers.lines.kernels.pricing import joins, mean_ticks, reach_calls, saved_ticks
from tnd_core.solvers.lines.kernels.slots import (
    NONE,
    Graph,
    Limits,
    Lines,
    copy_line,
    same_line,
    vehicles,
)

_TRIES = 3  # work on changes, for each unit of work on the journeys without them
_LINE_RELIEF, _LINK_RELIEF = 0.5, 0.25  # how much of a line's, and of each link's, need a draft is taken to meet


@helper
def visit(city: City, chain: Chain, a: int, b: int, room: Room, pace: Pace, assessing: int, blind: bool) -> int:
    graph, limits, riders, table = city.graph, city.limits, city.riders, room.table
    lines, figures, random = chain.lines, chain.figures, chain.random
    work = chain_legs(riders, lines, limits.slots, a, b, table) + 60 * (lines.size[a] + 10) ** 2
    cut_off, standing = 0, 0
    for k in range(len(city.must_join)):
        room.cut_off[cut_off] = k
        cut_off += table.leaving[city.must_join[k, 0], city.must_join[k, 1]] == NO_WAY
    for link in range(len(city.required)):
        standing += city.required[link] and room.offered[link] < 1e-9
    for slot in range(limits.fixed, limits.slots):
        standing += _too_short(limits, lines, slot) if slot != a and slot != b else 0
    without = mean_ticks(riders, table)
    others = figures[VEHICLES] - _vehicles(city, lines, a, b)

    one, two, energy, until = a, b, np.inf, work + (assessing if pace.exact else _TRIES * work)
    figures[FAULTS] = np.inf
    while work < until or energy == np.inf:
        work += 150
        if energy < np.inf:  # the first turn prices the lines as they are
            one, two = limits.slots, NONE if b == NONE else limits.slots + 1
            if b == NONE:
                change_one(graph, limits, lines, a, one, random)
            else:
                change_two(graph, limits, lines, a, b, random)
            if same_line(lines, a, one) and (b == NONE or same_line(lines, b, two)):
                continue
        relieved, served = _relief(city, lines, a, b, one, two, room)
        faults = standing - served + _too_short(limits, lines, one) + _too_short(limits, lines, two)
        if faults > figures[FAULTS]:
            continue
        calls = reach_calls(graph, riders, lines, one, two, table, room.new)
        for k in room.cut_off[:cut_off]:
            faults += not joins(signed(city.must_join[k, 0]), signed(city.must_join[k, 1]), calls, table, room.new)
        work += 4 * calls * calls
        if faults > figures[FAULTS]:
            continue
        saved, pricing = saved_ticks(riders, calls, table, room.new)
        work += pricing
        minutes, fleet = (without - saved) / riders.ticks - riders.penalty, others + _vehicles(city, lines, one, two)
        after = minutes + charge(limits, figures, fleet) - figures[CROWDING_PRICE] * relieved
        if blind or faults < figures[FAULTS] or after - energy <= allowance(pace, random):
            copy_line(lines, one, lines, a)
            if b != NONE:
                copy_line(lines, two, lines, b)
            until = 0 if blind and energy < np.inf else until
            energy, figures[MINUTES], figures[FAULTS], figures[VEHICLES] = after, minutes, faults, fleet
            if minutes < figures[BEST] and not (faults or pace.exact or over_fleet(limits, fleet)):
                keep_best(chain, limits.slots, minutes)
    return work


@helper
def _too_short(limits: Limits, lines: Lines, slot: int) -> int:
    if slot == NONE or not (lines.size[slot] or limits.all_open):
        return 0
    return max(limits.least_zones - lines.size[slot], 0)


@helper
def _vehicles(city: City, lines: Lines, a: int, b: int) -> int:
    return vehicles(city.graph, city.limits, lines, a) + (
        0 if b == NONE else vehicles(city.graph, city.limits, lines, b)
    )


@helper
def _relief(city: City, lines: Lines, a: int, b: int, one: int, two: int, room: Room) -> tuple[float, int]:
    """For drafts in place of `a` and `b`: the vehicles a minute that they give where those are needed, and the
    required links that only they serve."""
    relieved, served = 0.0, 0
    for slot, draft in ((a, one), (b, two)):
        if slot == NONE:
            continue
        frequency = 1 / lines.headway[draft] if lines.size[draft] else np.inf  # a closed line is not crowded
        relieved += min(room.needs.line[slot], frequency) * _LINE_RELIEF
        for k in range(lines.size[draft] - 1):
            link = city.graph.link[lines.zones[draft, k], lines.zones[draft, k + 1]]
            served += city.required[link] and room.offered[link] < 1e-9
            relieved += min(max(room.needs.link[link] - room.offered[link], 0.0), frequency) * _LINK_RELIEF
        if draft == one and two != NONE:
            add_frequency(city.graph, lines, one, 1.0, room.offered)
    if two != NONE:
        add_frequency(city.graph, lines, one, -1.0, room.offered)
    return relieved, served


@helper
def add_frequency(graph: Graph, lines: Lines, slot: int, sign: float, offered: Floats) -> None:
    for k in range(0 if slot == NONE else lines.size[slot] - 1):
        link = graph.link[lines.zones[slot, k], lines.zones[slot, k + 1]]
        if link != NONE:
            offered[link] += sign / lines.headway[slot] / (2 if lines.one_way[slot] else 1)
