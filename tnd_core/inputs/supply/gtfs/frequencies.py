"""The bands of frequencies.txt, in which a trip is repeated."""

import numpy as np
import pandas as pd

from tnd_core.compiled import Floats
from tnd_core.inputs.supply.gtfs.stop_times import DAY, TIME
from tnd_core.inputs.tables.feeds import Feed
from tnd_core.phrases import counted, listing

_RUNS_ON = 60  # seconds: a band without exact times carries on from one that ends this near to its start
_ROUNDING = 1e-6


def read_bands(feed: Feed, trip_ids: pd.Index) -> pd.DataFrame:
    """One row a band, by trip and time: `trip`, `start`, `end` and `headway` in seconds, `exact`, and `runs_on`."""
    rows = feed.frame("frequencies.txt", ("trip_id", "start_time", "end_time", "headway_secs"), ("exact_times",))
    known = rows["trip_id"].isin(trip_ids)
    if len(strays := rows["trip_id"][~known & (rows["trip_id"] != "")].unique()):
        feed.reading.log.warn(
            "frequencies-without-trips",
            f"A timetable gives headways but no stops for {counted(len(strays), 'trip')}. They were left out.",
            f"{feed.name}: frequencies.txt repeats {listing(strays, 3)}, which stop_times.txt lacks. Those rows were "
            "left out.",
        )
    rows = rows[known].drop_duplicates()
    start, end, headway = _seconds(feed, rows["start_time"]), _seconds(feed, rows["end_time"]), rows["headway_secs"]
    feed.refuse_first("frequencies.txt", headway[~headway.str.fullmatch("0*[1-9][0-9]*")], "a whole number of seconds")
    columns = {
        "trip": trip_ids.get_indexer(rows["trip_id"]),
        "start": start,
        "end": np.where(end < start, end + DAY, end),
        "headway": headway.to_numpy(float),
        "exact": rows["exact_times"].str.fullmatch(r"1(\.0*)?").to_numpy(bool),
    }
    bands = pd.DataFrame(columns).sort_values(["trip", "start"], ignore_index=True)
    before = bands.shift()
    follows = (bands["trip"] == before["trip"]) & ((bands["start"] - before["end"]).abs() <= _RUNS_ON)
    bands["runs_on"] = follows & ~bands["exact"]
    bands["end"] = bands["end"].mask(bands["runs_on"].shift(-1, fill_value=False), bands["start"].shift(-1))
    return bands


def _seconds(feed: Feed, times: pd.Series) -> Floats:
    feed.refuse_first("frequencies.txt", times[~times.str.fullmatch(TIME)], "a time like 07:45:00")
    return times.str.extract(TIME).astype(float).fillna(0).to_numpy() @ [3600.0, 60, 1]


def departures_in(bands: pd.DataFrame) -> pd.DataFrame:
    """One row for each departure, with its `trip` and `start`. They are one headway apart."""
    starts, headways_to_wait = [], 0.0
    for band in bands.itertuples():
        if not band.runs_on:
            headways_to_wait = 0.0
        starts.append(np.arange(band.start + headways_to_wait * band.headway, band.end - _ROUNDING, band.headway))
        headways_to_wait += len(starts[-1]) - (band.end - band.start) / band.headway
    trip = np.repeat(bands["trip"].to_numpy(np.int64), [len(each) for each in starts])
    return pd.DataFrame({"trip": trip, "start": np.concatenate([np.zeros(0), *starts])})
