"""A GTFS feed's trips, on all of its days. Both a `Timetable` and the lines between zones are made from this."""

from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from tnd_core.compiled import Flags
from tnd_core.errors import InputError
from tnd_core.inputs.places.features import feed_features
from tnd_core.inputs.supply.gtfs import frequencies, stop_times
from tnd_core.inputs.supply.gtfs.days import Calendar
from tnd_core.inputs.supply.gtfs.route_types import chosen_routes
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.feeds import Feed
from tnd_core.phrases import counted, listing

UNLISTED = -1  # the stop of a call whose id stops.txt lacks

_TRIP_FIELDS = ("route_id", "service_id", "block_id", "direction_id", "shape_id")
_ROUTE_FIELDS = ("route_short_name", "route_long_name", "route_type", "route_color")
_ON_DEMAND = "715"  # the route type of a bus that must be booked


class FeedTrips:
    """One feed.

    Attributes:
        stops: Those with a position: `stop_id`, `name`, `lon` and `lat`.
        trips: A row for each trip, with its fields and its route's. `start` is its first departure and `seconds` its
            running time, or NaN. `service` numbers its service, and `wanted` says whether it is to be used.
        calls: Each trip's calls in turn: `trip`, `stop`, `arrival`, `departure`, `boards`, `alights` and `metres`.
        unlisted: The ids of stops that trips call at, but stops.txt lacks.
    """

    def __init__(self, feed: Feed) -> None:
        self.feed, self.name, self._log = feed, feed.name, feed.reading.log
        self.stops = self._read_stops()
        rows = stop_times.read_calls(feed)
        rows["trip"], trip_ids = pd.factorize(rows["trip_id"])
        self.trips = self._with_routes(pd.DataFrame({"trip_id": pd.Series(list(trip_ids), dtype="str")}))
        self.trips["wanted"] = ~self._are_booked(rows)
        rows = self._at_stops(rows[rows["has_set_place"]])
        self.unlisted = sorted(rows["stop_id"][rows["stop"] == UNLISTED].unique())
        self.calls = self._with_times(rows.reset_index(drop=True))

        by_trip = self.calls.groupby("trip")
        self.trips["start"] = by_trip["departure"].first()
        self.trips["seconds"] = (by_trip["arrival"].last() - self.trips["start"]).clip(lower=0)
        self.trips["km"] = (by_trip["metres"].last() - by_trip["metres"].first()) / 1000
        self.trips["service"], services = pd.factorize(self.trips["service_id"])
        self.calendar = Calendar(feed, services)

    def _read_stops(self) -> pd.DataFrame:
        features = feed_features([self.feed], self.name, at_stations=False)
        ids, (lon, lat) = features.attributes["stop_id"], shapely.get_coordinates(features.shapes).T
        stops = pd.DataFrame({"stop_id": ids, "name": features.attributes.get("stop_name", ""), "lon": lon, "lat": lat})
        twice = ids[ids.duplicated() & ~stops.duplicated(["stop_id", "lon", "lat"])]
        if len(twice):
            self._log.warn(
                "stops-in-two-places",
                f"A timetable gives {counted(twice.nunique(), 'stop')} more than one position. Only one was used.",
                f"{self.name}: stops.txt puts {listing(twice, 3)} in two places. One was used.",
            )
        return stops.drop_duplicates("stop_id", ignore_index=True)

    def _with_routes(self, trips: pd.DataFrame) -> pd.DataFrame:
        listed = self.feed.frame("trips.txt", ("trip_id",), _TRIP_FIELDS).drop_duplicates("trip_id")
        routes = self.feed.frame("routes.txt", ("route_id",), _ROUTE_FIELDS).drop_duplicates("route_id")
        strays = trips["trip_id"][~trips["trip_id"].isin(listed["trip_id"])]
        if len(listed) and len(strays):
            self._log.warn(
                "trips-without-days",
                f"A timetable does not say on which days {counted(len(strays), 'trip runs', 'trips run')}.",
                f"{self.name}: trips.txt lacks {listing(strays, 3)}, so their days are unknown.",
            )
        trips = trips.merge(listed, "left", "trip_id").fillna("")
        return trips.merge(routes, "left", "route_id").fillna("")

    def _are_booked(self, rows: pd.DataFrame) -> Flags:
        """Which trips nobody can board without booking."""
        any_booked = rows["booked"].groupby(rows["trip"]).any().to_numpy()
        any_open = (rows["boards"] & rows["has_set_place"]).groupby(rows["trip"]).any().to_numpy()
        on_demand = (self.trips["route_type"] == _ON_DEMAND).to_numpy()
        booked = on_demand | (any_booked & ~any_open)
        for trips, what in ((booked, "were left out"), (any_booked & ~booked, "count only at their other stops")):
            if trips.any():
                fault = f"Trips that must be booked, at all or some of their stops, {what}: {trips.sum():,} in all"
                routes = listing(self.trips["route_id"][trips].unique(), 3)
                self._log.warn("booked-service", f"{fault}.", f"{self.name}: {fault}, on the routes {routes}.")
        return booked

    def _at_stops(self, rows: pd.DataFrame) -> pd.DataFrame:
        """With the `stop` of each call. A stop that is listed with no position, or at 0, 0, is passed through."""
        ids = rows["stop_id"].cat
        rows = rows.assign(stop=pd.Index(self.stops["stop_id"]).get_indexer(ids.categories)[ids.codes])
        if not (rows["stop"] == UNLISTED).any():
            return rows
        listed = self.feed.frame("stops.txt", ("stop_id",))["stop_id"]
        unplaced = (rows["stop"] == UNLISTED) & rows["stop_id"].isin(listed)
        if len(names := sorted(rows["stop_id"][unplaced].unique())):
            fault = f"{counted(len(names), 'stop has', 'stops have')} no position, so nobody gets on or off there"
            self._log.warn("stops-unplaced", f"In a timetable, {fault}.", f"{self.name}: {fault}: {listing(names, 3)}.")
        return rows[~unplaced]

    def _with_times(self, rows: pd.DataFrame) -> pd.DataFrame:
        points = np.vstack([self.stops[["lon", "lat"]].to_numpy(float), [np.nan, np.nan]])  # the last row is UNLISTED
        calls = rows[["trip", "stop", "arrival", "departure", "boards", "alights"]]
        calls = calls.assign(metres=stop_times.metres_along(rows["trip"].to_numpy(), points[rows["stop"]]))
        return stop_times.with_blanks_filled(stop_times.with_times_in_order(calls, self.feed), self.feed)

    @cached_property
    def bands(self) -> pd.DataFrame:
        """Those of the wanted trips, as `read_bands` gives them."""
        bands = frequencies.read_bands(self.feed, pd.Index(self.trips["trip_id"]))
        return bands[self.trips["wanted"].to_numpy()[bands["trip"]]]

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Every departure of a wanted trip: its `trip`, its `start`, and whether a band `repeats` it."""
        once = self.trips[self.trips["wanted"] & self.trips["start"].notna()]
        once = once.drop(self.bands["trip"].unique(), errors="ignore")
        single = pd.DataFrame({"trip": once.index, "start": once["start"], "repeats": False})
        return pd.concat([single, frequencies.departures_in(self.bands).assign(repeats=True)], ignore_index=True)

    @cached_property
    def twin_key(self) -> np.ndarray:
        """For each trip, a number that it shares with those of its route that have the same stops and running times."""
        calls = self.calls
        start = self.trips["start"].to_numpy()[calls["trip"]]
        since_start = calls[["arrival", "departure"]].sub(start, axis=0).round()
        turn = calls.groupby("trip").cumcount()
        hashes = pd.util.hash_pandas_object(
            since_start.assign(turn=turn, **calls[["stop", "boards", "alights"]]), index=False
        )
        pattern = np.zeros(len(self.trips), np.uint64)
        np.add.at(pattern, calls["trip"].to_numpy(), hashes.to_numpy())
        return self.trips.assign(pattern=pattern).groupby(["route_id", "pattern"]).ngroup().to_numpy()

    @cached_property
    def runs_of_each_service(self) -> np.ndarray:
        service = self.trips["service"].to_numpy()[self.runs["trip"]]
        return np.bincount(service, minlength=len(self.calendar.runs)).astype(float)

    def typical_day(self) -> date | None:
        return self.calendar.typical_day(self.runs_of_each_service)

    def running_on(self, day: date) -> Flags:
        """Which trips."""
        return self.calendar.on(day)[self.trips["service"].to_numpy()]


def read_feeds(feeds: list[Feed], day: date | None, reading: Reading) -> list[FeedTrips]:
    """With only the chosen route types wanted. Refuses a `day` on which none of them runs."""
    found = [FeedTrips(feed) for feed in feeds]
    chosen = chosen_routes([feed.trips["route_type"] for feed in found], reading)
    for feed, is_chosen in zip(found, chosen, strict=True):
        feed.trips["wanted"] &= is_chosen
    if day:
        _check_day(found, day, reading)
    return found


def _check_day(feeds: list[FeedTrips], day: date, reading: Reading) -> None:
    idle = [feed for feed in feeds if not feed.calendar.on(day).any()]
    message = " ".join(
        f"{feed.name} has no trips on {day}: it runs from {feed.calendar.days[0]} to {feed.calendar.days[-1]}."
        for feed in idle
        if len(feed.calendar.days)
    )
    if message and len(idle) == len(feeds):
        raise InputError(f"{message} Choose a date on which it runs. That one is a {day:%A}.")
    if message:
        verb = "has" if len(idle) == 1 else "have"
        reading.log.warn(
            "feed-not-running", f"Of the {len(feeds)} timetables, {len(idle)} {verb} no trips on {day}.", message
        )
