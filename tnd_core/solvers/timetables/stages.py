"""The search from start to end.

1. A few rounds on real departures find the first changes, and keep today's connections.
2. Many rough rounds, by headways alone, redraw the network.
3. That network's departures are timed. If it is still no better than the first, as where everything rests on timed
   connections, the search goes back to the first.
4. All moves are tried on real departures. Then the riders who were held out come in, and it goes on for them too.
"""

import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from operator import attrgetter
from statistics import fmean
from threading import Event
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Ints
from tnd_core.solvers.timetables.course_moves import add_line, close_an_end, redraw, redraw_two
from tnd_core.solvers.timetables.line_space import LineSpace
from tnd_core.solvers.timetables.lines import Design
from tnd_core.solvers.timetables.objective import Objective, Scored
from tnd_core.solvers.timetables.retiming import retime, retime_all
from tnd_core.solvers.timetables.sampling import Sampler
from tnd_core.solvers.timetables.search import MOVES_IN_A_ROUND, Move, Search
from tnd_core.solvers.timetables.timing_moves import adjust, restore, with_first_times
from tnd_core.solvers.timetables.trunk import trunk_courses


class _Stage(NamedTuple):
    share: float  # of the effort
    moves: Mapping[Move, float]
    heat: float  # at its start, in fees. It falls to nothing
    moves_in_a_round: int = MOVES_IN_A_ROUND


_ALL_MOVES: Mapping[Move, float] = {
    redraw_two: 0.4,
    redraw: 2.5,
    add_line: 0.2,
    adjust: 3,
    retime: 4,
    close_an_end: 1,
    restore: 1,
}
_REPAIRING_MOVES: Mapping[Move, float] = {redraw: 1, adjust: 2, retime: 1, restore: 3}
_FIRST = _Stage(0.03, _ALL_MOVES, 0)
_ROUGH = _Stage(0.27, {redraw_two: 2, redraw: 3, add_line: 0.5, adjust: 2, close_an_end: 1, restore: 0.7}, 1.5)
_ROUGH_AGAIN = _Stage(0.1, _ROUGH.moves, 1), _Stage(0.05, _ROUGH.moves, 0.3)
_TIMING = _Stage(0.13, {retime_all: 1}, 2.5, 2)
_REFINING = _Stage(0.14, _ALL_MOVES, 0.5)
_FOR_ALL = _Stage(0.18, _ALL_MOVES, 0.5)
_TIMING_AGAIN = _Stage(0.06, {retime_all: 1}, 0.7, 2)
_LAST = _Stage(0.04, {adjust: 1, retime: 3}, 0)

_ROUNDS_A_ROUTE, _FEWEST_ROUNDS, _MOST_ROUNDS = 8, 80, 200  # with no limit on time
_ROUGH_ROUNDS = 5  # in the time of one on real departures
_PRICE_STEPS, _QUICKEST_PACE = 150, 4  # a search of fewer rounds moves its prices more quickly
_STIFFENING = 4  # by the end of a stage, so that it ends within the limits
_SAVED_BY_TIMING = 0.03  # of the vehicles
_TIMINGS_COUNTED = 8
_ROUNDS_FOR_A_FIRST_CHANGE = 12
_MUCH_MORE = 1.5  # times the gain
_ROUNDS_STRANDED = 10  # after which it goes back to its best or, if that strands trips too, only repairs
_REPAIRS, _ROUNDS_A_REPAIR = 3, 4


@dataclass(frozen=True)
class Watch:
    """How a search is seen and stopped.

    Attributes:
        stranded_by: Gives the pairs that a design strands, when all trips are followed exactly.
        on_round: Gets the share that is done, and the best design so far if that is within the limits.
        stop: Ends the search, which keeps its best.
    """

    stranded_by: Callable[[Design], Ints]
    on_round: Callable[[float, Design | None], None] = lambda share, design: None
    stop: Event = field(default_factory=Event)


class Stages:
    """It takes `seconds`. With None, it takes `effort` times the usual number of rounds."""

    def __init__(
        self, space: LineSpace, sampler: Sampler, threads: Executor, watch: Watch, seconds: float | None, effort: float
    ) -> None:
        began = time.monotonic()
        self._space, self._sampler, self._watch = space, sampler, watch
        self._random = np.random.default_rng(space.baseline.limits.seed)
        self._rounds = effort * min(max(_ROUNDS_A_ROUTE * len(space.free), _FEWEST_ROUNDS), _MOST_ROUNDS)
        self._riders = sampler.riders(with_held_out=False)
        trunk = trunk_courses(self._riders, space.stretches, space.courses)
        self.search = Search(self._objective(is_rough=False), trunk, threads)
        self._timed, self._shown = self.search.objective, self.search.best
        self.before_held_out: Design = {}  # the best that was found without them
        self._redrawn: Design = {}
        self._rough = self._objective(is_rough=True)
        self._timed.prepare()
        self._rough.prepare()
        self._seconds, self._done = seconds, 0.0
        # A first run compiles, which must not use up its time.
        self._began = max(began, time.monotonic() - _FIRST.share * (seconds or 0) / 2)

    def run(self, start: Design) -> Design:
        search = self.search
        search.turn_to(self._timed, start)
        self._go_through(_FIRST)
        if not self._watch.stop.is_set():
            self._redraw(start, search.present.design)
        self.before_held_out = self._nearest(search.best, search.present).design
        self._watch_the_stranded()
        self._draw_again(self.before_held_out)
        self._go_through(_FOR_ALL)
        for stage in (self._timing(_TIMING_AGAIN), _LAST):
            search.present = search.best
            self._go_through(stage)
        for _ in range(_REPAIRS):
            if self._watch_the_stranded():
                self._draw_again(search.best.design)
            elif self._space.baseline.is_within_limits(search.best.score.use) or self._watch.stop.is_set():
                break
            for _ in range(_ROUNDS_A_REPAIR):
                search.one_round(_REPAIRING_MOVES, 0, _QUICKEST_PACE)
        return min(self._shown, search.best, key=search.rank).design

    def better_but_over(self, found: Design) -> Design:
        """A design that gains much more, but ran out of time to meet the limits. Most of its changes may still do."""
        today, redrawn = self._timed.today, self._timed.scored(self._redrawn)
        present = min(self.search.present, redrawn, key=attrgetter("minutes"))
        gain = today.minutes - self._timed.scored(found).minutes
        is_much_better = today.minutes - present.minutes > _MUCH_MORE * gain >= 0
        return present.design if is_much_better else {}

    def _redraw(self, start: Design, first: Design) -> None:
        search, rough = self.search, self._rough
        search.turn_to(self._timed, first)
        with_todays_times = search.present
        timing = search.trial(with_todays_times)

        search.turn_to(rough, start)
        self._go_through(_ROUGH)
        for stage in _ROUGH_AGAIN:
            # New lines need more vehicles than their own, where they meet the early and the late trips.
            drawn = search.best
            timed = (with_first_times(timing, drawn.design) for _ in range(_TIMINGS_COUNTED))
            needed = fmean(self._timed.use(each).vehicles for each in timed)
            lacking = (1 - _SAVED_BY_TIMING) * needed - drawn.score.use.vehicles
            rough.uncounted_vehicles = max(rough.uncounted_vehicles + lacking, 0)
            search.turn_to(rough, drawn.design)
            self._go_through(stage)
        search.turn_to(self._timed, with_first_times(timing, self._nearest(search.best, search.present).design))
        self._go_through(self._timing(_TIMING))
        self._redrawn = search.present.design
        search.present = self._nearest(with_todays_times, search.best, search.present)
        search.prices.restore()
        self._go_through(_REFINING)

    def _nearest(self, *found: Scored) -> Scored:
        """To go on from. A good design just over a limit is a better start than a poor one within it."""
        return min(found, key=lambda each: sum(self.search.rank(each)))

    def _timing(self, stage: _Stage) -> _Stage:
        """Without one hour as a guide, there is time only for shifting line by line."""
        return stage if self._timed.hours_to_try else _Stage(stage.share, {retime: 1}, 0.2)

    def _objective(self, *, is_rough: bool) -> Objective:
        return Objective(self._space, self._riders, self._random, is_rough=is_rough)

    def _watch_the_stranded(self) -> bool:
        return not self._sampler.follows_all and self._sampler.watch(self._watch.stranded_by(self.search.best.design))

    def _draw_again(self, design: Design) -> None:
        """With those who were held out."""
        search, self._riders = self.search, self._sampler.riders(with_held_out=True)
        self._timed = self._objective(is_rough=False)
        search.turn_to(self._timed, design)
        self._shown = min(self._timed.today, self._timed.scored(self._shown.design), key=search.rank)

    def _go_through(self, stage: _Stage) -> None:
        search, allowed, before, seen, strands = self.search, self._space.baseline.allowed, 0.0, None, 0
        for done in self._shares_done(stage):
            search.prices.stiffness = 1 + _STIFFENING * max(done, not stage.heat) ** 4
            pace = min(max(_PRICE_STEPS * stage.share * (done - before), 1), _QUICKEST_PACE)
            strands = strands + 1 if search.present.score.use.stranded_pairs > allowed.stranded_pairs else 0
            if strands >= _ROUNDS_STRANDED and not search.best.score.use.stranded_pairs:
                search.present, strands = search.best, 0
            moves = _REPAIRING_MOVES if strands >= _ROUNDS_STRANDED else stage.moves
            search.one_round(moves, stage.heat * (1 - done) ** 2, pace, stage.moves_in_a_round)
            if search.best is not seen:
                self._shown = min(self._shown, self._timed.scored(search.best.design), key=search.rank)
            before, seen = done, search.best
            is_within = self._space.baseline.is_within_limits(self._shown.score.use)
            self._watch.on_round(self._done + stage.share * done, self._shown.design if is_within else None)
        self._done += stage.share

    def _shares_done(self, stage: _Stage) -> Iterator[float]:
        """Of the stage, before each of its rounds."""
        stop, began = self._watch.stop, time.monotonic()
        if self._seconds is None:
            pace = _ROUGH_ROUNDS if self.search.objective.is_rough else 1
            rounds = max(round(self._rounds * stage.share * pace), 1)
            yield from (number / rounds for number in range(rounds) if not stop.is_set())
            return
        end = began + (self._began + self._seconds - began) * stage.share / (1 - self._done)  # of the time that is left
        for _ in range(_ROUNDS_FOR_A_FIRST_CHANGE if stage is _FIRST else 0):  # however short the time
            if not (stop.is_set() or self.search.best.design):
                yield 0.0
        while (now := time.monotonic()) < end and not stop.is_set():
            yield (now - began) / (end - began)
