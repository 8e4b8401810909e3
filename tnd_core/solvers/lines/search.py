"""Runs several chains of annealing side by side, and keeps the best plan that any of them has met."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from tnd_core.compiled.workers import cores
from tnd_core.model.plan import Plan
from tnd_core.solvers.lines.arrays import Arrays
from tnd_core.solvers.lines.brief import Brief
from tnd_core.solvers.lines.first_plans import uncrowded
from tnd_core.solvers.lines.kernels import chain as figure
from tnd_core.solvers.lines.kernels.annealing import anneal
from tnd_core.solvers.lines.kernels.chain import Chain, Pace

_CHAINS = 8  # with no time limit, whatever the cores, so that a seed gives one plan
_STAGES = 100  # the temperature falls from each to the next
_COLLECTED_EVERY = 4  # stages
_SELECTIONS = 20
_HOT, _WARM, _COLD = 0.09, 0.03, 0.005  # times a trip's minutes, over the plan's calls at zones
_QUENCH = 0.98  # of the way, from which only better plans are taken
_LONGEST_STAGE = 0.25  # seconds
_TINY = 16  # zones, up to which a whole assignment is as quick as a visit
_MEMORY = 1.2e9
_POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Control:
    seed: int
    deadline: float | None  # on the clock of time.perf_counter
    workers: int | None
    stop: threading.Event
    on_best: Callable[[Plan], None] | None


class LineSearch:
    """After `run`, `best` is the best plan that meets the brief, if any did, and `nearest` the last that was tried."""

    def __init__(self, brief: Brief, first: Plan, control: Control, *, warm: bool) -> None:
        self._brief, self._control, self._warm = brief, control, warm
        self.best: Plan | None = None
        self.nearest, self._record = first, np.inf
        self._halt, self._local = np.zeros(1, bool), threading.local()
        self._exact = bool(first.problem.zones <= _TINY and brief.service.wait_weight) or _crowded(first)
        self._offer(uncrowded(brief, first, brief.fleet) or first)

    def run(self) -> None:
        brief, control, first = self._brief, self._control, self.nearest
        self._arrays = Arrays(brief, brief.line_count or _slots(brief, first))
        if self._arrays.city.limits.slots == len(brief.fixed) or not brief.network.links:
            return
        zones = len(self._arrays.zones)
        workers = min(control.workers or cores(), max(int(_MEMORY / (50 * zones**2)), 1))
        seeds = np.random.SeedSequence(control.seed).spawn(_CHAINS if control.deadline is None else workers)
        self._chains = [self._chain(first, seed) for seed in seeds]
        with ThreadPoolExecutor(workers) as self._pool:
            try:
                self._cool()
            finally:
                self._halt[0] = True
        self._collect()
        self.nearest = brief.plan(self._arrays.new_lines(min(self._chains, key=self._standing).lines))
        self._offer(self.nearest)

    def load_kernels(self) -> None:
        self._arrays = Arrays(self._brief, len(self.nearest.lines))
        self._anneal(self._chain(self.nearest, np.random.SeedSequence(0)), Pace(0.0, 0, False, 0.0, 1.0))

    def _chain(self, first: Plan, seed: np.random.SeedSequence) -> Chain:
        figures, minutes = np.zeros(figure.FIGURES), self._minutes(first)
        figures[figure.BEST] = figures[figure.FAULTS] = np.inf
        figures[figure.VEHICLE_PRICE] = 0.25 * minutes / self._brief.fleet if self._brief.fleet else 0
        figures[figure.VEHICLE_PRICE] *= 10 if first.vehicles > (self._brief.fleet or np.inf) else 1
        figures[figure.CROWDING_PRICE] = 10 * figures[figure.VEHICLE_PRICE]
        return Chain(
            self._arrays.lines(first.lines), self._arrays.lines(), figures, seed.generate_state(1, np.uint64) | 1
        )

    def _minutes(self, plan: Plan) -> float:
        """The scale of a plan's minutes, even if it carries no trip."""
        return plan.perceived_minutes if plan.perceived_minutes > 0 else 30.0

    def _cool(self) -> None:
        deadline, began = self._control.deadline, time.perf_counter()
        work = int(np.clip(10_000 * len(self._arrays.zones) ** 1.5, 1.5e6, 5e7)) if deadline is None else 200_000
        minutes, progress, stage = self._minutes(self.nearest), 0.0, 0
        while progress < 1 and not self._is_over():
            started, selections = time.perf_counter(), int(progress * _SELECTIONS)
            speed = self._stage(self._pace(minutes, progress, work)) / (time.perf_counter() - started)
            stage += 1
            if stage % _COLLECTED_EVERY == 0:
                self._collect()
            if deadline is None:
                progress = stage / _STAGES
            else:
                progress = (time.perf_counter() - began) / (deadline - began)
                work = int(speed * min((deadline - began) / _STAGES, _LONGEST_STAGE)) + 1
            if int(progress * _SELECTIONS) > selections:
                self._select()

    def _pace(self, minutes: float, progress: float, work: int) -> Pace:
        hot, slots = _WARM if self._warm else _HOT, self._arrays.city.limits.slots
        calls = max(self._chains[0].lines.size[:slots].sum(), len(self._arrays.zones))
        temperature = minutes / calls * hot * (_COLD / hot) ** progress * (progress < _QUENCH)
        # Dear crowding freezes the lines as they are, so it starts cheap. It rises faster until a plan fits.
        dearest = 0.1 * minutes * 100**progress * (1 if self.best else 30 ** min(4 * progress, 1))
        blind = 0.5 * (self._exact and len(self._arrays.zones) <= _TINY)
        return Pace(float(temperature), work, self._exact, blind, float(dearest))

    def _is_over(self) -> bool:
        control = self._control
        return control.stop.is_set() or (control.deadline is not None and time.perf_counter() >= control.deadline)

    def _stage(self, pace: Pace) -> float:
        """Returns the work that a chain did."""
        running = [self._pool.submit(self._anneal, chain, pace) for chain in self._chains]
        while wait(running, _POLL_SECONDS).not_done:
            self._halt[0] |= self._is_over()
        return float(np.mean([chain.result() for chain in running]))

    def _collect(self) -> None:
        """Score the chains' best plan exactly. If it is crowded, they assign the trips themselves from here on."""
        leader = min(self._chains, key=lambda chain: chain.figures[figure.BEST])
        if leader.figures[figure.BEST] < self._record:
            self._record = leader.figures[figure.BEST]
            plan = self._brief.plan(self._arrays.new_lines(leader.best))
            self._offer(plan)
            if plan.overloaded and not self._exact:
                self._exact, self._record = True, np.inf
                for chain in self._chains:
                    chain.figures[figure.BEST] = np.inf

    def _anneal(self, chain: Chain, pace: Pace) -> int:
        if getattr(self._local, "exact", None) != pace.exact:
            self._local.exact, self._local.arrays = pace.exact, (self._arrays.room(), self._arrays.loading(pace.exact))
        room, loading = self._local.arrays
        return anneal(self._arrays.city, chain, room, loading, pace, self._halt)

    def _standing(self, chain: Chain) -> tuple[float, float]:
        prices, figures = np.mean([other.figures for other in self._chains], axis=0), chain.figures
        charges = prices[[figure.VEHICLE_PRICE, figure.CROWDING_PRICE]] @ figures[[figure.VEHICLES, figure.LACKING]]
        return figures[figure.FAULTS], figures[figure.MINUTES] + charges

    def _select(self) -> None:
        """The worse half of the chains go on from where the better half are."""
        ranked = sorted(self._chains, key=self._standing)
        for winner, loser in zip(ranked[: len(ranked) // 2], ranked[::-1], strict=False):
            for source, target in zip(winner.lines, loser.lines, strict=True):
                target[:] = source
            record = loser.figures[figure.BEST]
            loser.figures[:] = winner.figures
            loser.figures[figure.BEST] = record

    def _offer(self, plan: Plan) -> None:
        if (self.best is None or plan.perceived_minutes < self.best.perceived_minutes) and self._brief.met_by(plan):
            self.best = plan
            if self._control.on_best:
                self._control.on_best(plan)


def _crowded(plan: Plan) -> bool:
    """Whether capacity is sure to bind: the vehicles would be over half full on average."""
    service = plan.service
    aboard = plan.ride_minutes / 60 * plan.problem.demand.sum() / (service.trip_hours or np.inf)
    return bool(aboard > 0.5 * (service.capacity or np.inf) * plan.vehicles)


def _slots(brief: Brief, first: Plan) -> int:
    fleet = brief.fleet or 0
    return len(first.lines) + min(fleet, 8 + brief.problem.zones // 2 + min(fleet // 8, 2000))
