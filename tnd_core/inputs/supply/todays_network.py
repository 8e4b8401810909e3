"""Today's network, from a GTFS feed, a table of links or route lines."""

from collections.abc import Callable
from pathlib import Path
from typing import Unpack

import numpy as np

from tnd_core.compiled import Ints
from tnd_core.errors import InputError, listing
from tnd_core.inputs.options import File, ReadOptions, complete
from tnd_core.inputs.places.by_id import UNKNOWN, Placement, ZoneFinder
from tnd_core.inputs.places.by_position import OUTSIDE
from tnd_core.inputs.places.features import read_features
from tnd_core.inputs.places.gis_layers import is_gis
from tnd_core.inputs.places.roles import ROUTES
from tnd_core.inputs.places.zones_and_stops import Places
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.route_lines import route_links
from tnd_core.inputs.tables.archives import SHAPEFILE_PARTS, Source, member_named, one_table, unpack
from tnd_core.inputs.tables.context import Reading, pick, start_reading
from tnd_core.inputs.tables.end_columns import guess_ends
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.table import Table
from tnd_core.network import Network
from tnd_core.problem import Problem, located


def read_network(problem: Problem, file: File, **options: Unpack[ReadOptions]) -> Network:
    """The links between zones that a service calls at one after the other.

    `file` is a GTFS feed, route lines in a GIS file, or a table of links between zones or, with
    `stops=FILE`, between stops. The options are those of `read_problem`.
    """
    return read_network_logged(problem, file, complete(options), ReadLog())


def read_network_logged(problem: Problem, file: File, options: ReadOptions, log: ReadLog) -> Network:
    geography, name = located(problem, "today's network"), Path(file).name
    with start_reading(options, log) as reading:
        finder = ZoneFinder(Places("the city", problem.known.ids, geography), reading)
        sources = unpack(file, reading)
        if calls := member_named(sources, "stop_times.txt"):
            pairs = _gtfs_links(file, sources, calls, finder, reading)
        elif any(is_gis(source) or source.suffix in SHAPEFILE_PARTS for source in sources):
            pairs = route_links(read_features(file, ROUTES, reading).shapes, name, geography, finder.locator)
        else:
            pairs = _table_links(one_table(file, reading), finder, reading)
    pairs = pairs[(pairs >= 0).all(axis=1) & (pairs[:, 0] != pairs[:, 1])]
    measured = np.isfinite(problem.known.distance[*pairs.T])
    if not measured.all():
        log.warn(f"{name}: links that your table of distances cannot measure were left out.")
    if not measured.any():
        raise InputError(
            f"{name} links no two zones. Check that it covers this city; links between stops need a file of stops. "
            + " ".join(log.warnings)
        )
    return Network(problem, pairs[measured].tolist())


def _gtfs_links(file: File, sources: list[Source], calls: Source, finder: ZoneFinder, reading: Reading) -> Ints:
    if not member_named(sources, "stops.txt"):
        raise InputError(f"{Path(file).name} has no stops.txt. Bring the whole GTFS feed, as a zip.")
    stops = finder.read_stops(file)
    table = Table.open(calls, reading, "existing_layer")
    names = {name.lower(): table.cell(name) for name in table.names}
    if missing := {"trip_id", "stop_id", "stop_sequence"} - names.keys():
        raise InputError(
            f"{table.name} has no column {listing(sorted(missing))}, which GTFS requires. Export it again."
        )
    passes = " AND ".join(
        f"coalesce(trim({names.get(name, 'NULL')}), '') = '1'" for name in ("pickup_type", "drop_off_type")
    )
    rows = f"""SELECT {names["stop_id"]} AS origin, lead({names["stop_id"]}) OVER (
            PARTITION BY {names["trip_id"]} ORDER BY TRY_CAST({names["stop_sequence"]} AS DOUBLE)) AS destination
        FROM {table.view} WHERE NOT ({passes}) QUALIFY destination IS NOT NULL"""
    column = pick("stop_id", list(stops.attributes.columns), "stop_id", stops.name)
    return _zone_pairs(table, rows, lambda labels: finder.place_stops(labels, table.name, stops, column))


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
    for reason, fault in ((OUTSIDE, "lie outside every zone"), (UNKNOWN, "are no known zone or stop")):
        if len(lost := labels[zones == reason]):
            reading.log.warn(
                f"{table.name}: {len(lost):,} id(s) {fault} ({listing(lost, 3)}); their links were left out."
            )
    return zones[which].reshape(-1, 2)
