"""A quick guess at what one more line would save, for many lines and all headways at once.

`mean_costs` gives each key stop's cost to each destination, as a mean over the hours. Run on a timetable that is
reversed in time, it gives the cost from each origin. A line is then priced in one pass along its stretches, with 32
pairs side by side. Its departures are taken to fall at random among the others', so a passenger takes it whenever its
wait happens to make it the better way. That credits a line for sharing a corridor, but knows nothing of connections.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel
from tnd_core.compiled.lanes import WIDE, as_floats, load, store, total, where
from tnd_core.solvers.timetables.kernels.scan import Graph, Layout, Ticks, scan

LEVELS = 4  # that stand for the spread of a pair's present costs over the hours


class Labels(NamedTuple):
    """In ticks. Each table has a block of rows for each group of 32 pairs."""

    access: Floats  # [group and stretch]: from the origin, on foot and then aboard, to the stretch's head
    egress: Floats  # [group and stretch]: aboard at its tail, and then on foot to the destination
    to_stop: Floats  # [group and key stop]: from the origin, by other lines
    from_stop: Floats  # [group and key stop]: to the destination, by other lines
    levels: Floats  # [group and level]
    weight: Floats  # [group]
    rescue: Floats  # [group]: what it is worth to give the pair any way at all


class Lines(NamedTuple):
    first_run: Ints  # [line], and one more for the end
    first_stretch: Ints  # [run], and one more for the end
    stretch: Ints


@kernel
def mean_costs(
    graph: Graph,
    layout: Layout,
    count: int,
    egress: Ticks,
    start: float,
    end: float,
    rows: Ticks,
    at_stop: Floats,
    out: Floats,
) -> None:
    """Fill `out[key stop, destination]` for someone who gets off there between `start` and `end`."""
    boardings, paths, costs = layout.boardings, graph.transfers, graph.costs
    worst = 60 * costs.worst * graph.ticks
    for batch in range(out.shape[1] // WIDE):
        scan(layout, count, egress, batch * len(graph.tail), rows)
        for stop in range(len(at_stop)):
            since, area = start, as_floats(load(egress, 0, 0)) * 0.0
            for boarding in range(boardings.first[stop], boardings.first[stop + 1] - 1):
                departure = boardings.departure[boarding]
                until = min(departure, end)
                if until > since:
                    wait = costs.wait * graph.ticks * (departure - (since + until) / 2)
                    cost = as_floats(load(rows, boardings.row[boarding], 0)) + wait
                    area = area + min(cost, worst) * (until - since)
                    since = until
            store(at_stop, stop, 0, (area + worst * (end - since)) / (end - start))
        for stop in range(len(at_stop)):
            best = load(at_stop, stop, 0) + worst
            for path in range(paths.first[stop], paths.first[stop + 1]):
                seconds = costs.walk * paths.walk[path] + costs.wait * (paths.needed[path] - paths.walk[path])
                best = min(load(at_stop, paths.group[path], 0) + (60 * costs.transfer + seconds) * graph.ticks, best)
            store(out, stop, batch * WIDE, best)


@kernel
def price_lines(graph: Graph, ride: Floats, labels: Labels, lines: Lines, longest_waits: Floats, saved: Floats) -> None:
    """Add to `saved[line, headway]`. `ride` is each stretch's cost, and `longest_waits` each whole headway's."""
    worst = 60 * graph.costs.worst * graph.ticks
    for group in range(len(labels.weight)):
        weight = load(labels.weight, group, 0) / LEVELS
        for line in range(len(lines.first_run) - 1):
            best = weight + np.inf
            for run in range(lines.first_run[line], lines.first_run[line + 1]):
                best = min(_cost_by(graph, ride, labels, lines, group, run), best)
            rescued = total(where(best < worst, load(labels.rescue, group, 0), 0.0))
            for headway in range(len(longest_waits)):
                longest, gain = longest_waits[headway], weight * 0.0
                for level in range(LEVELS):
                    present = load(labels.levels, group * LEVELS + level, 0)
                    lead = present - min(best, present)
                    waits_that_gain = min(lead, longest)
                    gain = gain + waits_that_gain * (lead - waits_that_gain * 0.5)
                saved[line, headway] += total(gain * weight) / longest + rescued


@helper
def _cost_by(graph: Graph, ride: Floats, labels: Labels, lines: Lines, group: int, run: int):  # type: ignore[no-untyped-def]
    """Each pair's best journey that takes this run, without the wait for it."""
    stretches, stops = group * len(graph.tail), group * (len(graph.transfers.first) - 1)
    best = aboard = load(labels.weight, group, 0) + np.inf
    for k in range(lines.first_stretch[run], lines.first_stretch[run + 1]):
        stretch = lines.stretch[k]
        aboard = min(load(labels.to_stop, stops + graph.tail[stretch], 0), aboard)
        best = min(aboard + load(labels.egress, stretches + stretch, 0), best)
        aboard = min(load(labels.access, stretches + stretch, 0), aboard + ride[stretch])
        best = min(aboard + load(labels.from_stop, stops + graph.head[stretch], 0), best)
    return best
