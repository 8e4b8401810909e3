"""`read_timetable`: from GTFS feeds to one day's trips."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from tnd_core.errors import InputError
from tnd_core.inputs.options import Files, ReadOptions, as_list, complete, day_of
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.gtfs.days import ANY_DAY
from tnd_core.inputs.supply.gtfs.shapes import on_their_shapes, read_shapes
from tnd_core.inputs.supply.gtfs.stop_times import DAY
from tnd_core.inputs.supply.gtfs.transfers import read_transfers
from tnd_core.inputs.supply.gtfs.trips import UNLISTED, FeedTrips, read_feeds
from tnd_core.inputs.tables.archives import unpack
from tnd_core.inputs.tables.context import Reading, start_reading
from tnd_core.inputs.tables.feeds import Feed, find_feeds
from tnd_core.model.timetable import TRANSFER_COLUMNS, Calls, SourceFeed, Timetable
from tnd_core.phrases import counted, listing

_ROUTE_COLUMNS = {
    "route_id": "route_id",
    "route_short_name": "short_name",
    "route_long_name": "long_name",
    "route_type": "type",
    "route_color": "colour",
}


def read_timetable(
    file: Files, service_date: str | date | None = None, *, route_types: Sequence[str | int] | None = None
) -> Timetable:
    """Read one day's trips from GTFS.

    Blank times are spread by distance, and the bands of frequencies.txt are laid out as trips. Service that must be
    booked is left out. The timetable's `warnings` say what was wrong with the feeds.

    Args:
        file: A feed as a zip or a folder, or a list of feeds.
        service_date: The day, such as "2019-10-16". By default it is each feed's typical weekday.
        route_types: Only these kinds of route, such as ["bus"] or [3]. By default they are all read.

    Returns:
        The trips of that day, with those of the day before that run past midnight.

    Raises:
        InputError: A file is no GTFS feed or cannot be read, or nothing runs on that day.
    """
    options = complete({"service_date": service_date, "route_types": route_types})
    return read_timetable_logged(file, options, ReadLog())


def read_timetable_logged(files: Files, options: ReadOptions, log: ReadLog) -> Timetable:
    day = None if options["service_date"] is None else day_of(options["service_date"])
    with start_reading(options, log) as reading:
        return timetable_of(read_feeds(_feeds_in(files, reading), day, reading), day, log)


def timetable_of(feeds: list[FeedTrips], day: date | None, log: ReadLog) -> Timetable:
    """With no `day`, each feed is taken on its typical weekday. The timetable keeps the notices of `log`."""
    return timetable_on_days(feeds, [day or feed.typical_day() for feed in feeds], log)


def timetable_on_days(feeds: list[FeedTrips], days: Sequence[date | None], log: ReadLog) -> Timetable:
    parts = [_one_day(feed, day, log) for feed, day in zip(feeds, days, strict=True)]
    names = [feed.name for feed in feeds]
    if not any(part.is_own_trip.any() for part in parts):
        on_day = f" on {days[0]}" if days[0] else ""
        raise InputError(
            f"No trip of {listing(names)} has times at two stops{on_day}. Choose another date, or bring another feed."
        )
    timetable = parts[0] if len(parts) == 1 else _joined(parts, names, log)
    return replace(timetable, notices=tuple(log.notices))


def _feeds_in(files: Files, reading: Reading) -> list[Feed]:
    paths = dict.fromkeys(Path(file).expanduser().resolve() for file in as_list(files))
    if not paths:
        raise InputError("No timetable was given. Give a GTFS feed.")
    feeds = []
    for path in paths:
        found = find_feeds(path, unpack(path, reading), reading, "stop_times.txt")
        if not found:
            raise InputError(
                f"{path.name} is no GTFS feed, as it has no stop_times.txt. Bring the whole feed, as a zip."
            )
        feeds += found
    return feeds


def _one_day(feed: FeedTrips, day: date | None, log: ReadLog) -> Timetable:
    usable = feed.calls[(feed.calls["stop"] != UNLISTED) & feed.calls["departure"].notna()]
    size = np.bincount(usable["trip"], minlength=len(feed.trips))
    _warn_of_losses(feed, day, size, log)
    runs = pd.concat([_runs_on(feed, day, log, day_before=False), _runs_on(feed, day, log, day_before=True)])
    runs = runs[size[runs["trip"]] >= 2].reset_index(drop=True)

    template = runs["trip"].to_numpy()
    first = np.append(0, np.cumsum(size[template]))
    run = np.repeat(np.arange(len(runs)), size[template])
    rows = usable.iloc[(np.cumsum(size) - size)[template][run] + np.arange(len(run)) - first[run]]
    shift = (runs["start"].to_numpy() - feed.trips["start"].to_numpy()[template])[run]
    served, stop = np.unique(rows["stop"], return_inverse=True)
    calls = Calls(
        first=first,
        stop=stop,
        arrival=rows["arrival"].to_numpy() + shift,
        departure=rows["departure"].to_numpy() + shift,
        boards=rows["boards"].to_numpy(bool),
        alights=rows["alights"].to_numpy(bool),
    )

    trips = feed.trips.iloc[template].reset_index(drop=True).assign(day_before=runs["day_before"])
    trips["block_id"] = trips["block_id"].mask(runs["repeats"], "")  # no one vehicle runs all of a band
    shapes = read_shapes(feed.feed, trips["shape_id"].unique())
    trips = on_their_shapes(trips, shapes)
    routes = trips[list(_ROUTE_COLUMNS)].rename(columns=_ROUTE_COLUMNS).drop_duplicates("route_id")
    return Timetable(
        date=day,
        stops=feed.stops.iloc[served].reset_index(drop=True),
        routes=routes.sort_values("route_id", ignore_index=True),
        trips=trips[["trip_id", "route_id", "block_id", "direction_id", "shape_id", "km", "day_before"]],
        calls=calls,
        transfers=read_transfers(feed.feed),
        shapes=shapes,
        feeds=(SourceFeed("", day, feed.feed.zipped()),),
    )


def _runs_on(feed: FeedTrips, day: date | None, log: ReadLog, *, day_before: bool) -> pd.DataFrame:
    """The day's own runs, or those of the day before that are still under way at midnight."""
    service_day = (day or ANY_DAY) - timedelta(1 if day_before else 0)
    runs = feed.runs[feed.running_on(service_day)[feed.runs["trip"]]].assign(day_before=day_before)
    trips = feed.trips.iloc[runs["trip"]].set_index(runs.index)

    # Twins are one run that is listed twice. But two blocks of one service are two vehicles.
    twins = runs.assign(twin=feed.twin_key[runs["trip"]], service=trips["service"], block=trips["block_id"])
    twins = twins[twins["service"] == twins.groupby(["twin", "start"])["service"].transform("first")]
    kept = twins.drop_duplicates(["twin", "start", "block"]).index
    if day_before:
        runs = runs.assign(start=runs["start"] - DAY)
        return runs.loc[kept][(runs["start"] + trips["seconds"])[kept] > 0]
    if repeated := len(runs) - len(kept):
        fault = f"{counted(repeated, 'trip is', 'trips are')} listed twice, alike in every call, and counted once."
        log.note("twin-trips", f"{feed.name}: {fault}")
    return runs.loc[kept]


def _warn_of_losses(feed: FeedTrips, day: date | None, usable_calls: np.ndarray, log: ReadLog) -> None:
    if feed.unlisted:
        fault = (
            f"trips call at {counted(len(feed.unlisted), 'stop')} with no known position, where nobody gets on or off"
        )
        log.warn("stops-unlisted", f"In a timetable, {fault}.", f"{feed.name}: {fault}: {listing(feed.unlisted, 3)}.")
    lost = feed.trips["trip_id"][feed.trips["wanted"] & feed.running_on(day or ANY_DAY) & (usable_calls < 2)]
    if len(lost):
        fault = f"{counted(len(lost), 'trip was', 'trips were')} left out, for lack of times at two stops"
        log.warn("trips-untimed", f"In a timetable, {fault}.", f"{feed.name}: {fault}: {listing(lost, 3)}.")


def _joined(parts: list[Timetable], names: list[str], log: ReadLog) -> Timetable:
    """Each id gets its feed's name, as two feeds may use the same ids."""
    if len({part.date for part in parts}) > 1:
        days = "; ".join(f"{name}: {part.date or 'any day'}" for name, part in zip(names, parts, strict=True))
        log.note("several-dates", f"Each feed is taken on a typical weekday of its own. {days}.")
    if len(set(names)) < len(names):
        names = [f"{name} ({number})" for number, name in enumerate(names, 1)]

    def table(attribute: str, ids: Sequence[str]) -> pd.DataFrame:
        frames = []
        for name, part in zip(names, parts, strict=True):
            frame = getattr(part, attribute)
            named = {each: f"{name}:" + frame[each].astype("str") for each in ids}
            frames.append(frame.assign(**{each: named[each].mask(frame[each] == "", "") for each in ids}))
        return pd.concat(frames, ignore_index=True)

    stops_before = np.cumsum([0, *(len(part.stops) for part in parts)])
    calls = Calls(*(np.concatenate(arrays) for arrays in zip(*(part.calls for part in parts), strict=True)))
    calls = calls._replace(
        first=np.append(0, np.cumsum(np.concatenate([np.diff(part.calls.first) for part in parts]))),
        stop=np.concatenate([part.calls.stop + before for part, before in zip(parts, stops_before, strict=False)]),
    )
    return Timetable(
        date=max(parts, key=lambda part: len(part.trips)).date,
        stops=table("stops", ["stop_id"]),
        routes=table("routes", ["route_id"]),
        trips=table("trips", ["trip_id", "route_id", "block_id", "shape_id"]),
        calls=calls,
        transfers=table("transfers", TRANSFER_COLUMNS[:6]),
        shapes={
            f"{name}:{shape_id}": points
            for name, part in zip(names, parts, strict=True)
            for shape_id, points in part.shapes.items()
        },
        feeds=tuple(part.feeds[0]._replace(prefix=f"{name}:") for name, part in zip(names, parts, strict=True)),
    )
