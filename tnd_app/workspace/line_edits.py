"""A planner's edits to the lines, and what the next search for lines starts from. Each change gives a new value."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from tnd_core import InputError, Line, Network, Plan
from tnd_core.model.network import link_array
from tnd_core.passengers.paths import both_ways, path_back

_FIRST_HEADWAY = 10


@dataclass(frozen=True)
class LineEdits:
    """The lines in the study, if the planner wants any.

    Attributes:
        wanted: Whether the study has lines. Until it has, the Lines page shows a plan that is not part of it.
        edited: The lines as they stand. With None, they are whatever the search finds.
        fixed: The lines that a search must keep.
        start: The lines that a search starts from.
        searches: How many further searches were asked for, so that each has a seed of its own.
        carried_over: Lines that an earlier search found, for a saved study or for other trips.
    """

    wanted: bool = False
    edited: tuple[Line, ...] | None = None
    fixed: tuple[Line, ...] = ()
    start: tuple[Line, ...] = ()
    searches: int = 0
    carried_over: tuple[Line, ...] | None = None

    @property
    def by_hand(self) -> bool:
        return self.edited not in (None, self.carried_over)

    def for_other_assumptions(self) -> "LineEdits":
        """Lines are then planned anew, unless they were edited by hand."""
        return self if self.by_hand else replace(self, edited=None)

    def search_further(self, plan: Plan) -> "LineEdits":
        return replace(self, start=plan.lines, edited=None, searches=self.searches + 1)

    def take_up(self, lines: tuple[Line, ...]) -> "LineEdits":
        return replace(self, edited=lines, fixed=tuple(line for line in self.fixed if line in lines))

    def is_fixed(self, plan: Plan, number: int) -> bool:
        line = plan.lines[number]
        return plan.lines[:number].count(line) < self.fixed.count(line)  # a line may run twice over

    def fix(self, plan: Plan, number: int, fixed: bool) -> "LineEdits":
        kept = [line for k, line in enumerate(plan.lines) if (fixed if k == number else self.is_fixed(plan, k))]
        return replace(self, edited=plan.lines, fixed=tuple(kept))

    def delete(self, plan: Plan, number: int) -> "LineEdits":
        return replace(self.fix(plan, number, False), edited=plan.lines[:number] + plan.lines[number + 1 :])

    def set_headway(self, plan: Plan, number: int, headway: float) -> "LineEdits":
        return self._replace_line(plan, number, replace(plan.lines[number], headway=headway))

    def end_at(self, plan: Plan, number: int, zone: int, links: Network) -> "LineEdits":
        """Shorten the line to one of its own zones, or extend it to another, at the nearer end."""
        zones = plan.lines[number].directions[0]
        if zone in zones:
            place = zones.index(zone)
            zones = zones[: place + 1] if 2 * place >= len(zones) - 1 else zones[place:]
        else:
            way = _way(links, zone, [zones[0], zones[-1]], zones[1:-1])
            zones = zones + way[1:] if way[0] == zones[-1] else way[:0:-1] + zones
        return self._replace_line(plan, number, replace(plan.lines[number], zones=zones, name=""))

    def draw(self, plan: Plan, first: int, last: int, links: Network) -> "LineEdits":
        headway = min(plan.service.headways, key=lambda headway: abs(headway - _FIRST_HEADWAY))
        return replace(self, edited=(*plan.lines, Line(_way(links, last, [first], []), headway)))

    def _replace_line(self, plan: Plan, number: int, line: Line) -> "LineEdits":
        fixed = self.fix(plan, number, False).fixed
        if self.is_fixed(plan, number):
            fixed += (line,)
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
