"""What the benchmarks share."""

import multiprocessing
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.cities import expected
from tnd_core import Network, Problem


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*names: str) -> None:
    print()
    row(*names)
    print("|" + "---|" * len(names))


def gap(case: str, network: Network) -> float:
    """Percent above the best-known tree. Differences within the published figure's rounding count as none."""
    share = network.passenger_km / float(expected()[case]["best_known"]) - 1
    return 0.0 if abs(share) < 1e-8 else 100 * share


def seconds(work: Callable[[], object], runs: int = 5) -> float:
    """The median of several runs."""
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return float(np.median(times))


def synthetic_city(zones: int, seed: int = 0) -> Problem:
    """Zones of uneven size, scattered round a centre, with gravity demand between every pair."""
    random = np.random.default_rng(seed)
    spots, sizes = random.normal(scale=8, size=(zones, 2)), random.lognormal(size=zones)
    distance = cdist(spots, spots)
    return Problem(distance, np.outer(sizes, sizes) * np.exp(-0.1 * distance))


def _with_peak(work: Callable[..., Any], arguments: Sequence[Any]) -> tuple[Any, float]:
    import resource  # Windows lacks it, and some tests import this module there

    return work(*arguments), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9


def in_fresh_process(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result, and the process's peak memory in GB (on Linux)."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_with_peak, work, arguments).result()
