"""Random moves, which make candidates out of one line or two.

A move copies its lines to the scratch rows of the table, and edits the copies: it reroutes, extends or shortens a
line, opens, closes or splits one, exchanges the tails of two, or steps a headway. One uniform number, `kind`, picks
among the moves, so the gaps between the thresholds below are their shares. Edits are made at a line's last zone,
and the line is reversed at random so that both ends get their turn.

Invariant: a line grows only by `_append_zone`, to a neighbour of its last zone, so it is always a path of different
zones along the links. Every move ends with `_fit_limits`, so a candidate is never too long, and has an allowed
headway. It may still have too few zones, or leave a zone unserved: `destroy_repair` checks those.
"""

from tnd_core.compiled import Ints, helper, signed
from tnd_core.solvers.lines.kernels.line_table import (
    ALLOWANCE,
    NONE,
    Graph,
    Limits,
    LineTable,
    copy_line,
    position_on,
    reverse,
    round_trip,
    vehicles,
    vehicles_at,
)
from tnd_core.solvers.lines.kernels.random_numbers import geometric, random_below, uniform


@helper
def move_one_line(graph: Graph, limits: Limits, lines: LineTable, row: int, candidate: int, random: Ints) -> None:
    """Put a variation of the line in `row`, which may be empty, into the row `candidate`."""
    copy_line(lines, row, lines, candidate)
    kind = uniform(random)
    if not lines.size[row] or kind < 0.02:
        _open_line(graph, limits, lines, candidate, random)
    elif limits.fleet != NONE and kind < 0.14:
        _step_headway(graph, limits, lines, candidate, _random_sign(random))
    elif not limits.fill_every_row and kind > 0.99:
        lines.size[candidate] = 0
    else:
        _reroute(graph, lines, candidate, limits.rows + 2, random)

    # A rerouted line keeps either its vehicles or, about as often, its headway.
    budget = vehicles(graph, limits, lines, row) if kind > 0.55 else 0
    _fit_limits(graph, limits, lines, candidate, budget)


@helper
def move_two_lines(graph: Graph, limits: Limits, lines: LineTable, a: int, b: int, random: Ints) -> None:
    """Put variations of the lines `a` and `b` into the first two scratch rows."""
    one, two = limits.rows, limits.rows + 1
    spare, old_one = limits.rows + 2, limits.rows + 3
    copy_line(lines, a, lines, one)
    copy_line(lines, b, lines, two)
    if not lines.size[one] or (lines.size[two] and uniform(random) < 0.5):
        one, two = two, one
    if not lines.size[one]:
        return

    together = vehicles(graph, limits, lines, one) + vehicles(graph, limits, lines, two)
    kind = uniform(random)
    if not lines.size[two]:
        _split(lines, one, two, random)
        _step_headway(graph, limits, lines, two, random_below(random, 3) - 1)
    elif kind < 0.3:
        if uniform(random) < 0.5:
            reverse(lines, two)
        _exchange_tails(graph, lines, one, two, spare, random)
    elif kind < 0.5:  # doing it twice exchanges a stretch in the middle
        for _ in range(2):
            _exchange_tails(graph, lines, one, two, spare, random)
    elif limits.fleet != NONE and kind < 0.6:  # vehicles pass from one line to the other
        _step_headway(graph, limits, lines, one, _random_sign(random))
    else:
        copy_line(lines, one, lines, old_one)
        _reroute(graph, lines, one, spare, random)
        _serve_dropped_zones(graph, lines, one, two, old_one, spare, random)

    _fit_limits(graph, limits, lines, one, signed(0))
    keep_total = 0.5 <= kind < 0.6 or uniform(random) < 0.4
    budget = together - vehicles(graph, limits, lines, one) if keep_total else 0
    _fit_limits(graph, limits, lines, two, budget)


@helper
def _random_sign(random: Ints) -> int:
    return 2 * random_below(random, 2) - 1


@helper
def _random_neighbour(graph: Graph, zone: int, random: Ints) -> int:
    """A zone that is linked to `zone`, or `zone` itself if it has no links."""
    count = graph.first[zone + 1] - graph.first[zone]
    if not count:
        return zone
    return signed(graph.neighbour[graph.first[zone] + random_below(random, count)])


@helper
def _random_busy_zone(graph: Graph, random: Ints) -> int:
    return signed(graph.by_trips[random_below(random, len(graph.by_trips))])


@helper
def _append_zone(lines: LineTable, row: int, zone: int) -> None:
    """Add a zone at the end. If the line has been there, the loop is cut out."""
    position = position_on(lines, row, zone)
    if position == NONE:
        position = lines.size[row]
    lines.zones[row, position] = zone
    lines.size[row] = position + 1


@helper
def _extend_to(graph: Graph, lines: LineTable, row: int, target: int) -> None:
    """Extend the line to `target`: by the link, where there is one, or else by the shortest way."""
    zone = signed(lines.zones[row, lines.size[row] - 1])
    while zone != target and graph.toward[target, zone] != NONE:
        zone = target if graph.link[zone, target] != NONE else signed(graph.toward[target, zone])
        _append_zone(lines, row, zone)


@helper
def _extend_along(graph: Graph, lines: LineTable, row: int, other: int, first: int) -> None:
    """Extend the line through the zones of the line `other`, from its position `first` to its end."""
    for k in range(first, lines.size[other]):
        _extend_to(graph, lines, row, signed(lines.zones[other, k]))


@helper
def _extend_at_random(graph: Graph, lines: LineTable, row: int, steps: int, random: Ints) -> None:
    """Extend the line by up to `steps` zones that it has not been to. The draws are limited, as it may be hemmed in."""
    for _ in range(4 * steps):
        zone = _random_neighbour(graph, signed(lines.zones[row, lines.size[row] - 1]), random)
        if steps and position_on(lines, row, zone) == NONE:
            _append_zone(lines, row, zone)
            steps -= 1


@helper
def _open_line(graph: Graph, limits: Limits, lines: LineTable, row: int, random: Ints) -> None:
    """Make a new line through a few busy zones."""
    lines.zones[row, 0] = _random_busy_zone(graph, random)
    lines.size[row] = 1
    for _ in range(geometric(random)):
        _extend_to(graph, lines, row, _random_busy_zone(graph, random))
    _extend_at_random(graph, lines, row, max(limits.least_zones - lines.size[row], 0), random)
    if limits.fleet == NONE:  # vehicles are free, so the shortest headway is the best
        lines.headway[row] = limits.headways[0]
    else:
        lines.headway[row] = limits.headways[random_below(random, len(limits.headways))]


@helper
def _reroute(graph: Graph, lines: LineTable, row: int, spare: int, random: Ints) -> None:
    """Alter the zones of a line. The row `spare` is overwritten."""
    if uniform(random) < 0.5:
        reverse(lines, row)
    size = lines.size[row]
    kind = uniform(random)
    if kind < 0.35:  # take another way between two of its zones
        copy_line(lines, row, lines, spare)
        leave = random_below(random, size - 1)
        lines.size[row] = leave + 1
        if uniform(random) < 0.75:
            _extend_at_random(graph, lines, row, geometric(random), random)
        rejoin = min(leave + geometric(random) + random_below(random, 2), size - 1)
        _extend_along(graph, lines, row, spare, rejoin)
    elif kind < 0.47:  # lengthen it
        _extend_at_random(graph, lines, row, geometric(random), random)
    elif kind < 0.57:  # shorten it
        lines.size[row] = max(size - geometric(random), 1)
    elif kind < 0.72:  # replace its last zones
        lines.size[row] = max(size - geometric(random), 1)
        _extend_at_random(graph, lines, row, geometric(random), random)
    elif kind < 0.80:  # shorten one end, and lengthen the other
        lines.size[row] = max(size - geometric(random), 1)
        reverse(lines, row)
        _extend_at_random(graph, lines, row, geometric(random), random)
    elif kind < 0.86:  # call at its last zones in the other order
        copy_line(lines, row, lines, spare)
        keep = max(size - 1 - geometric(random), 1)
        lines.size[row] = keep
        for k in range(size - 1, keep - 1, -1):
            _extend_to(graph, lines, row, signed(lines.zones[spare, k]))
    else:  # cut it, more often near the end, and go on to a busy zone or to one nearby
        lines.size[row] = 1 + max(random_below(random, size), random_below(random, size))
        target = _random_busy_zone(graph, random)
        if kind < 0.93:
            target = signed(lines.zones[row, lines.size[row] - 1])
            for _ in range(3 + random_below(random, 8)):
                target = _random_neighbour(graph, target, random)
        _extend_to(graph, lines, row, target)


@helper
def _split(lines: LineTable, one: int, two: int, random: Ints) -> None:
    """Split the line `one` between its own row and the empty row `two`. The parts share one zone, or up to all."""
    size = lines.size[one]
    copy_line(lines, one, lines, two)
    reverse(lines, two)
    if uniform(random) >= 0.4:
        lines.size[one] = 1 + random_below(random, size)
    overlap = 1
    if uniform(random) < 0.7:
        overlap += random_below(random, lines.size[one])
    lines.size[two] = size - lines.size[one] + overlap


@helper
def _exchange_tails(graph: Graph, lines: LineTable, one: int, two: int, spare: int, random: Ints) -> None:
    """Exchange the tails of two lines where they meet, or pass next to each other. At their ends, this joins them."""
    size = lines.size[one]
    start = random_below(random, size)
    adjacent = uniform(random) < 0.2
    for step in range(size):
        here = (start + step) % size
        zone = signed(lines.zones[one, here])
        if adjacent:
            zone = _random_neighbour(graph, zone, random)
        there = position_on(lines, two, zone)
        if there != NONE:
            copy_line(lines, one, lines, spare)
            lines.size[one] = here + 1
            _extend_along(graph, lines, one, two, there)
            lines.size[two] = max(there, 1) if adjacent else there + 1
            _extend_along(graph, lines, two, spare, here + 1)
            break
    if uniform(random) < 0.5:
        lines.headway[one], lines.headway[two] = lines.headway[two], lines.headway[one]


@helper
def _serve_dropped_zones(
    graph: Graph, lines: LineTable, one: int, two: int, old_one: int, spare: int, random: Ints
) -> None:
    """Divert the line `two` to the zones that `one` has lost since it was `old_one`. If there are none, reroute it."""
    diverted = False
    for k in range(lines.size[old_one]):
        zone = signed(lines.zones[old_one, k])
        if position_on(lines, one, zone) == NONE and position_on(lines, two, zone) == NONE:
            if uniform(random) < 0.5:
                reverse(lines, two)
            nearest = 0
            for position in range(lines.size[two]):
                if graph.ride[zone, lines.zones[two, position]] < graph.ride[zone, lines.zones[two, nearest]]:
                    nearest = position
            copy_line(lines, two, lines, spare)
            lines.size[two] = nearest + 1
            _extend_to(graph, lines, two, zone)
            _extend_along(graph, lines, two, spare, nearest + 1)
            diverted = True
    if not diverted:
        _reroute(graph, lines, two, spare, random)


@helper
def _step_headway(graph: Graph, limits: Limits, lines: LineTable, row: int, step: int) -> None:
    """Go to the nearest headway that takes more vehicles (a `step` of -1) or fewer (1). A step of 0 does nothing."""
    minutes = round_trip(graph, lines, row)
    now = vehicles_at(limits, minutes, lines.headway[row])
    count = len(limits.headways)
    for k in range(count):
        headway = limits.headways[k if step > 0 else count - 1 - k]
        freed = now - vehicles_at(limits, minutes, headway)
        if freed * step > 0:
            lines.headway[row] = headway
            return


@helper
def _fit_limits(graph: Graph, limits: Limits, lines: LineTable, row: int, budget: int) -> None:
    """Shorten a candidate until it is within the limits, and give it the shortest headway that its vehicles allow.

    It has `budget` vehicles or, where that is not above 0, as many as its present headway takes. Zones are cut from
    its start, because a move has just made its end.
    """
    reverse(lines, row)
    zones = lines.zones[row]
    size = min(lines.size[row], 1)
    out = back = 0.0
    while size < min(lines.size[row], limits.most_zones):
        ahead = graph.ride[zones[size - 1], zones[size]]
        behind = graph.ride[zones[size], zones[size - 1]]
        if max(out + ahead, back + behind) > limits.longest + ALLOWANCE:
            break
        size += 1
        out += ahead
        back += behind
    lines.size[row] = size if size > 1 else 0
    reverse(lines, row)

    if budget <= 0:
        budget = vehicles_at(limits, out + back, lines.headway[row])
    budget = max(budget, vehicles_at(limits, out + back, limits.headways[-1]))
    for k in range(len(limits.headways) - 1, -1, -1):
        if vehicles_at(limits, out + back, limits.headways[k]) <= budget:
            lines.headway[row] = limits.headways[k]
