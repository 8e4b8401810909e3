"""From today's timetable and a changed one to the changed feed."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from tnd_core.analysis.timetables.improving.appraiser import edited_timetable
from tnd_core.errors import InputError
from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.gtfs.source_feeds import read_in_place_of, reopened
from tnd_core.inputs.tables.context import start_reading
from tnd_core.model.improvement import Improvement
from tnd_core.model.timetable import SourceFeed, Timetable, feed_of
from tnd_core.outputs.files.changed_feed.new_trips import NewTrips
from tnd_core.outputs.files.changed_feed.old_trips import take_out
from tnd_core.outputs.files.changed_feed.services import Services
from tnd_core.outputs.files.changed_feed.tables import FeedTables
from tnd_core.outputs.files.formats import zip_bytes
from tnd_core.outputs.text import change_findings


def improved_timetable(improvement: Improvement) -> Timetable:
    """After its last step. It is read back from its own feeds, so that what is judged is what is handed out."""
    today = improvement.today
    if not today.feeds:
        raise InputError("This timetable was not read from a feed, so none can be written. Load today's feed again.")
    if not improvement.edits:
        return today
    changed = edited_timetable(improvement)
    written = read_in_place_of(today, [_with_changes(source, today, changed) for source in today.feeds])
    return replace(written, notices=tuple(filter(None, [*written.notices, change_findings.fitted(improvement)])))


def feed_bytes(timetable: Timetable) -> bytes:
    """Its feed as a zip. Several stay apart, as zips within one."""
    if len(timetable.feeds) == 1:
        return timetable.feeds[0].content
    names = (re.sub(r"\W+", "_", feed.name.removesuffix(".zip")) for feed in timetable.feeds)
    return zip_bytes(
        {f"{n}_{name}.zip": feed.content for n, (name, feed) in enumerate(zip(names, timetable.feeds, strict=True), 1)}
    )


def _runs(timetable: Timetable, source: SourceFeed, today: Timetable) -> pd.DataFrame:
    """Those of the service day that come from one feed."""
    trips = timetable.trips.assign(start=timetable.calls.starts)
    own = [route_id for route_id in trips["route_id"].unique() if feed_of(today, route_id).prefix == source.prefix]
    return trips[timetable.is_own_trip & trips["route_id"].isin(own)]


def _with_changes(source: SourceFeed, today: Timetable, changed: Timetable) -> SourceFeed:
    before, after = _runs(today, source, today), _runs(changed, source, today)
    old, new = (pd.MultiIndex.from_frame(runs[["trip_id", "start"]]) for runs in (before, after))
    gone, added = before[~old.isin(new)], after.index[~new.isin(old)].to_numpy(np.int64)
    if not (len(gone) or len(added)):
        return source
    with start_reading(complete({}), ReadLog()) as reading:
        feed = reopened(source, reading)
        tables = FeedTables(feed.feed, source.content)
        services, shapes_before = Services(feed.calendar, source.date, tables), tables.column("trips", "shape_id")
        if len(added):
            trips = NewTrips(changed, added, source.prefix)
            running = feed.trips[feed.trips["trip_id"].isin(before["trip_id"].str.removeprefix(source.prefix))]
            usual = running.groupby("route_id")["service_id"].first()
            of_each = trips.rows["route_id"].map(usual).fillna(usual.iloc[0]).map(services.of_the_changes)
            tables.add("trips", trips.like_todays(feed, tables).assign(service_id=of_each))
            trips.add_calls(tables)
            trips.add_routes(tables)
            trips.add_shapes(tables)
        take_out(
            gone.assign(trip_id=gone["trip_id"].str.removeprefix(source.prefix)), feed, source.date, tables, services
        )
        unused = set(shapes_before) - set(tables.column("trips", "shape_id"))
        tables.drop("shapes", tables["shapes"]["shape_id"].isin(unused))
        return source._replace(content=tables.zipped())
