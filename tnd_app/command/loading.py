"""From the options of `tnd solve` to a workspace."""

import sys
from dataclasses import replace
from pathlib import Path

from tnd_app import demo
from tnd_app.command.arguments import Arguments
from tnd_app.command.chosen import (
    chosen_operation,
    chosen_reading,
    chosen_rules,
    chosen_service,
    chosen_settings,
    options_renamed,
)
from tnd_app.command.journey_files import with_places_and_counts
from tnd_app.workspace import tasks
from tnd_app.workspace.choices import Choices, Today
from tnd_app.workspace.line_edits import LineEdits
from tnd_app.workspace.network_edits import NetworkEdits
from tnd_app.workspace.results import Effort
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, SolverError, Study, open_study
from tnd_core.analysis.districts import has_work_on_zones, merging_of, with_merging
from tnd_core.analysis.place_names import with_place_names, with_todays_lines_renamed
from tnd_core.analysis.timetables.setting_out import walks_on
from tnd_core.inputs.demand.own_ends import read_own_ends
from tnd_core.inputs.options import ReadOptions, as_list, name_of_trips
from tnd_core.inputs.problem import read_logged
from tnd_core.inputs.read_log import Progress, ReadLog
from tnd_core.inputs.supply.gtfs.between_zones import HOURS
from tnd_core.inputs.supply.streets.distances import read_streets
from tnd_core.inputs.supply.streets.footpaths import read_footpaths
from tnd_core.inputs.supply.todays_network import read_today
from tnd_core.model.door_to_door import DoorToDoor
from tnd_core.model.notice import notes_among, texts, warnings_among
from tnd_core.model.role import Role
from tnd_core.model.service import MILES
from tnd_core.model.settings import Settings
from tnd_core.model.study import Networks
from tnd_core.model.zoned import in_unit
from tnd_core.model.zoning import Merging
from tnd_core.solvers.trees.extra_links import MOST_SHOWN
from tnd_core.solvers.trees.methods import refusal


def load(arguments: Arguments, progress: Progress, todays_log: ReadLog) -> Workspace:
    """A study file gives the city, the rules and the scenarios. Its results are found again."""
    options = chosen_reading(arguments.reading, arguments.one_trip_a_row)
    study = _open(arguments, options, progress) if arguments.study else _read_city(arguments, options, progress)
    if arguments.existing:
        study = _with_today(study, arguments, options, todays_log)
    study = _as_asked(study, arguments)
    given = study.door_to_door
    settings = chosen_settings(arguments, Settings.of(study.settings))
    if given.existing:
        given = with_places_and_counts(given, options, todays_log)
        if settings.fleet or options["places"] or options["route_counts"]:
            given = _with_ends_and_paths(given, study, arguments, options, todays_log)
    elif options["places"] or options["route_counts"]:
        raise InputError("--places and --route-counts are for a timetable. Give a GTFS feed with --existing.")
    start = study.plan.lines if study.plan else ()
    choices = Choices(
        problem=study.problem,
        name=arguments.city_name or study.name,
        trips_name=study.trips_name,
        other_trips=study.other_trips,
        today=Today.of(study),
        settings=settings,
        service=chosen_service(arguments, study.service),
        operation=chosen_operation(arguments, study.operation),
        network=NetworkEdits(chosen_rules(arguments, study.rules)),
        lines=LineEdits(wanted=settings.fleet is not None, fixed=study.fixed_lines, start=start),
        scenarios=study.scenarios,
        match_today=arguments.match_today,
        door_to_door=given,
        habits=replace(study.habits, **arguments.habits),
    )
    _check_that_it_can_be_done(choices)
    effort = Effort(
        quick_lines=False,
        links_for_targets=MOST_SHOWN if arguments.match_today else settings.extra_links,
        prices_hubs=arguments.hub_prices or "prices" in (arguments.report_part or ()),
    )
    workspace = Workspace(choices, effort)
    if arguments.confidence:
        workspace.jobs.start(tasks.resampling(choices), wanted=0)  # it runs when its step comes
    return workspace


def _open(arguments: Arguments, options: ReadOptions, progress: Progress) -> Study:
    assert arguments.study is not None
    study = open_study(arguments.study)
    if options["streets"]:
        study = study.moved_to(read_streets(study.problem, options["streets"], options, ReadLog(progress)))
    return study.with_trips(arguments.trips_name) if arguments.trips_name else study


def _read_city(arguments: Arguments, options: ReadOptions, progress: Progress) -> Study:
    if not (arguments.zones or arguments.demand or options["trip_ends"]):
        problem = demo.as_demo(read_logged(demo.ZONES, demo.TRIPS, options, ReadLog(progress)))
        return Study(problem, demo.NAME, trips_name=arguments.trips_name or demo.TRIPS_NAME)
    problem = read_logged(arguments.zones, arguments.demand, options, ReadLog(progress))
    zones = next(file for file in (arguments.zones, options["stops"]) if file)
    trips = as_list(arguments.demand) or as_list(options["trip_ends"])
    return Study(problem, Path(zones).stem, trips_name=arguments.trips_name or name_of_trips(trips, options))


def _as_asked(study: Study, arguments: Arguments) -> Study:
    """With names for numbered zones, and in districts and miles if those are wanted."""
    named = with_place_names(study.problem, study.door_to_door.existing)
    if named is not study.problem:
        study = with_todays_lines_renamed(study.moved_to(named))
    if arguments.merging and (asked := Merging(**arguments.merging)) != merging_of(study.problem):
        if has_work_on_zones(study):
            print(
                "WARNING: The study's scenarios, lines and rules for zones do not fit other zones, and are left out.",
                file=sys.stderr,
            )
        study = with_merging(study, asked)
    return study.moved_to(in_unit(study.problem, MILES)) if arguments.miles else study


def _with_today(study: Study, arguments: Arguments, options: ReadOptions, log: ReadLog) -> Study:
    if arguments.existing_stops:
        options = options | {"stops": arguments.existing_stops, "stop_id": None, "stop_xy": None, "stop_layer": None}
    options = options | {"stop_id": arguments.existing_stop_id or options["stop_id"]}
    with options_renamed(stop_id="existing_stop_id"):
        found = read_today(study.problem, arguments.existing or (), options, log)
    notices = (*demo.notices_about(arguments.existing or ()), *log.notices)
    first, last = options["service_hours"] or HOURS
    return replace(
        study.having(Networks(existing=found.network)),
        timetable=found.lines,
        today_warnings=texts(warnings_among(notices)),
        today_notes=texts(notes_among(notices)),
        today_notices=notices,
        today_as_read=found.as_read,
        door_to_door=replace(study.door_to_door, existing=found.timetable, hours=(first, last)),
    )


def _with_ends_and_paths(
    given: DoorToDoor, study: Study, arguments: Arguments, options: ReadOptions, log: ReadLog
) -> DoorToDoor:
    """The city has been read from these files already, so a fault here only makes the journeys rougher."""
    today = given.existing
    assert today is not None
    try:
        if arguments.demand:
            zones = arguments.zones or options["stops"]
            ends = read_own_ends(arguments.demand, zones, today.stops, options, ReadLog(log.progress))
            given = replace(given, own_ends={study.trips_name: ends} if ends else {})
        if options["streets"]:
            paths = read_footpaths(options["streets"], today.stop_points, options, ReadLog(log.progress))
            walks_on(paths, today)  # it refuses streets that miss the stops
            given = replace(given, paths=paths)
    except InputError as error:
        print(f"WARNING: The journeys from door to door do without one of the files. {error}", file=sys.stderr)
    return given


def _check_that_it_can_be_done(choices: Choices) -> None:
    settings, has_today = choices.settings, choices.today.network is not None
    if choices.match_today and not has_today:
        raise InputError("--match-today needs today's network. Give it with --existing.")
    if settings.extend == Role.EXISTING and not has_today:
        raise InputError("--extend-existing needs today's network. Give it with --existing.")
    if settings.fleet and settings.lines_on == Role.EXISTING and not has_today:
        raise InputError("The lines are to follow today's network. Give it with --existing, or change --lines-on.")
    if settings.fleet and settings.lines_on == Role.EXTENDED and not (settings.extra_links or choices.match_today):
        raise InputError("The lines are to follow extra links. Give --extra-links, or change --lines-on.")
    if reason := refusal(choices.problem, settings.method, choices.rules, settings.objective):
        raise SolverError(reason.summary, advice=reason.advice)
