"""How a search judges a design."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.model.limits import Use
from tnd_core.solvers.timetables.estimates import DrawnPairs, Estimator
from tnd_core.solvers.timetables.line_space import LineSpace
from tnd_core.solvers.timetables.lines import Design
from tnd_core.solvers.timetables.one_hour import OneHour, hours_to_try
from tnd_core.solvers.timetables.riders import Riders, RiderWalks, Score
from tnd_core.solvers.timetables.rough import RoughScorer
from tnd_core.solvers.timetables.sampling import fewer, thinned
from tnd_core.solvers.timetables.scorer import Scorer
from tnd_core.solvers.timetables.stop_costs import StopCosts

_MOST_ROUGH_PAIRS, _MOST_PRICED_PAIRS = 1500, 1000


@dataclass(frozen=True, eq=False)
class Scored:
    design: Design
    score: Score
    minutes: float  # of the mean trip
    fees: float  # how many its changes must save


class Objective:
    """For some riders: by the real departures or, if it `is_rough`, by headways alone."""

    def __init__(self, space: LineSpace, riders: Riders, random: np.random.Generator, *, is_rough: bool) -> None:
        self.space, self.is_rough = space, is_rough
        riders = fewer(riders, _MOST_ROUGH_PAIRS, random) if self.is_rough else riders
        self._weights, walks = riders.weight / riders.weight.sum(), RiderWalks(space, riders)
        pairs = DrawnPairs(
            space, walks, self._weights if is_rough else thinned(self._weights, _MOST_PRICED_PAIRS, random)
        )
        self.estimator = Estimator(space, pairs)
        self._scorer = RoughScorer(space, walks, pairs) if is_rough else Scorer(space, walks)
        self.stop_costs: Callable[[Design], tuple[Floats, Floats]] = (
            self._scorer.stop_costs if isinstance(self._scorer, RoughScorer) else StopCosts(self._scorer, walks, pairs)
        )
        self.hours_to_try = range(0) if is_rough else hours_to_try(space.baseline.day.span)
        self.uncounted_vehicles = 0.0  # that a rough design has been seen to need, beyond its lines' own
        self.today = self.scored({})

    def prepare(self) -> None:
        """Compiles the kernels that moves use, or loads them."""
        labels = self.estimator.labels(self.today.score, self.stop_costs({}), 0)
        self.estimator.minutes_saved(labels, self.space.todays[:1], np.ones(1))

    def one_hour(self, design: Design, start: int) -> OneHour:
        """`start` is one of `hours_to_try`."""
        assert isinstance(self._scorer, Scorer)
        return OneHour(self._scorer, self._weights, design, start)

    def use(self, design: Design) -> Use:
        """Quicker than scoring it, as no stranded trips are looked for."""
        assert isinstance(self._scorer, Scorer)
        return self._scorer.use(design)

    def scored(self, design: Design) -> Scored:
        score = self._scorer.score(design)
        score = replace(score, use=score.use._replace(vehicles=score.use.vehicles + self.uncounted_vehicles))
        minutes = float(np.einsum("i,i", self._weights, score.minutes))  # BLAS would sum by the number of cores
        return Scored(design, score, minutes, sum(map(self.space.fees, design.values())))
