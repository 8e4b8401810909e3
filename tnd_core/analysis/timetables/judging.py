"""From timetables, trips and places to a `Judgement`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from tnd_core.analysis.timetables import access, changes, routes
from tnd_core.analysis.timetables.setting_out import departures_in, walks_on
from tnd_core.compiled import Floats
from tnd_core.inputs.options import span_of
from tnd_core.inputs.places.near_stops import check_near
from tnd_core.model.door_to_door import DoorToDoor, DoorTrips, LandUse
from tnd_core.model.habits import Habits, by_the_clock
from tnd_core.model.judgement import ACCESS_MINUTES, EXISTING, FELT_MINUTES, PROPOSED, REACH_MINUTES, Basis, Judgement
from tnd_core.model.notice import Notice
from tnd_core.model.operation import Operation
from tnd_core.model.timetable import Timetable, mean_rest
from tnd_core.model.travellers import Travellers
from tnd_core.model.vehicles import fewest_vehicles
from tnd_core.passengers.journeys import tracing
from tnd_core.passengers.journeys.router import Progress
from tnd_core.passengers.journeys.scan import Departures
from tnd_core.phrases import clock_span

PERCEIVED, CLOCK, STRICT = "perceived", "clock", "penalty_15"  # the ways of counting minutes

_STRICT_PENALTY = 15
_PARTS = {
    "walk_minutes": tracing.WALK,
    "wait_minutes": tracing.WAIT,
    "ride_minutes": tracing.RIDE,
    "transfers": tracing.TRANSFERS,
    "on_foot": tracing.ON_FOOT,
}


@dataclass(frozen=True)
class _Ridden:
    minutes: dict[str, Floats]  # of each pair, by each way of counting
    figures: dict[str, Any]
    boardings: Floats  # at each call


def judge(
    given: DoorToDoor, trips: DoorTrips | None, habits: Habits, operation: Operation, progress: Progress
) -> Judgement:
    """`given` must have today's timetable. `progress` may raise an error, to stop the work."""
    today, proposal, places = given.existing, given.proposed, given.places
    assert today is not None
    timetables = {EXISTING: today, PROPOSED: proposal} if proposal else {EXISTING: today}
    if proposal:
        check_near(proposal.stop_points, today.stop_points, "the proposal's stops")
    departures, span = departures_in(given.hours, today), span_of(given.hours, "hours")
    walks, off_the_streets = walks_on(given.paths, today)
    measures = {PERCEIVED: habits, CLOCK: by_the_clock(habits)}
    if proposal:
        measures[STRICT] = replace(habits, transfer_penalty=_STRICT_PENALTY)
    next_step = _in_steps(progress, len(timetables) * ((len(measures) if trips else 0) + (1 if places else 0)))

    ridden, reached = {}, {}
    for name, timetable in timetables.items():
        travellers = Travellers(timetable, habits, walks)
        if trips:
            ridden[name] = _ride(travellers, trips, measures, departures, next_step)
        if places:
            reached[name] = _reach(travellers, places, measures[CLOCK], departures, next_step())

    def of_each(table: Callable[[str, Timetable], pd.DataFrame]) -> pd.DataFrame:
        parts = {name: table(name, timetable) for name, timetable in timetables.items()}
        return pd.concat(parts, names=["timetable"]).reset_index(level=0).reset_index(drop=True)

    found = {
        "figures": of_each(lambda name, each: pd.DataFrame([_figures(each, operation, ridden.get(name))])),
        "routes": of_each(lambda name, each: routes.route_table(each, ridden[name].boardings if trips else None)),
        "courses": of_each(lambda _, each: routes.course_table(each, span)),
    }
    if trips and given.route_counts:
        todays_routes = found["routes"][found["routes"]["timetable"] == EXISTING]
        found["counts"] = routes.count_table(todays_routes, given.route_counts, today)
    if places:
        found["access"] = of_each(lambda name, _: access.access_table(places, reached[name]))
        found["coverage"] = of_each(lambda _, each: access.coverage_table(places, each, span))
        found["places"] = _place_table(places, reached)
    if proposal:
        found["lost_stops"] = changes.lost_stop_table(today, proposal)
        found["route_changes"] = changes.route_change_table(today, proposal).reset_index(drop=True)
    if proposal and trips:
        found |= _for_the_trips(trips, ridden[EXISTING], ridden[PROPOSED], today)

    basis = Basis(
        clock_span(*span), "the proposal" if proposal else "", rest=operation.rest, on_paths=bool(given.paths)
    )
    basis = replace(basis, currency=operation.currency)
    if trips:
        total, left_out = float(trips.trips.sum()), dict(trips.left_out)
        basis = replace(basis, trips=total, left_out=left_out, by_zone=trips.by_zone, sample_size=trips.sample_size)
    notices: list[Notice] = [
        each for source in (*timetables.values(), trips, places) if source for each in source.notices
    ]
    closed = changes.lost_within_the_hours(today, proposal, span) if proposal else None
    return Judgement(basis, habits, tuple(dict.fromkeys(filter(None, [*notices, off_the_streets, closed]))), **found)


def _in_steps(progress: Progress, steps: int) -> Callable[[], Progress]:
    """Each call gives the progress of the next of so many steps."""
    numbers = count()
    return lambda: partial(lambda number, share: progress((number + share) / steps), next(numbers))


def _ride(
    travellers: Travellers,
    trips: DoorTrips,
    measures: dict[str, Habits],
    departures: Departures,
    next_step: Callable[[], Progress],
) -> _Ridden:
    origins, origin = np.unique(trips.origin, return_inverse=True)
    destinations, destination = np.unique(trips.destination, return_inverse=True)
    ends = travellers.ends(trips.points[origins]), travellers.ends(trips.points[destinations])
    pairs = np.column_stack([origin, destination])
    journeys = {
        name: travellers.router(habits, departures).journeys(
            *ends, pairs, trips.trips if name == PERCEIVED else None, next_step()
        )
        for name, habits in measures.items()
    }
    parts = journeys[PERCEIVED].parts
    sums = trips.trips @ parts
    figures = {
        f"{name}_minutes": np.average(journeys[name].minutes, weights=trips.trips) for name in (PERCEIVED, CLOCK)
    }
    figures["no_way"] = np.average(parts[:, tracing.HAS_A_WAY] == 0, weights=trips.trips)
    figures |= {name: sums[part] / (sums[tracing.HAS_A_WAY] or np.nan) for name, part in _PARTS.items()}
    minutes = {name: each.minutes for name, each in journeys.items()}
    return _Ridden(minutes, figures, journeys[PERCEIVED].boardings)


def _reach(
    travellers: Travellers, places: LandUse, clock: Habits, departures: Departures, progress: Progress
) -> Floats:
    jobs = places.jobs.to_numpy()
    has_jobs = jobs.any(axis=1)
    origins, destinations = travellers.ends(places.points), travellers.ends(places.points[has_jobs])
    return access.jobs_reached(travellers.router(clock, departures), origins, destinations, jobs[has_jobs], progress)


def _figures(timetable: Timetable, operation: Operation, ridden: _Ridden | None) -> dict[str, Any]:
    own = timetable.is_own_trip
    figures = {
        "date": str(timetable.date or ""),
        "stops": len(timetable.stops),
        "vehicle_trips": int(own.sum()),
        "running_hours": timetable.running_hours,
        "running_km": timetable.trips["km"][own].sum(),
        "vehicles": fewest_vehicles(timetable.terminal_times, timetable.stop_points, operation.rest),
        "mean_rest_minutes": mean_rest(timetable),
        "yearly_cost": timetable.running_hours * operation.hourly_cost * operation.days_a_year,
    }
    return figures | ridden.figures if ridden else figures


def _place_table(places: LandUse, reached: dict[str, Floats]) -> pd.DataFrame:
    """For the largest group of people, and the first kind of job."""
    lon, lat = places.points.T
    within = {f"{name}_access": jobs[REACH_MINUTES.index(ACCESS_MINUTES), :, 0] for name, jobs in reached.items()}
    people = places.people[places.people.sum().idxmax()]
    return pd.DataFrame({"longitude": lon, "latitude": lat, "people": people, **within})


def _for_the_trips(trips: DoorTrips, before: _Ridden, after: _Ridden, today: Timetable) -> dict[str, pd.DataFrame]:
    rows = []
    for name, old in before.minutes.items():
        gains = old - after.minutes[name]
        felt = {
            "trips_gaining": np.average(gains >= FELT_MINUTES, weights=trips.trips),
            "trips_losing": np.average(gains <= -FELT_MINUTES, weights=trips.trips),
        }
        rows.append({"measure": name, **changes.measure_row(trips, old, after.minutes[name]), **felt})
    areas = changes.area_table(trips, before.minutes[PERCEIVED] - after.minutes[PERCEIVED], today)
    return {"measures": pd.DataFrame(rows), "areas": areas}
