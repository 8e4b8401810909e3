"""Runs several chains of annealing side by side, and keeps the best plan that any of them has met.

The search goes in stages, each at a lower temperature than the last. Between stages, the best plan of the chains is
now and then scored exactly, as a `Plan`, and the worse half of the chains restart from the better half.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from tnd_core.compiled.workers import cores
from tnd_core.model.plan import Plan
from tnd_core.solvers.lines.arrays import Arrays
from tnd_core.solvers.lines.first_plans import within_capacity
from tnd_core.solvers.lines.kernels.annealing import anneal
from tnd_core.solvers.lines.kernels.chain import (
    BEST_MINUTES,
    CROWDING_PENALTY,
    MINUTES,
    SHORTFALL,
    STATE_SIZE,
    VEHICLE_PENALTY,
    VEHICLES,
    VIOLATIONS,
    AnnealingParams,
    Chain,
)
from tnd_core.solvers.lines.line_problem import LineProblem

_CHAINS = 8  # with no time limit, whatever the cores, so that a seed gives one plan
_STAGES = 100
_STAGES_BETWEEN_CHECKS = 4  # of the chains' best plan
_SELECTIONS = 20  # how often in a search the worse chains restart from the better
_LONGEST_STAGE = 0.25  # seconds

# Temperatures, as shares of a trip's minutes over the plan's calls at zones.
_FIRST_TEMPERATURE = 0.09
_WARM_START_TEMPERATURE = 0.03  # lower, so that the plan that was given is not lost at once
_LAST_TEMPERATURE = 0.005
_DESCENT_FROM = 0.98  # of the way through the search, from which no worse plan is accepted

_TINY_CITY = 16  # zones, up to which a whole assignment is as quick as a step of destroy and repair
_SCRATCH_BYTES = 1.2e9  # for all threads together
_BYTES_PER_PAIR = 50  # of zones, in one thread's scratch arrays
_POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Control:
    """How a search is run, as `plan_lines` describes."""

    seed: int
    deadline: float | None  # on the clock of time.perf_counter
    workers: int | None
    stop: threading.Event
    on_best: Callable[[Plan], None] | None
    effort: float = 1.0  # with no deadline: the share of the usual work that each chain does
    chains: int = _CHAINS  # likewise


class LineSearch:
    """One search for lines, from the plan `first`.

    Attributes:
        best: The best feasible plan so far, if there is one.
        last_tried: The plan that the leading chain ended with, feasible or not. Before `run`, it is `first`.
    """

    def __init__(self, line_problem: LineProblem, first: Plan, control: Control, *, warm_start: bool) -> None:
        self.best: Plan | None = None
        self.last_tried = first
        self._line_problem = line_problem
        self._control = control
        self._first_temperature = _WARM_START_TEMPERATURE if warm_start else _FIRST_TEMPERATURE
        self._checked_minutes = np.inf  # the chains' own score of the last plan of theirs that was scored exactly
        self._halt = np.zeros(1, bool)  # kernels watch this
        self._thread = threading.local()

        # The chains' quick score knows no loads, and is only approximate where waiting counts.
        is_tiny = first.problem.zones <= _TINY_CITY
        self._assigns = (is_tiny and bool(line_problem.service.wait_weight)) or _capacity_will_bind(first)
        self._keep_if_best(within_capacity(line_problem, first, line_problem.fleet) or first)

    def run(self) -> None:
        line_problem, control = self._line_problem, self._control
        first = self.last_tried
        rows = _most_lines(line_problem, first)
        if rows == len(line_problem.fixed) or not line_problem.network.links:
            return
        self._arrays = Arrays(line_problem, rows)
        threads_in_memory = int(_SCRATCH_BYTES / (_BYTES_PER_PAIR * len(self._arrays.zones) ** 2))
        workers = min(control.workers or cores(), max(threads_in_memory, 1))
        seeds = np.random.SeedSequence(control.seed).spawn(control.chains if control.deadline is None else workers)
        self._chains = [self._new_chain(first, seed) for seed in seeds]
        with ThreadPoolExecutor(workers) as self._pool:
            try:
                self._run_stages()
            finally:
                self._halt[0] = True
        self._check_best()
        leader = min(self._chains, key=self._rank)
        self.last_tried = line_problem.plan(self._arrays.new_lines(leader.lines))
        self._keep_if_best(self.last_tried)

    def load_kernels(self) -> None:
        """Call the kernels with no work to do, which loads or compiles them."""
        self._arrays = Arrays(self._line_problem, len(self.last_tried.lines))
        idle = AnnealingParams(temperature=0.0, work=0, assigns=False, unscreened_share=0.0, most_crowding_penalty=1.0)
        self._anneal(self._new_chain(self.last_tried, np.random.SeedSequence(0)), idle)

    def _new_chain(self, first: Plan, seed: np.random.SeedSequence) -> Chain:
        state = np.zeros(STATE_SIZE)
        state[BEST_MINUTES] = state[VIOLATIONS] = np.inf
        fleet = self._line_problem.fleet
        if fleet is not None:  # a first guess at what a vehicle saves, which the chain then adjusts
            state[VEHICLE_PENALTY] = 0.25 * _typical_minutes(first) / fleet
            if first.vehicles > fleet:
                state[VEHICLE_PENALTY] *= 10
        state[CROWDING_PENALTY] = 10 * state[VEHICLE_PENALTY]
        return Chain(
            lines=self._arrays.table(first.lines),
            best=self._arrays.table(),
            state=state,
            random=seed.generate_state(1, np.uint64) | 1,  # it must not be 0
        )

    def _run_stages(self) -> None:
        deadline = self._control.deadline
        began = time.perf_counter()
        minutes = _typical_minutes(self.last_tried)
        work = 200_000  # a short first stage measures the speed, from which the later ones are fitted to the deadline
        if deadline is None:
            work = int(self._control.effort * np.clip(10_000 * len(self._arrays.zones) ** 1.5, 1.5e6, 5e7))
        stage = 0
        progress = 0.0
        while progress < 1 and not self._must_stop():
            selections = int(progress * _SELECTIONS)
            stage_began = time.perf_counter()
            work_done = self._run_stage(self._params(minutes, progress, work))
            speed = work_done / (time.perf_counter() - stage_began)
            stage += 1
            if stage % _STAGES_BETWEEN_CHECKS == 0:
                self._check_best()
            if deadline is None:
                progress = stage / _STAGES
            else:
                progress = (time.perf_counter() - began) / (deadline - began)
                work = int(speed * min((deadline - began) / _STAGES, _LONGEST_STAGE)) + 1
            if int(progress * _SELECTIONS) > selections:
                self._select()

    def _params(self, minutes: float, progress: float, work: int) -> AnnealingParams:
        """The settings of a stage that starts when the share `progress` of the search is done."""
        zones = len(self._arrays.zones)
        temperature = 0.0
        if progress < _DESCENT_FROM:
            # A move alters a few calls, so the more calls a plan has, the less one move does to its minutes.
            calls = max(self._chains[0].lines.size[: self._arrays.instance.limits.rows].sum(), zones)
            first = self._first_temperature
            temperature = minutes / calls * first * (_LAST_TEMPERATURE / first) ** progress

        # A high penalty on crowding freezes the lines as they are, so it starts low. It rises faster until a plan fits.
        most_crowding_penalty = 0.1 * minutes * 100**progress
        if self.best is None:
            most_crowding_penalty *= 30 ** min(4 * progress, 1)
        return AnnealingParams(
            temperature=float(temperature),
            work=work,
            assigns=self._assigns,
            unscreened_share=0.5 if self._assigns and zones <= _TINY_CITY else 0.0,
            most_crowding_penalty=float(most_crowding_penalty),
        )

    def _must_stop(self) -> bool:
        control = self._control
        return control.stop.is_set() or (control.deadline is not None and time.perf_counter() >= control.deadline)

    def _run_stage(self, params: AnnealingParams) -> float:
        """Advance every chain. Returns the mean work that they did."""
        running = [self._pool.submit(self._anneal, chain, params) for chain in self._chains]
        while wait(running, _POLL_SECONDS).not_done:
            if self._must_stop():
                self._halt[0] = True
        return float(np.mean([future.result() for future in running]))

    def _anneal(self, chain: Chain, params: AnnealingParams) -> int:
        thread = self._thread
        if getattr(thread, "assigns", None) != params.assigns:
            thread.assigns = params.assigns
            thread.scratch = self._arrays.scratch()
            thread.loading = self._arrays.loading(params.assigns)
        return anneal(self._arrays.instance, chain, thread.scratch, thread.loading, params, self._halt)

    def _check_best(self) -> None:
        """Score the chains' best plan exactly. If it is over capacity, they assign the trips from here on."""
        leader = min(self._chains, key=lambda chain: chain.state[BEST_MINUTES])
        if leader.state[BEST_MINUTES] < self._checked_minutes:
            self._checked_minutes = leader.state[BEST_MINUTES]
            plan = self._line_problem.plan(self._arrays.new_lines(leader.best))
            self._keep_if_best(plan)
            if plan.overloaded and not self._assigns:
                self._assigns = True
                self._checked_minutes = np.inf
                for chain in self._chains:
                    chain.state[BEST_MINUTES] = np.inf

    def _rank(self, chain: Chain) -> tuple[float, float]:
        """Lower is better. Each chain has penalties of its own, so they are compared at the mean of those."""
        mean_state = np.mean([other.state for other in self._chains], axis=0)
        penalties = mean_state[[VEHICLE_PENALTY, CROWDING_PENALTY]] @ chain.state[[VEHICLES, SHORTFALL]]
        return chain.state[VIOLATIONS], chain.state[MINUTES] + penalties

    def _select(self) -> None:
        """The worse half of the chains go on from where the better half are. Each keeps its own best plan."""
        ranked = sorted(self._chains, key=self._rank)
        for better, worse in zip(ranked[: len(ranked) // 2], reversed(ranked), strict=False):
            for source, target in zip(better.lines, worse.lines, strict=True):
                target[:] = source
            own_best = worse.state[BEST_MINUTES]
            worse.state[:] = better.state
            worse.state[BEST_MINUTES] = own_best

    def _keep_if_best(self, plan: Plan) -> None:
        is_better = self.best is None or plan.perceived_minutes < self.best.perceived_minutes
        if is_better and self._line_problem.is_feasible(plan):
            self.best = plan
            if self._control.on_best is not None:
                self._control.on_best(self._line_problem.in_order(plan))


def _typical_minutes(plan: Plan) -> float:
    """The scale of a plan's minutes, even if it carries no trip."""
    return plan.perceived_minutes if plan.perceived_minutes > 0 else 30.0


def _capacity_will_bind(plan: Plan) -> bool:
    """Whether the vehicles would be over half full on average, so that some are sure to be too full."""
    service = plan.service
    aboard = plan.ride_minutes / 60 * plan.problem.demand.sum() / (service.trip_hours or np.inf)
    return bool(aboard > 0.5 * (service.capacity or np.inf) * plan.vehicles)


def _most_lines(line_problem: LineProblem, first: Plan) -> int:
    """The rows of the kernels' tables. Every step looks at them all, so there are no more than a plan might use."""
    if line_problem.line_count is not None:
        return line_problem.line_count
    fleet = line_problem.fleet or 0
    return len(first.lines) + min(fleet, 8 + line_problem.problem.zones // 2 + min(fleet // 8, 2000))
