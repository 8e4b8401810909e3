"""Opening again the feeds that a timetable was read from."""

from collections.abc import Sequence
from dataclasses import replace

from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.gtfs.timetable import timetable_on_days
from tnd_core.inputs.supply.gtfs.trips import FeedTrips
from tnd_core.inputs.tables.archives import unpack
from tnd_core.inputs.tables.context import Reading, start_reading
from tnd_core.inputs.tables.feeds import find_feeds
from tnd_core.model.timetable import SourceFeed, Timetable


def reopened(source: SourceFeed, reading: Reading) -> FeedTrips:
    path = reading.new_folder() / "gtfs.zip"
    path.write_bytes(source.content)
    (feed,) = find_feeds(path, unpack(path, reading), reading, "stop_times.txt")
    return FeedTrips(replace(feed, name=source.name))


def read_in_place_of(today: Timetable, sources: Sequence[SourceFeed]) -> Timetable:
    """Changed copies of its feeds, on the same days and with the same kinds of route. What was said of them holds."""
    with start_reading(complete({}), ReadLog()) as reading:
        feeds = [reopened(source, reading) for source in sources]
        for feed in feeds:
            feed.trips["wanted"] &= feed.trips["route_type"].isin(today.routes["type"])
        timetable = timetable_on_days(feeds, [source.date for source in sources], reading.log)
    return replace(timetable, notices=today.notices, feeds=tuple(sources))
