"""Compile every kernel now, so that no page need wait: `python -m tnd_app.precompile`.

The first screen's come first. The dashboard runs this by itself, in another process, where it has not been done.
"""

import atexit
import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

from tnd_core.compiled.cache import cache_folder

FIRST_SCREEN, EVERYTHING = "first screen", "everything"

_USUAL_SECONDS = 25  # until the first screen's are done


def is_done(part: str) -> bool:
    """With nowhere to keep kernels, there is nothing to do ahead."""
    folder = cache_folder()
    return folder is None or (folder / part).exists()


@cache
def in_the_background() -> tuple[subprocess.Popen[bytes] | None, float]:
    """The process, if one is needed and can be had, and when it began."""
    if is_done(EVERYTHING):
        return None, 0.0
    try:
        process = subprocess.Popen(
            [sys.executable, "-m", __name__], cwd=Path(__file__).parents[1], stdin=subprocess.DEVNULL
        )
    except OSError:  # a closed machine may allow no second program, and the kernels are then compiled at first use
        return None, 0.0
    atexit.register(process.terminate)
    return process, time.monotonic()


def has_begun() -> bool:
    return in_the_background.cache_info().currsize > 0


def first_screen_progress() -> float | None:
    """A guess from the time gone by. None once there is nothing to wait for."""
    process, began = in_the_background()
    if process is None or process.poll() is not None or is_done(FIRST_SCREEN):
        return None
    return 1 - 0.25 ** ((time.monotonic() - began) / _USUAL_SECONDS)


def _first_screen() -> None:
    from tnd_app import demo

    demo.keep_solved()


def _everything() -> None:
    import numpy as np

    from tnd_app import demo
    from tnd_core import add_links, minimum_distance_tree, read_problem
    from tnd_core.solvers.lines import planning
    from tnd_core.solvers.trees.methods import METHODS, prepare
    from tnd_core.streets.routing import arcs_of, between

    add_links(minimum_distance_tree(read_problem(demo.ZONES, demo.RECORDS)), 1)[0].to_frame()
    planning.prepare()
    between(arcs_of(1, np.zeros(0, int), np.zeros(0, int), np.zeros(0)), np.zeros(1, int), np.zeros(0))
    for method in METHODS:
        prepare(method)
    _journeys()
    _changes()


def _journeys() -> None:
    """One walk along a path, and each kind of question, on a few of the demo's places."""
    import numpy as np
    import shapely

    from tnd_app import demo
    from tnd_core import Habits, read_timetable
    from tnd_core.model.travellers import Travellers
    from tnd_core.passengers.journeys.path_walks import PathWalks
    from tnd_core.passengers.journeys.scan import Departures
    from tnd_core.passengers.journeys.walks import StraightWalks

    timetable, habits = read_timetable(demo.TIMETABLE), Habits()
    points = timetable.stop_points[[0, -1]]
    path = PathWalks(shapely.linestrings([points]), np.array([[0, 1]]), np.array([1e5]))
    for walks in (StraightWalks(), path):
        travellers = Travellers(timetable, habits, walks)
        router = travellers.router(habits, Departures(8 * 3600.0, 1))
        origin, destination = travellers.ends(points[:1]), travellers.ends(points[1:])
        router.matrix(origin, destination)
        router.journeys(origin, destination, np.zeros((1, 2), np.int64), np.ones(1))
        router.from_one(origin, destination)
        router.itinerary(origin, destination)


def _changes() -> None:
    """A short search of each kind, for a few journeys on the demo's timetable."""
    from tnd_app import demo
    from tnd_core import improve, read_timetable

    timetable = read_timetable(demo.TIMETABLE)
    points = timetable.stop_points[:: len(timetable.stops) // 8]
    improve(timetable, points[:-1], points[1:], hours=("08:00", "09:00"), fix_routes=timetable.routes["route_id"][2:])


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    for part, compile_it in ((FIRST_SCREEN, _first_screen), (EVERYTHING, _everything)):
        compile_it()
        if folder := cache_folder():
            (folder / part).touch()
