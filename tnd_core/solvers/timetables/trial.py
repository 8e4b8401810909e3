"""What one move of the search works with."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from random import Random

from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.line_space import LineSpace
from tnd_core.solvers.timetables.lines import Course, Design, Line
from tnd_core.solvers.timetables.objective import Objective, Scored
from tnd_core.solvers.timetables.prices import Prices

TRIES = 3  # changes that a move scores


@dataclass(frozen=True)
class Trial:
    """Tries changes to the design `start`.

    Attributes:
        trunk: Courses for new lines.
        new_key: For one of those.
        heat: The minutes that a step of annealing may lose, in the mean.
    """

    objective: Objective
    prices: Prices
    start: Scored
    random: Random
    trunk: Sequence[Course]
    new_key: int
    heat: float

    @property
    def space(self) -> LineSpace:
        return self.objective.space

    @property
    def baseline(self) -> Baseline:
        return self.objective.space.baseline

    def best(self, found: Iterable[Scored | None]) -> Scored | None:
        return min(filter(None, found), key=self.prices.cost, default=None)

    def gain(self, found: Scored) -> float:
        return self.prices.cost(self.start) - self.prices.cost(found)

    def line(self, key: int) -> Line:
        """An unchanged route counts as its usual course, with today's departures."""
        if key in self.start.design or key < 0:
            return self.start.design.get(key, Line(None))
        course = self.space.todays[key]
        return Line(key, course, anchors=(0,) * len(course))

    def having(self, design: Design, key: int, line: Line | None) -> Scored | None:
        """With None, a route is as today, and a new line is gone. Returns None for a change that is refused."""
        changed = {other: each for other, each in design.items() if other != key}
        if line and (line.course or key >= 0):
            if self.space.is_refused(line):
                return None
            changed[key] = line
        return None if changed == self.start.design else self.objective.scored(changed)

    def without(self, *keys: int) -> Scored:
        """Those lines are withdrawn, even if the planner has refused that."""
        others = {key: line for key, line in self.start.design.items() if key not in keys}
        return self.objective.scored(others | {key: Line(key) for key in keys if key >= 0})

    def if_allowed(self, found: Scored | None) -> Scored | None:
        if found is None or found.design == self.start.design:
            return None
        changed = (line for key, line in found.design.items() if self.start.design.get(key) != line)
        return None if any(map(self.space.is_refused, changed)) else found
