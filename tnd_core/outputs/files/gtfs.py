"""A plan as a GTFS feed, with a stop in each zone and every trip of the service day."""

from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import quote
from zoneinfo import available_timezones

import numpy as np
import pandas as pd
import shapely

from tnd_core.compiled import Floats
from tnd_core.inputs.places.by_position import Locator
from tnd_core.inputs.supply.gtfs.days import WEEKDAYS
from tnd_core.model.geography import Geography
from tnd_core.model.operation import Operation
from tnd_core.model.plan import Plan, ride_minutes
from tnd_core.model.problem import Problem, located
from tnd_core.model.todays_lines import TodaysLines
from tnd_core.outputs import palette
from tnd_core.outputs.files.formats import as_text, zip_bytes

_BUS = 3
_DIGITS = 6


def timezone(problem: Problem, operation: Operation, today: TodaysLines | None) -> str:
    """The planner's, else that of today's timetable, else the whole hour nearest to the city's longitude."""
    hours = round(np.median(located(problem, "a GTFS feed").nodes[:, 0]) / 15 + 12) % 24 - 12
    known = [operation.timezone, today.timezone if today else ""]
    return next((name for name in known if name and name in available_timezones()), f"Etc/GMT{-hours:+d}")


def gtfs_bytes(plan: Plan, operation: Operation, today: TodaysLines | None = None) -> bytes:
    geography, ids = located(plan.problem, "a GTFS feed"), plan.problem.known.ids
    served = sorted({zone for line in plan.lines for zone in line.directions[0]})
    points, (first, last) = _stop_points(geography, served), (f"{day:%Y%m%d}" for day in operation.dates())
    stop_ids = np.array([quote(zone, " ").replace("-", "%2D", zone.startswith("-")) for zone in ids], object)
    trips, calls, shapes = (pd.concat(parts) for parts in zip(*_runs(plan, operation, stop_ids, points), strict=True))
    agency, numbers = _name(operation.agency), range(1, len(plan.lines) + 1)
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
        "shapes": shapes,
        "feed_info": [
            {"feed_publisher_name": agency, "feed_publisher_url": operation.agency_url, "feed_lang": "en"}
            | {
                "feed_start_date": first,
                "feed_end_date": last,
                "feed_version": first,
                "feed_contact_url": operation.agency_url,
            }
        ],
    }
    return zip_bytes({f"{name}.txt": pd.DataFrame(rows).to_csv(index=False).encode() for name, rows in tables.items()})


def _name(text: str) -> str:
    return str(as_text(" ".join(text.replace("\ufffd", "?").split())))


def _stop_points(geography: Geography, zones: list[int]) -> Floats:
    """Where each zone's links meet or, where that is not in the zone, a point that is in it and in no smaller one."""
    points, shapes = geography.stops.round(_DIGITS), geography.shapes
    found = Locator(geography).zones_at(*points.T)
    for zone in (zone for zone in zones if found[zone] != zone):
        smaller = shapes[(shapely.area(shapes) < shapes[zone].area) & shapely.intersects(shapes, shapes[zone])]
        own = shapes[zone].difference(shapely.union_all(smaller))
        points[zone] = shapely.get_coordinates((shapes[zone] if own.is_empty else own).representative_point())[0]
    return points.round(_DIGITS)


def _departures(headway: float, operation: Operation) -> Floats:
    """In minutes. The rhythm carries on from one band into the next."""
    times, wait = [], 0.0  # in headways, until the next departure
    for band in operation.bands:
        (start, end), gap = band.minutes, headway * band.factor
        times.append(np.arange(start + wait * gap, end - 1e-6, gap))
        wait += len(times[-1]) - (end - start) / gap
    return np.concatenate(times)


def _runs(plan: Plan, operation: Operation, stop_ids: np.ndarray, points: Floats) -> Iterator[tuple[pd.DataFrame, ...]]:
    """The trips, the stop times and the shape of each line in each direction."""
    geography = located(plan.problem, "a GTFS feed")
    streets = geography.streets
    if streets:  # a shape goes on to any stop that had to leave the street to be in its zone
        streets = replace(streets, away_km=np.where((points != streets.join.round(_DIGITS)).any(axis=1), np.inf, 0))
    drawn = replace(geography, nodes=points, streets=streets)
    for number, line in enumerate(plan.lines, 1):
        starts = _departures(line.headway, operation)
        for way, zones in enumerate(line.directions):
            shape, along = f"{number}_{way}", np.cumsum([0, *ride_minutes(plan.problem, zones, plan.service)])
            trip_ids = np.array([f"{shape}_{k}" for k in range(1, len(starts) + 1)], object)
            trips = {
                "route_id": number,
                "service_id": "daily",
                "trip_id": trip_ids,
                "direction_id": way,
                "shape_id": shape,
            }
            seconds, which = np.unique(
                (np.rint(60 * starts)[:, None] + np.rint(60 * along)).astype(int), return_inverse=True
            )
            times = np.array([f"{s // 3600:02}:{s // 60 % 60:02}:{s % 60:02}" for s in seconds.tolist()], object)[
                which.ravel()
            ]
            calls = {"trip_id": trip_ids.repeat(len(zones)), "arrival_time": times, "departure_time": times}
            calls |= {
                "stop_id": np.tile(stop_ids[zones], len(starts)),
                "stop_sequence": np.tile(np.arange(len(zones)) + 1, len(starts)),
            }
            lon, lat = shapely.get_coordinates(drawn.course(zones)).round(_DIGITS).T
            course = {
                "shape_id": shape,
                "shape_pt_lat": lat,
                "shape_pt_lon": lon,
                "shape_pt_sequence": np.arange(len(lat)) + 1,
            }
            yield pd.DataFrame(trips), pd.DataFrame(calls), pd.DataFrame(course)
