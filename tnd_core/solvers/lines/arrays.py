"""Between plans and the arrays that kernels take."""

from collections.abc import Sequence
from typing import cast

import numpy as np
from scipy.sparse.csgraph import dijkstra

from tnd_core.compiled import Floats
from tnd_core.compiled.lanes import aligned
from tnd_core.model.network import link_array
from tnd_core.model.plan import Line
from tnd_core.passengers.assignment import Runs, padded, room_for
from tnd_core.passengers.paths import both_ways
from tnd_core.solvers.lines.brief import Brief
from tnd_core.solvers.lines.kernels.chain import City, Room
from tnd_core.solvers.lines.kernels.crowding import Loading, Needs
from tnd_core.solvers.lines.kernels.journeys import NO_WAY, Journeys, Riders
from tnd_core.solvers.lines.kernels.pricing import Additions
from tnd_core.solvers.lines.kernels.slots import DRAFTS, NONE, Graph, Limits, Lines

_DRAWS = 4096
_MOST_CHANGES = 12  # that the longest journey is given room for


class Arrays:
    """A brief, for kernels. They know only the zones that lines can reach, by their place in `zones`."""

    def __init__(self, brief: Brief, slots: int) -> None:
        self._brief, problem, service = brief, brief.problem, brief.service
        links = link_array(brief.network)
        self.zones = np.unique([*range(problem.zones), *links.ravel(), *link_array(brief.fixed_plan.network).ravel()])
        links, count = np.searchsorted(self.zones, links), len(self.zones)
        ride = problem.known.distance[np.ix_(self.zones, self.zones)] * service.minutes_per(problem.unit)
        self._shares = padded(problem.demand / problem.demand.sum(), count)
        graph, diameter = _graph(ride, links, self._shares)
        limits = Limits(
            headways=np.array(service.headways, float),
            turnaround=1.0 + service.layover,
            longest=float(service.longest_line or np.inf),
            least_zones=brief.zones_per_line[0],
            most_zones=brief.zones_per_line[1],
            fleet=NONE
            if brief.fleet is None
            else max(int(brief.fleet - sum(brief.fixed_plan.line_vehicles) + 1e-9), 0),
            all_open=brief.line_count is not None,
            fixed=len(brief.fixed),
            slots=slots,
        )
        riders = self._riders(ride, diameter)
        pairs = [(zones[0], zone) for zones in brief.groups for zone in zones[1:]]
        pairs += [] if riders.mirrored else [(b, a) for a, b in pairs]
        required = np.array([link in brief.required for link in brief.network.links], bool)
        self.city = City(graph, limits, riders, np.array(pairs, np.int64).reshape(-1, 2), required)
        self._width = max([count, *(len(line.zones) for line in brief.fixed)]) + 1

    def _riders(self, ride: Floats, diameter: float) -> Riders:
        service, fixed, count = self._brief.service, self._brief.fixed, len(ride)
        mirrored = np.array_equal(ride, ride.T) and not any(line.one_way for line in fixed)
        shares = self._shares[:, :count]
        share = aligned(count, count, np.float32)
        share[:, :count] = np.triu(shares + shares.T) if mirrored else shares
        wait, penalty = service.wait_weight / 2, float(service.transfer_penalty)
        boarding = penalty + wait * max([*service.headways, *(line.headway for line in fixed)])
        fixed_rides = sum(ride[self._local(line)[:-1], self._local(line)[1:]].sum() for line in fixed)
        longest = (
            4 * diameter
            + min(fixed_rides, 600)
            + boarding * max(_MOST_CHANGES, 3 * diameter / (service.longest_line or np.inf))
        )
        return Riders(share, bool(mirrored), wait, penalty, 2.0 ** np.floor(np.log2(NO_WAY / max(longest, 1e-6))))

    def _local(self, line: Line) -> np.ndarray:
        return np.searchsorted(self.zones, line.directions[0])

    def lines(self, lines: Sequence[Line] = (), slots: int | None = None) -> Lines:
        slots = slots or self.city.limits.slots + DRAFTS
        zones, size = np.zeros((slots, self._width), np.uint32), np.zeros(slots, np.int64)
        filled = Lines(zones, size, np.full(slots, self.city.limits.headways[0]), np.zeros(slots, np.int64))
        for slot, line in enumerate(lines):
            zones[slot, : len(line.zones)], size[slot] = self._local(line), len(line.zones)
            filled.headway[slot], filled.one_way[slot] = line.headway, line.one_way
        return filled

    def new_lines(self, lines: Lines) -> list[Line]:
        """Those that are not fixed."""
        limits = self.city.limits
        return [
            Line(self.zones[lines.zones[slot, : lines.size[slot]]].tolist(), float(lines.headway[slot]))
            for slot in range(limits.fixed, limits.slots)
            if lines.size[slot]
        ]

    def room(self) -> Room:
        zones, width, links, slots = len(self.zones), self._width, len(self.city.required), self.city.limits.slots
        leg, leaving, arriving, reach = (aligned(zones, zones, np.uint16) for _ in range(4))
        minutes, frequency, weighted = cast(list[Floats], np.zeros((3, zones, zones), np.float32))
        table = Journeys(
            leg,
            minutes,
            frequency,
            weighted,
            leaving,
            leaving if self.city.riders.mirrored else arriving,
            np.zeros(zones, np.int64),
            np.zeros((2, width), np.uint32),
            np.zeros((2, width)),
        )
        new = Additions(
            zone=np.zeros(zones, np.uint32),
            call=np.full(zones, NONE),
            place=np.zeros((2, zones), np.int64),
            along=np.zeros((2, 2, zones)),
            ticks=np.zeros((2, zones), np.uint16),
            reach=reach,
            listed=np.zeros(zones, np.uint32),
            lists=np.zeros((zones, 4 * zones + 38), np.uint16),
        )
        cut_off, needs = np.zeros(len(self.city.must_join) + 1, np.uint32), Needs(np.zeros(slots), np.zeros(links))
        return Room(table, new, cut_off, np.zeros(links), needs, np.zeros((links, 2)), self.lines(slots=2))

    def loading(self, exact: bool) -> Loading:
        """Its arrays are empty unless it will be used."""
        service, limits = self._brief.service, self.city.limits
        calls = 2 * limits.slots * self._width if exact else 0  # pages that are never written cost no memory
        runs = Runs(
            np.zeros(2 * limits.slots + 1, np.int64),
            np.zeros(2 * limits.slots),
            np.zeros(calls, np.int32),
            np.zeros(calls),
        )
        an_hour = self._brief.problem.demand.sum() / (service.trip_hours or np.inf)
        weights = float(service.wait_weight), float(service.transfer_penalty)
        frequency = float(an_hour / 60 / (service.capacity or np.inf))
        return Loading(self._shares, *weights, frequency, runs, *room_for(len(self.zones) * exact, calls))


def _graph(ride: Floats, links: np.ndarray, shares: Floats) -> tuple[Graph, float]:
    """The graph, and the minutes of its longest shortest way."""
    zones, arcs = len(ride), both_ways(links, (ride + ride.T) / 2 + 1e-9)
    far, toward = dijkstra(arcs, return_predecessors=True)
    link = np.full((zones, zones), NONE, np.int32)
    link[*links.T] = link[*links.T[::-1]] = np.arange(len(links))
    weight = (shares.sum(axis=1) + shares.sum(axis=0)[:zones] + 1 / zones).cumsum()
    busy = np.searchsorted(weight, (np.arange(_DRAWS) + 0.5) / _DRAWS * weight[-1])
    first, neighbour = arcs.indptr.astype(np.int64), arcs.indices.astype(np.uint32)
    graph = Graph(first, neighbour, link, np.minimum(ride, 1e9), np.maximum(toward, NONE).astype(np.int16), busy)
    return graph, float(far[np.isfinite(far)].max())
