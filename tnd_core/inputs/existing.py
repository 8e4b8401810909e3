"""Today's network, from a GTFS feed, a table of links or route lines; and barriers."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from tnd_core.compiled import Ints
from tnd_core.errors import InputError, listing
from tnd_core.geography import Geography, Shapes
from tnd_core.inputs.features import BARRIERS, ROUTES, is_gis, read_features
from tnd_core.inputs.files import SHAPEFILE_PARTS, Source, member_named, one_table, unpack
from tnd_core.inputs.gazetteer import UNKNOWN, Gazetteer, Placement
from tnd_core.inputs.locator import OUTSIDE, Locator
from tnd_core.inputs.log import ReadLog
from tnd_core.inputs.options import File, ReadOptions
from tnd_core.inputs.places import Places
from tnd_core.inputs.reading import Reading, pick, start_reading
from tnd_core.inputs.table import Table
from tnd_core.inputs.tally import Tally, sum_rows
from tnd_core.inputs.trips import guess_ends
from tnd_core.network import Network
from tnd_core.problem import Problem, located

_STEP_DEGREES = 0.0005  # about 50 m: how finely a route is followed past point zones


def read_network(problem: Problem, file: File, **options: Any) -> Network:
    """The links between zones that a service calls at one after the other.

    `file` is a GTFS feed, route lines in a GIS file, or a table of links between zones or, with
    `stops=FILE`, between stops. The options are those of `read_problem`.
    """
    return read_network_logged(problem, file, ReadOptions.named(options), ReadLog())


def read_network_logged(problem: Problem, file: File, options: ReadOptions, log: ReadLog) -> Network:
    geography, name = located(problem, "today's network"), Path(file).name
    with start_reading(options, log) as reading:
        gazetteer = Gazetteer(Places("the city", problem.known.ids, geography), reading)
        sources = unpack(file, reading)
        if calls := member_named(sources, "stop_times.txt"):
            pairs = _zone_pairs(*_gtfs_links(file, sources, calls, gazetteer, reading), reading)
        elif any(is_gis(source) or source.suffix in SHAPEFILE_PARTS for source in sources):
            pairs = _route_links(read_features(file, ROUTES, reading).shapes, name, geography, gazetteer.locator)
        else:
            pairs = _zone_pairs(*_table_links(one_table(file, reading), gazetteer, reading), reading)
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


def read_barriers(file: File, **options: Any) -> tuple[shapely.Geometry, ...]:
    """The lines and polygons of a GIS file, in WGS84, for `Rules(barriers=...)`."""
    return read_barriers_logged(file, ReadOptions.named(options), ReadLog())


def read_barriers_logged(file: File, options: ReadOptions, log: ReadLog) -> tuple[shapely.Geometry, ...]:
    with start_reading(options, log) as reading:
        shapes = read_features(file, BARRIERS, reading).shapes
    if not len(barriers := shapes[shapely.get_dimensions(shapes) > 0]):
        raise InputError(f"{Path(file).name} holds only points. A barrier is a line or a polygon.")
    return tuple(barriers)


def _gtfs_links(
    file: File, sources: list[Source], calls: Source, gazetteer: Gazetteer, reading: Reading
) -> tuple[Tally, Placement]:
    if not member_named(sources, "stops.txt"):
        raise InputError(f"{Path(file).name} has no stops.txt. Bring the whole GTFS feed, as a zip.")
    stops = gazetteer.read_stops(file)
    table = Table.open(calls, reading, "existing_layer")
    names = {name.lower(): table.cell(name) for name in table.names}
    if missing := {"trip_id", "stop_id", "stop_sequence"} - names.keys():
        raise InputError(
            f"{table.name} has no column {listing(sorted(missing))}, which GTFS requires. Export it again."
        )
    passes = " AND ".join(
        f"coalesce(trim({names.get(name, 'NULL')}), '') = '1'" for name in ("pickup_type", "drop_off_type")
    )
    rows = f"""SELECT {names["stop_id"]} AS origin, true AS kept, lead({names["stop_id"]}) OVER (
            PARTITION BY {names["trip_id"]} ORDER BY TRY_CAST({names["stop_sequence"]} AS DOUBLE)) AS destination
        FROM {table.view} WHERE NOT ({passes}) QUALIFY destination IS NOT NULL"""
    tally = sum_rows(rows, table.name, reading, counted=False)
    column = pick("stop_id", list(stops.attributes.columns), "stop_id", stops.name)
    return tally, gazetteer.place_stops(tally.labels, table.name, stops, column)


def _table_links(source: Source, gazetteer: Gazetteer, reading: Reading) -> tuple[Tally, Placement]:
    table = Table.open(source, reading, "existing_layer")
    guess = [name for name in guess_ends(table) if name]
    ends = table.choose_several(
        "existing_columns", guess if len(guess) == 2 else None, "the columns of a link's two ends", 2
    )
    origin, destination = map(table.cell, ends)
    rows = f"SELECT {origin} AS origin, {destination} AS destination, true AS kept FROM {table.view}"
    tally = sum_rows(rows, table.name, reading, counted=False)
    return tally, gazetteer.place(tally.labels, table.name)


def _zone_pairs(tally: Tally, placement: Placement, reading: Reading) -> Ints:
    for reason, fault in ((OUTSIDE, "lie outside every zone"), (UNKNOWN, "are no known zone or stop")):
        if labels := sorted({tally.labels[k] for k in np.flatnonzero(placement.zones == reason)}):
            reading.log.warn(
                f"{tally.file}: {len(labels):,} id(s) {fault} ({listing(labels, 3)}); their links were left out."
            )
    return np.column_stack([placement.zones[tally.origin], placement.zones[tally.destination]])


def _route_links(shapes: Shapes, file: str, geography: Geography, locator: Locator) -> Ints:
    """Each line links the zones that it enters in turn. It has no stops, so open land does not break it."""
    routes = shapes[shapely.get_dimensions(shapes) == 1]
    if not len(routes):
        raise InputError(f"{file} holds no lines. Bring route lines, a GTFS feed or a table of links.")
    borders = shapely.STRtree(shapely.boundary(geography.shapes))
    links: list[tuple[int, int]] = []
    for line in shapely.get_parts(shapely.line_merge(routes, directed=True)):
        if geography.is_points:
            points = shapely.get_coordinates(shapely.segmentize(line, _STEP_DEGREES))
        else:
            points = _between_borders(shapely.get_coordinates(line), borders)
        zones = locator.zones_at(*points.T)
        links += pairwise(zones[zones != OUTSIDE].tolist())
    return np.unique(np.array(links, np.int64).reshape(-1, 2), axis=0)


def _between_borders(corners: np.ndarray, borders: shapely.STRtree) -> np.ndarray:
    """A point in the middle of each stretch of a line, where borders and corners divide the stretches."""
    segments = shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1))
    segment, border = borders.query(segments, predicate="intersects")
    crossings, pair = shapely.get_coordinates(
        shapely.intersection(segments[segment], borders.geometries[border]), return_index=True
    )
    along = shapely.line_locate_point(segments[segment[pair]], shapely.points(crossings), normalized=True)
    marks = np.unique(np.round(np.concatenate([np.arange(len(corners)), segment[pair] + np.nan_to_num(along)]), 9))
    middles = (marks[:-1] + marks[1:]) / 2
    return np.column_stack([np.interp(middles, np.arange(len(corners)), axis) for axis in corners.T])
