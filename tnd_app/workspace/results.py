"""What follows from one set of choices. Nothing here starts a job or changes a choice."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import lru_cache

from tnd_app.workspace import tasks
from tnd_app.workspace.choices import Choices
from tnd_app.workspace.jobs import Jobs, Task
from tnd_app.workspace.tasks import CandidateLinks
from tnd_core import Network, Plan, Problem, Service, maximum_demand_tree, minimum_distance_tree
from tnd_core.analysis.match import Match
from tnd_core.model.role import Role
from tnd_core.model.settings import NEIGHBOURS
from tnd_core.model.study import Networks
from tnd_core.model.timetable import Timetable
from tnd_core.model.vehicles import fewest_vehicles
from tnd_core.solvers.trees.extra_links import MOST_SHOWN, ExtraLink

QUICK_ZONES = 150  # up to which searches take about a second, and so are begun unasked

_CURVE_LINKS = 10  # extra links that are tried at least, for a curve to show today against
_SUGGESTED_HEADWAY = 5  # minutes, on every link of the shortest tree


@dataclass(frozen=True)
class Effort:
    """How far a front end goes where the planner has not said. The defaults are the dashboard's.

    Attributes:
        quick_lines: Whether a search for lines with no time limit of its own is made in short passes.
        links_for_targets: How many extra links are tried against a target.
        prices_hubs: Whether the main hubs are priced. With None, they are if the report has that part.
    """

    quick_lines: bool = True
    links_for_targets: int = MOST_SHOWN
    prices_hubs: bool | None = None


class Memo:
    """Results that take a moment and no job, kept from one run of a page to the next."""

    def __init__(self) -> None:
        self.baseline_trees = lru_cache(maxsize=2)(_baseline_trees)
        self.plan = lru_cache(maxsize=4)(Plan)
        self.vehicles = lru_cache(maxsize=2)(_vehicles)
        self.match = lru_cache(maxsize=2)(Match)
        self.links_to_settle = lru_cache(maxsize=2)(_links_to_settle)
        self.last_plan: Plan | None = None  # the last that was shown. It stays when a search fails


@dataclass(frozen=True)
class Results:
    choices: Choices
    jobs: Jobs
    memo: Memo
    effort: Effort

    def networks(self, tree: Network | None) -> Networks:
        """Every network there is to show, given the search's tree."""
        choices = self.choices
        trees = self.memo.baseline_trees(choices.problem)
        return replace(trees, mpkst=tree, edited=choices.network.edited, existing=choices.today.network)

    # Extra links, and the fair match with today

    def extension_base(self, tree: Network) -> Network:
        return self.networks(tree).named().get(self.choices.settings.extend, tree)

    def seeks_match(self, base: Network) -> bool:
        """Whether extra links are added to `base` until it matches today's network."""
        choices = self.choices
        can_match = choices.today.network not in (None, base)
        return can_match and (choices.match_today or choices.problem.zones <= QUICK_ZONES)

    def settles_match(self, base: Network, steps: list[ExtraLink]) -> bool:
        today = self.choices.today.network
        return today is None or _settles(Match(base, steps, today))

    def match(self, base: Network) -> Match | None:
        """With every extra link that is known so far, once those are enough."""
        job, today = self.jobs.find(tasks.growth(self.choices, base)), self.choices.today.network
        if today is None or base is today:
            return None
        exhausted = job is not None and job.exhausted  # read first, as the job may be running
        match = self.memo.match(base, tuple(job.results) if job else (), today)
        return match if exhausted or match.is_settled else None

    def matching_steps(self, base: Network) -> tuple[ExtraLink, ...] | None:
        """The study's part of `match`. It does not depend on how far ahead a page happens to have looked."""
        match, count = self.match(base), self.extra_link_count(base)
        if match is None:
            return None
        if self.seeks_match(base) or self.choices.keeps_match:
            return match.steps[: max(self.memo.links_to_settle(match), count)]
        own = match.steps[:count]  # nobody asked for a match, but the study's own links may be enough
        return own if Match(base, own, match.today).is_settled else None

    def extra_link_count(self, base: Network) -> int:
        if self.choices.match_today and (match := self.match(base)):
            return len(match.steps) if match.first is None else match.first
        return self.choices.settings.extra_links

    def extra_links_needed(self, base: Network) -> int:
        """For the network with extra links, and for the targets."""
        for_targets = self.effort.links_for_targets if self.choices.settings.targets() else 0
        return max(self.extra_link_count(base), for_targets)

    # Lines

    @property
    def todays_plan(self) -> Plan | None:
        choices = self.choices
        return (
            self.memo.plan(choices.problem, choices.today.lines.lines, choices.service) if choices.today.lines else None
        )

    @property
    def edited_plan(self) -> Plan | None:
        choices = self.choices
        return (
            None
            if choices.lines.edited is None
            else self.memo.plan(choices.problem, choices.lines.edited, choices.service)
        )

    @property
    def standing_plan(self) -> Plan | None:
        """The last plan that was shown, under the present assumptions, so that a limit which it breaks is told."""
        last, choices = self.memo.last_plan, self.choices
        if last is None or last.problem is not choices.problem:
            return None
        return last if last.service == choices.service else self.memo.plan(choices.problem, last.lines, choices.service)

    @property
    def suggested_fleet(self) -> int:
        """The vehicles that today's timetable or lines need; else a round number for the city."""
        if timetable := self.choices.door_to_door.existing:
            return self.memo.vehicles(timetable, self.choices.operation.rest)
        if today := self.todays_plan:
            return today.vehicles
        shortest, usual = self.networks(None).mst, Service()
        assert shortest is not None
        round_trip = 2 * shortest.length_km * usual.minutes_per(self.choices.problem.unit) * (1 + usual.layover)
        to_one_digit = float(f"{round_trip / _SUGGESTED_HEADWAY:.1g}")
        return max(int(to_one_digit), 2)

    @property
    def fleet(self) -> int:
        return self.choices.settings.fleet or self.suggested_fleet

    @property
    def lines_on_offer(self) -> list[str]:
        """The values of the setting `lines_on` for which there is a network."""
        choices = self.choices
        offered: list[str] = [NEIGHBOURS, Role.MPKST]
        if choices.settings.extra_links or choices.match_today:
            offered.append(Role.EXTENDED)
        if choices.today.network:
            offered.append(Role.EXISTING)
        return offered

    @property
    def lines_on(self) -> str:
        chosen = self.choices.settings.lines_on
        return chosen if chosen in self.lines_on_offer else NEIGHBOURS

    def candidate_links(self, networks: Networks) -> CandidateLinks:
        others: dict[str, Network | None] = {Role.EXTENDED: networks.extended, Role.EXISTING: networks.existing}
        base = others.get(self.lines_on) or networks.design
        assert base is not None
        return CandidateLinks(base, self.choices.rules, self.lines_on == NEIGHBOURS)

    def line_search(self, links: CandidateLinks) -> Task[Plan]:
        return tasks.line_search(self.choices, links, self.fleet, quick=self.effort.quick_lines)


def _baseline_trees(problem: Problem) -> Networks:
    return Networks(mst=minimum_distance_tree(problem), mdst=maximum_demand_tree(problem))


def _vehicles(timetable: Timetable, rest: float) -> int:
    return fewest_vehicles(timetable.terminal_times, timetable.stop_points, rest)


def _settles(match: Match) -> bool:
    """Whether its extra links settle the match and, where that is quick, also reach today's length."""
    as_long = match.lengths[-1] > match.today.length_km or match.today.problem.zones > QUICK_ZONES
    return len(match.steps) >= _CURVE_LINKS and as_long and match.is_settled


def _links_to_settle(match: Match) -> int:
    """The fewest of its extra links that would have settled it, or else all of them."""
    counts = range(len(match.steps))
    return bisect_left(counts, True, key=lambda count: _settles(Match(match.base, match.steps[:count], match.today)))
