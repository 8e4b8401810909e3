"""The rules of transfers.txt."""

import numpy as np
import pandas as pd

from tnd_core.inputs.tables.feeds import Feed
from tnd_core.model.connections import LEAST_TIME, USUAL
from tnd_core.model.timetable import TRANSFER_COLUMNS

_IDS = TRANSFER_COLUMNS[:6]


def read_transfers(feed: Feed) -> pd.DataFrame:
    """As `Timetable.transfers`. A rule at a station is given for each of its stops, ahead of those stops' own."""
    rows = feed.frame("transfers.txt", (), (*(f"{name}_id" for name in _IDS), "transfer_type", "min_transfer_time"))
    kinds, times = rows["transfer_type"], rows["min_transfer_time"]
    feed.refuse_first("transfers.txt", kinds[~kinds.str.fullmatch("[0-5]?")], "a type from 0 to 5")
    seconds = pd.to_numeric(times, errors="coerce").astype(float)
    is_read = (kinds != str(LEAST_TIME)) | (times == "") | ((seconds >= 0) & np.isfinite(seconds))
    feed.refuse_first("transfers.txt", times[~is_read], "a number of seconds")

    rules = rows[[f"{name}_id" for name in _IDS]].set_axis(_IDS, axis=1)
    kind = kinds.replace("", str(USUAL)).astype(int)
    rules = rules.assign(kind=kind.mask((kind == LEAST_TIME) & seconds.isna(), USUAL), seconds=seconds)
    if rules.empty:
        return rules

    stops = feed.frame("stops.txt", ("stop_id",), ("parent_station",))
    platforms = stops[stops["parent_station"] != ""].groupby("parent_station")["stop_id"].agg(list).to_dict()
    stations = rules[["from_stop", "to_stop"]].isin(platforms.keys()).sum(axis=1)
    rules = rules.iloc[np.argsort(-stations.to_numpy(), kind="stable")]
    for side in ("from_stop", "to_stop"):
        rules = rules.assign(**{side: [[stop, *platforms.get(stop, ())] for stop in rules[side]]}).explode(side)
    return rules.reset_index(drop=True)
