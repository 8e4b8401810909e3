"""Which vehicle runs each new trip.

Today's trips keep their blocks. In the order of their starts, each new trip joins the block that wastes least, among
those that can be there in time and that leave room for their own next trip. So new trips fill the gaps in today's
blocks, and a new block starts only where none fits.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Ints, helper, kernel
from tnd_core.model.connections import LONGEST_STAY
from tnd_core.passengers.journeys.schedule import NONE
from tnd_core.solvers.timetables.kernels.fleet import Duties, empty_seconds

NEW = -2  # the block of a trip that has yet to get one

# What a choice wastes, in seconds of standing idle.
_EMPTY_SECOND, _OTHER_STOP, _OTHER_LINE = 4, LONGEST_STAY, 300


class _Blocks(NamedTuple):
    last: Ints  # [block]: its latest trip so far
    upcoming: Ints  # [block]: the next of its trips of today
    next_today: Ints  # [trip]: the next of today's trips in its block


def assign_blocks(duties: Duties, line: Ints, pool: Ints, block: Ints, todays_blocks: int) -> Ints:
    """Fills in `block`, where it is NEW. A block stays within one `pool` of vehicles.

    Returns for each trip the one into which passengers may stay aboard, or NONE.
    """
    most = todays_blocks + len(block)
    onward = np.full(len(block), NONE)
    _assign(duties, line, pool, block, todays_blocks, _Blocks(*np.full((3, most), NONE)), onward)
    return onward


@kernel
def _assign(duties: Duties, line: Ints, pool: Ints, block: Ints, count: int, blocks: _Blocks, onward: Ints) -> None:
    for trip in range(len(block) - 1, -1, -1):
        if block[trip] >= 0:
            blocks.next_today[trip], blocks.upcoming[block[trip]] = blocks.upcoming[block[trip]], trip
    for trip in range(len(block)):
        if block[trip] == NONE:
            continue
        if block[trip] == NEW:
            block[trip] = _best_block(duties, line, pool, blocks, count, trip)
            count = max(count, block[trip] + 1)
        else:
            blocks.upcoming[block[trip]] = blocks.next_today[trip]
        last = blocks.last[block[trip]]
        blocks.last[block[trip]] = trip
        is_at_its_start = last != NONE and duties.last_stop[last] == duties.first_stop[trip]
        if is_at_its_start and 0 <= duties.start[trip] - duties.end[last] <= LONGEST_STAY:
            onward[last] = trip


@helper
def _best_block(duties: Duties, line: Ints, pool: Ints, blocks: _Blocks, count: int, trip: int) -> int:
    chosen, least = count, np.inf
    for block in range(count):
        last, upcoming = blocks.last[block], blocks.upcoming[block]
        if last == NONE and upcoming == NONE:
            continue
        if upcoming != NONE and _waste(duties, line, pool, trip, upcoming, np.inf) == np.inf:
            continue
        if last == NONE:  # a block that has yet to begin is the last resort
            waste = 86400 + _waste(duties, line, pool, trip, upcoming, np.inf)
        else:
            waste = _waste(duties, line, pool, last, trip, least)
        if waste < least:
            chosen, least = block, waste
    return chosen


@helper
def _waste(duties: Duties, line: Ints, pool: Ints, before: int, after: int, most: float) -> float:
    """Of one vehicle running both trips in turn. Infinite where it cannot, and perhaps where that is over `most`."""
    idle = duties.start[after] - duties.free[before]
    if idle < 0 or idle >= most or pool[before] != pool[after]:
        return np.inf
    source, target = duties.last_stop[before], duties.first_stop[after]
    empty = empty_seconds(duties.xyz, source, target)
    if empty > idle:
        return np.inf
    return idle + _EMPTY_SECOND * empty + _OTHER_STOP * (source != target) + _OTHER_LINE * (line[before] != line[after])
