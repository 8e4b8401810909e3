"""Today's network, from a GTFS feed, a table of links or route lines."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

import numpy as np

from tnd_core.compiled import Ints
from tnd_core.errors import InputError
from tnd_core.inputs.options import Files, ReadOptions, as_list, complete
from tnd_core.inputs.places.by_id import UNKNOWN, Placement, ZoneFinder
from tnd_core.inputs.places.by_position import OUTSIDE
from tnd_core.inputs.places.features import read_features
from tnd_core.inputs.places.gis_layers import is_gis
from tnd_core.inputs.places.roles import ROUTES
from tnd_core.inputs.places.zones_and_stops import Places
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.gtfs.timetables import Timetables
from tnd_core.inputs.supply.route_lines import route_links
from tnd_core.inputs.tables.archives import SHAPEFILE_PARTS, Source, one_table, unpack
from tnd_core.inputs.tables.context import Reading, start_reading
from tnd_core.inputs.tables.end_columns import guess_ends
from tnd_core.inputs.tables.feeds import find_feeds
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.table import Table
from tnd_core.model.network import Network
from tnd_core.model.notice import NO_LINES, RARE_LINKS, texts, warnings_among
from tnd_core.model.plan import Plan
from tnd_core.model.problem import Problem, located
from tnd_core.model.service import Service
from tnd_core.model.todays_lines import TodaysLines
from tnd_core.phrases import counted, listing


@dataclass(frozen=True)
class Today:
    network: Network
    timetable: TodaysLines | None = None  # where a GTFS feed gave lines


def read_network(problem: Problem, file: Files, **options: Unpack[ReadOptions]) -> Network:
    """The links between zones that a service calls at one after the other.

    `file` is a GTFS feed, route lines in a GIS file, or a table of links between zones or, with
    `stops=FILE`, between stops; or a list of these. The options are those of `read_problem`.
    """
    return read_today(problem, file, complete(options), ReadLog(), lines=False).network


def read_plan(problem: Problem, file: Files, service: Service | None = None, **options: Unpack[ReadOptions]) -> Plan:
    """Today's lines, from one GTFS feed or several, scored like any plan.

    They are the trips that start within `service_hours` on `service_date`: by default, 07:00 to 09:00 on a
    weekday with the median number of trips. `route_types` picks among the routes.
    """
    log = ReadLog()
    if (timetable := read_today(problem, file, complete(options), log).timetable) is None:
        told = texts(log.with_code(NO_LINES)) or ("Lines need a GTFS feed.",)
        raise InputError(f"{' '.join(told)} Bring a feed with times, or choose other hours.")
    return Plan(problem, timetable.lines, service)


def read_today(problem: Problem, files: Files, options: ReadOptions, log: ReadLog, *, lines: bool = True) -> Today:
    geography = located(problem, "today's network")
    paths = list(dict.fromkeys(Path(file).expanduser().resolve() for file in as_list(files)))
    name, feeds, timetable = ", ".join(path.name for path in paths), [], None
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
            timetables = Timetables(problem, feeds, finder, reading)
            found.append(timetables.links())
            timetable = timetables.lines() if lines else None
        elif options["service_date"] or options["service_hours"] or options["route_types"]:
            log.warn(f"The date, hours and route types were not used: they are for a GTFS feed, and {name} is none.")
    pairs = np.concatenate(found)
    pairs = pairs[(pairs >= 0).all(axis=1) & (pairs[:, 0] != pairs[:, 1])]
    measured = np.isfinite(problem.known.distance[*pairs.T])
    if not measured.all():
        log.warn(f"{name}: links that your table of distances cannot measure were left out.")
    if not (measured.any() or timetable):
        raise InputError(
            f"{name} links no two zones. Check that it covers this city; links between stops need a file of stops. "
            + " ".join(texts([*warnings_among(log.notices), *log.with_code(RARE_LINKS)]))
        )
    log.note(f"Today's network is from {name}.")
    return Today(Network(problem, pairs[measured].tolist()), timetable)


def _table_links(source: Source, finder: ZoneFinder, reading: Reading) -> Ints:
    table = Table.open(source, reading, "existing_layer")
    guess = [name for name in guess_ends(table) if name]
    ends = table.choose_several(
        "existing_columns", guess if len(guess) == 2 else None, "the columns of a link's two ends", 2
    )
    rows = f"SELECT {', '.join(map(table.cell, ends))} FROM {table.view}"
    return _zone_pairs(table, rows, lambda labels: finder.place(labels, table.name))


def _zone_pairs(table: Table, rows: str, place: Callable[[list[str]], Placement]) -> Ints:
    """`rows` is a query for the ids at the two ends of each link."""
    reading = table.reading
    ends = [
        reading.masked(id_text(end))
        for row in reading.database.rows(f"SELECT DISTINCT * FROM ({rows})", table.name)
        for end in row
    ]
    labels, which = np.unique(np.array(ends, object), return_inverse=True)
    zones = place(labels.tolist()).zones
    for reason, fault in ((OUTSIDE, "outside every zone"), (UNKNOWN, "not known as a zone or stop")):
        if len(lost := labels[zones == reason]):
            reading.log.warn(
                f"{table.name}: links were left out at {counted(len(lost), 'place')} {fault}: {listing(lost, 3)}."
            )
    return zones[which].reshape(-1, 2)
