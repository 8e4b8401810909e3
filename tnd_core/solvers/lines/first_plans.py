"""Plans made without searching: one to start from, and one that a larger fleet could run."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

from tnd_core.compiled import Flags, Floats
from tnd_core.model.network import link_array
from tnd_core.model.plan import Line, Plan, placed, ride_minutes
from tnd_core.passengers.paths import both_ways, path_back
from tnd_core.solvers.lines.line_problem import LineProblem

_MOST_ROUNDS = 200  # of adding vehicles to full lines
_BISECTIONS = 14


def first_plan(line_problem: LineProblem, start: Iterable[Line]) -> Plan:
    """Lines that reach every zone, and that are within the fleet if a simple construction can be.

    It tries to keep the lines of `start`, then to do without them, and last to use as few vehicles as it can.
    """
    given = _along_links(line_problem, start)
    attempts: list[tuple[list[Line], bool]] = [([], False), ([], True)]
    if given:
        plan = line_problem.plan(given)
        if line_problem.is_feasible(plan):
            return plan
        attempts.insert(0, (given, False))
    for kept, shortest in attempts:
        plan = _with_headways(line_problem, kept + _covering_lines(line_problem, kept, shortest))
        if plan.vehicles <= (line_problem.fleet or np.inf):
            break
    return plan


def _graph(line_problem: LineProblem) -> csr_array:
    """The links, each a little longer than it is, so that one of no length is not taken for none."""
    distance = line_problem.problem.known.distance
    return both_ways(link_array(line_problem.network), (distance + distance.T) / 2 + 1e-9)


def _pieces(line_problem: LineProblem, zones: Sequence[int]) -> Iterator[list[int]]:
    """Cut a path wherever a line would leave the links, meet itself or grow too long."""
    links = set(line_problem.network.links)
    piece = list(zones[:1])
    for a, b in pairwise(zones):
        linked = (min(a, b), max(a, b)) in links
        if not linked or b in piece or not line_problem.is_short_enough([*piece, b]):
            if len(piece) > 1:
                yield piece
            piece = [a] if linked else []
        piece.append(b)
    if len(piece) > 1:
        yield piece


def _along_links(line_problem: LineProblem, lines: Iterable[Line]) -> list[Line]:
    """Any lines, made into ones that the search can hold: two-way, along the links, and at an allowed headway.

    Copies of the fixed lines are left out. A one-way line shares its departures with its way back.
    """
    graph = _graph(line_problem)
    unmatched_fixed = [replace(line, name="") for line in line_problem.fixed]
    two_way = []
    one_way_frequency: dict[tuple[int, ...], float] = {}
    for given in lines:
        line = replace(placed(line_problem.problem, given), name="")
        if line in unmatched_fixed:
            unmatched_fixed.remove(line)
            continue
        for piece in _pieces(line_problem, _with_gaps_filled(graph, line.directions[0])):
            if line.one_way:
                key = tuple(min(piece, piece[::-1]))
                one_way_frequency[key] = one_way_frequency.get(key, 0) + 0.5 / line.headway
            else:
                two_way.append(Line(piece, line.headway))
    two_way += [Line(zones, 1 / frequency) for zones, frequency in one_way_frequency.items()]
    headways = np.array(line_problem.service.headways)
    return [replace(line, headway=_nearest_headway(headways, line.headway)) for line in two_way]


def _with_gaps_filled(graph: csr_array, zones: list[int]) -> list[int]:
    """The zones, with the shortest way put in between any two that have no link."""
    filled = zones[:1]
    for zone in zones[1:]:
        if not graph[filled[-1], zone]:
            before = dijkstra(graph, indices=zone, return_predecessors=True)[1]
            filled += path_back(before, filled[-1])[1:-1]
        filled.append(zone)
    return filled


def _nearest_headway(headways: Floats, wanted: float) -> float:
    """Nearest by ratio, not by difference."""
    return float(headways[np.abs(np.log(headways / wanted)).argmin()])


def _covering_lines(line_problem: LineProblem, lines: list[Line], shortest: bool) -> list[Line]:
    """More lines, to serve the zones and the required links that `lines` leave out.

    One runs from each zone that is cut off, the farthest first, to the busiest zone of its group. With `shortest`
    they follow the minimum spanning tree instead, and end where they meet another line.
    """
    graph = _graph(line_problem)
    if shortest:
        graph = minimum_spanning_tree(graph)
    plan = line_problem.plan(lines)
    added: list[list[int]] = []
    for zones in line_problem.groups:
        busiest = zones[0]
        distance, before = dijkstra(graph, directed=False, indices=busiest, return_predecessors=True)
        joined = np.zeros(len(distance), bool)
        joined[zones] = np.isfinite(plan.minutes[busiest, zones] + plan.minutes[zones, busiest])
        for zone in zones[np.argsort(-distance[zones], kind="stable")]:
            if joined[zone]:
                continue
            path = path_back(before, zone) if np.isfinite(distance[zone]) else _to_nearest(graph, zone, joined)
            first_joined = next((k for k, passed in enumerate(path) if joined[passed]), len(path))
            for piece in _pieces(line_problem, path[: first_joined + 1] if shortest else path):
                if not joined[piece].all() or path.index(piece[0]) < first_joined:
                    added.append(piece)
            joined[path] = True

    served = set(plan.network.links)
    served.update((min(link), max(link)) for piece in added for link in pairwise(piece))
    added += [list(link) for link in line_problem.required if link not in served]
    return [Line(piece, max(line_problem.service.headways)) for piece in added]


def _to_nearest(graph: csr_array, zone: int, joined: Flags) -> list[int]:
    """The way to the nearest joined zone, for a zone whose way to the busiest needs a fixed line."""
    distance, before = dijkstra(graph, directed=False, indices=zone, return_predecessors=True)
    return path_back(before, int(np.where(joined, distance, np.inf).argmin()))[::-1]


def _with_headways(line_problem: LineProblem, lines: list[Line]) -> Plan:
    """A plan of these lines, with headways by the square-root rule, scaled to the fleet.

    That rule gives the least waiting: a headway goes with the root of the line's minutes over its passengers.
    """
    headways = np.array(line_problem.service.headways)
    fixed = len(line_problem.fixed)
    if line_problem.line_count is not None:
        lines = lines[: line_problem.line_count - fixed]
    if line_problem.fleet is None or not lines:
        return line_problem.plan(replace(line, headway=float(headways[0])) for line in lines)

    minutes = [ride_minutes(line_problem.problem, line.directions[0], line_problem.service).sum() for line in lines]
    peak_trips = [np.max(trips) for trips in line_problem.plan(lines).link_trips[fixed:]]
    ideal = np.sqrt((np.array(minutes) + 1e-9) / (np.array(peak_trips) + 1e-9))

    def scaled(factor: float) -> Plan:
        nearest = np.abs(np.log(headways / (factor * ideal[:, None]))).argmin(axis=1)
        return line_problem.plan(
            replace(line, headway=float(headways[k])) for line, k in zip(lines, nearest, strict=True)
        )

    low = headways[0] / ideal.max()
    high = headways[-1] / ideal.min()
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        if scaled(middle).vehicles > line_problem.fleet:
            low = middle
        else:
            high = middle
    return scaled(high)


def within_capacity(line_problem: LineProblem, plan: Plan, fleet: int | None = None) -> Plan | None:
    """Run each full line more often, or run copies beside it, until none is over capacity.

    Returns None if that does not help, or if `fleet` is spent first.
    """
    service = line_problem.service
    fixed = len(line_problem.fixed)
    most_lines = 20 * line_problem.problem.zones + 2000
    for _ in range(_MOST_ROUNDS):
        if not plan.overloaded:
            return plan
        if plan.vehicles > (fleet or np.inf):
            break
        lines = list(plan.lines)
        for number in plan.overloaded:
            line = lines[number]
            load_factor = plan.peak_loads[number] / (service.capacity or np.inf)
            # Both remedies stop short of what the load asks for, as passengers then choose their lines anew.
            if number >= fixed and line.headway > service.headways[0]:
                headway = _headway_at_most(service.headways, line.headway / min(load_factor, 2))
                lines[number] = replace(line, headway=headway)
            elif line_problem.line_count is None:
                headway = _headway_at_most(service.headways, line.headway / (load_factor - 1))
                copies = int(max(1, 0.7 * (load_factor - 1) * headway / line.headway))
                beside = _along_links(replace(line_problem, fixed=()), [Line(line.zones, headway, line.one_way)])
                lines += beside * copies
        if tuple(lines) == plan.lines or len(lines) > most_lines:
            break
        plan = line_problem.plan(lines[fixed:])
    return None


def _headway_at_most(headways: Sequence[float], limit: float) -> float:
    """The longest headway within the limit, or else the shortest of all."""
    return max((headway for headway in headways if headway <= limit), default=headways[0])
