"""The search: rounds of moves from one design, side by side.

In a round, each of a fixed number of moves changes one or two lines, with its own random numbers. The moves that pay
are then tried together, and the best combination becomes the design. Early on, a move that costs a little is taken
too, as in annealing. Nothing depends on which thread made which move.
"""

import math
import os
from concurrent.futures import Executor
from random import Random

from tnd_core.solvers.timetables.lines import Design
from tnd_core.solvers.timetables.moves import Move
from tnd_core.solvers.timetables.prices import Prices
from tnd_core.solvers.timetables.space import Objective, Scored

MOVES_IN_A_ROUND = 8

_FIRST_HEAT = float(os.environ.get("HEAT",1.0))  # in fees
_ONLY_TIMING_FROM = 0.92  # of the search
STAT={}


class Search:
    """`best` is the design that comes nearest to the limits, and of those the one with the fewest minutes and fees."""

    def __init__(self, objective: Objective, seed: int, threads: Executor) -> None:
        self._random, self._threads = Random(seed), threads
        self.objective, self._baseline = objective, objective.network.baseline
        self.prices = Prices(self._baseline, objective.minutes(objective.today), len(objective.weights))
        self.present = self.best = objective.today
        self._turns: list[int] = []
        self._moves = 0

    def turn_to(self, objective: Objective) -> None:
        """Goes on from the best design, for other riders."""
        self.objective = objective
        self.present = objective.scored(self.best.design)
        self.best = min([objective.today, self.present], key=self._rank)

    def _rank(self, found: Scored) -> tuple[float, float]:
        excess = self._baseline.excess(found.score.use).clip(min=0)
        return self.prices.breach(excess), self.objective.with_fees(found, self.prices)

    def _cost(self, found: Scored) -> float:
        return self.objective.cost(found, self.prices)

    def _next_line(self) -> int | None:
        """Each line has its turn."""
        while self._turns:
            if (key := self._turns.pop()) >= 0 or key in self.present.design:
                return key
        self._turns = [*self.objective.network.free, *(key for key in self.present.design if key < 0)]
        self._random.shuffle(self._turns)
        return self._turns.pop() if self._turns else None

    def one_round(self, share_done: float, pace: float) -> None:
        """`pace` is how quickly the prices move. A search of few rounds needs more than 1."""
        start, random = self.present, self._random
        moves = []
        for _ in range(MOVES_IN_A_ROUND):
            self._moves += 1
            move = Move(self.objective, self.prices, start, Random(random.getrandbits(64)), -self._moves)
            moves.append((move, self._next_line()))
        only_timing = share_done >= _ONLY_TIMING_FROM and self._baseline.is_within_limits(self.best.score.use)
        made = list(self._threads.map(lambda each: each[0].make(each[1], only_timing=only_timing), moves))
        for (m,_),f in zip(moves,made):
            s=STAT.setdefault(getattr(m,"kind",-1),[0,0,0]); s[0]+=1
            if f and self._cost(f)<self._cost(start): s[1]+=1; s[2]+=self._cost(start)-self._cost(f)
        found = sorted(filter(None, made), key=self._cost)

        heat = _FIRST_HEAT * self.prices.fee * max(1 - share_done / _ONLY_TIMING_FROM, 0) ** 2
        allowances = [-heat * math.log(1 - random.random()) for _ in found]
        taken = [(each, slack) for each, slack in zip(found, allowances, strict=True) if self._cost(each) < self._cost(start) + slack]
        designs, slacks = self._combined(start.design, taken)
        together = [*(each for each, _ in taken[:1]), *self._threads.map(self.objective.scored, designs[1:])]
        if together:
            self.present = min(zip(together, slacks, strict=True), key=lambda each: self._cost(each[0]) - each[1])[0]
        self.best = min([self.best, *found, *together], key=self._rank)
        self.prices.adapt(self.present.score.use, pace)

    @staticmethod
    def _combined(start: Design, taken: list[tuple[Scored, float]]) -> tuple[list[Design], list[float]]:
        """The first move, the first two, and so on, without those that change a line again; and their allowances."""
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
