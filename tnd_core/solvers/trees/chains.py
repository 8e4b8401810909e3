"""The heuristic behind `auto`. docs/search.md explains it.

A chain is an independent search: a small population of trees that are kicked, and that graft
patches from one another, until the best stops improving. Chains grow in size, so that an early
stop still has a good tree. The search ends when enough of them agree.
"""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from itertools import chain as joined
from itertools import repeat

import numpy as np

from tnd_core.compiled import Ints
from tnd_core.compiled.workers import cores
from tnd_core.solvers.trees.arrays import links_under
from tnd_core.solvers.trees.kernels.chain import SMALL_CITY, grow, improve
from tnd_core.solvers.trees.kernels.repair import empty_walk
from tnd_core.solvers.trees.kernels.tree import City, empty_tree
from tnd_core.solvers.trees.search import Search

_FIRST_POPULATIONS, _POPULATION = (4, 8), 16
_SCOUTS, _SCOUT_PROGRESS = 4, 1e-4  # populations this small do not wait for gains this slight
_KICKS, _GRAFTS = 0.15, 0.05  # for each zone, in one step of one tree
_NEAR = 10
_SAME = 1e-10
_WORK_PER_ZONE, _MOST_WORK = 30_000, 30_000_000  # in cuts priced, where there is no time limit
_MOST_CHAINS = 200
_TREE_MEMORY = 2 * 10**9
_POLISH_SHARE = 0.08  # of a time limit, kept for the last pass over a large city
_POLL_SECONDS = 0.05


@dataclass(frozen=True, eq=False)
class Candidate:
    parent: Ints
    cost: float


class Chains:
    """Runs the search. Afterwards `best` is its tree, and `results` has each finished chain's cost."""

    def __init__(self, search: Search, city: City) -> None:
        self._search, self._city, self._zones = search, city, len(city.length)
        self._random = np.random.default_rng(search.settings.seed)
        self._local = threading.local()
        self._halt = np.zeros(1, bool)  # kernels watch this
        self._work = self._generation = 0

        length = search.problem.link_length
        self._central = np.argsort((length * city.trip_ends).sum(axis=1), kind="stable")[: max(3, self._zones // 5)]
        self._near = _nearest_zones(city)
        limit = search.settings.time_limit
        self._reserve = _POLISH_SHARE * limit if limit and limit < np.inf and self._zones > SMALL_CITY else 0.0
        # Larger cities miss the cache more often, so the same work takes longer.
        most_work = min(_WORK_PER_ZONE * self._zones, _MOST_WORK * min(1.0, 1100 / self._zones))
        self._budget = most_work if search.seconds_left == np.inf else np.inf

        self.best = Candidate(np.zeros(0, np.uint32), np.inf)
        self.results: list[float] = []
        self.stopped = False

    @property
    def agreed(self) -> int:
        return sum(cost <= self.best.cost * (1 + _SAME) for cost in self.results)

    def run(self, agreement: int, start: Ints | None = None) -> None:
        """Search until `agreement` chains have found the same best cost, or work or time runs out."""
        workers = min(
            self._search.settings.workers or cores(), _POPULATION, max(1, _TREE_MEMORY // (8 * self._zones**2))
        )
        with ThreadPoolExecutor(workers) as self._pool:
            try:
                if start is not None:
                    self._evolve(self._run([partial(self._step, start, start, 0, 0, False)] * _SCOUTS), 3, _SAME)
                for size in joined(_FIRST_POPULATIONS, repeat(_POPULATION, _MOST_CHAINS)):
                    self._chain(size)
                    if self._spent() or self.agreed >= agreement:
                        break
                self.stopped = bool(self._halt[0])
                self._reserve, self._halt[0] = 0.0, False
                self._run([partial(self._step, self.best.parent, self.best.parent, 0, 0, True)])
            finally:
                self._halt[0] = True

    def _spent(self) -> bool:
        return bool(self._halt[0]) or self._work >= self._budget

    def _chain(self, size: int) -> None:
        champion = self.best
        trees = self._evolve(
            self._run([self._start] * size), 2 + size // 4, _SCOUT_PROGRESS if size <= _SCOUTS else _SAME
        )
        if self._spent() and self.results:
            return
        winner = min(trees, key=lambda tree: tree.cost)
        if not self._spent():
            self.results.append(winner.cost)
        # Only now does this chain meet the earlier ones, so its result above is its own.
        if len(champion.parent) and abs(winner.cost - champion.cost) > _SAME * winner.cost:
            self._evolve([winner, champion], 3, _SAME)

    def _evolve(self, trees: list[Candidate], patience: int, progress: float) -> list[Candidate]:
        """Go on until the best tree has not gained the share `progress` for `patience` generations."""
        kicks, grafts = (max(8, round(share * self._zones)) for share in (_KICKS, _GRAFTS))
        idle, least = 0, min(tree.cost for tree in trees)
        while idle < patience and not self._spent():
            ring = [trees[k] for k in self._random.permutation(len(trees))]
            sweep = idle == 1
            trees = self._run(
                [
                    partial(self._step, tree.parent, ring[k - 1].parent, kicks, grafts, sweep)
                    for k, tree in enumerate(ring)
                ]
            )
            cost = min(tree.cost for tree in trees)
            idle, least = (0, cost) if cost < least * (1 - progress) else (idle + 1, least)
        return trees

    def _run(self, steps: Sequence[Callable[[int], tuple[Candidate, int]]]) -> list[Candidate]:
        """Run steps side by side, each with its own seed, and take note of the best tree."""
        self._check_clock()
        seeds = self._random.integers(2**31, size=len(steps)).tolist()
        running = [self._pool.submit(step, seed) for step, seed in zip(steps, seeds, strict=True)]
        while wait(running, self._check_clock()).not_done:
            pass
        trees, work = zip(*(step.result() for step in running), strict=True)
        self._work += sum(work)
        self._generation += 1
        leader = min(trees, key=lambda tree: tree.cost)
        feasible = not self._city.penalty or leader.cost < self._city.penalty
        if leader.cost < self.best.cost * (1 - _SAME / 10):
            self.best = leader
            if feasible:
                self._search.show(links_under(leader.parent))
        if feasible:
            self._search.record(self._generation, leader.cost, self.best.cost)
        return list(trees)

    def _check_clock(self) -> float:
        """Halt the kernels if it is time. Returns how long to wait before looking again."""
        left = self._search.seconds_left - self._reserve
        self._halt[0] |= left <= 0
        return min(left, _POLL_SECONDS) if left > 0 else _POLL_SECONDS

    def _start(self, seed: int) -> tuple[Candidate, int]:
        random, parent = np.random.default_rng(seed), np.zeros(self._zones, np.uint32)
        root = int(self._central[0])
        centre = int(random.choice(self._central)) if random.random() < 0.7 else root
        grow(self._city, parent, centre, root, random.uniform(0.4, 0.9), np.zeros(self._zones), np.zeros(self._zones))
        return self._step(parent, parent, 0, 0, False, seed)

    def _step(
        self, parent: Ints, donor: Ints, kicks: int, grafts: int, sweep: bool, seed: int
    ) -> tuple[Candidate, int]:
        if not hasattr(self._local, "tree"):
            self._local.tree, self._local.walk = empty_tree(self._zones), empty_walk(self._near)
        parent = parent.copy()
        cost, work = improve(
            self._city, self._local.tree, self._local.walk, parent, donor, kicks, grafts, sweep, seed, self._halt
        )
        return Candidate(parent, cost), work


def _nearest_zones(city: City) -> Ints:
    zones = len(city.length)
    count = min(_NEAR, zones - 1)
    near = np.zeros((zones, count), np.uint32)
    for start in range(0, zones, 256):
        rows = np.minimum(city.length[start : start + 256], np.finfo(float).max)
        rows[np.arange(len(rows)), np.arange(start, start + len(rows))] = np.inf
        some = np.sort(np.argpartition(rows, count - 1)[:, :count])
        near[start : start + 256] = np.take_along_axis(
            some, np.take_along_axis(rows, some, 1).argsort(kind="stable"), 1
        )
    return near
