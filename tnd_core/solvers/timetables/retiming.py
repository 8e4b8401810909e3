"""The moves that shift lines' departures, and keep their headways.

One minute can make or break a connection, so good times are hard to find, and one line's depend on the others'.
"""

import math
from dataclasses import replace

from tnd_core.solvers.timetables.lines import Design, Line
from tnd_core.solvers.timetables.objective import Scored
from tnd_core.solvers.timetables.trial import TRIES, Trial

_SHIFTS = (1, 1, 2, 2, 3, 4, 5, 7, 10)  # minutes
_USUAL_HEADWAY = 30
_SHIFTS_TO_TURN = 0.3  # the chance that a shift also times a line for its own vehicles
_SEVERAL_AT_ONCE = 0.15  # the chance that a few lines move together, and keep their connections
_QUICK_TRIES = 4  # on one hour, in place of each on the whole day
_STEPS_A_LINE, _MOST_STEPS = 12, 120


def retime(trial: Trial, key: int) -> Scored | None:
    line = trial.line(key)
    return shifted(trial, trial.start.design, key, line, TRIES + 1) if line.course else None


def retime_all(trial: Trial, key: int) -> Scored | None:
    """Many steps of annealing, on the times of all the changed lines."""
    design = trial.start.design
    if not (keys := [each for each in sorted(design) if design[each].course]):
        return retime(trial, key)
    retimed = _annealed(trial, design, keys, min(_STEPS_A_LINE * len(keys), _MOST_STEPS), trial.heat)
    return None if retimed == design else trial.if_allowed(trial.objective.scored(retimed))


def shifted(
    trial: Trial, design: Design, key: int, line: Line, tries: int, best: Scored | None = None
) -> Scored | None:
    """With the departures moved, one way or both. `best` is the one to beat."""
    if trial.objective.is_rough:
        return best
    if trial.objective.hours_to_try:
        moved = _annealed(trial, design | {key: line}, [key], _QUICK_TRIES * tries, 0)[key]
        return best if moved == line else trial.best([best, trial.having(design, key, moved)])
    for _ in range(tries):
        found = trial.having(design, key, _at_other_times(trial, line))
        if found and trial.best([best, found]) is found:
            best = found
            if trial.gain(found) > 0:
                line = found.design[key]
    return best


def _annealed(trial: Trial, design: Design, keys: list[int], steps: int, heat: float) -> Design:
    """Judged by one hour's journeys, and by what the whole day uses. `heat` is in minutes."""
    objective, random = trial.objective, trial.random
    hour = objective.one_hour(design, random.choice(objective.hours_to_try))

    def penalty(each: Design) -> float:
        return trial.prices.penalty(objective.use(each))

    minutes, over = hour.minutes(design), penalty(design)
    for _ in range(steps):
        moved = design | _some_at_other_times(trial, design, keys)
        room = minutes + over + heat * random.expovariate(1) - (new_minutes := hour.minutes(moved))
        if room > 0 and (new_over := penalty(moved)) < room:
            design, minutes, over = moved, new_minutes, new_over
    return design


def _some_at_other_times(trial: Trial, design: Design, keys: list[int]) -> Design:
    random = trial.random
    if len(keys) > 2 and random.random() < _SEVERAL_AT_ONCE:
        seconds = 60 * random.choice(_SHIFTS) * random.choice((-1, 1))
        several = random.sample(keys, min(random.choice((2, 2, 3, 4)), len(keys) - 1))
        return {key: _later(design[key], seconds, (0, 1)) for key in several}
    key = random.choice(keys)
    return {key: _at_other_times(trial, design[key])}


def _at_other_times(trial: Trial, line: Line) -> Line:
    random, period = trial.random, line.period or _USUAL_HEADWAY
    minutes = random.choice(_SHIFTS) if random.random() < 0.5 else max(round(random.uniform(0, period / 2)), 1)
    ways = random.choice([(0,), (1,), (0, 1), (0, 1)]) if len(line.course) == 2 else (0,)
    moved = _later(line, 60 * minutes * random.choice((-1, 1)), ways)
    if line.headway and len(line.course) == 2 and random.random() < _SHIFTS_TO_TURN:
        return turning_at_once(trial, moved)
    return moved


def _later(line: Line, seconds: int, ways: tuple[int, ...]) -> Line:
    return replace(line, anchors=tuple(each + seconds * (way in ways) for way, each in enumerate(line.anchors)))


def turning_at_once(trial: Trial, line: Line) -> Line:
    """One way leaves as soon as the other's vehicle can: if possible, at an end where passengers may stay aboard."""
    stretches, baseline, random, course = trial.space.stretches, trial.baseline, trial.random, line.course
    closed = [way for way in (0, 1) if stretches.head[course[way][-1]] == stretches.tail[course[1 - way][0]]]
    first, anchors = random.choice([0, 1, *closed * 3]), list(line.anchors)
    seconds = trial.space.courses.shape(course[first : first + 1]).seconds
    busy = 60 * math.ceil((seconds + max(baseline.rest_seconds, baseline.rest_share * seconds)) / 60)
    if random.random() < 0.5:
        anchors[1 - first] = anchors[first] + busy
    else:
        anchors[first] = anchors[1 - first] - busy
    return replace(line, anchors=tuple(anchors))
