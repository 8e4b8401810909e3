"""`plan_lines`: the way into the search for lines."""

import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from tnd_core.errors import SolverError, listing
from tnd_core.network import Network
from tnd_core.plan import Line, Plan
from tnd_core.problem import Problem
from tnd_core.rules import Rules
from tnd_core.service import Service
from tnd_core.solvers.lines.brief import Brief, checked_brief
from tnd_core.solvers.lines.first_plans import first_plan, uncrowded
from tnd_core.solvers.lines.search import Control, LineSearch
from tnd_core.solvers.trees.search import SearchOptions


class FleetError(SolverError):
    """No plan was found for the fleet. `plan` is one for more vehicles."""

    def __init__(self, message: str, plan: Plan) -> None:
        super().__init__(message)
        self.plan = plan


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
    SearchOptions(seed=seed, time_limit=time_limit, workers=workers)
    prepare()
    deadline = None if time_limit is None or time_limit == float("inf") else time.perf_counter() + time_limit
    fixed, start = (_lines(network.problem, given) for given in (fixed, start))
    brief = checked_brief(network, service or Service(), fleet, line_count, zones_per_line, rules or Rules(), fixed)
    show = on_best and (lambda plan: on_best(_in_order(brief, plan)))
    control = Control(seed, deadline, workers, stop or threading.Event(), show)
    search = LineSearch(brief, first_plan(brief, start), control, warm=bool(start))
    search.run()
    if search.best is None:
        raise _failure(brief, search.nearest)
    return _in_order(brief, search.best)


@cache
def prepare() -> None:
    """Load the kernels, or compile them on first use, so that no time limit pays for it."""
    problem = Problem([[0, 1], [1, 0]], [[0, 1], [1, 0]])
    brief = checked_brief(Network(problem, [(0, 1)]), Service(), 1, None, None, Rules(), ())
    LineSearch(brief, first_plan(brief, ()), Control(0, None, 1, threading.Event(), None), warm=False).load_kernels()


def _lines(problem: Problem, given: Plan | Iterable[Line] | None) -> list[Line]:
    return list((given.moved_to(problem) if isinstance(given, Plan) else Plan(problem, given or ())).lines)


def _in_order(brief: Brief, plan: Plan) -> Plan:
    """The new lines with most vehicles first, each from its first end in the order of the zones."""
    numbers = sorted(
        range(len(brief.fixed), len(plan.lines)), key=lambda k: (-plan.line_vehicles[k], plan.lines[k].headway)
    )
    return brief.plan(replace(plan.lines[k], zones=min(plan.lines[k].directions)) for k in numbers)


def _failure(brief: Brief, nearest: Plan) -> SolverError:
    """What went wrong with the last plan tried, and a fleet with which it can be mended."""
    if faults := brief.faults(nearest):
        return SolverError(
            f"The search found no plan of that shape: in its best try, {' and '.join(faults)}. "
            "Allow more lines or longer ones, or give it more time."
        )
    fleet, capacity = brief.fleet or nearest.vehicles, brief.service.capacity
    full = sorted(nearest.overloaded, key=lambda number: -nearest.peak_loads[number])
    if full:
        fault = f"keeps every vehicle within its capacity of {capacity:g}: {listing(nearest.names[k] for k in full)} "
        fault += f"would carry up to {nearest.peak_loads.max():,.0f}"
    else:
        fault = f"reaches every zone: {_left_out(brief, nearest, fleet)}"
    told = f"No plan was found for {fleet:,} vehicle{'s' * (fleet != 1)} that {fault}."
    if (mended := uncrowded(brief, nearest)) is None:
        return SolverError(f"{told} More vehicles did not mend that. Raise the capacity, or free the fixed lines.")
    return FleetError(f"{told} A plan was found with {mended.vehicles:,}. Use that fleet.", _in_order(brief, mended))


def _left_out(brief: Brief, plan: Plan, fleet: int) -> str:
    """What is lost if the least used lines give way."""
    if brief.fixed_plan.vehicles > fleet:
        return f"the fixed lines alone need {brief.fixed_plan.vehicles:,}"
    numbers = sorted(range(len(brief.fixed), len(plan.lines)), key=lambda k: -max(map(max, plan.link_trips[k])))
    while (cut := brief.plan(plan.lines[k] for k in numbers)).vehicles > fleet:
        numbers.pop()
    return " and ".join(replace(brief, line_count=None).faults(cut)) or "the search ended too soon"
