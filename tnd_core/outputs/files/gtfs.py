"""A plan as a GTFS feed, with a stop in each zone and every trip of the service day."""

import tempfile
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pandas as pd
import shapely

from tnd_core.compiled import Floats, Ints
from tnd_core.inputs.places.by_position import Locator
from tnd_core.inputs.supply.gtfs.days import WEEKDAYS
from tnd_core.inputs.supply.gtfs.timetable import read_timetable
from tnd_core.model.geography import Geography
from tnd_core.model.operation import Operation
from tnd_core.model.plan import Line, Plan
from tnd_core.model.problem import Problem, located
from tnd_core.model.timetable import Timetable
from tnd_core.model.todays_lines import TodaysLines
from tnd_core.outputs import palette
from tnd_core.outputs.files.blocks import runs_of
from tnd_core.outputs.files.formats import as_text, zip_bytes
from tnd_core.time_zones import time_zone_named

_BUS = 3
_DIGITS = 6


def timezone(problem: Problem, operation: Operation, today: TodaysLines | None) -> str:
    """The planner's, else that of today's timetable, else the whole hour nearest to the city's longitude."""
    longitude = np.median(located(problem, "a GTFS feed").nodes[:, 0])
    for name in (operation.timezone, today.timezone if today else ""):
        if known := time_zone_named(name):
            return known
    hours = round(longitude / 15 + 12) % 24 - 12
    return f"Etc/GMT{-hours:+d}"  # these names have the opposite sign to the offset


def gtfs_bytes(plan: Plan, operation: Operation, today: TodaysLines | None = None) -> bytes:
    """The feed as a zip. Today's lines give its time zone, where `operation` names none."""
    geography = located(plan.problem, "a GTFS feed")
    served = sorted({zone for line in plan.lines for zone in line.directions[0]})
    points = _stop_points(geography, served)
    stop_ids = np.array([_stop_id(zone) for zone in plan.problem.known.ids], object)
    trips, calls = _trips_and_calls(plan, operation, stop_ids, points)
    first, last = (f"{day:%Y%m%d}" for day in operation.dates())
    agency = _name(operation.agency)
    numbers = range(1, len(plan.lines) + 1)
    tables = {
        "agency": [
            {
                "agency_id": 1,
                "agency_name": agency,
                "agency_url": operation.agency_url,
                "agency_timezone": timezone(plan.problem, operation, today),
            }
        ],
        "stops": {
            "stop_id": stop_ids[served],
            "stop_name": [_name(plan.problem.known.labels[zone]) for zone in served],
            "stop_lat": points[served, 1],
            "stop_lon": points[served, 0],
        },
        "routes": {
            "route_id": numbers,
            "agency_id": 1,
            "route_short_name": numbers,
            "route_long_name": [_name(name) for name in plan.names],
            "route_type": _BUS,
            "route_color": [palette.line_colour(number - 1)[1:] for number in numbers],
            "route_text_color": "FFFFFF",
        },
        "trips": trips,
        "stop_times": calls,
        "calendar": [{"service_id": "daily", **dict.fromkeys(WEEKDAYS, 1), "start_date": first, "end_date": last}],
        "shapes": _shapes(plan.lines, _through_stops(geography, points)),
        "feed_info": [
            {
                "feed_publisher_name": agency,
                "feed_publisher_url": operation.agency_url,
                "feed_lang": "en",
                "feed_start_date": first,
                "feed_end_date": last,
                "feed_version": first,
                "feed_contact_url": operation.agency_url,
            }
        ],
    }
    return zip_bytes({f"{name}.txt": pd.DataFrame(rows).to_csv(index=False).encode() for name, rows in tables.items()})


def timetable_of_plan(plan: Plan, operation: Operation) -> Timetable:
    """Read back from the feed itself, so that what is judged is what is handed out."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "the planned lines.zip"
        path.write_bytes(gtfs_bytes(plan, operation))
        return replace(read_timetable(path), date=None)  # it runs alike on every day


def _name(text: str) -> str:
    return str(as_text(" ".join(text.replace("\ufffd", "?").split())))


def _stop_id(zone: str) -> str:
    """A zone's id, escaped so that it is ASCII and no spreadsheet takes it for a formula."""
    escaped = quote(zone, safe=" ")
    if escaped.startswith("-"):
        return "%2D" + escaped.removeprefix("-")
    return escaped


def _stop_points(geography: Geography, zones: list[int]) -> Floats:
    """Where each zone's links meet or, where that is not in the zone, a point that is in it and in no smaller one."""
    points = geography.stops.round(_DIGITS)
    shapes = geography.shapes
    found = Locator(geography).zones_at(points[:, 0], points[:, 1])
    for zone in zones:
        if found[zone] == zone:
            continue
        smaller = shapes[(shapely.area(shapes) < shapes[zone].area) & shapely.intersects(shapes, shapes[zone])]
        own = shapes[zone].difference(shapely.union_all(smaller))
        if own.is_empty:
            own = shapes[zone]
        points[zone] = shapely.get_coordinates(own.representative_point())[0]
    return points.round(_DIGITS)


def _shape_id(number: int, direction: int) -> str:
    return f"{number}_{direction}"


def _trips_and_calls(
    plan: Plan, operation: Operation, stop_ids: np.ndarray, points: Floats
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """trips.txt and stop_times.txt."""
    trips = []
    calls = []
    for run in runs_of(plan, operation, points):
        shape_id, zones, blocks = _shape_id(run.line, run.direction), run.zones, run.blocks
        trip_ids = np.array([f"{shape_id}_{k}" for k in range(1, len(blocks) + 1)], object)
        trip_columns = {
            "route_id": run.line,
            "service_id": "daily",
            "trip_id": trip_ids,
            "direction_id": run.direction,
            "block_id": blocks,
            "shape_id": shape_id,
        }
        trips.append(pd.DataFrame(trip_columns))
        times = _call_times(run.seconds)
        call_columns = {
            "trip_id": trip_ids.repeat(len(zones)),
            "arrival_time": times,
            "departure_time": times,
            "stop_id": np.tile(stop_ids[zones], len(trip_ids)),
            "stop_sequence": np.tile(np.arange(len(zones)) + 1, len(trip_ids)),
        }
        calls.append(pd.DataFrame(call_columns))
    return pd.concat(trips), pd.concat(calls)


def _call_times(seconds: Ints) -> np.ndarray:
    """HH:MM:SS for every call of every trip in turn."""
    distinct, which = np.unique(seconds, return_inverse=True)  # many calls share a time, and writing one is slow
    texts = [f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}" for second in distinct.tolist()]
    return np.array(texts, object)[which.ravel()]


def _through_stops(geography: Geography, points: Floats) -> Geography:
    """The geography in which links end at the feed's stops, even those that left the street to be in their zones."""
    streets = geography.streets
    if streets:
        off_street = (points != streets.join.round(_DIGITS)).any(axis=1)
        streets = replace(streets, away_km=np.where(off_street, np.inf, 0))
    return replace(geography, nodes=points, streets=streets)


def _shapes(lines: tuple[Line, ...], geography: Geography) -> pd.DataFrame:
    """shapes.txt."""
    shapes = []
    for number, line in enumerate(lines, 1):
        for direction, zones in enumerate(line.directions):
            lon, lat = shapely.get_coordinates(geography.course(zones)).round(_DIGITS).T
            columns = {
                "shape_id": _shape_id(number, direction),
                "shape_pt_lat": lat,
                "shape_pt_lon": lon,
                "shape_pt_sequence": np.arange(len(lat)) + 1,
            }
            shapes.append(pd.DataFrame(columns))
    return pd.concat(shapes)
