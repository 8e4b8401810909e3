"""A city under a zoning: its districts, their trips, and today's network between them."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import groupby

import numpy as np
import scipy
import shapely

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import InputError
from tnd_core.model.account import Account
from tnd_core.model.network import Network
from tnd_core.model.notice import DISTRICTS, FRINGE, Notice
from tnd_core.model.plan import Line
from tnd_core.model.problem import KnownZones, Problem, as_read, trip_ends, with_zone_names
from tnd_core.model.service import km_per
from tnd_core.model.todays_lines import TodayAsRead, TodaysLines
from tnd_core.model.zoning import Zoning
from tnd_core.phrases import counted, listing


def is_only_a_number(zone: str) -> bool:
    """Such as "324", "TAZ 12" or "E02002401"."""
    rest = re.sub(r"zon[ea]|taz|tract|area|district", "", zone, flags=re.IGNORECASE)
    return bool(re.search(r"\d", rest)) and not re.search(r"[^\W\d_]{3}|[^\x00-\u2e7f]", rest)


def zoned(source: Problem, zoning: Zoning | None) -> Problem:
    """Districts with trips come first, and each kind is in the order of its ids as text."""
    if zoning is None:
        return source
    ids, district = np.unique([zoning.district(zone) for zone in source.known.ids], return_inverse=True)
    stays = np.array([zone not in zoning.fringe for zone in source.zone_ids])
    members = scipy.sparse.csr_array(
        (stays * 1.0, (district[: source.zones], np.arange(source.zones))), (len(ids), source.zones)
    )
    trips = (members @ (members @ source.demand).T).T
    within = float(trips.trace())
    np.fill_diagonal(trips, 0)

    is_wanted_without_trips = members @ (trip_ends(source)[: source.zones] == 0) > 0
    is_designed = (trips.sum(axis=0) + trips.sum(axis=1) > 0) | is_wanted_without_trips
    if not trips.any():
        raise InputError("That leaves no trips between two districts. Use more districts, or a smaller fringe.")
    order, count = np.argsort(~is_designed, kind="stable"), int(is_designed.sum())
    known = _districts(source, zoning, ids[order].tolist(), np.argsort(order)[district])
    if not np.isfinite(known.distance[:count, :count]).all():
        raise InputError("The table of distances does not reach the centre of every district. Merge the zones again.")
    on_the_fringe = float(source.demand[~np.outer(stays, stays)].sum())
    account = _account(source, zoning, count, float(trips.sum()), within, on_the_fringe)
    return Problem(known, trips[np.ix_(order[:count], order[:count])], unit=source.unit, account=account)


def _districts(source: Problem, zoning: Zoning, ids: list[str], district: Ints) -> KnownZones:
    """`district` has each zone's place among the `ids`."""
    centres = source.known.take(np.array([source.position(zoning.centres.get(each, each)) for each in ids]))
    busiest_first = np.lexsort([-trip_ends(source), district])
    members = np.split(busiest_first, np.cumsum(np.bincount(district))[:-1])
    geography, old = centres.geography, source.known.geography
    if geography and old and not old.is_points:
        shapes = [
            old.shapes[zones[0]] if len(zones) == 1 else shapely.union_all(old.shapes[zones]) for zones in members
        ]
        geography = replace(geography, shapes=np.array(shapes, object))
    names = tuple(_name(source, zoning, each, zones) for each, zones in zip(ids, members, strict=True))
    return KnownZones(
        tuple(ids), centres.distance, geography, centres.geodesic, names if any(names) else (), {}, zoning, source
    )


def _name(source: Problem, zoning: Zoning, district: str, busiest_first: Ints) -> str:
    is_from_a_column = zoning.asked.district_column and district in zoning.centres
    if is_from_a_column and not is_only_a_number(district):
        return ""
    known = source.known
    for zone in busiest_first.tolist():
        if known.names and known.names[zone]:
            return known.names[zone]
        if not is_only_a_number(known.ids[zone]):
            return "" if known.ids[zone] == district else known.ids[zone]
    return ""


def _account(source: Problem, zoning: Zoning, districts: int, used: float, within: float, fringe: float) -> Account:
    old, notices = source.account, []
    if zoning.centres:
        by = f" by ‘{zoning.asked.district_column}’" if zoning.asked.district_column else ""
        text = (
            f"The {source.zones:,} zones with trips were merged{by} into {districts:,} districts. So {within:,.0f} "
            "more trips stay within one, and play no part in the design."
        )
        notices.append(Notice(DISTRICTS, text))
    if zoning.fringe:
        names = listing(sorted(source.known.labels[source.position(zone)] for zone in zoning.fringe))
        zones, share = counted(len(zoning.fringe), "outlying zone"), fringe / (old.used or 1)
        text = f"The design leaves out {zones}, with {fringe:,.0f} trips ({share:.1%})."
        notices.append(Notice(FRINGE, text, details=f"{text} They are {names}."))
    return replace(
        old,
        used=used,
        intrazonal=old.intrazonal + within,
        filtered=old.filtered + fringe,
        fringe=fringe,
        notices=(*notices, *old.notices),
    )


def zoned_like(city: Problem, source: Problem) -> Problem:
    """Other trips, distances or names for the city's zones as read, under the city's own zoning."""
    return with_own_names(zoned(source, city.known.zoning), city) if city.known.zoning else source


def with_own_names(problem: Problem, old: Problem) -> Problem:
    """With the names that the planner gave to the `old` districts, where their ids are still there."""
    if not (old.known.zoning and old.known.names):
        return problem
    usual = names_by_id(zoned(as_read(old), old.known.zoning))
    own = {zone: name for zone, name in names_by_id(old).items() if name != usual.get(zone, "")}
    return with_zone_names(problem, names_by_id(problem) | own) if own else problem


def names_by_id(problem: Problem) -> dict[str, str]:
    return dict(zip(problem.known.ids, problem.known.names, strict=False))


def in_unit(problem: Problem, unit: str) -> Problem:
    """With its lengths in another unit, such as miles. One that is measured in time stays as it is."""
    if (factor := unit_factor(problem.unit, unit)) is None or problem.unit == unit:
        return problem
    known = problem.known
    distance: Floats = known.distance * factor
    known = replace(known, distance=distance, source=known.source and in_unit(known.source, unit))
    return Problem(known, problem.demand, unit=unit, account=problem.account)


def unit_factor(old: str, new: str) -> float | None:
    """By which a figure in the `old` unit is multiplied. None where one cannot be had from the other."""
    if old == new:
        return 1.0
    before, after = km_per(old), km_per(new)
    return before / after if before and after else None


def today_as_read(network: Network, lines: TodaysLines | None) -> TodayAsRead:
    ids = network.problem.known.ids

    def by_id(line: Line) -> Line:
        route, colon, _ = line.name.partition(": ")
        return replace(line, zones=[ids[int(zone)] for zone in line.zones], name=route if colon else "")

    links = tuple((ids[a], ids[b]) for a, b in network.links)
    return TodayAsRead(links, lines and replace(lines, lines=tuple(map(by_id, lines.lines))))


def today_on(problem: Problem, today: TodayAsRead) -> tuple[Network, TodaysLines | None]:
    """A route's lines that call at the same districts in turn become one."""
    zoning = problem.known.zoning

    def districts(zones: tuple) -> tuple[int, ...]:
        found = (problem.position(zoning.district(zone) if zoning else zone) for zone in zones)
        return tuple(district for district, _ in groupby(found))

    links = [(ends[0], ends[1]) for ends in map(districts, today.links) if len(ends) == 2]
    headways = defaultdict(list)
    for line in today.lines.lines if today.lines else ():
        if len(calls := districts(tuple(line.zones))) > 1:
            headways[line.name, calls, line.one_way].append(line.headway)
    lines = []
    for (route, calls, one_way), each in headways.items():
        ends = " – ".join(problem.known.labels[zone] for zone in (calls[0], calls[-1]))
        headway = each[0] if len(each) == 1 else 1 / sum(1 / minutes for minutes in each)
        lines.append(Line(calls, headway, one_way, f"{route}: {ends}" if route else ends))
    return Network(problem, links), replace(today.lines, lines=tuple(lines)) if today.lines and lines else None
