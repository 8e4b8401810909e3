"""How much changes to today's timetable gain, also for riders whom the search never saw.

`python -m benchmarks.improving` takes about half an hour. Name parts to run only those: chattanooga, pulse, porto.
"""

import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.cities import DATA, expected
from benchmarks.common import heading, in_fresh_process, row
from tests.bus_towns import pulse_town
from tests.feeds import DATE
from tnd_core import Habits, Timetable, improve, read_timetable
from tnd_core.analysis.timetables.improving.appraiser import Appraiser
from tnd_core.analysis.timetables.improving.finding import Finder
from tnd_core.analysis.timetables.judging import judge
from tnd_core.geodesy import in_space
from tnd_core.inputs.demand.own_ends import read_own_ends
from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.model.door_to_door import HOURS, DoorToDoor, DoorTrips
from tnd_core.model.improvement import Improvement
from tnd_core.model.limits import Limits
from tnd_core.model.operation import Operation
from tnd_core.outputs.files.changed_feed.writing import improved_timetable

CASES = {"the defaults": {}, "at most five routes": {"most_routes": 5}, "80% of the hours": {"hours_share": 0.8}}
THIRDS = range(3)


@cache
def chattanooga_inputs() -> tuple[Timetable, DoorTrips]:
    today = read_timetable(DATA / "chattanooga/gtfs_2019.zip", "2019-10-16")
    riders = read_own_ends(
        DATA / "chattanooga/riders.csv", None, today.stops, complete({"count": ["trips"]}), ReadLog()
    )
    assert riders is not None
    return today, riders


def split(riders: DoorTrips, third: int) -> tuple[DoorTrips, DoorTrips]:
    """Two thirds for the search, and the rest to try its result on."""
    is_unseen = np.random.default_rng(1).permutation(len(riders.trips)) % 3 == third

    def part(kept: np.ndarray) -> DoorTrips:
        pairs = {name: getattr(riders, name)[kept] for name in ("origin", "destination", "trips")}
        return replace(riders, **pairs, sample_size=riders.sample_size * kept.mean())

    return part(~is_unseen), part(is_unseen)


def change(today: Timetable, changed: Timetable, riders: DoorTrips, hours: tuple[str, str] = HOURS) -> float:
    """As `tnd compare` finds it, from the feed that was written."""
    judgement = judge(DoorToDoor(today, changed, hours=hours), riders, Habits(), Operation(), lambda share: None)
    return float(judgement.measures["change"].iloc[0])


def search(today: Timetable, riders: DoorTrips, limits: Limits) -> tuple[Improvement, float]:
    """With the seconds until it first showed a change."""
    began, shown = time.perf_counter(), []
    finder = Finder(Appraiser(DoorToDoor(today), riders, Habits(), 0, limits), None)
    found = finder.find(show=lambda best: shown.append(time.perf_counter() - began))
    return found, min(shown, default=np.nan)


def spread(values: Sequence[float]) -> str:
    return f"{np.median(values):+.1%} ({min(values):+.1%} to {max(values):+.1%})"


def chattanooga() -> None:
    today, riders = chattanooga_inputs()
    heading("limits", "all riders: seen", "expected", "routes changed", "first change", "two thirds: seen", "unseen")
    for name, options in CASES.items():
        limits = [Limits(fix_routes=["33", "34"], seconds=60, seed=seed, **options) for seed in THIRDS]
        found, first = zip(*(search(today, riders, each) for each in limits), strict=True)
        assert not any(each.unmet for each in found)
        on_parts = []
        for third in THIRDS:
            parts = split(riders, third)
            changed = improved_timetable(search(today, parts[0], limits[third])[0])
            on_parts.append([change(today, changed, part) for part in parts])
        row(
            name,
            spread([change(today, improved_timetable(each), riders) for each in found]),
            spread([each.steps[-1].unseen.change for each in found if each.steps[-1].unseen]),
            f"{np.median([each.steps[-1].use.changed_routes for each in found]):.0f}",
            f"{np.median(first):.1f} s",
            *map(spread, zip(*on_parts, strict=True)),
        )


def _trips(origins: np.ndarray, destinations: np.ndarray) -> DoorTrips:
    count = len(origins)
    return DoorTrips(
        np.concatenate([origins, destinations]), np.arange(count), count + np.arange(count), np.ones(count)
    )


def pulse() -> None:
    town, weights = pulse_town(), {"h": 20, "a": 4, "b": 2, "g": 0.3}
    with tempfile.TemporaryDirectory() as folder:
        today = read_timetable(town.write(Path(folder)), DATE)
    results = [improve(today, *town.riders(600, weights, seed), seconds=20, seed=seed) for seed in THIRDS]
    others = _trips(*town.riders(3000, weights, seed=9))
    heading("synthetic town with timed connections at one hub, 20 s", "seen", "unseen")
    seen = [each.minutes / each.minutes_today - 1 for each in results]
    row("the defaults", spread(seen), spread([change(today, each.timetable, others) for each in results]))


def commuters(count: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Synthetic: from Porto Alegre's residents to its jobs, fewer with distance."""
    places = pd.read_csv(DATA / "porto_alegre/poa_hexgrid.csv").fillna(0)
    points = places[["lon", "lat"]].to_numpy()
    km = np.linalg.norm(in_space(points)[:, None] - in_space(points), axis=2) / 1000
    chances = np.outer(places["population"], places["jobs"]) * np.exp(-0.1 * km) * (km > 0)
    pairs = np.random.default_rng(seed).choice(chances.size, count, p=chances.ravel() / chances.sum())
    return points[pairs // len(points)], points[pairs % len(points)]


def _porto(seconds: float) -> tuple[float, float, int, float]:
    today, hours = read_timetable(DATA / "porto_alegre/poa_eptc.zip", "2019-05-13"), ("12:00", "15:00")
    began = time.perf_counter()
    result = improve(today, *commuters(5000, 0), hours=hours, seconds=seconds)
    taken, unseen = time.perf_counter() - began, change(today, result.timetable, _trips(*commuters(5000, 1)), hours)
    assert not result.unmet
    return result.minutes / result.minutes_today - 1, unseen, len(result.changes), taken


def porto() -> None:
    (seen, unseen, steps, taken), gigabytes = in_fresh_process(_porto, 300)
    heading("Porto Alegre, 5,000 synthetic trips, 300 s", "seen", "unseen", "steps", "seconds", "memory")
    row("the defaults", f"{seen:+.1%}", f"{unseen:+.1%}", steps, f"{taken:.0f}", f"{gigabytes:.2f} GB")


if __name__ == "__main__":
    parts = {"chattanooga": chattanooga, "porto": porto} if expected() else {}
    for name, part in (parts | {"pulse": pulse}).items():
        if name in (sys.argv[1:] or [name]):
            part()
