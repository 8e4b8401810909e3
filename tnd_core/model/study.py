"""A study: a city with its rules, results and scenarios. docs/developers/study-format.md describes its file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from tnd_core.errors import InputError
from tnd_core.model.door_to_door import DoorToDoor
from tnd_core.model.habits import Habits
from tnd_core.model.improvement import Improvement, Redesign
from tnd_core.model.judgement import Judgement
from tnd_core.model.network import Link, Network
from tnd_core.model.notice import Notice, from_texts
from tnd_core.model.operation import Operation
from tnd_core.model.plan import Line, Plan
from tnd_core.model.problem import Problem, Zone
from tnd_core.model.role import Role
from tnd_core.model.rules import Rules, links_of, zones_of
from tnd_core.model.service import Service
from tnd_core.model.solution import Price, Solution
from tnd_core.model.todays_lines import TodayAsRead, TodaysLines
from tnd_core.model.trip_set import TripSet
from tnd_core.model.zoned import unit_factor
from tnd_core.phrases import listing

_PAPERS_ORDER = (Role.MST, Role.MDST, Role.MPKST)
_SETTINGS_IN_THE_UNIT = {"budget_km": 1, "target_passenger_km": 1, "entropy_lambda": -1}  # with the unit's power


@dataclass(frozen=True)
class Networks:
    """The networks that a study can hold. Each field's name is the value of a `Role`.

    Attributes:
        mst: The shortest tree.
        mdst: The tree that links the pairs with most trips.
        mpkst: The tree with the fewest passenger-km.
        edited: The design as it was edited by hand.
        existing: Today's network.
        free: The MPKST without the rules.
        extended: A network with its extra links.
    """

    mst: Network | None = None
    mdst: Network | None = None
    mpkst: Network | None = None
    edited: Network | None = None
    existing: Network | None = None
    free: Network | None = None
    extended: Network | None = None

    @classmethod
    def of(cls, named: Mapping[str, Network]) -> "Networks":
        """Those of `named` whose names are roles."""
        return cls(**{role.name: named.get(role.name) for role in fields(cls)})

    @property
    def design(self) -> Network | None:
        """The edited network, or else the MPKST."""
        return self.edited or self.mpkst

    def named(self) -> dict[str, Network]:
        """The networks that are there, by name."""
        return {name: network for name, network in vars(self).items() if network is not None}


@dataclass(frozen=True)
class Scenario:
    """A design that is kept under a name in `Study.scenarios`.

    Attributes:
        network: Its links.
        rules: The rules under which it was made.
        plan: Its lines, if it has any.
        trips_name: The name of the set of trips that was in use when it was kept.
    """

    network: Network
    rules: Rules = field(default_factory=Rules)
    plan: Plan | None = None
    trips_name: str = ""


@dataclass(frozen=True, eq=False)
class Study:
    """A city with its rules, results and scenarios: what `save_study` and `export` take, and `open_study` gives.

    Attributes:
        problem: The city, with the set of trips that is in use.
        name: What to call the city.
        rules: The rules for the design.
        settings: The settings of the search and of the pages, by name, as JSON values.
        solution: The best tree found under `rules`.
        networks: Networks by role: "mst", "mdst", "mpkst", "edited" (by hand), "existing" (today's), "free" (the best
            tree without the rules) and "extended" (with extra links).
        extra_links: The extra links of "extended", in the order in which they were added.
        edits_began: The network from which "edited" was made.
        scenarios: The designs that were kept, by name.
        resamples: The best tree for each sample of the trips.
        targets: The targets for extra links, each with the number of links that first meets it.
        plan: The designed lines.
        fixed_lines: The lines that a search must leave as they are.
        timetable: Today's lines, and what their feed says of them.
        service: The assumptions for planning lines. A plan that is already made is scored by its own.
        operation: The service day, its cost, and the settings of the GTFS feed.
        trips_name: The name of the set of trips in use. Its period is the `trip_hours` of `service`.
        other_trips: The sets of trips that are not in use, by name.
        today_warnings: The warnings from reading today's network, in sentences.
        today_notes: The notes from reading today's network, in sentences.
        matching_links: Extra links in order, as far as they were tried against today's network. It is None if no match
            was sought.
        prices: For each hub or link of the solution that was priced, the best tree without it.
        today_notices: `today_warnings` and `today_notes` as values, each with a code.
        door_to_door: The real timetables, and what they are judged on.
        habits: What passengers mind, and how far they walk, on those timetables.
        judgement: What they get from today's timetable and from the proposal.
        redesign: The limits on changes to today's timetable, and which of the changes are chosen.
        improvement: The changes that the search found.
        chosen_changes: Those up to the chosen step, and then any that were made by hand.
        today_as_read: Today's network on the zones as they were read, where the problem's zones are merged.
    """

    problem: Problem
    name: str = "Study"
    rules: Rules = field(default_factory=Rules)
    settings: Mapping[str, Any] = field(default_factory=dict)
    solution: Solution | None = None
    networks: Mapping[str, Network] = field(default_factory=dict)
    extra_links: tuple[Link, ...] = ()
    edits_began: Network | None = None
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    resamples: tuple[Network, ...] = ()
    targets: tuple[Mapping[str, Any], ...] = ()
    plan: Plan | None = None
    fixed_lines: tuple[Line, ...] = ()
    timetable: TodaysLines | None = None
    service: Service = field(default_factory=Service)
    operation: Operation = field(default_factory=Operation)
    trips_name: str = ""
    other_trips: Mapping[str, TripSet] = field(default_factory=dict)
    today_warnings: tuple[str, ...] = ()
    today_notes: tuple[str, ...] = ()
    matching_links: tuple[Link, ...] | None = None
    prices: tuple[Price, ...] = ()
    today_notices: tuple[Notice, ...] = ()
    door_to_door: DoorToDoor = field(default_factory=DoorToDoor)
    habits: Habits = field(default_factory=Habits)
    judgement: Judgement | None = None
    redesign: Redesign = field(default_factory=Redesign)
    improvement: Improvement | None = None
    chosen_changes: Improvement | None = None
    today_as_read: TodayAsRead | None = None

    def __post_init__(self) -> None:
        notices = from_texts(self.today_warnings, self.today_notes, self.today_notices)
        object.__setattr__(self, "today_notices", notices)

    def results(self) -> dict[str, Network]:
        """Gather the study's networks.

        Returns:
            `networks` by name, with the solution's tree as "mpkst". The three trees of the paper's table come first.
        """
        found = dict(self.networks)
        if self.solution:
            found[Role.MPKST.value] = self.solution.network
        leading = {role.value: found[role] for role in _PAPERS_ORDER if role in found}
        return leading | found

    @cached_property
    def todays_plan(self) -> Plan | None:
        """Today's lines, if any. They are scored by the designed plan's assumptions, so that the two compare fairly."""
        service = self.plan.service if self.plan else self.service
        return Plan(self.problem, self.timetable.lines, service) if self.timetable else None

    def plans(self) -> dict[str, Plan]:
        """Gather the study's plans.

        Returns:
            The planned lines as "designed" and today's as "existing", where the study has them.
        """
        plans = {}
        if self.plan:
            plans[Role.DESIGNED.value] = self.plan
        if self.todays_plan:
            plans[Role.EXISTING.value] = self.todays_plan
        return plans

    @property
    def roles(self) -> Networks:
        """The networks of `results`, with a field for each role."""
        return Networks.of(self.results())

    @property
    def proposal(self) -> str | None:
        """The name of the network that was worked on last, or None if there is no design.

        That is the one with extra links, unless there is an edited network and the links were added to another.
        """
        if self.settings.get("extend") == Role.EDITED:
            preferred = (Role.EXTENDED, Role.EDITED, Role.MPKST)
        else:
            preferred = (Role.EDITED, Role.EXTENDED, Role.MPKST)
        results = self.results()
        return next((role.value for role in preferred if role in results), None)

    def having(self, more: Networks) -> "Study":
        """Add networks to the study.

        Args:
            more: The networks. Each replaces any that has the same role.

        Returns:
            A new study.
        """
        return replace(self, networks={**self.networks, **more.named()})

    def before_extra_links(self) -> Network:
        """Find the network to which the extra links were added.

        Returns:
            "extended" without `extra_links`. It has no links if the study has no such network.
        """
        extended = self.roles.extended
        return Network(self.problem, set(extended.links if extended else ()) - set(self.extra_links))

    def with_trips(self, name: str) -> "Study":
        """Put another of the study's sets of trips in use.

        Args:
            name: The name of the set.

        Returns:
            A study with the planner's own work, as `moved_to` keeps it.

        Raises:
            InputError: If no set has that name, or the distances do not reach all of its zones.
        """
        if name == self.trips_name:
            return self
        if name not in self.other_trips:
            names = listing([self.trips_name, *self.other_trips], 20)
            raise InputError(f"The study has no set of trips called '{name}'. Choose from: {names}.")
        chosen = self.other_trips[name]
        return self.adding_trips(chosen.on(self.problem), name, chosen.trip_hours)

    def adding_trips(self, problem: Problem, name: str, trip_hours: float | None) -> "Study":
        """Add a set of trips, and put it in use. The other sets stay, except one of the same name.

        Args:
            problem: The same zones with the new trips.
            name: What to call the set.
            trip_hours: The period that it covers, as in `Service`.

        Returns:
            A study with the planner's own work, as `moved_to` keeps it.

        Raises:
            InputError: If `problem` lacks a zone that the study uses.
        """
        sets = {self.trips_name: TripSet.of(self.problem, self.service.trip_hours), **self.other_trips}
        moved = self.moved_to(problem)

        def timed(plan: Plan | None) -> Plan | None:
            if plan is None:
                return None
            return Plan(problem, plan.lines, replace(plan.service, trip_hours=trip_hours))

        return replace(
            moved,
            trips_name=name,
            other_trips={other: trips for other, trips in sets.items() if other != name},
            service=replace(self.service, trip_hours=trip_hours),
            plan=timed(moved.plan),
            scenarios={title: replace(kept, plan=timed(kept.plan)) for title, kept in moved.scenarios.items()},
        )

    def moved_to(self, problem: Problem) -> "Study":
        """Carry the study over to another problem, such as the same city on streets.

        Args:
            problem: One whose zones have the same ids.

        Returns:
            A study with the same rules, edits, lines, scenarios and today's network. Where the trips or distances
            differ, it has none of the trees that were found. Limits in another unit are converted, or else lifted.

        Raises:
            InputError: If `problem` lacks a zone that the study uses, or a way that a line needs.
        """
        old = self.problem
        ids, factor = old.known.ids, unit_factor(old.unit, problem.unit)

        def converted(value: Any, power: int = 1) -> float | None:
            return value * factor**power if factor and isinstance(value, int | float) else None

        def by_id(pairs: Sequence[tuple[Zone, Zone]]) -> list[tuple[str, str]]:
            return [(ids[i], ids[j]) for i, j in links_of(old, pairs)]

        def network(kept: Network) -> Network:
            return Network(problem, by_id(kept.links))

        def rules(kept: Rules) -> Rules:
            return replace(
                kept,
                required=by_id(kept.required),
                forbidden=by_id(kept.forbidden),
                longest_link=converted(kept.longest_link),
                no_hub=[ids[zone] for zone in zones_of(old, kept.no_hub)],
            )

        def plan(kept: Plan | None) -> Plan | None:
            return kept.moved_to(problem) if kept else None

        def lines(kept: tuple[Line, ...]) -> tuple[Line, ...]:
            return Plan(old, kept).moved_to(problem).lines if kept else ()

        def price(kept: Price) -> Price:
            return replace(kept, network=network(kept.network)) if kept.network else kept

        study = self if same_figures(old, problem) else without_results(self)
        settings = dict(self.settings)
        if problem.unit != old.unit:
            settings |= {name: converted(settings.get(name), power) for name, power in _SETTINGS_IN_THE_UNIT.items()}
        return replace(
            study,
            problem=problem,
            rules=rules(self.rules),
            settings=settings,
            solution=replace(study.solution, network=network(study.solution.network)) if study.solution else None,
            networks={name: network(kept) for name, kept in study.networks.items()},
            edits_began=network(self.edits_began) if self.edits_began else None,
            scenarios={
                name: Scenario(network(kept.network), rules(kept.rules), plan(kept.plan), kept.trips_name)
                for name, kept in self.scenarios.items()
            },
            resamples=tuple(map(network, study.resamples)),
            prices=tuple(map(price, study.prices)),
            plan=plan(self.plan),
            fixed_lines=lines(self.fixed_lines),
            timetable=replace(self.timetable, lines=lines(self.timetable.lines)) if self.timetable else None,
        )


def without_results(study: Study) -> Study:
    """With none of what the searches found."""
    own = Networks(edited=study.roles.edited, existing=study.roles.existing).named()
    study = replace(study, judgement=None, improvement=None, chosen_changes=None)
    return replace(
        study, solution=None, networks=own, extra_links=(), resamples=(), targets=(), matching_links=None, prices=()
    )


def same_figures(a: Problem, b: Problem) -> bool:
    """Whether every result for one holds for the other."""
    return (
        a.known.ids == b.known.ids
        and a.unit == b.unit
        and np.array_equal(a.demand, b.demand)
        and np.array_equal(a.known.distance, b.known.distance)
    )
