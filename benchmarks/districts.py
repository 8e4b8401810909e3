"""How long zones take to merge, on synthetic cities of squares: `python -m benchmarks.districts`."""

import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.common import heading, row
from tests.grid_city import GridCity
from tnd_core.analysis.districts import merged
from tnd_core.model.zoning import Merging

if __name__ == "__main__":
    heading("zones with trips", "seconds to merge into 100, median of 5")
    for across in (32, 72):
        with tempfile.TemporaryDirectory() as folder:
            problem, times = GridCity(Path(folder), across, trips=200_000).read(), []
        for _ in range(5):
            began = time.perf_counter()
            merged(problem, Merging(districts=100))
            times.append(time.perf_counter() - began)
        row(f"{problem.zones:,}", f"{statistics.median(times):.2f}")
