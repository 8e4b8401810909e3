"""The days on which a GTFS feed's services run."""

from datetime import date

import numpy as np
import pandas as pd

from tnd_core.compiled import Flags, Floats
from tnd_core.inputs.tables.feeds import Feed
from tnd_core.phrases import counted, listing

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
ANY_DAY = date(2000, 1, 1)  # stands for the day of a feed with no calendar

_EARLIEST, _LATEST = "19900101", "20991231"  # feeds write "for ever" in many ways
_ADDED, _REMOVED = "1", "2"
_BUSY_DAYS = 5  # the busiest days, which may be events. The least of them shows the size of the main service
_MAIN_SHARE = 2 / 3  # of those trips, from which a day counts as one of the main service's
_ORDINARY_DAYS = np.arange(8, 350)  # of the year: a date near the new year would make a reader doubt it
_WEEK = np.timedelta64(7, "D")


class Calendar:
    """`runs[service, day]` is for `services` and `days`. A feed with no calendar has no `days`."""

    def __init__(self, feed: Feed, services: pd.Index) -> None:
        weeks = feed.frame("calendar.txt", ("service_id", *WEEKDAYS, "start_date", "end_date"))
        changes = feed.frame("calendar_dates.txt", ("service_id", "date", "exception_type"))
        weeks, changes = (rows[rows["service_id"].isin(services)] for rows in (weeks, changes))
        first, last = (_days(feed, "calendar.txt", weeks[name]) for name in ("start_date", "end_date"))
        changed, kind = _days(feed, "calendar_dates.txt", changes["date"]), changes["exception_type"]
        feed.refuse_first("calendar_dates.txt", kind[~kind.isin([_ADDED, _REMOVED])], "1 or 2")
        for name in WEEKDAYS:
            feed.refuse_first("calendar.txt", weeks[name][~weeks[name].isin(["0", "1", ""])], "0 or 1")
        named = np.concatenate([first, last, changed])
        days = np.arange(named.min(), named.max() + np.timedelta64(1, "D")) if len(named) else named
        runs = np.zeros((len(services), len(days)), bool)
        flags, weekday = weeks[list(WEEKDAYS)].to_numpy() == "1", pd.DatetimeIndex(days).day_of_week
        for service, week, start, end in zip(
            services.get_indexer(weeks["service_id"]), flags, first, last, strict=True
        ):
            runs[service] |= week[weekday] & (start <= days) & (days <= end)
        runs[services.get_indexer(changes["service_id"]), np.searchsorted(days, changed)] = kind == _ADDED
        self.days, self.runs = days[runs.any(axis=0)], runs[:, runs.any(axis=0)]
        self.services = services
        self._published = _published_days(feed)
        if not len(self.days) and {"calendar.txt", "calendar_dates.txt"} & feed.files.keys():
            feed.reading.log.warn(
                "calendar-without-days",
                "A timetable's calendar gives no trip a day to run on, so every trip was counted.",
                f"{feed.name}: its calendar gives no trip a day to run on, so every trip was counted.",
            )
        elif not len(self.days) and len(services) > 1:
            fault = f"has no calendar, so the trips of all its {len(services)} kinds of day were added up."
            feed.reading.log.warn("no-calendar", f"A timetable {fault}", f"{feed.name} {fault}")
        elif len(self.days) and len(undated := services.difference([*weeks["service_id"], *changes["service_id"], ""])):
            feed.reading.log.warn(
                "services-without-days",
                f"A timetable gives no dates for {counted(len(undated), 'kind')} of day, so those trips were left out.",
                f"{feed.name}: its calendar lacks the service {listing(undated, 3)}, so those trips run on no day "
                "and were left out.",
            )

    def on(self, day: date) -> Flags:
        """Which services run that day."""
        if not len(self.days):
            return np.ones(len(self.runs), bool)
        return np.asarray(self.runs[:, self.days == np.datetime64(day)].any(axis=1))

    def main_days(self, trips: Floats) -> Flags:
        """Which of `days` lie in the weeks of the feed's main service, given the trips of each service.

        A shuttle that is listed as running for ever must not count as the feed's usual day.
        """
        counts = self._trips_a_day(trips)
        published = (self.days >= self._published[0]) & (self.days <= self._published[1])
        if not (published & (counts > 0) & np.is_busday(self.days)).any():  # feed_info.txt is often out of date
            published[:] = True
        counts = counts * published
        if not counts.any():
            return np.ones(len(self.days), bool)
        usual = np.sort(counts[counts > 0])[-_BUSY_DAYS:][0]
        main = self.days[counts >= _MAIN_SHARE * usual]
        return (self.days > main[0] - _WEEK) & (self.days < main[-1] + _WEEK) & published

    def typical_day(self, trips: Floats) -> date | None:
        """A weekday of the main service with the median number of trips, given those of each service."""
        counts = self._trips_a_day(trips) * self.main_days(trips)
        weekdays = (counts > 0) & np.is_busday(self.days)
        pool = np.flatnonzero(weekdays if weekdays.any() else counts > 0)
        if not len(pool):
            return None
        pool = pool[counts[pool] >= _MAIN_SHARE * np.sort(counts[pool])[-_BUSY_DAYS:][0]]
        typical = pool[counts[pool] == np.sort(counts[pool])[len(pool) // 2]]
        is_ordinary = np.isin(pd.DatetimeIndex(self.days[typical]).day_of_year, _ORDINARY_DAYS)
        typical = typical[is_ordinary] if is_ordinary.any() else typical
        return self.days[typical[len(typical) // 2]].item()

    def _trips_a_day(self, trips: Floats) -> Floats:
        return sum((count * runs for count, runs in zip(trips, self.runs, strict=True)), np.zeros(len(self.days)))


def _published_days(feed: Feed) -> tuple[np.datetime64, np.datetime64]:
    """The first and last day in feed_info.txt. One that is absent, or is no date, sets no limit."""
    info = feed.frame("feed_info.txt", (), ("feed_start_date", "feed_end_date"))
    limits = []
    for field, unlimited in (("feed_start_date", _EARLIEST), ("feed_end_date", _LATEST)):
        texts = pd.concat([info[field].str.replace("-", ""), pd.Series([unlimited], dtype="str")])
        limits.append(pd.to_datetime(texts, format="%Y%m%d", errors="coerce").dropna().iloc[0].to_datetime64())
    return limits[0], limits[1]


def _days(feed: Feed, file: str, texts: pd.Series) -> np.ndarray:
    digits = texts.str.replace("-", "")
    feed.refuse_first(file, texts[~digits.str.fullmatch("[0-9]{8}")], "a date like 20240331")
    days = pd.to_datetime(digits.map(lambda text: min(max(text, _EARLIEST), _LATEST)), format="%Y%m%d", errors="coerce")
    feed.refuse_first(file, texts[days.isna()], "a date like 20240331")
    return days.to_numpy().astype("datetime64[D]")
