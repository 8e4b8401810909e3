"""From the search's lines to edits of routes, and what kinds of edit they are."""

from collections.abc import Mapping
from itertools import count, pairwise

from tnd_core.model.limits import Refusal
from tnd_core.model.route_edit import EditKind, NewStretch, RouteEdit
from tnd_core.model.timetable import feed_of
from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.lines import Line, runs_of
from tnd_core.solvers.timetables.stretches import Stretches

_OTHER_FREQUENCY = 0.1  # of the trips
_OTHER_COURSE = {EditKind.REROUTED, EditKind.EXTENDED, EditKind.CUT}
_SAME_LINE = 0.5  # of a new line's stops, which a refused one had


def edit_of(
    line: Line, baseline: Baseline, stretches: Stretches, new_stretches: Mapping[tuple[int, int], NewStretch]
) -> RouteEdit:
    """A new line has no id yet."""
    runs = tuple(run for _, run in runs_of(line, baseline, stretches))
    taken = dict.fromkeys(pair for run in runs for pair in pairwise(run.stops) if pair in new_stretches)
    return RouteEdit(
        () if line.route is None else baseline.routes[line.route].route_ids,
        runs[: len(line.course)],
        runs[len(line.course) :],
        line.headway,
        line.peak_headway,
        tuple(new_stretches[pair] for pair in taken),
    )


def new_route_id(edit: RouteEdit, baseline: Baseline, taken: set[str]) -> str:
    """Such as "N1". It is no route's id or number today, and none of those `taken`."""
    today = baseline.today
    prefix = feed_of(today, today.stops["stop_id"].iloc[edit.runs[0].stops[0]]).prefix
    used = {*taken, *today.routes["route_id"], *(prefix + today.routes["short_name"])}
    return next(route_id for number in count(1) if (route_id := f"{prefix}N{number}") not in used)


def kinds_of(edit: RouteEdit, baseline: Baseline) -> list[EditKind]:
    route = baseline.route_of.get(edit.route_ids[0]) if edit.route_ids else None
    if route is None:
        return [EditKind.NEW]
    before = {stop for pattern in route.patterns for stop in pattern.stops}
    after = {stop for run in edit.runs for stop in run.stops}
    trips = sum(len(run.starts) for run in edit.runs + edit.short_runs) / max(len(edit.runs), 1)
    applies = {
        EditKind.WITHDRAWN: not edit.runs,
        EditKind.REROUTED: before - after and after - before,
        EditKind.EXTENDED: after - before,
        EditKind.CUT: before - after,
        EditKind.SHORT_TURNS: edit.short_runs,
        EditKind.LESS_OFTEN: trips < (1 - _OTHER_FREQUENCY) * route.trips_each_way,
        EditKind.MORE_OFTEN: trips > (1 + _OTHER_FREQUENCY) * route.trips_each_way,
        EditKind.RETIMED: True,
    }
    return [kind for kind, holds in applies.items() if holds]


def refusal_of(edit: RouteEdit, baseline: Baseline) -> Refusal:
    kind = kinds_of(edit, baseline)[0]
    return (
        Refusal("", kind, tuple(sorted(_stop_ids(edit, baseline))))
        if kind == EditKind.NEW
        else Refusal(edit.route_ids[0], kind)
    )


def is_refused(edit: RouteEdit, baseline: Baseline) -> bool:
    kinds, refused = kinds_of(edit, baseline), baseline.limits.refused
    if kinds != [EditKind.NEW]:
        if _OTHER_COURSE.intersection(kinds):  # or else the refused course would come back with one stop more
            kinds += _OTHER_COURSE
        return any(each.route_id in edit.route_ids and each.kind in kinds for each in refused)
    stops = _stop_ids(edit, baseline)
    return any(len(stops.intersection(each.stop_ids)) >= _SAME_LINE * len(stops) for each in refused)


def _stop_ids(edit: RouteEdit, baseline: Baseline) -> set[str]:
    return set(baseline.today.stops["stop_id"].iloc[[stop for run in edit.runs for stop in run.stops]])
