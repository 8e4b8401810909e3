"""The backward scan of `passengers/journeys/scan.py`, made lighter for the search.

A hop here is a trip's run along a whole stretch, and passengers change only at key stops. Costs are whole ticks in 16
bits, where a tick is about a second of riding. Laying out the hops is compiled too, so that several timetables can be
scored side by side.

Invariant: a hop is linked only to hops that come later in the order, so one pass fills every row.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tnd_core.compiled import Flags, Ints, helper, kernel, signed, unsigned
from tnd_core.compiled.lanes import load, store
from tnd_core.passengers.journeys.hops import BestTransfers, Boardings, Links, Transfers, list_transfers
from tnd_core.passengers.journeys.schedule import NONE, Costs

Ticks = NDArray[Any]

NO_WAY = 65535

# The columns of `Layout.steps`.
_HOP, _STRETCH, _TO_FIRST_STOP, _RIDE, _BOARDING, _WAIT, _FIRST_LINK, _END_LINK = STEP_COLUMNS = range(8)


class Trips(NamedTuple):
    """Times are whole seconds."""

    first_hop: Ints  # [trip], and one more for the end
    stretch: Ints  # [hop]
    departure: Ints
    arrival: Ints
    onward: Ints  # [trip]: the one into which passengers may stay aboard, or NONE


class Graph(NamedTuple):
    tail: Ints  # [stretch]
    head: Ints
    boards: Flags  # at its tail
    alights: Flags  # at its head
    after_first_stop: Ints  # the usual seconds from its second stop to its head
    transfers: Transfers  # between key stops
    costs: Costs
    ticks: float  # in a second of riding
    start: int  # the first departure of a hop that matters
    end: int  # and the last


class Layout(NamedTuple):
    """Work space. Rows are first the hops', and then the boardings'."""

    buckets: Ints  # [second]
    rank: Ints  # [hop]: its place in the order of departures; NONE outside the hours that matter
    steps: Ints  # [rank, column]
    boardings: Boardings
    best: BestTransfers
    links: Links
    link_ticks: Ticks


@kernel
def lay_out(trips: Trips, graph: Graph, layout: Layout) -> int:
    """Returns the number of steps."""
    count = _order_hops(trips, graph, layout)
    _list_boardings(trips, graph, layout, count)
    _list_links(trips, graph, layout)
    return count


@helper
def _order_hops(trips: Trips, graph: Graph, layout: Layout) -> int:
    """A counting sort, which keeps each trip's own hops in turn."""
    buckets, count = layout.buckets, signed(0)
    for second in range(graph.end - graph.start + 1):
        buckets[second] = 0
    for hop in range(len(trips.stretch)):
        if graph.start <= trips.departure[hop] <= graph.end:
            buckets[trips.departure[hop] - graph.start] += 1
    for second in range(graph.end - graph.start + 1):
        size = buckets[second]
        buckets[second] = count
        count += size
    for hop in range(len(trips.stretch)):
        layout.rank[hop] = NONE
        if graph.start <= trips.departure[hop] <= graph.end:
            rank = layout.rank[hop] = buckets[trips.departure[hop] - graph.start]
            buckets[trips.departure[hop] - graph.start] += 1
            stretch, ride = trips.stretch[hop], trips.arrival[hop] - trips.departure[hop]
            layout.steps[rank, _HOP], layout.steps[rank, _STRETCH] = hop, stretch
            layout.steps[rank, _RIDE] = as_ticks(graph, ride)
            layout.steps[rank, _TO_FIRST_STOP] = as_ticks(graph, max(ride - graph.after_first_stop[stretch], 0))
    return count


@helper
def as_ticks(graph: Graph, seconds: float) -> int:
    return int(min(seconds * graph.ticks + 0.5, NO_WAY))


@helper
def _list_boardings(trips: Trips, graph: Graph, layout: Layout, count: int) -> None:
    steps, boardings, stops = layout.steps, layout.boardings, len(layout.boardings.first) - 1
    for stop in range(stops + 1):
        boardings.first[stop] = 0
    for rank in range(count):
        boardings.first[graph.tail[steps[rank, _STRETCH]]] += graph.boards[steps[rank, _STRETCH]]
    for stop in range(stops):
        boardings.first[stop + 1] += boardings.first[stop]
        layout.best.trip[stop] = NONE
    for rank in range(count - 1, -1, -1):  # each stop's list is filled from its end
        hop, stop = steps[rank, _HOP], graph.tail[steps[rank, _STRETCH]]
        steps[rank, _BOARDING] = NONE
        if graph.boards[steps[rank, _STRETCH]]:
            boardings.first[stop] -= 1
            boarding = steps[rank, _BOARDING] = boardings.first[stop]
            boardings.departure[boarding], boardings.hop[boarding] = trips.departure[hop], hop
    for rank in range(count):
        boarding, stop = steps[rank, _BOARDING], graph.tail[steps[rank, _STRETCH]]
        steps[rank, _WAIT] = NO_WAY
        if boarding != NONE and boarding + 1 < boardings.first[stop + 1]:
            gap = boardings.departure[boarding + 1] - boardings.departure[boarding]
            steps[rank, _WAIT] = as_ticks(graph, graph.costs.wait * gap)


@helper
def _list_links(trips: Trips, graph: Graph, layout: Layout) -> None:
    links, hops, place = layout.links, len(trips.stretch), len(layout.links.row)
    for trip in range(len(trips.onward)):
        following = NONE if trips.onward[trip] == NONE else trips.first_hop[trips.onward[trip]]
        for hop in range(trips.first_hop[trip + 1] - 1, trips.first_hop[trip] - 1, -1):
            rank, stretch, arrival, end = layout.rank[hop], trips.stretch[hop], float(trips.arrival[hop]), place
            if rank != NONE:
                if graph.alights[stretch]:
                    place = list_transfers(
                        graph.transfers,
                        layout.boardings,
                        graph.costs,
                        graph.head[stretch],
                        arrival,
                        trip,
                        layout.best,
                        links,
                        place,
                    )
                for link in range(place, end):
                    is_later = layout.rank[layout.boardings.hop[links.row[link]]] > rank
                    layout.link_ticks[link] = as_ticks(graph, 60 * links.cost[link]) if is_later else NO_WAY
                    links.row[link] += hops
                if following != NONE and layout.rank[following] > rank:
                    place -= 1
                    links.row[place] = following
                    layout.link_ticks[place] = as_ticks(graph, trips.departure[following] - arrival)
                layout.steps[rank, _FIRST_LINK], layout.steps[rank, _END_LINK] = place, end
            following = hop


@helper
def scan(layout: Layout, count: int, hops: int, egress: Ticks, first_row: int, rows: Ticks) -> None:
    """`egress[first_row + stretch]` is the cost from the stretch's second stop to each lane's destination."""
    steps, link_row, link_ticks = layout.steps, layout.links.row, layout.link_ticks
    for place in range(count):
        rank = unsigned(count - 1 - place)
        best = load(egress, unsigned(first_row + steps[rank, _STRETCH]), 0) + steps[rank, _TO_FIRST_STOP]
        onward = best + NO_WAY
        for link in range(unsigned(steps[rank, _FIRST_LINK]), unsigned(steps[rank, _END_LINK])):
            onward = min(load(rows, np.uint32(link_row[link]), 0) + link_ticks[link], onward)
        best = min(onward + steps[rank, _RIDE], best)
        store(rows, unsigned(steps[rank, _HOP]), 0, best)
        if steps[rank, _BOARDING] != NONE:
            row = unsigned(hops + steps[rank, _BOARDING])
            store(rows, row, 0, min(load(rows, row + unsigned(1), 0) + steps[rank, _WAIT], best))
