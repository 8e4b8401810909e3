import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely

from tests.feeds import DATE, Feed, every, random_feed, random_point
from tests.plain_journeys import metres, plain_minutes, plain_vehicles
from tnd_core import Habits, InputError, read_timetable, travel_minutes
from tnd_core.analysis.timetables.exploring import Explorer
from tnd_core.model.door_to_door import DoorToDoor
from tnd_core.passengers.journeys.path_walks import PathWalks

HABITS = (
    Habits(),
    Habits(walk_weight=1, wait_weight=1, transfer_penalty=0, worst=120),
    Habits(walk_weight=3, wait_weight=0.5, transfer_penalty=1, worst=70, longest_walk=9, longest_transfer_walk=15),
)
STOPS = {"A": (10.0, 50.0), "B": (10.1, 50.0)}


def points_for(feed, seed, count=4):
    rng = random.Random(seed)
    return [*(random_point(rng) for _ in range(count)), feed.stops["s0"], feed.stops["s1"]]


@pytest.mark.parametrize("seed", range(24))
def test_the_minutes_are_those_of_a_plain_search_at_every_departure(seed, tmp_path):
    over_midnight, habits = seed % 4 == 0, HABITS[seed // 2 % 3]
    feed = random_feed(seed, 23.5 if over_midnight else 7)
    points = points_for(feed, seed)
    first_minute, hours = (0, ("00:00", "00:15")) if over_midnight else (430, ("07:10", "07:25"))
    found = travel_minutes(read_timetable(feed.write(tmp_path), DATE), points, points, hours, habits)
    assert found == pytest.approx(np.array(plain_minutes(feed, points, first_minute, 15, habits)), abs=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_the_vehicles_are_those_of_a_plain_matching(seed, tmp_path):
    feed = random_feed(seed, 7)
    assert read_timetable(feed.write(tmp_path), DATE).vehicles == plain_vehicles(feed)


@pytest.mark.parametrize("seed", range(6))
def test_adding_a_trip_never_worsens_a_journey(seed, tmp_path):
    feed = random_feed(seed, 7)
    points = points_for(feed, seed, 70)  # more than two vectors' lanes
    fewer = feed._replace(trips=feed.trips[:-1])
    before, after = (
        travel_minutes(read_timetable(each.write(tmp_path), DATE), points, points, ("07:00", "08:00"))
        for each in (fewer, feed)
    )
    assert (after <= before + 1e-4).all()


def test_a_bus_every_20_minutes_means_a_wait_of_10(tmp_path):
    timetable = read_timetable(Feed(STOPS, every(20, "1", "AB", 15)).write(tmp_path), DATE)
    assert travel_minutes(timetable, [STOPS["A"]], [STOPS["B"]], ("07:00", "09:00")) == pytest.approx(2 * 10 + 15)
    assert timetable.running_hours == 12 * 15 / 60


@pytest.mark.parametrize(
    ("origins", "hours", "cause"),
    [
        ([(50.0, 10.0)], ("07:00", "09:00"), "the wrong way round"),
        ([(-85.0, 35.0)], ("07:00", "09:00"), "same city"),
        ([(650_000, 5_500_000)], ("07:00", "09:00"), "not in degrees"),
        ([(10.0, np.nan)], ("07:00", "09:00"), "has no position"),
        ([10.0, 50.0, 3.0], ("07:00", "09:00"), "a longitude and a latitude"),
        ([(10.0, 50.0)], ("20:00", "22:00"), "run from 06:00 to 09:55"),
    ],
)
def test_what_cannot_be_meant_is_refused_with_its_cause(origins, hours, cause, tmp_path):
    timetable = read_timetable(Feed(STOPS, every(20, "1", "AB", 15)).write(tmp_path), DATE)
    with pytest.raises(InputError, match=cause):
        travel_minutes(timetable, origins, [STOPS["B"]], hours)


def test_a_date_with_no_service_is_refused(tmp_path):
    with pytest.raises(InputError, match="runs from 2026-01-01 to 2026-12-31"):
        read_timetable(Feed(STOPS, every(20, "1", "AB", 15)).write(tmp_path), "2027-03-01")


def test_progress_can_stop_the_work(tmp_path):
    def stop(share):
        raise KeyboardInterrupt(share)

    timetable = read_timetable(Feed(STOPS, every(20, "1", "AB", 15)).write(tmp_path), DATE)
    with pytest.raises(KeyboardInterrupt, match=r"0\.25"):
        travel_minutes(timetable, [STOPS["A"]], [STOPS["B"]] * 128, progress=stop)


@pytest.mark.parametrize("seed", range(12))
def test_one_origins_reach_and_its_legs_agree_with_the_matrix(seed, tmp_path):
    timetable, hours = read_timetable(random_feed(seed, 7).write(tmp_path), DATE), ("07:05", "07:40")
    explorer, (origin, destination) = Explorer(DoorToDoor(timetable, hours=hours), Habits()), timetable.stop_points[:2]
    wanted = travel_minutes(timetable, [origin], explorer.grid.centres(explorer.squares), hours, HABITS[1])[0]
    assert explorer.reach("existing", origin) == pytest.approx(wanted, abs=1e-3)

    legs = Explorer(DoorToDoor(timetable), HABITS[1]).legs("existing", origin, destination, 7 * 3600 + 630)
    wanted = travel_minutes(timetable, [origin], [destination], ("07:10", "07:11"), HABITS[1])
    assert legs["minutes"].sum() == pytest.approx(wanted, abs=1e-3)


def test_walks_follow_the_paths_as_a_plain_search_does():
    rng, side = np.random.default_rng(0), 9
    corners = (np.indices((side, side)).reshape(2, -1).T + rng.uniform(-0.3, 0.3, (side**2, 2))) / 500
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    ends = np.array([edge for edge in grid.edges if rng.random() < 0.8])
    lengths = np.array([metres(corners[a], corners[b]) for a, b in ends])
    graph = nx.Graph((a, b, {"weight": length}) for (a, b), length in zip(ends.tolist(), lengths, strict=True))
    walks, junctions = PathWalks(shapely.linestrings(corners[ends]), ends, lengths), sorted(graph)
    located = walks.locate(corners[junctions])
    found = walks.nearby(located, located, 900)
    for row, junction in enumerate(junctions):
        own = slice(*found.first[row : row + 2])
        wanted = nx.single_source_dijkstra_path_length(graph, junction, cutoff=900)
        walked = {junctions[other]: each for other, each in zip(found.other[own], found.metres[own], strict=True)}
        assert walked == pytest.approx(wanted, abs=0.01)


@pytest.mark.slow
def test_porto_alegre_gives_its_known_minutes(real):
    places = pd.read_csv(real / "porto_alegre/poa_hexgrid.csv")[["lon", "lat"]]
    timetable = read_timetable(real / "porto_alegre/poa_eptc.zip", "2019-05-13")
    minutes = travel_minutes(timetable, places, places, ("13:00", "14:00"), HABITS[1])
    assert minutes.mean() == pytest.approx(45.8868, abs=1e-3)
