"""Short distances on the earth, quickly."""

import numpy as np
import scipy

from tnd_core.compiled import Floats, Ints

_RADIUS = 6_378_137.0  # of the WGS84 ellipsoid, in metres
_ECCENTRICITY_SQUARED = 6.69437999014e-3


def in_space(points: Floats) -> Floats:
    """Metres from the centre of the earth. Over 10 km, a chord is shorter than the geodesic by a millimetre."""
    lon, lat = np.radians(np.asarray(points, float)).T
    across = _RADIUS / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    x, y = across * np.cos(lat) * np.cos(lon), across * np.cos(lat) * np.sin(lon)
    return np.column_stack([x, y, across * (1 - _ECCENTRICITY_SQUARED) * np.sin(lat)])


def metres_apart(a: Floats, b: Floats) -> Floats:
    """In a straight line, between points that are rows of longitude and latitude."""
    return np.linalg.norm(in_space(a) - in_space(b), axis=1)


def metres_in_a_degree(latitude: float) -> Floats:
    """Of longitude and of latitude, on a sphere. That is good to half a percent, which is enough for a grid."""
    return 111_195 * np.array([np.cos(np.radians(latitude)), 1])


def nearest(points: Floats, among: Floats) -> tuple[Floats, Ints]:
    """For each of the points: the metres to the nearest of `among`, and which that is."""
    if not len(among):
        return np.full(len(points), np.inf), np.zeros(len(points), int)
    return scipy.spatial.KDTree(in_space(among)).query(in_space(points))
