"""Carrying a planner's work over to other trips, distances or names. Each function gives the study to go on with."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tnd_app.workspace.choices import Today, unused_name
from tnd_app.workspace.steps import known_study
from tnd_app.workspace.workspace import Workspace
from tnd_core import Problem, Study
from tnd_core.analysis.districts import with_merging
from tnd_core.analysis.place_names import with_place_names, with_todays_lines_renamed
from tnd_core.model.declarations import Group, settings_of
from tnd_core.model.problem import as_read, located, with_zone_names
from tnd_core.model.service import MILES
from tnd_core.model.study import same_figures
from tnd_core.model.timetable import Timetable
from tnd_core.model.zoned import in_unit, names_by_id, zoned_like
from tnd_core.model.zoning import Merging


def same_zones(a: Problem, b: Problem) -> bool:
    def nodes(problem: Problem) -> dict[str, list[float]]:
        problem = as_read(problem)
        return dict(zip(problem.known.ids, located(problem, "a map").nodes.tolist(), strict=True))

    return nodes(a) == nodes(b)


def on_problem(workspace: Workspace, problem: Problem) -> Study:
    """For the same zones and trips, with other distances or names."""
    keeps_results = same_figures(workspace.problem, problem)
    study = known_study(workspace.results) if keeps_results else workspace.choices.to_study()
    return study.moved_to(problem)


def with_names(workspace: Workspace, names: Mapping[str, str]) -> Study:
    """`names` are by the zones' ids. The other zones keep theirs."""
    renamed = with_zone_names(workspace.problem, names_by_id(workspace.problem) | dict(names))
    return with_todays_lines_renamed(on_problem(workspace, renamed))


def take_up_today(workspace: Workspace, today: Today, timetable: Timetable | None) -> None:
    """One step for Undo, with the names that the stops give to the zones."""
    label = "Load today's network"
    workspace.edit(label, workspace.choices.with_today(today, timetable))
    if (study := with_names_of_places(workspace, workspace.problem)).problem is not workspace.problem:
        workspace.history.undo()
        workspace.rebase(label, study)


def with_names_of_places(workspace: Workspace, problem: Problem) -> Study:
    """As `on_problem`. Zones that have only a number are named after their stops or streets."""
    named = with_place_names(problem, workspace.choices.door_to_door.existing)
    return with_todays_lines_renamed(on_problem(workspace, named))


def in_miles(workspace: Workspace, wanted: bool) -> Study:
    study = _with_its_lines(workspace).moved_to(in_unit(workspace.problem, MILES if wanted else "km"))
    return _with_its_changes(study, workspace)


def on_merging(workspace: Workspace, asked: Merging) -> Study:
    """The fleet goes back to what today's lines need, as that depends on the zones."""
    study = with_merging(workspace.choices.to_study(), asked)
    return _with_its_changes(replace(study, settings={**study.settings, "fleet": None, "subject": ""}), workspace)


def _with_its_changes(study: Study, workspace: Workspace) -> Study:
    """Changes to today's timetable owe nothing to the zones or the unit."""
    known = known_study(workspace.results)
    return replace(study, improvement=known.improvement, chosen_changes=known.chosen_changes)


def on_trips(workspace: Workspace, name: str) -> Study:
    """For another of the study's sets of trips."""
    return _with_its_lines(workspace).with_trips(name)


def on_loaded(workspace: Workspace, loaded: Study, *, corrects: str | None = None, keeps_names: bool = True) -> Study:
    """For newly read files.

    Where the zones are the same, the planner's work comes along and the trips join the other sets, so that a peak
    design can be held against the weekend. `corrects` names a set that these replace. For another city, only the
    search's settings come along, with the miles, the money and the paper.
    """
    old = workspace.choices
    if old.problem.unit == MILES and loaded.problem.unit == "km":
        loaded = replace(loaded, problem=in_unit(loaded.problem, MILES))
    if not same_zones(old.problem, loaded.problem):
        names = [name for name, each in settings_of(old.settings).items() if each.group in (Group.SEARCH, Group.LOCAL)]
        operation = replace(loaded.operation, currency=old.operation.currency)
        return replace(loaded, settings={name: getattr(old.settings, name) for name in names}, operation=operation)

    problem = zoned_like(old.problem, _with_streets_and_names(loaded.problem, as_read(old.problem), keeps_names))
    study = known_study(workspace.results) if same_figures(old.problem, problem) else _with_its_lines(workspace)
    name, hours = loaded.trips_name, loaded.service.trip_hours
    if old.problem.account.synthetic:  # the demo's trips must not pass for the planner's
        study = replace(study, name=loaded.name, trips_name=name)
    elif problem.zone_ids == old.problem.zone_ids and np.array_equal(problem.demand, old.problem.demand):
        name, hours = old.trips_name, hours or old.service.trip_hours
    elif name != corrects:
        name = unused_name(name, [old.trips_name, *old.other_trips])
    study = study.adding_trips(problem, name, hours)
    return replace(study, judgement=None, improvement=None, chosen_changes=None)  # the trips' own ends may differ


def _with_streets_and_names(problem: Problem, old: Problem, keeps_names: bool) -> Problem:
    if streets := located(old, "a map").streets:
        from tnd_core.inputs.supply.streets.distances import with_streets

        positions = np.array([old.position(zone) for zone in problem.known.ids])
        problem = with_streets(problem, streets.take(positions))
    if keeps_names and not problem.known.names:
        problem = with_zone_names(problem, names_by_id(old))
    return problem


def _with_its_lines(workspace: Workspace) -> Study:
    """The study's lines are scored on the other trips, and not planned again."""
    study = workspace.choices.to_study()
    if study.plan or not workspace.choices.lines.wanted:
        return study
    return replace(study, plan=known_study(workspace.results).plan)
