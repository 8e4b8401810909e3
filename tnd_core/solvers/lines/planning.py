"""`plan_lines`: the way into the search for lines."""

import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial

from tnd_core.errors import InputError
from tnd_core.model.network import Network
from tnd_core.model.plan import Line, Plan
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Rules
from tnd_core.model.service import Service
from tnd_core.solvers.lines.brief import Brief, checked_brief
from tnd_core.solvers.lines.failure import failure
from tnd_core.solvers.lines.first_plans import first_plan
from tnd_core.solvers.lines.search import Control, LineSearch
from tnd_core.solvers.trees.search import SearchOptions


def plan_lines(
    network: Network,
    fleet: int | None = None,
    service: Service | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    line_count: int | None = None,
    zones_per_line: tuple[int, int] | None = None,
    rules: Rules | None = None,
    fixed: Plan | Iterable[Line] = (),
    start: Plan | Iterable[Line] | None = None,
    workers: int | None = None,
    stop: threading.Event | None = None,
    on_best: Callable[[Plan], None] | None = None,
) -> Plan:
    """Search for the lines along `network`, and their headways, that give the fewest perceived minutes.

    `fixed` lines stay as they are, come first, and count toward the `fleet` and the `line_count`. `start` is
    a plan to begin from. Setting `stop` ends the search with its best plan so far, as `time_limit` (in seconds)
    does. `on_best` is given each better plan as it is found.
    """
    if not isinstance(network, Network):
        raise InputError(
            "plan_lines takes the links that lines may use, such as with_neighbours(solve(problem).network)."
        )
    SearchOptions(seed=seed, time_limit=time_limit, workers=workers)
    prepare()
    deadline = None if time_limit is None or time_limit == float("inf") else time.perf_counter() + time_limit
    fixed, start = (_lines(network.problem, given) for given in (fixed, start))
    brief = checked_brief(network, service or Service(), fleet, line_count, zones_per_line, rules or Rules(), fixed)
    show = on_best and (lambda plan: on_best(brief.in_order(plan)))
    control = Control(seed, deadline, workers, stop or threading.Event(), show)
    search = _searched(brief, start, control)
    if search.best is None:
        raise failure(brief, search.nearest, partial(_with_fleet, brief, start, control, time_limit))
    return brief.in_order(search.best)


def _searched(brief: Brief, start: list[Line], control: Control) -> LineSearch:
    search = LineSearch(brief, first_plan(brief, start), control, warm=bool(start))
    search.run()
    return search


def _with_fleet(brief: Brief, start: list[Line], control: Control, limit: float | None, fleet: int) -> Plan | None:
    """From a shorter search, so that one of the full length is likely to find a plan too."""
    deadline = None if control.deadline is None else time.perf_counter() + (limit or 0) / 3
    return _searched(replace(brief, fleet=fleet), start, replace(control, deadline=deadline, on_best=None)).best


@cache
def prepare() -> None:
    """Load the kernels, or compile them on first use, so that no time limit pays for it."""
    problem = Problem([[0, 1], [1, 0]], [[0, 1], [1, 0]])
    brief = checked_brief(Network(problem, [(0, 1)]), Service(), 1, None, None, Rules(), ())
    LineSearch(brief, first_plan(brief, ()), Control(0, None, 1, threading.Event(), None), warm=False).load_kernels()


def _lines(problem: Problem, given: Plan | Iterable[Line] | None) -> list[Line]:
    return list((given.moved_to(problem) if isinstance(given, Plan) else Plan(problem, given or ())).lines)
