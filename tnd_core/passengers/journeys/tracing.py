"""The journeys behind the costs that `scan.py` has found: their legs, and the sums of their parts.

The scan's rows say what each choice costs, so a journey is traced by making the cheapest choice at each step. Between
equal choices a passenger walks to the destination, or else stays aboard, and takes the first vehicle that is as good.
All the minutes at which a passenger would set out for the same boarding share one tracing.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel, signed
from tnd_core.passengers.journeys.hops import Boardings, Hops
from tnd_core.passengers.journeys.scan import Access, Departures, Rows, minutes_to_spare
from tnd_core.passengers.journeys.schedule import NONE, Costs, Schedule

# The columns of `Sums.parts`. Each is a mean over all departures, to which one with no way adds nothing.
WALK, WAIT, RIDE, TRANSFERS, HAS_A_WAY, ON_FOOT = PARTS = range(6)
MOST_LEGS = 64  # that are traced. Only free transfers in no time could make more


class Pairs(NamedTuple):
    """The trips to the destinations of one batch."""

    number: Ints  # [pair]: its row in the results
    origin: Ints
    destination: Ints
    lane: Ints
    on_foot: Floats  # the minutes that it takes to walk the whole way
    trips: Floats


class Sums(NamedTuple):
    minutes: Floats  # [pair]: the mean cost
    parts: Floats  # [pair, part]; it has no rows where the parts are not wanted
    boardings: Floats  # [call]: the trips that get on there


class Choices(NamedTuple):
    """For each minute: the best way to set out."""

    cost: Floats
    boarding: Ints  # the first that can be caught at the stop walked to
    walk: Floats  # minutes


class Legs(NamedTuple):
    """One journey."""

    first_hop: Ints  # [leg]
    last_hop: Ints
    walk_after: Floats  # minutes; after the last leg, the walk to the destination


@kernel
def sum_journeys(
    schedule: Schedule,
    hops: Hops,
    boardings: Boardings,
    origins: Access,
    destinations: Access,
    departures: Departures,
    costs: Costs,
    rows: Rows,
    pairs: Pairs,
    choices: Choices,
    legs: Legs,
    out: Sums,
) -> None:
    for pair in range(len(pairs.number)):
        number, lane = pairs.number[pair], pairs.lane[pair]
        choose(boardings, origins, pairs.origin[pair], departures, costs, rows, lane, choices)
        on_foot, total = min(costs.walk * pairs.on_foot[pair], costs.worst), 0.0
        for minute in range(departures.minutes):
            total += min(choices.cost[minute], on_foot)
        out.minutes[number] = total / departures.minutes
        if len(out.parts):
            _sum_parts(
                schedule, hops, boardings, destinations, departures, costs, rows, pairs, pair, choices, legs, out
            )


@kernel
def choose(
    boardings: Boardings,
    origins: Access,
    origin: int,
    departures: Departures,
    costs: Costs,
    rows: Rows,
    lane: int,
    out: Choices,
) -> None:
    """As `mean_minutes` does, for one origin and one lane."""
    last_minute = departures.minutes - 1
    for minute in range(departures.minutes):
        out.cost[minute] = np.inf
    for k in range(origins.first[origin], origins.first[origin + 1]):
        group, walk = origins.place[k], origins.minutes[k]
        for boarding in range(boardings.first[group], boardings.first[group + 1]):
            slack = minutes_to_spare(boardings, boarding, departures, walk)
            if slack < 0:
                continue
            minute = min(int(slack), last_minute)
            total = rows.cost[boarding, lane] + costs.walk * walk + costs.wait * (slack - minute)
            if total < out.cost[minute]:
                out.cost[minute], out.boarding[minute], out.walk[minute] = total, boarding, walk
            if minute == last_minute:
                break
    for minute in range(last_minute - 1, -1, -1):
        if out.cost[minute + 1] + costs.wait < out.cost[minute]:
            out.cost[minute] = out.cost[minute + 1] + costs.wait
            out.boarding[minute], out.walk[minute] = out.boarding[minute + 1], out.walk[minute + 1]


@helper
def _sum_parts(
    schedule: Schedule,
    hops: Hops,
    boardings: Boardings,
    destinations: Access,
    departures: Departures,
    costs: Costs,
    rows: Rows,
    pairs: Pairs,
    pair: int,
    choices: Choices,
    legs: Legs,
    out: Sums,
) -> None:
    number, share, on_foot = pairs.number[pair], 1 / departures.minutes, costs.walk * pairs.on_foot[pair]
    traced, count, walk, ride, arrival = signed(NONE), signed(0), 0.0, 0.0, 0.0
    for minute in range(departures.minutes):
        if min(on_foot, choices.cost[minute]) >= costs.worst:
            continue
        out.parts[number, HAS_A_WAY] += share
        if on_foot <= choices.cost[minute]:
            out.parts[number, ON_FOOT] += share
            out.parts[number, WALK] += share * pairs.on_foot[pair]
            continue
        if choices.boarding[minute] != traced:
            traced = choices.boarding[minute]
            count = trace(hops, boardings, destinations, pairs.destination[pair], rows, pairs.lane[pair], traced, legs)
            walk, ride = choices.walk[minute], 0.0
            for leg in range(count):
                arrival = schedule.arrival[hops.call[legs.last_hop[leg]] + 1]
                ride += (arrival - schedule.departure[hops.call[legs.first_hop[leg]]]) / 60
                walk += legs.walk_after[leg]
        elapsed = (arrival - departures.first) / 60 - minute + legs.walk_after[count - 1]
        out.parts[number, WALK] += share * walk
        out.parts[number, RIDE] += share * ride
        out.parts[number, WAIT] += share * (elapsed - walk - ride)
        out.parts[number, TRANSFERS] += share * (count - 1)
        for leg in range(count):
            out.boardings[hops.call[legs.first_hop[leg]]] += share * pairs.trips[pair]


@kernel
def trace(
    hops: Hops,
    boardings: Boardings,
    destinations: Access,
    destination: int,
    rows: Rows,
    lane: int,
    boarding: int,
    out: Legs,
) -> int:
    """The best legs for someone who waits for `boarding`, which must have a way. Returns their number."""
    cost, hop_rows = rows.cost, len(boardings.hop)
    for leg in range(MOST_LEGS):
        while cost[hop_rows + boardings.hop[boarding], lane] > cost[boarding, lane]:
            boarding += 1  # a later vehicle is better
        hop = out.first_hop[leg] = boardings.hop[boarding]
        link = _best_link(hops, rows, lane, hop)
        for _ in range(len(hops.ride)):
            if link == NONE or hops.link_row[link] < hop_rows:
                break
            hop = hops.link_row[link] - hop_rows
            link = _best_link(hops, rows, lane, hop)
        out.last_hop[leg] = hop
        if link == NONE:
            out.walk_after[leg] = _last_walk(destinations, destination, hops.end_stop[hop])
            return leg + 1
        out.walk_after[leg], boarding = hops.link_walk[link], signed(hops.link_row[link])
    return MOST_LEGS


@helper
def _best_link(hops: Hops, rows: Rows, lane: int, hop: int) -> int:
    """NONE where it is best to get off and walk to the destination."""
    stop, chosen = hops.end_stop[hop], signed(NONE)
    best = np.float32(np.inf) if stop == NONE else rows.last_walk[stop, lane]
    for link in range(hops.first_link[hop], hops.first_link[hop + 1]):
        total = rows.cost[hops.link_row[link], lane] + hops.link_cost[link]
        if total < best:
            best, chosen = total, link
    return chosen


@helper
def _last_walk(destinations: Access, destination: int, stop: int) -> float:
    for k in range(destinations.first[destination], destinations.first[destination + 1]):
        if destinations.place[k] == stop:
            return destinations.minutes[k]
    return 0.0
