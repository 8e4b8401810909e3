"""How a plan runs through the day and the year, what that costs, and who runs it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from tnd_core.errors import InputError
from tnd_core.service import fault


class Band(NamedTuple):
    """Hours of the service day, in which the plan's headways are multiplied by `factor`."""

    start: str
    end: str
    factor: float

    @property
    def minutes(self) -> tuple[int, int]:
        """From the start of the service day, which may run past midnight."""
        start, end = _minute(self.start), _minute(self.end)
        return start, end + 1440 * (end < start)


@dataclass(frozen=True)
class Operation:
    bands: Sequence[Band] = (
        Band("06:00", "07:00", 2),
        Band("07:00", "09:00", 1),
        Band("09:00", "16:00", 2),
        Band("16:00", "19:00", 1),
        Band("19:00", "23:00", 3),
    )
    hourly_cost: float = 100  # of a vehicle in service, in the planner's own currency
    days_a_year: float = 300
    # For the GTFS feed
    agency: str = "Proposed network"
    agency_url: str = "https://example.org"
    timezone: str = ""  # empty: today's timetable's, or else the nearest to the city's longitude
    feed_start: str = ""  # empty: the day of export
    feed_end: str = ""  # empty: a year later

    def __post_init__(self) -> None:
        bands = sorted((Band(*band) for band in self.bands), key=lambda band: band.minutes)
        vars(self)["bands"] = tuple(bands)
        faults = [
            fault("The cost of a vehicle-hour", self.hourly_cost, "100", zero=True),
            fault("The days in a year", self.days_a_year, "300")
            or "A year has 366 days at most." * (self.days_a_year > 366),
            *_band_faults(bands),
            *self._feed_faults(),
        ]
        if any(faults):
            raise InputError(" ".join(filter(None, faults)))

    def _feed_faults(self) -> list[str]:
        faults = ["The feed's agency needs a name. Give one."] * (not self.agency.strip())
        if not re.fullmatch(r"https?://[\w-]+(\.[\w-]+)+(:\d+)?(/[!-~]*)?", self.agency_url, re.ASCII):
            faults.append(f"'{self.agency_url}' is not a web address. Give the agency's, such as https://example.org.")
        try:
            ZoneInfo(self.timezone or "UTC")
        except (KeyError, ValueError, OSError):
            faults.append(f"'{self.timezone}' is not a time zone. Use a name such as Australia/Sydney.")
        try:
            first, last = self.dates()
        except (ValueError, OverflowError):
            return [*faults, "The feed's first or last day is not a date. Write it like 2027-03-31."]
        return faults + [f"The feed would end on {last}, before it starts on {first}. Change one."] * (last < first)

    def dates(self) -> tuple[date, date]:
        last = date.fromisoformat(self.feed_end) if self.feed_end else None
        first = date.fromisoformat(self.feed_start) if self.feed_start else date.today()
        if last and last < first and not self.feed_start:
            first = date.fromordinal(last.toordinal() - 364)
        return first, last or date.fromordinal(first.toordinal() + 364)


def _minute(time: str) -> int:
    if not (parts := re.fullmatch(r"([0-2]?\d)(?::([0-5]\d))?", str(time).strip())):
        raise InputError(f"'{time}' in the service day is not a time. Write it like 07:30.")
    return int(parts[1]) * 60 + int(parts[2] or 0)


def _band_faults(bands: Sequence[Band]) -> list[str]:
    faults = ["The service day has no hours. Give a band such as 07:00 to 19:00."] * (not bands)
    for band in bands:
        name = f"The band from {band.start} to {band.end}"
        if band.minutes[0] >= band.minutes[1]:
            faults.append(f"{name} has no length. Change its end.")
        if fault(name, band.factor, "") or band.factor < 1:
            faults.append(f"{name} needs a factor of 1 or more: the plan's own headways take the whole fleet.")
    for first, second in pairwise(bands):
        if second.minutes[0] < first.minutes[1]:
            faults.append(
                f"The bands from {first.start} and from {second.start} overlap. End one where the next starts."
            )
    if bands and bands[-1].minutes[1] - bands[0].minutes[0] > 1440:
        faults.append("The service day is over 24 hours long. End it sooner.")
    return faults
