import json
import zipfile
from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from typer.testing import CliRunner

from tests.app.command.test_compare import compared
from tests.bus_towns import BusTown, random_town
from tests.feed_rules import PlainFeed, broken_rules
from tests.feeds import DATE
from tnd_app.command.cli import app
from tnd_app.workspace.steps import known_study
from tnd_app.workspace.workspace import Workspace
from tnd_core import export, open_study

HOURS = ("--service-date", DATE, "--service-hours", "07:00", "10:00")


def improve(*options):
    return CliRunner().invoke(app, ["improve", *map(str, options)], catch_exceptions=False)


@pytest.fixture
def inputs(tmp_path):
    town, riders = random_town(4)
    stops = pd.DataFrame([(stop, *at) for stop, at in town.stops.items()], columns=["id", "lon", "lat"])
    stops.to_csv(tmp_path / "zones.csv", index=False)
    stops.assign(residents=100, jobs=10).to_csv(tmp_path / "places.csv", index=False)
    demand = town.write_riders(riders, tmp_path / "riders.csv", time=["07:10", "08:05", "08:30", "09:40"] * 30)
    return ["--existing", town.write(tmp_path / "today"), "--demand", demand, *HOURS]


def test_the_json_is_what_compare_finds_in_the_feed_and_the_study_opens_with_the_changes(inputs, tmp_path):
    out, more = tmp_path / "out", ["--zones", tmp_path / "zones.csv", "--places", tmp_path / "places.csv"]
    result = improve(*inputs, *more, "--fix-route", "b", "--most-routes", 3, "--json", "--out", out)
    assert result.exit_code == 0, result.stderr
    found = json.loads(result.stdout)
    again = compared(*inputs, *more, "--proposed", out / "gtfs.zip", "--proposed-date", DATE)
    assert found["timetables"] == again["timetables"]
    assert broken_rules(inputs[1], out / "gtfs.zip", DATE, (7, 10), fix_routes=["b"], most_routes=3) == []
    today, new = (each["perceived_minutes"] for each in found["timetables"].values())
    improvement = found["improvement"]
    assert sum(step["minutes_saved"] for step in improvement["steps"]) == pytest.approx(today - new) and new < today
    assert improvement["expected"]["change"] >= new / today - 1 - 1e-9 and improvement["fixed"] == {"route b": "given"}
    report = (out / "report.html").read_text("utf-8")
    assert "Expect the mean trip to be" in report and "as the times of the trips show" in report

    study = known_study(Workspace.of(open_study(out / "study.tnd")).results)
    assert study.chosen_changes.steps[-1].minutes == pytest.approx(new)
    feed, report = export(study, tmp_path / "exported", ["improved_gtfs", "report"])
    assert PlainFeed(feed).files == PlainFeed(out / "gtfs.zip").files
    assert "<h2>Timetable sheets</h2>" in report.read_text("utf-8")


def test_limits_that_cannot_be_met_fail_with_the_nearest_result(inputs, tmp_path):
    result = improve(*inputs, "--fleet", 1, "--seconds", 1, "--out", tmp_path / "out")
    assert result.exit_code == 2
    assert "vehicles with their rests, against a limit of 1" in result.stderr
    assert zipfile.is_zipfile(tmp_path / "out/gtfs.zip")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--hours-share", 80], "at most 3, not 80"),
        (["--fix-route", "z"], "No route 'z'"),
        (["--proposed", "x"], "proposed"),
    ],
)
def test_bad_options_are_told(inputs, options, message):
    result = improve(*inputs, *options)
    assert result.exit_code == 2 and message in result.stderr


def test_with_streets_a_route_may_take_a_new_stretch_which_is_marked(tmp_path):
    """Its only route goes round three sides of a square, and a street runs along the fourth."""
    town, side = BusTown(), 0.015
    places = [(-2, 0), (-1, 0), (0, 0), (0, 1.5), (0, 3), (1, 3), (1, 1.5), (1, 0), (2, 0), (3, 0)]
    town.stops = {f"{'x' if y else 's'}{k}": (10 + side * x, 50 + side * y) for k, (x, y) in enumerate(places)}
    town.there_and_back("1", list(town.stops), 30, 200)
    points = list(town.stops.values())
    streets = [*pairwise(points), (points[2], points[7])]
    gpd.GeoDataFrame(geometry=shapely.linestrings(np.array(streets)), crs=4326).to_file(tmp_path / "streets.geojson")
    riders = town.write_riders(town.riders(60, {"x": 0}), tmp_path / "riders.csv")
    options = ["--existing", town.write(tmp_path / "today"), "--demand", riders, *HOURS, "--keep-stops", 0.5, "--json"]
    with_streets = json.loads(improve(*options, "--streets", tmp_path / "streets.geojson").stdout)["improvement"]
    assert "the road from" in with_streets["steps"][0]["to_check"]
    assert not [
        step for step in json.loads(improve(*options).stdout)["improvement"]["steps"] if "road" in step["to_check"]
    ]
