"""Plans made without searching: one to start from, and one that a larger fleet could run."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

from tnd_core.model.network import link_array
from tnd_core.model.plan import Line, Plan, placed, ride_minutes
from tnd_core.passengers.paths import both_ways, path_back
from tnd_core.solvers.lines.brief import Brief

_MOST_REPAIRS = 200


def first_plan(brief: Brief, start: Iterable[Line]) -> Plan:
    """Lines that reach every zone, within the fleet if that is plainly possible."""
    begun = _mended(brief, start)
    if begun and brief.met_by(plan := brief.plan(begun)):
        return plan
    for kept, lean in ((begun, False), ([], False), ([], True))[not begun :]:
        plan = _fitted(brief, [*kept, *_covering(brief, kept, lean)])
        if plan.vehicles <= (brief.fleet or np.inf):
            break
    return plan


def _graph(brief: Brief) -> csr_array:
    distance = brief.problem.known.distance
    return both_ways(link_array(brief.network), (distance + distance.T) / 2 + 1e-9)


def _pieces(brief: Brief, zones: Sequence[int]) -> Iterator[list[int]]:
    """Cut wherever a line would leave the links, meet itself or grow too long."""
    links, piece = set(brief.network.links), list(zones[:1])
    for a, b in pairwise(zones):
        linked = (min(a, b), max(a, b)) in links
        if not linked or b in piece or not brief.fits([*piece, b]):
            yield from [piece] * (len(piece) > 1)
            piece = [a] * linked
        piece.append(b)
    yield from [piece] * (len(piece) > 1)


def _mended(brief: Brief, start: Iterable[Line]) -> list[Line]:
    """The lines as two-way lines along the links. A one-way line shares its departures with its way back."""
    graph, headways, lines = _graph(brief), np.array(brief.service.headways), []
    unmatched = [replace(line, name="") for line in brief.fixed]
    one_way: dict[tuple[int, ...], float] = {}
    for line in (placed(brief.problem, line) for line in start):
        if replace(line, name="") in unmatched:
            unmatched.remove(replace(line, name=""))
            continue
        zones = line.directions[0][:1]
        for zone in line.directions[0][1:]:
            if not graph[zones[-1], zone]:
                zones += path_back(dijkstra(graph, indices=zone, return_predecessors=True)[1], zones[-1])[1:-1]
            zones.append(zone)
        for piece in _pieces(brief, zones):
            if line.one_way:
                key = tuple(min(piece, piece[::-1]))
                one_way[key] = one_way.get(key, 0) + 0.5 / line.headway
            else:
                lines.append(Line(piece, line.headway))
    lines += [Line(zones, 1 / frequency) for zones, frequency in one_way.items()]
    return [replace(line, headway=float(headways[np.abs(np.log(headways / line.headway)).argmin()])) for line in lines]


def _covering(brief: Brief, lines: list[Line], lean: bool) -> list[Line]:
    """More lines, from each zone that is cut off, the farthest first, to the busiest. Lean ones follow the
    shortest tree, and end where they meet another."""
    graph, plan, added = _graph(brief), brief.plan(lines), list[list[int]]()
    graph = minimum_spanning_tree(graph) if lean else graph
    for zones in brief.groups:
        far, before = dijkstra(graph, directed=False, indices=zones[0], return_predecessors=True)
        joined = np.zeros(len(far), bool)
        joined[zones] = np.isfinite(plan.minutes[zones[0], zones] + plan.minutes[zones, zones[0]])
        for zone in zones[np.argsort(-far[zones], kind="stable")]:
            path = path_back(before, zone) if np.isfinite(far[zone]) else _to_nearest(graph, zone, joined)
            if not joined[zone]:
                meets = next((k for k, passed in enumerate(path) if joined[passed]), len(path))
                for piece in _pieces(brief, path[: meets + 1] if lean else path):
                    added += [piece] * (not joined[piece].all() or path.index(piece[0]) < meets)
                joined[path] = True
    served = {*plan.network.links, *((min(link), max(link)) for zones in added for link in pairwise(zones))}
    added += [list(link) for link in brief.required if link not in served]
    return [Line(zones, max(brief.service.headways)) for zones in added]


def _to_nearest(graph: csr_array, zone: int, joined: np.ndarray) -> list[int]:
    """For a zone that only fixed lines lead on from."""
    far, before = dijkstra(graph, directed=False, indices=zone, return_predecessors=True)
    return path_back(before, int(np.where(joined, far, np.inf).argmin()))[::-1]


def _fitted(brief: Brief, lines: list[Line]) -> Plan:
    """Headways by the square-root rule, which gives the least waiting, scaled to the fleet."""
    headways, service = np.array(brief.service.headways), brief.service
    if brief.line_count is not None:
        lines = lines[: brief.line_count - len(brief.fixed)]
    if brief.fleet is None or not lines:
        return brief.plan(replace(line, headway=float(headways[0])) for line in lines)
    aboard = brief.plan(lines).link_trips[len(brief.fixed) :]
    minutes = [ride_minutes(brief.problem, line.directions[0], service).sum() for line in lines]
    ideal = np.sqrt((np.array(minutes) + 1e-9) / [np.max(trips) + 1e-9 for trips in aboard])

    def scaled(factor: float) -> Plan:
        nearest = np.abs(np.log(headways / (factor * ideal[:, None]))).argmin(axis=1)
        return brief.plan(replace(line, headway=float(headways[k])) for line, k in zip(lines, nearest, strict=True))

    low, high = headways[0] / ideal.max(), headways[-1] / ideal.min()
    for _ in range(14):
        middle = np.sqrt(low * high)
        low, high = (middle, high) if scaled(middle).vehicles > brief.fleet else (low, middle)
    return scaled(high)


def uncrowded(brief: Brief, plan: Plan, fleet: int | None = None) -> Plan | None:
    """Run each full line more often, or run a second beside it, until none is over capacity or `fleet` is spent."""
    headways, fixed = brief.service.headways, len(brief.fixed)
    for _ in range(_MOST_REPAIRS):
        if not plan.overloaded:
            return plan
        if plan.vehicles > (fleet or np.inf):
            break
        lines = list(plan.lines)
        for number in plan.overloaded:
            line, excess = lines[number], plan.peak_loads[number] / (brief.service.capacity or np.inf)
            if number >= fixed and line.headway > headways[0]:
                lines[number] = replace(line, headway=_at_most(headways, line.headway / min(excess, 2)))
            elif brief.line_count is None:
                headway = _at_most(headways, line.headway / (excess - 1))
                copies = int(max(1, 0.7 * (excess - 1) * headway / line.headway))
                lines += _mended(replace(brief, fixed=()), [Line(line.zones, headway, line.one_way)]) * copies
        if tuple(lines) == plan.lines or len(lines) > 20 * brief.problem.zones + 2000:
            break
        plan = brief.plan(lines[fixed:])
    return None


def _at_most(headways: Sequence[float], limit: float) -> float:
    return max((headway for headway in headways if headway <= limit), default=headways[0])
