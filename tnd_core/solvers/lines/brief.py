"""What a search for lines is asked to do, checked for what cannot be done."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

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
class Brief:
    network: Network  # the links that new lines may use
    service: Service
    fleet: int | None
    line_count: int | None  # with the fixed lines
    zones_per_line: tuple[int, int]
    required: tuple[Link, ...]  # that no fixed line serves
    fixed: tuple[Line, ...]

    @property
    def problem(self) -> Problem:
        return self.network.problem

    def plan(self, lines: Iterable[Line]) -> Plan:
        return Plan(self.problem, [*self.fixed, *lines], self.service)

    @cached_property
    def fixed_plan(self) -> Plan:
        return self.plan([])

    @cached_property
    def groups(self) -> list[Ints]:
        """The zones that must be joined to one another, the busiest first in each group."""
        demand = self.problem.demand
        ends = demand.sum(axis=0) + demand.sum(axis=1)
        count, group = connected_components(demand > 0, directed=False)
        if self.line_count is not None:  # the benchmarks' form has every zone on a line, even one with no trips
            count, group = 1, np.zeros(len(demand), int)
        busiest = np.argsort(-ends, kind="stable")
        return [zones for k in range(count) if len(zones := busiest[group[busiest] == k]) > 1]

    def fits(self, zones: Sequence[int]) -> bool:
        """Whether a line over these zones is short enough."""
        longest = max(ride_minutes(self.problem, way, self.service).sum() for way in (zones, zones[::-1]))
        return len(zones) <= self.zones_per_line[1] and longest <= (self.service.longest_line or np.inf) + ALLOWANCE

    def faults(self, plan: Plan) -> list[str]:
        """What keeps a plan of lines that fit from being an answer, apart from its fleet and loads."""
        ids, (least, _) = self.problem.known.labels, self.zones_per_line
        joined = np.isfinite(plan.minutes) & np.isfinite(plan.minutes.T)
        cut_off = [ids[zone] for zones in self.groups for zone in zones if not joined[zones[0], zone]]
        missing = [link_name(self.problem, link) for link in sorted(set(self.required) - set(plan.network.links))]
        faults = [f"{listing(cut_off, 8)} cannot be reached"] * bool(cut_off)
        faults += [f"{listing(missing)} must carry a line"] * bool(missing)
        if any(len(line.zones) < least for line in plan.lines[len(self.fixed) :]):
            faults.append(f"a line has under {least} zones")
        if self.line_count not in (None, len(plan.lines)):
            faults.append(f"there are {len(plan.lines)} lines")
        return faults

    def in_order(self, plan: Plan) -> Plan:
        """The new lines with most vehicles first, each from its first end in the order of the zones."""
        new = range(len(self.fixed), len(plan.lines))
        numbers = sorted(new, key=lambda k: (-plan.line_vehicles[k], plan.lines[k].headway))
        return self.plan(replace(plan.lines[k], zones=min(plan.lines[k].directions)) for k in numbers)

    def met_by(self, plan: Plan) -> bool:
        return plan.vehicles <= (self.fleet or np.inf) and not (plan.overloaded or self.faults(plan))


def checked_brief(
    network: Network,
    service: Service,
    fleet: int | None,
    line_count: int | None,
    zones_per_line: tuple[int, int] | None,
    rules: Rules,
    fixed: Iterable[Line],
) -> Brief:
    problem = network.problem
    if fleet is None and line_count is None:
        raise InputError("Give the fleet, such as fleet=200, or else a line_count.")
    for name, value in (("fleet", fleet), ("number of lines", line_count)):
        if value is not None and not _is_whole(value, 1):
            raise InputError(f"The {name} must be a whole number of 1 or more, not {value!r}. Give one such as 20.")
    bounds = tuple(np.ravel(zones_per_line)) if zones_per_line is not None else (2, len(problem.known.ids))
    if not (len(bounds) == 2 and _is_whole(bounds[0], 1) and _is_whole(bounds[1], max(bounds[0], 2))):
        raise InputError(f"zones_per_line is the least and the most, such as (2, 15), not {zones_per_line!r}.")
    if problem.zones > MOST_ZONES:
        raise SolverError(
            f"Lines can be planned for {MOST_ZONES:,} zones, and this city has {problem.zones:,}. Merge some."
        )
    if not problem.demand.any():
        raise InputError("Lines are planned for trips, and this problem has none.")
    kept = Plan(problem, fixed, service)
    if line_count is not None and len(kept.lines) > line_count:
        raise InputError(f"There are {len(kept.lines)} fixed lines, and only {line_count} in all. Fix fewer.")
    required = tuple(sorted(set(links_of(problem, rules.required)) - set(kept.network.links)))
    brief = Brief(
        network,
        service,
        None if fleet is None else int(fleet),
        None if line_count is None else int(line_count),
        (max(int(bounds[0]), 2), int(bounds[1])),
        required,
        kept.lines,
    )
    short = [link for link in network.links if brief.fits(link)]
    brief = replace(brief, network=Network(problem, links_allowed(network, short, rules, required)))
    if lacking := [link_name(problem, link) for link in required if link not in brief.network.links]:
        raise RuleConflictError(
            f"{listing(lacking)} must carry a line, but lines may not go there: it is not in their network, is barred, "
            "or is longer than the longest line. Add the link, or lift the rule."
        )
    remedies = ["Let lines use more links"] + ["lift a rule"] * (len(brief.network.links) < len(short))
    if len(short) < len(network.links):
        remedies = [
            f"Some links take longer than the longest line ({service.longest_line:g} min): raise that, or the speed"
        ]
    _check_reach(brief, ", or ".join(remedies))
    return brief


def _is_whole(value: object, least: Any) -> bool:
    return isinstance(value, int | float | np.number) and least <= float(value) < 2**31 and not float(value) % 1


def _check_reach(brief: Brief, remedy: str) -> None:
    problem = brief.problem
    arcs = both_ways(link_array(brief.network), np.ones(problem.known.distance.shape)).tolil()
    for line in brief.fixed:
        for a, b in (arc for zones in line.directions for arc in pairwise(zones)):
            arcs[a, b] = 1
    part = connected_components(arcs, connection="strong")[1]
    cut_off = [zone for zones in brief.groups for zone in zones if part[zone] != np.bincount(part[zones]).argmax()]
    if cut_off:
        raise SolverError(
            f"No fleet can carry every trip: the links that lines may use do not reach "
            f"{listing(sorted(problem.known.labels[zone] for zone in cut_off), 8)}. {remedy}."
        )
