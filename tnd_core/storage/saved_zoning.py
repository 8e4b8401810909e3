"""The part of a study file that says how its zones are merged."""

from dataclasses import asdict
from typing import Any

from tnd_core.model.plan import Line
from tnd_core.model.problem import Problem, with_zone_names
from tnd_core.model.study import Study
from tnd_core.model.todays_lines import TodayAsRead, TodaysLines
from tnd_core.model.zoned import names_by_id, today_on, zoned
from tnd_core.model.zoning import Merging, Zoning


def zoning_to_json(study: Study) -> dict[str, Any] | None:
    if (zoning := study.problem.known.zoning) is None:
        return None
    return {
        "asked": asdict(zoning.asked),
        "district_of": zoning.district_of,
        "centres": zoning.centres,
        "fringe": sorted(zoning.fringe),
        "names": names_by_id(study.problem),
        "designed_zones": study.problem.zones,
        "today": study.today_as_read and asdict(study.today_as_read),
    }


def saved_zoning(source: Problem, saved: dict[str, Any] | None) -> tuple[Problem, TodayAsRead | None]:
    """The problem that the study's links and lines are on."""
    if saved is None:
        return source, None
    zoning = Zoning(
        Merging(**saved["asked"]), dict(saved["district_of"]), dict(saved["centres"]), frozenset(saved["fringe"])
    )
    problem = with_zone_names(zoned(source, zoning), saved["names"])
    if saved["today"] is None:
        return problem, None
    if lines := saved["today"]["lines"]:
        lines = TodaysLines(**lines | {"lines": tuple(Line(**line) for line in lines["lines"])})
    today = TodayAsRead(tuple((a, b) for a, b in saved["today"]["links"]), lines)
    today_on(source, today)  # it refuses zones that are not there
    return problem, today
