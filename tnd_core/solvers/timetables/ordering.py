"""Cutting a design into steps, the best first, each of which keeps within the limits.

A step is a change that saves minutes, with the fewest others that pay for it. A large redesign has too many changes for
that, so its later steps are bundles, each larger than the one before.
"""

import time
from concurrent.futures import Executor
from itertools import count

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.solvers.timetables.lines import Design
from tnd_core.solvers.timetables.objective import Objective, Scored
from tnd_core.solvers.timetables.prices import Prices

_MOST_SMALL_STEPS = 12
_FIRST_BUNDLE, _BUNDLE_GROWTH = 4, 1.6  # changes
_MOST_IN_A_STEP = 5
_LEADS_AT_ONCE, _MOST_LEADS = 2, 6
_PAYERS_TRIED = 3
_FEW = 24  # changes, up to which each one's effect is measured again after every step
_BREACH_WEIGHT = 4


class Ordering:
    def __init__(self, objective: Objective, prices: Prices, design: Design, threads: Executor) -> None:
        self._objective, self._prices, self._design, self._threads = objective, prices, design, threads
        self._baseline = objective.space.baseline
        self._effects: dict[int, Floats] = {}  # of each change that is left, on the minutes and the use

    def steps(self, deadline: float) -> list[Design]:
        """Each has only its own changes, with the one that leads first. After the `deadline`, the rest are bundles."""
        done, steps = self._objective.today, list[Design]()
        sizes = (round(_FIRST_BUNDLE * _BUNDLE_GROWTH**number) for number in count())
        while len(done.design) < len(self._design):
            self._measure_effects(done)
            if not self._is_within_limits(done):  # all that it takes to meet them is one step
                found = self._paid_for(done, len(self._design))
            else:
                has_time = not steps or time.monotonic() < deadline
                found = self._best_step(done, deadline) if has_time and len(steps) < _MOST_SMALL_STEPS else None
                while found is None and (size := next(sizes)) < len(self._effects):
                    found = self._bundle(done, size)
            if found is None:
                found = self._objective.scored(done.design | self._design)
                if self._is_within_limits(done) and self._prices.with_fees(found) >= self._prices.with_fees(done):
                    break
            keys = sorted(found.design.keys() - done.design.keys(), key=lambda key: (self._effects[key][0], key))
            steps.append({key: self._design[key] for key in keys})
            done = found
        return steps

    def _is_within_limits(self, found: Scored) -> bool:
        return self._baseline.is_within_limits(found.score.use)

    def _adding(self, found: Scored, key: int) -> Scored:
        return self._objective.scored(found.design | {key: self._design[key]})

    def _measure_effects(self, done: Scored) -> None:
        left = [key for key in sorted(self._design) if key not in done.design]
        if len(left) <= _FEW or not self._effects:
            each_alone = self._threads.map(lambda key: _figures(self._adding(done, key)) - _figures(done), left)
            self._effects = dict(zip(left, each_alone, strict=True))
        self._effects = {key: self._effects[key] for key in left}

    def _best_step(self, done: Scored, deadline: float) -> Scored | None:
        """The one that gains most for each of its changes."""

        def gain(found: Scored) -> float:
            return (done.minutes - found.minutes) / max(len(found.design) - len(done.design), 1)

        leads = sorted(
            (key for key, effect in self._effects.items() if effect[0] < 0), key=lambda k: self._effects[k][0]
        )
        best, most = done, len(done.design) + _MOST_IN_A_STEP
        for first in range(0, min(len(leads), _MOST_LEADS), _LEADS_AT_ONCE):
            could_be_better = -self._effects[leads[first]][0] > gain(best)  # before it is paid for
            if best is not done and not (could_be_better and time.monotonic() < deadline):
                break
            tried = self._threads.map(
                lambda key: self._paid_for(self._adding(done, key), most), leads[first : first + _LEADS_AT_ONCE]
            )
            best = max([best, *filter(None, tried)], key=gain)
        return None if best is done else best

    def _bundle(self, done: Scored, size: int) -> Scored | None:
        """Chosen as if the changes' effects added up, which takes no scoring, and then paid for."""
        figures, left, design = _figures(done), dict(self._effects), dict(done.design)
        for _ in range(size):
            _, key = min((self._cost(figures + effect), key) for key, effect in left.items())
            figures, design[key] = figures + left.pop(key), self._design[key]
        found = self._paid_for(self._objective.scored(design), len(design) + _MOST_IN_A_STEP)
        return found if found and found.minutes < done.minutes else None

    def _paid_for(self, found: Scored, most_changes: int) -> Scored | None:
        while not self._is_within_limits(found):
            left = [key for key in self._effects if key not in found.design]
            if not left or len(found.design) >= most_changes:
                return None
            figures = _figures(found)
            likely = sorted(left, key=lambda key: self._cost(figures + self._effects[key]))[:_PAYERS_TRIED]
            tried = [self._adding(found, key) for key in dict.fromkeys([*likely, self._partner(found, left)])]
            found = min(tried, key=lambda each: self._cost(_figures(each)))
        return found

    def _partner(self, found: Scored, left: list[int]) -> int:
        """The change that trades most stretches with the latest one. On its own, it may look much worse than it is."""
        space, latest = self._objective.space, list(found.design)[-1:]

        def traded(key: int) -> set[int]:
            line = self._design[key]
            return set(sum(line.course, ())) ^ set(sum(space.todays_course(line), ()))

        return max(left, key=lambda key: sum(len(traded(key) & traded(other)) for other in latest))

    def _cost(self, figures: Floats) -> float:
        return figures[0] + _BREACH_WEIGHT * self._prices.breach(self._baseline.excess(figures[1:]).clip(min=0))


def _figures(found: Scored) -> Floats:
    return np.array([found.minutes, *found.score.use])
