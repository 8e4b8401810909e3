"""`improve`: the best few changes to today's timetable."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from threading import Event

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tnd_core.analysis.timetables.improving.appraiser import Appraiser
from tnd_core.analysis.timetables.improving.finding import Finder
from tnd_core.analysis.timetables.travel import checked_points
from tnd_core.errors import InputError
from tnd_core.inputs.options import File, complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets.footpaths import read_footpaths
from tnd_core.inputs.supply.streets.roads import read_roads
from tnd_core.model.door_to_door import HOURS, DoorToDoor, DoorTrips
from tnd_core.model.habits import Habits
from tnd_core.model.limits import Limits
from tnd_core.model.timetable import Timetable
from tnd_core.outputs.files.changed_feed.writing import feed_bytes, improved_timetable
from tnd_core.outputs.text import change_findings
from tnd_core.outputs.text.change_tables import step_table


@dataclass(frozen=True, eq=False)
class ImprovedTimetable:
    """What `improve` found. Minutes are those of the mean trip from door to door, as passengers perceive them.

    Attributes:
        timetable: With all the changes made, as it is read from `gtfs`.
        gtfs: The content of a zip: today's feed with the changes made.
        changes: One row for each step, best first: `step`, `change` in words, `minutes_saved`, `hours_added`,
            `vehicles_added`, `stops_closed`, `who_loses` and `to_check` on the ground.
        minutes_today: For the trips that were given.
        minutes: Likewise, with the changes.
        expected_change: For riders outside a sample, as a share of today's minutes, followed by the ends of its 95%
            interval. It is None where there is no such estimate.
        unmet: Which limits could not be met, and how near the result comes, in a sentence. It is blank if all are met.
    """

    timetable: Timetable
    gtfs: bytes = field(repr=False)
    changes: pd.DataFrame = field(repr=False)
    minutes_today: float
    minutes: float
    expected_change: tuple[float, float, float] | None
    unmet: str


def improve(
    timetable: Timetable,
    origins: ArrayLike,
    destinations: ArrayLike,
    trips: ArrayLike | None = None,
    hours: Sequence[str] = HOURS,
    habits: Habits | None = None,
    streets: File | None = None,
    *,
    is_sample: bool = True,
    hours_share: float = Limits.hours_share,
    fleet: int | None = None,
    keep_stops: float = Limits.keep_stops,
    allow_stranding: bool = False,
    fix_routes: Sequence[str] = (),
    protect_stops: Sequence[str] = (),
    most_routes: int | None = None,
    headways: Sequence[float] = Limits.headways,
    longest_line: float = Limits.longest_line,
    seconds: float | None = None,
    seed: int = 0,
    stop: Event | None = None,
) -> ImprovedTimetable:
    """Find the changes to a timetable that save its passengers most minutes. docs/improve.md has the rules.

    Args:
        timetable: Today's, from `read_timetable`.
        origins: n rows of longitude and latitude, in degrees.
        destinations: n such rows, one for each origin.
        trips: How many make each of those n journeys. By default it is one each.
        hours: When passengers set out. Only the timetable's trips that start then can change.
        habits: What passengers mind, and how far they walk.
        streets: An OpenStreetMap extract or a GIS file. People walk along them, and a route may take new ones.
        is_sample: Whether the journeys are a survey's. Some are then held out, to give `expected_change`.
        hours_share: The day's running hours are at most this share of today's.
        fleet: The most vehicles. By default it is today's.
        keep_stops: This share of today's stops keeps a service within 400 m.
        allow_stranding: Whether a journey that has a way today may lose it.
        fix_routes: The ids of routes that stay as they are.
        protect_stops: The ids of stops that keep their own service.
        most_routes: How many of today's routes may change. By default they all may.
        headways: The minutes between vehicles that a route may be given.
        longest_line: The most minutes one way. A route that is longer today may stay as long.
        seconds: The search's time. With None its effort is fixed, so a seed gives one result on any machine.
        seed: Of the search's random numbers.
        stop: Once it is set, the search ends and gives its best so far.

    Returns:
        The changes and their feed. That is today's own if nothing better was found and today meets the limits.

    Raises:
        InputError: The journeys or a limit make no sense, a route or stop is unknown, or nothing runs in those hours.
    """
    limits = Limits(
        hours_share,
        fleet,
        keep_stops,
        allow_stranding,
        most_routes,
        headways,
        longest_line,
        seconds,
        seed,
        fix_routes,
        protect_stops=protect_stops,
    )
    journeys = _door_trips(timetable, origins, destinations, trips, is_sample=is_sample)
    paths = roads = None
    if streets is not None:
        paths = read_footpaths(streets, timetable.stop_points, complete({}), ReadLog())
        roads = read_roads(streets, timetable.stop_points, complete({}), ReadLog())
    given = DoorToDoor(timetable, paths=paths, hours=tuple(hours))  # type: ignore[arg-type]
    found = Finder(Appraiser(given, journeys, habits or Habits(), 0, limits), roads, stop).find()
    changed, last, unmet = improved_timetable(found), found.steps[-1], change_findings.unmet_limits(found)
    minutes = found.steps[0].minutes, last.minutes
    return ImprovedTimetable(changed, feed_bytes(changed), step_table(found), *minutes, last.unseen, str(unmet or ""))


def _door_trips(
    timetable: Timetable, origins: ArrayLike, destinations: ArrayLike, trips: ArrayLike | None, *, is_sample: bool
) -> DoorTrips:
    starts, ends = (
        checked_points(origins, "origins", timetable),
        checked_points(destinations, "destinations", timetable),
    )
    try:
        counts = np.ones(len(starts)) if trips is None else np.array(trips, float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError("The trips must be numbers, one for each origin.") from None
    if not counts.shape == (len(starts),) == (len(ends),):
        sizes = f"{len(starts):,} origins, {len(ends):,} destinations and {counts.size:,} counts of trips"
        raise InputError(f"There are {sizes}. Give one of each for every journey.")
    if not ((counts >= 0) & np.isfinite(counts)).all():
        raise InputError("Each count of trips must be a number of 0 or more.")
    is_made = (counts > 0) & (starts != ends).any(axis=1)
    if not is_made.any():
        raise InputError("There are no trips between two different places. Give at least one.")
    points, which = np.unique(np.concatenate([starts[is_made], ends[is_made]]), axis=0, return_inverse=True)
    counts, (origin, destination) = counts[is_made], which.reshape(2, -1)
    size = counts.sum() ** 2 / (counts**2).sum() if is_sample else 0
    return DoorTrips(points, origin, destination, counts, sample_size=size)
