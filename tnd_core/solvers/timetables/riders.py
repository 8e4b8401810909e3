"""The trips that the search follows, with their walks to each stretch."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.compiled.lanes import WIDE, aligned
from tnd_core.model.habits import Habits
from tnd_core.passengers.journeys import hops
from tnd_core.passengers.journeys.router import Ends, Stops
from tnd_core.passengers.journeys.schedule import NONE
from tnd_core.passengers.journeys.walks import by_source
from tnd_core.solvers.timetables.kernels.riders import Access
from tnd_core.solvers.timetables.kernels.scan import NO_WAY, Ticks
from tnd_core.solvers.timetables.stretches import Stretches

_LONGEST_WALK = 32_000  # seconds that fit in the tables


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


class StretchWalks(NamedTuple):
    """Each walk between an end and a stop of a stretch."""

    end: Ints
    stretch: Ints
    seconds: Floats
    since_tail: Floats  # the seconds of riding from the stretch's tail to the stop


def stretch_walks(stretches: Stretches, ends: Ends, stop_count: int, *, to_board: bool) -> StretchWalks:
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


def cheapest(walks: StretchWalks, costs: Floats, ends: int, stretches: int) -> Floats:
    """[stretch, end]: the least of the `costs` of those walks."""
    table = np.full((stretches, ends), np.inf, np.float32)
    np.minimum.at(table, (walks.stretch, walks.end), costs.astype(np.float32))
    return table


def in_blocks(table: Floats, dtype: type) -> Ticks:
    """A table of any width as blocks of rows, each with 32 of its columns. Whole numbers stop at NO_WAY."""
    rows, columns = table.shape
    blocks = -(-columns // WIDE)
    wide = np.zeros((rows, blocks * WIDE), np.float32)
    wide[:, :columns] = table if dtype is np.float32 else np.rint(np.clip(table, 0, NO_WAY))
    laid = aligned(blocks * rows, WIDE, dtype)
    laid.reshape(blocks, rows, WIDE)[:] = wide.reshape(rows, blocks, WIDE).transpose(1, 0, 2)
    return laid


def seconds_on_foot(riders: Riders, stops: Stops, habits: Habits) -> Floats:
    """For each pair, to walk the whole way. A walk that would cost too much may be cut short."""
    walks, speed = stops.walking.walks, stops.walking.metres_a_minute
    origins, origin = np.unique(riders.origin, return_inverse=True)
    destinations, destination = np.unique(riders.destination, return_inverse=True)
    sources, targets = walks.locate(riders.points[origins]), walks.locate(riders.points[destinations])
    most = 2 * speed * habits.worst / habits.walk_weight if habits.walk_weight else np.inf
    metres, block = np.zeros(len(origin)), aligned(len(origins), WIDE, np.float32)
    for first in range(0, len(destinations), WIDE):
        walks.to_batch(sources, targets, np.arange(first, min(first + WIDE, len(destinations))), most, block)
        pairs = np.flatnonzero((destination >= first) & (destination < first + WIDE))
        metres[pairs] = block[origin[pairs], destination[pairs] - first]
    return 60 * metres / speed


def thinned(weights: Floats, most: int, random: np.random.Generator) -> Floats:
    """Weights for a draw of about `most` of some things, which stands for them all. The heaviest are always drawn."""
    if np.count_nonzero(weights) <= most:
        return weights
    step = weights.sum() / most
    for _ in range(20):  # until the chances add up to `most`
        step *= np.minimum(weights / step, 1).sum() / most
    chance, order = np.minimum(weights / step, 1), random.permutation(len(weights))
    is_drawn = np.zeros(len(weights), bool)
    is_drawn[order] = np.diff(np.floor(np.cumsum(chance[order]) + (start := random.random())), prepend=start // 1) > 0
    return np.where(is_drawn, np.maximum(weights, step), 0)
