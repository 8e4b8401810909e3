"""The moves of the search. Each tries a few changes to a design on their real departures, and returns the best."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from random import Random

import numpy as np

from tnd_core.solvers.timetables.baseline import Use
from tnd_core.solvers.timetables.lines import AS_TODAY, Course, Design, Line, runs_of
from tnd_core.solvers.timetables.prices import Prices
from tnd_core.solvers.timetables.space import Objective, Scored

import os
_OTHERS_TRIED = int(os.environ.get("OT",6))  # courses along which a line might be extended
_MOST_COURSES = 400  # that are priced at once
_TRIES = int(os.environ.get("TR",3))
_SHIFTS = (1, 1, 2, 2, 3, 4, 5, 7, 10)  # minutes
_W=eval(os.environ.get("W","(3,1.5,0.7,3,3)"))


class Move:
    """One move from the design `start`. `new_key` is for any line that it adds."""

    def __init__(self, objective: Objective, prices: Prices, start: Scored, random: Random, new_key: int) -> None:
        self._objective, self._prices, self._start, self._random = objective, prices, start, random
        self._network, self._new_key = objective.network, new_key
        self._baseline, self._courses = self._network.baseline, self._network.courses
        self._headways = self._baseline.limits.headways

    def make(self, key: int | None, *, only_timing: bool = False) -> Scored | None:
        """`key` is the line to change, if there is any that may."""
        if key is None:
            return self._add_line()
        moves = (self._redraw, self._redraw_two, lambda _: self._add_line(), self._retime, self._adjust)
        self.kind=self._random.choices(range(5), (0, 0, 0, 1, 1) if only_timing else _W)[0]
        return moves[self.kind](key)

    def _cost(self, found: Scored) -> float:
        return self._objective.cost(found, self._prices)

    def _best(self, found: Iterable[Scored | None]) -> Scored | None:
        return min(filter(None, found), key=self._cost, default=None)

    def _with(self, design: Design, key: int, line: Line | None) -> Scored | None:
        """With None, a route is as today, and a new line is gone. Returns None for a change that is refused."""
        changed = {other: each for other, each in design.items() if other != key}
        if line and (line.course or key >= 0):
            if self._network.is_refused(line):
                return None
            changed[key] = line
        return None if changed == self._start.design else self._objective.scored(changed)

    def _line(self, key: int) -> Line:
        """An unchanged route counts as its usual course, with today's departures."""
        if key in self._start.design or key < 0:
            return self._start.design.get(key, Line(None))
        course = self._network.todays[key]
        return Line(key, course, anchors=(0,) * len(course))

    # Changes to a line's times

    def _retime(self, key: int) -> Scored | None:
        return self._retimed(self._start.design, key, self._line(key), _TRIES + 1) if self._line(key).course else self._redraw(key)

    def _retimed(self, design: Design, key: int, line: Line, tries: int, best: Scored | None = None) -> Scored | None:
        random = self._random
        for _ in range(tries):
            period = 60 * (line.headway or 30) * (2 if line.short else 1)
            shift = 60 * random.choice(_SHIFTS) if random.random() < 0.5 else 60 * round(random.uniform(0, period) / 120)
            shift = random.choice((-1, 1)) * max(shift, 60)
            ways = random.choice([*([way] for way in range(len(line.course))), range(len(line.course))])
            anchors = tuple(anchor + shift * (way in ways) for way, anchor in enumerate(line.anchors))
            found = self._with(design, key, replace(line, anchors=anchors))
            if found and self._best([best, found]) is found:
                best = found
                if self._cost(found) < self._cost(self._start):
                    line = found.design[key]
        return best

    def _adjust(self, key: int) -> Scored | None:
        """Another headway, all day or in the peaks; short turns; or back to today."""
        line = self._line(key)
        if not line.course:
            return self._with(self._start.design, key, None)
        options = list(self._adjusted(line))
        tried = self._random.sample(options, min(_TRIES, len(options)))
        best = self._best(self._with(self._start.design, key, each) for each in tried)
        if best and key in best.design and best.design[key].course:
            return self._retimed(best.design, key, best.design[key], 1, best)
        return best

    def _adjusted(self, line: Line) -> Iterator[Line | None]:
        present = line.headway or self._mean_headway(line)
        shorter = [each for each in self._headways if each < present]
        longer = [each for each in self._headways if each > present]
        yield None
        yield Line(line.route)
        for headway in (*shorter[-1:], *longer[:1], *([present] if present in self._headways else [])):
            yield self._in_step(Line(line.route, line.course, headway, headway), line)
        if line.route is not None and self._baseline.day.is_peak.any():
            for off_peak, peak in ((present, shorter[-1:]), (longer[0] if longer else present, [present])):
                if peak and {off_peak, peak[0]} <= set(self._headways) and off_peak <= 2 * peak[0]:
                    yield self._in_step(replace(line, headway=off_peak, peak_headway=peak[0]), line)
        cuts = [cut for cut in self._courses.cuts_at_either_end(line.course) if self._courses.is_sound(cut)]
        if cuts and line.route is not None:
            for headway in (*shorter[-2:], present):
                if {headway, 2 * headway} <= set(self._headways):
                    short = self._random.choice(cuts)
                    yield self._in_step(Line(line.route, line.course, headway, headway, short=short), line)

    def _mean_headway(self, line: Line) -> float:
        assert line.route is not None
        start, end = self._baseline.day.span
        return (end - start) / 60 / self._baseline.routes[line.route].trips_each_way

    def _in_step(self, line: Line, old: Line) -> Line:
        """Timed so that some trip passes each way's busiest key stop when one of `old` did. That keeps connections."""
        stretches, times = self._network.stretches, {}
        for path, run in runs_of(old, self._baseline, stretches):
            if run.starts:
                start = self._random.choice(run.starts)
                times |= dict(zip(path, (start + stretches.since_start(path)).tolist(), strict=True))
        anchors = []
        for path in line.course:
            buses = self._start.score.buses[stretches.key_stops[[stretches.tail[list(path)], stretches.head[list(path)]]]]
            shared = [place for place, stretch in enumerate(path) if stretch in times]
            if shared:
                place = max(shared, key=lambda each: buses[:, each].max())
                anchors.append(60 * round((times[path[place]] - stretches.since_start(path)[place]) / 60))
            else:
                anchors.append(60 * self._random.randrange(1440))
        if len(anchors) == 2 and self._random.random() < 0.3:  # the way back leaves as soon as its vehicle can
            first = self._random.randrange(2)
            busy = self._courses.shape(line.course[first : first + 1]).seconds + self._baseline.rest_seconds
            anchors[1 - first] = anchors[first] + 60 * -(-busy // 60)
        return replace(line, anchors=tuple(anchors))

    # Changes to a line's course

    def _add_line(self) -> Scored | None:
        return self._insert(self._start, self._new_key, [])

    def _redraw(self, key: int) -> Scored | None:
        without = self._without(self._start.design, key)
        return self._best([self._if_allowed(without), self._insert(without, key, [])])

    def _redraw_two(self, key: int) -> Scored | None:
        """Takes out two lines that meet, so that one can take over a part of the other."""
        own = self._line(key).course
        keys = [each for each in (*self._network.free, *self._start.design) if each != key and self._line(each).course]
        self._random.shuffle(keys)
        other = next((each for each in keys[:20] if own and any(self._courses.joins_at_either_end(own, self._line(each).course))), None)
        if other is None:
            return self._redraw(key)
        neither = self._without({**self._start.design, other: Line(other)} if other >= 0 else {k: v for k, v in self._start.design.items() if k != other}, key)
        first = self._insert(neither, key, [self._line(other).course], tries=1) or neither
        return self._best([self._if_allowed(first), self._insert(first, other, [own])])

    def _without(self, design: Design, key: int) -> Scored:
        others = {other: line for other, line in design.items() if other != key}
        return self._objective.scored(others | {key: Line(key)} if key >= 0 else others)

    def _if_allowed(self, found: Scored) -> Scored | None:
        changed = (line for key, line in found.design.items() if self._start.design.get(key) != line)
        return None if found.design == self._start.design or any(map(self._network.is_refused, changed)) else found

    def _insert(self, base: Scored, key: int, others: list[Course], tries: int = _TRIES) -> Scored | None:
        """Gives the line `key`, which `base` lacks, the courses and headways that promise most."""
        old = self._line(key)
        if not (courses := self._courses_for(old, others)):
            return None
        costs = self._promised_costs(base, old, courses)
        ranked = np.argsort(costs, axis=None, kind="stable")[:200].tolist()
        best, tried = None, 0
        while ranked and tried < tries:
            row, column = divmod(ranked.pop(min(int(self._random.expovariate(1 / (1 + 3 * tried))), len(ranked) - 1)), len(self._headways))
            headway = self._headways[column]
            if (courses[row], headway) == (old.course, old.headway):
                continue
            line = self._in_step(Line(old.route, courses[row], headway, headway), old)
            if old.course and old.headway == AS_TODAY and len(line.course) == len(old.course) and self._random.random() < 0.3:
                line = replace(line, headway=AS_TODAY, peak_headway=AS_TODAY, anchors=old.anchors)
            if found := self._with(base.design, key, line):
                best, tried = self._best([best, found]), tried + 1
        if best and tries > 1 and self._cost(best) < self._cost(self._start) + 3 * self._prices.fee:
            best = self._retimed(best.design, key, best.design[key], _TRIES, best)
        return best and self._if_allowed(best)

    def _promised_costs(self, base: Scored, old: Line, courses: Sequence[Course]) -> np.ndarray:
        """[course, headway], less a part that is the same for all."""
        estimator, prices, headways = self._objective.estimator, self._prices, np.array(self._headways, float)
        labels = estimator.labels(base.design, base.score, prices.now.stranded_pairs * base.score.is_stranded)
        seconds = np.array([self._courses.shape(course).seconds for course in courses], float)[:, None]
        start, end = self._baseline.day.span
        near, at = estimator.stops_regained(base.score, courses)
        use = np.tile(np.array(base.score.use, float), (len(courses), len(headways), 1))
        columns = Use(*np.moveaxis(use, 2, 0))
        columns.hours[:] += seconds / 3600 * (end - start) / 60 / headways
        columns.vehicles[:] += (seconds + 2 * self._baseline.rest_seconds) / 60 / headways
        columns.lost_stops[:] -= near[:, None]
        columns.unprotected_stops[:] -= at[:, None]
        todays = self._network.todays_course(old)
        fees = prices.fee * np.array([course != todays for course in courses])[:, None]
        return fees + prices.charge(use) - estimator.minutes_saved(labels, courses, headways)

    def _courses_for(self, line: Line, others: list[Course]) -> list[Course]:
        courses, random, network = self._courses, self._random, self._network
        todays = network.todays_course(line)
        known = [each for each in (*network.todays, *(x.course for x in self._start.design.values())) if each]
        known = [self._two_way(each) for each in known if network.stretches.is_open[list(sum(each, ()))].all()]
        trunk = self._objective.trunk
        own = [each for each in dict.fromkeys([line.course, todays]) if each]
        if not own:
            own = random.sample(known, min(2, len(known))) + random.sample(trunk, min(2, len(trunk)))
        others = others + random.sample(known, min(_OTHERS_TRIED, len(known))) + random.sample(trunk, min(1, len(trunk)))

        near, far = list(own), []
        for course in own:
            two_way = self._two_way(course)
            near += courses.cuts_at_either_end(two_way)
            if not network.stretches.is_open[list(sum(course, ()))].all():
                continue
            near += courses.shortcuts(course)
            for other in others:
                for joined, is_turned in courses.joins_at_either_end(two_way, other):
                    cuts = courses.cuts(joined)
                    far += [each[::-1] if is_turned else each for each in (joined, *random.sample(cuts, min(3, len(cuts))))]
        if line.route is None:
            near += trunk
        random.shuffle(far)
        found = list(dict.fromkeys(near + far))[:_MOST_COURSES]
        return [each for each in found if each == todays or courses.is_sound(each, self._two_way(todays))]

    def _two_way(self, course: Course) -> Course:
        return self._courses.halves(course[0]) if len(course) == 1 else course
