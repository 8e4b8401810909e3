"""The moves that change where a line runs. Each takes lines out, and puts in those that promise most."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.model.limits import Use
from tnd_core.solvers.timetables.lines import AS_TODAY, Course, Line
from tnd_core.solvers.timetables.objective import Scored
from tnd_core.solvers.timetables.retiming import shifted
from tnd_core.solvers.timetables.timing_moves import adjust, in_step
from tnd_core.solvers.timetables.trial import TRIES, Trial

_OTHERS_TRIED = 3  # courses along which a line might be extended
_PARTNERS_TRIED = 20
_CUTS_OF_A_JOIN = 3
_MOST_COURSES = 120  # that are priced at once
_MOST_RANKED = 200
_KEEPS_DEPARTURES = 0.3  # the chance that a route is tried on another course at today's times
_NEAR_MISS = 3  # fees, within which a line gets a second chance at other times


def add_line(trial: Trial, _: int | None = None) -> Scored | None:
    return _insert(trial, trial.start, trial.new_key, [])


def redraw(trial: Trial, key: int) -> Scored | None:
    without = trial.without(key)
    return trial.best([trial.if_allowed(without), _insert(trial, without, key, [])])


def redraw_two(trial: Trial, key: int) -> Scored | None:
    """Takes out two lines that meet, so that one can take over a part of the other."""
    courses, own = trial.space.courses, trial.line(key).course
    keys = [each for each in dict.fromkeys([*trial.space.free, *trial.start.design]) if each != key]
    for other in trial.random.sample(keys, min(len(keys), _PARTNERS_TRIED)) if own else ():
        course = trial.line(other).course
        if course and trial.space.is_open(own + course) and any(courses.joins_at_either_end(own, course)):
            neither = trial.without(key, other)
            first = _insert(trial, neither, key, [course], tries=1) or neither
            return trial.best([trial.if_allowed(first), _insert(trial, first, other, [own])])
    return redraw(trial, key)


def close_an_end(trial: Trial, key: int) -> Scored | None:
    line, courses = trial.line(key), trial.space.courses
    closed = courses.closed(line.course) if trial.space.is_open(line.course) else []
    lines = [replace(line, course=each) for each in closed if courses.is_sound(each, trial.space.todays_course(line))]
    if not lines:
        return adjust(trial, key)
    tried = (in_step(trial, each, line) if each.headway else each for each in lines if not each.short)
    return trial.best(trial.having(trial.start.design, key, each) for each in tried)


def _insert(trial: Trial, base: Scored, key: int, others: list[Course], tries: int = TRIES) -> Scored | None:
    """Gives the line `key`, which `base` lacks, the courses and headways that promise most."""
    old, random, headways = trial.line(key), trial.random, trial.baseline.limits.headways
    if not (courses := _courses_for(trial, old, others)):
        return None
    ranked = np.argsort(_promised_costs(trial, base, old, courses), axis=None, kind="stable")[:_MOST_RANKED].tolist()
    best, tried = None, 0
    while ranked and tried < tries:
        rank = min(int(random.expovariate(1 / (1 + 3 * tried))), len(ranked) - 1)
        row, column = divmod(ranked.pop(rank), len(headways))
        course, headway = courses[row], headways[column]
        if (course, headway) == (old.course, old.headway) and not others:
            continue
        line = in_step(trial, Line(old.route, course, headway, headway), old)
        if old.headway == AS_TODAY and len(course) == len(old.course) and random.random() < _KEEPS_DEPARTURES:
            line = replace(old, course=course)
        if found := trial.having(base.design, key, line):
            best, tried = trial.best([best, found]), tried + 1
    if best and tries > 1 and trial.gain(best) > -_NEAR_MISS * trial.prices.fee:
        best = shifted(trial, best.design, key, best.design[key], TRIES, best)
    return trial.if_allowed(best)


def _promised_costs(trial: Trial, base: Scored, old: Line, courses: Sequence[Course]) -> Floats:
    """[course, headway], less a part that is the same for all."""
    estimator, prices, space = trial.objective.estimator, trial.prices, trial.space
    headways = np.array(trial.baseline.limits.headways, float)
    labels = estimator.labels(base.score, trial.objective.stop_costs(base.design), prices.now.stranded_pairs)
    seconds = np.array([space.courses.shape(course).seconds for course in courses], float)[:, None]
    near, at = estimator.stops_regained(base.score, courses)
    use = np.tile(np.array(base.score.use, float), (len(courses), len(headways), 1))
    column = dict(zip(Use._fields, np.moveaxis(use, 2, 0), strict=True))
    column["hours"] += seconds / 3600 * len(trial.baseline.day.weights) / headways
    column["vehicles"] += (seconds + 2 * trial.baseline.rest_seconds) / 60 / headways
    column["lost_stops"] -= near[:, None]
    column["unprotected_stops"] -= at[:, None]
    fees = prices.fee * np.array([space.course_fees(course, space.todays_course(old)) for course in courses])
    return fees[:, None] + prices.charge(use) - estimator.minutes_saved(labels, courses, headways)


def _courses_for(trial: Trial, line: Line, others: list[Course]) -> list[Course]:
    """Its own course with small changes, and joined to parts of `others` and of a few more."""
    space, courses, random, trunk = trial.space, trial.space.courses, trial.random, trial.trunk

    def some(among: Sequence[Course], count: int) -> list[Course]:
        return [_two_way(trial, each) for each in random.sample(among, min(count, len(among))) if space.is_open(each)]

    todays = space.todays_course(line)
    known = [each for each in (*space.todays, *(other.course for other in trial.start.design.values())) if each]
    own = [each for each in dict.fromkeys([line.course, todays]) if each] or some(known, 2) + some(trunk, 2)
    others = others + some(known, _OTHERS_TRIED) + some(trunk, 1)

    near, joins = [*own, *(trunk if line.route is None else ())], list[tuple[Course, bool]]()
    for course in own:
        two_way = _two_way(trial, course)
        near += courses.cuts_at_either_end(two_way)
        if space.is_open(course):
            near += courses.shortcuts(course)
            joins += (found for each in others for found in courses.joins_at_either_end(two_way, each))
    like_today, sound = _two_way(trial, todays), dict[Course, None]()
    for course in chain(near, _in_full_or_cut(trial, joins)):
        if course == todays or courses.is_sound(course, like_today):
            sound[course] = None
        if len(sound) == _MOST_COURSES:
            break
    return list(sound)


def _in_full_or_cut(trial: Trial, joins: list[tuple[Course, bool]]) -> Iterator[Course]:
    """In a random order. Each join is given with whether it was turned round."""
    trial.random.shuffle(joins)
    for joined, is_turned in joins:
        cuts = [trial.space.courses.any_cut(joined, trial.random) for _ in range(_CUTS_OF_A_JOIN)]
        yield from (each[::-1] if is_turned else each for each in (joined, *cuts))


def _two_way(trial: Trial, course: Course) -> Course:
    return trial.space.courses.halves(course[0]) if len(course) == 1 else course
