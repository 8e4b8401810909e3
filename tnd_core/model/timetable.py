"""One day's trips on real stops."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.model.notice import Notice, notes_among, texts, warnings_among
from tnd_core.model.vehicles import TerminalTimes, fewest_vehicles

TRANSFER_COLUMNS = ("from_stop", "to_stop", "from_route", "to_route", "from_trip", "to_trip", "kind", "seconds")

_LONGEST_REST = 3600  # seconds; a longer pause is a break, or a return to the depot


class Calls(NamedTuple):
    """Each trip's visits to stops, trip after trip. Times are seconds from the start of the service day."""

    first: Ints  # [trip], and one more for the end
    stop: Ints  # [call]: a row of `Timetable.stops`
    arrival: Floats
    departure: Floats
    boards: Flags  # whether passengers may get on
    alights: Flags

    @property
    def trip(self) -> Ints:
        """Of each call."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    @property
    def starts(self) -> Floats:
        """Each trip's first departure."""
        return self.departure[self.first[:-1]]

    @property
    def ends(self) -> Floats:
        """Each trip's last arrival."""
        return self.arrival[self.first[1:] - 1]

    @property
    def first_stops(self) -> Ints:
        return self.stop[self.first[:-1]]

    @property
    def last_stops(self) -> Ints:
        return self.stop[self.first[1:] - 1]


def calls_of(calls: Calls, trips: Ints) -> Calls:
    """Those of some trips."""
    sizes = np.diff(calls.first)[trips]
    first = np.append(0, np.cumsum(sizes))
    rows = np.repeat(calls.first[trips] - first[:-1], sizes) + np.arange(first[-1])
    return Calls(first, *(column[rows] for column in calls[1:]))


class SourceFeed(NamedTuple):
    """One of the feeds that a timetable was read from."""

    prefix: str  # of its ids in the timetable
    date: date | None
    content: bytes  # all its files, as a zip

    @property
    def name(self) -> str:
        return self.prefix.removesuffix(":") or "gtfs.zip"


@dataclass(frozen=True, eq=False, repr=False)
class Timetable:
    """The trips of one or more feeds that run on one date, with those of the day before that run past midnight.

    Where there are several feeds, each id starts with its feed's name.

    Attributes:
        date: The service day, or None for a feed with no calendar.
        stops: One row for each stop that is served: `stop_id`, `name`, and `lon` and `lat` in degrees.
        routes: One row for each route that runs: `route_id`, `short_name`, `long_name`, `type` and `colour`.
        trips: One row for each run of a vehicle: `trip_id`, `route_id`, `block_id`, `direction_id`, `shape_id`, `km`,
            and `day_before`, which says that it belongs to the service day before.
        calls: The trips' stops and times.
        transfers: The feeds' rules for transfers, with the `TRANSFER_COLUMNS`. Ids are blank where any will do, `kind`
            is the GTFS transfer type, and `seconds` is the least time.
        shapes: The longitudes and latitudes of each shape that a trip follows, by its id.
        notices: What the reader said.
        feeds: The feeds as they were read, from which a changed one is written.
    """

    date: date | None
    stops: pd.DataFrame
    routes: pd.DataFrame
    trips: pd.DataFrame
    calls: Calls
    transfers: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=TRANSFER_COLUMNS))
    shapes: Mapping[str, Floats] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    feeds: tuple[SourceFeed, ...] = ()

    def __repr__(self) -> str:
        return f"Timetable({self.date or 'any day'}: {self.is_own_trip.sum():,} trips, {len(self.stops):,} stops)"

    @property
    def stop_points(self) -> Floats:
        """The longitude and latitude of each stop."""
        return np.ascontiguousarray(self.stops[["lon", "lat"]].to_numpy(float))

    @property
    def route_names(self) -> pd.Series:
        """What people call each route, by its id."""
        routes = self.routes.set_index("route_id")
        short, long = routes["short_name"], routes["long_name"]
        names = (short + " " + long.mask(long == short, "")).str.strip()
        return names.mask(names == "", routes.index.to_series())

    @property
    def is_own_trip(self) -> Flags:
        """Which trips belong to this service day."""
        return ~self.trips["day_before"].to_numpy(bool)

    @property
    def running_hours(self) -> float:
        """The hours from each trip's first departure to its last arrival, summed over the service day."""
        return float((self.calls.ends - self.calls.starts)[self.is_own_trip].sum() / 3600)

    @cached_property
    def vehicles(self) -> int:
        """The fewest vehicles that can run every trip of the service day, with no rest between trips.

        Between trips a vehicle drives empty, 1.3 times the straight line at 25 km/h, or in no time within 400 m.
        """
        return fewest_vehicles(self.terminal_times, self.stop_points)

    @property
    def terminal_times(self) -> TerminalTimes:
        """Where and when each trip of the service day starts and ends."""
        calls, own = self.calls, self.is_own_trip
        return TerminalTimes(calls.first_stops[own], calls.starts[own], calls.last_stops[own], calls.ends[own])

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader did that is worth knowing, in sentences."""
        return texts(notes_among(self.notices))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be wrong with the feeds, in sentences."""
        return texts(warnings_among(self.notices))


def feed_of(timetable: Timetable, any_id: str) -> SourceFeed:
    """The feed that a route, a stop or a trip comes from."""
    own = [feed for feed in timetable.feeds if any_id.startswith(feed.prefix)]
    return max(own, key=lambda feed: len(feed.prefix), default=SourceFeed("", timetable.date, b""))


def mean_rest(timetable: Timetable) -> float:
    """The minutes from a trip's end to its block's next trip, or with no block to its route's next from that stop."""
    calls = timetable.calls
    trips = timetable.trips.assign(start=calls.starts, end=calls.ends, first=calls.first_stops, last=calls.last_stops)
    trips = trips[timetable.is_own_trip].sort_values("start")
    in_blocks, others = trips[trips["block_id"] != ""], trips[trips["block_id"] == ""]
    following = pd.merge_asof(
        others[["route_id", "last", "end"]].sort_values("end"),
        others[["route_id", "first", "start"]].rename(columns={"first": "last"}),
        left_on="end",
        right_on="start",
        by=["route_id", "last"],
        direction="forward",
    )
    rests = pd.concat(
        [in_blocks.groupby("block_id")["start"].shift(-1) - in_blocks["end"], following["start"] - following["end"]]
    )
    return float(rests[rests.between(0, _LONGEST_REST)].mean() / 60)
