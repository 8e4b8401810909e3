"""The days on which a GTFS feed's services run."""

from datetime import date

import numpy as np
import pandas as pd

from tnd_core.compiled import Flags, Floats
from tnd_core.inputs.tables.feeds import Feed
from tnd_core.phrases import counted, listing

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_EARLIEST, _LATEST = "19900101", "20991231"  # feeds write "for ever" in many ways
_ADDED, _REMOVED = "1", "2"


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
        days = np.arange(named.min(), named.max() + 1) if len(named) else named
        runs = np.zeros((len(services), len(days)), bool)
        flags, weekday = weeks[list(WEEKDAYS)].to_numpy() == "1", pd.DatetimeIndex(days).day_of_week
        for service, week, start, end in zip(
            services.get_indexer(weeks["service_id"]), flags, first, last, strict=True
        ):
            runs[service] |= week[weekday] & (start <= days) & (days <= end)
        runs[services.get_indexer(changes["service_id"]), np.searchsorted(days, changed)] = kind == _ADDED
        self.days, self.runs = days[runs.any(axis=0)], runs[:, runs.any(axis=0)]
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

    def typical_day(self, trips: Floats) -> date | None:
        """A weekday with the median number of trips, given those of each service."""
        counts = sum((count * runs for count, runs in zip(trips, self.runs, strict=True)), np.zeros(len(self.days)))
        usual = (counts > 0) & np.is_busday(self.days)
        if not len(pool := np.flatnonzero(usual if usual.any() else counts > 0)):
            return None
        typical = pool[counts[pool] == np.sort(counts[pool])[len(pool) // 2]]
        return self.days[typical[len(typical) // 2]].item()


def _days(feed: Feed, file: str, texts: pd.Series) -> np.ndarray:
    digits = texts.str.replace("-", "")
    feed.refuse_first(file, texts[~digits.str.fullmatch("[0-9]{8}")], "a date like 20240331")
    days = pd.to_datetime(digits.map(lambda text: min(max(text, _EARLIEST), _LATEST)), format="%Y%m%d", errors="coerce")
    feed.refuse_first(file, texts[days.isna()], "a date like 20240331")
    return days.to_numpy().astype("datetime64[D]")
