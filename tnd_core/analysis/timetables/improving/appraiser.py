"""Following all the trips, exactly, through today's timetable with some routes edited."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tnd_core.analysis.timetables import routes
from tnd_core.analysis.timetables.setting_out import departures_in, walks_on
from tnd_core.compiled import Floats, Ints
from tnd_core.compiled.lanes import WIDE
from tnd_core.errors import InputError
from tnd_core.inputs.options import span_of
from tnd_core.inputs.supply.gtfs.route_types import type_name
from tnd_core.inputs.supply.route_counts import route_ids
from tnd_core.model.connections import schedule_of
from tnd_core.model.door_to_door import DoorToDoor, DoorTrips
from tnd_core.model.habits import Habits
from tnd_core.model.improvement import Improvement
from tnd_core.model.limits import Limits, Use
from tnd_core.model.route_edit import RouteEdit
from tnd_core.model.timetable import Timetable
from tnd_core.model.travellers import Travellers, costs_of
from tnd_core.passengers.journeys.router import Router
from tnd_core.phrases import clock_span, listing
from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.day_shape import DayShape
from tnd_core.solvers.timetables.edited import Editor

GIVEN, MISSED, OTHER_MODE = "given", "missed", "mode"  # why a route is fixed

_ROUNDING = 1e-3  # minutes
_SMALL_MATRIX = 1_000_000  # cells


@dataclass(frozen=True, eq=False)
class Appraisal:
    timetable: Timetable
    minutes: Floats  # [pair]
    mean_minutes: float
    stranded: Ints  # the pairs that have lost their way
    buses: Ints  # [stop]
    use: Use


class Appraiser:
    """`given` must have today's timetable. `rest` is `Operation.rest`, and `by_hour` one of `given.trips_by_hour`."""

    def __init__(
        self,
        given: DoorToDoor,
        trips: DoorTrips,
        habits: Habits,
        rest: float,
        limits: Limits,
        by_hour: Sequence[float] = (),
    ) -> None:
        today = given.existing
        assert today is not None
        self.given, self.trips, self.habits, self.today = given, trips, habits, today
        self._departures = departures_in(given.hours, today)
        day = DayShape.of(today, span_of(given.hours, "hours"), np.array(by_hour) if by_hour else None)
        if not day.holds(today.calls.starts[today.is_own_trip]).any():
            raise InputError(f"No trip starts from {clock_span(*day.span)}, so none can change. Choose other hours.")
        self.baseline = Baseline(today, day, _with_known_ids(limits, today), modes_of(today), rest)
        self.editor = Editor(self.baseline)
        self.travellers = Travellers(today, habits, walks_on(given.paths, today)[0])

        origins, origin = np.unique(trips.origin, return_inverse=True)
        destinations, destination = np.unique(trips.destination, return_inverse=True)
        self._ends = self.travellers.ends(trips.points[origins]), self.travellers.ends(trips.points[destinations])
        self._pairs = np.column_stack([origin, destination])
        self._todays_minutes = self.minutes(today)
        self.todays = self.appraise(())
        self.fixed = self._fixed_routes()

    def with_limits(self, limits: Limits) -> "Appraiser":
        """For limits that fix the same routes."""
        other, own = copy(self), self.baseline
        other.baseline = Baseline(self.today, own.day, limits, modes_of(self.today), own.rest_share)
        return other

    def appraise(self, edits: Sequence[RouteEdit]) -> Appraisal:
        baseline, before = self.baseline, self._todays_minutes
        timetable, rota = self.editor.edited(edits)
        minutes = self.minutes(timetable) if edits else before
        stranded = np.flatnonzero((minutes > self.habits.worst - _ROUNDING) & (minutes > before))
        changed = sum(route_id in baseline.route_of for edit in edits for route_id in edit.route_ids)
        buses = baseline.cover.buses(timetable.calls)
        use = baseline.use(rota, buses, changed, len(stranded))
        return Appraisal(timetable, minutes, float(np.average(minutes, weights=self.trips.trips)), stranded, buses, use)

    def _router(self, timetable: Timetable) -> Router:
        return Router(schedule_of(timetable), self.travellers.stops, costs_of(self.habits), self._departures)

    def minutes(self, timetable: Timetable) -> Floats:
        """Of each pair."""
        origins, destinations = self._ends
        if len(self._pairs) * WIDE / 2 > len(origins) * len(destinations) > _SMALL_MATRIX:  # a whole matrix is quicker
            return self._router(timetable).matrix(origins, destinations)[tuple(self._pairs.T)]
        return self._router(timetable).journeys(origins, destinations, self._pairs).minutes

    def _fixed_routes(self) -> dict[str, str]:
        """By id."""
        limits, today = self.baseline.limits, self.today
        fixed = {route_id: OTHER_MODE for route_id in self.baseline.route_of if route_id not in self.baseline.main_mode}
        if self.given.route_counts:
            boardings = self._router(today).journeys(*self._ends, self._pairs, self.trips.trips).boardings
            counts = routes.count_table(routes.route_table(today, boardings), self.given.route_counts, today)
            fixed |= dict.fromkeys(counts["route_id"][counts["missed"]], MISSED)
        kept = {route_id: reason for route_id, reason in fixed.items() if route_id not in limits.free_routes}
        return kept | dict.fromkeys(limits.fix_routes, GIVEN)


def edited_timetable(improvement: Improvement) -> Timetable:
    """As it was appraised at the last step."""
    today = improvement.today
    day = DayShape.of(today, improvement.span, None)
    baseline = Baseline(today, day, improvement.limits, modes_of(today), improvement.rest)
    return Editor(baseline).edited(improvement.edits)[0]


def modes_of(timetable: Timetable) -> pd.Series:
    """Each route's kind of vehicle, by its id."""
    return timetable.routes.set_index("route_id")["type"].map(type_name)


def _with_known_ids(limits: Limits, today: Timetable) -> Limits:
    """A route may also be given by its number or its name."""
    known = today.routes["route_id"].tolist()

    def ids_of(names: Sequence[str]) -> list[str]:
        found = [name if name in known else route_ids([name], today).iloc[0] for name in names]
        if unknown := [name for name, route_id in zip(names, found, strict=True) if not route_id]:
            raise InputError(f"No route {listing(unknown)} runs on that day. The routes are {listing(known, 30)}.")
        return found

    stops = [stop for name in limits.protect_stops for stop in _stop_ids(name, today)]
    fixed, free = ids_of(limits.fix_routes), ids_of(limits.free_routes)
    return replace(limits, fix_routes=fixed, free_routes=free, protect_stops=stops)


def _stop_ids(name: str, today: Timetable) -> list[str]:
    """An id, or else all the stops of that name."""
    ids, names = today.stops["stop_id"], today.stops["name"].str.casefold()
    if found := ids[ids == name].tolist() or ids[names == name.casefold()].tolist():
        return found
    raise InputError(f"No stop '{name}' is served on that day. Give its name, or its id, such as {listing(ids, 3)}.")
