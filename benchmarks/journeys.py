"""How fast journeys are found, and how near they come to cafein's: `python -m benchmarks.journeys`."""

import sys
import tempfile
import time
import warnings
import zipfile
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch

import geopandas as gpd
import numpy as np
import pandas as pd

from benchmarks.cities import DATA, expected
from benchmarks.common import heading, in_fresh_process, row, seconds
from tnd_core import Habits, Timetable, read_timetable, travel_minutes
from tnd_core.analysis.timetables import travel
from tnd_core.analysis.timetables.judging import judge
from tnd_core.analysis.timetables.setting_out import departures_in
from tnd_core.inputs.demand.own_ends import read_own_ends
from tnd_core.inputs.options import complete
from tnd_core.inputs.places.land_use import read_land_use
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets.footpaths import read_footpaths
from tnd_core.model.door_to_door import HOURS, DoorToDoor
from tnd_core.model.habits import by_the_clock
from tnd_core.model.operation import Operation
from tnd_core.model.timetable import Calls
from tnd_core.model.travellers import Travellers
from tnd_core.passengers.journeys import hops
from tnd_core.passengers.journeys.walks import StraightWalks

CHATTANOOGA, PORTO = DATA / "chattanooga", DATA / "porto_alegre"
CLOCK, HOUR = by_the_clock(Habits()), ("13:00", "14:00")


def chattanooga() -> None:
    today, habits = read_timetable(CHATTANOOGA / "gtfs_2019.zip", "2019-10-16"), Habits()
    trips = read_own_ends(CHATTANOOGA / "riders.csv", None, today.stops, complete({"count": ["trips"]}), ReadLog())
    assert trips is not None
    origins, origin = np.unique(trips.origin, return_inverse=True)
    destinations, destination = np.unique(trips.destination, return_inverse=True)

    def riders() -> None:
        travellers = Travellers(today, habits, StraightWalks())
        ends = travellers.ends(trips.points[origins]), travellers.ends(trips.points[destinations])
        travellers.router(habits, departures_in(HOURS, today)).journeys(*ends, np.column_stack([origin, destination]))

    places = read_land_use(CHATTANOOGA / "places.csv", today.stop_points, complete({}), ReadLog())
    given = DoorToDoor(today, places=places, hours=("07:00", "09:00"))
    row("Chattanooga's riders over twelve hours, once read", f"{seconds(riders, 9):.3f} s")
    access = seconds(lambda: judge(given, None, habits, Operation(), lambda share: None))
    row("jobs reached from its 6,665 places, over two hours", f"{access:.1f} s")


def porto_alegre() -> tuple[Timetable, np.ndarray]:
    places = pd.read_csv(PORTO / "poa_hexgrid.csv")[["lon", "lat"]].to_numpy()
    return read_timetable(PORTO / "poa_eptc.zip", "2019-05-13"), places


def with_times_filled_in(timetable: Timetable, folder: Path) -> Path:
    """Porto Alegre's feed has times only at the ends of its trips, and cafein spreads the rest in another way."""
    with zipfile.ZipFile(PORTO / "poa_eptc.zip") as feed:
        feed.extractall(folder)
    calls = timetable.calls
    times = [
        f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}" for second in calls.arrival.round().astype(int)
    ]
    rows = {
        "trip_id": timetable.trips["trip_id"].to_numpy()[calls.trip],
        "arrival_time": times,
        "departure_time": times,
        "stop_id": timetable.stops["stop_id"].to_numpy()[calls.stop],
        "stop_sequence": np.arange(len(times)) - calls.first[calls.trip] + 1,
    }
    pd.DataFrame(rows).to_csv(folder / "stop_times.txt", index=False)
    return folder


def against_cafein() -> None:
    """cafein is timed once, with its streets read beforehand. Ours is timed both so, and with their reading."""
    import cafein

    timetable, places = porto_alegre()
    streets = PORTO / "poa_osm.pbf"
    straight = seconds(lambda: travel_minutes(timetable, places, places, HOUR, CLOCK))
    on_streets = seconds(lambda: travel_minutes(timetable, places, places, HOUR, CLOCK, streets), 3)
    ours = travel_minutes(timetable, places, places, HOUR, CLOCK, streets)
    paths = read_footpaths(streets, timetable.stop_points, complete({}), ReadLog())
    with patch.object(travel, "read_footpaths", return_value=paths):
        once_read = seconds(lambda: travel_minutes(timetable, places, places, HOUR, CLOCK, streets))

    with tempfile.TemporaryDirectory() as folder:
        feed = with_times_filled_in(timetable, Path(folder))
        network = cafein.TransportNetwork.from_gtfs(
            feed, osm_pbf=str(streets), walking_speed_kmph=4.8, max_walking_time=8, trip_distances=False
        )
    points = gpd.GeoDataFrame({"id": range(len(places))}, geometry=gpd.points_from_xy(*places.T), crs=4326)
    started = time.perf_counter()
    table = cafein.TravelTimeMatrix(
        network,
        points,
        points,
        "2019-05-13 13:00:30",
        departure_time_window=60,
        percentiles=list(range(5, 100, 10)),  # their mean stands for the mean over the departures
        walking_speed_kmph=4.8,
        max_walking_time=20,
        output_time_units="seconds",
    )
    taken = time.perf_counter() - started
    theirs = np.full(ours.shape, CLOCK.worst, float)
    minutes = (table.filter(like="travel_time") / 60).clip(upper=CLOCK.worst).fillna(CLOCK.worst)
    theirs[table["from_id"], table["to_id"]] = minutes.mean(axis=1)

    row("Porto Alegre, 1,227 x 1,227 places, 60 departures: cafein", f"{taken:.1f} s")
    row("ours, walking in straight lines", f"{straight:.2f} s, or {taken / straight:.0f} times as fast")
    row("ours, on streets that are read beforehand", f"{once_read:.2f} s, or {taken / once_read:.0f} times as fast")
    row("ours, on streets, with their reading", f"{on_streets:.2f} s, or {taken / on_streets:.0f} times as fast")
    with patch.object(hops, "TRANSFER_SECONDS", 0):
        as_cafein_transfers = travel_minutes(timetable, places, places, HOUR, CLOCK, streets)
    for name, mine in (("as defined", ours), ("with no minute for a transfer, like cafein", as_cafein_transfers)):
        apart = mine - theirs
        shares = " and ".join(f"{(np.abs(apart) <= limit).mean():.1%} within {limit}" for limit in (1, 3))
        row(f"our minutes against cafein's, {name}", f"{shares}; {(apart > 3).mean():.1%} are over 3 slower")
    on_foot = travel_minutes(timetable, places, places, HOUR, replace(CLOCK, longest_walk=0), streets)
    quicker = as_cafein_transfers < theirs - 3
    causes = {
        "cafein finds no journey at all": theirs == CLOCK.worst,
        "walking the whole way is quicker than cafein's journey": (theirs < CLOCK.worst) & (on_foot < theirs),
    }
    for cause, pairs in causes.items():
        row(f"of the {quicker.mean():.1%} then over 3 quicker, those where {cause}", f"{pairs[quicker].mean():.0%}")


def tiled(copies: int, place_count: int) -> tuple[float, float]:
    """A synthetic city of copies of Porto Alegre, which overlap. The seconds, and the longest with no progress."""
    timetable, places = porto_alegre()
    calls, stops = timetable.calls, len(timetable.stops)
    shifts = np.array([[0.12 * (copy % 4), 0.15 * (copy // 4)] for copy in range(copies)])
    many = Calls(*(np.tile(array, copies) for array in calls))._replace(
        first=np.append(0, np.tile(np.diff(calls.first), copies).cumsum()),
        stop=np.concatenate([calls.stop + copy * stops for copy in range(copies)]),
    )
    all_stops = pd.concat([timetable.stops] * copies, ignore_index=True)
    all_stops[["lon", "lat"]] += shifts.repeat(stops, axis=0)
    trips = pd.concat([timetable.trips.assign(block_id="")] * copies, ignore_index=True)
    city = replace(timetable, stops=all_stops, trips=trips, calls=many)
    points = np.random.default_rng(0).permutation((shifts[:, None] + places).reshape(-1, 2))[:place_count]
    times = [time.perf_counter()]
    travel_minutes(city, points, points, HOUR, CLOCK, progress=lambda share: times.append(time.perf_counter()))
    return time.perf_counter() - times[0], max(b - a for a, b in pairwise(times))


if __name__ == "__main__":
    if not expected():
        sys.exit("The real cities are absent; see docs/development.md.")
    warnings.simplefilter("ignore", UserWarning)  # Porto Alegre's streets cover only the middle of its timetable
    heading("work", "result")
    chattanooga()
    for copies, count in ((5, 2500), (10, 5000)):
        (taken, silent), peak = in_fresh_process(tiled, copies, count)
        result = f"{taken:.0f} s and {peak:.2f} GB; at most {silent:.1f} s between reports of progress"
        row(f"a synthetic city of {copies} times Porto Alegre, with {count:,} places (one run)", result)
    against_cafein()
