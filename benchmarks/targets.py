"""The solvers' speed, and `auto` under short limits: `python -m benchmarks.targets`."""

import sys
from functools import partial
from threading import Event

import numpy as np

from benchmarks.cities import city, expected
from benchmarks.common import gap, heading, row, seconds
from benchmarks.plain_tabu import plain_tabu
from tnd_core import Rules, add_links, solve
from tnd_core.analysis.confidence import main_places
from tnd_core.solvers.trees.prices import price


def speeds() -> None:
    heading("work", "seconds")
    leeds, bogota = city("leeds"), city("bogota")
    solve(leeds, "tabu")
    compiled = seconds(partial(solve, leeds, "tabu"))
    plain = seconds(partial(plain_tabu, leeds, 0), runs=1)
    row("3,000 tabu iterations on leeds", f"{compiled:.3f}")
    row("the same in plain NumPy", f"{plain:.1f} ({plain / compiled:.0f} times as long)")
    row("3,000 tabu iterations on bogota", f"{seconds(partial(solve, bogota, 'tabu')):.2f}")
    row("50 extra links on mumford2", f"{seconds(partial(add_links, solve(city('mumford2')).network, 50)):.2f}")
    tree = solve(city("canberra")).network
    hubs = main_places(tree, 0)
    row(
        "pricing five hubs on canberra",
        f"{seconds(lambda: [price(tree, hub, Rules(), 0, Event()) for hub in hubs]):.1f}",
    )
    row("10 extra links on bogota", f"{seconds(partial(add_links, solve(bogota, time_limit=2).network, 10), 1):.1f}")


def short_limits() -> None:
    heading(
        "case", "best of ten tabu runs", "one tabu run, s", "auto in that time: worst of ten", "in 1 s: of 20 seeds"
    )
    for case in sorted(expected(), key=lambda case: int(expected()[case]["zones"])):
        problem = city(case)
        tabu = [solve(problem, "tabu", seed) for seed in range(10)]
        limit = float(np.median([run.seconds for run in tabu]))
        quick = max(gap(case, solve(problem, seed=seed, time_limit=limit).network) for seed in range(10))
        in_a_second = ""
        if problem.zones <= 130:
            hits = sum(gap(case, solve(problem, seed=seed, time_limit=1).network) <= 0 for seed in range(20))
            in_a_second = f"{hits} best known"
        best = min(gap(case, run.network) for run in tabu)
        row(case, f"{best:.3f}%", f"{limit:.3f}", f"{quick:.3f}%", in_a_second)


if __name__ == "__main__":
    if not expected():
        sys.exit("The real cities are absent; see docs/development.md.")
    speeds()
    short_limits()
