"""Taking trips out of a feed, on the days of the changes only."""

from datetime import date
from itertools import count

import numpy as np
import pandas as pd

from tnd_core.inputs.supply.gtfs.days import ANY_DAY
from tnd_core.inputs.supply.gtfs.frequencies import departures_in
from tnd_core.inputs.supply.gtfs.trips import FeedTrips
from tnd_core.outputs.files.changed_feed.services import Services
from tnd_core.outputs.files.changed_feed.tables import FeedTables, gtfs_times

_NAMING_A_TRIP = {
    "trips": ("trip_id",),
    "stop_times": ("trip_id",),
    "frequencies": ("trip_id",),
    "transfers": ("from_trip_id", "to_trip_id"),
    "attributions": ("trip_id",),
}


def take_out(gone: pd.DataFrame, feed: FeedTrips, day: date | None, tables: FeedTables, services: Services) -> None:
    """`gone` has the `trip_id` and the `start` of each run. A trip that is listed twice goes with its twin."""
    runs = feed.runs[feed.running_on(day or ANY_DAY)[feed.runs["trip"]]]
    keys = pd.MultiIndex.from_arrays([feed.twin_key[runs["trip"]], runs["start"].round()])
    trips = pd.Index(feed.trips["trip_id"]).get_indexer(gone["trip_id"])
    runs = runs.assign(goes=keys.isin(list(zip(feed.twin_key[trips], gone["start"].round(), strict=True))))
    share = runs.groupby("trip")["goes"].mean()

    for trip in share.index[(share > 0) & (share < 1)]:
        _split_bands(trip, runs["start"][runs["goes"] & (runs["trip"] == trip)], feed, tables, services)
    whole = feed.trips.iloc[share.index[share == 1]].set_index("trip_id")["service_id"]
    later = whole.map({service: services.on_other_days(service) for service in whole.unique()})
    moved = tables["trips"]["trip_id"].map(later[later != ""])
    if moved.notna().any():
        tables["trips"] = tables["trips"].assign(service_id=moved.fillna(tables["trips"]["service_id"]))
    _delete(later.index[later == ""], tables)


def _delete(trip_ids: pd.Index, tables: FeedTables) -> None:
    for name, fields in _NAMING_A_TRIP.items():
        for field in fields:
            tables.drop(name, tables.column(name, field).isin(trip_ids))
    is_of_a_trip = tables.column("translations", "table_name").isin(["trips", "stop_times"])
    tables.drop("translations", is_of_a_trip & tables.column("translations", "record_id").isin(trip_ids))


def _split_bands(trip: int, gone: pd.Series, feed: FeedTrips, tables: FeedTables, services: Services) -> None:
    """The trip keeps its other departures. A copy of it has those that are gone, for the other days."""
    trip_id, service = feed.trips.loc[trip, ["trip_id", "service_id"]]
    pieces = _pieces(feed.bands[feed.bands["trip"] == trip].reset_index(drop=True), gone)
    goes = pieces.pop("goes")
    tables.drop("frequencies", tables["frequencies"]["trip_id"] == trip_id)
    tables.add("frequencies", pieces[~goes].assign(trip_id=trip_id))
    if other_days := services.on_other_days(service):
        taken = set(tables["trips"]["trip_id"])
        copy = next(each for number in count() if (each := f"{trip_id}_other_days{number or ''}") not in taken)
        own = {name: tables[name][tables[name]["trip_id"] == trip_id] for name in ("trips", "stop_times")}
        tables.add("trips", own["trips"].assign(trip_id=copy, service_id=other_days, block_id=""))
        tables.add("stop_times", own["stop_times"].assign(trip_id=copy))
        tables.add("frequencies", pieces[goes].assign(trip_id=copy))


def _pieces(bands: pd.DataFrame, gone: pd.Series) -> pd.DataFrame:
    """Rows of frequencies.txt. A band is cut at each departure from which they go, or stay again."""
    runs = departures_in(bands.assign(trip=bands.index)).rename(columns={"trip": "band"})
    runs["goes"] = runs["start"].isin(gone)
    runs["is_a_cut"] = runs["goes"] != runs["goes"].shift(fill_value=runs["goes"].iloc[0])
    firsts = runs[runs["is_a_cut"] | ~runs["band"].duplicated()].reset_index(drop=True)
    own = bands.iloc[firsts["band"]].reset_index(drop=True)
    start = firsts["start"].where(firsts["is_a_cut"], own["start"])
    end = start.shift(-1).where(firsts["band"].duplicated(keep="last"), own["end"])
    return pd.DataFrame(
        {
            "start_time": gtfs_times(start),
            "end_time": gtfs_times(end),
            "headway_secs": own["headway"].astype(int),
            "exact_times": np.where(own["exact"], "1", ""),
            "goes": firsts["goes"],
        }
    )
