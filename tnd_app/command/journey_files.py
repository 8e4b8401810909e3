"""Reading what timetables are judged on, for both commands."""

from dataclasses import replace

from tnd_app import demo
from tnd_core.inputs.options import ReadOptions
from tnd_core.inputs.places.land_use import read_land_use
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.route_counts import read_route_counts
from tnd_core.model.door_to_door import DoorToDoor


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
