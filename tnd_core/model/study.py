"""A study: a city with its rules, results and scenarios. docs/study-format.md describes its file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from tnd_core.errors import InputError
from tnd_core.model.network import Link, Network
from tnd_core.model.notice import Notice, from_texts
from tnd_core.model.operation import Operation
from tnd_core.model.plan import Line, Plan
from tnd_core.model.problem import Problem, Zone
from tnd_core.model.rules import Rules, links_of, zones_of
from tnd_core.model.service import Service
from tnd_core.model.solution import Price, Solution
from tnd_core.model.todays_lines import TodaysLines
from tnd_core.model.trip_set import TripSet
from tnd_core.phrases import listing


@dataclass(frozen=True)
class Networks:
    """The networks that a study can hold, by their roles. Tables and files know each by its field's name."""

    mst: Network | None = None
    mdst: Network | None = None
    mpkst: Network | None = None
    edited: Network | None = None
    existing: Network | None = None  # today's
    free: Network | None = None  # the MPKST without the rules
    extended: Network | None = None  # with extra links

    @classmethod
    def of(cls, named: Mapping[str, Network]) -> "Networks":
        return cls(**{role.name: named.get(role.name) for role in fields(cls)})

    @property
    def design(self) -> Network | None:
        return self.edited or self.mpkst

    def named(self) -> dict[str, Network]:
        return {name: network for name, network in vars(self).items() if network is not None}


@dataclass(frozen=True)
class Scenario:
    network: Network
    rules: Rules = field(default_factory=Rules)
    plan: Plan | None = None
    trips_name: str = ""  # of the trips that were in use when it was kept


@dataclass(frozen=True, eq=False)
class Study:
    problem: Problem
    name: str = "Study"
    rules: Rules = field(default_factory=Rules)
    settings: Mapping[str, Any] = field(default_factory=dict)  # `Settings`, as plain JSON values
    solution: Solution | None = None  # under `rules`
    networks: Mapping[str, Network] = field(default_factory=dict)  # named as in `Networks`
    extra_links: tuple[Link, ...] = ()  # those of "extended", in the order they were added
    edits_began: Network | None = None  # what "edited" was made from
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    resamples: tuple[Network, ...] = ()
    targets: tuple[Mapping[str, Any], ...] = ()  # each with the number of extra links that meets it
    plan: Plan | None = None  # the designed lines
    fixed_lines: tuple[Line, ...] = ()  # those that a search must leave as they are
    timetable: TodaysLines | None = None  # today's lines
    service: Service = field(default_factory=Service)  # for planning; a plan is scored by its own
    operation: Operation = field(default_factory=Operation)
    trips_name: str = ""  # of the problem's own trips, whose period is that of `service`
    other_trips: Mapping[str, TripSet] = field(default_factory=dict)
    today_warnings: tuple[str, ...] = ()  # from reading today's network
    today_notes: tuple[str, ...] = ()
    matching_links: tuple[Link, ...] | None = None  # extra links, as far as they were tried against today's network
    prices: tuple[Price, ...] = ()  # of the solution's hubs and links
    today_notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        notices = from_texts(self.today_warnings, self.today_notes, self.today_notices)
        object.__setattr__(self, "today_notices", notices)

    def results(self) -> dict[str, Network]:
        """The networks and the solution's tree, in the order of the paper's table."""
        found = {**self.networks, **({"mpkst": self.solution.network} if self.solution else {})}
        return {name: found[name] for name in dict.fromkeys([*("mst", "mdst", "mpkst"), *found]) if name in found}

    @cached_property
    def todays_plan(self) -> Plan | None:
        """Scored by the designed plan's service, so that like is held against like."""
        service = self.plan.service if self.plan else self.service
        return Plan(self.problem, self.timetable.lines, service) if self.timetable else None

    def plans(self) -> dict[str, Plan]:
        return {name: plan for name, plan in (("designed", self.plan), ("existing", self.todays_plan)) if plan}

    @property
    def roles(self) -> Networks:
        return Networks.of(self.results())

    @property
    def proposal(self) -> str | None:
        """The network worked on last: with its extra links, unless they were added to another than the edited one."""
        order = ("extended", "edited") if self.settings.get("extend") == "edited" else ("edited", "extended")
        return next((name for name in (*order, "mpkst") if name in self.results()), None)

    def having(self, more: Networks) -> "Study":
        return replace(self, networks={**self.networks, **more.named()})

    def before_extra_links(self) -> Network:
        extended = self.roles.extended
        return Network(self.problem, set(extended.links if extended else ()) - set(self.extra_links))

    def with_trips(self, name: str) -> "Study":
        """The planner's own work, with another of its sets of trips in use."""
        if name == self.trips_name:
            return self
        if name not in self.other_trips:
            names = listing([self.trips_name, *self.other_trips], 20)
            raise InputError(f"The study has no set of trips called '{name}'. Choose from: {names}.")
        chosen = self.other_trips[name]
        return self.adding_trips(chosen.on(self.problem), name, chosen.trip_hours)

    def adding_trips(self, problem: Problem, name: str, trip_hours: float | None) -> "Study":
        """With the trips of `problem` in use. The other sets stay, except one of the same name."""
        sets = {self.trips_name: TripSet.of(self.problem, self.service.trip_hours), **self.other_trips}
        moved = self.moved_to(problem)

        def timed(plan: Plan | None) -> Plan | None:
            return plan and Plan(problem, plan.lines, replace(plan.service, trip_hours=trip_hours))

        return replace(
            moved,
            trips_name=name,
            other_trips={other: trips for other, trips in sets.items() if other != name},
            service=replace(self.service, trip_hours=trip_hours),
            plan=timed(moved.plan),
            scenarios={title: replace(kept, plan=timed(kept.plan)) for title, kept in moved.scenarios.items()},
        )

    def moved_to(self, problem: Problem) -> "Study":
        """For a problem with the same zones. Where its trips or distances differ, what a search found is left behind,
        and so is any limit in a unit that no longer applies."""
        old, ids = self.problem, self.problem.known.ids

        def by_id(pairs: Sequence[tuple[Zone, Zone]]) -> list[tuple[str, str]]:
            return [(ids[i], ids[j]) for i, j in links_of(old, pairs)]

        def network(kept: Network) -> Network:
            return Network(problem, by_id(kept.links))

        def rules(kept: Rules) -> Rules:
            return replace(
                kept,
                required=by_id(kept.required),
                forbidden=by_id(kept.forbidden),
                longest_link=kept.longest_link if problem.unit == old.unit else None,
                no_hub=[ids[zone] for zone in zones_of(old, kept.no_hub)],
            )

        def plan(kept: Plan | None) -> Plan | None:
            return kept.moved_to(problem) if kept else None

        def lines(kept: tuple[Line, ...]) -> tuple[Line, ...]:
            return Plan(old, kept).moved_to(problem).lines if kept else ()

        study = self if same_figures(old, problem) else self._without_results()
        solution = study.solution
        in_old_unit = ("budget_km", "target_passenger_km", "entropy_lambda") * (problem.unit != old.unit)
        return replace(
            study,
            problem=problem,
            rules=rules(self.rules),
            settings={**self.settings, **dict.fromkeys(in_old_unit)},
            solution=solution and replace(solution, network=network(solution.network)),
            networks={name: network(kept) for name, kept in study.networks.items()},
            edits_began=network(self.edits_began) if self.edits_began else None,
            scenarios={
                name: Scenario(network(kept.network), rules(kept.rules), plan(kept.plan), kept.trips_name)
                for name, kept in self.scenarios.items()
            },
            resamples=tuple(map(network, study.resamples)),
            prices=tuple(replace(each, network=each.network and network(each.network)) for each in study.prices),
            plan=plan(self.plan),
            fixed_lines=lines(self.fixed_lines),
            timetable=replace(self.timetable, lines=lines(self.timetable.lines)) if self.timetable else None,
        )

    def _without_results(self) -> "Study":
        own = Networks(edited=self.roles.edited, existing=self.roles.existing).named()
        return replace(
            self, solution=None, networks=own, extra_links=(), resamples=(), targets=(), matching_links=None, prices=()
        )


def same_figures(a: Problem, b: Problem) -> bool:
    """Whether every result for one holds for the other."""
    alike = (a.known.ids, a.unit) == (b.known.ids, b.unit) and np.array_equal(a.demand, b.demand)
    return alike and np.array_equal(a.known.distance, b.known.distance)
