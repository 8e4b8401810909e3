"""The slow work of following passengers from door to door."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from tnd_app.workspace.choices import Choices
from tnd_app.workspace.jobs import Job, Task
from tnd_core import Plan, Study
from tnd_core.analysis.scenarios import about_its_subject
from tnd_core.model.door_to_door import DoorToDoor, DoorTrips
from tnd_core.model.judgement import Judgement
from tnd_core.model.operation import Operation
from tnd_core.model.service import MILES
from tnd_core.model.timetable import Timetable

if TYPE_CHECKING:
    from tnd_core.analysis.timetables.exploring import Explorer


class _StoppedError(Exception):
    """The planner has pressed Stop, or gone on to something else."""


def plan_to_judge(study: Study) -> Plan | None:
    """The lines that the report is about, unless the planner has brought a feed as the proposal."""
    plan = about_its_subject(study).plan
    return plan if plan and plan.lines and not study.door_to_door.proposed else None


def judging(choices: Choices, plan: Plan | None) -> Task[Judgement]:
    """Today's timetable against the feed of `plan`, or else against the proposed feed if there is one."""
    problem, given, habits, operation = choices.problem, choices.door_to_door, choices.passengers, choices.operation
    own_ends, sample_size = given.own_ends.get(choices.trips_name), choices.settings.sample_size

    def work(job: Job[Judgement]) -> Iterator[Judgement]:
        from tnd_core.analysis.timetables.judging import judge

        def show(share: float) -> None:
            job.share_done = share
            if job.stop.is_set():
                raise _StoppedError

        trips = trips_to_follow(choices)
        try:
            found = judge(_with_plan(given, plan, operation), trips, habits, operation, show)
        except _StoppedError:
            return
        found = replace(found, basis=replace(found.basis, in_miles=problem.unit == MILES))
        if plan:
            found = replace(found, basis=replace(found.basis, proposal=_title(choices), planned_vehicles=plan.vehicles))
        elif name := given.proposed_scenario:
            found = replace(found, basis=replace(found.basis, proposal=f"the scenario ‘{name}’"))
        yield found

    inputs = _identity(given), given.places, given.route_counts, own_ends, sample_size, plan, habits, operation
    return Task("judging", problem, inputs, work)


def exploring(choices: Choices, plan: Plan | None) -> "Task[Explorer]":
    given, habits, operation = choices.door_to_door, choices.passengers, choices.operation

    def work(job: "Job[Explorer]") -> "Iterator[Explorer]":
        from tnd_core.analysis.timetables.exploring import Explorer

        explorer = Explorer(_with_plan(given, plan, operation), habits)
        explorer.prepare()
        yield explorer

    return Task("exploring", choices.problem, (_identity(given), plan, habits, operation), work)


def trips_to_follow(choices: Choices) -> DoorTrips:
    from tnd_core.analysis.timetables.zone_trips import trips_of

    given = choices.door_to_door
    trips = given.own_ends.get(choices.trips_name) or trips_of(choices.problem, given.places)
    return with_sample_size(trips, choices.settings.sample_size)


def with_sample_size(trips: DoorTrips, size: int | None) -> DoorTrips:
    """The planner's own word on `Settings.sample_size` overrides what the file suggests."""
    return replace(trips, sample_size=size) if size else trips


def _identity(given: DoorToDoor) -> tuple[object, ...]:
    return given.existing, given.proposed, given.paths, given.hours


def _title(choices: Choices) -> str:
    is_scenario = about_its_subject(study := choices.to_study()) is not study
    return f"the lines of the scenario {choices.settings.subject}" if is_scenario else "the planned lines"


def _with_plan(given: DoorToDoor, plan: Plan | None, operation: Operation) -> DoorToDoor:
    return replace(given, proposed=_feed_of(plan, operation)) if plan else given


@lru_cache(maxsize=1)
def _feed_of(plan: Plan, operation: Operation) -> Timetable:
    from tnd_core.outputs.files.gtfs import timetable_of_plan

    return timetable_of_plan(plan, operation)
