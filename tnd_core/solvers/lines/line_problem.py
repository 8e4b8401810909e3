"""A line-planning problem: what a search for lines is asked to do, checked for what cannot be done."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import connected_components

from tnd_core.compiled import Ints
from tnd_core.errors import InputError, RuleConflictError, SolverError
from tnd_core.model.network import Link, Network, link_array, link_name
from tnd_core.model.plan import Line, Plan, ride_minutes
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Rules, links_of
from tnd_core.model.service import ALLOWANCE, Service
from tnd_core.passengers.paths import both_ways
from tnd_core.phrases import listing
from tnd_core.solvers.lines.neighbours import links_allowed

MOST_ZONES = 3000


@dataclass(frozen=True, eq=False)
class LineProblem:
    """The arguments of `plan_lines`, after `checked_line_problem`."""

    network: Network  # the links that new lines may use
    service: Service
    fleet: int | None  # vehicles, with those of the fixed lines
    line_count: int | None  # with the fixed lines
    zones_per_line: tuple[int, int]  # the least and the most, on a new line
    required: tuple[Link, ...]  # the links that must carry a line, and that no fixed line serves
    fixed: tuple[Line, ...]

    @property
    def problem(self) -> Problem:
        """The zones, distances and trips."""
        return self.network.problem

    def plan(self, lines: Iterable[Line]) -> Plan:
        """The fixed lines, and then these."""
        return Plan(self.problem, [*self.fixed, *lines], self.service)

    @cached_property
    def fixed_plan(self) -> Plan:
        return self.plan([])

    @cached_property
    def groups(self) -> list[Ints]:
        """The zones that must be joined to one another, the busiest first in each group."""
        demand = self.problem.demand
        if self.line_count is None:
            group_of = connected_components(demand > 0, directed=False)[1]
        else:  # the route-design benchmarks have every zone on a line, even one with no trips
            group_of = np.zeros(len(demand), int)
        trip_ends = demand.sum(axis=0) + demand.sum(axis=1)
        busiest = np.argsort(-trip_ends, kind="stable")
        groups = [busiest[group_of[busiest] == group] for group in np.unique(group_of)]
        return [zones for zones in groups if len(zones) > 1]

    def is_short_enough(self, zones: Sequence[int]) -> bool:
        """Whether a line over these zones keeps to the limits on its zones and its minutes."""
        minutes = max(ride_minutes(self.problem, way, self.service).sum() for way in (zones, zones[::-1]))
        return len(zones) <= self.zones_per_line[1] and minutes <= (self.service.longest_line or np.inf) + ALLOWANCE

    def violations(self, plan: Plan) -> list[str]:
        """In words, what is wrong with a plan whose lines are short enough. Its fleet and loads are not checked."""
        violations = []
        joined = np.isfinite(plan.minutes) & np.isfinite(plan.minutes.T)
        labels = self.problem.known.labels
        cut_off = [labels[zone] for zones in self.groups for zone in zones if not joined[zones[0], zone]]
        if cut_off:
            violations.append(f"{listing(cut_off, 8)} cannot be reached")
        unserved = [link_name(self.problem, link) for link in sorted(set(self.required) - set(plan.network.links))]
        if unserved:
            violations.append(f"{listing(unserved)} must carry a line")
        least_zones = self.zones_per_line[0]
        if any(len(line.zones) < least_zones for line in plan.lines[len(self.fixed) :]):
            violations.append(f"a line has under {least_zones} zones")
        if self.line_count is not None and len(plan.lines) != self.line_count:
            violations.append(f"there are {len(plan.lines)} lines")
        return violations

    def is_feasible(self, plan: Plan) -> bool:
        """Whether a plan whose lines are short enough is within the fleet and the capacity, with no violations."""
        return plan.vehicles <= (self.fleet or np.inf) and not plan.overloaded and not self.violations(plan)

    def in_order(self, plan: Plan) -> Plan:
        """The new lines with most vehicles first, each from its first end in the order of the zones."""
        new = range(len(self.fixed), len(plan.lines))
        numbers = sorted(new, key=lambda k: (-plan.line_vehicles[k], plan.lines[k].headway))
        return self.plan(replace(plan.lines[k], zones=min(plan.lines[k].directions)) for k in numbers)


def checked_line_problem(
    network: Network,
    service: Service,
    fleet: int | None,
    line_count: int | None,
    zones_per_line: tuple[int, int] | None,
    rules: Rules,
    fixed: Iterable[Line],
) -> LineProblem:
    """Check the arguments of `plan_lines`, and drop the links that no line may use."""
    problem = network.problem
    if fleet is None and line_count is None:
        raise InputError("Give the fleet, such as fleet=200, or else a line_count.")
    for name, value in (("fleet", fleet), ("number of lines", line_count)):
        if value is not None and not _is_whole(value, 1):
            raise InputError(f"The {name} must be a whole number of 1 or more, not {value!r}. Give one such as 20.")
    zones_per_line = _checked_zones_per_line(problem, zones_per_line)
    if problem.zones > MOST_ZONES:
        raise SolverError(
            f"Lines can be planned for {MOST_ZONES:,} zones, and this city has {problem.zones:,}. Merge some."
        )
    if not problem.demand.any():
        raise InputError("Lines are planned for trips, and this problem has none.")
    fixed_plan = Plan(problem, fixed, service)
    if line_count is not None and len(fixed_plan.lines) > line_count:
        raise InputError(f"There are {len(fixed_plan.lines)} fixed lines, and only {line_count} in all. Fix fewer.")

    required = tuple(sorted(set(links_of(problem, rules.required)) - set(fixed_plan.network.links)))
    line_problem = LineProblem(
        network=network,
        service=service,
        fleet=None if fleet is None else int(fleet),
        line_count=None if line_count is None else int(line_count),
        zones_per_line=zones_per_line,
        required=required,
        fixed=fixed_plan.lines,
    )
    short_links = [link for link in network.links if line_problem.is_short_enough(link)]
    usable = Network(problem, links_allowed(network, short_links, rules, required))
    line_problem = replace(line_problem, network=usable)

    unusable = [link_name(problem, link) for link in required if link not in usable.links]
    if unusable:
        raise RuleConflictError(
            f"{listing(unusable)} must carry a line, but lines may not go there: it is not in their network, is "
            "barred, or is longer than the longest line. Add the link, or lift the rule."
        )
    if len(short_links) < len(network.links):
        remedy = (
            f"Some links take longer than the longest line ({service.longest_line:g} min): raise that, or the speed."
        )
    elif len(usable.links) < len(short_links):
        remedy = "Let lines use more links, or lift a rule."
    else:
        remedy = "Let lines use more links."
    _check_reach(line_problem, remedy)
    return line_problem


def _checked_zones_per_line(problem: Problem, given: tuple[int, int] | None) -> tuple[int, int]:
    bounds = (2, len(problem.known.ids)) if given is None else tuple(np.ravel(given))
    if not (len(bounds) == 2 and _is_whole(bounds[0], 1) and _is_whole(bounds[1], max(int(bounds[0]), 2))):
        raise InputError(f"zones_per_line is the least and the most, such as (2, 15), not {given!r}.")
    return max(int(bounds[0]), 2), int(bounds[1])


def _is_whole(value: object, least: float) -> bool:
    return isinstance(value, int | float | np.number) and least <= float(value) < 2**31 and float(value).is_integer()


def _check_reach(line_problem: LineProblem, remedy: str) -> None:
    """Refuse the problem if even a line on every link, with the fixed lines, would leave a zone cut off."""
    problem = line_problem.problem
    arcs = both_ways(link_array(line_problem.network), np.ones(problem.known.distance.shape)).tolil()
    for line in line_problem.fixed:
        for zones in line.directions:
            for a, b in pairwise(zones):
                arcs[a, b] = 1
    part = connected_components(arcs, connection="strong")[1]
    cut_off = []
    for group in line_problem.groups:
        largest_part = np.bincount(part[group]).argmax()
        cut_off += [problem.known.labels[zone] for zone in group if part[zone] != largest_part]
    if cut_off:
        raise SolverError(
            "No fleet can carry every trip: the links that lines may use do not reach "
            f"{listing(sorted(cut_off), 8)}. {remedy}"
        )
