"""Changes that the planner makes to one route: another headway, a cut, or its withdrawal."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tnd_core.analysis.timetables.improving.appraiser import Appraiser
from tnd_core.analysis.timetables.improving.describing import Describer
from tnd_core.errors import InputError
from tnd_core.model.improvement import Improvement, latest_edits
from tnd_core.model.route_edit import RouteEdit, Run
from tnd_core.model.vehicles import SAME_PLACE
from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.hop_times import run_times, with_stretches
from tnd_core.solvers.timetables.lines import steady_starts


def with_hand_edits(appraiser: Appraiser, base: Improvement | None, edits: Sequence[RouteEdit]) -> Improvement:
    """They are one more step, which may break the limits. With no `base` they are made to today's timetable."""
    describer = Describer(appraiser)
    base = base or describer.improvement(())
    if not edits:
        return base
    last, today = base.steps[-1], base.steps[0]
    optimism = last.unseen and last.unseen.change - (last.minutes / today.minutes - 1)
    before, after = appraiser.appraise(base.edits), appraiser.appraise(latest_edits([*base.edits, *edits]))
    step = replace(describer.step(edits, before, after, optimism), by_hand=True)
    return replace(base, steps=(*base.steps, step))


def as_they_run(baseline: Baseline, edits: Sequence[RouteEdit]) -> dict[tuple[str, ...], RouteEdit]:
    """Each route, by its ids. One that is not edited has its usual course, at today's times."""
    found = {}
    for route in baseline.routes:
        ways = [pattern.stops for pattern in route.patterns]
        runs = (Run(stops, tuple(route.starts_along(stops, baseline.hops, baseline.day).tolist())) for stops in ways)
        found[route.route_ids] = RouteEdit(route.route_ids, tuple(runs))
    return found | {edit.route_ids: edit for edit in edits}


def withdrawn(route: RouteEdit) -> RouteEdit:
    return RouteEdit(route.route_ids)


def at_headway(baseline: Baseline, route: RouteEdit, minutes: float) -> RouteEdit:
    """The trip at the middle of the hours keeps its time, and so do its connections."""
    todays, hops = baseline.route_of.get(route.route_ids[0]), with_stretches(baseline.hops, route.new_stretches)
    runs = []
    for stops, starts in route.runs:
        anchor = starts[len(starts) // 2] if starts else baseline.day.span[0]
        runs.append(
            Run(stops, tuple(steady_starts(baseline.day, todays, stops, hops, anchor, (minutes,) * 2)[0].tolist()))
        )
    return replace(route, runs=tuple(runs), short_runs=(), headway=minutes, peak_headway=minutes)


def cutting_places(baseline: Baseline, route: RouteEdit) -> tuple[int, ...]:
    """The stops of its way out, with both ends. It can be cut at any but those."""
    return _out_and_back(baseline, route)[0].stops if route.runs else ()


def cut(baseline: Baseline, route: RouteEdit, place: int, *, keep_start: bool) -> RouteEdit:
    """At this position among `cutting_places`. The part that is kept keeps its times."""
    if route.short_runs:
        route = at_headway(baseline, route, route.headway)
    out, *back = _out_and_back(baseline, route)
    runs = [_part(baseline, route, out, slice(place + 1) if keep_start else slice(place, None))]
    for run in back:
        metres = np.linalg.norm(baseline.xyz[list(run.stops)] - baseline.xyz[out.stops[place]], axis=1)
        across = int(metres.argmin())
        runs.append(_part(baseline, route, run, slice(across, None) if keep_start else slice(across + 1)))
    if any(len(run.stops) < 2 for run in runs):
        raise InputError("That would leave nothing of the route one way. Cut it at another stop, or withdraw it.")
    taken = {pair for run in runs for pair in zip(run.stops, run.stops[1:], strict=False)}
    new_stretches = tuple(each for each in route.new_stretches if (each.from_stop, each.to_stop) in taken)
    return replace(route, runs=tuple(runs), new_stretches=new_stretches)


def _out_and_back(baseline: Baseline, route: RouteEdit) -> list[Run]:
    """A loop goes out as far as its farthest stop."""
    first = route.runs[0]
    metres = np.linalg.norm(baseline.xyz[list(first.stops)] - baseline.xyz[first.stops[0]], axis=1)
    if len(route.runs) > 1 or metres[-1] > SAME_PLACE or not 0 < (far := int(metres.argmax())) < len(metres) - 1:
        return list(route.runs)
    return [_part(baseline, route, first, part) for part in (slice(far + 1), slice(far, None))]


def _part(baseline: Baseline, route: RouteEdit, run: Run, part: slice) -> Run:
    seconds = run_times(with_stretches(baseline.hops, route.new_stretches), run.stops).departure[part][0]
    starts = np.array(run.starts, np.int64) + 60 * round(seconds / 60)
    return Run(run.stops[part], tuple(baseline.day.moved_within(starts).tolist()))
