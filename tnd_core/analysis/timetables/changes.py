"""What differs between two timetables: for trips, at stops and on routes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tnd_core.analysis.difference import HANDFUL
from tnd_core.compiled import Floats
from tnd_core.geodesy import nearest
from tnd_core.model.door_to_door import DoorTrips
from tnd_core.model.notice import LOST_WITHIN_THE_HOURS, Notice
from tnd_core.model.squares import Squares
from tnd_core.model.timetable import Timetable
from tnd_core.phrases import clock_span, counted

ADDED, WITHDRAWN, CHANGED = "added", "withdrawn", "changed"

_NORMAL_95 = 1.96
SAME_STOP = 25  # metres
_SAME_ROUTE = 0.25  # of a route's stops, which one of the same name must keep
_LEAST_RECORDS = 3  # in a square that is shown, so that none stands for one rider
_LEAST_SIDE, _MOST_SQUARES = 1000, 1500


def measure_row(trips: DoorTrips, before: Floats, after: Floats) -> dict[str, float]:
    """Both means, and the change as a share. For a sample, `low` and `high` bound that with 95% confidence."""
    old, new = (np.average(minutes, weights=trips.trips) for minutes in (before, after))
    ratio, margin = new / old, np.nan
    if trips.sample_size > 1:
        variance = np.average((after - ratio * before) ** 2, weights=trips.trips) / (trips.sample_size - 1)
        margin = _NORMAL_95 * np.sqrt(variance) / old
    return {"before": old, "after": new, "change": ratio - 1, "low": ratio - 1 - margin, "high": ratio - 1 + margin}


def area_table(trips: DoorTrips, gains: Floats, today: Timetable) -> pd.DataFrame:
    """The mean gain of the trips that start or end in each square. Those that lose most in all come first."""
    grid = Squares.over(trips.points, _MOST_SQUARES, _LEAST_SIDE)
    squares, square_of = grid.holding(trips.points)
    flows = pd.DataFrame({"trips": trips.trips, "gain": trips.trips * gains})
    starts, ends = square_of[trips.origin], square_of[trips.destination]
    by_square = pd.concat([flows.assign(square=starts), flows.assign(square=ends)[starts != ends]]).groupby("square")
    sums = by_square.sum()
    if not trips.by_zone:
        sums = sums[by_square.size() >= _LEAST_RECORDS]
    sums = sums.sort_values("gain", kind="stable")
    centres = grid.centres(squares[sums.index])
    return pd.DataFrame(
        {
            "near": today.stops["name"].to_numpy()[nearest(centres, today.stop_points)[1]],
            "trip_ends": sums["trips"].to_numpy(),
            "gain_minutes": (sums["gain"] / sums["trips"]).to_numpy(),
            "longitude": centres[:, 0],
            "latitude": centres[:, 1],
            "side_m": grid.metres,
        }
    )


def with_enough_records(areas: pd.DataFrame, trips: float, sample_size: float) -> pd.DataFrame:
    """The rows of `area_table` that may be named. In a sample, the others rest on a handful of riders."""
    return areas[areas["trip_ends"] >= HANDFUL * trips / sample_size] if sample_size else areas


def _served(
    timetable: Timetable, route_ids: set[str] | None = None, span: tuple[int, int] | None = None
) -> pd.DataFrame:
    calls = timetable.calls
    used = calls.boards | calls.alights
    if span is not None:
        used &= (calls.departure >= span[0]) & (calls.departure < span[1])
    if route_ids is not None:
        used &= timetable.trips["route_id"].isin(route_ids).to_numpy()[calls.trip]
    return timetable.stops.iloc[np.unique(calls.stop[used])]


def _metres_to(stops: pd.DataFrame, others: pd.DataFrame) -> Floats:
    return nearest(stops[["lon", "lat"]].to_numpy(), others[["lon", "lat"]].to_numpy())[0]


def lost_stop_table(today: Timetable, proposal: Timetable) -> pd.DataFrame:
    """Stops are matched by position, as another maker's feed has other ids. The farthest from a served one is first."""
    stops = _served(today)
    stops = stops.assign(nearest_m=_metres_to(stops, _served(proposal)))
    lost = stops[stops["nearest_m"] > SAME_STOP].sort_values("nearest_m", ascending=False, kind="stable")
    names = {"name": "stop", "lon": "longitude", "lat": "latitude"}
    return lost.rename(columns=names)[["stop_id", "stop", "nearest_m", "longitude", "latitude"]].reset_index(drop=True)


def lost_within_the_hours(today: Timetable, proposal: Timetable, span: tuple[int, int]) -> Notice | None:
    """For the stops that keep early or late service, and so are not in `lost_stop_table`."""
    stops = _served(today, span=span)
    within, all_day = (_metres_to(stops, _served(proposal, span=hours)) > SAME_STOP for hours in (span, None))
    if not (count := int((within & ~all_day).sum())):
        return None
    keep = counted(count, "other stop keeps", "other stops keep")
    return Notice(LOST_WITHIN_THE_HOURS, f"{keep} early or late service, but none from {clock_span(*span)}.")


def route_change_table(today: Timetable, proposal: Timetable) -> pd.DataFrame:
    """Two routes are the same if they have one number, or else one name, and keep some of their stops."""
    old, new = _routes(today), _routes(proposal)
    rows = []
    for key in dict.fromkeys([*old, *new]):
        before, after = old.get(key), new.get(key)
        if before and after and (after.share_at(before) >= _SAME_ROUTE or before.share_at(after) >= _SAME_ROUTE):
            if how := "; ".join(_differences(before, after)):
                rows.append((after.name, CHANGED, how, before.hours, after.hours))
            continue
        if before:
            rows.append((before.name, WITHDRAWN, "", before.hours, 0.0))
        if after:
            rows.append((after.name, ADDED, "", 0.0, after.hours))
    table = pd.DataFrame(rows, columns=["route", "route_change", "how", "hours_before", "hours_after"])
    return table.iloc[np.argsort(-(table["hours_after"] - table["hours_before"]).abs().to_numpy(), kind="stable")]


class _Route:
    def __init__(self, timetable: Timetable, route_ids: list[str]) -> None:
        calls = timetable.calls
        trips = timetable.trips["route_id"].isin(route_ids).to_numpy() & timetable.is_own_trip
        self.name = timetable.route_names[route_ids[0]]
        self.stops = _served(timetable, set(route_ids))
        self.hours = float((calls.ends - calls.starts)[trips].sum() / 3600)
        self.times = sorted(zip(calls.starts[trips].round(), calls.ends[trips].round(), strict=True))

    def stops_not_on(self, other: "_Route") -> int:
        return int((_metres_to(self.stops, other.stops) > SAME_STOP).sum())

    def share_at(self, other: "_Route") -> float:
        return 1 - self.stops_not_on(other) / max(len(self.stops), 1)


def _routes(timetable: Timetable) -> dict[str, _Route]:
    routes = timetable.routes.set_index("route_id")
    keys = routes["short_name"].mask(routes["short_name"] == "", timetable.route_names).str.casefold()
    return {str(key): _Route(timetable, list(ids)) for key, ids in keys.groupby(keys).groups.items()}


def _differences(before: _Route, after: _Route) -> Iterator[str]:
    if len(before.times) != len(after.times):
        yield f"{counted(len(after.times), 'trip')} in place of {len(before.times):,}"
    elif before.times != after.times:
        yield "other times"
    if dropped := before.stops_not_on(after):
        yield f"{counted(dropped, 'stop')} dropped"
    if added := after.stops_not_on(before):
        yield f"{counted(added, 'stop')} added"
