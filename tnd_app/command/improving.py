"""The work of `tnd improve`."""

import threading
from dataclasses import replace

from tnd_app.command.comparing import Comparing
from tnd_app.command.ctrl_c import ctrl_c_sets
from tnd_app.command.improve_arguments import ImproveArguments
from tnd_app.command.progress_bar import Show, progress_bar
from tnd_core import InputError, SolverError
from tnd_core.analysis.timetables.improving.appraiser import Appraiser
from tnd_core.analysis.timetables.improving.finding import Finder
from tnd_core.inputs.demand.trip_times import read_trips_by_hour
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets.roads import read_roads
from tnd_core.model.improvement import Improvement
from tnd_core.model.limits import Limits
from tnd_core.outputs.files.changed_feed.writing import improved_timetable
from tnd_core.outputs.text import change_findings


def run(arguments: ImproveArguments) -> None:
    limits = arguments.limits
    if arguments.existing and not (arguments.demand or arguments.reading["trip_ends"]):
        raise InputError("A timetable is improved for its passengers' trips. Give those with --demand.")
    if arguments.out and (arguments.out / "gtfs.zip").resolve() in (
        path.resolve() for path in arguments.existing or []
    ):
        raise InputError("The new gtfs.zip would replace today's feed. Choose another folder for --out.")
    with progress_bar() as show:
        comparing = Comparing(arguments, show)
        found = _search(comparing, arguments, limits, show)
        show(0, "Writing the feed")
        comparing.given = replace(comparing.given, proposed=improved_timetable(found))
        comparing.timed("improve")
        comparing.judge(found)
    comparing.print(found)
    if unmet := change_findings.unmet_limits(found):
        raise SolverError(f"The result is the nearest that was found. {unmet} Loosen a limit, or search for longer.")


def _search(comparing: Comparing, arguments: ImproveArguments, limits: Limits, show: Show) -> Improvement:
    given, options, roads = comparing.given, comparing.options, None
    assert given.existing and comparing.trips
    by_hour = read_trips_by_hour(arguments.demand, options, comparing.trips_log) if arguments.demand else ()
    appraiser = Appraiser(given, comparing.trips, comparing.habits, comparing.operation.rest, limits, by_hour)
    if options["streets"]:
        roads = read_roads(options["streets"], given.existing.stop_points, options, ReadLog(show))
    stop, so_far = threading.Event(), [""]

    def keep(best: Improvement) -> None:
        so_far.append(f": {best.steps[-1].minutes / best.steps[0].minutes - 1:+.1%} so far")

    with ctrl_c_sets(stop):
        finder = Finder(appraiser, roads, stop)
        return finder.find(lambda share: show(share, f"Searching{so_far[-1]}. Ctrl-C keeps what is found"), keep)
