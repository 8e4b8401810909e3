"""Whether a city needs districts, what becomes of a study under them, and whether its hubs hold."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tnd_core.analysis.structure import MAIN_HUBS, main_hubs
from tnd_core.model.network import Network
from tnd_core.model.problem import Problem, as_read, once_per_problem
from tnd_core.model.role import Role
from tnd_core.model.rules import Rules
from tnd_core.model.settings import LINES_SEARCHED
from tnd_core.model.study import Study, without_results
from tnd_core.model.zoned import today_as_read, today_on, with_own_names, zoned
from tnd_core.model.zoning import Merging
from tnd_core.solvers.districts import fringe_of, zoning_for
from tnd_core.solvers.trees.methods import solve
from tnd_core.solvers.trees.spanning import minimum_distance_tree

_THIN = 10  # pairs with trips for each zone, below which a few riders decide a zone's links
_FEWEST_DISTRICTS, _PAIRS_A_DISTRICT = 20, 20
_OTHER_COUNTS = (0.5, 0.75, 1.5, 2)  # times the number of districts
_QUICK_ZONES = 150  # up to which the usual search takes a second
_FRINGES = (0.01, 0.02, 0.03, 0.05, 0.1)


def suggested_districts(problem: Problem) -> int | None:
    """None unless the trips are too thin for the zones."""
    pairs = np.count_nonzero(problem.demand)
    if problem.zones < 3 * _FEWEST_DISTRICTS or pairs >= _THIN * problem.zones:
        return None
    wanted = np.clip(np.count_nonzero(as_read(problem).demand) / _PAIRS_A_DISTRICT, _FEWEST_DISTRICTS, 100)
    return int(round(min(wanted, problem.zones / 2), -1))


def fringe_to_shorten(problem: Problem, share_of_length: float) -> Merging | None:
    """The smallest usual fringe without which the shortest tree has that share of its length."""
    asked, length = merging_of(problem), minimum_distance_tree(problem).length_km
    for share in (each for each in _FRINGES if each > asked.fringe):
        if fringe_of(as_read(problem), share).any():
            wider = replace(asked, fringe=share)
            if minimum_distance_tree(merged(problem, wider)).length_km <= share_of_length * length:
                return wider
    return None


def merging_of(problem: Problem) -> Merging:
    return problem.known.zoning.asked if problem.known.zoning else Merging()


def merged(problem: Problem, asked: Merging) -> Problem:
    """From the zones as they were read, whatever was asked before."""
    source = as_read(problem)
    return with_own_names(zoned(source, zoning_for(source, asked)), problem)


def has_work_on_zones(study: Study) -> bool:
    """Work that other zones cannot take over."""
    rules = study.rules
    by_hand = study.roles.edited or study.fixed_lines or (study.plan and not study.settings.get(LINES_SEARCHED))
    return bool(rules.required or rules.forbidden or rules.no_hub or by_hand or study.scenarios)


def with_merging(study: Study, asked: Merging) -> Study:
    """It keeps its trips, streets, timetables and settings, but no design, and no rule that names a zone."""
    problem, today, old = merged(study.problem, asked), study.today_as_read, study.rules
    if today is None and study.roles.existing:
        today = today_as_read(study.roles.existing, study.timetable)
    network, lines = today_on(problem, today) if today else (None, None)
    return replace(
        without_results(study),
        problem=problem,
        rules=Rules(barriers=old.barriers, longest_link=old.longest_link, max_degree=old.max_degree),
        networks={Role.EXISTING.value: network} if network else {},
        edits_began=None,
        scenarios={},
        plan=None,
        fixed_lines=(),
        timetable=lines,
        today_as_read=today if problem.known.zoning else None,
    )


def hubs_by_district_count(tree: Network) -> pd.DataFrame:
    """A row for each main hub, and a column for each other number of districts: whether a main hub overlaps it there.

    It has no columns unless the zones were merged into a number of districts.
    """
    problem, others = tree.problem, _hub_zones_of_other_counts(tree.problem)
    main = [problem.known.ids[zone] for zone in main_hubs(tree)]
    holds = {count: [bool(_zones_in(problem, [hub]) & zones) for hub in main] for count, zones in others.items()}
    return pd.DataFrame(holds, index=pd.Index(main, name="zone"))


def hubs_that_hold(holds: pd.DataFrame, problem: Problem) -> list[int]:
    """Of the result of `hubs_by_district_count`: those that are main hubs with most other numbers of districts."""
    return [problem.position(hub) for hub in holds.index[holds.mean(axis=1) > 0.5]]


@once_per_problem
def _hub_zones_of_other_counts(problem: Problem) -> dict[int, set[str]]:
    asked, found = merging_of(problem), {}
    for count in dict.fromkeys(round(factor * (asked.districts or 0)) for factor in _OTHER_COUNTS):
        if 2 * MAIN_HUBS <= count <= as_read(problem).zones and count != asked.districts:
            other = merged(problem, replace(asked, districts=count))
            tree = solve(other, "auto" if other.zones <= _QUICK_ZONES else "tabu").network
            found[count] = _zones_in(other, [other.known.ids[zone] for zone in main_hubs(tree)])
    return found


def _zones_in(problem: Problem, districts: list[str]) -> set[str]:
    """Those with trips."""
    zoning = problem.known.zoning
    return {zone for zone in as_read(problem).zone_ids if (zoning.district(zone) if zoning else zone) in districts}


def district_table(problem: Problem) -> pd.DataFrame:
    """Each zone as it was read, and what became of it."""
    zoning, ids = problem.known.zoning, as_read(problem).known.ids
    assert zoning is not None
    districts = [zoning.district(zone) for zone in ids]
    names = [problem.known.labels[problem.position(district)] for district in districts]
    on_the_fringe = [zone in zoning.fringe for zone in ids]
    return pd.DataFrame({"zone_id": ids, "district_id": districts, "district": names, "on_the_fringe": on_the_fringe})
