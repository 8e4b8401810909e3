"""From one workspace to the next, when its zones, trips, distances or names change."""

from dataclasses import replace

import numpy as np

from tnd_app.workspace.steps import known_study
from tnd_app.workspace.workspace import TABU_SETTINGS, Workspace, unused_name
from tnd_core import Problem, Study
from tnd_core.problem import located, with_zone_names
from tnd_core.settings import Settings
from tnd_core.study import same_figures

_FOR_ANY_CITY = ("method", "seed", "time_limit", *TABU_SETTINGS)


def same_zones(a: Problem, b: Problem) -> bool:
    def nodes(problem: Problem) -> dict[str, list[float]]:
        return dict(zip(problem.known.ids, located(problem, "a map").nodes.tolist(), strict=True))

    return nodes(a) == nodes(b)


def moved_to(old: Workspace, problem: Problem) -> Workspace:
    """For the same zones and trips, with other distances or names."""
    study = known_study(old) if same_figures(old.problem, problem) else old.own_work()
    return _successor(old, study.moved_to(problem))


def with_trips(old: Workspace, name: str) -> Workspace:
    return _successor(old, _with_its_lines(old).with_trips(name))


def after_loading(old: Workspace, loaded: Study, *, corrects: str | None = None, keeps_names: bool = True) -> Workspace:
    """For newly read files. Where the zones are the same, the planner's work comes along and the trips join the other
    sets, so that a peak design can be held against the weekend. `corrects` names a set that these replace."""
    problem, hours = loaded.problem, loaded.service.trip_hours
    if not same_zones(old.problem, problem):
        new = Workspace.of(loaded)
        new.settings = Settings(**{name: getattr(old.settings, name) for name in _FOR_ANY_CITY})
        return new
    if old.streets:
        from tnd_core.inputs.supply.streets.distances import with_streets

        positions = np.array([old.problem.position(zone) for zone in problem.known.ids])
        problem = with_streets(problem, old.streets.take(positions))
    if not problem.known.names and keeps_names:
        problem = with_zone_names(problem, dict(zip(old.problem.known.ids, old.problem.known.names, strict=False)))
    study = known_study(old) if same_figures(old.problem, problem) else _with_its_lines(old)
    name = loaded.trips_name
    if old.problem.account.synthetic:  # the demo's trips must not pass for the planner's
        study = replace(study, name=loaded.name, trips_name=name)
    elif problem.zone_ids == old.problem.zone_ids and np.array_equal(problem.demand, old.problem.demand):
        name, hours = old.trips_name, hours or old.lines.service.trip_hours
    elif name != corrects:
        name = unused_name(name, [old.trips_name, *old.other_trips])
    return _successor(old, study.adding_trips(problem, name, hours))


def _with_its_lines(old: Workspace) -> Study:
    """The lines on screen are scored on the other trips, and not planned again."""
    return replace(old.own_work(), plan=old.lines.edited or old.lines.standing)


def _successor(old: Workspace, study: Study) -> Workspace:
    new = Workspace.of(study)
    new.lines.wanted, new.view = old.lines.wanted, replace(old.view, line=None, choices=dict(old.view.choices))
    return new
