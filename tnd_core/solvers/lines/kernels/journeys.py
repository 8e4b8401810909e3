"""The quickest journeys on all the lines but those that are being changed.

A leg is one boarding: the wait for the lines worth taking between two zones, the ride and the penalty.
A journey is a chain of legs. That comes within a fraction of a percent of optimal strategies, and
is exact where waiting has no weight. Times are in ticks, as 16-bit numbers whose largest means no way.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper
from tnd_core.compiled.lanes import WIDE, load, store
from tnd_core.solvers.lines.kernels.slots import Graph, Lines

NO_WAY = 65535
_PIVOTS = 32


class Riders(NamedTuple):
    share: Floats  # of all trips, for each pair; where `mirrored`, both ways together above the diagonal
    mirrored: bool  # every journey takes as long as its reverse
    wait: float  # perceived minutes for each minute of headway
    penalty: float
    ticks: float  # in a minute


class Journeys(NamedTuple):
    leg: Ints
    minutes: Floats  # of each leg, without the penalty
    frequency: Floats  # of the lines worth taking on each leg
    weighted: Floats  # their rides times their frequencies, and the wait
    leaving: Ints  # [o, d]: the quickest journey
    arriving: Ints  # [d, o]: the same array where journeys are mirrored
    mark: Ints  # for each zone; all 0 between uses
    zones: Ints  # room for two lists of zones
    numbers: Floats  # and for the minutes along a line, out and back


@helper
def in_ticks(riders: Riders, minutes: float) -> int:
    return int(min((minutes + riders.penalty) * riders.ticks + 0.5, NO_WAY))


@helper
def renew_legs(graph: Graph, riders: Riders, lines: Lines, slots: int, a: int, b: int, table: Journeys) -> None:
    """Work out the legs between the marked zones, without the lines `a` and `b`, and clear the marks."""
    marked, count = table.zones[0], 0
    for zone in range(len(table.mark)):
        marked[count] = zone
        count += table.mark[zone]
    for i in marked[:count]:
        for j in marked[:count]:
            table.minutes[i, j] = np.inf
    # First the best line alone. Then, twice, every line whose ride is shorter than that.
    for turn in range(3 if riders.wait else 1):
        for i in marked[: count if turn else 0]:
            for j in marked[:count]:
                table.frequency[i, j], table.weighted[i, j] = 0.0, riders.wait
        for slot in range(slots):
            if slot != a and slot != b:
                _offer(graph, riders, lines, slot, turn == 0, table)
        for i in marked[: count if turn else 0]:
            for j in marked[:count]:
                table.minutes[i, j] = min(table.minutes[i, j], table.weighted[i, j] / table.frequency[i, j])
    for i in marked[:count]:
        for j in marked[:count]:
            table.leg[i, j] = in_ticks(riders, table.minutes[i, j])
        table.leg[i, i] = table.mark[i] = 0


@helper
def _offer(graph: Graph, riders: Riders, lines: Lines, slot: int, alone: bool, table: Journeys) -> None:
    calls, along, count, out, back = table.zones[1], table.numbers, 0, 0.0, 0.0
    for k in range(lines.size[slot]):
        zone, before = lines.zones[slot, k], lines.zones[slot, max(k - 1, 0)]
        out, back = out + graph.ride[before, zone], back + graph.ride[zone, before]
        calls[count], along[0, count], along[1, count] = zone, out, back
        count += table.mark[zone]
    headway = lines.headway[slot]
    for way in range(1 if lines.one_way[slot] else 2):
        for p in range(count):
            for q in range(p + 1, count):
                i, j, ride = calls[q if way else p], calls[p if way else q], along[way, q] - along[way, p]
                if alone:
                    table.minutes[i, j] = min(table.minutes[i, j], ride + riders.wait * headway)
                elif ride < table.minutes[i, j]:
                    table.frequency[i, j] += 1 / headway
                    table.weighted[i, j] += ride / headway


@helper
def chain_legs(riders: Riders, lines: Lines, slots: int, a: int, b: int, table: Journeys) -> int:
    """Floyd and Warshall's closure of the legs, through the zones where passengers can change. Returns its work."""
    zones, times, pivots, count = len(table.mark), table.leaving, table.zones[0], 0
    for slot in range(slots):
        for k in range(lines.size[slot] if slot != a and slot != b else 0):
            table.mark[lines.zones[slot, k]] += 1
    for zone in range(zones):
        pivots[count] = zone
        count += table.mark[zone] > 1
        table.mark[zone] = 0
        for column in range(0, zones, WIDE):
            store(times, zone, column, load(table.leg, zone, column))
    # A block's own rows are finished first. Every other row can then take all its pivots in one visit.
    for first in range(0, count, _PIVOTS):
        block = pivots[first : min(first + _PIVOTS, count)]
        for via in block:
            for origin in block:
                there = times[origin, via]
                for column in range(0, zones, WIDE):
                    store(times, origin, column, min(load(times, origin, column), load(times, via, column) + there))
        for origin in range(zones):
            column = origin // WIDE * WIDE if riders.mirrored else 0
            while column + WIDE < zones:
                left, right = load(times, origin, column), load(times, origin, column + WIDE)
                for via in block:
                    there = times[via, origin] if riders.mirrored else times[origin, via]
                    left = min(left, load(times, via, column) + there)
                    right = min(right, load(times, via, column + WIDE) + there)
                store(times, origin, column, left)
                store(times, origin, column + WIDE, right)
                column += 2 * WIDE
            if column < zones:
                left = load(times, origin, column)
                for via in block:
                    there = times[via, origin] if riders.mirrored else times[origin, via]
                    left = min(left, load(times, via, column) + there)
                store(times, origin, column, left)
        if riders.mirrored:  # only the upper half was kept up, and the next block's rows must be whole
            for via in pivots[first + _PIVOTS : min(first + 2 * _PIVOTS, count)]:
                for zone in range(via // WIDE * WIDE):
                    times[via, zone] = times[zone, via]
    for first in range(0, zones, WIDE):
        for origin in range(first + WIDE if riders.mirrored else 0, zones):
            for zone in range(first, min(first + WIDE, zones)):
                table.arriving[origin, zone] = times[zone, origin]
    return zones * (count * (zones // WIDE + 2) // (2 if riders.mirrored else 1) + zones)
