"""The work of `tnd compare`."""

import time
from dataclasses import replace
from pathlib import Path

from tnd_app import demo
from tnd_app.command import printing
from tnd_app.command.chosen import chosen_reading
from tnd_app.command.compare_arguments import CompareArguments
from tnd_app.command.journey_files import with_places_and_counts
from tnd_app.command.json_output import print_judgement_json
from tnd_app.command.progress_bar import progress_bar
from tnd_app.workspace.journeys import with_sample_size
from tnd_core import Habits, InputError, Problem, Service, Study, Timetable
from tnd_core.analysis.timetables.judging import judge
from tnd_core.analysis.timetables.zone_trips import trips_of
from tnd_core.inputs.demand.own_ends import read_own_ends
from tnd_core.inputs.options import ReadOptions, span_of
from tnd_core.inputs.places.near_stops import check_near
from tnd_core.inputs.problem import read_logged
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.gtfs.timetable import read_timetable_logged
from tnd_core.inputs.supply.streets.footpaths import read_footpaths
from tnd_core.model.door_to_door import HOURS, DoorToDoor, DoorTrips
from tnd_core.model.judgement import Judgement
from tnd_core.model.notice import warnings_among
from tnd_core.model.operation import Operation
from tnd_core.model.settings import Settings
from tnd_core.outputs.files.journey_files import judgement_files
from tnd_core.outputs.text import journey_findings
from tnd_core.storage.atomic import write_atomically
from tnd_core.storage.study_file import study_bytes


def run(arguments: CompareArguments) -> None:
    _check(arguments)
    settings, habits = Settings(**arguments.settings), Habits(**arguments.habits)
    operation = Operation(**arguments.operation)
    options = chosen_reading(arguments.reading, arguments.one_trip_a_row)
    title = settings.title or ("Today's timetable and a proposal" if arguments.proposed else "Today's timetable")
    written = []
    with progress_bar() as show:
        started, log = time.perf_counter(), ReadLog(show)
        given = _read_timetables(arguments, options, log)
        trips, problem = _read_trips(arguments, given, options, log)
        trips = with_sample_size(trips, settings.sample_size) if trips else None
        read = time.perf_counter()
        judgement = judge(given, trips, habits, operation, lambda share: show(share, "Following passengers"))
        seconds = {"read": read - started, "compare": time.perf_counter() - read}
        if arguments.out:
            files = judgement_files(judgement, title)
            if problem:
                files["study.tnd"] = _study(problem, given, judgement, settings, operation)
            for name, content in files.items():
                written.append(arguments.out / name)
                write_atomically(written[-1], content)

    printing.print_guesses(log.guesses)
    notices = [*judgement.notices, *log.notices]
    if arguments.json:
        doubts = filter(None, [journey_findings.firmness(judgement), *journey_findings.against_counts(judgement)])
        printing.print_notices(notices + warnings_among(doubts))
        print_judgement_json(judgement, seconds)
    else:
        printing.print_notices(notices)
        printing.print_judgement(judgement, title, written)


def _check(arguments: CompareArguments) -> None:
    """Refuse bad options before any file is read."""
    reading, out = arguments.reading, arguments.out
    has_trips = arguments.demand or reading["trip_ends"]
    conflicts = {
        "Give today's GTFS feed with --existing.": not arguments.existing,
        "A timetable is judged on trips, on places, or on both. Give --demand or --places.": not (
            has_trips or reading["places"]
        ),
        "--proposed-date is the day of a proposal. Give its feed with --proposed.": (
            arguments.proposed_date and not arguments.proposed
        ),
        "--route-counts are held against the trips. Give those with --demand.": reading["route_counts"]
        and not has_trips,
        "--people and --jobs are columns of --places. Give that file.": (
            (reading["people"] or reading["jobs"]) and not reading["places"]
        ),
        "Give either --count or --one-trip-a-row, not both.": reading["count"] and arguments.one_trip_a_row,
        f"--out needs a folder, but there is a file in the way of {out}. Choose another.": (
            out and any(folder.is_file() for folder in (out, *out.parents))
        ),
    }
    for message, applies in conflicts.items():
        if applies:
            raise InputError(message)
    span_of(arguments.service_hours or HOURS, "--service-hours")


def _read_timetables(arguments: CompareArguments, options: ReadOptions, log: ReadLog) -> DoorToDoor:
    """With the places, the counts and the streets."""

    def timetable(feeds: list[Path], day: str | None) -> Timetable:
        own_log = ReadLog(log.progress, notices=demo.notices_about(feeds))
        return read_timetable_logged(feeds, options | {"service_date": day}, own_log)

    today = timetable(arguments.existing or [], arguments.service_date)
    given = DoorToDoor(today, hours=arguments.service_hours or HOURS)
    if arguments.proposed:
        try:
            given = replace(given, proposed=timetable(arguments.proposed, arguments.proposed_date))
        except InputError as error:
            raise InputError(f"In the proposal: {error}") from None
    if options["streets"]:
        given = replace(given, paths=read_footpaths(options["streets"], today.stop_points, options, log))
    return with_places_and_counts(given, options, log)


def _read_trips(
    arguments: CompareArguments, given: DoorToDoor, options: ReadOptions, log: ReadLog
) -> tuple[DoorTrips | None, Problem | None]:
    """The zones are read where the trips need them, or for the study of --out."""
    assert given.existing is not None
    trips, zones = None, arguments.zones or options["stops"]
    if arguments.demand:
        own_log = ReadLog(log.progress, guesses=log.guesses)
        trips = read_own_ends(arguments.demand, arguments.zones, given.existing.stops, options, own_log)
    if not (arguments.demand or options["trip_ends"]) or (trips and not (arguments.zones and arguments.out)):
        return trips, None
    if zones is None:
        raise InputError("These trips have no positions. Give their zones with --zones, or their stops with --stops.")
    problem = read_logged(arguments.zones, arguments.demand, options | {"streets": None}, ReadLog(log.progress))
    if trips is None:
        log.guesses |= problem.account.guesses
        trips = replace(trips_of(problem, given.places), notices=problem.account.notices)
        check_near(trips.points, given.existing.stop_points, "the zones")
    return trips, problem


def _study(
    problem: Problem, given: DoorToDoor, judgement: Judgement, settings: Settings, operation: Operation
) -> bytes:
    habits = judgement.habits
    study = Study(
        problem,
        settings=settings.to_json(),
        service=Service(wait_weight=habits.wait_weight, transfer_penalty=habits.transfer_penalty),
        operation=operation,
        door_to_door=given,
        habits=habits,
        judgement=judgement,
    )
    return study_bytes(study)
