"""The clock minutes from one origin to every destination.

`scan.py` would need a pass for each 32 destinations. By the clock, one pass forward is enough: each row keeps the last
minute at which a passenger could set out and still get there. Anyone who sets out earlier can wait, and get there too.
Each hop's arrival then goes into that minute's bin at its stop. Going back through the bins with a running minimum
gives the earliest arrival at each stop for every minute.
"""

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel
from tnd_core.passengers.journeys.hops import Boardings, Hops
from tnd_core.passengers.journeys.scan import Access, Departures, minutes_to_spare
from tnd_core.passengers.journeys.schedule import NONE, Schedule


@kernel
def arrivals(
    schedule: Schedule,
    hops: Hops,
    boardings: Boardings,
    origin: Access,
    departures: Departures,
    latest: Ints,
    out: Floats,
) -> None:
    """Fill `out[stop, minute]`, which comes infinite, with minutes since the first departure. `latest` comes NONE."""
    for k in range(origin.first[0], origin.first[1]):
        for boarding in range(boardings.first[origin.place[k]], boardings.first[origin.place[k] + 1]):
            slack = minutes_to_spare(boardings, boarding, departures, origin.minutes[k])
            if slack >= 0:
                latest[boarding] = max(latest[boarding], min(int(slack), departures.minutes - 1))
    while _one_pass(hops, latest) and hops.has_cycles:
        pass
    for hop in range(len(hops.ride)):
        stop, minute = hops.end_stop[hop], latest[len(boardings.hop) + hop]
        if stop != NONE and minute != NONE:
            out[stop, minute] = min(out[stop, minute], (schedule.arrival[hops.call[hop] + 1] - departures.first) / 60)
    for stop in range(len(out)):
        for minute in range(departures.minutes - 2, -1, -1):
            out[stop, minute] = min(out[stop, minute], out[stop, minute + 1])


@helper
def _one_pass(hops: Hops, latest: Ints) -> bool:
    """Returns whether any link improved a row."""
    hop_rows, improved = len(hops.wait_for_next), False
    for hop in range(len(hops.ride)):
        boarding, row = hops.boarding[hop], hop_rows + hop
        if boarding != NONE:
            if boarding and hops.wait_for_next[boarding - 1] < np.inf:
                latest[boarding] = max(latest[boarding], latest[boarding - 1])
            latest[row] = max(latest[row], latest[boarding])
        for link in range(hops.first_link[hop], hops.first_link[hop + 1]):
            if latest[hops.link_row[link]] < latest[row]:
                latest[hops.link_row[link]], improved = latest[row], True
    return improved


@kernel
def mean_minutes(at_stops: Floats, destinations: Access, earliest: Floats, minutes: Floats) -> None:
    """`minutes` comes as each destination's walk, and leaves as the departures' mean. `earliest` is scratch space."""
    for destination in range(len(minutes)):
        for minute in range(len(earliest)):
            earliest[minute] = minute + minutes[destination]
        for k in range(destinations.first[destination], destinations.first[destination + 1]):
            at_stop, walk = at_stops[destinations.place[k]], destinations.minutes[k]
            for minute in range(len(earliest)):
                earliest[minute] = min(earliest[minute], at_stop[minute] + walk)
        total = 0.0
        for minute in range(len(earliest)):
            total += earliest[minute] - minute
        minutes[destination] = total / len(earliest)
