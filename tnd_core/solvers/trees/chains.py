"""The heuristic behind `auto`: a memetic algorithm, restarted until its runs agree.

docs/developers/search.md gives the whole method.

A chain is one independent run. It has a small population of trees from random starts. In each generation, every tree
is improved by iterated local search, with kicks and with crossover from one other tree. The chain ends when its best
tree stops improving. The first chains are smaller, so that an early stop still has a good tree. The search ends when
enough chains have found the same best cost.
"""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial

import numpy as np

from tnd_core.compiled import Ints
from tnd_core.compiled.workers import cores
from tnd_core.solvers.trees.arrays import tree_links, within_degree_limits
from tnd_core.solvers.trees.kernels.iterated_search import SMALL_CITY, improve, prim_dijkstra
from tnd_core.solvers.trees.kernels.repair import empty_repair_state
from tnd_core.solvers.trees.kernels.tree import TreeInstance, empty_tree
from tnd_core.solvers.trees.search import Search

_SMALL_POPULATION = 4  # trees
_FULL_POPULATION = 16
_POPULATIONS = [_SMALL_POPULATION, 8] + [_FULL_POPULATION] * 200  # of each chain in turn; no more are run

_SAME = 1e-10  # costs closer than this share are equal
_SMALL_POPULATION_GAIN = 1e-4  # such a population does not wait for gains below this share
_KICKS_PER_ZONE = 0.15  # for one tree in one generation
_CROSSOVERS_PER_ZONE = 0.05
_NEAR_ZONES = 10

# With no time limit, the search ends after this much work, in the units of `repair`: about one for each cut scored.
_WORK_PER_ZONE = 30_000
_MOST_WORK = 30_000_000

_TREE_BYTES = 2 * 10**9  # for all threads together
_LAST_DESCENT_SHARE = 0.08  # of a time limit, kept for the last pass over a large city
_POLL_SECONDS = 0.05
_ROWS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class Candidate:
    parent: Ints  # of each zone
    cost: float  # passenger-km, with any penalties


_Task = Callable[[int], tuple[Candidate, int]]  # from a seed to a tree, and the work that it took


class Chains:
    """One search.

    Attributes:
        best: The best tree so far.
        results: The cost that each finished chain reached by itself.
        stopped: Whether the time limit or the user ended the search.
    """

    def __init__(self, search: Search, instance: TreeInstance) -> None:
        self.best = Candidate(np.zeros(0, np.uint32), np.inf)
        self.results: list[float] = []
        self.stopped = False

        self._search = search
        self._instance = instance
        self._zones = len(instance.length)
        self._random = np.random.default_rng(search.settings.seed)
        self._thread = threading.local()
        self._halt = np.zeros(1, bool)  # kernels watch this
        self._work = 0
        self._generation = 0

        km_to_trip_ends = (search.problem.link_length * instance.trip_ends).sum(axis=1)
        self._central_zones = np.argsort(km_to_trip_ends, kind="stable")[: max(3, self._zones // 5)]
        self._near = _nearest_zones(instance)

        self._reserved_seconds = 0.0
        time_limit = search.settings.time_limit
        if time_limit and time_limit < np.inf and self._zones > SMALL_CITY:
            self._reserved_seconds = _LAST_DESCENT_SHARE * time_limit
        self._most_work = np.inf
        if search.seconds_left == np.inf:
            # Larger cities miss the cache more often, so the same work takes longer.
            self._most_work = min(_WORK_PER_ZONE * self._zones, _MOST_WORK * min(1.0, 1100 / self._zones))

    @property
    def agreed(self) -> int:
        """How many chains reached the best cost by themselves."""
        return sum(cost <= self.best.cost * (1 + _SAME) for cost in self.results)

    def run(self, agreement: int, start: Ints | None = None) -> None:
        """Search until `agreement` chains have found the same best cost, or work or time runs out.

        `start` has the parents of a tree that is improved first.
        """
        trees_in_memory = max(1, _TREE_BYTES // (8 * self._zones**2))
        workers = min(self._search.settings.workers or cores(), _FULL_POPULATION, trees_in_memory)
        with ThreadPoolExecutor(workers) as self._pool:
            try:
                if start is not None:
                    copies = self._run_generation([partial(self._improve, start)] * _SMALL_POPULATION)
                    self._evolve(copies, patience=3)
                for population in _POPULATIONS:
                    self._run_chain(population)
                    if self._must_stop() or self.agreed >= agreement:
                        break
                self.stopped = bool(self._halt[0])

                # The last descent tries every swap, in the time that was kept for it.
                self._reserved_seconds = 0.0
                self._halt[0] = False
                self._run_generation([partial(self._improve, self.best.parent, full_descent=True)])
            finally:
                self._halt[0] = True

    def _must_stop(self) -> bool:
        return bool(self._halt[0]) or self._work >= self._most_work

    def _run_chain(self, population: int) -> None:
        earlier_best = self.best
        least_gain = _SMALL_POPULATION_GAIN if population <= _SMALL_POPULATION else _SAME
        trees = self._run_generation([self._random_tree] * population)
        trees = self._evolve(trees, patience=2 + population // 4, least_gain=least_gain)
        if self._must_stop() and self.results:
            return
        own_best = min(trees, key=lambda tree: tree.cost)
        if not self._must_stop():
            self.results.append(own_best.cost)
        # Only now does this chain meet the earlier ones, so its result above is its own.
        if len(earlier_best.parent) and abs(own_best.cost - earlier_best.cost) > _SAME * own_best.cost:
            self._evolve([own_best, earlier_best], patience=3)

    def _evolve(self, trees: list[Candidate], patience: int, least_gain: float = _SAME) -> list[Candidate]:
        """Go on until the best tree has not gained the share `least_gain` for `patience` generations."""
        kicks = max(8, round(_KICKS_PER_ZONE * self._zones))
        crossovers = max(8, round(_CROSSOVERS_PER_ZONE * self._zones))
        cost_to_beat = min(tree.cost for tree in trees)
        idle_generations = 0
        while idle_generations < patience and not self._must_stop():
            # In a shuffled ring, each tree's donor is the one before it. The slow, full descent is tried once, when
            # the gains first stop.
            ring = [trees[k] for k in self._random.permutation(len(trees))]
            improve_tree = partial(
                self._improve, kicks=kicks, crossovers=crossovers, full_descent=idle_generations == 1
            )
            trees = self._run_generation(
                [partial(improve_tree, tree.parent, donor=ring[k - 1].parent) for k, tree in enumerate(ring)]
            )
            cost = min(tree.cost for tree in trees)
            if cost < cost_to_beat * (1 - least_gain):
                cost_to_beat = cost
                idle_generations = 0
            else:
                idle_generations += 1
        return trees

    def _run_generation(self, tasks: Sequence[_Task]) -> list[Candidate]:
        """Run the tasks side by side, each with its own seed, and take note of the best tree."""
        self._check_clock()
        seeds = self._random.integers(2**31, size=len(tasks)).tolist()
        running = [self._pool.submit(task, seed) for task, seed in zip(tasks, seeds, strict=True)]
        while wait(running, self._check_clock()).not_done:
            pass
        trees = []
        for future in running:
            tree, work = future.result()
            trees.append(tree)
            self._work += work
        self._generation += 1

        leader = min(trees, key=lambda tree: tree.cost)
        feasible = within_degree_limits(self._instance, leader.cost)
        if leader.cost < self.best.cost * (1 - _SAME / 10):
            self.best = leader
            if feasible:
                self._search.show(tree_links(leader.parent))
        if feasible:
            self._search.record(self._generation, leader.cost, self.best.cost)
        return trees

    def _check_clock(self) -> float:
        """Halt the kernels if it is time. Returns the seconds to wait before looking again."""
        left = self._search.seconds_left - self._reserved_seconds
        if left <= 0:
            self._halt[0] = True
            return _POLL_SECONDS
        return min(left, _POLL_SECONDS)

    def _random_tree(self, seed: int) -> tuple[Candidate, int]:
        """A local optimum from a random start. All have the same root, as crossover needs."""
        random = np.random.default_rng(seed)
        root = int(self._central_zones[0])
        centre = int(random.choice(self._central_zones)) if random.random() < 0.7 else root
        depth_weight = random.uniform(0.4, 0.9)
        parent = np.zeros(self._zones, np.uint32)
        prim_dijkstra(self._instance, parent, centre, root, depth_weight, np.zeros(self._zones), np.zeros(self._zones))
        return self._improve(parent, seed)

    def _improve(
        self,
        parent: Ints,
        seed: int,
        *,
        donor: Ints | None = None,
        kicks: int = 0,
        crossovers: int = 0,
        full_descent: bool = False,
    ) -> tuple[Candidate, int]:
        """Run the kernel `improve` on a copy of a tree, with this thread's own arrays."""
        thread = self._thread
        if not hasattr(thread, "tree"):
            thread.tree = empty_tree(self._zones)
            thread.state = empty_repair_state(self._near)
        if donor is None:
            donor = parent
        improved = parent.copy()
        cost, work = improve(
            self._instance,
            thread.tree,
            thread.state,
            improved,
            donor,
            kicks,
            crossovers,
            full_descent,
            seed,
            self._halt,
        )
        return Candidate(improved, cost), work


def _nearest_zones(instance: TreeInstance) -> Ints:
    """For each zone, the few others that are nearest, the nearest first."""
    zones = len(instance.length)
    count = min(_NEAR_ZONES, zones - 1)
    near = np.zeros((zones, count), np.uint32)
    for start in range(0, zones, _ROWS_AT_ONCE):
        block = slice(start, start + _ROWS_AT_ONCE)
        # A barred link is made finite, so that even it comes before the zone itself.
        length = np.minimum(instance.length[block], np.finfo(float).max)
        rows = np.arange(len(length))
        length[rows, start + rows] = np.inf
        nearest = np.sort(np.argpartition(length, count - 1)[:, :count])
        by_length = np.take_along_axis(length, nearest, axis=1).argsort(kind="stable")
        near[block] = np.take_along_axis(nearest, by_length, axis=1)
    return near
