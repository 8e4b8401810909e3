"""The backward scan of `passengers/journeys/scan.py`, made lighter for the search.

A hop here is a trip's run along a whole stretch, and passengers change only at key stops. Costs are whole ticks in 16
bits, where a tick is about a second of riding. `layout.py` prepares the hops.

The hop of rank r has two rows: 2r for someone who is aboard, and 2r + 1 for someone at its stop, who may take it or
wait on. A row of no way comes last. A link leads from a hop's arrival to a row.

Invariant: a hop is linked only to rows that come after its own, so one pass fills every row.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tnd_core.compiled import Flags, Floats, Ints, helper, unsigned
from tnd_core.compiled.lanes import load, store
from tnd_core.passengers.journeys.hops import Transfers
from tnd_core.passengers.journeys.schedule import Costs

Ticks = NDArray[Any]

NO_WAY = 65535

# The columns of `Layout.steps`.
STRETCH, TO_FIRST_STOP, RIDE, NEXT_ROW, WAIT, FIRST_LINK, END_LINK = STEP_COLUMNS = range(7)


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


class Boardings(NamedTuple):
    """Each key stop's in the order of their times. Its last one never departs, and has the row of no way."""

    first: Ints  # [key stop], and one more for the end
    departure: Ints  # [boarding]
    row: Ints  # [boarding]
    first_in_slot: Ints  # [key stop, slot of time]: its first boarding in that slot, or else after it


class Reached(NamedTuple):
    """For each key stop, the best transfer to it from the later hops of one trip."""

    trip: Ints
    boarding: Ints
    ticks: Floats  # of riding and walking there, less those of waiting as long


class Layout(NamedTuple):
    """Work space."""

    buckets: Ints  # [second]
    rank: Ints  # [hop]: its place in the order of departures; NONE outside the hours that matter
    hop: Ints  # [rank]
    steps: Ints  # [rank, column]
    boardings: Boardings
    reached: Reached
    link_row: Ints
    link_ticks: Ticks


@helper
def scan(layout: Layout, count: int, egress: Ticks, first_row: int, rows: Ticks) -> None:
    """`egress[first_row + stretch]` is the cost from the stretch's second stop to each lane's destination."""
    steps, link_row, link_ticks = layout.steps, layout.link_row, layout.link_ticks
    store(rows, 2 * count, 0, NO_WAY)
    for place in range(count):
        rank = unsigned(count - 1 - place)
        best = load(egress, unsigned(first_row + steps[rank, STRETCH]), 0) + steps[rank, TO_FIRST_STOP]
        onward = best + NO_WAY
        for link in range(unsigned(steps[rank, FIRST_LINK]), unsigned(steps[rank, END_LINK])):
            onward = min(load(rows, np.uint32(link_row[link]), 0) + link_ticks[link], onward)
        best = min(onward + steps[rank, RIDE], best)
        waiting_on = load(rows, np.uint32(steps[rank, NEXT_ROW]), 0) + steps[rank, WAIT]
        store(rows, rank + rank, 0, best)
        store(rows, rank + rank + unsigned(1), 0, min(waiting_on, best))
