"""The days on which the changes hold, and those on which they do not."""

from datetime import date
from itertools import count

import numpy as np
import pandas as pd

from tnd_core.compiled import Flags
from tnd_core.inputs.supply.gtfs.days import ANY_DAY, WEEKDAYS, Calendar
from tnd_core.outputs.files.changed_feed.tables import FeedTables


class Services:
    """The changes hold on the days that run the same services as `day`. A service is added only where none will do."""

    def __init__(self, calendar: Calendar, day: date | None, tables: FeedTables) -> None:
        self._calendar, self._tables = calendar, tables
        self._is_changed = (calendar.runs == calendar.on(day or ANY_DAY)[:, None]).all(axis=0)
        self._by_days = {runs.tobytes(): name for name, runs in zip(calendar.services, calendar.runs, strict=True)}

    def of_the_changes(self, usual: str) -> str:
        """`usual` is that of the route's trips of today. It will do if it runs on just those days."""
        is_enough = np.array_equal(self._days_of(usual), self._is_changed)
        return usual if is_enough else self._running_on(self._is_changed, "changed")

    def on_other_days(self, service: str) -> str:
        """Blank where it has none."""
        days = self._days_of(service) & ~self._is_changed
        return self._running_on(days, f"{service}_other_days") if days.any() else ""

    def _days_of(self, service: str) -> Flags:
        return self._calendar.runs[self._calendar.services.get_loc(service)]

    def _running_on(self, days: Flags, name: str) -> str:
        if days.tobytes() not in self._by_days:
            taken = {*self._tables["calendar"]["service_id"], *self._tables["calendar_dates"]["service_id"]}
            name = next(each for number in count() if (each := f"{name}{number or ''}") not in taken)
            self._add(name, pd.DatetimeIndex(self._calendar.days[days]))
            self._by_days[days.tobytes()] = name
        return self._by_days[days.tobytes()]

    def _add(self, service: str, days: pd.DatetimeIndex) -> None:
        """As a weekly pattern with its exceptions, unless the feed lists every date."""
        span = pd.date_range(days[0], days[-1])
        runs = pd.Series(span.isin(days), span)
        week = (runs.groupby(span.day_of_week).mean() > 0.5).reindex(range(7), fill_value=False)
        week &= len(self._tables["calendar"]) > 0
        if week.any():
            dates = {"start_date": f"{days[0]:%Y%m%d}", "end_date": f"{days[-1]:%Y%m%d}"}
            row = {"service_id": service, **dict(zip(WEEKDAYS, week.astype(int), strict=True)), **dates}
            self._tables.add("calendar", pd.DataFrame([row]))
        odd = runs[runs.to_numpy() != week.to_numpy()[span.day_of_week]]
        rows = {"service_id": service, "date": odd.index.strftime("%Y%m%d"), "exception_type": np.where(odd, 1, 2)}
        self._tables.add("calendar_dates", pd.DataFrame(rows))
