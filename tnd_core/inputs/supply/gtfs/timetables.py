"""Today's links and today's lines, from one GTFS feed or several."""

from collections import Counter
from datetime import date, timedelta

import numpy as np
import pandas as pd

from tnd_core.compiled import Flags, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.options import day_of, minute_of, pair
from tnd_core.inputs.places.by_id import ZoneFinder
from tnd_core.inputs.supply.gtfs.route_types import chosen_routes
from tnd_core.inputs.supply.gtfs.trips import FeedTrips
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.feeds import Feed
from tnd_core.model.network import link_name
from tnd_core.model.notice import LINKS_LEFT_OUT, NO_LINES, RARE_LINKS
from tnd_core.model.plan import Line
from tnd_core.model.problem import Problem
from tnd_core.model.todays_lines import TodaysLines
from tnd_core.phrases import counted, listing

HOURS = ("07:00", "09:00")

_LEAST_SHARE_OF_DAYS = 0.1
_DAY = 86400


class Timetables:
    def __init__(self, problem: Problem, feeds: list[Feed], finder: ZoneFinder, reading: Reading) -> None:
        self._problem, self._log, options = problem, reading.log, reading.options
        self._date = None if options["service_date"] is None else day_of(options["service_date"])
        start, end = (60 * minute_of(time, 47) for time in pair(options["service_hours"] or HOURS, "service_hours"))
        self._window = start, end if end > start else start + ((end - start) % _DAY or _DAY)
        self._feeds = [FeedTrips(feed, finder) for feed in feeds]
        wanted = chosen_routes([feed.trips["route_type"] for feed in self._feeds], reading)
        for feed, flags in zip(self._feeds, wanted, strict=True):
            feed.trips["wanted"] = flags
            for ids, in_summary, in_details in (
                (feed.outside, "outside every zone", "outside every zone"),
                (feed.unknown, "with no known position", "with no position in stops.txt"),
            ):
                if ids:
                    stops = counted(len(ids), "stop")
                    self._log.warn(
                        LINKS_LEFT_OUT,
                        f"Links at {stops} {in_summary} were left out.",
                        f"{feed.name}: links were left out at {stops} {in_details}: {listing(ids, 3)}.",
                    )
        if self._date:
            self._check_date(self._date)

    def _check_date(self, day: date) -> None:
        idle = [feed for feed in self._feeds if not feed.calendar.on(day).any()]
        message = " ".join(
            f"{feed.name} has no trips on {day}: it runs from {feed.calendar.days[0]} to {feed.calendar.days[-1]}."
            for feed in idle
            if len(feed.calendar.days)
        )
        if message and len(idle) == len(self._feeds):
            raise InputError(f"{message} Choose a date on which it runs.")
        if message:
            verb = "has" if len(idle) == 1 else "have"
            summary = f"Of the {len(self._feeds)} timetables, {len(idle)} {verb} no trips on {day}."
            self._log.warn("feed-not-running", summary, message)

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
        trip, (a, b), calendar = feed.trip[1:], (feed.zone[:-1], feed.zone[1:]), feed.calendar
        real = (trip == feed.trip[:-1]) & (a >= 0) & (b >= 0) & (a != b) & feed.trips["wanted"].to_numpy()[trip]
        columns = {"i": np.minimum(a, b), "j": np.maximum(a, b), "service": feed.trips["service"].to_numpy()[trip]}
        services = pd.DataFrame(columns)[real].drop_duplicates().groupby(["i", "j"])["service"]
        runs = calendar.on(self._date or date.min)[:, None] if self._date or not len(calendar.days) else calendar.runs
        shares = services.agg(lambda each: runs[each.to_numpy()].any(axis=0).mean())
        return (shares >= _LEAST_SHARE_OF_DAYS - 1e-12).rename("counts").reset_index()

    def lines(self) -> TodaysLines | None:
        """None, with a note, where no trip between zones starts in the window."""
        (start, end), lines, days, seconds, km = self._window, [], [], 0.0, 0.0
        in_feeds: list[Line] = []
        hours = " to ".join(f"{time // 3600 % 24:02}:{time // 60 % 60:02}" for time in self._window)
        for feed in self._feeds:
            day, departures = self._departures(feed)
            patterns = self._patterns(feed, np.flatnonzero(departures))
            counts = Counter[tuple[str, str, tuple[int, ...]]]()
            for trip, zones in patterns.items():
                route = feed.trips.iloc[trip]
                name = route["route_short_name"] or route["route_long_name"] or route["route_id"]
                counts[name, route["route_id"], zones] += int(departures[trip])
            lines += [self._line(name, zones, (end - start) / 60 / n) for (name, _, zones), n in sorted(counts.items())]
            in_feeds += {self._line(name, zones, 1) for name, _, zones in counts}
            timed = np.array([trip for trip in patterns if feed.trips["seconds"].iloc[trip] > 0], np.int64)
            seconds += departures[timed] @ feed.trips["seconds"].to_numpy(float)[timed]
            km += float(departures[timed] @ feed.km(timed)[timed])
            if patterns:
                days.append(f"{day:%A} {day}" if day else "any day")
            else:
                self._log.note(
                    NO_LINES,
                    f"{feed.name} gives links but no lines: no trip between zones has a time of departure from "
                    f"{hours}{f' on {day}' if day else ''}.",
                )
        if not lines:
            return None
        if twice := [line.name for line, feeds in Counter(in_feeds).items() if feeds > 1]:
            self._log.warn(
                "lines-in-several-feeds",
                f"{counted(len(twice), 'line is', 'lines are')} in several timetables, and counted in each.",
                f"{listing(twice, 3)} stand in several feeds, and are counted in each.",
                advice="Give a timetable once.",
            )
        period = f"{' and '.join(dict.fromkeys(days))}, from {hours}"
        agency = self._feeds[0].feed.frame("agency.txt", (), ("agency_timezone",))
        speed = float(3600 * km / seconds) if seconds else None
        return TodaysLines(
            tuple(lines), period, float(seconds / (end - start)), speed, max(agency["agency_timezone"], default="")
        )

    def _line(self, route: str, zones: tuple[int, ...], headway: float) -> Line:
        ends = " – ".join(self._problem.known.labels[zone] for zone in (zones[0], zones[-1]))
        return Line(zones, headway, one_way=True, name=f"{route}: {ends}" if route else ends)

    def _departures(self, feed: FeedTrips) -> tuple[date | None, Ints]:
        """The day, and how often each trip starts in its window. One at 25:00 starts on the next day."""
        trip, seconds = feed.starts()
        wanted = feed.trips["wanted"].to_numpy()[trip]
        trip, seconds, calendar = trip[wanted], seconds[wanted], feed.calendar
        service, (start, end) = feed.trips["service"].to_numpy()[trip], self._window
        day = self._date or calendar.typical_day(np.bincount(service, minlength=len(calendar.runs)).astype(float))
        departures = np.zeros(len(feed.trips), np.int64)
        for later in (-2, -1, 0, 1, 2):
            runs: Flags = calendar.on((day or date(2000, 1, 1)) + timedelta(later))[service]
            within = (start <= seconds + later * _DAY) & (seconds + later * _DAY < end)
            departures += np.bincount(trip[runs & within], minlength=len(departures))
        return day, departures

    def _patterns(self, feed: FeedTrips, trips: Ints) -> dict[int, tuple[int, ...]]:
        """The zones that each trip calls at in turn, where there are two or more. It passes through other stops."""
        measured = np.flatnonzero(np.isfinite(self._problem.known.distance[0]))
        calls = np.isin(feed.trip, trips) & np.isin(feed.zone, measured)
        rows = pd.DataFrame({"trip": feed.trip[calls], "zone": feed.zone[calls]})
        patterns = rows[(rows != rows.shift()).any(axis=1)].groupby("trip")["zone"]
        return {int(trip): tuple(zones.tolist()) for trip, zones in patterns if len(zones) > 1}
