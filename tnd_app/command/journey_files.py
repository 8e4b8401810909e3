"""Reading the timetables and what they are judged on, for every command."""

from dataclasses import replace
from pathlib import Path

from tnd_app import demo
from tnd_app.command.compare_arguments import CompareArguments
from tnd_core import InputError, Problem, Timetable
from tnd_core.analysis.timetables.zone_trips import trips_of
from tnd_core.inputs.demand.own_ends import read_own_ends
from tnd_core.inputs.options import ReadOptions, span_of
from tnd_core.inputs.places.land_use import read_land_use
from tnd_core.inputs.places.near_stops import check_near
from tnd_core.inputs.problem import read_logged
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.gtfs.timetable import read_timetable_logged
from tnd_core.inputs.supply.route_counts import read_route_counts
from tnd_core.inputs.supply.streets.footpaths import read_footpaths
from tnd_core.model.door_to_door import HOURS, DoorToDoor, DoorTrips


def with_places_and_counts(given: DoorToDoor, options: ReadOptions, log: ReadLog) -> DoorToDoor:
    """`given` must have today's timetable. `log` gets the guesses, and the places keep their own notices."""
    today = given.existing
    assert today is not None
    if options["places"]:
        own_log = ReadLog(log.progress, guesses=log.guesses, notices=demo.notices_about([options["places"]]))
        given = replace(given, places=read_land_use(options["places"], today.stop_points, options, own_log))
    if options["route_counts"]:
        given = replace(given, route_counts=read_route_counts(options["route_counts"], today, options, log))
    return given


def check(arguments: CompareArguments) -> None:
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


def read_timetables(arguments: CompareArguments, options: ReadOptions, log: ReadLog) -> DoorToDoor:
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


def read_trips(
    arguments: CompareArguments, given: DoorToDoor, options: ReadOptions, log: ReadLog
) -> tuple[DoorTrips | None, Problem | None]:
    """The zones are read where the trips need them, or for the study of --out. The trips keep `log`'s notices."""
    assert given.existing is not None
    trips, zones = None, arguments.zones or options["stops"]
    if arguments.demand:
        trips = read_own_ends(arguments.demand, arguments.zones, given.existing.stops, options, log)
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
