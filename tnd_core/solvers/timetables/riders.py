"""The trips that the search follows, with their walks to each stretch."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.compiled.lanes import WIDE, aligned
from tnd_core.model.limits import Use
from tnd_core.passengers.journeys import hops
from tnd_core.passengers.journeys.router import Ends, Stops
from tnd_core.passengers.journeys.schedule import NONE, Costs
from tnd_core.passengers.journeys.walks import by_source
from tnd_core.solvers.timetables.kernels.riders import Access
from tnd_core.solvers.timetables.kernels.scan import NO_WAY, Ticks
from tnd_core.solvers.timetables.line_space import LineSpace
from tnd_core.solvers.timetables.stretches import Stretches

_LONGEST_WALK = 32_000  # seconds that fit in the tables
_MARGIN = 0.98  # of the worst journey: a way that costs more here may be none when it is followed exactly


@dataclass(frozen=True, eq=False)
class Riders:
    """Pairs of positions.

    Attributes:
        points: The longitude and latitude of each end.
        origin: For each pair, a row of `points`.
        destination: Likewise.
        weight: What it counts for in the search. A pair of no weight is only watched.
        must_keep: Whether it may not lose its way.
    """

    points: Floats
    origin: Ints
    destination: Ints
    weight: Floats
    must_keep: Flags


@dataclass(frozen=True, eq=False)
class Score:
    """Each array but the last has the minutes of each pair, or a fact about it."""

    minutes: Floats
    spread: Floats  # their standard deviation over the hours
    least: Floats  # at the best time to set out
    is_stranded: Flags
    buses: Ints  # [stop]
    use: Use


class RiderWalks:
    """`origin` and `destination` number each pair's ends afresh. Costs are in ticks.

    Attributes:
        access: [stretch, origin]: on foot and then aboard, to the stretch's head.
        egress: [stretch, destination]: aboard at its tail, and then on foot.
        on_foot: [pair]: walking the whole way.
    """

    def __init__(self, space: LineSpace, riders: Riders) -> None:
        stretches, travellers, costs, ticks = space.stretches, space.travellers, space.graph.costs, space.graph.ticks
        self._riders, self._worst, stops = riders, costs.worst, len(space.baseline.today.stops)
        origins, self.origin = np.unique(riders.origin, return_inverse=True)
        destinations, self.destination = np.unique(riders.destination, return_inverse=True)
        on = self.to_board = _stretch_walks(stretches, travellers.ends(riders.points[origins]), stops, to_board=True)
        off = _stretch_walks(stretches, travellers.ends(riders.points[destinations]), stops, to_board=False)
        to_head = stretches.seconds[on.stretch] - on.since_tail + costs.walk * on.seconds
        self.access = _cheapest(on, ticks * to_head, len(origins), len(stretches))
        from_tail = off.since_tail + costs.walk * off.seconds
        self.egress = _cheapest(off, ticks * from_tail, len(destinations), len(stretches))
        self.on_foot = costs.walk * ticks * _seconds_on_foot(riders, travellers.stops, costs)

    def longest_kept(self, todays_least: Floats) -> Floats:
        """The minutes at the best time to set out, beyond which a pair counts as stranded."""
        return np.where(self._riders.must_keep, np.maximum(todays_least + 0.01, _MARGIN * self._worst), np.inf)


class StretchWalks(NamedTuple):
    """Each walk between an end and a stop of a stretch."""

    end: Ints
    stretch: Ints
    seconds: Floats
    since_tail: Floats  # the seconds of riding from the stretch's tail to the stop


def _stretch_walks(stretches: Stretches, ends: Ends, stop_count: int, *, to_board: bool) -> StretchWalks:
    calls = [
        (stop, number, (times.departure if to_board else times.arrival)[place])
        for number, (stops, times) in enumerate(zip(stretches.stops, stretches.times, strict=True))
        for place, stop in enumerate(stops)
        if (place < len(stops) - 1 and times.boards[place] if to_board else place and times.alights[place])
    ]
    stop, stretch, since_tail = np.array(calls, np.int64).reshape(-1, 3).T
    at_stop = by_source(stop_count, stop, stretch, since_tail.astype(float))
    walk, member = hops.members(at_stop.first, ends.to_stops.place)
    end = np.repeat(np.arange(len(ends)), np.diff(ends.to_stops.first))
    return StretchWalks(end[walk], at_stop.other[member], 60 * ends.to_stops.minutes[walk], at_stop.metres[member])


def access_table(walks: StretchWalks, ends: int, stretches: int) -> Access:
    walk, offset = np.full((2, ends, stretches), NONE, np.int16)
    order = np.argsort(walks.since_tail - walks.seconds, kind="stable")  # the last to be written stays
    cells = walks.end[order], walks.stretch[order]
    walk[cells] = np.rint(np.minimum(walks.seconds[order], _LONGEST_WALK))
    offset[cells] = np.minimum(walks.since_tail[order], _LONGEST_WALK)
    return Access(walk, offset)


def _cheapest(walks: StretchWalks, costs: Floats, ends: int, stretches: int) -> Floats:
    """[stretch, end]: the least of the `costs` of those walks."""
    table: np.ndarray = np.full((stretches, ends), np.inf, np.float32)
    np.minimum.at(table, (walks.stretch, walks.end), costs.astype(np.float32))
    return table


def in_blocks(table: np.ndarray, dtype: type) -> Ticks:
    """A table of any width as blocks of rows, each with 32 of its columns. Whole numbers stop at NO_WAY."""
    rows, columns = table.shape
    blocks = -(-columns // WIDE)
    wide = np.zeros((rows, blocks * WIDE), np.float32)
    wide[:, :columns] = table if dtype is np.float32 else np.rint(np.clip(table, 0, NO_WAY))
    laid = aligned(blocks * rows, WIDE, dtype)
    laid.reshape(blocks, rows, WIDE)[:] = wide.reshape(rows, blocks, WIDE).transpose(1, 0, 2)
    return laid


def _seconds_on_foot(riders: Riders, stops: Stops, costs: Costs) -> Floats:
    """For each pair, to walk the whole way. A walk that would cost too much may be cut short."""
    walks, speed = stops.walking.walks, stops.walking.metres_a_minute
    origins, origin = np.unique(riders.origin, return_inverse=True)
    destinations, destination = np.unique(riders.destination, return_inverse=True)
    sources, targets = walks.locate(riders.points[origins]), walks.locate(riders.points[destinations])
    most = 2 * speed * costs.worst / costs.walk if costs.walk else np.inf
    metres, block = np.zeros(len(origin)), aligned(len(origins), WIDE, np.float32)
    for first in range(0, len(destinations), WIDE):
        walks.to_batch(sources, targets, np.arange(first, min(first + WIDE, len(destinations))), most, block)
        pairs = np.flatnonzero((destination >= first) & (destination < first + WIDE))
        metres[pairs] = block[origin[pairs], destination[pairs] - first]
    return 60 * metres / speed
