"""What each pair's journeys cost, over all the minutes at which they might set out.

As in `passengers/journeys/scan.py`, each chance to get on goes into the bin of the last minute that catches it, and a
running minimum goes back through the bins. Here the lanes of the bins are 32 pairs. Of all the stops of one pattern
that a passenger could walk to, only a few are tried: the one that lets them leave last, and some before it.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel, signed, unsigned
from tnd_core.compiled.lanes import WIDE, as_floats, load, store
from tnd_core.passengers.journeys.schedule import NONE
from tnd_core.solvers.timetables.kernels.scan import NO_WAY, Graph, Layout, Ticks, Trips, scan

OPTIONS = 4  # stretches of one pattern at which a passenger may get on

_FURTHER = 300  # seconds of walking, between one option and the next
_SECOND_PASS = 600  # seconds of riding, after which a pattern that comes near again is another chance


class Access(NamedTuple):
    """For each origin and stretch, the stop that lets a passenger leave last."""

    walk: Ints  # [origin, stretch]: seconds, or NONE
    offset: Ints  # [origin, stretch]: the seconds of riding from the stretch's tail to that stop


class Pairs(NamedTuple):
    """In groups of 32, whose destinations are in one batch."""

    first_group: Ints  # [batch], and one more for the end
    origin: Ints  # [group, lane]; NONE fills a group up
    lane: Ints  # [group, lane]: of its destination, in its batch
    on_foot: Ticks  # [group, lane]
    egress: Ticks  # [batch and stretch, lane]
    first_departure: int  # seconds
    weights: Floats  # [minute]


class Patterns(NamedTuple):
    first_trip: Ints  # [pattern], and one more for the end
    options: Ints  # [pattern, origin, option]: a place along the pattern, or NONE


class Results(NamedTuple):
    """In ticks, for each group and lane."""

    mean: Floats
    mean_square: Floats
    least: Floats  # over the minutes, and with no cap


@kernel
def choose_options(access: Access, path: Ints, since_start: Ints, options: Ints) -> None:
    """Fill `options[origin]` for a pattern along `path`, which leaves each stretch's tail at `since_start`."""
    for origin in range(len(options)):
        chosen = signed(0)
        end = len(path)
        while chosen < OPTIONS:
            best, latest = NONE, -np.inf
            for place in range(end):
                walk = access.walk[origin, path[place]]
                leaves = since_start[place] + access.offset[origin, path[place]] - walk
                if (
                    walk != NONE
                    and leaves > latest
                    and _is_worth_trying(access, path, since_start, options, origin, chosen, place)
                ):
                    best, latest = place, leaves
            if best == NONE:
                break
            options[origin, chosen] = end = best
            chosen += 1


@helper
def _is_worth_trying(
    access: Access, path: Ints, since_start: Ints, options: Ints, origin: int, chosen: int, place: int
) -> bool:
    walk = access.walk[origin, path[place]]
    if chosen:
        last = options[origin, chosen - 1]
        if since_start[last] - since_start[place] < _SECOND_PASS:
            return walk >= access.walk[origin, path[last]] + _FURTHER
    if place == 0 or access.walk[origin, path[place - 1]] == NONE:
        return True
    return walk <= access.walk[origin, path[place - 1]]  # a bus that has begun to draw away may have passed the goal


@kernel
def score_pairs(
    trips: Trips,
    patterns: Patterns,
    graph: Graph,
    layout: Layout,
    count: int,
    access: Access,
    pairs: Pairs,
    rows: Ticks,
    bins: Ticks,
    out: Results,
) -> None:
    for batch in range(len(pairs.first_group) - 1):
        scan(layout, count, pairs.egress, batch * len(graph.tail), rows)
        for group in range(pairs.first_group[batch], pairs.first_group[batch + 1]):
            for minute in range(len(pairs.weights)):
                store(bins, minute, 0, NO_WAY)
            _fill_bins(trips, patterns, graph, layout.rank, access, pairs, rows, group, bins)
            _sum_bins(graph, pairs, group, bins, out)


@helper
def _fill_bins(
    trips: Trips,
    patterns: Patterns,
    graph: Graph,
    ranks: Ints,
    access: Access,
    pairs: Pairs,
    rows: Ticks,
    group: int,
    bins: Ticks,
) -> None:
    """Pattern by pattern, so that the group's pairs find its rows in the processor's cache."""
    last_minute = len(pairs.weights) - 1
    wait = int(1024 * graph.costs.wait * graph.ticks)  # whole numbers are quicker
    for pattern in range(len(patterns.options)):
        first_trip, end_trip = patterns.first_trip[pattern], patterns.first_trip[pattern + 1]
        first_hop, end_hop = trips.first_hop[first_trip], trips.first_hop[end_trip]
        size = trips.first_hop[first_trip + 1] - first_hop
        for member in range(WIDE):
            if pairs.origin[group, member] == NONE:
                break
            origin, lane = unsigned(pairs.origin[group, member]), unsigned(pairs.lane[group, member])
            for option in range(OPTIONS):
                if patterns.options[pattern, origin, option] == NONE:
                    break
                hop = first_hop + patterns.options[pattern, origin, option]
                stretch = unsigned(trips.stretch[unsigned(hop)])
                walk, offset = access.walk[origin, stretch], access.offset[origin, stretch]
                to_stop = int((graph.costs.walk * walk - offset) * graph.ticks)
                lead = offset - walk - pairs.first_departure
                while hop < end_hop:
                    rank, slack = ranks[unsigned(hop)], trips.departure[unsigned(hop)] + lead
                    hop += size
                    if rank == NONE or slack < 0:
                        continue
                    minute = min(signed(np.uint32(slack) // np.uint32(60)), last_minute)
                    total = max(rows[unsigned(2 * rank), lane] + to_stop, 0) + ((wait * (slack - 60 * minute)) >> 10)
                    bins[unsigned(minute), member] = min(total, signed(bins[unsigned(minute), member]))


@helper
def _sum_bins(graph: Graph, pairs: Pairs, group: int, bins: Ticks, out: Results) -> None:
    least = load(pairs.on_foot, group, 0)
    cap, best = min(least, int(60 * graph.costs.worst * graph.ticks)), least + NO_WAY
    mean = mean_square = as_floats(cap) * 0.0
    wait = int(min(60 * graph.costs.wait * graph.ticks + 0.5, NO_WAY))
    for minute in range(len(pairs.weights) - 1, -1, -1):
        best = min(best + wait, load(bins, minute, 0))
        least = min(least, best)
        cost = as_floats(min(best, cap))
        weighted = cost * pairs.weights[minute]
        mean, mean_square = mean + weighted, mean_square + weighted * cost
    store(out.mean, group, 0, mean)
    store(out.mean_square, group, 0, mean_square)
    store(out.least, group, 0, as_floats(least))
