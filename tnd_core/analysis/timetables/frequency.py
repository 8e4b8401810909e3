"""How often vehicles come, as passengers feel it."""

import numpy as np
import pandas as pd
import shapely

from tnd_core.analysis.structure import trunk
from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.geodesy import metres_in_a_degree
from tnd_core.model.judgement import FREQUENT_MINUTES, NEAR_METRES
from tnd_core.model.network import Network
from tnd_core.model.problem import located
from tnd_core.model.timetable import Timetable

Span = tuple[int, int]  # seconds

LONGEST_FREQUENT = 1.1 * FREQUENT_MINUTES  # gaps of 14 and 16 minutes in turn are still a bus every 15
_STATION_METRES = 1000  # from a zone that is a point


def felt_headway(departures: Floats, span: Span) -> float:
    """Twice the mean wait, in minutes. So four buses that leave together each hour count as one an hour."""
    start, end = span
    times = np.sort(departures[(departures >= start) & (departures < end)])
    if not len(times):
        return np.inf
    gaps = np.diff(times, append=times[0] + end - start)  # the time before the first joins that after the last
    return float(gaps @ gaps / (end - start) / 60)


def is_frequent(headways: Floats) -> Flags:
    return headways <= LONGEST_FREQUENT


def departures(timetable: Timetable) -> pd.DataFrame:
    """Each chance to get on: its `trip`, `stop`, `next_stop` and `time`."""
    calls = timetable.calls
    leaves = calls.boards.copy()
    leaves[calls.first[1:] - 1] = False
    call = np.flatnonzero(leaves)
    return pd.DataFrame(
        {
            "trip": calls.trip[call],
            "stop": calls.stop[call],
            "next_stop": calls.stop[call + 1],
            "time": calls.departure[call],
        }
    )


def frequent_stops(timetable: Timetable, span: Span) -> Ints:
    """Those with frequent service toward one next stop, so that a station's two directions are not added up."""
    times = departures(timetable).groupby(["stop", "next_stop"])["time"]
    headways = times.agg(lambda each: felt_headway(each.to_numpy(), span))
    return np.unique(headways.index.get_level_values("stop")[is_frequent(headways.to_numpy())])


def trunk_service(design: Network, share: float, timetable: Timetable, span: Span) -> pd.DataFrame:
    """The trunk's links, each with the felt `headway` of direct trips in its worse direction, and if `frequent`."""
    shapes, calls = located(design.problem, "the trunk's service").shapes, timetable.calls
    scale = metres_in_a_degree(float(np.median(timetable.stop_points[:, 1])))
    stops, trip = shapely.STRtree(shapely.points(timetable.stop_points * scale)), calls.trip

    def calls_in(zone: int) -> Flags:
        """Or, where a zone has no stop of its own, near it."""
        shape = shapely.transform(shapes[zone], lambda points: points * scale)
        found = stops.query(shape, "dwithin", 0 if shape.area else _STATION_METRES)
        return np.isin(calls.stop, found if len(found) else stops.query(shape, "dwithin", NEAR_METRES))

    def headway(leaves: Flags, arrives: Flags) -> float:
        last_chance = np.full(len(calls.first) - 1, -1)
        off = np.flatnonzero(arrives & calls.alights)
        np.maximum.at(last_chance, trip[off], off)
        on = np.flatnonzero(leaves & calls.boards)
        on = on[on < last_chance[trip[on]]]
        return felt_headway(pd.Series(calls.departure[on]).groupby(trip[on]).max().to_numpy(), span)

    links = trunk(design, share)
    ends = [[calls_in(zone) for zone in design.links[index]] for index in links.index]
    headways = np.array([max(headway(a, b), headway(b, a)) for a, b in ends])
    return links.drop(columns="passenger_km").assign(
        headway=np.where(np.isfinite(headways), headways, np.nan), frequent=is_frequent(headways)
    )
