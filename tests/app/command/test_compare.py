import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from tests.app.command.test_cli import tnd
from tests.feeds import Feed, every
from tnd_app.command.cli import app
from tnd_core import open_study

STOPS = {"A": (10.0, 50.0), "B": (10.1, 50.0), "C": (10.2, 50.0)}
TODAY = Feed(STOPS, [*every(20, "1", "AB", 15), *every(20, "1", "BA", 15), *every(30, "2", "BC", 10)])
PROPOSAL = Feed(STOPS, [*every(10, "1", "AB", 15), *every(10, "1", "BA", 15)])
HOURS = ("--service-hours", "07:00", "09:00")
TRIPS = "origin_lon,origin_lat,destination_lon,destination_lat,trips\n10,50,10.1,50,3\n10.1,50,10.2,50,1\n"
PLACES = "lon,lat,residents,jobs\n10,50,100,1\n10.1,50,0,20\n10.2,50,300,400\n"
ZONES = "name,lon,lat\nA,10,50\nB,10.1,50\nC,10.2,50\n"


def compare(*options):
    return CliRunner().invoke(app, ["compare", *map(str, options)], catch_exceptions=False)


def compared(*options):
    result = compare(*options, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


@pytest.fixture
def feeds(tmp_path):
    return ["--existing", TODAY.write(tmp_path / "today"), "--proposed", PROPOSAL.write(tmp_path / "new"), *HOURS]


def test_two_small_feeds_give_what_can_be_worked_out_by_hand(town, feeds):
    trips = town.write("trips.csv", TRIPS + "10,50,10,50,7\n10,50,,,2\n")
    found = compared(*feeds, "--demand", trips, "--places", town.write("places.csv", PLACES))
    today, new = found["timetables"].values()
    walk = 1.3 * 7169.6 / 80  # minutes from B to C
    assert today["perceived_minutes"] == pytest.approx((3 * (2 * 10 + 15) + (2 * 15 + 10)) / 4)
    assert new["clock_minutes"] == pytest.approx((3 * (5 + 15) + walk) / 4, abs=0.01)
    assert (today["wait_minutes"], today["ride_minutes"], today["transfers"]) == pytest.approx((11.25, 13.75, 0))
    assert today["running_hours"] == pytest.approx(24 / 4 + 8 / 6)
    assert today["running_km"] == pytest.approx(32 * 7.1696, abs=0.01)
    assert (new["vehicles"], new["mean_rest_minutes"]) == (4, 5)
    assert today["access_30"]["residents"]["jobs"] == (100 * 21 + 300 * 400) / 400
    assert [route["boardings"] for route in today["routes"]] == pytest.approx([3, 1])
    assert [route["morning_headway"] for route in today["routes"]] == [20, 30]
    assert today["coverage"]["residents"] == {"total": 400, "near_service": 1, "near_frequent_service": 0}
    assert new["coverage"]["residents"] == {"total": 400, "near_service": 0.25, "near_frequent_service": 0.25}

    difference = found["difference"]
    assert (difference["perceived"]["trips_gaining"], difference["perceived"]["trips_losing"]) == (0.75, 0.25)
    assert [stop["stop"] for stop in difference["lost_stops"]] == ["C"]
    changes = {each["route"]: (each["route_change"], each["how"]) for each in difference["route_changes"]}
    assert changes == {"1": ("changed", "48 trips in place of 24"), "2": ("withdrawn", "")}
    assert sorted(found["trips"]["left_out"].values()) == [2, 7]


@pytest.mark.parametrize(
    ("trips", "more"),
    [
        ("from,to,trips\nA,B,3\nB,C,1\n", {}),
        ("from,to,trips\nA,B,3\nB,C,1\n", {"--zones": ZONES}),
        ("from,to,trips\nx,y,3\ny,z,1\n", {"--stops": "stop,lon,lat\nx,10,50\ny,10.1,50\nz,10.2,50\n"}),
        ("origin_lon;origin_lat;destination_lon;destination_lat;trips\n50;10;50;10,1;3\n50;10,1;50;10,2;1\n", {}),
        ("card,time,lon,lat,event\n" + "".join(
            f"card{k}0000000,2026-02-11 08:00:{k}1,{a},50,on\ncard{k}0000000,2026-02-11 08:20:{k}1,{b},50,off\n"
            for k, (a, b) in enumerate([(10.0, 10.1)] * 3 + [(10.1, 10.2)])
        ), {}),
    ],
    ids=["the feed's stops", "zones", "other stops", "swapped", "taps"],
)  # fmt: skip
def test_the_same_trips_in_any_form_give_the_same_minutes(trips, more, town, feeds):
    files = [each for flag, text in more.items() for each in (flag, town.write(f"{flag[2:]}.csv", text))]
    found = compared(*feeds, "--demand", town.write("trips.csv", trips), *files)
    assert found["timetables"]["existing"]["perceived_minutes"] == pytest.approx(36.25)


def test_counts_name_the_route_that_the_trips_miss(town, feeds):
    trips = town.write("trips.csv", "from,to,trips\nA,B,30\n")
    counts = town.write("counts.csv", "Route;Boardings\n01;60,5\n2;40\n99;3\nTotal;103,5\n")
    result = compare(*feeds, "--demand", trips, "--route-counts", counts)
    text = " ".join(result.stdout.split())
    assert "The trips miss most riders of 2, where 40% of the counted boardings are." in text
    assert "routes that do not run on that day: ‘99’." in text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "Give --demand or --places"),
        (["--places", PLACES, "--service-date", "2030-01-01"], "has no trips on 2030-01-01"),
        (["--places", PLACES, "--service-hours", "20:00", "21:00"], "No trip runs from 20:00 to 21:00"),
        (["--places", PLACES.replace(",50,", ",-20,")], "same city"),
        (["--places", PLACES.replace("400", "many")], "'many' .'jobs', data row 3. is not a number"),
        (["--places", PLACES.replace("residents", "x1")], "Choose with --people"),
        (["--demand", "from,to,trips\nP,Q,1\n"], "Trips by zone need --zones"),
        (["--demand", TRIPS, "--route-counts", "route,boardings\nX9,5\n"], "No route of .* is in today's timetable"),
    ],
)
def test_what_cannot_be_judged_is_refused_with_its_cause(options, cause, town, feeds):
    options = [town.write(f"{k}.csv", each) if "\n" in each else each for k, each in enumerate(options)]
    result = compare(*feeds, *options)
    assert result.exit_code == 2 and pd.Series([result.stderr]).str.contains(cause).all()


def test_nothing_that_is_written_holds_a_riders_position(town, feeds):
    random = np.random.default_rng(0)
    ends = (np.array([10, 50, 10.1, 50]) + random.uniform(-0.004, 0.004, (40, 4))).round(5)
    rows = "".join(",".join(map(str, row)) + ",1.5\n" for row in [*ends, [10.18731, 50.00417, 10.1, 50]])
    trips = town.write("trips.csv", TRIPS.splitlines()[0] + "\n" + rows)
    out, zones = town.folder / "out", town.write("zones.csv", ZONES)
    found = compared(*feeds, "--demand", trips, "--zones", zones, "--out", out)
    low, change, high = (found["difference"]["perceived"][name] for name in ("low", "change", "high"))
    assert low < change < high and max(area["longitude"] for area in found["difference"]["areas"]) < 10.12

    texts = [path.read_text("utf-8") for path in out.iterdir() if path.suffix in (".csv", ".html")]
    assert len(texts) > 5 and not any(str(lon) in text for lon in (10.18731, *ends[:9, 0]) for text in texts)
    with zipfile.ZipFile(out / "study.tnd") as study:
        assert not [name for name in study.namelist() if "own_ends" in name]
    reopened = open_study(out / "study.tnd")
    assert (
        reopened.judgement.of("proposed")["perceived_minutes"] == found["timetables"]["proposed"]["perceived_minutes"]
    )
    assert reopened.door_to_door.existing.vehicles == found["timetables"]["existing"]["vehicles"]


@pytest.mark.slow
def test_the_verdict_on_planned_lines_is_that_of_their_feed(town, feeds):
    files = ["--zones", town.write("zones.csv", ZONES), "--demand", town.write("trips.csv", TRIPS), *feeds[:2]]
    options = [*files, "--fleet", 4, "--plan-seconds", 0.1, "--out", town.folder / "out"]
    solved = json.loads(tnd(*options, "--json").stdout)["timetables"]
    alone = compared(*files, "--proposed", town.folder / "out/gtfs.zip", *HOURS)["timetables"]
    for name in ("existing", "proposed"):
        for figure in ("perceived_minutes", "clock_minutes", "no_way", "vehicles", "running_hours"):
            assert solved[name][figure] == alone[name][figure]
    assert solved["proposed"]["vehicles"] <= 4
    report = (town.folder / "out/report.html").read_text("utf-8")
    assert '"headline">From door to door, the mean trip on the planned lines' in report and "are a sketch" in report
    assert "lack a direct service every 15 minutes" in report


@pytest.mark.slow
def test_chattanooga_gives_its_known_results(real):
    city = real / "chattanooga"  # the later feed's feed_info.txt ends on its first day, a Sunday
    feeds = ["--existing", city / "gtfs_2019.zip", "--proposed", city / "gtfs_2020.zip"]
    riders = ["--demand", city / "riders.csv", "--count", "trips", "--route-counts", city / "route_boardings.csv"]
    found = compared(*feeds, *riders)
    figures = ("running_hours", "vehicles", "perceived_minutes", "clock_minutes", "no_way")
    known = [(567.60, 46, 88.3514, 56.4494, 0.0439), (297.03, 26, 101.3208, 61.4355, 0.1156)]
    for timetable, wanted in zip(found["timetables"].values(), known, strict=True):
        assert [timetable[name] for name in figures] == pytest.approx(wanted, rel=1e-4, abs=1e-4)
    felt = found["difference"]["perceived"]
    assert (felt["trips_gaining"], felt["trips_losing"]) == pytest.approx((0.0135, 0.6213), abs=1e-4)
    assert {"33", "34"} <= {route["route_id"] for route in found["route_counts"] if route["missed"]}

    timetables = compared(*feeds, "--places", city / "places.csv", *HOURS)["timetables"].values()
    access = [each["jobs"] for timetable in timetables for each in timetable["access"].values()]
    assert access == pytest.approx([12_463, 26_020, 10_624, 21_841], rel=1e-3)
