"""What every method shares: its settings, its clock, its record of progress and its result."""

import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from tnd_core.errors import InputError
from tnd_core.network import Link, Network
from tnd_core.problem import Problem

OBJECTIVES = ("passenger-km", "entropy")


@dataclass(frozen=True, eq=False)
class Solution:
    network: Network
    history: pd.DataFrame  # iteration, seconds, objective, best
    seconds: float
    method: str
    proven: bool = False  # no tree that obeys the rules is better
    stopped: bool = False  # by the time limit or the user, before the method had finished
    chains: int = 1  # independent searches that ran to their end
    agreed: int = 1  # how many of them found a tree this good
    tree_bound: float = 0.0  # what the method proved that no tree can beat

    @property
    def bound(self) -> float:
        """No tree has fewer passenger-km than this."""
        return self.network.passenger_km if self.proven else max(self.tree_bound, self.network.problem.lower_bound)

    @property
    def gap(self) -> float:
        """How far the tree is above the problem's lower bound, as a share of that bound."""
        bound, cost = self.network.problem.lower_bound, self.network.passenger_km
        return max(cost / bound - 1, 0.0) if bound else (np.inf if cost else 0.0)


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    seed: int = 0
    time_limit: float | None = None
    iterations: int = 3000
    links_tried: int = 7
    tabu_length: int = 80
    objective: str = OBJECTIVES[0]
    entropy_lambda: float | None = None
    workers: int | None = None

    def __post_init__(self) -> None:
        lowest = {"seed": 0, "iterations": 0, "links_tried": 1, "tabu_length": 0, "workers": 1}
        for name, least in lowest.items():
            value = getattr(self, name)
            if (value is not None or name != "workers") and not (
                isinstance(value, int | np.integer) and value >= least
            ):
                raise InputError(f"{name} must be a whole number of {least} or more, not {value!r}.")
        if self.time_limit is not None and not self.time_limit >= 0:
            raise InputError(f"The time limit must be 0 seconds or more, not {self.time_limit}.")
        if self.objective not in OBJECTIVES:
            raise InputError(f"The objective must be 'passenger-km' or 'entropy', not {self.objective!r}.")


@dataclass
class Search:
    """One run of a method."""

    problem: Problem
    method: str
    settings: SearchOptions
    stop: threading.Event
    on_best: Callable[[Network], None] | None = None
    started: float = field(default_factory=time.perf_counter)
    steps: list[tuple[int, float, float, float]] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def seconds_left(self) -> float:
        if self.stop.is_set():
            return 0.0
        return np.inf if self.settings.time_limit is None else max(self.settings.time_limit - self.seconds, 0.0)

    def record(self, iteration: int, objective: float, best: float | None = None) -> None:
        self.steps.append((iteration, self.seconds, objective, objective if best is None else best))

    def show(self, links: Iterable[Link]) -> None:
        if self.on_best is not None:
            self.on_best(Network(self.problem, links))

    def finish(
        self,
        links: Iterable[Link],
        *,
        proven: bool = False,
        stopped: bool = False,
        chains: int = 1,
        agreed: int = 1,
        tree_bound: float = 0.0,
    ) -> Solution:
        network = Network(self.problem, links)
        history = pd.DataFrame(self.steps, columns=["iteration", "seconds", "objective", "best"])
        return Solution(network, history, self.seconds, self.method, proven, stopped, chains, agreed, tree_bound)
