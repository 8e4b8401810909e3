"""Whether points belong with a timetable's stops."""

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.errors import InputError
from tnd_core.geodesy import nearest

SAME_CITY = 50_000  # metres


def share_near(points: Floats, stops: Floats) -> float:
    return float((nearest(points, stops)[0] <= SAME_CITY).mean()) if len(points) else 0.0


def are_swapped(points: Floats, stops: Floats) -> bool:
    """Whether the points fit the stops far better with longitude and latitude exchanged."""
    return share_near(points[:, ::-1], stops) > 4 * share_near(points, stops)


def check_near(points: Floats, stops: Floats, what: str) -> None:
    """`what` is a plural, such as "the origins"."""
    if share_near(points, stops):
        return
    what = what[0].upper() + what[1:]
    if are_swapped(points, stops):
        raise InputError(f"{what} have longitude and latitude the wrong way round. Give the longitude first.")
    lon, lat = np.median(stops, axis=0)
    raise InputError(
        f"{what} are all over {SAME_CITY // 1000} km from the timetable's stops, which are around longitude "
        f"{lon:.2f} and latitude {lat:.2f}. Check that both are for the same city."
    )
