"""What a timetable's routes run, where they run, and who rides them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from tnd_core.analysis.timetables.frequency import Span, departures
from tnd_core.compiled import Floats
from tnd_core.inputs.supply.route_counts import route_ids
from tnd_core.model.door_to_door import RouteCount
from tnd_core.model.timetable import Timetable

TIMES_OF_DAY = {"morning": (7, 9), "midday": (9, 16), "afternoon": (16, 19), "evening": (19, 22)}
HEADWAYS = [f"{name}_headway" for name in TIMES_OF_DAY]

_QUIETER_PART = 0.1  # of a course's hops
_MISSED = 0.5  # of the boardings that a route should have
_LEAST_SHARE = 0.01  # of all counted boardings: a sample can miss a smaller route by chance


def route_table(timetable: Timetable, boardings: Floats | None) -> pd.DataFrame:
    """One row a route, the most hours first. `boardings` are those at each call."""
    calls = timetable.calls
    trips = timetable.trips.assign(running_hours=(calls.ends - calls.starts) / 3600)
    by_route = trips[timetable.is_own_trip].groupby("route_id")
    table = by_route[["running_hours", "km"]].sum().rename(columns={"km": "running_km"})
    table.insert(0, "route", timetable.route_names)
    leaving = _route_departures(timetable)
    for column, (start, end) in zip(HEADWAYS, TIMES_OF_DAY.values(), strict=True):
        table[column] = _headways(leaving, (3600 * start, 3600 * end))
    if boardings is not None:
        table["boardings"] = pd.Series(boardings).groupby(trips["route_id"].to_numpy()[calls.trip]).sum()
        table["boardings_per_hour"] = table["boardings"] / table["running_hours"].where(table["running_hours"] > 0)
    return table.sort_values("running_hours", ascending=False, kind="stable").reset_index()


def _route_departures(timetable: Timetable) -> pd.DataFrame:
    leaving = departures(timetable).drop_duplicates(["trip", "stop", "next_stop"])
    return leaving.assign(route_id=timetable.trips["route_id"].to_numpy()[leaving["trip"]])


def _buses(leaving: pd.DataFrame, span: Span) -> pd.Series:
    return leaving[leaving["time"].between(*span, "left")].groupby(["route_id", "stop", "next_stop"]).size()


def _headways(leaving: pd.DataFrame, span: Span) -> pd.Series:
    """For each route, the minutes between its vehicles at the stop of its median departure.

    So the many stops of a rare run to the depot count for little.
    """
    start, end = span
    buses = _buses(leaving, span)
    usual = buses.repeat(buses).groupby("route_id").median()
    return (end - start) / 60 / usual.where(usual >= 2)  # one departure makes no headway


def course_table(timetable: Timetable, span: Span) -> pd.DataFrame:
    """Each different course of each route: its `route`, the route's `headway` in the span, and `lon` and `lat`.

    The headway is that on the course's quieter part, so that a branch is not drawn as frequent as its route's trunk.
    """
    calls, stop_points, names = timetable.calls, timetable.stop_points, timetable.route_names
    buses = _buses(_route_departures(timetable), span).to_dict()
    rows, first_trips = [], np.unique(course_rows(timetable), return_index=True)[1]
    ids = timetable.trips[["route_id", "shape_id"]].to_numpy()
    for trip, (route_id, shape_id) in zip(first_trips, ids[first_trips], strict=True):
        stops = calls.stop[calls.first[trip] : calls.first[trip + 1]]
        lon, lat = timetable.shapes.get(shape_id, stop_points[stops]).T
        count = np.quantile([buses.get((route_id, *hop), 0) for hop in pairwise(stops)], _QUIETER_PART)
        headway = (span[1] - span[0]) / 60 / count if count >= 2 else np.nan
        rows.append((route_id, names[route_id], headway, lon, lat))
    return pd.DataFrame(rows, columns=["route_id", "route", "headway", "lon", "lat"])


def course_rows(timetable: Timetable) -> list[int]:
    """Each trip's row in `course_table`."""
    calls, row_of, rows = timetable.calls, dict[tuple[str, str | bytes], int](), []
    for trip, (route_id, shape_id) in enumerate(timetable.trips[["route_id", "shape_id"]].to_numpy()):
        course = shape_id or calls.stop[calls.first[trip] : calls.first[trip + 1]].tobytes()
        rows.append(row_of.setdefault((route_id, course), len(row_of)))
    return rows


def count_table(routes: pd.DataFrame, counts: Sequence[RouteCount], timetable: Timetable) -> pd.DataFrame:
    """The counted routes, most counted first. A route that the timetable lacks has no modelled boardings.

    The trips may be a part of all riders, or cover another period. So they are scaled to the counts, by a factor that
    fits the median route: one that the trips miss altogether then does not move the others.
    """
    table = pd.DataFrame(counts).rename(columns={"boardings": "counted"})
    table["route_id"] = route_ids(table["route"].tolist(), timetable)
    known = table["route_id"].isin(routes["route_id"])
    counted = table[known].groupby("route_id", as_index=False)["counted"].sum()
    matched = routes[["route_id", "route", "boardings"]].merge(counted, on="route_id")
    ridden = matched[(matched["boardings"] > 0) & (matched["counted"] > 0)]
    factor = (ridden["counted"] / ridden["boardings"]).median() if len(ridden) else 1.0
    matched["scaled_boardings"] = factor * matched["boardings"]
    matters = matched["counted"] >= _LEAST_SHARE * matched["counted"].sum()
    matched["missed"] = matters & (matched["scaled_boardings"] < _MISSED * matched["counted"])
    table = pd.concat([matched, table[~known].assign(missed=False)], ignore_index=True)
    table = table.sort_values("counted", ascending=False, kind="stable", ignore_index=True)
    return table[["route_id", "route", "counted", "boardings", "scaled_boardings", "missed"]]
