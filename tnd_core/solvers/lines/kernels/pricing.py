"""What one or two lines save, when they are added to journeys that were found without them.

Any quicker journey has a last new leg, which ends at a zone of the new lines. So first find the
quickest way to each of those zones, and then go on from there as before. Nothing is closed again.
"""

from typing import NamedTuple

from tnd_core.compiled import Floats, Ints, helper, signed
from tnd_core.compiled.lanes import WIDE, as_floats, bits, load, lowest_bit, store, total
from tnd_core.solvers.lines.kernels.journeys import NO_WAY, Journeys, Riders, in_ticks
from tnd_core.solvers.lines.kernels.slots import NONE, Graph, Lines


class Additions(NamedTuple):
    """Room to work in. The zones of the new lines are its calls."""

    zone: Ints  # of each call
    call: Ints  # of each zone; all NONE between uses
    place: Ints  # [line, call]: where the call is on that line, or NONE
    along: Floats  # [line, way, place]: minutes from the line's start
    ticks: Ints  # [way, place]: the same for one line
    reach: Ints  # [call, origin]: the quickest journey that ends with a new leg, or the old one
    listed: Ints  # for each call, its new legs; then for each origin, the calls that it reaches sooner
    lists: Ints  # those legs or calls: a zone, and the ticks from or to it


@helper
def mean_ticks(riders: Riders, table: Journeys) -> float:
    zones, ticks = len(table.mark), 0.0
    for origin in range(zones):
        sums = load(riders.share, 0, 0) * 0.0
        for column in range(origin // WIDE * WIDE if riders.mirrored else 0, zones, WIDE):
            sums = sums + as_floats(load(table.leaving, origin, column)) * load(riders.share, origin, column)
        ticks += total(sums)
    return ticks


@helper
def reach_calls(graph: Graph, riders: Riders, lines: Lines, a: int, b: int, table: Journeys, new: Additions) -> int:
    """Fill `new.reach` for the lines `a` and `b`, which may be NONE. Returns the number of calls."""
    zones, calls = len(table.mark), _list_calls(graph, lines, a, b, new)
    for call in range(calls):
        for column in range(0, zones, WIDE):
            store(new.reach, call, column, load(table.arriving, new.zone[call], column))
    for line, (slot, other) in enumerate(((a, b), (b, a))):
        if slot != NONE and lines.size[slot]:
            _ride_alone(riders, lines, line, slot, table, new)
            if riders.wait:
                _list_shared_legs(riders, lines, line, slot, other, table, new)
    for call in range(calls):
        legs, count = new.lists[call], new.listed[call]
        for column in range(0, zones if count else 0, WIDE):
            best = load(new.reach, call, column)
            for k in range(0, count, 2):
                best = min(best, load(table.arriving, legs[k], column) + legs[k + 1])
            store(new.reach, call, column, best)
        new.call[new.zone[call]] = NONE
    for via in range(calls if b != NONE else 0):  # journeys that ride both lines
        zone = new.zone[via]
        for call in range(calls):
            onward = new.reach[call, zone]
            if onward < table.arriving[new.zone[call], zone]:
                for column in range(0, zones, WIDE):
                    store(
                        new.reach,
                        call,
                        column,
                        min(load(new.reach, call, column), load(new.reach, via, column) + onward),
                    )
    return calls


@helper
def _list_calls(graph: Graph, lines: Lines, a: int, b: int, new: Additions) -> int:
    calls = 0
    for line, slot in enumerate((a, b)):
        out, back = 0.0, 0.0
        for k in range(0 if slot == NONE else lines.size[slot]):
            zone, before = lines.zones[slot, k], lines.zones[slot, max(k - 1, 0)]
            if new.call[zone] == NONE:
                new.zone[calls], new.call[zone], new.listed[calls] = zone, calls, 0
                new.place[0, calls] = new.place[1, calls] = NONE
                calls += 1
            out, back = out + graph.ride[before, zone], back + graph.ride[zone, before]
            new.place[line, new.call[zone]], new.along[line, 0, k], new.along[line, 1, k] = k, out, back
    return calls


@helper
def _ride_alone(riders: Riders, lines: Lines, line: int, slot: int, table: Journeys, new: Additions) -> None:
    """Sweep along the line and back, with the quickest way to be aboard from each origin."""
    size, zones, boarding = lines.size[slot], lines.zones[slot], in_ticks(riders, riders.wait * lines.headway[slot])
    for way in range(2):
        for k in range(size):
            new.ticks[way, k] = min(new.along[line, way, k] * riders.ticks + 0.5, NO_WAY)
    for column in range(0, len(table.mark), WIDE):
        out = load(table.arriving, zones[0], column) + boarding
        back = load(table.arriving, zones[size - 1], column) + boarding
        for k in range(1, size):
            zone, last = zones[k], size - 1 - k
            out = out + (new.ticks[0, k] - new.ticks[0, k - 1])
            store(new.reach, new.call[zone], column, min(out, load(new.reach, new.call[zone], column)))
            out = min(out, load(table.arriving, zone, column) + boarding)
            zone = zones[last]
            back = back + (new.ticks[1, last + 1] - new.ticks[1, last])
            store(new.reach, new.call[zone], column, min(back, load(new.reach, new.call[zone], column)))
            back = min(back, load(table.arriving, zone, column) + boarding)


@helper
def _list_shared_legs(
    riders: Riders, lines: Lines, line: int, slot: int, other: int, table: Journeys, new: Additions
) -> None:
    """The legs on which the line shortens the wait for others, where that beats the old journey."""
    size, headway, zones = lines.size[slot], lines.headway[slot], lines.zones[slot]
    own, others = 1 / headway, 1 / lines.headway[max(other, 0)]
    for way in range(1 if riders.mirrored else 2):
        along = new.along[line, way]
        for p in range(size):
            there = new.place[1 - line, new.call[zones[p]]]
            for q in range(p + 1, size):
                i, j = zones[q if way else p], zones[p if way else q]
                beyond = NONE if there == NONE else new.place[1 - line, new.call[zones[q]]]
                if beyond == NONE and not table.frequency[i, j]:
                    continue
                minutes = along[q] - along[p]
                frequency, weighted = own, minutes * own
                minutes += riders.wait * headway
                if beyond != NONE:
                    beside = new.along[1 - line, signed((beyond < there) != way)]
                    ride = abs(beside[beyond] - beside[there])
                    if ride < minutes:
                        frequency, weighted = own + others, weighted + ride * others
                        minutes = (riders.wait + weighted) / frequency
                minutes = min(minutes, (table.weighted[i, j] + weighted) / (table.frequency[i, j] + frequency))
                ticks = in_ticks(riders, minutes)
                quicker = 2 * (ticks < table.leaving[i, j])
                _append(new, new.call[j], i, ticks, quicker)
                if riders.mirrored:
                    _append(new, new.call[i], j, ticks, quicker)


@helper
def _append(new: Additions, row: int, zone: int, ticks: int, step: int) -> None:
    count = new.listed[row]
    new.lists[row, count], new.lists[row, count + 1], new.listed[row] = zone, ticks, count + step


@helper
def joins(origin: int, destination: int, calls: int, table: Journeys, new: Additions) -> bool:
    for call in range(calls):
        if signed(new.reach[call, origin]) + table.leaving[new.zone[call], destination] < NO_WAY:
            return True
    return False


@helper
def saved_ticks(riders: Riders, calls: int, table: Journeys, new: Additions) -> tuple[float, int]:
    """For a mean trip, after `reach_calls`; and the work that it took."""
    zones, work = len(table.mark), 0
    for origin in range(zones):
        new.listed[origin] = 0
    for call in range(calls):
        zone = new.zone[call]
        for column in range(0, zones, WIDE):
            sooner = bits(load(new.reach, call, column) < load(table.arriving, zone, column))
            while sooner:
                origin = column + lowest_bit(sooner)
                _append(new, origin, zone, new.reach[call, origin], signed(2))
                sooner &= sooner - 1
    sums = load(riders.share, 0, 0) * 0.0
    for origin in range(zones):
        count, onward = new.listed[origin], new.lists[origin]
        column = zones if not count else origin // WIDE * WIDE if riders.mirrored else 0
        work += (count + 4) * ((zones - column) // WIDE + 3) // 2
        while column + WIDE < zones:
            left, right = load(table.leaving, origin, column), load(table.leaving, origin, column + WIDE)
            for k in range(0, count, 2):
                left = min(left, load(table.leaving, onward[k], column) + onward[k + 1])
                right = min(right, load(table.leaving, onward[k], column + WIDE) + onward[k + 1])
            sums = sums + as_floats(load(table.leaving, origin, column) - left) * load(riders.share, origin, column)
            column += WIDE
            sums = sums + as_floats(load(table.leaving, origin, column) - right) * load(riders.share, origin, column)
            column += WIDE
        if column < zones:
            left = load(table.leaving, origin, column)
            for k in range(0, count, 2):
                left = min(left, load(table.leaving, onward[k], column) + onward[k + 1])
            sums = sums + as_floats(load(table.leaving, origin, column) - left) * load(riders.share, origin, column)
    return float(total(sums)), work + 6 * calls * calls
