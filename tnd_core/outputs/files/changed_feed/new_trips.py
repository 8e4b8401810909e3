"""Putting trips into a feed, with their routes and shapes."""

import numpy as np
import pandas as pd

from tnd_core.compiled import Ints
from tnd_core.inputs.supply.gtfs.trips import FeedTrips
from tnd_core.model.timetable import Timetable, calls_of
from tnd_core.outputs.files.changed_feed.tables import FeedTables, gtfs_times

_IDS = ("route_id", "trip_id", "block_id", "shape_id")
_AS_ON_THE_ROUTE = ("wheelchair_accessible", "bikes_allowed")


class NewTrips:
    """The rows `trips` of `changed`, whose ids start with `prefix`."""

    def __init__(self, changed: Timetable, trips: Ints, prefix: str) -> None:
        self._changed, self._prefix, self._calls = changed, prefix, calls_of(changed.calls, trips)
        rows = changed.trips.iloc[trips].reset_index(drop=True)
        self.rows = rows[list(_IDS)].apply(lambda ids: ids.str.removeprefix(prefix))
        self.rows["direction_id"] = rows["direction_id"]
        self._stop_ids = changed.stops["stop_id"].str.removeprefix(prefix).to_numpy()

    def like_todays(self, feed: FeedTrips, tables: FeedTables) -> pd.DataFrame:
        """Their rows of trips.txt, with the signs and the facilities that their routes have today."""
        todays, rows = tables["trips"].drop_duplicates("trip_id").set_index("trip_id"), self.rows.copy()
        for field in todays.columns.intersection(_AS_ON_THE_ROUTE):
            rows[field] = rows["route_id"].map(todays.groupby("route_id")[field].agg(_commonest))
        if (tables.column("trips", "trip_headsign") != "").any():
            last_stops = feed.calls.groupby("trip")["stop"].last().map(feed.stops["stop_id"])
            ends = feed.trips[["trip_id", "route_id"]].assign(last=last_stops).join(todays["trip_headsign"], "trip_id")
            signs = ends.dropna().groupby(["route_id", "last"])["trip_headsign"].agg(_commonest).to_dict()
            names = self._changed.stops["name"].to_numpy()
            rows["trip_headsign"] = [
                signs.get((route_id, self._stop_ids[stop]), names[stop])
                for route_id, stop in zip(rows["route_id"], self._calls.last_stops, strict=True)
            ]
        return rows

    def add_calls(self, tables: FeedTables) -> None:
        calls = self._calls
        rows = {
            "trip_id": self.rows["trip_id"].to_numpy()[calls.trip],
            "arrival_time": gtfs_times(pd.Series(calls.arrival)),
            "departure_time": gtfs_times(pd.Series(calls.departure)),
            "stop_id": self._stop_ids[calls.stop],
            "stop_sequence": np.arange(len(calls.stop)) - calls.first[calls.trip] + 1,
            "pickup_type": np.where(calls.boards, "", "1"),
            "drop_off_type": np.where(calls.alights, "", "1"),
            "timepoint": "1" if "timepoint" in tables["stop_times"] else "",
        }
        tables.add("stop_times", pd.DataFrame(rows))

    def add_routes(self, tables: FeedTables) -> None:
        """A new line is run by the agency that has most routes of its kind."""
        routes = self._changed.routes.assign(route_id=lambda rows: rows["route_id"].str.removeprefix(self._prefix))
        is_new = routes["route_id"].isin(self.rows["route_id"]) & ~routes["route_id"].isin(tables["routes"]["route_id"])
        agencies = tables.column("routes", "agency_id").groupby(tables.column("routes", "route_type")).agg(_commonest)
        rows = routes[is_new].set_index("route_id")[["short_name", "long_name", "type"]].add_prefix("route_")
        tables.add("routes", rows.assign(agency_id=rows["route_type"].map(agencies)).reset_index())

    def add_shapes(self, tables: FeedTables) -> None:
        shapes = []
        for shape_id in filter(None, self.rows["shape_id"].unique()):
            lon, lat = self._changed.shapes[self._prefix + shape_id].T
            points = {"shape_pt_lat": lat, "shape_pt_lon": lon, "shape_pt_sequence": np.arange(len(lat)) + 1}
            shapes.append(pd.DataFrame({"shape_id": shape_id, **points}))
        if shapes:
            tables.add("shapes", pd.concat(shapes))


def _commonest(values: pd.Series) -> str:
    return values.mode().iloc[0]
