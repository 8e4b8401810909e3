"""What every method shares: its settings, its clock, its record of progress and its result."""

import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from tnd_core.model.declarations import Number, check_settings
from tnd_core.model.network import Link, Network
from tnd_core.model.problem import Problem
from tnd_core.model.settings import SearchSettings
from tnd_core.model.solution import Solution

_WORKERS = Number("The number of workers", 1, whole=True, empty="One on each core")


@dataclass(frozen=True, kw_only=True)
class SearchOptions(SearchSettings):
    """The settings that a study keeps, and the one that belongs to the machine."""

    workers: int | None = None  # threads; None for one on each core

    def __post_init__(self) -> None:
        check_settings(self, [_WORKERS.fault(self.workers)])


@dataclass
class Search:
    """One run of a method."""

    problem: Problem
    method: str
    settings: SearchOptions
    stop: threading.Event
    on_best: Callable[[Network], None] | None = None
    started: float = field(default_factory=time.perf_counter)
    steps: list[tuple[int, float, float, float]] = field(default_factory=list)  # the rows of the history

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def seconds_left(self) -> float:
        if self.stop.is_set():
            return 0.0
        if self.settings.time_limit is None:
            return np.inf
        return max(self.settings.time_limit - self.seconds, 0.0)

    def record(self, iteration: int, objective: float, best: float | None = None) -> None:
        """Add a row to the history. `best` is the best objective so far, where that is not this one."""
        self.steps.append((iteration, self.seconds, objective, objective if best is None else best))

    def show(self, links: Iterable[Link]) -> None:
        """Pass a better tree to the caller's `on_best`."""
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
