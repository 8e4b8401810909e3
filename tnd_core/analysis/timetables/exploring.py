"""Answers to a click on the map: how far one gets from a place, and the journey to another."""

from functools import lru_cache

import numpy as np
import pandas as pd

from tnd_core.analysis.timetables.setting_out import departures_in, walks_on
from tnd_core.compiled import Floats
from tnd_core.geodesy import metres_in_a_degree
from tnd_core.model.door_to_door import DoorToDoor
from tnd_core.model.habits import Habits, by_the_clock
from tnd_core.model.judgement import EXISTING, PROPOSED
from tnd_core.model.squares import Squares
from tnd_core.model.travellers import Travellers
from tnd_core.passengers.journeys.router import Ends, Router
from tnd_core.passengers.journeys.scan import Departures
from tnd_core.phrases import clock

Point = tuple[float, float]  # longitude and latitude

LEG_COLUMNS = ("start", "leg", "minutes", "course", "on_foot")

_MOST_SQUARES = 6000
_LEAST_SIDE = 200  # metres


class Explorer:
    """It keeps what every click needs: a grid over the land that is within a walk of a stop, and the routers."""

    def __init__(self, given: DoorToDoor, habits: Habits) -> None:
        assert given.existing is not None
        timetables = {EXISTING: given.existing, PROPOSED: given.proposed}
        walks, _ = walks_on(given.paths, given.existing)
        self._habits, self._departures = habits, departures_in(given.hours, given.existing)
        self._travellers = {name: Travellers(each, habits, walks) for name, each in timetables.items() if each}
        stops = np.vstack([each.timetable.stop_points for each in self._travellers.values()])
        around = _around(stops, habits.longest_walk * habits.walk_kmh * 1000 / 60)
        self.grid = Squares.over(around, _MOST_SQUARES, _LEAST_SIDE)
        self.squares, _ = self.grid.holding(around)
        self._to_squares = lru_cache(self._find_ways_to_squares)

    @property
    def timetables(self) -> list[str]:
        return list(self._travellers)

    def _find_ways_to_squares(self, timetable: str) -> tuple[Router, Ends]:
        travellers = self._travellers[timetable]
        router = travellers.router(by_the_clock(self._habits), self._departures)
        return router, travellers.ends(self.grid.centres(self.squares))

    def prepare(self) -> None:
        for timetable in self._travellers:
            self._to_squares(timetable)

    def reach(self, timetable: str, origin: Point) -> Floats:
        """The clock minutes to the middle of each square."""
        router, squares = self._to_squares(timetable)
        return router.from_one(self._travellers[timetable].ends(np.array([origin])), squares)

    def legs(self, timetable: str, origin: Point, destination: Point, seconds: int) -> pd.DataFrame:
        """The journey with the fewest perceived minutes, for someone who sets out then. It may be empty."""
        travellers = self._travellers[timetable]
        ends = (travellers.ends(np.array([point])) for point in (origin, destination))
        found = travellers.router(self._habits, Departures(float(seconds), 1)).itinerary(*ends)
        if found is None:
            return pd.DataFrame(columns=LEG_COLUMNS)
        own = travellers.timetable
        calls, points, names = own.calls, own.stop_points, own.stops["name"].to_numpy()
        rows: list[tuple[str, str, float, Floats | None, bool]] = []
        now, here = float(seconds), np.array(origin)
        for (on, off), walk in zip(found.rides, found.walks, strict=False):
            stops, departure = calls.stop[on : off + 1], calls.departure[on]
            if calls.trip[on] != calls.trip[off]:  # the passenger stays aboard into another trip
                first_trip_ends, last_trip_starts = calls.first[calls.trip[on] + 1], calls.first[calls.trip[off]]
                stops = np.append(calls.stop[on:first_trip_ends], calls.stop[last_trip_starts : off + 1])
            routes = own.route_names[own.trips["route_id"].iloc[calls.trip[[on, off]]].unique()]
            rows.append((clock(now), f"Walk to {names[stops[0]]}", walk, np.array([here, points[stops[0]]]), True))
            rows.append((clock(now + 60 * walk), "Wait", (departure - now) / 60 - walk, None, True))
            ride = f"Ride {', staying aboard for '.join(routes)} to {names[stops[-1]]}"
            rows.append((clock(departure), ride, (calls.arrival[off] - departure) / 60, points[stops], False))
            now, here = calls.arrival[off], points[stops[-1]]
        rows.append((clock(now), "Walk to the destination", found.walks[-1], np.array([here, destination]), True))
        return pd.DataFrame(rows, columns=LEG_COLUMNS)


def _around(stops: Floats, metres: float) -> Floats:
    """Points close together, all over the land that is within so many metres of a stop."""
    coarse = Squares.over(stops, _MOST_SQUARES // 4, _LEAST_SIDE)
    middles = coarse.centres(coarse.holding(stops)[0])
    steps = np.arange(-metres, metres + 1, max(coarse.metres / 2, metres / 20))
    offsets = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    offsets = offsets[np.hypot(*offsets.T) <= metres] / metres_in_a_degree(coarse.latitude)
    return np.vstack([middles, (middles[:, None] + offsets).reshape(-1, 2)])
