"""Taps on alone, and a nation's zones: `python -m benchmarks.meanings`. Everything here is synthetic."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from benchmarks.common import heading, in_fresh_process, row, seconds
from tnd_app import demo
from tnd_core import read_problem

HIDDEN = 0.1  # of legs are made on foot or by car, and leave no tap


def journeys(cards: int) -> pd.DataFrame:
    """Each card leaves home, goes on to up to two more zones, and returns. The zones follow the demo's trips."""
    problem, random = demo.demo_problem(), np.random.default_rng(0)
    onward = (problem.demand / problem.demand.sum(axis=1, keepdims=True)).cumsum(axis=1)
    zones = [random.choice(problem.zones, cards, p=problem.demand.sum(axis=1) / problem.demand.sum())]
    for _ in range(3):
        zones.append((onward[zones[-1]] < random.random((cards, 1))).sum(axis=1).clip(max=problem.zones - 1))
    legs, ids, parts = random.choice([2, 3, 4], cards, p=[0.7, 0.2, 0.1]), np.array(problem.zone_ids), []
    for leg in range(4):
        made = np.flatnonzero((leg < legs) & (random.random(cards) > HIDDEN))
        end = np.where(leg == legs - 1, zones[0], zones[min(leg + 1, 3)])
        time = pd.Timestamp("2016-06-01 06:00") + pd.to_timedelta(
            4 * 3600 * leg + random.integers(7200, size=len(made)), "s"
        )
        parts.append(
            pd.DataFrame({"card": made + 10**6, "time": time, "stop": ids[zones[leg][made]], "end": ids[end[made]]})
        )
    return pd.concat(parts, ignore_index=True)


def timed(path: Path) -> float:
    read_problem(demo.ZONES, demo.TRIPS)
    return seconds(partial(read_problem, demo.ZONES, path), 3)


def chaining(folder: Path) -> None:
    taps = journeys(1_000_000)
    offs = taps.assign(time=taps["time"] + pd.Timedelta(minutes=20), stop=taps["end"], kind="off")
    taps.drop(columns="end").to_csv(folder / "ons.csv", index=False)
    half = [frame[frame["card"] % 2 == 0].drop(columns="end") for frame in (taps.assign(kind="on"), offs)]
    pd.concat(half).to_csv(folder / "pairs.csv", index=False)
    heading(f"{len(taps):,} taps", "seconds", "peak GB")
    for name, file in (("on only", "ons.csv"), ("on and off", "pairs.csv")):
        taken, memory = in_fresh_process(timed, folder / file)
        row(name, f"{taken:.1f}", f"{memory:.2f}")

    # Filters come after the chaining, so each true end can be asked for on its own.
    few, right = journeys(20_000), 0.0
    few.to_csv(folder / "few.csv", index=False)
    read = partial(read_problem, demo.ZONES, folder / "few.csv", shape="taps-on", stop="stop", keep_empty_zones=True)
    for zone in few["end"].unique():
        problem = read(where={"end": zone})
        right += problem.demand[:, problem.position(zone)].sum()
    account = read().account
    heading("of all boardings", "share")
    row("given an end", f"{1 - account.dropped / account.read:.1%}")
    row("given the right end", f"{right / account.read:.1%}")


def nation(folder: Path) -> None:
    x, y = (axis.ravel() / 100 for axis in np.meshgrid(np.arange(250), np.arange(240)))
    cells = shapely.segmentize(shapely.box(x, y + 50, x + 0.01, y + 50.01), 0.002)
    zones = gpd.GeoDataFrame({"code": [f"E{k:08}" for k in range(len(x))]}, geometry=cells, crs=4326)
    city = zones[(np.abs(x - 1.045) < 0.05) & (np.abs(y - 1.045) < 0.05)]
    pairs = pd.MultiIndex.from_product([city["code"]] * 2, names=["origin", "destination"]).to_frame()
    pairs.assign(trips=5).to_csv(folder / "trips.csv", index=False)
    heading(f"{len(city)} zones with trips, in a file of", "read_problem, s", "tnd solve, s")
    for frame in (city, zones):
        frame.to_file(path := folder / f"{len(frame)}.gpkg")
        command = [
            sys.executable,
            "-m",
            "tnd_app",
            "solve",
            "--json",
            "--zones",
            path,
            "--demand",
            folder / "trips.csv",
        ]
        works = (
            partial(read_problem, path, folder / "trips.csv"),
            partial(subprocess.run, command, check=True, capture_output=True),
        )
        row(f"{len(frame):,}", *(f"{seconds(work):.2f}" for work in works))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        nation(Path(scratch))
        chaining(Path(scratch))
