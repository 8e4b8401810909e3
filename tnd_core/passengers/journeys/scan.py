"""The cost of the best journey to 32 destinations, from every boarding of the day and then from every origin.

This is a backward connection scan (Dibbelt, Pajor, Strasser and Wagner), on perceived minutes in place of arrival
times, with one destination in each lane of a vector. It keeps two kinds of row:

- A hop's row is the cost to go for someone who is aboard as it leaves. That is the ride, and then the least of walking
  to the destination, staying aboard, and each transfer.
- A boarding's row is the cost to go for someone who stands at its stop as it leaves. That is the less of getting on,
  and of waiting for the group's next boarding.

Invariant: every row depends only on rows that leave later, so one pass from the last hop to the first fills them all.
The exception is a transfer that the rules allow in no time, between hops of no length. The pass is then repeated until
no row improves.

Someone who sets out from an origin walks to a stop and waits for a boarding. Each boarding is put in the bin of the
last minute at which they could set out for it. Going back through the bins with a running minimum then gives the best
journey for every minute, exactly. The destinations of a batch lie close together, so most vehicles are of use to
none of them, and those boardings are skipped.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, helper, kernel, signed
from tnd_core.compiled.lanes import bits, load, store
from tnd_core.passengers.journeys.hops import ON_TIME, Boardings, Hops
from tnd_core.passengers.journeys.schedule import NONE, Costs

_ROUNDING = 2e-5  # minutes


class Access(NamedTuple):
    """The walks between some points and the stops, or the groups, near them."""

    first: Ints  # [point], and one more for the end
    place: Ints  # a stop for a destination, and a group for an origin
    minutes: Floats


class Departures(NamedTuple):
    """When passengers set out."""

    first: float  # seconds
    minutes: int  # they set out once in each


class Rows(NamedTuple):
    cost: Floats  # [row, lane]
    last_walk: Floats  # [stop, lane]: the cost of walking to the destination; infinite where it is too far
    is_near: Flags  # [stop]: whether that is finite in any lane
    bins: Floats  # [minute, lane]
    worth_taking: Ints  # [boarding]: the group's first, from this one on, that beats waiting in some lane


@kernel
def scan(hops: Hops, destinations: Access, batch: Ints, costs: Costs, rows: Rows) -> None:
    """Fill `rows.cost` for the destinations in `batch`."""
    for stop in range(len(rows.is_near)):
        if rows.is_near[stop]:
            store(rows.last_walk, stop, 0, np.inf)
            rows.is_near[stop] = False
    for lane in range(len(batch)):
        for k in range(destinations.first[batch[lane]], destinations.first[batch[lane] + 1]):
            rows.last_walk[destinations.place[k], lane] = costs.walk * destinations.minutes[k]
            rows.is_near[destinations.place[k]] = True
    if not hops.has_cycles:
        _one_pass(hops, rows, False)
        return
    for row in range(len(rows.cost)):
        store(rows.cost, row, 0, np.inf)
    while _one_pass(hops, rows, True):
        pass


@helper
def _one_pass(hops: Hops, rows: Rows, watches: bool) -> bool:
    """Returns whether any hop's row improved, if it `watches` for that."""
    cost, hop_rows, improved = rows.cost, len(hops.wait_for_next), False
    no_way = load(rows.last_walk, len(rows.is_near), 0)  # a spare row, which stays infinite
    for hop in range(len(hops.ride) - 1, -1, -1):
        stop = hops.end_stop[hop]
        best = load(rows.last_walk, stop, 0) if stop != NONE and rows.is_near[stop] else no_way
        for link in range(hops.first_link[hop], hops.first_link[hop + 1]):
            best = min(load(cost, np.uint32(hops.link_row[link]), 0) + hops.link_cost[link], best)
        best = best + hops.ride[hop]
        if watches and bits(best < load(cost, hop_rows + hop, 0)):
            improved = True
        store(cost, hop_rows + hop, 0, best)
        boarding = hops.boarding[hop]
        if boarding != NONE:
            rows.worth_taking[boarding] = boarding
            if hops.wait_for_next[boarding] < np.inf:
                waiting = load(cost, boarding + 1, 0) + hops.wait_for_next[boarding]
                if not bits(best + _ROUNDING < waiting):
                    rows.worth_taking[boarding] = rows.worth_taking[boarding + 1]
                best = min(waiting, best)
            store(cost, boarding, 0, best)
    return improved


@kernel
def mean_minutes(
    boardings: Boardings, origins: Access, departures: Departures, costs: Costs, rows: Rows, minutes: Floats
) -> None:
    """`minutes[origin, lane]` comes as the cost of walking the whole way, and leaves as the departures' mean."""
    bins, last_minute = rows.bins, departures.minutes - 1
    for origin in range(len(origins.first) - 1):
        if origins.first[origin] == origins.first[origin + 1]:
            continue
        for minute in range(departures.minutes):
            store(bins, minute, 0, np.inf)
        for k in range(origins.first[origin], origins.first[origin + 1]):
            group, walk = origins.place[k], origins.minutes[k]
            unseen, end = signed(boardings.first[group]), boardings.first[group + 1]
            while unseen < end:
                boarding = signed(rows.worth_taking[unseen])
                unseen = boarding + 1
                slack = minutes_to_spare(boardings, boarding, departures, walk)
                if slack < 0:
                    continue
                minute = min(int(slack), last_minute)
                total = load(rows.cost, boarding, 0) + (costs.walk * walk + costs.wait * (slack - minute))
                store(bins, minute, 0, min(total, load(bins, minute, 0)))
                if minute == last_minute:
                    break  # waiting for later boardings is part of this one's cost
        on_foot = load(minutes, origin, 0)
        best, saved = on_foot + np.inf, on_foot * 0.0
        for minute in range(last_minute, -1, -1):
            best = min(best + costs.wait, load(bins, minute, 0))
            saved = saved + (on_foot - min(best, on_foot))  # so a trip with no better way keeps its cost exactly
        store(minutes, origin, 0, on_foot - saved / departures.minutes)


@helper
def minutes_to_spare(boardings: Boardings, boarding: int, departures: Departures, walk: float) -> float:
    """For someone who sets out at the first departure."""
    return (boardings.departure[boarding] - departures.first + ON_TIME) * (1 / 60) - walk
