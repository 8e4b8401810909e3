"""Where buses go from stop to stop today, and how long they take."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from tnd_core.compiled import Flags, Ints
from tnd_core.model.route_edit import NewStretch, Run
from tnd_core.model.timetable import Calls, Timetable

Span = tuple[int, int]  # seconds


class Hop(NamedTuple):
    seconds: int
    dwell: int  # at the stop where it arrives
    boards: bool  # at the stop that it leaves
    alights: bool  # at the stop where it arrives


class RunTimes(NamedTuple):
    """For each call of a trip. Times are seconds since its start."""

    arrival: Ints
    departure: Ints
    boards: Flags
    alights: Flags


HopTimes = dict[tuple[int, int], Hop]


def todays_hops(today: Timetable, span: Span) -> HopTimes:
    """The mean times within the hours. A hop that is run only at other hours takes its mean over the day."""
    calls = today.calls
    is_last = np.zeros(len(calls.stop), bool)
    is_last[calls.first[1:] - 1] = True
    call = np.flatnonzero(~is_last)
    hops = pd.DataFrame(
        {
            "tail": calls.stop[call],
            "head": calls.stop[call + 1],
            "seconds": calls.arrival[call + 1] - calls.departure[call],
            "dwell": np.where(is_last[call + 1], np.nan, calls.departure[call + 1] - calls.arrival[call + 1]),
            "boards": calls.boards[call],
            "alights": calls.alights[call + 1],
        }
    )
    within = (calls.departure[call] >= span[0]) & (calls.departure[call] < span[1])
    all_day, in_hours = hops.groupby(["tail", "head"]), hops[within].groupby(["tail", "head"])
    times = in_hours[["seconds", "dwell"]].mean().combine_first(all_day[["seconds", "dwell"]].mean())
    table = times.fillna(0).round().astype(int).join(all_day[["boards", "alights"]].any())
    return dict(zip(table.index.tolist(), map(Hop._make, table.to_numpy(object).tolist()), strict=True))


def with_stretches(hops: HopTimes, new: Iterable[NewStretch]) -> HopTimes:
    return {(each.from_stop, each.to_stop): Hop(each.seconds, 0, True, True) for each in new} | hops


def run_times(hops: HopTimes, stops: Sequence[int]) -> RunTimes:
    seconds, dwell, boards, alights = np.array([hops[pair] for pair in pairwise(stops)], np.int64).T
    dwell[-1] = 0
    departure = np.append(0, np.cumsum(seconds + dwell))
    arrival = departure - np.append(0, dwell)
    return RunTimes(arrival, departure, np.append(boards, 1) > 0, np.append(1, alights) > 0)


def calls_along(runs: Sequence[Run], hops: HopTimes) -> Calls:
    """Those of new trips, at today's mean times."""
    parts = [Calls(*(np.zeros(0, kind) for kind in (int, int, float, float, bool, bool)))]
    for stops, starts in runs:
        times, count = run_times(hops, stops), len(starts)
        arrival, departure = (np.add.outer(np.array(starts, float), each).ravel() for each in times[:2])
        boards, alights = np.tile(times.boards, count), np.tile(times.alights, count)
        parts.append(Calls(np.full(count, len(stops)), np.tile(stops, count), arrival, departure, boards, alights))
    calls = Calls(*map(np.concatenate, zip(*parts, strict=True)))
    return calls._replace(first=np.append(0, np.cumsum(calls.first)))
