"""What to say when the search finds no plan."""

import math
from collections.abc import Callable
from dataclasses import replace

from tnd_core.errors import SolverError
from tnd_core.model.plan import Plan
from tnd_core.phrases import counted, listing
from tnd_core.solvers.lines.first_plans import within_capacity
from tnd_core.solvers.lines.line_problem import LineProblem

_FLEET_MARGIN = 1.04  # so that a new search need not be as lucky as the one that found the plan
_EXTRA_SEARCHES = 2


class NoPlanError(SolverError):
    """The search found no plan that keeps to every limit.

    Attributes:
        over_capacity: Whether the cause was the vehicles' capacity.
    """

    def __init__(self, message: str, *, over_capacity: bool = False, advice: str = "") -> None:
        super().__init__(message, advice=advice)
        self.over_capacity = over_capacity


class FleetError(NoPlanError):
    """No plan was found for the fleet, but one was for a larger fleet.

    Attributes:
        plan: A plan that keeps to every other limit.
        fleet: A number of vehicles that is enough for it, with a small margin.
    """

    def __init__(self, message: str, plan: Plan, fleet: int, *, over_capacity: bool = False, advice: str = "") -> None:
        super().__init__(message, over_capacity=over_capacity, advice=advice)
        self.plan = plan
        self.fleet = fleet


def failure(line_problem: LineProblem, last_tried: Plan, search: Callable[[int], Plan | None]) -> NoPlanError:
    """The error that says what is wrong with the last plan tried and, if one is found, which fleet will do.

    `search` looks for a plan with another fleet.
    """
    violations = line_problem.violations(last_tried)
    if violations:
        return NoPlanError(
            f"The search found no plan of that shape: in its best try, {' and '.join(violations)}.",
            advice="Allow more lines or longer ones, or give it more time.",
        )

    fleet = line_problem.fleet or last_tried.vehicles
    over_capacity = bool(last_tried.overloaded)
    if over_capacity:
        goal = f"keeps every vehicle within its capacity of {line_problem.service.capacity:g}"
        obstacle = _overloads(last_tried)
        advice = "Use that fleet, or raise {capacity} if your vehicles hold more."
    else:
        goal = "reaches every zone"
        obstacle = _left_out(line_problem, last_tried, fleet)
        advice = "Use that fleet."
    cause = f"No plan was found for {counted(fleet, 'vehicle')} that {goal}: {obstacle}."

    plan = within_capacity(line_problem, last_tried)
    if plan is None:
        return NoPlanError(
            f"{cause} More vehicles did not mend that.",
            over_capacity=True,
            advice="Raise {capacity}, or free the fixed lines.",
        )
    if over_capacity:
        plan = _with_fewer_vehicles(plan, fleet, search)
    enough = math.ceil(_FLEET_MARGIN * plan.vehicles)
    return FleetError(
        f"{cause} A plan was found with {enough:,}.",
        line_problem.in_order(plan),
        enough,
        over_capacity=over_capacity,
        advice=advice,
    )


def _overloads(plan: Plan) -> str:
    fullest_first = sorted(plan.overloaded, key=lambda number: -plan.peak_loads[number])
    names = listing((plan.names[number] for number in fullest_first), 3)
    return f"in the best try, {names} would carry up to {math.ceil(plan.peak_loads.max()):,}"


def _with_fewer_vehicles(plan: Plan, too_few: int, search: Callable[[int], Plan | None]) -> Plan:
    """Search between a fleet that failed and the plan's own, as adding vehicles to an overloaded plan wastes some."""
    for _ in range(_EXTRA_SEARCHES):
        fleet = max(round(0.82 * plan.vehicles), (too_few + plan.vehicles) // 2)
        if fleet <= too_few:
            break
        found = search(fleet)
        if found is None:
            too_few = fleet
        else:
            plan = found
    return plan


def _left_out(line_problem: LineProblem, plan: Plan, fleet: int) -> str:
    """What is lost if the least used lines are dropped until the plan is within the fleet."""
    if line_problem.fixed_plan.vehicles > fleet:
        return f"the fixed lines alone need {line_problem.fixed_plan.vehicles:,}"

    def peak_trips(number: int) -> float:
        return max(trips.max() for trips in plan.link_trips[number])

    numbers = sorted(range(len(line_problem.fixed), len(plan.lines)), key=peak_trips, reverse=True)
    lines = [plan.lines[number] for number in numbers]
    while line_problem.plan(lines).vehicles > fleet:
        lines.pop()
    violations = replace(line_problem, line_count=None).violations(line_problem.plan(lines))
    return " and ".join(violations) or "the search ended too soon"
