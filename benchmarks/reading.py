"""Reading synthetic smart-card records, against pandas with a spatial join: `python -m benchmarks.reading`."""

import tempfile
from functools import partial
from pathlib import Path

import duckdb
import geopandas as gpd
import pandas as pd

from benchmarks.cities import DATA, expected
from benchmarks.common import heading, in_fresh_process, row, seconds
from tnd_app import demo
from tnd_core import read_problem

MONTH = 1_207_494


def city_files() -> tuple[Path, str, pd.DataFrame]:
    """Canberra's real outlines and stops where they are at hand, else the demo's."""
    if expected():
        stops = pd.read_csv(DATA / "canberra/act_bus_stops.csv")[["stop_name", "stop_longitude", "stop_latitude"]]
        return DATA / "canberra/act_divisions_mga55.shp", "DIV_NAME", stops
    return (
        demo.ZONES,
        "suburb",
        pd.read_csv(demo.RECORDS)[["origin_stop", "origin_lon", "origin_lat"]].drop_duplicates(),
    )


def write_records(path: Path, records: int, jitter: float) -> None:
    """With `jitter` (degrees), every tap has its own position, as from a GPS."""
    stops = city_files()[2].set_axis(["name", "lon", "lat"], axis=1).reset_index(drop=True).reset_index()

    def end(side: str, salt: int) -> str:
        noise = [
            f"round({side}.{axis} + {jitter} * (hash(n, {salt}, '{axis}') % 2001 / 1000 - 1), 6)"
            for axis in ("lon", "lat")
        ]
        return f"""TIME '05:00:00' + to_seconds(hash(n) % 60000 + {salt} * 600) AS {side}_time,
            {side}.name AS {side}_stop, {noise[0]} AS {side}_lon, {noise[1]} AS {side}_lat"""

    with duckdb.connect() as connection:
        connection.register("stops", stops)
        connection.sql(
            f"""SELECT n % 89 AS route, DATE '2016-06-01' + (n % 30)::INT AS date, {end("origin", 0)},
            {end("destination", 1)}, ['adult', 'student'][1 + n % 2] AS card_type FROM range({records}) records(n)
            JOIN stops origin ON origin.index = (hash(n, 'on') % {len(stops)})::BIGINT
            JOIN stops destination ON destination.index = (hash(n, 'off') % {len(stops)})::BIGINT"""
        ).write_csv(str(path))


def with_pandas(path: Path) -> int:
    zones, column, _ = city_files()
    records, suburbs = pd.read_csv(path), gpd.read_file(zones).to_crs(4326)
    for end in ("origin", "destination"):
        points = gpd.GeoDataFrame(geometry=gpd.points_from_xy(records[f"{end}_lon"], records[f"{end}_lat"]), crs=4326)
        joined = points.sjoin(suburbs, predicate="intersects")[column]
        records[end] = joined[~joined.index.duplicated()]
    return int(records[records["origin"] != records["destination"]].groupby(["origin", "destination"]).size().sum())


def with_tnd(path: Path) -> tuple[float, float]:
    read = partial(read_problem, city_files()[0], path)
    return read().account.used, seconds(read, 3)


if __name__ == "__main__":
    heading("records", "positions", "seconds", "peak GB", "pandas and geopandas, s")
    for records, jitter in ((MONTH, 0), (MONTH, 0.0003), (10 * MONTH, 0), (10 * MONTH, 0.0003)):
        with tempfile.TemporaryDirectory() as folder:
            path, yardstick = Path(folder) / "records.csv", ""
            write_records(path, records, jitter)
            (used, taken), peak = in_fresh_process(with_tnd, path)
            if records == MONTH:
                # Where real outlines overlap by a sliver, the two may choose differently.
                assert abs(with_pandas(path) - used) <= 1e-5 * used, "the two readers disagree"
                plain = seconds(partial(with_pandas, path), 3)
                yardstick = f"{plain:.1f} ({plain / taken:.1f} times as long)"
        row(f"{records:,}", "each its own" if jitter else "at stops", f"{taken:.2f}", f"{peak:.2f}", yardstick)
