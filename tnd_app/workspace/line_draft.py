"""A planner's fleet and assumptions, and hand edits to lines. Each change gives a new LineDraft."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import scipy

from tnd_core import InputError, Line, Network, Plan, Service
from tnd_core.network import link_array
from tnd_core.passengers.paths import both_ways, path_back

_FIRST_HEADWAY = 10


@dataclass(frozen=True)
class LineDraft:
    fleet: int | None = None  # None: the one suggested
    service: Service = field(default_factory=Service)
    fixed: tuple[Line, ...] = ()
    start: tuple[Line, ...] = ()  # for the search
    edited: tuple[Line, ...] | None = None  # None: the planner is looking at the search's plan
    searches: int = 0  # asked for, so that each is a new one
    carried_over: tuple[Line, ...] | None = None  # a search's lines, from a saved study or from other trips

    @property
    def by_hand(self) -> bool:
        return self.edited not in (None, self.carried_over)

    def assuming(self, **changes: Any) -> "LineDraft":
        """With other assumptions or another fleet. Lines are then planned anew, unless they were edited."""
        return replace(self, edited=self.edited if self.by_hand else None, **changes)

    def with_fleet(self, fleet: int, start: tuple[Line, ...] = ()) -> "LineDraft":
        if fleet < 1:
            raise InputError(f"The fleet must be 1 vehicle or more, not {fleet}. Raise it.")
        return replace(self, fleet=fleet, start=start, edited=None)

    def planned_again(self, plan: Plan | None) -> "LineDraft":
        """From `plan`, or else afresh. The fixed lines stay."""
        return replace(self, start=plan.lines if plan else (), edited=None, searches=self.searches + 1)

    def showing(self, lines: tuple[Line, ...]) -> "LineDraft":
        return replace(self, edited=lines, fixed=tuple(line for line in self.fixed if line in lines))

    def is_fixed(self, plan: Plan, number: int) -> bool:
        line = plan.lines[number]
        return plan.lines[:number].count(line) < self.fixed.count(line)  # a line may run twice over

    def fix(self, plan: Plan, number: int, fixed: bool) -> "LineDraft":
        kept = [line for k, line in enumerate(plan.lines) if (fixed if k == number else self.is_fixed(plan, k))]
        return replace(self, edited=plan.lines, fixed=tuple(kept))

    def delete(self, plan: Plan, number: int) -> "LineDraft":
        return replace(self.fix(plan, number, False), edited=plan.lines[:number] + plan.lines[number + 1 :])

    def set_headway(self, plan: Plan, number: int, headway: float) -> "LineDraft":
        return self._put(plan, number, replace(plan.lines[number], headway=headway))

    def end_at(self, plan: Plan, number: int, zone: int, links: Network) -> "LineDraft":
        """Shorten the line to one of its own zones, or extend it to another, at the nearer end."""
        zones = plan.lines[number].directions[0]
        if zone in zones:
            place = zones.index(zone)
            zones = zones[: place + 1] if 2 * place >= len(zones) - 1 else zones[place:]
        else:
            way = _way(links, zone, [zones[0], zones[-1]], zones[1:-1])
            zones = zones + way[1:] if way[0] == zones[-1] else way[:0:-1] + zones
        return self._put(plan, number, replace(plan.lines[number], zones=zones, name=""))

    def draw(self, plan: Plan, first: int, last: int, links: Network) -> "LineDraft":
        headway = min(plan.service.headways, key=lambda headway: abs(headway - _FIRST_HEADWAY))
        return replace(self, edited=(*plan.lines, Line(_way(links, last, [first], []), headway)))

    def _put(self, plan: Plan, number: int, line: Line) -> "LineDraft":
        fixed = self.fix(plan, number, False).fixed + (line,) * self.is_fixed(plan, number)
        return replace(self, edited=(*plan.lines[:number], line, *plan.lines[number + 1 :]), fixed=fixed)


def _way(network: Network, target: int, ends: list[int], avoided: list[int]) -> list[int]:
    """The shortest way along the links, from the nearest of `ends` to `target`."""
    links, known = link_array(network), network.problem.known
    graph = both_ways(links[~np.isin(links, avoided).any(axis=1)], known.distance)
    far, before, _ = scipy.sparse.csgraph.dijkstra(graph, indices=ends, min_only=True, return_predecessors=True)
    if np.isinf(far[target]):
        raise InputError(
            f"The line cannot reach '{known.labels[target]}' along the links that lines may use, without calling at a "
            "zone twice. Shorten it first, or draw another line."
        )
    return path_back(before, target)[::-1]
