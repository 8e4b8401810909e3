"""A GTFS feed's trips: their routes, the zones that they call at, and when they start."""

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely
from pyproj import Geod

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.places.by_id import UNKNOWN, ZoneFinder
from tnd_core.inputs.places.by_position import OUTSIDE
from tnd_core.inputs.places.features import feed_features
from tnd_core.inputs.supply.gtfs.days import Calendar
from tnd_core.inputs.tables.feeds import Feed
from tnd_core.phrases import counted, listing

_TIME = r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?"
_OPTIONAL = ("arrival_time", "departure_time", "pickup_type", "drop_off_type", "start_pickup_drop_off_window")


class FeedTrips:
    """`trips` has a row for each trip. `trip` and `zone` have an entry for each call, in order."""

    def __init__(self, feed: Feed, finder: ZoneFinder) -> None:
        self.feed, self.name, database = feed, feed.name, feed.reading.database
        stops = feed_features([feed], feed.name)
        ids, self._points = stops.attributes["stop_id"], shapely.get_coordinates(stops.shapes)
        zone_of_stop = np.append(finder.zones_of(self._points, feed.name), UNKNOWN)
        if len(twice := ids[ids.duplicated() & ~pd.DataFrame(self._points).assign(id=ids).duplicated()]):
            feed.reading.log.warn(
                "stops-in-two-places",
                f"A timetable gives {counted(twice.nunique(), 'stop')} more than one position. Only one was used.",
                f"{feed.name}: stops.txt puts {listing(twice, 3)} in two places. One was used.",
            )
        if (times := feed.load("stop_times.txt", ("trip_id", "stop_id", "stop_sequence"), _OPTIONAL)) is None:
            raise InputError(f"{feed.name}: stop_times.txt is empty. Export the feed again.")
        self._times, self._file = times, feed.files["stop_times.txt"].name
        self.trips = self._with_routes(self._query(f"SELECT DISTINCT trip_id FROM {times} ORDER BY ALL"))
        calls = self._calls(ids.drop_duplicates())
        self.trip, self._stop = calls["trip"].to_numpy(), calls["stop"].to_numpy()
        self.zone = zone_of_stop[self._stop]
        self.unknown = self._query(
            f"SELECT DISTINCT stop_id FROM {times} WHERE stop_id <> '' AND stop_id NOT IN "
            f"(FROM {database.add(pa.table({'id': pa.array(ids, pa.string())}))}) ORDER BY ALL"
        )["stop_id"].tolist()
        self.outside = sorted(ids.iloc[np.unique(self._stop[self.zone == OUTSIDE])])
        timed = calls.groupby("trip")["seconds"].agg(["first", "last"]).reindex(self.trips.index)
        self.trips = self.trips.assign(start=timed["first"], seconds=(timed["last"] - timed["first"]) % 86400)
        self.trips["service"], services = pd.factorize(self.trips["service_id"])
        self.calendar = Calendar(feed, services)

    def _query(self, sql: str) -> pd.DataFrame:
        return self.feed.reading.database.query(sql, self._file).to_pandas()

    def _with_routes(self, trips: pd.DataFrame) -> pd.DataFrame:
        listed = self.feed.frame("trips.txt", ("trip_id",), ("route_id", "service_id")).drop_duplicates("trip_id")
        routes = self.feed.frame("routes.txt", ("route_id",), ("route_short_name", "route_long_name", "route_type"))
        if len(listed) and len(strays := trips["trip_id"][~trips["trip_id"].isin(listed["trip_id"])]):
            self.feed.reading.log.warn(
                "trips-without-days",
                f"A timetable does not say on which days {counted(len(strays), 'trip runs', 'trips run')}.",
                f"{self.name}: trips.txt lacks {listing(strays, 3)}, so their days are unknown.",
            )
        trips = trips.merge(listed, "left", "trip_id").fillna("")
        return trips.merge(routes.drop_duplicates("route_id"), "left", "route_id").fillna("")

    def _calls(self, stops: pd.Series) -> pd.DataFrame:
        """The rows at which passengers can get on or off at a set place. Flexible service has none."""
        database, time = self.feed.reading.database, "coalesce(nullif(departure_time, ''), arrival_time)"
        for field, test, what in (
            ("stop_sequence", "isfinite(TRY_CAST(stop_sequence AS DOUBLE)) IS NOT TRUE", "a number"),
            (time, f"{time} <> '' AND NOT regexp_full_match({time}, '{_TIME}')", "a time like 07:45:00"),
        ):
            bad = self._query(f"SELECT {field} AS value FROM {self._times} WHERE {test} LIMIT 1")["value"]
            self.feed.refuse_first("stop_times.txt", bad.rename("a time" if field == time else field), what)
        trips, places = (
            database.add(pa.table({"id": pa.array(ids, pa.string()), "number": ids.index.to_numpy(np.int32)}))
            for ids in (self.trips["trip_id"], stops)
        )
        parts = [f"TRY_CAST(split_part({time}, ':', {k}) AS FLOAT)" for k in (1, 2, 3)]
        calls = self._query(
            f"""SELECT trips.number AS trip, coalesce(places.number, -1) AS stop, stop_sequence::DOUBLE AS turn,
                {parts[0]} * 3600 + {parts[1]} * 60 + coalesce({parts[2]}, 0) AS seconds
            FROM {self._times} JOIN {trips} trips ON trip_id = trips.id LEFT JOIN {places} places ON stop_id = places.id
            WHERE stop_id <> '' AND start_pickup_drop_off_window = ''
                AND NOT (pickup_type = '1' AND drop_off_type = '1')"""
        )
        return calls.sort_values(["trip", "turn", "stop"], ignore_index=True)

    def starts(self) -> tuple[Ints, Floats]:
        """Every departure: its trip, and its seconds from the start of its service day."""
        rows = self.feed.frame(
            "frequencies.txt", ("trip_id", "start_time", "end_time", "headway_secs")
        ).drop_duplicates()
        known = rows["trip_id"].isin(self.trips["trip_id"])
        if len(strays := rows["trip_id"][~known & (rows["trip_id"] != "")].unique()):
            self.feed.reading.log.warn(
                "frequencies-without-trips",
                f"A timetable gives headways but no stops for {counted(len(strays), 'trip')}. Those headways were "
                "left out.",
                f"{self.name}: frequencies.txt repeats {listing(strays, 3)}, which stop_times.txt lacks. Those rows "
                "were left out.",
            )
        rows = rows[known]
        first, end, gap = *map(self._seconds, (rows["start_time"], rows["end_time"])), rows["headway_secs"]
        self.feed.refuse_first("frequencies.txt", gap[~gap.str.fullmatch("0*[1-9][0-9]*")], "a whole number of seconds")
        seconds = gap.to_numpy(float)
        repeated = pd.Index(self.trips["trip_id"]).get_indexer(rows["trip_id"])
        once = np.setdiff1d(np.flatnonzero(self.trips["start"].notna()), repeated)
        times = [np.arange(*each) for each in zip(first, np.where(end < first, end + 86400, end), seconds, strict=True)]
        trip = np.concatenate([once, np.repeat(repeated, [len(each) for each in times])]).astype(np.int64)
        return trip, np.concatenate([self.trips["start"].to_numpy(float)[once], *times])

    def _seconds(self, times: pd.Series) -> Floats:
        self.feed.refuse_first("frequencies.txt", times[~times.str.fullmatch(_TIME)], "a time like 07:45:00")
        return times.str.extract(_TIME).astype(float).fillna(0).to_numpy() @ [3600.0, 60, 1]

    def km(self, trips: Ints) -> Floats:
        """For every trip, where it is among `trips`: its length in straight lines from stop to stop."""
        calls = np.isin(self.trip, trips) & (self._stop >= 0)
        trip, points = self.trip[calls], self._points[self._stop[calls]]
        metres = np.asarray(Geod(ellps="WGS84").inv(*points[:-1].T, *points[1:].T)[2]) if len(trip) > 1 else np.zeros(0)
        return np.bincount(trip[1:], metres * (trip[1:] == trip[:-1]), len(self.trips)) / 1000
