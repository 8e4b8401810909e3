"""Today's network, from a GTFS feed, a table of links or route lines."""

from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

import numpy as np

from tnd_core.compiled import Ints
from tnd_core.errors import InputError
from tnd_core.inputs.options import Files, ReadOptions, as_list, complete
from tnd_core.inputs.places.by_id import UNKNOWN, ZoneFinder
from tnd_core.inputs.places.by_position import OUTSIDE
from tnd_core.inputs.places.features import read_features
from tnd_core.inputs.places.gis_layers import is_gis
from tnd_core.inputs.places.purposes import ROUTES
from tnd_core.inputs.places.zones_and_stops import Places
from tnd_core.inputs.read_log import ReadLog, advice_of, details_of
from tnd_core.inputs.supply.gtfs.between_zones import FeedsBetweenZones
from tnd_core.inputs.supply.route_lines import route_links
from tnd_core.inputs.tables.archives import SHAPEFILE_PARTS, Source, one_table, unpack
from tnd_core.inputs.tables.context import Reading, start_reading
from tnd_core.inputs.tables.end_columns import guess_ends
from tnd_core.inputs.tables.feeds import find_feeds
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.table import Table
from tnd_core.model.network import Network
from tnd_core.model.notice import LINKS_LEFT_OUT, NO_LINES, RARE_LINKS, warnings_among
from tnd_core.model.plan import Plan
from tnd_core.model.problem import Problem, located
from tnd_core.model.service import Service
from tnd_core.model.timetable import Timetable
from tnd_core.model.todays_lines import TodayAsRead, TodaysLines
from tnd_core.model.zoned import today_as_read, today_on
from tnd_core.phrases import counted, listing, sentences


@dataclass(frozen=True)
class Today:
    network: Network
    lines: TodaysLines | None = None  # where a GTFS feed gave them
    timetable: Timetable | None = None
    as_read: TodayAsRead | None = None  # where the problem's zones are merged


def read_network(problem: Problem, file: Files, **options: Unpack[ReadOptions]) -> Network:
    """Read today's network: the links between zones that a service calls at one after the other.

    Links at stops outside every zone are left out. So are a feed's links that run on under a tenth of its days, or,
    with `service_date`, those that do not run on that day.

    Args:
        problem: The city, from `read_problem`, whose zones have positions.
        file: A GTFS feed, route lines in a GIS file, or a table of links between zones or, with `stops`, between
            stops; or a list of these, whose links are put together.
        **options: Any of `ReadOptions`. Most useful are `stops`, `existing_columns`, `existing_layer` and `crs`, and
            for a feed `service_date` and `route_types`.

    Returns:
        The links, measured in the problem's unit. They may pass through zones with no trips, and need not join every
        zone.

    Raises:
        ChoiceError: The files leave a question open. Its `option` must be set to one of its `choices`.
        InputError: A file or an option cannot be used, the zones have no positions, or no two zones are linked.
    """
    return read_today(problem, file, complete(options), ReadLog(), lines=False).network


def read_plan(problem: Problem, file: Files, service: Service | None = None, **options: Unpack[ReadOptions]) -> Plan:
    """Read today's lines from GTFS, scored like any plan.

    They are the trips that start within `service_hours` on `service_date`: by default, 07:00 to 09:00 on a
    weekday with the median number of trips. Trips of a route that call at the same zones in turn are one line.

    Args:
        problem: The city, from `read_problem`, whose zones have positions.
        file: A GTFS feed, as a zip or a folder, or a list of feeds.
        service: How the lines are scored, such as the speed in km/h and the transfer penalty in minutes. With None,
            the defaults of `Service`.
        **options: Any of `ReadOptions`. Most useful are `service_date`, `service_hours` and `route_types`.

    Returns:
        A plan of one-way lines. A line's headway, in minutes, is the length of the hours over its number of trips.
        Ride times come from the problem's distances and `service`, not from the timetable.

    Raises:
        ChoiceError: The feeds have no routes of a type in `route_types`.
        InputError: A file or an option cannot be used, the zones have no positions, or no trip between zones starts
            within the hours.
    """
    log = ReadLog()
    today = read_today(problem, file, complete(options), log).lines
    if today is None:
        notices = log.with_code(NO_LINES)
        cause = details_of(notices) or "Lines need a GTFS feed."
        raise InputError(f"{cause} Bring a feed with times, or choose other hours.", advice=advice_of(notices))
    return Plan(problem, today.lines, service)


def read_today(problem: Problem, files: Files, options: ReadOptions, log: ReadLog, *, lines: bool = True) -> Today:
    """As `read_network`, and with a feed's `lines` and timetable too. `log` gets the choices and the notices."""
    if problem.known.source:
        in_zones = read_today(problem.known.source, files, options, log, lines=lines)
        as_read = today_as_read(in_zones.network, in_zones.lines)
        return Today(*today_on(problem, as_read), in_zones.timetable, as_read)
    geography = located(problem, "today's network")
    paths = list(dict.fromkeys(Path(file).expanduser().resolve() for file in as_list(files)))
    name = ", ".join(path.name for path in paths)
    feeds = []
    todays_lines = timetable = None
    found: list[Ints] = [np.zeros((0, 2), np.int64)]
    with start_reading(options, log) as reading:
        finder = ZoneFinder(Places("the city", problem.known.ids, geography), reading)
        for path in paths:
            sources = unpack(path, reading)
            if inside := find_feeds(path, sources, reading, "stop_times.txt"):
                feeds += inside
            elif any(is_gis(source) or source.suffix in SHAPEFILE_PARTS for source in sources):
                shapes = read_features(path, ROUTES, reading).shapes
                found.append(route_links(shapes, path.name, geography, finder.locator))
            else:
                found.append(_table_links(one_table(path, reading), finder, reading))
        if feeds:
            between_zones = FeedsBetweenZones(problem, feeds, finder, reading)
            found.append(between_zones.links())
            if lines:
                todays_lines, timetable = between_zones.lines(), between_zones.timetable()
        elif options["service_date"] or options["service_hours"] or options["route_types"]:
            log.warn(
                "feed-options-not-used",
                "The date, hours and route types were not used, as today's network does not come from a timetable.",
                f"The date, hours and route types were not used: they are for a GTFS feed, and {name} is none.",
            )
    pairs = np.concatenate(found)
    pairs = pairs[(pairs >= 0).all(axis=1) & (pairs[:, 0] != pairs[:, 1])]
    measured = np.isfinite(problem.known.distance[pairs[:, 0], pairs[:, 1]])
    if not measured.all():
        unmeasured = len(np.unique(np.sort(pairs[~measured], axis=1), axis=0))
        log.warn(
            LINKS_LEFT_OUT,
            f"Today's network leaves out {counted(unmeasured, 'link')} that the table of distances cannot measure.",
            f"{name}: links that your table of distances cannot measure were left out.",
        )
    if not (measured.any() or todays_lines):
        message = (
            f"{name} links no two zones. Check that it covers this city; links between stops need a file of stops."
        )
        causes = warnings_among(log.notices) + log.with_code(RARE_LINKS)
        raise InputError(sentences(message, details_of(causes)), advice=advice_of(causes))
    log.note("network-source", f"Today's network is from {name}.")
    return Today(Network(problem, pairs[measured].tolist()), todays_lines, timetable)


def _table_links(source: Source, finder: ZoneFinder, reading: Reading) -> Ints:
    """The zones at the two ends of each link in a table. An end that has no zone is negative."""
    table = Table.open(source, reading, "existing_layer")
    origin, destination = guess_ends(table)
    guess = [origin, destination] if origin and destination else None
    columns = table.choose_several("existing_columns", guess, "the columns of a link's two ends", 2)
    rows = table.select(f"DISTINCT {', '.join(map(table.cell, columns))}")
    ends = [reading.masked(id_text(end)) for row in rows for end in row]
    labels, which = np.unique(np.array(ends, object), return_inverse=True)
    zones = finder.place(labels.tolist(), table.name).zones
    for reason, fault in ((OUTSIDE, "outside every zone"), (UNKNOWN, "not known as a zone or stop")):
        unplaced = labels[zones == reason]
        if len(unplaced):
            places = f"{counted(len(unplaced), 'place')} {fault}"
            reading.log.warn(
                LINKS_LEFT_OUT,
                f"Links at {places} were left out.",
                f"{table.name}: links were left out at {places}: {listing(unplaced, 3)}.",
            )
    return zones[which].reshape(-1, 2)
