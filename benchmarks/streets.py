"""How fast streets become distances: `python -m benchmarks.streets`."""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from benchmarks.cities import DATA, city, expected
from benchmarks.common import heading, in_fresh_process, row, seconds
from benchmarks.plain_streets import street_graph, street_km
from tnd_core import read_problem
from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets.distances import read_streets
from tnd_core.model.problem import located

CANBERRA = DATA / "canberra/canberra_streets.zip"


def synthetic_files(folder: Path, side: int = 439, zones: int = 800) -> int:
    """A jittered grid of winding blocks, a fifth of them one-way, with a main street every tenth. Returns its lines."""
    random = np.random.default_rng(0)
    corners = np.stack(np.meshgrid(*[np.arange(side)] * 2), axis=-1) + random.uniform(-0.3, 0.3, (side, side, 2))
    starts = np.vstack([corners[:, :-1].reshape(-1, 2), corners[:-1].transpose(1, 0, 2).reshape(-1, 2)])
    ends = np.vstack([corners[:, 1:].reshape(-1, 2), corners[1:].transpose(1, 0, 2).reshape(-1, 2)])
    points = np.linspace(starts, ends, 7, axis=1)
    points[:, 1:-1] += random.normal(scale=0.02, size=(len(points), 5, 2))
    main = np.arange(len(points)) // (side - 1) % 10 == 0
    columns = {
        "highway": np.where(main, "primary", "residential"),
        "oneway": random.choice(["no"] * 8 + ["yes", "-1"], len(points)),
    }
    gpd.GeoDataFrame(columns, geometry=shapely.linestrings(points / 1000), crs=4326).to_file(folder / "streets.fgb")
    lon, lat = random.uniform(0, side / 1000, (2, zones))
    pd.DataFrame({"id": range(zones), "lon": lon, "lat": lat}).to_csv(folder / "zones.csv", index=False)
    pd.DataFrame({"origin": range(zones), "destination": np.roll(range(zones), 1)}).to_csv(
        folder / "trips.csv", index=False
    )
    return len(points)


def large(folder: Path) -> tuple[float, float]:
    """The seconds, and the longest time between two reports of progress."""
    times = [time.perf_counter()]
    files = folder / "zones.csv", folder / "trips.csv"
    read_problem(*files, streets=folder / "streets.fgb", progress=lambda *_: times.append(time.perf_counter()))
    times.append(time.perf_counter())
    return times[-1] - times[0], float(np.diff(times).max())


if __name__ == "__main__":
    if not expected():
        sys.exit("The real cities are absent; see docs/development.md.")
    read = partial(read_streets, city("canberra"), CANBERRA, complete({}), ReadLog())
    problem, frame = read(), gpd.read_file(CANBERRA)
    streets = located(problem, "streets").streets
    graph = street_graph(
        (list(line.coords), int(way == "yes")) for line, way in zip(frame.geometry, frame["oneway"], strict=True)
    )
    joins = list(map(tuple, streets.join[: problem.zones].tolist()))
    ours, theirs = seconds(read), seconds(partial(street_km, graph, joins), 1)
    heading("work", "seconds")
    row("Canberra's streets, from the file to distances", f"{ours:.2f}")
    row("networkx's Dijkstra alone, on every vertex", f"{theirs:.0f} ({theirs / ours:.0f} times as long)")
    with tempfile.TemporaryDirectory() as folder:
        count = synthetic_files(Path(folder))
        runs = [in_fresh_process(large, Path(folder)) for _ in range(3)]
    (taken, silent), memory = sorted(runs)[1]
    row(
        f"{count:,} synthetic streets and 800 zones",
        f"{taken:.0f}, in {memory:.1f} GB; {silent:.0f} at most without progress",
    )
