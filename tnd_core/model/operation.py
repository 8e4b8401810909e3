"""How a plan runs through the day and the year, what that costs, and who runs it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from tnd_core.errors import InputError
from tnd_core.model.declarations import Group, Number, Text, check_settings, declare
from tnd_core.time_zones import time_zone_named

_DAY = 1440  # minutes
_FIRST_TO_LAST_DAY = 364  # of a year


class Band(NamedTuple):
    """Some hours of the service day.

    Attributes:
        start: When it begins, such as "09:00".
        end: When it ends, which may be past midnight.
        factor: What the plan's headways are multiplied by in these hours. It is 1 or more.
    """

    start: str
    end: str
    factor: float

    @property
    def minutes(self) -> tuple[int, int]:
        """Its start and end, in minutes after the midnight that begins the service day."""
        start = _minute(self.start)
        end = _minute(self.end)
        if end < start:  # it runs past midnight
            end += _DAY
        return start, end


@dataclass(frozen=True)
class Operation:
    """The service day, its cost, and what the GTFS feed says of its agency.

    Attributes:
        bands: The hours of service, each with its factor on the headways. They may not overlap.
        hourly_cost: The cost of a vehicle-hour, in the planner's own currency.
        days_a_year: The days in a year on which this service runs.
        agency: The agency's name in the feed.
        agency_url: Its web address.
        timezone: The feed's time zone, such as "Australia/Sydney". If blank, it is today's, or found by longitude.
        feed_start: The feed's first day, such as "2027-03-31". If blank, it is the day of export.
        feed_end: The feed's last day. If blank, the feed runs for a year.
        rest: The rest after each trip of a timetable, as a share of its running time, for counting vehicles.
        currency: The sign that costs are written with, such as "$".

    Raises:
        InputError: If any value cannot be used. The message names each.
    """

    bands: Sequence[Band] = (
        Band("06:00", "07:00", 2),
        Band("07:00", "09:00", 1),
        Band("09:00", "16:00", 2),
        Band("16:00", "19:00", 1),
        Band("19:00", "23:00", 3),
    )
    hourly_cost: float = declare(
        100,
        "Cost of a vehicle-hour",
        Number("The cost of a vehicle-hour", 0, example="100", step=10),
        Group.DAY,
        "In your own currency.",
    )
    days_a_year: float = declare(
        300, "Days in a year", Number("The days in a year", most=366, example="300", step=5), Group.DAY
    )
    agency: str = declare("Proposed network", "Agency", Text("The agency"), Group.FEED)
    agency_url: str = declare("https://example.org", "Its web address", Text("The web address"), Group.FEED)
    timezone: str = declare(
        "",
        "Time zone",
        Text("The time zone", empty="Today's, or by longitude"),
        Group.FEED,
        "Such as Australia/Sydney.",
        flag="--feed-timezone",
    )
    feed_start: str = declare("", "First day", Text("The first day", empty="The day of export"), Group.FEED, flag="")
    feed_end: str = declare("", "Last day", Text("The last day", empty="A year later"), Group.FEED, flag="")
    rest: float = declare(
        0,
        "Rest after each trip",
        Number("The rest", 0, example="0.1", step=0.05, share_of="its running time"),
        Group.JOURNEYS,
        "For counting a timetable's vehicles. Published times often hold the rest already.",
    )
    currency: str = declare("", "Currency sign", Text("The currency sign", empty="Such as $"), Group.LOCAL)

    def __post_init__(self) -> None:
        bands = sorted((Band(*band) for band in self.bands), key=lambda band: band.minutes)
        object.__setattr__(self, "bands", tuple(bands))
        object.__setattr__(self, "timezone", time_zone_named(self.timezone) or self.timezone)
        check_settings(self, [*_band_faults(bands), *self._feed_faults()])

    def _feed_faults(self) -> Iterator[str]:
        if not self.agency.strip():
            yield "The feed's agency needs a name. Give one."
        if not re.fullmatch(r"https?://[\w-]+(\.[\w-]+)+(:\d+)?(/[!-~]*)?", self.agency_url, re.ASCII):
            yield f"'{self.agency_url}' is not a web address. Give the agency's, such as https://example.org."
        if self.timezone and not time_zone_named(self.timezone):
            yield f"'{self.timezone}' is not a time zone. Use a name such as Australia/Sydney."
        try:
            first, last = self.dates()
        except (ValueError, OverflowError):
            yield "The feed's first or last day is not a date. Write it like 2027-03-31."
            return
        if last < first:
            yield f"The feed would end on {last}, before it starts on {first}. Change one."

    def dates(self) -> tuple[date, date]:
        """The feed's first and last days. It runs for a year, unless the dates that are given say otherwise."""
        first = date.fromisoformat(self.feed_start) if self.feed_start else date.today()
        if not self.feed_end:
            return first, date.fromordinal(first.toordinal() + _FIRST_TO_LAST_DAY)
        last = date.fromisoformat(self.feed_end)
        if last < first and not self.feed_start:
            first = date.fromordinal(last.toordinal() - _FIRST_TO_LAST_DAY)
        return first, last


def _minute(time: str) -> int:
    parts = re.fullmatch(r"([0-2]?\d)(?::([0-5]\d))?", str(time).strip())
    if not parts:
        raise InputError(f"'{time}' in the service day is not a time. Write it like 07:30.")
    return int(parts[1]) * 60 + int(parts[2] or 0)


def _band_faults(bands: Sequence[Band]) -> Iterator[str]:
    if not bands:
        yield "The service day has no hours. Give a band such as 07:00 to 19:00."
    for band in bands:
        name = f"The band from {band.start} to {band.end}"
        if band.minutes[0] >= band.minutes[1]:
            yield f"{name} has no length. Change its end."
        if Number(name, least=1).fault(band.factor):
            yield f"{name} needs a factor of 1 or more: the plan's own headways take the whole fleet."
    for first, second in pairwise(bands):
        if second.minutes[0] < first.minutes[1]:
            yield f"The bands from {first.start} and from {second.start} overlap. End one where the next starts."
    if bands and bands[-1].minutes[1] - bands[0].minutes[0] > _DAY:
        yield "The service day is over 24 hours long. End it sooner."
