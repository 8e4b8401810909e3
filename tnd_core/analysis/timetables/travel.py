"""`travel_minutes`: door-to-door minutes on a timetable."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from tnd_core.analysis.timetables.setting_out import departures_in, walks_on
from tnd_core.compiled import Floats
from tnd_core.errors import InputError
from tnd_core.inputs.options import File, complete
from tnd_core.inputs.places.near_stops import check_near
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets.footpaths import read_footpaths
from tnd_core.model.door_to_door import HOURS
from tnd_core.model.habits import Habits
from tnd_core.model.timetable import Timetable
from tnd_core.model.travellers import Travellers
from tnd_core.passengers.journeys.router import Progress


def travel_minutes(
    timetable: Timetable,
    origins: ArrayLike,
    destinations: ArrayLike,
    hours: Sequence[str] = HOURS,
    habits: Habits | None = None,
    streets: File | None = None,
    *,
    progress: Progress | None = None,
) -> Floats:
    """Find the minutes from door to door, between every origin and every destination.

    Someone sets out at every minute of the hours: at 07:00:30, 07:01:30 and so on. Each takes the journey with the
    fewest minutes as `habits` counts them, which may be a walk the whole way.

    Args:
        timetable: The day's trips, from `read_timetable`.
        origins: n rows of longitude and latitude, in degrees.
        destinations: m such rows.
        hours: When passengers set out, such as ("07:00", "09:00"). The end is not included.
        habits: What passengers mind, and how far they walk. By default the result is in perceived minutes.
        streets: An OpenStreetMap extract or a GIS file of streets, along which people walk. With None, a walk is
            1.3 times the straight line.
        progress: Called now and then with the share that is done, from 0 to 1. An error that it raises stops the work.

    Returns:
        An n x m array of minutes, each the mean over the departures. No departure counts more than `habits.worst`.

    Raises:
        InputError: The points are no coordinates or are far from every stop, nothing runs in those hours, or the
            streets cannot be used.
    """
    habits, departures = habits or Habits(), departures_in(hours, timetable)
    sources = checked_points(origins, "origins", timetable)
    targets = checked_points(destinations, "destinations", timetable)
    paths = None if streets is None else read_footpaths(streets, timetable.stop_points, complete({}), ReadLog())
    walks, fault = walks_on(paths, timetable)
    if fault:
        warnings.warn(str(fault), stacklevel=2)
    travellers = Travellers(timetable, habits, walks)
    from_ends = travellers.ends(sources)
    to_ends = from_ends if np.array_equal(sources, targets) else travellers.ends(targets)
    return travellers.router(habits, departures).matrix(from_ends, to_ends, progress)


def checked_points(given: ArrayLike, name: str, timetable: Timetable) -> Floats:
    try:
        points = np.array(given, float, ndmin=2, order="C")
    except (TypeError, ValueError):
        raise InputError(f"The {name} must be numbers: a longitude and a latitude in each row.") from None
    if not points.size:
        return points.reshape(0, 2)
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(f"The {name} need a longitude and a latitude in each row, but their shape is {points.shape}.")
    if len(bad := np.flatnonzero(~(np.abs(points) <= 360).all(axis=1))):
        row = f"Row {bad[0]} of the {name}, {points[bad[0]].tolist()},"
        if np.isnan(points[bad[0]]).any():
            raise InputError(f"{row} has no position. Leave out the rows that are blank.")
        raise InputError(f"{row} is not in degrees. Convert it to WGS84.")
    check_near(points, timetable.stop_points, f"the {name}")
    return points
