"""Which of a study's designs is proposed, and what it is held against."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from math import isclose
from typing import Any, Generic, TypeVar

import pandas as pd

from tnd_core.analysis.comparison import link_changes, readable_changes
from tnd_core.analysis.difference import Difference
from tnd_core.analysis.match import Match
from tnd_core.analysis.plans import judged_as
from tnd_core.analysis.scenarios import scenario_name
from tnd_core.analysis.structure_change import StructureChange, structure_change
from tnd_core.model.judgement import PROPOSED, Judgement
from tnd_core.model.network import Network
from tnd_core.model.notice import Notice
from tnd_core.model.outcome import Comparable
from tnd_core.model.plan import Plan
from tnd_core.model.role import DESIGNS, Role
from tnd_core.model.rules import Rules
from tnd_core.model.settings import TRUNK_SHARE, Settings
from tnd_core.model.study import Study
from tnd_core.outputs.text import labels, network_findings
from tnd_core.solvers.trees.extra_links import ExtraLink, replay

T = TypeVar("T", bound=Comparable)


@dataclass(frozen=True)
class Candidate(Generic[T]):
    """One of the things that can be compared, with what it is called.

    Attributes:
        value: The network or the plan.
        links: The links that it uses.
        name: Its role, or a scenario's name in quotes.
        title: Its name in a sentence or above a map.
        heading: Its name above a column.
        file_name: The start of its files' names.
        rules: Those that it was made under, if it is a network that obeys any.
    """

    value: T
    links: Network
    name: str
    title: str
    heading: str
    file_name: str
    rules: Rules | None = None
    is_scenario: bool = False

    @property
    def row_name(self) -> str:
        """In a table with a row for each candidate."""
        return self.heading if self.is_scenario else self.name


@dataclass(frozen=True)
class Comparison(Generic[T]):
    design: Candidate[T]
    baseline: Candidate[T]
    trunk_share: float = TRUNK_SHARE

    @cached_property
    def difference(self) -> Difference:
        return Difference(self.design.value, self.baseline.value)

    @property
    def against_today(self) -> bool:
        return self.baseline.name == Role.EXISTING

    @cached_property
    def structure(self) -> StructureChange:
        return structure_change(self.design.links, self.baseline.links, self.trunk_share)

    @cached_property
    def link_changes(self) -> pd.DataFrame:
        """As `readable_changes`. Its passengers take the shortest path, so only networks have them."""
        changes = readable_changes(link_changes(self.design.links, self.baseline.links))
        if self.design.value is self.design.links:
            return changes
        return changes.drop(columns=["passengers", "passengers_before"])


@dataclass(frozen=True)
class Assessment:
    """A study, with the two comparisons that its sections, maps and tables are about.

    Attributes:
        networks: Every network, by name.
        plans: Every plan, by name.
        proposal: The network that is put forward.
        of_networks: The proposal against today's network or, failing that, against the shortest tree.
        of_plans: The planned lines against today's, as a sketch between zones.
        judgement: Today's timetable and any proposal, from door to door.
    """

    study: Study
    networks: dict[str, Candidate[Network]]
    plans: dict[str, Candidate[Plan]]
    proposal: Candidate[Network] | None = None
    of_networks: Comparison[Network] | None = None
    of_plans: Comparison[Plan] | None = None
    judgement: Judgement | None = None

    @classmethod
    def of(cls, study: Study) -> "Assessment":
        networks, plans = _networks(study), _plans(study)
        settings = Settings.of(study.settings)
        subject = settings.subject
        if subject not in networks or subject == Role.EXISTING:
            subject = study.proposal or ""
        proposal, baseline = networks.get(subject), networks.get(Role.EXISTING) or networks.get(Role.MST)
        designed, today = plans.get(Role.DESIGNED), plans.get(Role.EXISTING)
        if designed and proposal and proposal.is_scenario and subject in plans and plans[subject].value == study.plan:
            designed = replace(designed, title=f"{designed.title} of the scenario {subject}")
        of_networks = Comparison(proposal, baseline, settings.trunk_share) if proposal and baseline else None
        of_plans = Comparison(designed, today) if designed and today else None
        return cls(study, networks, plans, proposal, of_networks, of_plans, study.judgement)

    def comparing_networks(self, design: str, baseline: str) -> "Assessment":
        pair = Comparison(self.networks[design], self.networks[baseline], self.settings.trunk_share)
        return replace(self, proposal=pair.design, of_networks=pair, of_plans=None, judgement=None)

    def comparing_plans(self, design: str, baseline: str) -> "Assessment":
        new, old = self.plans[design], self.plans[baseline]
        if baseline == Role.EXISTING:  # a scenario may assume another speed, and today's lines then run at that too
            old = replace(old, value=Plan(self.study.problem, old.value.lines, new.value.service))
        return replace(self, of_plans=Comparison(new, old), judgement=None)

    @property
    def judges_a_proposal(self) -> bool:
        """If so, the verdict comes from door-to-door journeys."""
        return bool(self.judgement and self.judgement.basis.proposal)

    @property
    def judges_the_lines(self) -> bool:
        return bool(self.judgement and self.judgement.basis.planned_vehicles)

    @property
    def judges_the_changes(self) -> bool:
        """Whether the proposal is the chosen step of the changes to today's timetable, as after opening it there."""
        changes, judgement = self.study.chosen_changes, self.judgement
        if not (changes and changes.changes and judgement and self.judges_a_proposal and judgement.basis.trips):
            return False
        step, judged = changes.steps[-1], judgement.of(PROPOSED)
        return isclose(judged["perceived_minutes"], step.minutes) and isclose(judged["running_hours"], step.use.hours)

    @property
    def sketches_today(self) -> bool:
        """Whether `of_plans` holds lines against a real timetable, for which it can give no verdict."""
        plans = self.of_plans
        return bool(
            plans and Role.EXISTING in (plans.design.name, plans.baseline.name) and self.study.door_to_door.existing
        )

    @property
    def comparison(self) -> Comparison[Any] | None:
        """The one to judge by. That is the lines' where there is one, as passengers would ride those."""
        return self.of_plans or self.of_networks

    @cached_property
    def settings(self) -> Settings:
        return Settings.of(self.study.settings)

    @property
    def unit(self) -> str:
        return self.study.problem.unit

    @property
    def trips_in_use(self) -> str:
        return labels.trips_in_use(self.study.trips_name, self.study.service.trip_hours)

    @property
    def extension_base(self) -> Candidate[Network] | None:
        """The network that extra links are added to."""
        return self.networks.get(self.settings.extend) or self.networks.get(Role.MPKST)

    @cached_property
    def match(self) -> Match | None:
        links, today, base = self.study.matching_links, self.study.roles.existing, self.extension_base
        if base is None or today is None or links is None:
            return None
        return Match(base.value, replay(base.value, links), today)

    @cached_property
    def extra_steps(self) -> list[ExtraLink]:
        return replay(self.study.before_extra_links(), self.study.extra_links) if self.study.extra_links else []

    @property
    def growth_summary(self) -> Notice | None:
        return network_findings.growth_summary(self.extra_steps) if self.extra_steps else None

    def network_rows(self) -> dict[str, Network]:
        return {each.row_name: each.value for each in self.networks.values()}

    def plan_rows(self) -> dict[str, Plan]:
        """A scenario whose lines are the planned ones has no row of its own."""
        distinct = (each for each in self.plans.values() if not (each.is_scenario and each.value == self.study.plan))
        return {each.row_name: each.value for each in distinct}


def _networks(study: Study) -> dict[str, Candidate[Network]]:
    results, unit, found = study.results(), study.problem.unit, {}
    if study.plan and not results:
        results = {"lines": study.plan.network}
    for name, network in results.items():
        rules = study.rules if name in DESIGNS else None
        title, heading = labels.title(name, unit), labels.short_name(name, unit)
        found[name] = Candidate(network, network, name, title, heading, name, rules)
    for number, (typed, scenario) in enumerate(study.scenarios.items(), 1):
        name = scenario_name(typed)
        found[name] = Candidate(
            scenario.network,
            scenario.network,
            name,
            title=f"The scenario {name}",
            heading=f"Scenario: {typed}",
            file_name=_scenario_file_name(number, typed),
            rules=scenario.rules,
            is_scenario=True,
        )
    return found


def _plans(study: Study) -> dict[str, Candidate[Plan]]:
    found = {}
    for name, plan in study.plans().items():
        title = labels.plan_title(name)
        found[name] = Candidate(plan, plan.network, name, title, title, f"{name}_plan")
    for number, (typed, scenario) in enumerate(study.scenarios.items(), 1):
        if scenario.plan:
            name = scenario_name(typed)
            plan = judged_as(scenario.plan, (study.plan or scenario.plan).service)
            found[name] = Candidate(
                plan,
                plan.network,
                name,
                title=f"The lines of the scenario {name}",
                heading=f"Scenario: {typed}",
                file_name=f"{_scenario_file_name(number, typed)}_plan",
                is_scenario=True,
            )
    return found


def _scenario_file_name(number: int, name: str) -> str:
    return "_".join(["scenario", str(number), *re.findall("[a-z0-9]+", name.lower()[:30])])
