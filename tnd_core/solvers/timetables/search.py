"""Rounds of moves from one design, side by side.

In a round, each of a fixed number of moves changes one or two lines, with its own random numbers. The moves that pay
are then tried together, and the best combination becomes the design. While it is hot, a move that costs a little is
taken too, as in annealing. Nothing depends on which thread made which move.
"""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from random import Random

from tnd_core.solvers.timetables.course_moves import add_line
from tnd_core.solvers.timetables.lines import Course, Design
from tnd_core.solvers.timetables.objective import Objective, Scored
from tnd_core.solvers.timetables.prices import Prices
from tnd_core.solvers.timetables.trial import Trial

Move = Callable[[Trial, int], Scored | None]  # for the line with that key

MOVES_IN_A_ROUND = 8
_AMONG_THE_CHANGED = 0.8  # of the slow moves, once no more routes may change


class Search:
    """`best` is the design that comes nearest to the limits, and of those the one with the fewest minutes and fees."""

    def __init__(self, objective: Objective, trunk: Sequence[Course], threads: Executor) -> None:
        self._baseline, self._trunk, self._threads = objective.space.baseline, trunk, threads
        self._random = Random(self._baseline.limits.seed)
        self.objective, self.prices = objective, Prices(self._baseline, objective.today.minutes)
        self.present = self.best = objective.today
        self._turns: list[int] = []
        self._moves = 0

    def turn_to(self, objective: Objective, design: Design) -> None:
        self.objective = objective
        self.present = self.best = objective.scored(design)
        self.prices.restore()

    def trial(self, start: Scored, heat: float = 0) -> Trial:
        self._moves += 1
        random = Random(self._random.getrandbits(64))
        return Trial(self.objective, self.prices, start, random, self._trunk, -self._moves, heat * self.prices.fee)

    def rank(self, found: Scored) -> tuple[float, float]:
        excess = self._baseline.excess(found.score.use).clip(min=0)
        return self.prices.breach(excess), self.prices.with_fees(found)

    def one_round(self, moves: Mapping[Move, float], heat: float, pace: float, count: int = MOVES_IN_A_ROUND) -> None:
        """`heat` is in fees, and `pace` is how quickly the prices move.

        `moves` has each one's weight. It lists the slowest first, so that the threads end together.
        """
        start, random, cost = self.present, self._random, self.prices.cost
        work = []
        drawn = random.choices(list(moves), list(moves.values()), k=count)
        for move in sorted(drawn, key=list(moves).index):
            trial, key = self.trial(start, heat), self._turn()
            work.append(
                self._threads.submit(add_line, trial) if key is None else self._threads.submit(move, trial, key)
            )
        found = sorted(filter(None, (each.result() for each in work)), key=cost)

        with_slack = [(each, heat * self.prices.fee * random.expovariate(1)) for each in found]
        taken = [(each, slack) for each, slack in with_slack if cost(each) < cost(start) + slack]
        designs, slacks = _combined(start.design, taken)
        together = [*(each for each, _ in taken[:1]), *self._threads.map(self.objective.scored, designs[1:])]
        if together:
            self.present = min(zip(together, slacks, strict=True), key=lambda each: cost(each[0]) - each[1])[0]
        self.best = min([self.best, *found, *together], key=self.rank)
        self.prices.adapt(self.present.score.use, pace)

    def _turn(self) -> int | None:
        """The key of the next line to change. Each has its turn, but less often where there is no room for it."""
        design = self.present.design
        is_full = self.present.score.use.changed_routes >= self._baseline.allowed.changed_routes
        if design and is_full and not self.objective.is_rough and self._random.random() < _AMONG_THE_CHANGED:
            return self._random.choice(sorted(design))
        while self._turns:
            if (key := self._turns.pop()) >= 0 or key in self.present.design:
                return key
        self._turns = [*self.objective.space.free, *(key for key in self.present.design if key < 0)]
        self._random.shuffle(self._turns)
        return self._turns.pop() if self._turns else None


def _combined(start: Design, taken: list[tuple[Scored, float]]) -> tuple[list[Design], list[float]]:
    """The first move, the first two, and so on, without those that change a line again; and their slack."""
    designs, slacks, design, total, touched = [], [], start, 0.0, set[int]()
    for found, slack in taken:
        keys = {key for key in start.keys() | found.design.keys() if start.get(key) != found.design.get(key)}
        if not keys & touched:
            touched |= keys
            design = {key: line for key, line in design.items() if key not in keys}
            design |= {key: found.design[key] for key in sorted(keys) if key in found.design}
            total += slack
            designs.append(design)
            slacks.append(total)
    return designs, slacks
