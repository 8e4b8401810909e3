"""Everything that the planner has loaded, set and edited, as one immutable value. Results are derived from it."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from tnd_app.workspace.line_edits import LineEdits
from tnd_app.workspace.network_edits import NetworkEdits
from tnd_core import Habits, Line, Network, Plan, Problem, Rules, Scenario, Service, Study
from tnd_core.model.declarations import Group, Setting, settings_of
from tnd_core.model.door_to_door import DoorToDoor
from tnd_core.model.improvement import Redesign
from tnd_core.model.limits import Limits
from tnd_core.model.notice import Notice, notes_among, texts, warnings_among
from tnd_core.model.operation import Operation
from tnd_core.model.role import Role
from tnd_core.model.settings import LINES_SEARCHED, Settings
from tnd_core.model.study import Networks
from tnd_core.model.timetable import Timetable
from tnd_core.model.todays_lines import TodayAsRead, TodaysLines
from tnd_core.model.trip_set import TripSet
from tnd_core.solvers.trees.methods import METHODS

# The fields of Choices with settings. The weights of waits and transfers are in two, and the service's hold for both.
_RECORDS = {"habits": Habits, "settings": Settings, "service": Service, "operation": Operation}
_RECORD_OF = {name: record for record, kind in _RECORDS.items() for name in settings_of(kind)}
_LINE_GROUPS = (Group.LINES, Group.VEHICLES, Group.PASSENGERS, Group.DAY, Group.FEED)

LIMIT = "limits."  # starts the name of a setting of `Limits`, as other records have a fleet and a seed too
SETTINGS: dict[str, Setting] = {name: each for kind in _RECORDS.values() for name, each in settings_of(kind).items()}
SETTINGS |= {LIMIT + name: each for name, each in settings_of(Limits).items()}


@dataclass(frozen=True)
class Today:
    """Today's network, its lines if it came from a timetable, and what its reader said."""

    network: Network | None = None
    lines: TodaysLines | None = None
    notices: tuple[Notice, ...] = ()
    as_read: TodayAsRead | None = None  # where the zones are merged

    @classmethod
    def of(cls, study: Study) -> "Today":
        return cls(study.roles.existing, study.timetable, study.today_notices, study.today_as_read)


@dataclass(frozen=True)
class Choices:
    """A change gives a new Choices, which is all that undo needs. `Study` is this with its results, for handing on.

    Attributes:
        problem: The city, with the trips in use.
        match_today: Whether the number of extra links follows the fair match with today, in place of its setting.
        keeps_match: Whether a large city's study has the fair match even where that takes more links than its own.
        priced: How many hubs and links the planner has asked to have priced.
    """

    problem: Problem
    name: str
    trips_name: str = ""
    other_trips: Mapping[str, TripSet] = field(default_factory=dict)
    today: Today = field(default_factory=Today)
    settings: Settings = field(default_factory=Settings)
    service: Service = field(default_factory=Service)
    operation: Operation = field(default_factory=Operation)
    network: NetworkEdits = field(default_factory=NetworkEdits)
    lines: LineEdits = field(default_factory=LineEdits)
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    match_today: bool = False
    keeps_match: bool = False
    priced: int = 0
    door_to_door: DoorToDoor = field(default_factory=DoorToDoor)
    habits: Habits = field(default_factory=Habits)
    redesign: Redesign = field(default_factory=Redesign)

    @classmethod
    def of(cls, study: Study) -> "Choices":
        """The study's own plan is shown as it is."""
        settings, edited = Settings.of(study.settings), study.roles.edited
        settings = replace(settings, extra_links=max(settings.extra_links, len(study.extra_links)))
        if settings.method not in METHODS:
            settings = replace(settings, method=Settings.method)
        lines = LineEdits(fixed=study.fixed_lines)
        if study.plan:
            lines = replace(lines, wanted=True, edited=study.plan.lines)
            if study.settings.get(LINES_SEARCHED):
                lines = replace(lines, carried_over=study.plan.lines)
            else:
                settings = replace(settings, fleet=settings.fleet or study.plan.vehicles or None)
        return cls(
            problem=study.problem,
            name=study.name,
            trips_name=study.trips_name,
            other_trips=study.other_trips,
            today=Today.of(study),
            settings=settings,
            service=study.plan.service if study.plan else study.service,
            operation=study.operation,
            network=NetworkEdits(study.rules, edited, study.edits_began or edited),
            lines=lines,
            scenarios=study.scenarios,
            keeps_match=study.matching_links is not None,
            priced=len(study.prices),
            door_to_door=study.door_to_door,
            habits=study.habits,
            redesign=study.redesign,
        )

    def to_study(self) -> Study:
        """With nothing that takes a search. `steps.py` adds that."""
        has_plan = self.lines.wanted and self.lines.edited is not None
        return Study(
            self.problem,
            self.name,
            self.rules,
            self.settings.to_json() | {LINES_SEARCHED: not self.lines.by_hand},
            networks=Networks(edited=self.network.edited, existing=self.today.network).named(),
            edits_began=self.network.began,
            scenarios=self.scenarios,
            plan=Plan(self.problem, self.lines.edited or (), self.service) if has_plan else None,
            fixed_lines=self.lines.fixed,
            timetable=self.today.lines,
            service=self.service,
            operation=self.operation,
            trips_name=self.trips_name,
            other_trips=self.other_trips,
            today_warnings=texts(warnings_among(self.today.notices)),
            today_notes=texts(notes_among(self.today.notices)),
            today_notices=self.today.notices,
            today_as_read=self.today.as_read,
            door_to_door=self.door_to_door,
            habits=self.passengers,
            redesign=self.redesign,
        )

    @property
    def rules(self) -> Rules:
        return self.network.rules

    @property
    def passengers(self) -> Habits:
        """They mind waits and transfers as much on a timetable as on a sketch of lines."""
        service = self.service
        return replace(self.habits, wait_weight=service.wait_weight, transfer_penalty=service.transfer_penalty)

    def record_with(self, name: str) -> Any:
        """The record that declares this setting."""
        return self.redesign.limits if name.startswith(LIMIT) else getattr(self, _RECORD_OF[name])

    def with_setting(self, name: str, value: Any) -> "Choices":
        """Set one of `SETTINGS`, with what follows from that. Raises InputError for a value that it cannot have."""
        if name.startswith(LIMIT):
            return replace(self, redesign=self.redesign.with_limits(**{SETTINGS[name].name: value}))
        record = _RECORD_OF[name]
        changed: dict[str, Any] = {record: replace(getattr(self, record), **{name: value})}
        if name == "extend":  # today's network may leave out many zones, and reaching them would take all the links
            changed[record] = replace(changed[record], shorten_only=value == Role.EXISTING)
        lines = self.lines
        if record == "service":
            lines = lines.for_other_assumptions()
        if name in ("fleet", "lines_on"):
            lines = replace(lines, edited=None)
        if name == "fleet":
            lines = replace(lines, start=())
        if SETTINGS[name].group in _LINE_GROUPS and name != "trip_hours":  # that one describes the trips
            lines = replace(lines, wanted=True)
        return replace(self, lines=lines, match_today=self.match_today and name != "extra_links", **changed)

    def with_lines(self, lines: LineEdits) -> "Choices":
        """Lines that the planner has worked on are part of the study."""
        return replace(self, lines=replace(lines, wanted=True))

    def with_fleet(self, fleet: int, start: tuple[Line, ...]) -> "Choices":
        choices = self.with_setting("fleet", fleet)
        return choices.with_lines(replace(choices.lines, start=start))

    def with_door_to_door(self, **changed: Any) -> "Choices":
        old, new, redesign = self.door_to_door, replace(self.door_to_door, **changed), self.redesign
        if new.existing is not old.existing:
            redesign = redesign.for_another_timetable()
        if new.hours != old.hours:
            redesign = Redesign(redesign.limits)
        return replace(self, door_to_door=new, redesign=redesign)

    def with_today(self, today: Today, timetable: Timetable | None = None) -> "Choices":
        """With a new timetable, the fleet goes back to the vehicles that today's lines need."""
        choices = replace(self, today=today).with_door_to_door(existing=timetable)
        if today.lines is None:
            return choices
        settings = replace(self.settings, fleet=None)
        return replace(choices, settings=settings, lines=self.lines.for_other_assumptions())

    def matching_today(self, wanted: bool) -> "Choices":
        return replace(self, match_today=wanted, keeps_match=wanted)

    def with_trips_name(self, typed: str) -> "Choices":
        name = unused_name(" ".join(typed.split()) or self.trips_name, self.other_trips)
        scenarios = {
            title: replace(scenario, trips_name=name) if scenario.trips_name == self.trips_name else scenario
            for title, scenario in self.scenarios.items()
        }
        given, old = self.door_to_door, self.trips_name
        given = given.with_trips(old).with_trips(name, given.own_ends.get(old), given.trips_by_hour.get(old, ()))
        return replace(self, trips_name=name, scenarios=scenarios, door_to_door=given)

    def without_trips(self, name: str) -> "Choices":
        others = {other: trips for other, trips in self.other_trips.items() if other != name}
        return replace(self, other_trips=others, door_to_door=self.door_to_door.with_trips(name))

    def with_scenario(self, name: str, network: Network, plan: Plan | None) -> "Choices":
        return replace(self, scenarios={**self.scenarios, name: Scenario(network, self.rules, plan, self.trips_name)})

    def without_scenario(self, name: str) -> "Choices":
        return replace(self, scenarios={other: kept for other, kept in self.scenarios.items() if other != name})

    def working_on(self, scenario: Scenario, tree: Network | None) -> "Choices":
        """With a scenario's rules, links and lines. `tree` is the best one under the present rules."""
        edited = None if (scenario.rules, scenario.network) == (self.rules, tree) else scenario.network
        choices = replace(self, network=NetworkEdits(scenario.rules, edited, edited)).with_setting("extra_links", 0)
        if (plan := scenario.plan) is None:
            return choices
        choices = replace(
            choices, service=plan.service, settings=replace(choices.settings, fleet=plan.vehicles or None)
        )
        return choices.with_lines(self.lines.take_up(plan.lines))


def unused_name(name: str, taken: Container[str]) -> str:
    """`name`, or else the first of "name (2)", "name (3)" and so on that is free."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name} ({number})"
    return candidate
