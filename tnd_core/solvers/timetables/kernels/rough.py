"""Journeys by headways alone, with 32 pairs side by side.

A line's next departure is taken to be a random part of its headway away. A passenger takes it whenever that makes it
better than what the more frequent lines offer on average. Costs are in ticks, as in `pricing.py`.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel
from tnd_core.compiled.lanes import load, store
from tnd_core.solvers.timetables.kernels.scan import Graph

_LATER_RIDES = 2  # after the first
_WAIT_AT_A_TRANSFER = 0.8  # of a random one, as passengers choose a departure that connects


class Services(NamedTuple):
    """The most frequent first."""

    first_stretch: Ints  # [service], and one more for the end
    stretch: Ints
    longest_wait: Floats  # [service]


@kernel
def onward_costs(graph: Graph, ride: Floats, services: Services, egress: Floats, at_stop: Floats, out: Floats) -> None:
    """Fill `out[group and key stop]` for someone who gets off there, and goes on by other lines."""
    paths, costs, stops = graph.transfers, graph.costs, len(at_stop)
    worst = 60 * costs.worst * graph.ticks
    for group in range(len(out) // stops):
        first_stop, first_stretch = group * stops, group * len(graph.tail)
        no_way = min(load(egress, 0, 0), 0.0) + worst
        for stop in range(stops):
            store(out, first_stop + stop, 0, no_way)
        for _ in range(_LATER_RIDES):
            for stop in range(stops):
                store(at_stop, stop, 0, no_way)
            for service in range(len(services.longest_wait)):
                aboard, longest = no_way, _WAIT_AT_A_TRANSFER * services.longest_wait[service]
                for k in range(services.first_stretch[service + 1] - 1, services.first_stretch[service] - 1, -1):
                    stretch = services.stretch[k]
                    onward = min(aboard, load(out, first_stop + graph.head[stretch], 0)) + ride[stretch]
                    aboard = min(onward, load(egress, first_stretch + stretch, 0))
                    tail = graph.tail[stretch]
                    store(at_stop, tail, 0, _with_service(load(at_stop, tail, 0), aboard, longest))
            for stop in range(stops):
                best = no_way
                for path in range(paths.first[stop], paths.first[stop + 1]):
                    seconds = costs.walk * paths.walk[path] + costs.wait * (paths.needed[path] - paths.walk[path])
                    best = min(
                        load(at_stop, paths.group[path], 0) + (60 * costs.transfer + seconds) * graph.ticks, best
                    )
                store(out, first_stop + stop, 0, best)


@kernel
def pair_costs(
    graph: Graph, ride: Floats, services: Services, ends: tuple[Floats, Floats], onward: Floats, out: Floats
) -> None:
    """`ends` are the access and the egress. `out` has two rows a group, for the mean and for the least cost.

    They come with the cost on foot.
    """
    access, egress = ends
    stops = len(graph.transfers.first) - 1
    for group in range(len(out) // 2):
        first_stop, first_stretch = group * stops, group * len(graph.tail)
        least = load(out, 2 * group, 0)
        mean = min(least, 60 * graph.costs.worst * graph.ticks)
        for service in range(len(services.longest_wait)):
            best = aboard = mean + np.inf
            for k in range(services.first_stretch[service], services.first_stretch[service + 1]):
                stretch = services.stretch[k]
                best = min(aboard + load(egress, first_stretch + stretch, 0), best)
                aboard = min(load(access, first_stretch + stretch, 0), aboard + ride[stretch])
                best = min(aboard + load(onward, first_stop + graph.head[stretch], 0), best)
            mean, least = _with_service(mean, best, services.longest_wait[service]), min(least, best)
        store(out, 2 * group, 0, mean)
        store(out, 2 * group + 1, 0, least)


@helper
def _with_service(present, cost, longest_wait: float):  # type: ignore[no-untyped-def]
    """`cost` is that of the service, without the wait for it."""
    lead = present - min(cost, present)
    waits_that_gain = min(lead, longest_wait)
    return present - waits_that_gain * (lead - waits_that_gain * 0.5) * (1 / longest_wait)
