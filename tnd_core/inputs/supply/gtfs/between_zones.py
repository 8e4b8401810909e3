"""Today's links and today's lines between zones, from one GTFS feed or several."""

from collections import Counter
from datetime import date, timedelta

import numpy as np
import pandas as pd
import shapely

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.options import day_of, span_of
from tnd_core.inputs.places.by_id import UNKNOWN, ZoneFinder
from tnd_core.inputs.places.by_position import OUTSIDE
from tnd_core.inputs.places.features import feed_features
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.gtfs.days import ANY_DAY
from tnd_core.inputs.supply.gtfs.frequencies import departures_in
from tnd_core.inputs.supply.gtfs.stop_times import DAY
from tnd_core.inputs.supply.gtfs.timetable import timetable_of
from tnd_core.inputs.supply.gtfs.trips import FeedTrips, read_feeds
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.feeds import Feed
from tnd_core.model.network import link_name
from tnd_core.model.notice import LINKS_LEFT_OUT, NO_LINES, RARE_LINKS
from tnd_core.model.plan import Line
from tnd_core.model.problem import Problem
from tnd_core.model.timetable import Timetable
from tnd_core.model.todays_lines import TodaysLines
from tnd_core.phrases import clock_span, counted, listing
from tnd_core.time_zones import time_zone_named

HOURS = ("07:00", "09:00")

_LEAST_SHARE_OF_DAYS = 0.1


class FeedsBetweenZones:
    def __init__(self, problem: Problem, feeds: list[Feed], finder: ZoneFinder, reading: Reading) -> None:
        options = reading.options
        self._problem, self._log = problem, reading.log
        self._date = None if options["service_date"] is None else day_of(options["service_date"])
        self._window = span_of(options["service_hours"] or HOURS, "service_hours")
        self._feeds = read_feeds(feeds, self._date, reading)
        self._calls = {feed: self._calls_in_zones(feed, finder) for feed in self._feeds}

    def timetable(self) -> Timetable | None:
        """The same feeds on their own stops. Where they give none, that is no reason to refuse their links."""
        try:
            return timetable_of(self._feeds, self._date, ReadLog())
        except InputError as error:
            summary = "Today's timetable cannot be followed from door to door."
            self._log.warn("no-timetable", summary, f"{summary} {error.message}")
            return None

    def _calls_in_zones(self, feed: FeedTrips, finder: ZoneFinder) -> pd.DataFrame:
        """The `trip` and `zone` of each call at which anyone gets on or off. A platform is in its station's zone."""
        stations = feed_features([feed.feed], feed.name)
        zones = pd.Series(finder.zones_of(shapely.get_coordinates(stations.shapes), feed.name))
        zone_of_stop = zones[~stations.attributes["stop_id"].duplicated()].to_numpy()
        calls = feed.calls[feed.calls["boards"] | feed.calls["alights"]]
        zone = np.append(zone_of_stop, UNKNOWN)[calls["stop"]]
        outside = sorted(feed.stops["stop_id"].iloc[np.unique(calls["stop"][zone == OUTSIDE])])
        for ids, in_summary, in_details in (
            (outside, "outside every zone", "outside every zone"),
            (feed.unlisted, "with no known position", "with no position in stops.txt"),
        ):
            if ids:
                stops = counted(len(ids), "stop")
                self._log.warn(
                    LINKS_LEFT_OUT,
                    f"Links at {stops} {in_summary} were left out.",
                    f"{feed.name}: links were left out at {stops} {in_details}: {listing(ids, 3)}.",
                )
        return pd.DataFrame({"trip": calls["trip"].to_numpy(), "zone": zone})

    def links(self) -> Ints:
        """Pairs of zones that a trip calls at one after the other, on enough days."""
        found = pd.concat(map(self._links, self._feeds))
        counts = found.groupby(["i", "j"])["counts"].any()
        if len(rare := counts.index[~counts]):
            when = f"do not run on {self._date}" if self._date else "run on under a tenth of their feed's days"
            names = listing(link_name(self._problem, link) for link in rare)
            self._log.note(RARE_LINKS, f"Links that {when} were left out, {len(rare):,} in all: {names}.")
        return np.array(counts.index[counts].tolist(), np.int64).reshape(-1, 2)

    def _links(self, feed: FeedTrips) -> pd.DataFrame:
        trips, zones = self._calls[feed].to_numpy().T
        trip, a, b = trips[1:], zones[:-1], zones[1:]
        real = (trip == trips[:-1]) & (a >= 0) & (b >= 0) & (a != b) & feed.trips["wanted"].to_numpy()[trip]
        columns = {"i": np.minimum(a, b), "j": np.maximum(a, b), "service": feed.trips["service"].to_numpy()[trip]}
        services = pd.DataFrame(columns)[real].drop_duplicates().groupby(["i", "j"])["service"]
        calendar = feed.calendar
        if self._date or not len(calendar.days):
            runs = calendar.on(self._date or ANY_DAY)[:, None]
        else:
            runs = calendar.runs[:, calendar.main_days(feed.runs_of_each_service)]
        shares = services.agg(lambda each: runs[each.to_numpy()].any(axis=0).mean())
        return (shares >= _LEAST_SHARE_OF_DAYS - 1e-12).rename("counts").reset_index()

    def lines(self) -> TodaysLines | None:
        """None, with a note, where no trip between zones starts in the window."""
        length, hours = self._window[1] - self._window[0], clock_span(*self._window)
        lines: list[Line] = []
        in_feeds = Counter[Line]()
        days, seconds, km = [], 0.0, 0.0
        for feed in self._feeds:
            day = self._date or feed.typical_day()
            departures = self._departures(feed, day or ANY_DAY)
            patterns = self._patterns(feed, np.flatnonzero(departures))
            if not patterns:
                on_day = f" on {day}" if day else ""
                self._log.note(
                    NO_LINES,
                    f"{feed.name} gives links but no lines: no trip between zones has a time of departure from "
                    f"{hours}{on_day}.",
                )
                continue
            counts = _departures_of_each_line(feed, patterns, departures)
            lines += [self._line(name, zones, length / 60 / n) for (name, _, zones), n in sorted(counts.items())]
            in_feeds.update({self._line(name, zones, 1) for name, _, zones in counts})
            trips = feed.trips.iloc[list(patterns)].query("seconds > 0")
            seconds += float(departures[trips.index] @ trips["seconds"])
            km += float(departures[trips.index] @ trips["km"])
            days.append(f"{day:%A} {day}" if day else "any day")
        if not lines:
            return None
        if twice := sorted(line.name for line, feeds in in_feeds.items() if feeds > 1):
            self._log.warn(
                "lines-in-several-feeds",
                f"{counted(len(twice), 'line is', 'lines are')} in several timetables, and counted in each.",
                f"{listing(twice, 3)} stand in several feeds, and are counted in each.",
                advice="Give a timetable once.",
            )
        period = f"{' and '.join(dict.fromkeys(days))}, from {hours}"
        agency = self._feeds[0].feed.frame("agency.txt", (), ("agency_timezone",))
        speed = 3600 * km / seconds if seconds else None
        stated = max(agency["agency_timezone"], default="")
        if stated and not time_zone_named(stated):
            told = f"The timetable's time zone, '{stated}', is unknown. A feed of planned lines takes one by longitude."
            self._feeds[0].feed.reading.log.note("time-zone-unknown", told)
        return TodaysLines(tuple(lines), period, seconds / length, speed, time_zone_named(stated))

    def _line(self, route: str, zones: tuple[int, ...], headway: float) -> Line:
        ends = " – ".join(self._problem.known.labels[zone] for zone in (zones[0], zones[-1]))
        return Line(zones, headway, one_way=True, name=f"{route}: {ends}" if route else ends)

    def _departures(self, feed: FeedTrips, day: date) -> Floats:
        """How often each trip starts in the window. One at 25:00 starts on the next day.

        A band without exact times counts by its rate. Twins, which leave together on the same run, count once.
        """
        bands, runs = feed.bands, feed.runs
        by_rate = bands[~bands["exact"]]
        counted_runs = pd.concat([runs[~runs["repeats"]], departures_in(bands[bands["exact"]])])
        departures = np.zeros(len(feed.trips))
        for days_later in range(-2, 3):
            start, end = (time - days_later * DAY for time in self._window)
            running = feed.running_on(day + timedelta(days_later))
            within = _without_twins(feed, counted_runs[running[counted_runs["trip"]]], ["start"])
            np.add.at(departures, within["trip"][(within["start"] >= start) & (within["start"] < end)], 1)
            rates = _without_twins(feed, by_rate[running[by_rate["trip"]]], ["start", "end", "headway"])
            overlap = rates["end"].clip(start, end) - rates["start"].clip(start, end)
            np.add.at(departures, rates["trip"], (overlap / rates["headway"]).to_numpy())
        return departures

    def _patterns(self, feed: FeedTrips, trips: Ints) -> dict[int, tuple[int, ...]]:
        """The zones that each trip calls at in turn, where there are two or more. It passes through other stops."""
        calls = self._calls[feed]
        measured = np.flatnonzero(np.isfinite(self._problem.known.distance[0]))
        rows = calls[calls["trip"].isin(trips) & calls["zone"].isin(measured)]
        patterns = rows[(rows != rows.shift()).any(axis=1)].groupby("trip")["zone"]
        return {int(trip): tuple(zones.tolist()) for trip, zones in patterns if len(zones) > 1}


def _without_twins(feed: FeedTrips, rows: pd.DataFrame, times: list[str]) -> pd.DataFrame:
    return rows.assign(twin=feed.twin_key[rows["trip"]]).drop_duplicates(["twin", *times])


def _departures_of_each_line(
    feed: FeedTrips, patterns: dict[int, tuple[int, ...]], departures: Floats
) -> dict[tuple[str, str, tuple[int, ...]], float]:
    """By the route's name, its id, and the zones."""
    counts: dict[tuple[str, str, tuple[int, ...]], float] = {}
    for trip, zones in patterns.items():
        route = feed.trips.iloc[trip]
        line = route["route_short_name"] or route["route_long_name"] or route["route_id"], route["route_id"], zones
        counts[line] = counts.get(line, 0) + float(departures[trip])
    return counts
