"""Between plans and the arrays that kernels take."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import dijkstra

from tnd_core.compiled import Floats, Ints
from tnd_core.compiled.lanes import aligned
from tnd_core.model.network import link_array
from tnd_core.model.plan import Line
from tnd_core.model.service import ALLOWANCE
from tnd_core.passengers.assignment import Runs, assignment_arrays, padded
from tnd_core.passengers.paths import both_ways
from tnd_core.solvers.lines.kernels.chain import LineInstance, Scratch
from tnd_core.solvers.lines.kernels.crowding import Loading, NeededFrequency
from tnd_core.solvers.lines.kernels.journeys import NO_WAY, Journeys, Passengers
from tnd_core.solvers.lines.kernels.line_table import NONE, SCRATCH_ROWS, Graph, Limits, LineTable
from tnd_core.solvers.lines.kernels.scoring import ScoringScratch
from tnd_core.solvers.lines.line_problem import LineProblem

_ZONE_DRAWS = 4096  # the entries of `Graph.by_trips`
_MOST_BOARDINGS = 12  # that the scale of ticks allows for in one journey, unless lines are short


class Arrays:
    """A line-planning problem in the form that kernels take.

    Kernels know only the zones that lines can reach, and number them by their position in `zones`.

    Args:
        line_problem: What is to be planned.
        rows: The most lines that a plan may have, the fixed ones included.
    """

    def __init__(self, line_problem: LineProblem, rows: int) -> None:
        self._line_problem = line_problem
        problem, service = line_problem.problem, line_problem.service
        links = link_array(line_problem.network)
        fixed_links = link_array(line_problem.fixed_plan.network)
        self.zones = np.unique(np.concatenate([np.arange(problem.zones), links.ravel(), fixed_links.ravel()]))
        # A fixed one-way line may call at a zone twice, and so have more calls than there are zones.
        longest_fixed = max((len(line.zones) for line in line_problem.fixed), default=0)
        self._row_width = max(len(self.zones), longest_fixed) + 1
        self._shares = padded(problem.demand / problem.demand.sum(), len(self.zones))

        ride = problem.known.distance[np.ix_(self.zones, self.zones)] * service.minutes_per(problem.unit)
        graph, diameter = _graph(ride, np.searchsorted(self.zones, links), self._shares)
        passengers = self._passengers(ride, diameter)
        self.instance = LineInstance(
            graph=graph,
            limits=_limits(line_problem, rows),
            passengers=passengers,
            must_join=_must_join(line_problem, passengers.symmetric),
            required=np.array([link in line_problem.required for link in line_problem.network.links], bool),
        )

    def _passengers(self, ride: Floats, diameter: float) -> Passengers:
        service, fixed = self._line_problem.service, self._line_problem.fixed
        zones = len(ride)
        symmetric = bool(np.array_equal(ride, ride.T)) and not any(line.one_way for line in fixed)
        shares = self._shares[:, :zones]
        share = aligned(zones, zones, np.float32)
        share[:, :zones] = np.triu(shares + shares.T) if symmetric else shares
        wait = service.wait_weight / 2
        transfer_penalty = float(service.transfer_penalty)

        # Ticks are as fine as they can be while a generous guess at the longest journey still fits in 16 bits.
        headways = list(service.headways) + [line.headway for line in fixed]
        boarding_minutes = transfer_penalty + wait * max(headways)
        boardings = max(_MOST_BOARDINGS, 3 * diameter / (service.longest_line or np.inf))
        fixed_rides = sum(ride[path[:-1], path[1:]].sum() for path in map(self._kernel_zones, fixed))
        longest_journey = 4 * diameter + min(fixed_rides, 600) + boarding_minutes * boardings
        ticks_per_minute = 2.0 ** np.floor(np.log2(NO_WAY / max(longest_journey, 1e-6)))
        return Passengers(share, symmetric, wait, transfer_penalty, ticks_per_minute)

    def _kernel_zones(self, line: Line) -> Ints:
        return np.searchsorted(self.zones, line.directions[0])

    def table(self, lines: Sequence[Line] = (), rows: int | None = None) -> LineTable:
        """A table that starts with these lines. By default it has the plan's rows and the scratch rows."""
        limits = self.instance.limits
        if rows is None:
            rows = limits.rows + SCRATCH_ROWS
        table = LineTable(
            zones=np.zeros((rows, self._row_width), np.uint32),
            size=np.zeros(rows, np.int64),
            headway=np.full(rows, limits.headways[0]),
            one_way=np.zeros(rows, np.int64),
        )
        for row, line in enumerate(lines):
            table.zones[row, : len(line.zones)] = self._kernel_zones(line)
            table.size[row] = len(line.zones)
            table.headway[row] = line.headway
            table.one_way[row] = line.one_way
        return table

    def new_lines(self, table: LineTable) -> list[Line]:
        """The lines of a table that are not fixed."""
        limits = self.instance.limits
        return [
            Line(self.zones[table.zones[row, : table.size[row]]].tolist(), float(table.headway[row]))
            for row in range(limits.fixed, limits.rows)
            if table.size[row]
        ]

    def scratch(self) -> Scratch:
        """Working arrays for one thread."""
        zones = len(self.zones)
        links = len(self.instance.required)
        leaving = aligned(zones, zones, np.uint16)
        journeys = Journeys(
            leg=aligned(zones, zones, np.uint16),
            leg_minutes=np.zeros((zones, zones), np.float32),
            frequency=np.zeros((zones, zones), np.float32),
            weighted=np.zeros((zones, zones), np.float32),
            leaving=leaving,
            arriving=leaving if self.instance.passengers.symmetric else aligned(zones, zones, np.uint16),
            mark=np.zeros(zones, np.int64),
            zone_lists=np.zeros((2, self._row_width), np.uint32),
            along=np.zeros((2, self._row_width)),
        )
        scoring = ScoringScratch(
            zone=np.zeros(zones, np.uint32),
            index_of=np.full(zones, NONE),
            position=np.zeros((2, zones), np.int64),
            along=np.zeros((2, 2, zones)),
            along_ticks=np.zeros((2, zones), np.uint16),
            reach=aligned(zones, zones, np.uint16),
            list_length=np.zeros(zones, np.uint32),
            # Two entries for each zone of each of two candidates, and a margin for an item that is not kept.
            lists=np.zeros((zones, 4 * zones + 38), np.uint16),
        )
        return Scratch(
            journeys=journeys,
            scoring=scoring,
            cut_off=np.zeros(len(self.instance.must_join), np.uint32),
            link_frequency=np.zeros(links),
            needed=NeededFrequency(line=np.zeros(self.instance.limits.rows), link=np.zeros(links)),
            link_loads=np.zeros((links, 2)),
            removed=self.table(rows=2),
        )

    def loading(self, assigns: bool) -> Loading:
        """The arrays for one thread's assignments. The large ones are empty unless it `assigns`."""
        service = self._line_problem.service
        most_runs = 2 * self.instance.limits.rows
        zones = calls = 0
        if assigns:
            zones = len(self.zones)
            calls = most_runs * self._row_width  # far more than are used, but pages never written cost no memory
        runs = Runs(
            first_call=np.zeros(most_runs + 1, np.int64),
            frequency=np.zeros(most_runs),
            zone=np.zeros(calls, np.int32),
            ride=np.zeros(calls),
        )
        result, scratch = assignment_arrays(zones, calls)
        trips_an_hour = self._line_problem.problem.demand.sum() / (service.trip_hours or np.inf)
        return Loading(
            demand=self._shares,
            wait_weight=float(service.wait_weight),
            transfer_penalty=float(service.transfer_penalty),
            frequency_for_all=float(trips_an_hour / 60 / (service.capacity or np.inf)),
            runs=runs,
            result=result,
            scratch=scratch,
        )


def _limits(line_problem: LineProblem, rows: int) -> Limits:
    service = line_problem.service
    fleet = NONE
    if line_problem.fleet is not None:
        fleet = max(int(line_problem.fleet - sum(line_problem.fixed_plan.line_vehicles) + ALLOWANCE), 0)
    return Limits(
        headways=np.array(service.headways, float),
        layover_factor=1.0 + service.layover,
        longest=float(service.longest_line or np.inf),
        least_zones=line_problem.zones_per_line[0],
        most_zones=line_problem.zones_per_line[1],
        fleet=fleet,
        fill_every_row=line_problem.line_count is not None,
        fixed=len(line_problem.fixed),
        rows=rows,
    )


def _must_join(line_problem: LineProblem, symmetric: bool) -> Ints:
    """A group's zones all reach one another if each has a journey from the group's first zone, and one back."""
    pairs = [(zones[0], zone) for zones in line_problem.groups for zone in zones[1:]]
    if not symmetric:
        pairs += [(b, a) for a, b in pairs]
    return np.array(pairs, np.int64).reshape(-1, 2)


def _graph(ride: Floats, links: Ints, shares: Floats) -> tuple[Graph, float]:
    """The graph, and its diameter: the minutes of its longest shortest way."""
    zones = len(ride)
    arcs = both_ways(links, (ride + ride.T) / 2 + 1e-9)
    minutes, toward = dijkstra(arcs, return_predecessors=True)
    link = np.full((zones, zones), NONE, np.int32)
    a, b = links.T
    link[a, b] = link[b, a] = np.arange(len(links))
    # The last term lets a zone with no trips be drawn too.
    cumulative = (shares.sum(axis=1) + shares.sum(axis=0)[:zones] + 1 / zones).cumsum()
    graph = Graph(
        first=arcs.indptr.astype(np.int64),
        neighbour=arcs.indices.astype(np.uint32),
        link=link,
        ride=np.minimum(ride, 1e9),
        toward=np.maximum(toward, NONE).astype(np.int16),
        by_trips=np.searchsorted(cumulative, (np.arange(_ZONE_DRAWS) + 0.5) / _ZONE_DRAWS * cumulative[-1]),
    )
    return graph, float(minutes[np.isfinite(minutes)].max())
