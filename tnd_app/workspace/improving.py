"""The slow work of changing today's timetable."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from tnd_app.workspace.choices import Choices
from tnd_app.workspace.jobs import Job, Jobs, Task
from tnd_app.workspace.journeys import trips_to_follow
from tnd_core.model.door_to_door import Roads
from tnd_core.model.improvement import CurvePoint, Improvement
from tnd_core.model.limits import Limits
from tnd_core.model.service import MILES

if TYPE_CHECKING:
    from tnd_core.analysis.timetables.improving.appraiser import Appraiser
    from tnd_core.analysis.timetables.improving.finding import Finder

SEARCH = "improving"  # the kind of its task


@dataclass(frozen=True)
class _Inputs:
    """Two are equal if a change has the same effect under both."""

    identity: Hashable
    limits: Limits
    choices: Choices = field(compare=False)

    @classmethod
    def of(cls, choices: Choices) -> "_Inputs":
        given, name, redesign = choices.door_to_door, choices.trips_name, choices.redesign
        trips = choices.problem, given.own_ends.get(name), given.trips_by_hour.get(name), choices.settings.sample_size
        ground = given.existing, given.hours, given.paths, given.places, given.route_counts
        return cls(
            (trips, ground, choices.passengers, choices.operation.rest), redesign.searched or redesign.limits, choices
        )


def appraiser(choices: Choices) -> "Appraiser":
    """Under the limits of the search that is shown, or else under those that are set."""
    return _appraiser(_Inputs.of(choices))


@lru_cache(maxsize=2)
def _appraiser(inputs: _Inputs) -> "Appraiser":
    from tnd_core.analysis.timetables.improving.appraiser import Appraiser

    choices, given = inputs.choices, inputs.choices.door_to_door
    by_hour = given.trips_by_hour.get(choices.trips_name, ())
    return Appraiser(
        given, trips_to_follow(choices), choices.passengers, choices.operation.rest, inputs.limits, by_hour
    )


def _finder(choices: Choices, job: Job) -> "Finder":
    from tnd_core.analysis.timetables.improving.finding import Finder

    geography = choices.problem.known.geography
    streets = geography.streets if geography else None
    roads = Roads(streets.shapes, np.column_stack([streets.arcs.tail, streets.arcs.head])) if streets else None
    return Finder(appraiser(choices), roads, job.stop)


def searching(choices: Choices) -> Task[Improvement]:
    def work(job: Job[Improvement]) -> Iterator[Improvement]:
        yield _finder(choices, job).find(lambda share: setattr(job, "share_done", share), job.show)

    return Task(SEARCH, choices.problem, _Inputs.of(choices), work)


def hours_curve(choices: Choices) -> Task[CurvePoint]:
    def work(job: Job[CurvePoint]) -> Iterator[CurvePoint]:
        yield from _finder(choices, job).hours_curve()

    return Task("hours curve", choices.problem, _Inputs.of(choices), work)


def choosing(choices: Choices, found: Improvement | None) -> Task[Improvement]:
    """The steps of `found` up to the chosen one, or today's timetable, and then the changes by hand."""
    step, edits = choices.redesign.step, choices.redesign.by_hand

    def work(job: Job[Improvement]) -> Iterator[Improvement]:
        from tnd_core.analysis.timetables.improving.by_hand import with_hand_edits

        base = found.up_to(step) if found else None
        yield base if base and not edits else with_hand_edits(appraiser(choices), base, edits)

    return Task("choosing changes", choices.problem, (_Inputs.of(choices), found, step, edits), work)


def found_so_far(choices: Choices, jobs: Jobs) -> Improvement | None:
    """The result of the search that was asked for, once it is done."""
    return next(iter(jobs.results(searching(choices))), None) if choices.redesign.searched else None


def report(choices: Choices, chosen: Improvement) -> bytes:
    """On the changes alone, with the journeys of their feed."""
    from tnd_core.analysis.timetables.judging import judge
    from tnd_core.outputs.files.changed_feed.writing import improved_timetable
    from tnd_core.outputs.report.html_page import judgement_html, usual_title
    from tnd_core.outputs.text.change_findings import TITLE

    given = replace(choices.door_to_door, proposed=improved_timetable(chosen))
    judgement = judge(given, trips_to_follow(choices), choices.passengers, choices.operation, lambda share: None)
    judgement = replace(judgement, basis=replace(judgement.basis, in_miles=choices.problem.unit == MILES))
    settings = replace(choices.settings, title=choices.settings.title.strip() or usual_title(TITLE, choices.name))
    return judgement_html(judgement, settings, chosen).encode()
