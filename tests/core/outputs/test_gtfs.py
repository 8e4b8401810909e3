import random
import zipfile

import geopandas as gpd
import gtfs_guru
import pandas as pd
import pytest
import shapely

from tests.core.storage.test_study import NAMES
from tnd_core import InputError, Line, Plan, Service, Study, export, read_plan, read_problem, read_timetable
from tnd_core.analysis.plans import service_day
from tnd_core.model.operation import Band, Operation


def exported(plan, folder, **operation):
    (path,) = export(Study(plan.problem, plan=plan, operation=Operation(**operation)), folder, ["gtfs"])
    assert [error.code for error in gtfs_guru.validate(str(path)).errors()] == []
    with zipfile.ZipFile(path) as feed:
        blocks = pd.read_csv(feed.open("trips.txt"))["block_id"].nunique()
    assert read_timetable(path).vehicles <= blocks <= plan.vehicles
    return path


@pytest.mark.parametrize("one_way_share", [0, 0.7])
@pytest.mark.parametrize("seed", range(5))
def test_a_feed_needs_no_more_vehicles_than_its_plan(seed, one_way_share, town):
    rng = random.Random(seed)
    lines = [
        Line(
            rng.sample(range(4), rng.randint(2, 4)),
            rng.choice([2, 3, 7.5, 11, 20]),
            one_way=rng.random() < one_way_share,
        )
        for _ in range(5)
    ]
    service = Service(speed_kmh=rng.uniform(5, 30), layover=rng.choice([0, 0.1, 0.3]))
    path = exported(Plan(town.read(), lines, service), town.folder)
    timetable = read_timetable(path)
    trips = timetable.trips.assign(start=timetable.calls.starts, end=timetable.calls.ends).sort_values("start")
    assert not (trips.groupby("block_id")["start"].shift(-1) < trips["end"]).any()


def test_each_line_reads_back_as_two_one_way_lines(town):
    trips = "from,to\n" + "".join(f"{a},{b}\n" for a in NAMES[:4] for b in NAMES[:4])
    plan = Plan(town.read(trips, NAMES), [Line([0, 1, 2], 7.5), Line([3, 1], 11), Line([0, 3, 2], 60)])
    bands = [Band("05:10", "07:00", 1.7), Band("07:00", "09:00", 1), Band("22:00", "01:30", 3)]
    path = exported(plan, town.folder, bands=bands, agency="=Buses", timezone="Australia/Sydney")
    back = {line.zones: line.headway for line in read_plan(plan.problem, path).lines}
    wanted = {tuple(zones): line.headway for line in plan.lines for zones in line.directions}
    assert back.keys() == wanted.keys() and all(abs(120 / back[way] - 120 / wanted[way]) < 1 for way in wanted)
    with zipfile.ZipFile(path) as feed:
        cells = pd.concat(pd.read_csv(feed.open(name), dtype=str).stack() for name in feed.namelist())
    assert not cells.str.startswith("=").any() and (cells.str.match(r"25:\d\d:")).any()


def test_a_stop_is_in_its_zone_even_where_the_centroid_is_not(town):
    middle = shapely.Point(149, -35).buffer(0.01)
    zones = gpd.GeoDataFrame({"name": ["Core", "Ring"]}, geometry=[middle, middle.buffer(0.01) - middle], crs=4326)
    problem = read_problem(town.write("z.geojson", zones.to_json()), town.write("t.csv", "from,to\nCore,Ring\n"))
    with zipfile.ZipFile(exported(Plan(problem, [Line([0, 1], 10)]), town.folder)) as feed:
        stops = pd.read_csv(feed.open("stops.txt"))
    assert zones.contains(gpd.GeoSeries.from_xy(stops["stop_lon"], stops["stop_lat"], crs=4326)).all()


def test_the_yearly_cost_pays_for_whole_vehicles(town):
    plan = Plan(town.read(), [Line([0, 3], 3)])  # 14.4 minutes there and back, with layover
    operation = Operation([Band("7", "9", 1), Band("22:00", "01:00", 4)], hourly_cost=50, days_a_year=200)
    assert service_day(plan, operation)["yearly_cost"].tolist() == [5 * 2 * 50 * 200, 2 * 3 * 50 * 200]


def test_the_same_service_costs_the_same_as_a_plan_and_as_a_timetable(town):
    problem, lines = town.read(), [Line([0, 3], 15), Line([3, 0], 15)]  # a vehicle each, with 0.6 minutes to spare
    one_way = [Line(zones, 15, one_way=True) for line in lines for zones in line.directions]
    planned, today = (service_day(Plan(problem, each), Operation()) for each in (lines, one_way))
    assert planned["yearly_cost"].tolist() == today["yearly_cost"].tolist()
    assert set(planned["vehicles"]) == {1, 2}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"bands": [("7:00", "9:00", 1), ("8:00", "10:00", 2)]}, "overlap"),
        ({"bands": [("7:00", "9:00", 0.5)]}, "factor of 1 or more"),
        ({"bands": [("seven", "9:00", 1)]}, "'seven'.*not a time"),
        ({"timezone": "Canberra time", "agency_url": "buses"}, "web address.*not a time zone"),
        ({"feed_start": "2027-02-01", "feed_end": "2027-01-01"}, "before it starts"),
    ],
)
def test_bad_settings_name_their_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        Operation(**settings)
