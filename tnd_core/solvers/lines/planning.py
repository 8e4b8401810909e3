"""`plan_lines`: the way into the search for lines."""

import math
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
from tnd_core.solvers.lines.failure import failure
from tnd_core.solvers.lines.first_plans import first_plan
from tnd_core.solvers.lines.line_problem import LineProblem, checked_line_problem
from tnd_core.solvers.lines.search import Control, LineSearch
from tnd_core.solvers.trees.search import SearchOptions

_PASS_EFFORT, _PASS_CHAINS = 0.25, 4
_STILL_GAINING = 0.01  # of the minutes, in one pass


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
    """Search for the lines, and their headways, that give a mean trip the fewest perceived minutes.

    Perceived minutes are the ride, the weighted wait, and a penalty for each transfer. The search is simulated
    annealing, so its plan is not proven to be the best.

    Args:
        network: The links that lines may use, such as `with_neighbours(solve(problem).network)`.
        fleet: The most vehicles that the plan may need. Give this, or `line_count`, or both.
        service: The speed, headways, capacity and longest line, and how passengers weigh waits and transfers.
            None means `Service()`.
        seed: A whole number of 0 or more. With no time limit, a seed gives the same plan on any number of cores.
        time_limit: Seconds to search, not counting the compiling on first use. With None, the search does a fixed
            amount of work. If it fails for capacity, finding a fleet that will do can take two thirds as long again.
        line_count: The exact number of lines. Every zone must then be on a line, even one with no trips.
        zones_per_line: The least and the most zones on a new line, such as `(2, 15)`. None means any number.
        rules: A required link must carry a line, and new lines use no link that breaks a rule.
        fixed: Lines that stay as they are. They come first in the plan, and count toward `fleet` and `line_count`.
        start: Lines to begin from. They are first made two-way, and fitted to the links, the limits and the headways.
        workers: The most threads to use. None means one for each core.
        stop: Set this event, from any thread, to end the search with its best plan so far.
        on_best: Called with each better plan as it is found, on the thread that called this function.

    Returns:
        A plan that carries every trip, and keeps to the fleet, the rules and the limits of `service`. After the
        fixed lines come the new ones, those with most vehicles first.

    Raises:
        InputError: An argument cannot be used, neither `fleet` nor `line_count` is given, the problem has no trips,
            or its unit gives no ride times.
        RuleConflictError: A required link is one that lines may not use.
        SolverError: There are over 3,000 zones, the links do not reach every zone, or no plan was found. Where a
            larger fleet would do, the message names it.
    """
    if not isinstance(network, Network):
        raise InputError(
            "plan_lines takes the links that lines may use, such as with_neighbours(solve(problem).network)."
        )
    SearchOptions(seed=seed, time_limit=time_limit, workers=workers)  # made only to check these three
    prepare()
    deadline = None
    if time_limit is not None and time_limit != math.inf:
        deadline = time.perf_counter() + time_limit
    fixed = _lines(network.problem, fixed)
    start = _lines(network.problem, start)
    line_problem = checked_line_problem(
        network, service or Service(), fleet, line_count, zones_per_line, rules or Rules(), fixed
    )
    control = Control(seed, deadline, workers, stop or threading.Event(), on_best)
    return _best_plan(line_problem, start, control, time_limit)


def plan_in_passes(
    network: Network,
    fleet: int,
    service: Service,
    seed: int,
    *,
    rules: Rules,
    fixed: Iterable[Line],
    start: Iterable[Line],
    stop: threading.Event,
    on_best: Callable[[Plan], None],
) -> Plan:
    """As `plan_lines`, but quicker where that will do: short searches, each from the last plan, until one gains little.

    It counts work and not time, so the same inputs give the same plan however busy the machine is.
    """
    prepare()
    line_problem = checked_line_problem(network, service, fleet, None, None, rules, _lines(network.problem, fixed))
    control = Control(seed, None, None, stop, on_best, _PASS_EFFORT, _PASS_CHAINS)
    best = _best_plan(line_problem, _lines(network.problem, start), control, None)
    while not stop.is_set():
        control = replace(control, seed=control.seed + 1)
        found = _run_search(line_problem, list(best.lines[len(line_problem.fixed) :]), control).best or best
        is_gaining = found.perceived_minutes < (1 - _STILL_GAINING) * best.perceived_minutes
        best = min(best, line_problem.in_order(found), key=lambda plan: plan.perceived_minutes)
        if not is_gaining:
            break
    return best


def _best_plan(line_problem: LineProblem, start: list[Line], control: Control, time_limit: float | None) -> Plan:
    search = _run_search(line_problem, start, control)
    if search.best is None:
        search_again = partial(_best_with_fleet, line_problem, start, control, time_limit)
        raise failure(line_problem, search.last_tried, search_again)
    return line_problem.in_order(search.best)


def _run_search(line_problem: LineProblem, start: list[Line], control: Control) -> LineSearch:
    search = LineSearch(line_problem, first_plan(line_problem, start), control, warm_start=bool(start))
    search.run()
    return search


def _best_with_fleet(
    line_problem: LineProblem, start: list[Line], control: Control, time_limit: float | None, fleet: int
) -> Plan | None:
    """Search with another fleet, in a third of the time, so that a full search is likely to find a plan too."""
    control = replace(control, on_best=None)
    if control.deadline is not None:
        control = replace(control, deadline=time.perf_counter() + (time_limit or 0) / 3)
    return _run_search(replace(line_problem, fleet=fleet), start, control).best


@cache
def prepare() -> None:
    """Load the kernels, or compile them on first use, so that no time limit pays for it."""
    problem = Problem([[0, 1], [1, 0]], [[0, 1], [1, 0]])
    line_problem = checked_line_problem(
        Network(problem, [(0, 1)]), Service(), fleet=1, line_count=None, zones_per_line=None, rules=Rules(), fixed=()
    )
    control = Control(seed=0, deadline=None, workers=1, stop=threading.Event(), on_best=None)
    LineSearch(line_problem, first_plan(line_problem, ()), control, warm_start=False).load_kernels()


def _lines(problem: Problem, given: Plan | Iterable[Line] | None) -> list[Line]:
    """The lines, with the positions in `problem` for their zones."""
    if isinstance(given, Plan):
        return list(given.moved_to(problem).lines)
    return list(Plan(problem, given or ()).lines)
