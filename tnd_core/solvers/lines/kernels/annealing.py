"""Simulated annealing, a line or two at a time.

A visit takes one or two lines out, finds the journeys without them once, and then tries many changes
to those lines, each of which is cheap to price. A vehicle has a price, which rises while the plan
is over the fleet and falls while it is under. A plan's faults (zones cut off, required links
with no line, lines with too few zones) may never grow.
"""

import math
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, helper, kernel, signed
from tnd_core.solvers.lines.kernels.crowding import Loading, Needs, assess, note_needs
from tnd_core.solvers.lines.kernels.journeys import NO_WAY, Journeys, Riders, chain_legs, renew_legs
from tnd_core.solvers.lines.kernels.moves import change_one, change_two
from tnd_core.solvers.lines.kernels.pricing import Additions, joins, mean_ticks, reach_calls, saved_ticks
from tnd_core.solvers.lines.kernels.slots import (
    NONE,
    Graph,
    Limits,
    Lines,
    below,
    chance,
    copy_line,
    place_on,
    same_line,
    vehicles,
)

# A chain's figures. Those of its best plan start at infinity.
MINUTES, FAULTS, VEHICLES, LACKING, BEST, VEHICLE_PRICE, CROWDING_PRICE, TRIED, TAKEN = range(FIGURES := 9)


class City(NamedTuple):
    graph: Graph
    limits: Limits
    riders: Riders
    must_join: Ints  # pairs of zones
    required: Flags  # for each link


class Chain(NamedTuple):
    lines: Lines
    best: Lines  # with no faults, within the fleet and the capacity
    figures: Floats
    random: Ints


class Room(NamedTuple):
    table: Journeys
    new: Additions
    cut_off: Ints  # the pairs that must be joined, and that the other lines do not join
    offered: Floats  # vehicles a minute on each link, by the other lines
    needs: Needs
    flows: Floats
    before: Lines  # the visited lines as they were


class Pace(NamedTuple):
    temperature: float
    work: int
    exact: bool  # assign the trips after every visit
    tries: float  # work on changes, for each unit of work on the journeys without them
    pairs: float
    kink: float
    rate: float
    dearest: float  # that crowding may become, for now


@kernel
def anneal(city: City, chain: Chain, room: Room, loading: Loading, pace: Pace, halt: Flags) -> int:
    """Go on for about `pace.work`. Returns the work done."""
    graph, limits, lines, figures = city.graph, city.limits, chain.lines, chain.figures
    for zone in range(len(room.table.mark)):
        room.table.mark[zone] = 1
    renew_legs(graph, city.riders, lines, limits.slots, signed(NONE), signed(NONE), room.table)
    figures[VEHICLES] = figures[LACKING] = 0.0
    for link in range(len(room.offered)):
        room.offered[link] = room.needs.link[link] = 0.0
    for slot in range(limits.slots):
        _offer(graph, lines, slot, 1.0, room.offered)
        room.needs.line[slot] = 0.0
        figures[VEHICLES] += vehicles(graph, limits, lines, slot) if slot >= limits.fixed else 0
    work, assessing, minutes = 0, 0, 0.0
    if pace.exact:
        minutes, figures[LACKING], assessing = assess(graph, lines, limits.slots, loading)
        note_needs(graph, lines, limits.slots, loading, room.needs, room.flows)

    while work < pace.work and not halt[0]:
        a, b = _choose(city, chain, pace)
        fleet, faults = figures[VEHICLES], figures[FAULTS]
        _take_out(city, lines, a, b, room)
        work += _visit(city, chain, a, b, room, pace, assessing)
        if pace.exact and _changed(lines, a, b, room.before, limits.slots):
            now, lacking, assessing = assess(graph, lines, limits.slots, loading)
            work += assessing
            if not (figures[FAULTS] or lacking or _over(limits, figures[VEHICLES])) and now < figures[BEST]:
                _keep(chain, limits.slots, now)
            crowding = figures[CROWDING_PRICE] * (lacking - figures[LACKING])
            others = (
                now
                - minutes
                + _charge(limits, figures, pace, figures[VEHICLES])
                - _charge(limits, figures, pace, fleet)
            )
            if figures[FAULTS] < faults or crowding + min(others, 0.0) <= _allowance(pace, chain.random):
                minutes, figures[LACKING] = now, lacking
                note_needs(graph, lines, limits.slots, loading, room.needs, room.flows)
            else:
                for k, slot in enumerate((a, b)):
                    if slot != NONE:
                        copy_line(room.before, k, lines, slot)
                figures[VEHICLES] = fleet
        _put_back(city, lines, a, b, room)
        _adjust_prices(limits, figures, pace)
    figures[MINUTES] = minutes if pace.exact else figures[MINUTES]
    return work


@helper
def _choose(city: City, chain: Chain, pace: Pace) -> tuple[int, int]:
    """A line, or two that meet. Now and then one of them is an empty slot."""
    limits, lines, random = city.limits, chain.lines, chain.random
    a, b = _some_slot(limits, lines, chance(random) > 0.04, signed(NONE), signed(NONE), random), signed(NONE)
    if lines.size[a] and chance(random) < pace.pairs:
        zone = signed(lines.zones[a, below(random, lines.size[a])])
        b = _some_slot(limits, lines, chance(random) > 0.15, zone, a, random)
    return a, (NONE if a == b else b)


@helper
def _some_slot(limits: Limits, lines: Lines, filled: bool, zone: int, but: int, random: Ints) -> int:
    """Each slot that fits is as likely as the others. If none does, any is given."""
    chosen, seen = limits.fixed + below(random, limits.slots - limits.fixed), 0
    for slot in range(limits.fixed, limits.slots):
        fits = slot != but and (lines.size[slot] > 0) == filled
        if fits and (zone == NONE or not filled or place_on(lines, slot, zone) != NONE):
            seen += 1
            chosen = slot if chance(random) * seen < 1 else chosen
    return chosen


@helper
def _offer(graph: Graph, lines: Lines, slot: int, sign: float, offered: Floats) -> None:
    for k in range(0 if slot == NONE else lines.size[slot] - 1):
        link = graph.link[lines.zones[slot, k], lines.zones[slot, k + 1]]
        if link != NONE:
            offered[link] += sign / lines.headway[slot] / (2 if lines.one_way[slot] else 1)


@helper
def _mark(lines: Lines, slot: int, table: Journeys) -> None:
    for k in range(0 if slot == NONE else lines.size[slot]):
        table.mark[lines.zones[slot, k]] = 1


@helper
def _take_out(city: City, lines: Lines, a: int, b: int, room: Room) -> None:
    for k, slot in enumerate((a, b)):
        if slot != NONE:
            copy_line(lines, slot, room.before, k)
        _offer(city.graph, lines, slot, -1.0, room.offered)
        _mark(lines, slot, room.table)
    renew_legs(city.graph, city.riders, lines, city.limits.slots, a, b, room.table)


@helper
def _put_back(city: City, lines: Lines, a: int, b: int, room: Room) -> None:
    for slot in (a, b):
        _offer(city.graph, lines, slot, 1.0, room.offered)
        _mark(lines, slot, room.table)
    renew_legs(city.graph, city.riders, lines, city.limits.slots, signed(NONE), signed(NONE), room.table)


@helper
def _changed(lines: Lines, a: int, b: int, before: Lines, draft: int) -> bool:
    for k, slot in enumerate((a, b)):
        if slot != NONE:
            copy_line(before, k, lines, draft)
            if not same_line(lines, slot, draft):
                return True
    return False


@helper
def _visit(city: City, chain: Chain, a: int, b: int, room: Room, pace: Pace, assessing: int) -> int:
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

    one, two, energy, until = a, b, np.inf, work + pace.tries * max(work, assessing // 4)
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
        after = minutes + _charge(limits, figures, pace, fleet) - figures[CROWDING_PRICE] * relieved
        figures[TRIED] += 1
        if faults < figures[FAULTS] or after - energy <= _allowance(pace, random):
            figures[TAKEN] += energy < np.inf
            copy_line(lines, one, lines, a)
            if b != NONE:
                copy_line(lines, two, lines, b)
            energy, figures[MINUTES], figures[FAULTS], figures[VEHICLES] = after, minutes, faults, fleet
            if minutes < figures[BEST] and not (faults or pace.exact or _over(limits, fleet)):
                _keep(chain, limits.slots, minutes)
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
        relieved += min(room.needs.line[slot], frequency) / 2
        for k in range(lines.size[draft] - 1):
            link = city.graph.link[lines.zones[draft, k], lines.zones[draft, k + 1]]
            served += city.required[link] and room.offered[link] < 1e-9
            relieved += min(max(room.needs.link[link] - room.offered[link], 0.0), frequency) / 4
        if draft == one and two != NONE:
            _offer(city.graph, lines, one, 1.0, room.offered)
    if two != NONE:
        _offer(city.graph, lines, one, -1.0, room.offered)
    return relieved, served


@helper
def _over(limits: Limits, fleet: float) -> bool:
    return limits.fleet != NONE and fleet > limits.fleet


@helper
def _charge(limits: Limits, figures: Floats, pace: Pace, fleet: float) -> float:
    """A vehicle costs a little more above the fleet than below it, which holds the plan near it."""
    beyond = fleet - limits.fleet
    return figures[VEHICLE_PRICE] * (beyond + pace.kink * abs(beyond))


@helper
def _allowance(pace: Pace, random: Ints) -> float:
    """How much worse a change may be, and still be taken."""
    return -pace.temperature * math.log(1 - chance(random))


@helper
def _adjust_prices(limits: Limits, figures: Floats, pace: Pace) -> None:
    if limits.fleet != NONE:
        beyond = figures[VEHICLES] - limits.fleet
        step = pace.rate * (np.sign(beyond) + min(max(20 * beyond / (limits.fleet + 1), -3.0), 3.0))
        figures[VEHICLE_PRICE] = min(max(figures[VEHICLE_PRICE] * (1 + step), 1e-9), 1e4)
    if pace.exact:
        figures[CROWDING_PRICE] = min(
            max(figures[CROWDING_PRICE] * (1 + pace.rate * (1 if figures[LACKING] else -0.5)), pace.dearest / 100), pace.dearest
        )


@helper
def _keep(chain: Chain, slots: int, minutes: float) -> None:
    for slot in range(slots):
        copy_line(chain.lines, slot, chain.best, slot)
    chain.figures[BEST] = minutes
