"""Today's timetable, prepared for changing: its routes and running times, and what the limits allow."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.geodesy import in_space
from tnd_core.model.limits import Limits, Use
from tnd_core.model.timetable import Calls, Timetable, feed_of, mean_rest
from tnd_core.solvers.timetables.day_shape import DayShape
from tnd_core.solvers.timetables.hop_times import todays_hops
from tnd_core.solvers.timetables.kernels.blocks import NEW
from tnd_core.solvers.timetables.rota import Rota, Workings
from tnd_core.solvers.timetables.stop_cover import StopCover
from tnd_core.solvers.timetables.todays_routes import todays_routes

_PEAK_KEPT = 0.97  # of the peaks' share of the running hours
_NO_REST = 0.5  # minutes; with a lower mean, the published times hold the rest
_ROUNDING = 1e-9


class Baseline:
    """`modes` names each route's kind of vehicle, by its id. `rest_share` is `Operation.rest`."""

    def __init__(self, today: Timetable, day: DayShape, limits: Limits, modes: pd.Series, rest_share: float) -> None:
        self.today, self.day, self.limits, self.rest_share = today, day, limits, rest_share
        seconds = pd.Series(today.calls.ends - today.calls.starts).groupby(today.trips["route_id"].map(modes)).sum()
        main = "bus" if "bus" in seconds else seconds.idxmax()
        self.main_mode = set(modes.index[modes == main])  # the ids of its routes
        kinds = [f"{mode} {feed_of(today, route_id).prefix}" for route_id, mode in modes.items()]
        self.pools = dict(zip(modes.index, pd.factorize(pd.Series(kinds))[0].tolist(), strict=True))
        self.hops, self.routes = todays_hops(today, day.span), todays_routes(today, day)
        self.route_of = {route_id: route for route in self.routes for route_id in route.route_ids}
        self.cover, self.xyz = StopCover(today, day, limits.protect_stops), in_space(today.stop_points)
        rest = mean_rest(today)
        self.rest_seconds = 60 * math.ceil(rest - _ROUNDING) if rest >= _NO_REST else 0

        trips, calls = today.trips, today.calls
        block, self.block_ids = pd.factorize(trips["block_id"].mask((trips["block_id"] == "") | trips["day_before"]))
        self.line_numbers = {route_id: number for number, route_id in enumerate(today.routes["route_id"])}
        self.line_numbers |= {each: self.line_numbers[route.route_ids[0]] for each, route in self.route_of.items()}
        line, pool = (trips["route_id"].map(numbers).to_numpy(np.int64) for numbers in (self.line_numbers, self.pools))
        self.workings = Workings(calls.first_stops, calls.last_stops, calls.starts, calls.ends, block, line, pool)

        hours = self.hours_by_part(self.workings_of(today.is_own_trip))
        self._peak_share = float(_PEAK_KEPT * hours[2] / (hours[1] or 1))
        self.todays_vehicles = self.rota(self.workings_of(today.is_own_trip)).fewest_vehicles()
        self.allowed = Use(
            hours=limits.hours_share * today.running_hours,
            vehicles=limits.fleet or self.todays_vehicles,
            lost_stops=math.floor((1 - limits.keep_stops) * (self.cover.needed > 0).sum() + _ROUNDING),
            unprotected_stops=0,
            changed_routes=math.inf if limits.most_routes is None else limits.most_routes,
            missing_peak_hours=0,
            stranded_pairs=math.inf if limits.allow_stranding else 0,
        )

    def workings_of(self, trips: Ints | Flags) -> Workings:
        return Workings._make(np.asarray(column)[trips] for column in self.workings)

    def new_workings(self, calls: Calls, route_ids: Sequence[str], new_line: int) -> Workings:
        """For the new trips of today's route, or else of the new line with this negative number."""
        count, is_todays = len(calls.starts), bool(route_ids) and route_ids[0] in self.route_of
        line = self.line_numbers[route_ids[0]] if is_todays else new_line
        pool = self.pools[route_ids[0] if is_todays else self.model_route(calls.stop)] if count else 0
        block, lines, pools = (np.full(count, value) for value in (NEW, line, pool))
        return Workings(calls.first_stops, calls.last_stops, calls.starts, calls.ends, block, lines, pools)

    def model_route(self, stops: Ints) -> str:
        """The route of today whose agency and kind of vehicle a new line at these stops gets."""
        own = set(stops.tolist())
        routes = [route for route in self.routes if route.route_ids[0] in self.main_mode] or self.routes
        return max(routes, key=lambda route: len(route.stops & own)).route_ids[0]

    def hours_by_part(self, trips: Workings) -> Floats:
        """The running hours of all the trips, of those that start within the hours, and of those in the peaks."""
        hours = (trips.end - trips.start) / 3600
        return np.array(
            [hours.sum(), hours[self.day.holds(trips.start)].sum(), hours[self.day.in_peak(trips.start)].sum()]
        )

    def rota(self, trips: Workings) -> Rota:
        """New trips must still have the block NEW."""
        return Rota(trips, self.xyz, self.rest_share, self.rest_seconds, len(self.block_ids))

    def use(self, rota: Rota, buses: Ints, changed_routes: int, stranded_pairs: int) -> Use:
        """`buses` are those at each stop."""
        effort = self.hours_by_part(rota.trips), rota.fewest_vehicles()
        return self.use_of(*effort, buses, changed_routes, stranded_pairs)

    def use_of(self, hours: Floats, vehicles: float, buses: Ints, changed_routes: int, stranded_pairs: int) -> Use:
        """`hours` are by part."""
        all_day, within, in_peaks = hours.tolist()
        return Use(
            hours=all_day,
            vehicles=vehicles,
            lost_stops=int(self.cover.lost(buses).sum()),
            unprotected_stops=int(self.cover.unprotected(buses).sum()),
            changed_routes=changed_routes,
            missing_peak_hours=self._peak_share * within - in_peaks,
            stranded_pairs=stranded_pairs,
        )

    def excess(self, use: Use | Floats) -> Floats:
        """Over each limit. It is negative where there is room."""
        return np.subtract(use, self.allowed) - _ROUNDING

    def is_within_limits(self, use: Use) -> bool:
        return bool((self.excess(use) <= 0).all())
