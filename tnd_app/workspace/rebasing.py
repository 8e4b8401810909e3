"""Carrying a planner's work over to other trips, distances or names. Each function gives the study to go on with."""

from dataclasses import replace

import numpy as np

from tnd_app.workspace.choices import unused_name
from tnd_app.workspace.steps import known_study
from tnd_app.workspace.workspace import Workspace
from tnd_core import Problem, Study
from tnd_core.model.declarations import Group, settings_of
from tnd_core.model.problem import located, with_zone_names
from tnd_core.model.study import same_figures


def same_zones(a: Problem, b: Problem) -> bool:
    def nodes(problem: Problem) -> dict[str, list[float]]:
        return dict(zip(problem.known.ids, located(problem, "a map").nodes.tolist(), strict=True))

    return nodes(a) == nodes(b)


def on_problem(workspace: Workspace, problem: Problem) -> Study:
    """For the same zones and trips, with other distances or names."""
    keeps_results = same_figures(workspace.problem, problem)
    study = known_study(workspace.results) if keeps_results else workspace.choices.to_study()
    return study.moved_to(problem)


def on_trips(workspace: Workspace, name: str) -> Study:
    """For another of the study's sets of trips."""
    return _with_its_lines(workspace).with_trips(name)


def on_loaded(workspace: Workspace, loaded: Study, *, corrects: str | None = None, keeps_names: bool = True) -> Study:
    """For newly read files.

    Where the zones are the same, the planner's work comes along and the trips join the other sets, so that a peak
    design can be held against the weekend. `corrects` names a set that these replace. For another city, only the
    search's settings come along.
    """
    old = workspace.choices
    if not same_zones(old.problem, loaded.problem):
        names = [name for name, setting in settings_of(old.settings).items() if setting.group == Group.SEARCH]
        return replace(loaded, settings={name: getattr(old.settings, name) for name in names})

    problem = _with_streets_and_names(loaded.problem, workspace, keeps_names)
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


def _with_streets_and_names(problem: Problem, workspace: Workspace, keeps_names: bool) -> Problem:
    old = workspace.problem
    if workspace.streets:
        from tnd_core.inputs.supply.streets.distances import with_streets

        positions = np.array([old.position(zone) for zone in problem.known.ids])
        problem = with_streets(problem, workspace.streets.take(positions))
    if keeps_names and not problem.known.names:
        problem = with_zone_names(problem, dict(zip(old.known.ids, old.known.names, strict=False)))
    return problem


def _with_its_lines(workspace: Workspace) -> Study:
    """The study's lines are scored on the other trips, and not planned again."""
    study = workspace.choices.to_study()
    if study.plan or not workspace.choices.lines.wanted:
        return study
    return replace(study, plan=known_study(workspace.results).plan)
