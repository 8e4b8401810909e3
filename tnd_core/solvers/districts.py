"""Merging neighbouring zones into compact districts, and finding the fringe.

The merging is Ward's: the two neighbours are joined whose joining moves the trips' ends least, by the sum of squares.
So districts are small where trips are dense, and those of a larger number always lie within those of a smaller.
"""

import heapq
from collections import defaultdict

import numpy as np
import scipy
import shapely

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import ChoiceError, InputError
from tnd_core.geodesy import in_space, nearest
from tnd_core.model.geography import Geography
from tnd_core.model.problem import Problem, located, trip_ends
from tnd_core.model.zoning import Merging, Zoning

_NEAREST = 6  # zones that count as neighbours of a point or an island
_NO_DISTRICT = -1


def zoning_for(problem: Problem, asked: Merging) -> Zoning | None:
    """For a problem as it was read. None where nothing is asked."""
    if not asked:
        return None
    ids, geography = problem.known.ids, located(problem, "districts")
    is_fringe = fringe_of(problem, asked.fringe)
    is_kept = (np.arange(len(ids)) < problem.zones) & ~is_fringe
    weights = trip_ends(problem) + 1e-6 * trip_ends(problem).mean()  # a zone with no trips still has a place
    groups: dict[str, list[int]] = {}
    if asked.district_column:
        groups = _by_column(problem, asked.district_column, is_fringe)
    elif asked.districts and asked.districts < is_kept.sum():
        district = _merged(geography, weights, is_kept, is_fringe, asked.districts)
        for number in np.unique(district[district != _NO_DISTRICT]):
            zones = np.flatnonzero(district == number)
            groups[ids[zones[(weights * is_kept)[zones].argmax()]]] = zones.tolist()

    xyz, centres = in_space(geography.nodes), {}
    for name, members in groups.items():
        zones = np.array([zone for zone in members if is_kept[zone]] or members)
        middle = np.average(xyz[zones], axis=0, weights=weights[zones])
        centres[name] = ids[zones[np.linalg.norm(xyz[zones] - middle, axis=1).argmin()]]
    district_of = {ids[zone]: name for name, members in groups.items() for zone in members}
    return Zoning(asked, district_of, centres, frozenset(ids[zone] for zone in np.flatnonzero(is_fringe)))


def fringe_of(problem: Problem, share: float) -> Flags:
    """The known zones that are farthest from the middle of the trips, and together hold at most that share of them.

    One that would take it over the share is passed over. None is nearer than three quarters of the trips' ends.
    """
    is_fringe, ends = np.zeros(len(problem.known.ids), bool), trip_ends(problem)[: problem.zones]
    if not (share and ends.any()):
        return is_fringe
    xyz = in_space(located(problem, "the fringe").nodes[: problem.zones])
    metres = np.linalg.norm(xyz - np.average(xyz, axis=0, weights=ends), axis=1)
    least = np.quantile(metres, 0.75, weights=ends, method="inverted_cdf")
    left, stays = share * problem.demand.sum(), np.ones(problem.zones)
    for zone in np.argsort(-metres, kind="stable")[: (metres > least).sum()]:
        if (trips := (problem.demand[zone] + problem.demand[:, zone]) @ stays) <= left:
            left, stays[zone], is_fringe[zone] = left - trips, 0, True
    return is_fringe


def _by_column(problem: Problem, column: str, is_fringe: Flags) -> dict[str, list[int]]:
    """A zone whose cell is blank stays as it is."""
    known = problem.known
    by_name = {name.casefold(): name for name in known.groupings} | {name: name for name in known.groupings}
    if not known.groupings:
        raise InputError("No column of the zones' file has values that zones share. Give a number of districts.")
    if (found := by_name.get(column) or by_name.get(column.casefold())) is None:
        message = f"The zones' file has no column '{column}' whose values zones share."
        raise ChoiceError(message, "district_column", list(known.groupings))
    cells, groups = known.groupings[found], defaultdict(list)
    alone = {known.ids[zone] for zone, cell in enumerate(cells) if is_fringe[zone] or not cell}
    for zone, cell in enumerate(cells):
        if known.ids[zone] not in alone:
            groups[f"District {cell}" if cell in alone else cell].append(zone)
    return groups


def _merged(geography: Geography, weights: Floats, is_kept: Flags, is_fringe: Flags, count: int) -> Ints:
    """Each known zone's district. A zone with no trips goes with the nearest that has some."""
    with_trips = np.flatnonzero(is_kept | is_fringe)
    owner = with_trips[nearest(geography.nodes, geography.nodes[with_trips])[1]]
    owner[with_trips] = with_trips
    kept = np.flatnonzero(is_kept)
    number = np.where(is_kept[owner], np.searchsorted(kept, owner), _NO_DISTRICT)
    xyz = in_space(geography.nodes[kept])
    district = _ward(xyz, weights[kept], _neighbours(geography, number, xyz), count)
    return np.where(number == _NO_DISTRICT, _NO_DISTRICT, district[number])


def _neighbours(geography: Geography, number: Ints, xyz: Floats) -> Ints:
    """Pairs of `number` whose outlines touch; and, for points and islands, those that are nearest."""
    touching = number[shapely.STRtree(geography.shapes).query(geography.shapes, predicate="intersects")].T
    pairs = touching[(touching != _NO_DISTRICT).all(axis=1)]
    tree, nearest_count = scipy.spatial.KDTree(xyz), _NEAREST
    while True:
        graph = scipy.sparse.csr_array((np.ones(len(pairs)), tuple(pairs.T)), (len(xyz),) * 2)
        parts, part = scipy.sparse.csgraph.connected_components(graph, directed=False)
        if parts == 1:
            return np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]]), axis=0)
        near = tree.query(xyz, min(nearest_count + 1, len(xyz)))[1]
        zone, place = np.nonzero(part[near] != part[:, None])
        pairs, nearest_count = np.vstack([pairs, np.column_stack([zone, near[zone, place]])]), 4 * nearest_count


def _ward(xyz: Floats, weights: Floats, pairs: Ints, count: int) -> Ints:
    """Each point's group. Joining two groups makes a new one, so an offer for one that is gone is out of date."""
    centre, weight = list(xyz - xyz.mean(axis=0)), weights.tolist()
    members = {zone: [zone] for zone in range(len(xyz))}
    neighbours = defaultdict(set)
    for a, b in pairs.tolist():
        neighbours[a].add(b)
        neighbours[b].add(a)

    def offer(a: int, b: int) -> tuple[float, int, int]:
        apart = centre[a] - centre[b]
        return weight[a] * weight[b] / (weight[a] + weight[b]) * float(apart @ apart), a, b

    offers = sorted(offer(a, b) for a, b in pairs.tolist())
    while len(members) > count:
        _, a, b = heapq.heappop(offers)
        if a in members and b in members:
            new = len(weight)
            weight.append(weight[a] + weight[b])
            centre.append((weight[a] * centre[a] + weight[b] * centre[b]) / weight[new])
            members[new] = members.pop(a) + members.pop(b)
            neighbours[new] = {other for other in neighbours.pop(a) | neighbours.pop(b) if other in members}
            for other in neighbours[new]:
                neighbours[other].add(new)
                heapq.heappush(offers, offer(other, new))
    group = np.empty(len(xyz), np.int64)
    for number, zones in enumerate(members.values()):
        group[zones] = number
    return group
