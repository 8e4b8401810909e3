"""The rows of stop_times.txt, with a time for every call."""

import numpy as np
import pandas as pd
import pyarrow as pa

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import InputError
from tnd_core.geodesy import metres_apart
from tnd_core.inputs.tables.feeds import Feed
from tnd_core.phrases import counted

DAY = 86400  # seconds
TIME = r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?"

_BLANK = "('', 'na', 'n/a', 'nan', 'null', 'none', '#n/a')"  # as data frames and spreadsheets write a missing value
_OPTIONAL = ("arrival_time", "departure_time", "pickup_type", "drop_off_type", "start_pickup_drop_off_window")
_NOT_AT_ALL, _IF_BOOKED = "1", "2"  # values of pickup_type and drop_off_type


def read_calls(feed: Feed) -> pd.DataFrame:
    """One row for each call, in order, with `trip_id` and `stop_id` as categories.

    `arrival` and `departure` are seconds, and NaN where they are blank. `boards` and `alights` say whether passengers
    may do so without booking. `booked` marks a call that is served on request, or in a window of time.
    """
    table = feed.load("stop_times.txt", ("trip_id", "stop_id", "stop_sequence"), _OPTIONAL)
    if table is None:
        raise InputError(f"{feed.name}: stop_times.txt is empty. Export the feed again.")

    def query(sql: str) -> pa.Table:
        return feed.reading.database.query(sql, feed.files["stop_times.txt"].name)

    tests = {"stop_sequence": ("isfinite(TRY_CAST(stop_sequence AS DOUBLE))", "a number")}
    tests["trip_id"] = ("trip_id <> ''", "the id of a trip")
    for field in ("arrival_time", "departure_time"):
        tests[field] = (f"lower({field}) IN {_BLANK} OR regexp_full_match({field}, '{TIME}')", "a time like 07:45:00")
    for field, (test, what) in tests.items():
        bad = query(f"SELECT {field} FROM {table} WHERE ({test}) IS NOT TRUE LIMIT 1").to_pandas()[field]
        feed.refuse_first("stop_times.txt", bad, what)

    closed = f"('{_NOT_AT_ALL}', '{_IF_BOOKED}')"
    has_set_place = f"stop_id <> '' AND lower(start_pickup_drop_off_window) IN {_BLANK}"
    calls = query(
        f"""SELECT DISTINCT trip_id, stop_id, stop_sequence::DOUBLE AS turn,
            coalesce({_seconds("arrival_time")}, {_seconds("departure_time")}) AS arrival,
            coalesce({_seconds("departure_time")}, {_seconds("arrival_time")}) AS departure,
            pickup_type NOT IN {closed} AS boards, drop_off_type NOT IN {closed} AS alights,
            {has_set_place} AS has_set_place, pickup_type = '{_IF_BOOKED}' OR NOT ({has_set_place}) AS booked
        FROM {table} ORDER BY ALL"""
    ).to_pandas(categories=["trip_id", "stop_id"])
    order = np.lexsort([calls["turn"], calls["trip_id"].cat.codes])
    return calls.iloc[order].reset_index(drop=True)


def _seconds(field: str) -> str:
    hours, minutes, seconds = (f"TRY_CAST(split_part({field}, ':', {part}) AS INTEGER)" for part in (1, 2, 3))
    return f"({hours} * 3600 + {minutes} * 60 + coalesce({seconds}, 0))::DOUBLE"


def with_times_in_order(calls: pd.DataFrame, feed: Feed) -> pd.DataFrame:
    """A time that falls back by over half a day is after midnight. One that falls back by less is held at the last."""
    times = pd.Series(calls[["arrival", "departure"]].to_numpy().ravel()).dropna()
    trip = calls["trip"].to_numpy()[times.index // 2]
    past_midnight = times.groupby(trip).diff() < -DAY / 2
    times += DAY * past_midnight.groupby(trip).cumsum()
    in_order = times.groupby(trip).cummax()
    if backward := len(np.unique(trip[(in_order != times).to_numpy()])):
        fault = f"the times of {counted(backward, 'trip')} run backward. Each such time was taken as the one before it."
        feed.reading.log.warn("times-backward", f"In a timetable, {fault}", f"{feed.name}: {fault}")
    arrival, departure = in_order.reindex(range(2 * len(calls))).to_numpy().reshape(-1, 2).T
    return calls.assign(arrival=arrival, departure=departure)


def metres_along(trip: Ints, points: Floats) -> Floats:
    """For each call, the straight lines from stop to stop since the first call of all. Unplaced stops add nothing."""
    placed = np.flatnonzero(np.isfinite(points[:, 0]))
    steps = np.zeros(len(trip))
    same_trip = trip[placed[1:]] == trip[placed[:-1]]
    steps[placed[1:]] = np.where(same_trip, metres_apart(points[placed[1:]], points[placed[:-1]]), 0)
    return np.cumsum(steps)


def with_blanks_filled(calls: pd.DataFrame, feed: Feed) -> pd.DataFrame:
    """Blank times are spread by `metres`. Before a trip's first time or after its last, it keeps its own mean speed."""
    blank = calls["departure"].isna()
    if not blank.any():
        return calls
    timed = calls[["arrival", "departure", "metres"]].mask(blank, axis=0).groupby(calls["trip"])
    before, after = timed.ffill(), timed.bfill()
    share = ((calls["metres"] - before["metres"]) / (after["metres"] - before["metres"])).fillna(0)
    between = before["departure"] + share * (after["arrival"] - before["departure"])

    first, last = timed.transform("first"), timed.transform("last")
    seconds, metres = (last["arrival"] - first["departure"]).clip(lower=0), last["metres"] - first["metres"]
    usable = (seconds > 0) & (metres > 0)
    usual_pace = seconds[usable].sum() / metres[usable].sum() if usable.any() else np.nan
    pace = (seconds / metres).where(usable, usual_pace)
    at_the_end = before["departure"] + pace * (calls["metres"] - before["metres"])
    at_the_start = after["arrival"] - pace * (after["metres"] - calls["metres"])
    beyond = at_the_end.fillna(at_the_start).where(between.isna())
    if guessed := calls["trip"][blank & beyond.notna()].nunique():
        fault = (
            f"{counted(guessed, 'trip has', 'trips have')} no time at the first or last stop. Those times were "
            "estimated from the speed between the other stops."
        )
        feed.reading.log.warn("end-times-estimated", f"In a timetable, {fault}", f"{feed.name}: {fault}")
    filled = between.fillna(beyond)
    return calls.assign(arrival=calls["arrival"].fillna(filled), departure=calls["departure"].fillna(filled))
