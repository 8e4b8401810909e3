"""Random changes to one line, or to two. They work on drafts, and keep each a path along the links."""

from tnd_core.compiled import Ints, helper, signed
from tnd_core.solvers.lines.kernels.slots import (
    ALLOWANCE,
    NONE,
    Graph,
    Limits,
    Lines,
    below,
    chance,
    copy_line,
    few,
    place_on,
    reverse,
    round_trip,
    vehicles,
    vehicles_at,
)


@helper
def change_one(graph: Graph, limits: Limits, lines: Lines, slot: int, draft: int, random: Ints) -> None:
    copy_line(lines, slot, lines, draft)
    kind = chance(random)
    if not lines.size[slot] or kind < 0.02:
        _open(graph, limits, lines, draft, random)
    elif limits.fleet != NONE and kind < 0.14:
        _step_headway(graph, limits, lines, draft, 2 * below(random, 2) - 1)
    elif not limits.all_open and kind > 0.99:
        lines.size[draft] = 0
    else:
        _reshape(graph, lines, draft, limits.slots + 2, random)
    _settle(graph, limits, lines, draft, vehicles(graph, limits, lines, slot) if kind > 0.55 else 0)


@helper
def change_two(graph: Graph, limits: Limits, lines: Lines, a: int, b: int, random: Ints) -> None:
    """The drafts are the first two beyond the slots."""
    one, two, spare = limits.slots, limits.slots + 1, limits.slots + 2
    copy_line(lines, a, lines, one)
    copy_line(lines, b, lines, two)
    if not lines.size[one] or (lines.size[two] and chance(random) < 0.5):
        one, two = two, one
    if not lines.size[one]:
        return
    together = vehicles(graph, limits, lines, one) + vehicles(graph, limits, lines, two)
    kind = chance(random)
    if not lines.size[two]:
        _split(lines, one, two, random)
        _step_headway(graph, limits, lines, two, below(random, 3) - 1)
    elif kind < 0.5:
        for _ in range(1 if kind < 0.3 else 2):  # twice exchanges a stretch in the middle
            _exchange_tails(graph, lines, one, two, spare, kind < 0.3 and chance(random) < 0.5, random)
    elif limits.fleet != NONE and kind < 0.6:
        _step_headway(graph, limits, lines, one, 2 * below(random, 2) - 1)
    else:
        copy_line(lines, one, lines, spare + 1)
        _reshape(graph, lines, one, spare, random)
        _take_over(graph, lines, one, two, spare, random)
    _settle(graph, limits, lines, one, signed(0))
    share_fleet = 0.5 <= kind < 0.6 or chance(random) < 0.4
    _settle(graph, limits, lines, two, together - vehicles(graph, limits, lines, one) if share_fleet else 0)


@helper
def _push(lines: Lines, slot: int, zone: int) -> None:
    """Add a zone at the end. If the line has been there, the loop is cut out."""
    place = place_on(lines, slot, zone)
    place = lines.size[slot] if place == NONE else place
    lines.zones[slot, place], lines.size[slot] = zone, place + 1


@helper
def _go_to(graph: Graph, lines: Lines, slot: int, target: int) -> None:
    """By the link, where there is one, or else the shortest way."""
    zone = signed(lines.zones[slot, lines.size[slot] - 1])
    while zone != target and graph.toward[target, zone] != NONE:
        zone = target if graph.link[zone, target] != NONE else signed(graph.toward[target, zone])
        _push(lines, slot, zone)


@helper
def _follow(graph: Graph, lines: Lines, slot: int, other: int, first: int) -> None:
    for k in range(first, lines.size[other]):
        _go_to(graph, lines, slot, signed(lines.zones[other, k]))


@helper
def _neighbour(graph: Graph, zone: int, random: Ints) -> int:
    count = graph.first[zone + 1] - graph.first[zone]
    return signed(graph.neighbour[graph.first[zone] + below(random, count)]) if count else zone


@helper
def _wander(graph: Graph, lines: Lines, slot: int, steps: int, random: Ints) -> None:
    """Go on to zones that the line has not been to."""
    for _ in range(4 * steps):
        zone = _neighbour(graph, signed(lines.zones[slot, lines.size[slot] - 1]), random)
        if steps and place_on(lines, slot, zone) == NONE:
            _push(lines, slot, zone)
            steps -= 1


@helper
def _some_zone(graph: Graph, random: Ints) -> int:
    return signed(graph.busy[below(random, len(graph.busy))])


@helper
def _open(graph: Graph, limits: Limits, lines: Lines, draft: int, random: Ints) -> None:
    lines.zones[draft, 0], lines.size[draft] = _some_zone(graph, random), 1
    for _ in range(few(random)):
        _go_to(graph, lines, draft, _some_zone(graph, random))
    _wander(graph, lines, draft, max(limits.least_zones - lines.size[draft], 0), random)
    lines.headway[draft] = limits.headways[0 if limits.fleet == NONE else below(random, len(limits.headways))]


@helper
def _reshape(graph: Graph, lines: Lines, draft: int, spare: int, random: Ints) -> None:
    if chance(random) < 0.5:
        reverse(lines, draft)
    kind, size = chance(random), lines.size[draft]
    if kind < 0.35:  # another way between two of its zones
        copy_line(lines, draft, lines, spare)
        leave = below(random, size - 1)
        lines.size[draft] = leave + 1
        _wander(graph, lines, draft, few(random) if chance(random) < 0.75 else 0, random)
        _follow(graph, lines, draft, spare, min(leave + few(random) + below(random, 2), size - 1))
    elif kind < 0.47:
        _wander(graph, lines, draft, few(random), random)
    elif kind < 0.57:
        lines.size[draft] = max(size - few(random), 1)
    elif kind < 0.72:
        lines.size[draft] = max(size - few(random), 1)
        _wander(graph, lines, draft, few(random), random)
    elif kind < 0.80:  # slide along
        lines.size[draft] = max(size - few(random), 1)
        reverse(lines, draft)
        _wander(graph, lines, draft, few(random), random)
    elif kind < 0.86:  # turn back from the end, and call at the last zones in the other order
        copy_line(lines, draft, lines, spare)
        keep = max(size - 1 - few(random), 1)
        lines.size[draft] = keep
        for k in range(size - 1, keep - 1, -1):
            _go_to(graph, lines, draft, signed(lines.zones[spare, k]))
    else:  # a new tail
        lines.size[draft] = 1 + max(below(random, size), below(random, size))
        target = _some_zone(graph, random)
        if kind < 0.93:
            target = signed(lines.zones[draft, lines.size[draft] - 1])
            for _ in range(3 + below(random, 8)):
                target = _neighbour(graph, target, random)
        _go_to(graph, lines, draft, target)


@helper
def _split(lines: Lines, one: int, two: int, random: Ints) -> None:
    """The parts may overlap, up to two whole copies of the line."""
    size = lines.size[one]
    copy_line(lines, one, lines, two)
    reverse(lines, two)
    lines.size[one] = size if chance(random) < 0.4 else 1 + below(random, size)
    overlap = 1 + below(random, lines.size[one]) if chance(random) < 0.7 else 1
    lines.size[two] = size - lines.size[one] + overlap


@helper
def _exchange_tails(graph: Graph, lines: Lines, one: int, two: int, spare: int, turn: bool, random: Ints) -> None:
    """Where the lines meet, or pass next to each other. At their ends, this joins them into one."""
    if turn:
        reverse(lines, two)
    size, start, beside = lines.size[one], below(random, lines.size[one]), chance(random) < 0.2
    for step in range(size):
        here = (start + step) % size
        zone = signed(lines.zones[one, here])
        there = place_on(lines, two, _neighbour(graph, zone, random) if beside else zone)
        if there != NONE:
            copy_line(lines, one, lines, spare)
            lines.size[one] = here + 1
            _follow(graph, lines, one, two, there)
            lines.size[two] = max(there, 1) if beside else there + 1
            _follow(graph, lines, two, spare, here + 1)
            break
    if chance(random) < 0.5:
        lines.headway[one], lines.headway[two] = lines.headway[two], lines.headway[one]


@helper
def _take_over(graph: Graph, lines: Lines, one: int, two: int, spare: int, random: Ints) -> None:
    """The second line calls at the zones that the first has given up. The first's old self is after `spare`."""
    taken = False
    for k in range(lines.size[spare + 1]):
        zone = signed(lines.zones[spare + 1, k])
        if place_on(lines, one, zone) == NONE and place_on(lines, two, zone) == NONE:
            if chance(random) < 0.5:
                reverse(lines, two)
            nearest = 0
            for place in range(lines.size[two]):
                if graph.ride[zone, lines.zones[two, place]] < graph.ride[zone, lines.zones[two, nearest]]:
                    nearest = place
            copy_line(lines, two, lines, spare)
            lines.size[two] = nearest + 1
            _go_to(graph, lines, two, zone)
            _follow(graph, lines, two, spare, nearest + 1)
            taken = True
    if not taken:
        _reshape(graph, lines, two, spare, random)


@helper
def _step_headway(graph: Graph, limits: Limits, lines: Lines, slot: int, step: int) -> None:
    """To the next headway that takes more vehicles (-1), or fewer (1)."""
    minutes, headway = round_trip(graph, lines, slot), lines.headway[slot]
    for k in range(len(limits.headways)):
        other = limits.headways[k if step > 0 else len(limits.headways) - 1 - k]
        if (vehicles_at(limits, minutes, headway) - vehicles_at(limits, minutes, other)) * step > 0:
            lines.headway[slot] = other
            return


@helper
def _settle(graph: Graph, limits: Limits, lines: Lines, slot: int, fleet: int) -> None:
    """Cut the draft's start to fit the limits, and run it as often as `fleet`, or else its own vehicles, can."""
    reverse(lines, slot)
    size, out, back, zones = min(lines.size[slot], 1), 0.0, 0.0, lines.zones[slot]
    while size < min(lines.size[slot], limits.most_zones):
        ahead, behind = graph.ride[zones[size - 1], zones[size]], graph.ride[zones[size], zones[size - 1]]
        if max(out + ahead, back + behind) > limits.longest + ALLOWANCE:
            break
        size, out, back = size + 1, out + ahead, back + behind
    lines.size[slot] = size if size > 1 else 0
    reverse(lines, slot)
    fleet = fleet if fleet > 0 else vehicles_at(limits, out + back, lines.headway[slot])
    fleet = max(fleet, vehicles_at(limits, out + back, limits.headways[-1]))
    for k in range(len(limits.headways) - 1, -1, -1):
        if vehicles_at(limits, out + back, limits.headways[k]) <= fleet:
            lines.headway[slot] = limits.headways[k]
