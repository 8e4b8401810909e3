"""The stretches and the transfers between them, as the kernels take them."""

from itertools import pairwise

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.model.habits import Habits
from tnd_core.model.timetable import Timetable
from tnd_core.model.travellers import Travellers, costs_of
from tnd_core.passengers.journeys import hops
from tnd_core.passengers.journeys.hops import Transfers
from tnd_core.passengers.journeys.schedule import NONE
from tnd_core.passengers.journeys.walks import DETOUR
from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.kernels.scan import Graph
from tnd_core.solvers.timetables.stretches import Stretches

_MOST_TICKS = 30_000  # for the worst journey
EARLY = 900  # seconds before the hours, in which a hop may leave and still pick someone up


def graph_of(baseline: Baseline, stretches: Stretches, travellers: Travellers, habits: Habits) -> Graph:
    """Of the rules for transfers, those that hold for a whole stop are kept."""
    walking, key_of = travellers.stops.walking, stretches.key_of
    paths = hops.transfers(travellers.schedule, travellers.stops.between, walking.metres_a_minute / 60, DETOUR)
    key_of = np.append(key_of, np.full(len(paths.first) - 1 - len(key_of), NONE))
    source, target = np.repeat(key_of, np.diff(paths.first)), key_of[paths.group]
    kept = np.flatnonzero((source != NONE) & (target != NONE))
    kept = kept[_leads_somewhere_new(baseline.today, stretches, source[kept], target[kept], paths.walk[kept])]
    first = np.append(0, np.cumsum(np.bincount(source[kept], minlength=len(stretches.key_stops))))
    costs, (start, end) = costs_of(habits), baseline.day.span
    longest_journey = min(costs.worst / (min(1, costs.walk, costs.wait) or 1e-9), 1440)
    return Graph(
        stretches.tail,
        stretches.head,
        np.array([times.boards[0] for times in stretches.times]),
        np.array([times.alights[-1] for times in stretches.times]),
        np.array([times.arrival[-1] - times.arrival[1] for times in stretches.times]),
        Transfers(first, target[kept].astype(np.int32), paths.walk[kept], paths.needed[kept]),
        costs,
        min(1.0, _MOST_TICKS / (60 * costs.worst)),
        start - EARLY,
        end + int(60 * longest_journey),
    )


def _leads_somewhere_new(today: Timetable, stretches: Stretches, source: Ints, target: Ints, walk: Floats) -> Flags:
    """Which transfers reach a pattern of today that no shorter one from the same stop does. The rest add little."""
    calls, patterns_at = today.calls, [0] * len(stretches.key_stops)  # one bit for each pattern
    patterns = dict.fromkeys(tuple(calls.stop[first : end - 1].tolist()) for first, end in pairwise(calls.first))
    for bit, stops in enumerate(patterns):
        for key_stop in stretches.key_of[list(stops)].tolist():
            if key_stop != NONE:
                patterns_at[key_stop] |= 1 << bit
    is_kept, reached = walk == 0, [0] * len(patterns_at)
    for k in np.argsort(walk, kind="stable").tolist():
        is_kept[k] |= bool(patterns_at[target[k]] & ~reached[source[k]])
        reached[source[k]] |= patterns_at[target[k]]
    return is_kept


def reversed_graph(graph: Graph, end: int) -> Graph:
    """As it is seen with time running backward from `end`, for as long as the other runs on after it."""
    shift = graph.end - end
    paths, stops = graph.transfers, len(graph.transfers.first) - 1
    source, order = np.repeat(np.arange(stops, dtype=np.int32), np.diff(paths.first)), np.argsort(paths.group)
    first = np.append(0, np.cumsum(np.bincount(paths.group, minlength=stops)))
    return graph._replace(
        tail=graph.head,
        head=graph.tail,
        boards=graph.alights,
        alights=graph.boards,
        transfers=Transfers(first, source[order], paths.walk[order], paths.needed[order]),
        start=-graph.end + shift,
        end=-graph.start + shift,
    )
