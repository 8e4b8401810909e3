"""Running the search, and checking each of its steps against the exact journeys."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event
from typing import NamedTuple

import numpy as np

from tnd_core.analysis.timetables.improving.appraiser import Appraisal, Appraiser
from tnd_core.analysis.timetables.improving.describing import Describer
from tnd_core.compiled import Flags
from tnd_core.compiled.workers import cores
from tnd_core.model.door_to_door import Roads
from tnd_core.model.improvement import HOURS_SHARES, CurvePoint, Improvement
from tnd_core.model.route_edit import RouteEdit
from tnd_core.solvers.timetables.edits import new_route_id
from tnd_core.solvers.timetables.line_space import LineSpace
from tnd_core.solvers.timetables.lines import Design
from tnd_core.solvers.timetables.ordering import Ordering
from tnd_core.solvers.timetables.sampling import Sampler
from tnd_core.solvers.timetables.stages import Stages, Watch

_APPRAISALS_AFTERWARDS = 25  # about as long as the steps take
_LEAST_SEARCH_SHARE = 0.7  # of the time, however long the rest takes
_LEAST_SECONDS_FOR_STEPS = 3
_CAME_LATER = 2  # times the gain that there was before all riders were followed
_SLIGHT = 0.2  # of the next step's gain, for each change
_CURVE_EFFORT = 0.2
_PREVIEW_SHARE = 0.05  # of the time, at most


class _Checked(NamedTuple):
    edits: list[RouteEdit]  # that are new at this step
    appraisal: Appraisal


class Finder:
    """With `roads`, a route may leave the ways that buses take today. `stop` ends a search, which keeps its best."""

    def __init__(self, appraiser: Appraiser, roads: Roads | None, stop: Event | None = None) -> None:
        self._began, self._stop = time.monotonic(), stop or Event()
        self._appraiser, self._roads, self._baseline = appraiser, roads, appraiser.baseline
        self._describer = Describer(appraiser)
        self._space = LineSpace(self._baseline, appraiser.travellers, appraiser.habits, roads, appraiser.fixed)
        todays_share = appraiser.todays.minutes / (appraiser.habits.worst - 1e-6)
        self._sampler = Sampler(appraiser.trips, todays_share, self._baseline.limits, len(appraiser.today.trips))
        self._next_preview, self._previewed = 0.0, Design()

    def find(
        self, progress: Callable[[float], None] = lambda share: None, show: Callable[[Improvement], None] | None = None
    ) -> Improvement:
        """`show` gets the best so far, now and then, as one step."""

        def on_round(share: float, design: Design | None) -> None:
            progress(share)
            if show and design and design != self._previewed and time.monotonic() >= self._next_preview:
                self._preview(design, show)

        seconds = self._seconds_to_search()
        with ThreadPoolExecutor(cores()) as threads:
            stages = Stages(self._space, self._sampler, threads, self._watch(on_round), seconds, 1)
            design = stages.run({})
            results = []
            for each in filter(None, [design, stages.better_but_over(design)]):
                ordering = Ordering(stages.search.objective, stages.search.prices, each, threads)
                results.append(self._checked(ordering.steps(self._deadline())))
        checked = self._without_slight_steps(min(results, key=self._rank, default=[]))
        return self._described(checked, self._optimism(stages.before_held_out, checked))

    def _rank(self, steps: list[_Checked]) -> tuple[bool, float]:
        """Of results that break the limits, the first stays first."""
        last = steps[-1].appraisal if steps else self._appraiser.todays
        is_within = self._baseline.is_within_limits(last.use)
        return not is_within, last.mean_minutes * is_within

    def _without_slight_steps(self, checked: list[_Checked]) -> list[_Checked]:
        """A step that mainly clears the way for the next is part of that one."""
        steps = [_Checked([], self._appraiser.todays)]
        for step in checked:
            while len(steps) > 1 and self._is_slight(steps[-2].appraisal, steps[-1], step):
                step = _Checked(step.edits + steps.pop().edits, step.appraisal)
            steps.append(step)
        return steps[1:]

    def _is_slight(self, before: Appraisal, step: _Checked, following: _Checked) -> bool:
        """A step that brings the timetable within the limits never is."""
        gain = (before.mean_minutes - step.appraisal.mean_minutes) / len(step.edits)
        next_gain = (step.appraisal.mean_minutes - following.appraisal.mean_minutes) / len(following.edits)
        return gain < _SLIGHT * next_gain and self._baseline.is_within_limits(before.use)

    def _seconds_to_search(self) -> float | None:
        """What is left of the time, less what it will take to cut the design into steps and to check them."""
        if (seconds := self._baseline.limits.seconds) is None:
            return None
        began = time.monotonic()
        self._appraiser.minutes(self._appraiser.today)
        afterwards = _APPRAISALS_AFTERWARDS * (time.monotonic() - began)
        return max(seconds - (time.monotonic() - self._began) - afterwards, _LEAST_SEARCH_SHARE * seconds)

    def _deadline(self) -> float:
        """For cutting the design into steps."""
        now, seconds = time.monotonic(), self._baseline.limits.seconds
        if self._stop.is_set():
            return now + _LEAST_SECONDS_FOR_STEPS
        return math.inf if seconds is None else max(self._began + 0.95 * seconds, now + _LEAST_SECONDS_FOR_STEPS)

    def hours_curve(self) -> Iterator[CurvePoint]:
        """A quick search for each share of today's hours, from the one before. The fleet grows with the hours."""
        limits, first = self._baseline.limits, Design()
        for shares in HOURS_SHARES:
            design = first
            for share in shares:
                fleet = math.ceil(max(share, 1) * self._baseline.allowed.vehicles)
                appraiser = self._appraiser.with_limits(replace(limits, hours_share=share, fleet=fleet))
                design, found = Finder(appraiser, self._roads, self._stop)._quickly(design)
                if self._stop.is_set():
                    return
                first = design if share == 1 else first
                is_within = appraiser.baseline.is_within_limits(found.use)
                yield CurvePoint(share, found.use.hours, found.use.vehicles, found.mean_minutes, is_within)

    def _quickly(self, start: Design) -> tuple[Design, Appraisal]:
        with ThreadPoolExecutor(cores()) as threads:
            watch = self._watch(lambda share, design: None)
            design = Stages(self._space, self._sampler, threads, watch, None, _CURVE_EFFORT).run(start)
        return design, self._appraise(design)

    def _watch(self, on_round: Callable[[float, Design | None], None]) -> Watch:
        return Watch(lambda design: self._appraise(design).stranded, on_round, self._stop)

    def _edits(self, design: Design, earlier: list[RouteEdit]) -> list[RouteEdit]:
        edits = list(earlier)
        for edit in map(self._space.edit_of, design.values()):
            if not edit.route_ids:
                taken = {route_id for each in edits for route_id in each.route_ids}
                edit = replace(edit, route_ids=(new_route_id(edit, self._baseline, taken),))
            edits.append(edit)
        return edits[len(earlier) :]

    def _appraise(self, design: Design) -> Appraisal:
        return self._appraiser.appraise(self._edits(design, []))

    def _preview(self, design: Design, show: Callable[[Improvement], None]) -> None:
        began = time.monotonic()
        if checked := self._checked([design]):
            show(self._described(checked, None))
            self._previewed = design
        self._next_preview = began + (time.monotonic() - began) / _PREVIEW_SHARE * bool(self._previewed)

    def _checked(self, parts: list[Design]) -> list[_Checked]:
        """A step that breaks a limit, or gains nothing, joins the next. One that only strands someone is left out."""
        baseline, made, waiting = self._baseline, list[RouteEdit](), Design()
        steps, before = list[_Checked](), self._appraiser.todays
        for number, part in enumerate(parts, 1):
            edits = self._edits(waiting | part, made)
            after = self._appraiser.appraise(made + edits)
            if baseline.is_within_limits(before.use):
                is_good = baseline.is_within_limits(after.use) and after.mean_minutes < before.mean_minutes
            else:
                is_good = baseline.is_within_limits(after.use) or number == len(parts)
            if is_good:
                steps.append(_Checked(edits, after))
                made, waiting, before = made + edits, {}, after
            elif not (baseline.is_within_limits(before.use) and baseline.excess(after.use)[-1] > 0):
                waiting |= part
        return steps

    def _optimism(self, before_held_out: Design, steps: list[_Checked]) -> float | None:
        """How much less the riders who were held out gained, than all of them seem to in the end.

        It is unknown where most of the gain came after they had been let in.
        """
        if not (steps and self._sampler.is_held_out.any()):
            return None
        then, in_the_end = self._appraise(before_held_out), self._change(steps[-1].appraisal)
        held_out = self._change(then, self._sampler.is_held_out)
        is_a_cut = not self._baseline.is_within_limits(self._appraiser.todays.use)
        if in_the_end < _CAME_LATER * self._change(then) <= 0 and not is_a_cut:
            return None
        return max(held_out - min(in_the_end, self._change(then)), 0)

    def _change(self, appraisal: Appraisal, among: Flags | bool = True) -> float:
        weights = self._appraiser.trips.trips * among
        return float(np.sum(weights * appraisal.minutes) / np.sum(weights * self._appraiser.todays.minutes) - 1)

    def _described(self, checked: list[_Checked], optimism: float | None) -> Improvement:
        """A step bears its share of the optimism: that of the gain, or that of the changes if it is more."""
        steps, before, count = [], self._appraiser.todays, 0
        for edits, after in checked:
            count += len(edits)
            whole = self._change(checked[-1].appraisal)
            shares = count / sum(len(each.edits) for each in checked), self._change(after) / whole if whole < 0 else 0
            own = None if optimism is None else optimism * min(max(shares), 1)
            steps.append(self._describer.step(edits, before, after, own))
            before = after
        return self._describer.improvement(steps, stopped=self._stop.is_set())
