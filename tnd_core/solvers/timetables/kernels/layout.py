"""Putting a timetable's hops in order and linking them, for `scan.py`.

This is compiled too, so that several timetables can be scored side by side.
"""

import numpy as np

from tnd_core.compiled import helper, kernel, signed, unsigned
from tnd_core.passengers.journeys.schedule import NONE
from tnd_core.solvers.timetables.kernels.scan import (
    END_LINK,
    FIRST_LINK,
    NEXT_ROW,
    NO_WAY,
    RIDE,
    STEP_COLUMNS,
    STRETCH,
    TO_FIRST_STOP,
    WAIT,
    Boardings,
    Graph,
    Layout,
    Reached,
    Trips,
)

_NEVER = 2**31 - 1  # seconds
_SLOT = 128  # seconds


def empty_layout(graph: Graph, hops: int, links: int) -> Layout:
    """With room for that many."""
    stops, seconds = len(graph.transfers.first) - 1, graph.end - graph.start + 1

    def whole(*shape: int) -> np.ndarray:
        return np.zeros(shape, np.int32)

    return Layout(
        whole(seconds),
        whole(hops),
        whole(hops),
        whole(hops, len(STEP_COLUMNS)),
        Boardings(whole(stops + 1), whole(hops + stops), whole(hops + stops), whole(stops, seconds // _SLOT + 1)),
        Reached(whole(stops), whole(stops), np.zeros(stops)),
        whole(links),
        np.zeros(links, np.uint16),
    )


@kernel
def lay_out(trips: Trips, graph: Graph, layout: Layout) -> int:
    """Returns the number of steps."""
    count = _order_hops(trips, graph, layout)
    _list_boardings(trips, graph, layout, count)
    _index_boardings(graph, layout.boardings)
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
            buckets[unsigned(trips.departure[hop] - graph.start)] += 1
    for second in range(graph.end - graph.start + 1):
        size = buckets[second]
        buckets[second] = count
        count += size
    for hop in range(len(trips.stretch)):
        layout.rank[hop] = NONE
        if graph.start <= trips.departure[hop] <= graph.end:
            second = unsigned(trips.departure[hop] - graph.start)
            rank = unsigned(buckets[second])
            buckets[second] += 1
            layout.rank[hop], layout.hop[rank] = rank, hop
            stretch, ride = unsigned(trips.stretch[hop]), trips.arrival[hop] - trips.departure[hop]
            to_first_stop = max(ride - graph.after_first_stop[stretch], 0)
            layout.steps[rank, STRETCH] = stretch
            layout.steps[rank, RIDE] = _whole(ride * graph.ticks)
            layout.steps[rank, TO_FIRST_STOP] = _whole(to_first_stop * graph.ticks)
    return count


@helper
def _whole(ticks: float) -> int:
    return int(min(ticks + 0.5, NO_WAY))


@helper
def _list_boardings(trips: Trips, graph: Graph, layout: Layout, count: int) -> None:
    steps, (first, departure, row, _) = layout.steps, layout.boardings
    stops = len(first) - 1
    for stop in range(stops + 1):
        first[stop] = stop < stops
    for rank in range(count):
        stretch = unsigned(steps[rank, STRETCH])
        first[unsigned(graph.tail[stretch])] += graph.boards[stretch]
    for stop in range(stops):
        first[stop + 1] += first[stop]
        first[stop] -= 1
        departure[first[stop]], row[first[stop]] = _NEVER, 2 * count
    for rank in range(count - 1, -1, -1):  # each stop's list is filled from its end
        stretch, time = unsigned(steps[rank, STRETCH]), trips.departure[unsigned(layout.hop[rank])]
        at = unsigned(graph.tail[stretch])
        following = unsigned(first[at])
        steps[rank, NEXT_ROW] = row[following]
        steps[rank, WAIT] = _whole(graph.costs.wait * graph.ticks * (departure[following] - time))
        if graph.boards[stretch]:
            first[at] -= 1
            departure[unsigned(first[at])], row[unsigned(first[at])] = time, 2 * rank + 1


@helper
def _index_boardings(graph: Graph, boardings: Boardings) -> None:
    first, departure, _, first_in_slot = boardings
    slots = first_in_slot.shape[1]
    for stop in range(len(first) - 1):
        for slot in range(slots):
            first_in_slot[stop, slot] = 0
        for boarding in range(first[stop], first[stop + 1] - 1):
            first_in_slot[stop, _slot(departure[boarding] - graph.start)] += 1
        earlier = first[stop]
        for slot in range(slots):
            size = first_in_slot[stop, slot]
            first_in_slot[stop, slot] = earlier
            earlier += size


@helper
def _slot(seconds: float) -> int:
    return unsigned(seconds) // unsigned(_SLOT)


@helper
def _list_links(trips: Trips, graph: Graph, layout: Layout) -> None:
    """A transfer is left out where staying aboard for longer reaches the same boarding, at no more cost."""
    paths, costs, reached, link = graph.transfers, graph.costs, layout.reached, signed(0)
    _, departure, row, first_in_slot = layout.boardings
    ride, walk, wait = graph.ticks, graph.ticks * costs.walk, graph.ticks * costs.wait
    penalty = 60 * graph.ticks * costs.transfer
    for stop in range(len(reached.trip)):
        reached.trip[stop] = NONE
    for trip in range(len(trips.onward)):
        following = NONE if trips.onward[trip] == NONE else trips.first_hop[trips.onward[trip]]
        for hop in range(trips.first_hop[trip + 1] - 1, trips.first_hop[trip] - 1, -1):
            rank, stretch, arrival = layout.rank[hop], unsigned(trips.stretch[hop]), trips.arrival[hop]
            next_hop, following = following, hop
            if rank == NONE:
                continue
            layout.steps[rank, FIRST_LINK], first_path = link, paths.first[graph.head[stretch]]
            end_path = paths.first[graph.head[stretch] + 1] if graph.alights[stretch] else first_path
            for path in range(unsigned(first_path), unsigned(end_path)):
                target, ready = unsigned(paths.group[path]), arrival + paths.needed[path]
                boarding = unsigned(first_in_slot[target, _slot(min(ready, graph.end) - graph.start)])
                while departure[boarding] < ready:
                    boarding += unsigned(1)
                on_foot = (walk - wait) * paths.walk[path]
                so_far = (ride - wait) * arrival + on_foot
                is_caught = (reached.trip[target] == trip) & (reached.boarding[target] <= signed(boarding))
                if is_caught & (reached.ticks[target] <= so_far):
                    continue
                reached.trip[target], reached.boarding[target], reached.ticks[target] = trip, boarding, so_far
                layout.link_row[unsigned(link)] = row[boarding]
                layout.link_ticks[unsigned(link)] = _whole(penalty + on_foot + wait * (departure[boarding] - arrival))
                link += row[boarding] > 2 * rank + 1
            if next_hop != NONE and layout.rank[next_hop] > rank:
                layout.link_row[link] = 2 * layout.rank[next_hop]
                layout.link_ticks[link] = _whole(ride * (trips.departure[next_hop] - arrival))
                link += 1
            layout.steps[rank, END_LINK] = link
