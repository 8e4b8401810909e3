"""What a search works with, and how it judges a design."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.model.habits import Habits
from tnd_core.model.route_edit import NewStretch, RouteEdit
from tnd_core.model.travellers import Travellers
from tnd_core.solvers.timetables import edits
from tnd_core.solvers.timetables.baseline import Baseline, calls_of
from tnd_core.solvers.timetables.courses import Courses
from tnd_core.solvers.timetables.estimates import Estimator
from tnd_core.solvers.timetables.hop_times import with_stretches
from tnd_core.solvers.timetables.lines import Course, Design, Line
from tnd_core.solvers.timetables.prices import Prices
from tnd_core.solvers.timetables.riders import Riders
from tnd_core.solvers.timetables.scorer import Score, Scorer
from tnd_core.solvers.timetables.stretches import Stretches
from tnd_core.solvers.timetables.trunk import trunk_courses


@dataclass(frozen=True, eq=False)
class Scored:
    design: Design
    score: Score


class Network:
    """The stretches, and the courses that there are on them today. `free` are the routes that may change."""

    def __init__(
        self, baseline: Baseline, is_key: np.ndarray, new_stretches: Sequence[NewStretch], fixed: Collection[str]
    ) -> None:
        today = baseline.today
        self.baseline = baseline
        self.new_stretches = {(each.from_stop, each.to_stop): each for each in new_stretches}
        main = calls_of(today.calls, np.flatnonzero(today.trips["route_id"].isin(baseline.main_mode)))
        goes_on = np.diff(main.trip) == 0
        open_hops = {*zip(main.stop[:-1][goes_on].tolist(), main.stop[1:][goes_on].tolist(), strict=True)}
        hops = with_stretches(baseline.hops, new_stretches)
        self.stretches = Stretches(today, hops, is_key, open_hops | self.new_stretches.keys())
        self.courses = Courses(self.stretches, 60 * baseline.limits.longest_line)
        self.todays: list[Course] = [
            tuple(self.stretches.path_of(pattern.stops) for pattern in route.patterns) for route in baseline.routes
        ]
        self.free = [key for key, route in enumerate(baseline.routes) if not set(route.route_ids) & set(fixed)]

    def todays_course(self, line: Line) -> Course:
        return () if line.route is None else self.todays[line.route]

    def edit_of(self, line: Line) -> RouteEdit:
        return edits.edit_of(line, self.baseline, self.stretches, self.new_stretches)

    def is_refused(self, line: Line) -> bool:
        return bool(self.baseline.limits.refused) and edits.is_refused(self.edit_of(line), self.baseline)


class Objective:
    """A design's minutes for some riders, with the fees for its changes and the prices of what it uses."""

    def __init__(self, network: Network, travellers: Travellers, riders: Riders, habits: Habits, seed: int) -> None:
        self.network, self.riders = network, riders
        self.scorer = Scorer(network.baseline, network.stretches, travellers, riders, habits)
        self.weights: Floats = riders.weight / riders.weight.sum()
        self.estimator = Estimator(self.scorer, self.weights, np.random.default_rng(seed))
        self.trunk = trunk_courses(riders, self.weights, network.stretches, network.courses)
        self.today = self.scored({})

    def scored(self, design: Design) -> Scored:
        return Scored(design, self.scorer.score(design))

    def minutes(self, found: Scored) -> float:
        return float(np.einsum("i,i", self.weights, found.score.minutes))  # BLAS would sum by the number of cores

    def with_fees(self, found: Scored, prices: Prices) -> float:
        fees = sum(prices.fee_for(line, self.network.todays_course(line)) for line in found.design.values())
        return self.minutes(found) + fees

    def cost(self, found: Scored, prices: Prices) -> float:
        return self.with_fees(found, prices) + float(prices.charge(found.score.use))
