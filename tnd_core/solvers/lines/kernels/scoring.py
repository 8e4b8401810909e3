"""The score of one or two candidate lines: the time that they save, when added to the rest of the plan.

`journeys` has found the quickest journeys without the candidates. Finding them all again for each candidate would be
far too slow, and there is no need. Call the zones on the candidates the new zones. A journey that the candidates make
quicker has a last leg that uses one of them. That leg ends at a new zone, and the rest is an old journey. So

    new time from o to d = the least, over the new zones z, of reach[z, o] + old time from z to d,

where reach[z, o] is the quickest time from o to z with the candidates. `reach_new_zones` fills that table, for 32
origins at a time. `saved_ticks` then takes the least, trying for each origin only the new zones that it reaches
sooner than before, which are usually few.

One kind of journey can be missed: one that leaves a candidate, takes a short cut on other lines, and boards the same
candidate again. The score of a line that winds enough for that to pay is therefore a little high.

Invariant: the old journeys are only read, so any number of candidates can be scored against them. Every time counted
is that of a journey which can be made, so a saving is overstated only by the rounding to ticks. That holds as long as
journeys and lines take less than `NO_WAY` ticks, which `arrays` chooses the ticks to make likely.
"""

from typing import NamedTuple

from tnd_core.compiled import Floats, Ints, helper, signed
from tnd_core.compiled.lanes import WIDE, as_floats, bits, load, lowest_bit, store, total
from tnd_core.solvers.lines.kernels.journeys import NO_WAY, Journeys, Passengers, first_column, leg_ticks
from tnd_core.solvers.lines.kernels.line_table import NONE, Graph, LineTable


class ScoringScratch(NamedTuple):
    """Working arrays. Each new zone has an index, from 0, and the candidates are 0 and 1.

    The lists are used twice. In `reach_new_zones` there is one for each new zone, of the shared legs that end there.
    In `saved_ticks` there is one for each origin, of the new zones that it reaches sooner than before.
    """

    zone: Ints  # [index]: the new zone
    index_of: Ints  # [zone]: its index, or NONE; all NONE between uses
    position: Ints  # [candidate, index]: where the zone is on that line, or NONE
    along: Floats  # [candidate, direction, position]: minutes between the line's first zone and this one
    along_ticks: Ints  # [direction, position]: the same in ticks, for one candidate
    reach: Ints  # [index, origin]: ticks of the quickest journey to the new zone, with the candidates
    list_length: Ints  # [list]: the entries in use, two for each item
    lists: Ints  # [list, entry]: a zone, then the ticks from it or to it, then the next zone, and so on


@helper
def mean_ticks(passengers: Passengers, journeys: Journeys) -> float:
    """The time of a mean trip without the candidates. A trip with no journey counts as `NO_WAY`."""
    zones = len(journeys.mark)
    ticks = 0.0
    for origin in range(zones):
        sums = load(passengers.share, 0, 0) * 0.0  # a vector of zeros
        for column in range(first_column(passengers, origin), zones, WIDE):
            sums = sums + as_floats(load(journeys.leaving, origin, column)) * load(passengers.share, origin, column)
        ticks += total(sums)
    return ticks


@helper
def reach_new_zones(
    graph: Graph, passengers: Passengers, lines: LineTable, a: int, b: int, journeys: Journeys, scratch: ScoringScratch
) -> int:
    """Fill `scratch.reach` for the candidates in the rows `a` and `b`. Returns the number of new zones.

    `b` may be NONE, and either row may be empty.
    """
    zones, reach = len(journeys.mark), scratch.reach
    new_zones = _list_new_zones(graph, lines, a, b, scratch)

    # Start from the old journeys.
    for index in range(new_zones):
        for column in range(0, zones, WIDE):
            store(reach, index, column, load(journeys.arriving, scratch.zone[index], column))

    # Then allow one new leg, at the end: on a candidate alone, or shared with other lines.
    for candidate, (row, other_row) in enumerate(((a, b), (b, a))):
        if row != NONE and lines.size[row]:
            _ride_alone(passengers, lines, candidate, row, journeys, scratch)
            if passengers.wait:
                _list_shared_legs(passengers, lines, candidate, row, other_row, journeys, scratch)
    for index in range(new_zones):
        legs, length = scratch.lists[index], scratch.list_length[index]
        if length:
            for column in range(0, zones, WIDE):
                best = load(reach, index, column)
                for k in range(0, length, 2):
                    best = min(best, load(journeys.arriving, legs[k], column) + legs[k + 1])
                store(reach, index, column, best)
        scratch.index_of[scratch.zone[index]] = NONE

    # With two candidates, a journey may ride one and later the other.
    if b != NONE:
        for via in range(new_zones):
            zone = scratch.zone[via]
            for index in range(new_zones):
                onward = reach[index, zone]
                if onward < journeys.arriving[scratch.zone[index], zone]:
                    for column in range(0, zones, WIDE):
                        store(reach, index, column, min(load(reach, index, column), load(reach, via, column) + onward))
    return new_zones


@helper
def _list_new_zones(graph: Graph, lines: LineTable, a: int, b: int, scratch: ScoringScratch) -> int:
    """Number the candidates' zones, and fill `position` and `along`. Returns how many there are."""
    count = 0
    for candidate, row in enumerate((a, b)):
        if row == NONE:
            continue
        out = back = 0.0
        for k in range(lines.size[row]):
            zone = lines.zones[row, k]
            before = lines.zones[row, max(k - 1, 0)]
            if scratch.index_of[zone] == NONE:
                scratch.zone[count] = zone
                scratch.index_of[zone] = count
                scratch.list_length[count] = 0
                scratch.position[0, count] = scratch.position[1, count] = NONE
                count += 1
            out += graph.ride[before, zone]
            back += graph.ride[zone, before]
            scratch.position[candidate, scratch.index_of[zone]] = k
            scratch.along[candidate, 0, k] = out
            scratch.along[candidate, 1, k] = back
    return count


@helper
def _ride_alone(
    passengers: Passengers, lines: LineTable, candidate: int, row: int, journeys: Journeys, scratch: ScoringScratch
) -> None:
    """Lower `reach` by the journeys whose last leg waits for this line alone.

    One sweep each way is enough. `out` and `back` carry, for each origin, the least time at which a passenger can be
    aboard. At each zone that passenger may alight, and one who came there by an old journey may board.
    """
    size, zones = lines.size[row], lines.zones[row]
    reach, along_ticks = scratch.reach, scratch.along_ticks
    boarding = leg_ticks(passengers, passengers.wait * lines.headway[row])
    for direction in range(2):
        for k in range(size):
            ticks = scratch.along[candidate, direction, k] * passengers.ticks_per_minute
            along_ticks[direction, k] = min(ticks + 0.5, NO_WAY)

    for column in range(0, len(journeys.mark), WIDE):
        out = load(journeys.arriving, zones[0], column) + boarding
        back = load(journeys.arriving, zones[size - 1], column) + boarding
        for k in range(1, size):
            zone = zones[k]
            out = out + (along_ticks[0, k] - along_ticks[0, k - 1])
            store(reach, scratch.index_of[zone], column, min(out, load(reach, scratch.index_of[zone], column)))
            out = min(out, load(journeys.arriving, zone, column) + boarding)

            from_end = size - 1 - k
            zone = zones[from_end]
            back = back + (along_ticks[1, from_end + 1] - along_ticks[1, from_end])
            store(reach, scratch.index_of[zone], column, min(back, load(reach, scratch.index_of[zone], column)))
            back = min(back, load(journeys.arriving, zone, column) + boarding)


@helper
def _list_shared_legs(
    passengers: Passengers,
    lines: LineTable,
    candidate: int,
    row: int,
    other_row: int,
    journeys: Journeys,
    scratch: ScoringScratch,
) -> None:
    """List the legs that this line shares with old lines or the other candidate, where they beat the old journey.

    Passengers on such a leg take whichever line comes first, so they wait less than for any one of them.
    """
    size, headway, zones = lines.size[row], lines.headway[row], lines.zones[row]
    other = 1 - candidate
    own_frequency = 1 / headway
    other_frequency = 1 / lines.headway[max(other_row, 0)]  # not used where there is no other candidate
    directions = 1 if passengers.symmetric else 2
    for direction in range(directions):
        along = scratch.along[candidate, direction]
        for p in range(size):
            other_p = scratch.position[other, scratch.index_of[zones[p]]]
            for q in range(p + 1, size):
                i = zones[q if direction else p]
                j = zones[p if direction else q]
                other_q = NONE if other_p == NONE else scratch.position[other, scratch.index_of[zones[q]]]
                if other_q == NONE and not journeys.frequency[i, j]:
                    continue  # no other line runs from i to j

                # This line alone; then with the other candidate, if that is worth taking; then with the old lines.
                ride = along[q] - along[p]
                frequency = own_frequency
                weighted = ride * own_frequency
                minutes = ride + passengers.wait * headway
                if other_q != NONE:
                    other_direction = signed((other_q < other_p) != direction)  # it may list them the other way round
                    other_along = scratch.along[other, other_direction]
                    other_ride = abs(other_along[other_q] - other_along[other_p])
                    if other_ride < minutes:
                        frequency += other_frequency
                        weighted += other_ride * other_frequency
                        minutes = (passengers.wait + weighted) / frequency
                minutes = min(minutes, (journeys.weighted[i, j] + weighted) / (journeys.frequency[i, j] + frequency))

                ticks = leg_ticks(passengers, minutes)
                growth = 2 * (ticks < journeys.leaving[i, j])  # branch-free for speed: see `_append`
                _append(scratch, scratch.index_of[j], i, ticks, growth)
                if passengers.symmetric:
                    _append(scratch, scratch.index_of[i], j, ticks, growth)


@helper
def _append(scratch: ScoringScratch, number: int, zone: int, ticks: int, growth: int) -> None:
    """Write an item at the end of a list. A `growth` of 2 keeps it, and 0 leaves it to be overwritten."""
    length = scratch.list_length[number]
    scratch.lists[number, length] = zone
    scratch.lists[number, length + 1] = ticks
    scratch.list_length[number] = length + growth


@helper
def joins(origin: int, destination: int, new_zones: int, journeys: Journeys, scratch: ScoringScratch) -> bool:
    """After `reach_new_zones`: whether there is a journey that passes a new zone."""
    for index in range(new_zones):
        if signed(scratch.reach[index, origin]) + journeys.leaving[scratch.zone[index], destination] < NO_WAY:
            return True
    return False


@helper
def saved_ticks(
    passengers: Passengers, new_zones: int, journeys: Journeys, scratch: ScoringScratch
) -> tuple[float, int]:
    """After `reach_new_zones`: the time that the candidates save a mean trip, and the work done."""
    zones = len(journeys.mark)
    old, share = journeys.leaving, passengers.share

    for origin in range(zones):
        scratch.list_length[origin] = 0
    for index in range(new_zones):
        zone = scratch.zone[index]
        for column in range(0, zones, WIDE):
            sooner = bits(load(scratch.reach, index, column) < load(journeys.arriving, zone, column))
            while sooner:
                origin = column + lowest_bit(sooner)
                _append(scratch, origin, zone, scratch.reach[index, origin], signed(2))
                sooner &= sooner - 1  # clears the lowest bit

    work = 0
    sums = load(share, 0, 0) * 0.0  # a vector of zeros
    for origin in range(zones):
        reached, length = scratch.lists[origin], scratch.list_length[origin]
        column = first_column(passengers, origin)
        if not length:  # nothing from this origin is quicker, so its whole row is skipped
            column = zones
        work += (length + 4) * ((zones - column) // WIDE + 3) // 2
        while column + WIDE < zones:  # two vectors at a time, for speed
            left = load(old, origin, column)
            right = load(old, origin, column + WIDE)
            for k in range(0, length, 2):
                left = min(left, load(old, reached[k], column) + reached[k + 1])
                right = min(right, load(old, reached[k], column + WIDE) + reached[k + 1])
            sums = sums + as_floats(load(old, origin, column) - left) * load(share, origin, column)
            column += WIDE
            sums = sums + as_floats(load(old, origin, column) - right) * load(share, origin, column)
            column += WIDE
        if column < zones:
            left = load(old, origin, column)
            for k in range(0, length, 2):
                left = min(left, load(old, reached[k], column) + reached[k + 1])
            sums = sums + as_floats(load(old, origin, column) - left) * load(share, origin, column)
    return float(total(sums)), work + 6 * new_zones * new_zones
