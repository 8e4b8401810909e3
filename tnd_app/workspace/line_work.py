"""A planner's work on lines: the service, the fleet, the edits and the searches."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import tnd_core
from tnd_app.workspace.history import History
from tnd_app.workspace.jobs import Job, Jobs
from tnd_app.workspace.line_draft import LineDraft
from tnd_core import Network, Plan, Problem, Rules, Service, SolverError, with_neighbours
from tnd_core.operation import Operation
from tnd_core.rules import links_of
from tnd_core.settings import Settings
from tnd_core.study import Networks, Study
from tnd_core.timetable import Timetable

MORE_VEHICLES = 10
CURVE_POINTS = 7

_SUGGESTED_HEADWAY = 5  # minutes, on every link of the shortest tree
_CURVE_SHARES = (1.15, 1.3, 1.5), (0.9, 0.75, 0.6)  # of the fleet: each plan starts from the one before


@dataclass(frozen=True)
class Ground:
    """Where lines may go."""

    network: Network
    rules: Rules
    neighbours: bool

    @classmethod
    def of(cls, networks: Networks, rules: Rules, lines_on: str) -> "Ground":
        """Where the network asked for is not there, it is the design."""
        network = {"extended": networks.extended, "existing": networks.existing}.get(lines_on) or networks.design
        assert network is not None
        return cls(network, rules, lines_on == "neighbours")

    def links(self) -> Network:
        problem = self.network.problem
        network = Network(problem, [*self.network.links, *links_of(problem, self.rules.required)])
        return with_neighbours(network, self.rules) if self.neighbours else network


class LineWork:
    def __init__(self, problem: Problem, shortest_tree: float, jobs: Jobs) -> None:
        self._problem, self._shortest_tree, self.jobs = problem, shortest_tree, jobs
        self.operation = Operation()
        self.timetable: Timetable | None = None
        self.edits = History(LineDraft())
        self.wanted = False  # whether a study has lines
        self.quick = True  # whether a search with no time limit of its own gets a short one
        self.last: Plan | None = None  # it stays when a search fails
        self.scored = lru_cache(maxsize=4)(lambda lines, service: Plan(problem, lines, service))

    @property
    def draft(self) -> LineDraft:
        return self.edits.now

    @property
    def service(self) -> Service:
        return self.draft.service

    @property
    def today(self) -> Plan | None:
        return self.scored(self.timetable.lines, self.service) if self.timetable else None

    @property
    def edited(self) -> Plan | None:
        return None if self.draft.edited is None else self.scored(self.draft.edited, self.service)

    @property
    def standing(self) -> Plan | None:
        """The last plan under the present assumptions, so that a limit which it breaks is told."""
        last = self.last
        return self.scored(last.lines, self.service) if last and last.service != self.service else last

    @property
    def suggested_fleet(self) -> int:
        """Today's modelled vehicles, which keep the comparison fair; else a round number that suits the city."""
        if self.today:
            return self.today.vehicles
        minutes = 2 * self._shortest_tree * Service().minutes_per(self._problem.unit)
        return max(int(float(f"{minutes * (1 + Service().layover) / _SUGGESTED_HEADWAY:.1g}")), 2)

    @property
    def fleet(self) -> int:
        return self.draft.fleet or self.suggested_fleet

    def seconds(self, settings: Settings) -> float | None:
        if settings.plan_seconds is not None or not self.quick:
            return settings.plan_seconds
        return min(max(self._problem.zones / 50, 1.0), 30.0)

    def planning(self, ground: Ground, settings: Settings) -> Job[Plan]:
        fleet, service, draft, seed, seconds = (
            self.fleet,
            self.service,
            self.draft,
            settings.seed,
            self.seconds(settings),
        )

        def work(job: Job[Plan]) -> Iterator[Plan]:
            yield tnd_core.plan_lines(
                *(ground.links(), fleet, service, seed + draft.searches, seconds),
                rules=ground.rules,
                fixed=draft.fixed,
                start=draft.start,
                stop=job.stop,
                on_best=job.show,
            )

        return self.jobs.get("lines", (ground, replace(draft, fleet=fleet), seed, seconds), work)

    def curve(self, ground: Ground, plan: Plan, settings: Settings) -> Job[Plan | None]:
        """Plans for other fleets, each from a short search: first ten more vehicles. None where there is none."""
        fixed, seconds = self.draft.fixed, min(self.seconds(settings) or 3, 30) / 3
        more = [plan.vehicles + MORE_VEHICLES, *(round(share * plan.vehicles) for share in _CURVE_SHARES[0])]
        fewer = [max(round(share * plan.vehicles), 1) for share in _CURVE_SHARES[1]]

        def work(job: Job[Plan | None]) -> Iterator[Plan | None]:
            links = ground.links()
            for fleets in (more, fewer):
                start = plan
                for fleet in fleets:
                    found = None
                    with suppress(SolverError):
                        start = found = tnd_core.plan_lines(
                            links,
                            fleet,
                            plan.service,
                            0,
                            seconds,
                            rules=ground.rules,
                            fixed=fixed,
                            start=start,
                            stop=job.stop,
                        )
                    yield found

        return self.jobs.get("fleet curve", (ground, plan, fixed), work)

    def take_up(self, plan: Plan) -> None:
        self.wanted = True
        self.edits.change(replace(self.draft.showing(plan.lines), fleet=plan.vehicles or None, service=plan.service))

    def restore(self, study: Study) -> None:
        """The study's own plan is shown as it is."""
        draft = LineDraft(Settings.of(study.settings).fleet, study.service, study.fixed_lines)
        if plan := study.plan:
            draft = replace(draft, service=plan.service, edited=plan.lines)
            if study.settings.get("lines_searched"):
                draft = replace(draft, carried_over=plan.lines)
            else:
                draft = replace(draft, fleet=draft.fleet or plan.vehicles)
        self.edits, self.wanted = History(draft), plan is not None
        self.operation = study.operation
