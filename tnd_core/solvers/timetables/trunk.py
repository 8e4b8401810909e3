"""Lines along the trunk of the tree that minimises these trips' passenger-km."""

from itertools import combinations

import numpy as np
import scipy

from tnd_core.geodesy import in_space
from tnd_core.model.problem import Problem
from tnd_core.model.squares import Squares
from tnd_core.model.vehicles import SAME_PLACE
from tnd_core.solvers.timetables.courses import Courses
from tnd_core.solvers.timetables.lines import Course
from tnd_core.solvers.timetables.riders import Riders
from tnd_core.solvers.timetables.stretches import Stretches
from tnd_core.solvers.trees.methods import solve

_MOST_SQUARES = 50  # that stand for zones
_TRUNK_SHARE = 0.7  # of the tree's passenger-km
_STOPS_TRIED = 8  # at each square
_MOST_LINES = 40


def trunk_courses(riders: Riders, stretches: Stretches, courses: Courses) -> list[Course]:
    """Between each two ends or hubs of the trunk, on the stretches that follow it best."""
    origin, destination, weights = (
        each[riders.weight > 0] for each in (riders.origin, riders.destination, riders.weight)
    )
    points, both = riders.points[np.concatenate([origin, destination])], np.tile(weights, 2)
    _, zone = Squares.over(points, _MOST_SQUARES).holding(points)
    centres = in_space(np.column_stack([np.bincount(zone, both * each) / np.bincount(zone, both) for each in points.T]))
    demand = np.zeros((len(centres), len(centres)))
    np.add.at(demand, tuple(zone.reshape(2, -1)), weights)
    np.fill_diagonal(demand, 0)
    if len(centres) < 3 or not demand.any():
        return []
    km = scipy.spatial.distance.cdist(centres, centres) / 1000
    tree = solve(Problem(km, demand), workers=1).network

    links = np.array(tree.links)[np.argsort(-tree.passengers, kind="stable")]
    carried = np.cumsum(np.sort(tree.passengers)[::-1] * km[tuple(links.T)])
    degree = np.bincount(links[: np.searchsorted(carried, _TRUNK_SHARE * carried[-1]) + 1].ravel())
    ends = np.flatnonzero((degree > 0) & (degree != 2)).tolist()
    nearest = scipy.spatial.KDTree(stretches.xyz).query(centres, min(_STOPS_TRIED, len(stretches.xyz)))[1].tolist()
    found: dict[Course, None] = {}
    for a, b in combinations(ends, 2):
        places = [nearest[each] for each in tree.path(a, b)]
        if out := courses.through(places):
            start, end = (_beside(stop, stretches) for stop in (stretches.tail[out[0]], stretches.head[out[-1]]))
            back = courses.through([end, *places[-2:0:-1], start])
            if back and stretches.head[back[-1]] in start and stretches.tail[back[0]] in end:
                found[out, back] = None
    return sorted(found, key=lambda course: courses.shape(course).circuity)[:_MOST_LINES]


def _beside(key_stop: int, stretches: Stretches) -> list[int]:
    return np.flatnonzero(np.linalg.norm(stretches.xyz - stretches.xyz[key_stop], axis=1) <= SAME_PLACE).tolist()
