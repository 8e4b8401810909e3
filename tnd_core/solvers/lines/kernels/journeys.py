"""The quickest journeys between all zones, on the lines that a step leaves in place.

A leg is one boarding. Its time is the weighted wait for the first of the lines worth taking between its two zones,
their mean ride, and the transfer penalty. Which lines are worth taking is the problem of Chriqui and Robillard
("Common bus lines", 1975). A journey is a sequence of legs, and Floyd and Warshall's algorithm finds the quickest.

This approximates the optimal strategies that score a `Plan`. There, a passenger may also take whichever comes first
of lines that lead to different transfers. So, apart from rounding, a journey here is never quicker than there. It is
the same where waiting has no weight. Otherwise the mean is under one percent higher on good plans for real cities,
and several percent higher on random ones.

Times are whole numbers of ticks, in 16 bits, so that one vector holds 32 of them. Their sums stop at `NO_WAY`.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper
from tnd_core.compiled.lanes import WIDE, load, store
from tnd_core.solvers.lines.kernels.line_table import Graph, LineTable, direction_count

NO_WAY = 65535  # ticks
_PIVOT_BLOCK = 32  # zones, whose rows stay in cache together


class Passengers(NamedTuple):
    """The trips, and what passengers make of waits and transfers."""

    share: Floats  # [origin, destination]: of all trips; if `symmetric`, both ways together above the diagonal
    symmetric: bool  # every journey takes as long as its reverse, so half of the pairs are enough
    wait: float  # perceived minutes for each minute of headway
    transfer_penalty: float  # minutes
    ticks_per_minute: float  # a power of two


class Journeys(NamedTuple):
    """Legs and journeys. The tables are indexed [from, to], unless they say otherwise."""

    leg: Ints  # ticks, with the transfer penalty
    leg_minutes: Floats  # the same in minutes, without the penalty
    frequency: Floats  # vehicles a minute, of the lines worth taking on the leg
    weighted: Floats  # `Passengers.wait` + the sum of their rides times their frequencies; over `frequency`, minutes
    leaving: Ints  # ticks of the quickest journey
    arriving: Ints  # [to, from]: the transpose of `leaving`, and the very same array where journeys are symmetric
    mark: Ints  # [zone]: 1 where `update_legs` should work; all 0 between uses
    zone_lists: Ints  # scratch, for two lists of zones
    along: Floats  # scratch, [direction, k]: minutes between a line's first zone and its k-th marked one


@helper
def leg_ticks(passengers: Passengers, minutes: float) -> int:
    """The ticks of a leg whose wait and ride take `minutes`."""
    return int(min((minutes + passengers.transfer_penalty) * passengers.ticks_per_minute + 0.5, NO_WAY))


@helper
def first_column(passengers: Passengers, origin: int) -> int:
    """Where work on a row starts. If journeys are symmetric, the vectors left of the diagonal are skipped."""
    return origin // WIDE * WIDE if passengers.symmetric else 0


@helper
def update_legs(
    graph: Graph, passengers: Passengers, lines: LineTable, rows: int, a: int, b: int, journeys: Journeys
) -> None:
    """Work out the legs between the marked zones, without the lines `a` and `b`, and clear the marks."""
    marked = journeys.zone_lists[0]
    count = 0
    for zone in range(len(journeys.mark)):  # branch-free for speed: a zone with no mark is overwritten by the next
        marked[count] = zone
        count += journeys.mark[zone]
    for i in marked[:count]:
        for j in marked[:count]:
            journeys.leg_minutes[i, j] = np.inf

    # The first pass finds the best line alone. A line is worth taking if its ride is shorter than the leg, wait
    # included. Each later pass combines those lines, which shortens the leg and may rule some of them out.
    passes = 3 if passengers.wait else 1
    for number in range(passes):
        alone = number == 0
        if not alone:
            for i in marked[:count]:
                for j in marked[:count]:
                    journeys.frequency[i, j] = 0.0
                    journeys.weighted[i, j] = passengers.wait
        for row in range(rows):
            if row != a and row != b:
                _add_line_to_legs(graph, passengers, lines, row, alone, journeys)
        if not alone:
            for i in marked[:count]:
                for j in marked[:count]:
                    combined = journeys.weighted[i, j] / journeys.frequency[i, j]
                    journeys.leg_minutes[i, j] = min(journeys.leg_minutes[i, j], combined)

    for i in marked[:count]:
        for j in marked[:count]:
            journeys.leg[i, j] = leg_ticks(passengers, journeys.leg_minutes[i, j])
        journeys.leg[i, i] = 0
        journeys.mark[i] = 0


@helper
def _add_line_to_legs(
    graph: Graph, passengers: Passengers, lines: LineTable, row: int, alone: bool, journeys: Journeys
) -> None:
    """For each pair of marked zones on the line, try it `alone`, or else add it to the lines worth taking."""
    marked, along = journeys.zone_lists[1], journeys.along
    count = 0
    out = back = 0.0
    for k in range(lines.size[row]):
        zone = lines.zones[row, k]
        before = lines.zones[row, max(k - 1, 0)]
        out += graph.ride[before, zone]
        back += graph.ride[zone, before]
        marked[count] = zone
        along[0, count] = out
        along[1, count] = back
        count += journeys.mark[zone]  # branch-free for speed, as in `update_legs`

    headway = lines.headway[row]
    for direction in range(direction_count(lines, row)):
        for p in range(count):
            for q in range(p + 1, count):
                i = marked[q if direction else p]
                j = marked[p if direction else q]
                ride = along[direction, q] - along[direction, p]
                if alone:
                    journeys.leg_minutes[i, j] = min(journeys.leg_minutes[i, j], ride + passengers.wait * headway)
                elif ride < journeys.leg_minutes[i, j]:
                    journeys.frequency[i, j] += 1 / headway
                    journeys.weighted[i, j] += ride / headway


@helper
def find_journeys(passengers: Passengers, lines: LineTable, rows: int, a: int, b: int, journeys: Journeys) -> int:
    """Fill `leaving` and `arriving` from the legs, which must be without `a` and `b`. Returns the work done."""
    zones = len(journeys.mark)
    times, pivots = journeys.leaving, journeys.zone_lists[0]

    # Passengers can transfer only at a zone with two calls or more, so no other zone need be a pivot.
    for row in range(rows):
        if row != a and row != b:
            for k in range(lines.size[row]):
                journeys.mark[lines.zones[row, k]] += 1
    count = 0
    for zone in range(zones):
        pivots[count] = zone
        count += journeys.mark[zone] > 1  # branch-free for speed, as in `update_legs`
        journeys.mark[zone] = 0
        for column in range(0, zones, WIDE):
            store(times, zone, column, load(journeys.leg, zone, column))

    for first in range(0, count, _PIVOT_BLOCK):
        _relax_through(passengers, times, pivots[first : min(first + _PIVOT_BLOCK, count)])
        if passengers.symmetric:  # only the upper half was kept up, and the next block's rows must be whole
            for via in pivots[first + _PIVOT_BLOCK : min(first + 2 * _PIVOT_BLOCK, count)]:
                for zone in range(via // WIDE * WIDE):
                    times[via, zone] = times[zone, via]

    # Transpose, in strips that stay in cache. If journeys are symmetric, this fills in the lower half.
    for first in range(0, zones, WIDE):
        first_row = first + WIDE if passengers.symmetric else 0
        for destination in range(first_row, zones):
            for origin in range(first, min(first + WIDE, zones)):
                journeys.arriving[destination, origin] = times[origin, destination]

    work_per_row = count * (zones // WIDE + 2)
    if passengers.symmetric:
        work_per_row //= 2
    return zones * (work_per_row + zones)


@helper
def _relax_through(passengers: Passengers, times: Ints, block: Ints) -> None:
    """Let every journey transfer at the zones of `block`.

    The block's own rows are finished first. Every other row can then take all the pivots while it is in registers.
    """
    zones = len(times)
    for via in block:
        for origin in block:
            to_via = times[origin, via]
            for column in range(0, zones, WIDE):
                store(times, origin, column, min(load(times, origin, column), load(times, via, column) + to_via))
    for origin in range(zones):
        column = first_column(passengers, origin)
        while column + WIDE < zones:  # two vectors at a time, for speed
            left = load(times, origin, column)
            right = load(times, origin, column + WIDE)
            for via in block:
                to_via = times[via, origin] if passengers.symmetric else times[origin, via]
                left = min(left, load(times, via, column) + to_via)
                right = min(right, load(times, via, column + WIDE) + to_via)
            store(times, origin, column, left)
            store(times, origin, column + WIDE, right)
            column += 2 * WIDE
        if column < zones:
            left = load(times, origin, column)
            for via in block:
                to_via = times[via, origin] if passengers.symmetric else times[origin, via]
                left = min(left, load(times, via, column) + to_via)
            store(times, origin, column, left)
