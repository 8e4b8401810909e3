"""The moves that change how often a line runs. Each tries a few changes, and returns the best."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from tnd_core.solvers.timetables.courses import Courses
from tnd_core.solvers.timetables.lines import Course, Design, Line, runs_of
from tnd_core.solvers.timetables.objective import Scored
from tnd_core.solvers.timetables.retiming import shifted, turning_at_once
from tnd_core.solvers.timetables.trial import TRIES, Trial

_SHORT_TURN = 0.85  # of a way's time, at most
_TURNS_AT_ONCE = 0.9  # the chance that a line is timed for its own vehicles


def restore(trial: Trial, key: int) -> Scored | None:
    return trial.having(trial.start.design, key, None)


def adjust(trial: Trial, key: int) -> Scored | None:
    """Another headway, all day or in the peaks; short turns; or withdrawal."""
    line, design = trial.line(key), trial.start.design
    if not line.course:
        return restore(trial, key)
    options = [Line(line.route), *_other_headways(trial, line)]
    tried = trial.random.sample(options, min(TRIES, len(options)))
    best = trial.best(trial.having(design, key, in_step(trial, each, line)) for each in tried)
    if best and key in best.design and best.design[key].course:
        return shifted(trial, best.design, key, best.design[key], 1, best)
    return best


def _other_headways(trial: Trial, line: Line) -> Iterator[Line]:
    baseline, courses, headways = trial.baseline, trial.space.courses, trial.baseline.limits.headways
    present = line.headway
    if not present:
        assert line.route is not None
        present = len(baseline.day.weights) / baseline.routes[line.route].trips_each_way
    shorter, longer = [each for each in headways if each < present], [each for each in headways if each > present]
    near = [*shorter[-1:], *([present] if present in headways else []), *longer[:1]]
    for headway in near:
        yield Line(line.route, line.course, headway, headway)
    if line.route is None:  # a new line keeps one steady headway
        return
    if baseline.day.is_peak.any():
        for peak, off_peak in pairwise(near):
            if off_peak <= 2 * peak:
                yield replace(line, headway=off_peak, peak_headway=peak)
    if cuts := [cut for cut in courses.cuts_at_either_end(line.course) if _is_a_short_turn(courses, cut, line.course)]:
        for headway in (*shorter[-2:], present):
            if {headway, 2 * headway} <= set(headways):
                yield Line(line.route, line.course, headway, headway, short=trial.random.choice(cuts))


def _is_a_short_turn(courses: Courses, cut: Course, course: Course) -> bool:
    """It is clearly shorter each way."""
    ways = zip(cut, course, strict=True)
    shorter = (courses.shape((part,)).seconds <= _SHORT_TURN * courses.shape((way,)).seconds for part, way in ways)
    return courses.is_sound(cut) and all(shorter)


def with_first_times(trial: Trial, design: Design) -> Design:
    """For a design that was drawn by headways alone: each line that is new to `trial.start` keeps in step with that."""
    untimed = (key for key, line in design.items() if line.headway and line != trial.start.design.get(key))
    return design | {key: in_step(trial, design[key], trial.line(key)) for key in untimed}


def in_step(trial: Trial, line: Line, old: Line) -> Line:
    """Timed so that some trip passes each way's busiest key stop when one of `old` did. That keeps connections."""
    if trial.objective.is_rough:
        return replace(line, anchors=(0,) * len(line.course))
    stretches, random, baseline, times = trial.space.stretches, trial.random, trial.baseline, dict[int, int]()
    for path, run in runs_of(old, baseline, stretches) if line.course else ():
        if run.starts:
            times |= dict(zip(path, (random.choice(run.starts) + stretches.since_start(path)).tolist(), strict=True))
    anchors = []
    for path in line.course:
        buses = trial.start.score.buses[stretches.key_stops[[stretches.tail[list(path)], stretches.head[list(path)]]]]
        if shared := [place for place, stretch in enumerate(path) if stretch in times]:
            place = shared[buses.max(axis=0)[shared].argmax()]
            anchors.append(60 * round((times[path[place]] - stretches.since_start(path)[place]) / 60))
        else:
            anchors.append(60 * random.randrange(1440))
    keeps_its_pulse = (line.course, line.headway) == (old.course, old.headway)
    if len(anchors) == 2 and not keeps_its_pulse and random.random() < _TURNS_AT_ONCE:
        return turning_at_once(trial, replace(line, anchors=tuple(anchors)))
    return replace(line, anchors=tuple(anchors))
