"""Simulated annealing, a visit at a time. Where loads matter, a whole assignment confirms or undoes each visit."""

from tnd_core.compiled import Flags, Ints, helper, kernel, signed
from tnd_core.solvers.lines.kernels.chain import (
    BEST,
    CROWDING_PRICE,
    FAULTS,
    LACKING,
    MINUTES,
    VEHICLES,
    Chain,
    City,
    Pace,
    Room,
    adjust_prices,
    allowance,
    charge,
    keep_best,
    over_fleet,
)
from tnd_core.solvers.lines.kernels.crowding import Loading, assess, note_needs
from tnd_core.solvers.lines.kernels.journeys import Journeys, renew_legs
from tnd_core.solvers.lines.kernels.slots import (
    NONE,
    Limits,
    Lines,
    below,
    chance,
    copy_line,
    place_on,
    same_line,
    vehicles,
)
from tnd_core.solvers.lines.kernels.visit import add_frequency, visit

_PAIRS = 0.45  # the share of visits that take two lines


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
        add_frequency(graph, lines, slot, 1.0, room.offered)
        room.needs.line[slot] = 0.0
        figures[VEHICLES] += vehicles(graph, limits, lines, slot) if slot >= limits.fixed else 0
    work, assessing, minutes = 0, 0, 0.0
    if pace.exact:
        minutes, figures[LACKING], assessing = assess(graph, lines, limits.slots, loading)
        note_needs(graph, lines, limits.slots, loading, room.needs, room.flows)

    while work < pace.work and not halt[0]:
        a, b = _choose(city, chain)
        fleet, faults = figures[VEHICLES], figures[FAULTS]
        _take_out(city, lines, a, b, room)
        blind = chance(chain.random) < pace.blind
        work += visit(city, chain, a, b, room, pace, assessing, blind)
        if pace.exact and _changed(lines, a, b, room.before, limits.slots):
            now, lacking, assessing = assess(graph, lines, limits.slots, loading)
            work += assessing
            if not (figures[FAULTS] or lacking or over_fleet(limits, figures[VEHICLES])) and now < figures[BEST]:
                keep_best(chain, limits.slots, now)
            crowding = figures[CROWDING_PRICE] * (lacking - figures[LACKING])
            others = now - minutes + charge(limits, figures, figures[VEHICLES]) - charge(limits, figures, fleet)
            if figures[FAULTS] < faults or crowding + (others if blind else min(others, 0.0)) <= allowance(
                pace, chain.random
            ):
                minutes, figures[LACKING] = now, lacking
                note_needs(graph, lines, limits.slots, loading, room.needs, room.flows)
            else:
                for k, slot in enumerate((a, b)):
                    if slot != NONE:
                        copy_line(room.before, k, lines, slot)
                figures[VEHICLES] = fleet
        _put_back(city, lines, a, b, room)
        adjust_prices(limits, figures, pace)
    figures[MINUTES] = minutes if pace.exact else figures[MINUTES]
    return work


@helper
def _choose(city: City, chain: Chain) -> tuple[int, int]:
    """A line, or two that meet. Now and then one of them is an empty slot."""
    limits, lines, random = city.limits, chain.lines, chain.random
    a, b = _some_slot(limits, lines, chance(random) > 0.04, signed(NONE), signed(NONE), random), signed(NONE)
    if lines.size[a] and chance(random) < _PAIRS:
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
def _mark(lines: Lines, slot: int, table: Journeys) -> None:
    for k in range(0 if slot == NONE else lines.size[slot]):
        table.mark[lines.zones[slot, k]] = 1


@helper
def _take_out(city: City, lines: Lines, a: int, b: int, room: Room) -> None:
    for k, slot in enumerate((a, b)):
        if slot != NONE:
            copy_line(lines, slot, room.before, k)
        add_frequency(city.graph, lines, slot, -1.0, room.offered)
        _mark(lines, slot, room.table)
    renew_legs(city.graph, city.riders, lines, city.limits.slots, a, b, room.table)


@helper
def _put_back(city: City, lines: Lines, a: int, b: int, room: Room) -> None:
    for slot in (a, b):
        add_frequency(city.graph, lines, slot, 1.0, room.offered)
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
