"""Names for zones that have only a number."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from tnd_core.geodesy import nearest
from tnd_core.inputs.places.by_position import OUTSIDE, Locator
from tnd_core.model.geography import Geography
from tnd_core.model.problem import Problem, as_read, with_zone_names
from tnd_core.model.study import Study
from tnd_core.model.timetable import Timetable
from tnd_core.model.zoned import is_only_a_number, names_by_id, today_as_read, today_on, zoned_like

_NEAR_METRES = 1000


def with_place_names(problem: Problem, timetable: Timetable | None) -> Problem:
    """Each takes the name of its busiest stop, or else its main crossroads, or else a stop that is near."""
    source = as_read(problem)
    ids, geography, names = source.known.ids, source.known.geography, names_by_id(source)
    if geography is None or not any(map(is_only_a_number, ids)):
        return problem
    crossroads = dict(enumerate(geography.streets.crossroads)) if geography.streets else {}
    stops, near = _stop_names(geography, timetable) if timetable else ({}, {})
    found = {}
    for zone, zone_id in enumerate(ids):
        choices = stops.get(zone), crossroads.get(zone), near.get(zone)
        name = names.get(zone_id)
        if is_only_a_number(zone_id) and (not name or name in choices) and (best := next(filter(None, choices), name)):
            found[zone_id] = best
    if found.items() <= names.items():
        return problem
    return zoned_like(problem, with_zone_names(source, names | found))


def with_todays_lines_renamed(study: Study) -> Study:
    """They are named after the zones at their ends."""
    if not (study.timetable and study.roles.existing):
        return study
    today = study.today_as_read or today_as_read(study.roles.existing, study.timetable)
    return replace(study, timetable=today_on(study.problem, today)[1])


def _stop_names(geography: Geography, timetable: Timetable) -> tuple[dict[int, str], dict[int, str]]:
    """By zone: the stop in it at which most vehicles call, and the nearest to its node."""
    written = timetable.stops["name"].map(lambda name: " ".join(name.split()))
    is_in_capitals = sum(map(str.isupper, written)) > len(written) / 2  # else capitals are initials, and stay
    names = written.map(lambda name: _in_title_case(name) if is_in_capitals and name.isupper() else name).to_numpy()
    calls = np.bincount(timetable.calls.stop, minlength=len(names))
    stops = pd.DataFrame({"name": names, "calls": calls, "zone": Locator(geography).zones_at(*timetable.stop_points.T)})
    is_named = (stops["name"].str.contains(r"[^\W\d_]") & ~stops["name"].map(is_only_a_number)).to_numpy(bool)
    busiest = stops[is_named & (stops["zone"] != OUTSIDE)].sort_values(["calls", "name"]).groupby("zone")["name"].last()
    metres, stop = nearest(geography.nodes, timetable.stop_points[is_named])
    near = {int(zone): f"Near {names[is_named][stop[zone]]}" for zone in np.flatnonzero(metres <= _NEAR_METRES)}
    return busiest.to_dict(), near


def _in_title_case(name: str) -> str:
    """Unlike `str.title`, it writes "8th", "King's" and "McKay"."""
    return re.sub(r"\bMC(?=\w{3})|[\w'’]+", lambda word: word[0].capitalize(), name)
