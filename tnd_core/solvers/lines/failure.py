"""What to say when no plan fits the fleet."""

import math
from collections.abc import Callable
from dataclasses import replace

from tnd_core.errors import SolverError
from tnd_core.model.plan import Plan
from tnd_core.phrases import listing
from tnd_core.solvers.lines.brief import Brief
from tnd_core.solvers.lines.first_plans import uncrowded

_ROOM = 1.04  # so that a new search need not be as lucky as the one that found the plan
_TRIES = 2


class FleetError(SolverError):
    """No plan was found for the fleet. `plan` is one that fits the larger `fleet`."""

    def __init__(self, message: str, plan: Plan, fleet: int) -> None:
        super().__init__(message)
        self.plan, self.fleet = plan, fleet


def failure(brief: Brief, nearest: Plan, search: Callable[[int], Plan | None]) -> SolverError:
    """What went wrong with the last plan tried, and a fleet that will do. `search` tries another fleet."""
    if faults := brief.faults(nearest):
        return SolverError(
            f"The search found no plan of that shape: in its best try, {' and '.join(faults)}. "
            "Allow more lines or longer ones, or give it more time."
        )
    fleet, remedy = brief.fleet or nearest.vehicles, "Use that fleet"
    if full := sorted(nearest.overloaded, key=lambda number: -nearest.peak_loads[number]):
        names = listing((nearest.names[number] for number in full), 3)
        fault = f"keeps every vehicle within its capacity of {brief.service.capacity:g}: in the best try, {names} "
        fault += f"would carry up to {math.ceil(nearest.peak_loads.max()):,}"
        remedy += ", or raise the capacity if your vehicles hold more"
    else:
        fault = f"reaches every zone: {_left_out(brief, nearest, fleet)}"
    told = f"No plan was found for {fleet:,} vehicle{'s' * (fleet != 1)} that {fault}."
    if (plan := uncrowded(brief, nearest)) is None:
        return SolverError(f"{told} More vehicles did not mend that. Raise the capacity, or free the fixed lines.")
    too_few = fleet
    for _ in range(_TRIES if full else 0):  # mending a starved plan wastes vehicles
        if (fewer := max(round(0.82 * plan.vehicles), (too_few + plan.vehicles) // 2)) > too_few:
            plan, too_few = (found, too_few) if (found := search(fewer)) else (plan, fewer)
    enough = math.ceil(_ROOM * plan.vehicles)
    return FleetError(f"{told} A plan was found with {enough:,}. {remedy}.", brief.in_order(plan), enough)


def _left_out(brief: Brief, plan: Plan, fleet: int) -> str:
    """What is lost if the least used lines give way."""
    if brief.fixed_plan.vehicles > fleet:
        return f"the fixed lines alone need {brief.fixed_plan.vehicles:,}"
    numbers = sorted(range(len(brief.fixed), len(plan.lines)), key=lambda k: -max(map(max, plan.link_trips[k])))
    while (cut := brief.plan(plan.lines[k] for k in numbers)).vehicles > fleet:
        numbers.pop()
    return " and ".join(replace(brief, line_count=None).faults(cut)) or "the search ended too soon"
