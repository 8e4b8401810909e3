"""The hops of a day's trips, and the transfers between them, in the order in which `scan.py` goes through them.

A hop is a trip's run from one call to the next. A boarding is a hop that passengers may get on. Each group's boardings
are listed in the order of time, so a transfer needs only the first boarding that it can catch: waiting for a later one
is part of that boarding's own cost.

Most transfers are needless, because the same boarding can be caught, and at no greater cost, from a later call of the
same trip. `list_transfers` goes through each trip backward and leaves those out. That changes no journey's cost.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel
from tnd_core.geodesy import metres_apart
from tnd_core.passengers.journeys.schedule import NONE, Costs, Schedule
from tnd_core.passengers.journeys.walks import Nearby, by_source, on_all_cores

TRANSFER_SECONDS = 60  # that a transfer needs beyond its walk
ON_TIME = 1e-6  # seconds of rounding that do not make a passenger miss a vehicle

_TRANSFERS_AT_ONCE = 1_000_000  # before they are pruned


class Transfers(NamedTuple):
    """The transfers that are allowed from each group."""

    first: Ints  # [group], and one more for the end
    group: Ints
    walk: Floats  # seconds
    needed: Floats  # seconds from the arrival until the departure


class Boardings(NamedTuple):
    first: Ints  # [group], and one more for the end
    departure: Floats  # [boarding]: seconds
    hop: Ints  # [boarding]


class Hops(NamedTuple):
    """In the order of their departures. Costs are in minutes of riding.

    The scan keeps its results in rows: first one for each boarding, and then one for each hop. A link leads from a
    hop's arrival to a row. It is a transfer if that is a boarding's row, and otherwise the passenger stays aboard.
    """

    call: Ints  # [hop]: the call that it leaves
    ride: Floats  # [hop]
    end_stop: Ints  # [hop]: where it arrives; NONE where nobody may get off
    boarding: Ints  # [hop]: its boarding, or NONE
    wait_for_next: Floats  # [boarding]: the cost of waiting for the group's next; infinite for its last
    first_link: Ints  # [hop], and one more for the end
    link_row: Ints
    link_cost: Floats
    link_walk: Floats  # minutes
    has_cycles: bool  # whether some link takes no time, and leads to a row that the scan has yet to reach


def transfers(schedule: Schedule, between_stops: Nearby, metres_a_second: float, detour: float) -> Transfers:
    """The usual ones between the groups of stops that are near each other, as the rules then change them."""
    groups, stops = len(schedule.group_stop), len(schedule.stop_points)
    at_stop = by_source(stops, schedule.group_stop, np.arange(groups), np.zeros(groups))
    source, near = members(between_stops.first, schedule.group_stop)
    pair, member = members(at_stop.first, between_stops.other[near])
    source, target = source[pair], at_stop.other[member].astype(np.int64)
    walk = between_stops.metres[near[pair]] / metres_a_second
    needed = walk + TRANSFER_SECONDS

    if len(schedule.ruled_seconds):
        keys = source * groups + target
        ruled_source, ruled_target = schedule.ruled_pairs.T
        ruled_keys = ruled_source * groups + ruled_target
        ends = (schedule.stop_points[schedule.group_stop[each]] for each in (ruled_source, ruled_target))
        ruled_walk = detour * metres_apart(*ends) / metres_a_second
        _, is_usual, among_usual = np.intersect1d(ruled_keys, keys, return_indices=True)
        ruled_walk[is_usual] = walk[among_usual]
        least = np.where(np.isnan(schedule.ruled_seconds), ruled_walk, schedule.ruled_seconds)
        usual, allowed = ~np.isin(keys, ruled_keys), np.isfinite(least)
        source = np.concatenate([source[usual], ruled_source[allowed]])
        target = np.concatenate([target[usual], ruled_target[allowed]])
        walk = np.concatenate([walk[usual], np.minimum(ruled_walk, least)[allowed]])
        needed = np.concatenate([needed[usual], least[allowed]])

    order = np.argsort(source, kind="stable")
    first = np.append(0, np.cumsum(np.bincount(source, minlength=groups)))
    return Transfers(first, target[order].astype(np.int32), walk[order], needed[order])


def members(first: Ints, lists: Ints) -> tuple[Ints, Ints]:
    """Every entry of some of the lists that `first` delimits: which of `lists` it belongs to, and its index."""
    sizes = first[lists + 1] - first[lists]
    owner = np.repeat(np.arange(len(lists)), sizes)
    return owner, np.arange(len(owner)) + (first[lists] - (np.cumsum(sizes) - sizes))[owner]


def lay_out(schedule: Schedule, paths: Transfers, costs: Costs, start: float, end: float) -> tuple[Hops, Boardings]:
    """For the hops that leave from `start` until `end`, in seconds."""
    leaves = (schedule.departure >= start) & (schedule.departure <= end)
    leaves[schedule.first_call[1:] - 1] = False
    calls = np.flatnonzero(leaves)
    call = calls[np.argsort(schedule.departure[calls], kind="stable")]  # ties keep a trip's own hops in turn
    hop_of_call = np.full(len(leaves), NONE)
    hop_of_call[call] = np.arange(len(call))

    group = schedule.boarding_group[call]
    boardable = np.flatnonzero(group != NONE)
    boarded_hop = boardable[np.argsort(group[boardable], kind="stable")]
    first = np.append(0, np.cumsum(np.bincount(group[boardable], minlength=len(schedule.group_stop))))
    boardings = Boardings(first, schedule.departure[call[boarded_hop]], boarded_hop)
    boarding = np.full(len(call), NONE, np.int32)
    boarding[boarded_hop] = np.arange(len(boarded_hop))
    wait_for_next = costs.wait * np.diff(boardings.departure, append=0) / 60
    wait_for_next[first[1:][np.diff(first) > 0] - 1] = np.inf

    links = _links(schedule, paths, boardings, costs, hop_of_call)
    owner, index = members(links.first, call)
    row = links.row[index]
    hop_of_row = np.concatenate([boarded_hop, np.arange(len(call))])
    alighting = schedule.alighting_group[call + 1]
    hops = Hops(
        call=call,
        ride=((schedule.arrival[call + 1] - schedule.departure[call]) / 60).astype(np.float32),
        end_stop=np.where(alighting == NONE, NONE, schedule.group_stop[alighting]).astype(np.int32),
        boarding=boarding,
        wait_for_next=wait_for_next.astype(np.float32),
        first_link=np.append(0, np.cumsum(np.diff(links.first)[call])),
        link_row=row,
        link_cost=links.cost[index],
        link_walk=links.walk[index],
        has_cycles=bool((hop_of_row[row] <= owner).any()),
    )
    return hops, boardings


class Links(NamedTuple):
    first: Ints  # [call that the hop leaves], and one more for the end
    row: Ints
    cost: Floats
    walk: Floats


def _links(schedule: Schedule, paths: Transfers, boardings: Boardings, costs: Costs, hop_of_call: Ints) -> Links:
    """The trips are shared out among the cores, in parts that need little memory."""
    most_at_call = np.zeros(len(hop_of_call), np.int64)
    alighting = schedule.alighting_group[1:]
    most_at_call[:-1] = np.where(alighting == NONE, 0, np.diff(paths.first)[alighting]) + 1
    most_of_trip = np.add.reduceat(most_at_call * (hop_of_call != NONE), schedule.first_call[:-1])
    most_before = np.append(0, np.cumsum(most_of_trip + np.diff(schedule.first_onward)))
    parts = max(most_before[-1] // _TRANSFERS_AT_ONCE + 1, 8)
    cuts = np.searchsorted(most_before, np.linspace(0, most_before[-1], parts + 1)[1:-1])
    bounds = [0, *cuts.tolist(), len(most_of_trip)]
    counts, groups = np.zeros(len(hop_of_call), np.int64), len(schedule.group_stop)

    def of_some_trips(first_trip: int, end_trip: int) -> tuple[np.ndarray, ...]:
        most = most_before[end_trip] - most_before[first_trip]
        out = Links(counts, np.empty(most, np.int32), np.empty(most, np.float32), np.empty(most, np.float32))
        best = BestTransfers(np.full(groups, NONE), np.zeros(groups, np.int64), np.zeros(groups))
        start = _list_links(schedule, paths, boardings, costs, hop_of_call, first_trip, end_trip, best, out)
        return out.row[start:].copy(), out.cost[start:].copy(), out.walk[start:].copy()

    with on_all_cores() as pool:
        found = list(pool.map(of_some_trips, bounds[:-1], bounds[1:]))
    return Links(np.append(0, np.cumsum(counts)), *(np.concatenate(each) for each in zip(*found, strict=True)))


class BestTransfers(NamedTuple):
    """For each group, the last transfer to it that was kept."""

    trip: Ints
    boarding: Ints
    cost: Floats  # of riding to the transfer and making it, less a part that is the same all along the trip


@kernel
def _list_links(
    schedule: Schedule,
    paths: Transfers,
    boardings: Boardings,
    costs: Costs,
    hop_of_call: Ints,
    first_trip: int,
    end_trip: int,
    best: BestTransfers,
    out: Links,
) -> int:
    """Fill `out` from its end, and count each call's links in `out.first`. Returns where the links start."""
    place, hop_rows = len(out.row), len(boardings.hop)
    for trip in range(end_trip - 1, first_trip - 1, -1):
        last_call = schedule.first_call[trip + 1] - 1
        for call in range(last_call - 1, schedule.first_call[trip] - 1, -1):
            if hop_of_call[call] == NONE:
                continue
            place_before, arrival = place, schedule.arrival[call + 1]
            if schedule.alighting_group[call + 1] != NONE:
                place = list_transfers(
                    paths, boardings, costs, schedule.alighting_group[call + 1], arrival, trip, best, out, place
                )
            if call + 1 < last_call:
                place = _list_stay(schedule, hop_of_call, hop_rows, call + 1, arrival, out, place)
            else:
                for k in range(schedule.first_onward[trip], schedule.first_onward[trip + 1]):
                    onward_call = schedule.first_call[schedule.onward_trip[k]]
                    place = _list_stay(schedule, hop_of_call, hop_rows, onward_call, arrival, out, place)
            out.first[call] = place_before - place
    return place


@helper
def _list_stay(
    schedule: Schedule, hop_of_call: Ints, hop_rows: int, call: int, arrival: float, out: Links, place: int
) -> int:
    if hop_of_call[call] == NONE:
        return place
    out.row[place - 1] = hop_rows + hop_of_call[call]
    out.cost[place - 1] = (schedule.departure[call] - arrival) / 60
    out.walk[place - 1] = 0
    return place - 1


@helper
def list_transfers(
    paths: Transfers,
    boardings: Boardings,
    costs: Costs,
    source: int,
    arrival: float,
    trip: int,
    best: BestTransfers,
    out: Links,
    place: int,
) -> int:
    for path in range(paths.first[source], paths.first[source + 1]):
        group, walk, ready = paths.group[path], paths.walk[path], arrival + paths.needed[path] - ON_TIME
        start, end = boardings.first[group], boardings.first[group + 1]
        is_known = best.trip[group] == trip
        boarding = best.boarding[group] if is_known else _first_from(boardings.departure, start, end, ready)
        while boarding > start and boardings.departure[boarding - 1] >= ready:
            boarding -= 1
        while boarding < end and boardings.departure[boarding] < ready:
            boarding += 1
        if boarding == end:
            continue
        cost_so_far = arrival + costs.walk * walk - costs.wait * (arrival + walk)
        if is_known and best.boarding[group] <= boarding and best.cost[group] <= cost_so_far:
            continue
        best.trip[group], best.boarding[group], best.cost[group] = trip, boarding, cost_so_far
        wait = boardings.departure[boarding] - arrival - walk
        place -= 1
        out.row[place] = boarding
        out.cost[place] = costs.transfer + (costs.walk * walk + costs.wait * wait) / 60
        out.walk[place] = walk / 60
    return place


@helper
def _first_from(departure: Floats, low: int, high: int, ready: float) -> int:
    while low < high:
        middle = (low + high) // 2
        if departure[middle] < ready:
            low = middle + 1
        else:
            high = middle
    return low
