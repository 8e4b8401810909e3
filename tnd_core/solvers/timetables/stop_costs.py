"""What it costs to get to each key stop and on from it, on a design's real departures. `Estimator` needs these."""

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.compiled.lanes import WIDE, aligned
from tnd_core.passengers.journeys.schedule import NONE
from tnd_core.solvers.timetables.estimates import DrawnPairs
from tnd_core.solvers.timetables.graph import reversed_graph
from tnd_core.solvers.timetables.kernels import pricing
from tnd_core.solvers.timetables.kernels.layout import lay_out
from tnd_core.solvers.timetables.kernels.scan import Graph, Ticks, Trips
from tnd_core.solvers.timetables.lines import Design
from tnd_core.solvers.timetables.riders import RiderWalks, in_blocks
from tnd_core.solvers.timetables.scorer import Scorer


class StopCosts:
    def __init__(self, scorer: Scorer, walks: RiderWalks, pairs: DrawnPairs) -> None:
        self._scorer = scorer
        origins, self._origin = np.unique(walks.origin[pairs.drawn], return_inverse=True)
        destinations, self._destination = np.unique(walks.destination[pairs.drawn], return_inverse=True)
        self._access = in_blocks(walks.access[:, origins], np.uint16)
        self._egress = in_blocks(walks.egress[:, destinations], np.uint16)
        self._graph = scorer.graph._replace(after_first_stop=np.full(len(scorer.stretches), np.iinfo(np.int32).max))
        self._reversed_graph = reversed_graph(self._graph, scorer.span[1])

    def __call__(self, design: Design) -> tuple[Floats, Floats]:
        """`to_stop` and `from_stop` of `pricing.Labels`."""
        trips, (start, end) = self._scorer.joined(self._scorer.laid(design))[0], self._scorer.span
        to_stop = self._mean_costs(_reversed_trips(trips), self._reversed_graph, self._access, -end, -start)
        from_stop = self._mean_costs(trips, self._graph, self._egress, start, end)
        by_pair = to_stop.take(self._origin, axis=1), from_stop.take(self._destination, axis=1)
        return in_blocks(by_pair[0], np.float32), in_blocks(by_pair[1], np.float32)

    def _mean_costs(self, trips: Trips, graph: Graph, to_ends: Ticks, start: float, end: float) -> Floats:
        layout, rows = self._scorer.work_space(trips, graph)
        count, stops = lay_out(trips, graph, layout), len(layout.reached.trip)
        at_stop = aligned(stops, WIDE, np.float32)
        out = aligned(stops, len(to_ends) // len(graph.tail) * WIDE, np.float32)
        pricing.mean_costs(graph, layout, count, to_ends, float(start), float(end), rows, at_stop, out)
        return out


def _reversed_trips(trips: Trips) -> Trips:
    """As they would be seen with time running backward."""
    count, onward = len(trips.onward), np.full(len(trips.onward), NONE)
    stays = np.flatnonzero(trips.onward != NONE)
    onward[count - 1 - trips.onward[stays]] = count - 1 - stays
    first_hop = trips.first_hop[-1] - trips.first_hop[::-1]
    return Trips(first_hop, trips.stretch[::-1].copy(), -trips.arrival[::-1], -trips.departure[::-1], onward)
