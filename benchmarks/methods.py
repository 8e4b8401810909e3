"""Gaps and times for every method, over ten seeds: `python -m benchmarks.methods [CASE ...]`."""

import sys

import numpy as np

from benchmarks.cities import city, expected
from benchmarks.common import gap, heading, row
from tnd_core import Rules, solve
from tnd_core.solvers.trees.methods import METHODS, refusal

SEEDS = 10
LIMITS = {"auto": 10, "milp": 30}  # seconds


def cell(case: str, method: str) -> str:
    if refusal(city(case), method, Rules()):
        return ""
    seeds = range(SEEDS if METHODS[method].seeded else 1)
    runs = [solve(city(case), method, seed, LIMITS.get(method)) for seed in seeds]
    gaps = [gap(case, run.network) for run in runs]
    worst = f" ({max(gaps):.2f})" if len(runs) > 1 else ""
    mark = " *" if all(run.proven for run in runs) else ""
    return f"{np.mean(gaps):.2f}{worst}{mark}, {np.mean([run.seconds for run in runs]):.2f} s"


if __name__ == "__main__":
    if not expected():
        sys.exit("The real cities are absent; see docs/development.md.")
    print("Percent above the best-known tree: mean (worst), * if proven optimal, and mean seconds.")
    heading("case", "zones", *METHODS)
    for case in sys.argv[1:] or sorted(expected(), key=lambda case: int(expected()[case]["zones"])):
        row(case, city(case).zones, *(cell(case, method) for method in METHODS))
