import json
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import typer
from playwright.sync_api import expect
from typer.testing import CliRunner

from tests.browser import ROOT, Planner, chromium, handshake, server
from tests.core.inputs.supply.test_timetables import feed
from tests.town import CLEAN
from tnd_app.command.arguments import Arguments, parameters
from tnd_app.command.cli import app
from tnd_app.workspace import tasks
from tnd_core import open_study, read_problem
from tnd_core.inputs.options import ReadOptions


def tnd(*arguments):
    return CliRunner().invoke(app, ["solve", *map(str, arguments)], catch_exceptions=False)


def test_with_no_files_it_solves_the_demo_and_finds_the_papers_hubs():
    result = tnd("--json", "--extra-links", 2)
    found = json.loads(result.stdout)
    assert found["zones"] == 110 and "synthetic" in result.stderr
    assert found["trips"] == {"read": 1207494, "used": 1207494, "intrazonal": 0, "filtered": 0, "dropped": 0}
    costs = [found["networks"][name]["passenger_km"] for name in ("mst", "mdst", "mpkst", "extended")]
    assert sorted(costs, reverse=True) == costs and costs[-1] > found["lower_bound"]
    assert len({tuple(network) for network in found["networks"].values()}) == 1
    assert {"City", "Belconnen", "Phillip"} <= set(found["networks"]["mpkst"]["hubs"][:4])


@pytest.mark.slow
def test_rules_targets_todays_network_and_a_study(town):
    files = ["--zones", town.zones(), "--demand", town.write("trips.csv", CLEAN)]
    files += ["--existing", town.write("today.csv", "from,to\nActon,Bruce\n"), "--out", town.folder / "out"]
    rules = ["--require", "Acton", "Cook", "--forbid", "Acton", "Bruce", "--forbid", "Döwner", "Cook"]
    result = tnd(*files, *rules, "--target-passenger-km", 1, "--confidence", 2, "--scenario", "First")
    for told in ("The rules cost", "ignore the rules", "is not met", "Trips not carried", "over 2 samples"):
        assert told in result.stdout
    assert "Guessed: --shape ids; --origin origin" in result.stderr
    study = town.folder / "out/study.tnd"
    assert list(open_study(study).scenarios) == ["First"] and (town.folder / "out/report.html").exists()
    networks = json.loads(tnd("--study", study, "--json").stdout)["networks"]
    assert networks["mpkst"]["links"] == [["Acton", "Cook"], ["Bruce", "Cook"], ["Bruce", "Döwner"]]
    assert networks["existing"]["uncarried_trips"] == 52


def test_lines_for_a_fleet_against_todays(town):
    files = ["--zones", town.zones(), "--demand", town.write("trips.csv", CLEAN), "--existing", feed(town)]
    options = ["--fleet", 4, "--plan-seconds", 0.1, "--speed", 20, "--trip-hours", 10, "--headways", "5,10"]
    result = tnd(*files, *options, "--band", "7-19=1", "--days-a-year", 100, "--json")
    designed, existing = (json.loads(result.stdout)["plans"][name] for name in ("designed", "existing"))
    assert (designed["vehicles"], designed["uncarried_trips"], designed["yearly_cost"]) == (4, 0, 4 * 12 * 100 * 100)
    assert designed["lines"][0].keys() >= {"name", "zones", "headway", "vehicles", "peak_load"}
    assert existing["uncarried_trips"] == 30.5 and existing["lines"][0]["zones"] == ["Acton", "Bruce", "Cook"]
    assert "not like for like" in result.stderr and "plan the lines again for 1" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--zones", "missing.shp", "--demand", "missing.csv"], "missing.shp does not exist"),
        (["--method", "exact"], "Use auto"),
        (["--forbid", "City"], "needs two zones"),
        (["--fleet", 0], "1 vehicle or more"),
        (["--fleet", 9, "--speed", -3], "speed must be above 0"),
        (["--fleet", 9, "--lines-on", "existing"], "Give it with --existing"),
        (["--fleet", 2, "--plan-seconds", 0.1], "A plan was found with"),
        (["--zones", "a.shp", "--zones=b.shp"], "--zones takes one file"),
        (["--max-degree", 1], "No tree can obey"),
        (["--extra-links", -1], "0 or more"),
        (["--where", "nonsense"], "COLUMN=VALUE"),
    ],
)
@pytest.mark.slow
def test_bad_input_exits_2_with_a_message(arguments, cause):
    result = tnd(*arguments, "--json")
    assert (result.exit_code, result.stdout) == (2, "") and cause in result.stderr


@pytest.mark.slow
def test_report_part_chooses_the_parts_of_the_report(town):
    files = ["--zones", town.zones(), "--demand", town.write("trips.csv", CLEAN), "--out", town.folder / "out"]
    result = tnd(*files, "--report-part", "detours", "--report-part", "lines", "--json")
    headings = re.findall("<h2>(.*?)</h2>", (town.folder / "out/report.html").read_text("utf-8"))
    assert headings == ["Hubs and trunks", "Detours", "Data and method"]
    assert "no part 'lines', as that needs --fleet" in result.stderr
    assert open_study(town.folder / "out/study.tnd").settings["report_parts"] == ["detours", "lines"]
    result = tnd(*files, "--report-part", "summary")
    assert result.exit_code == 2
    assert "no part 'summary'. Choose from: 'improve', 'journeys', 'lines', 'figures'" in result.stderr


def test_flags_give_only_the_settings_that_they_name(town):
    files = ["--zones", town.zones(), "--demand", town.write("trips.csv", CLEAN)]
    options = "--seed 4 --straight --layover 0 --capacity inf --headways 5 --headways 7.5,10 --feed-timezone Asia/Tokyo"
    values = typer.main.get_command(app).commands["solve"].make_context("solve", [*map(str, files), *options.split()])
    arguments = Arguments.of(values.params)
    assert arguments.settings == {"seed": 4, "straight": True} and arguments.operation == {"timezone": "Asia/Tokyo"}
    assert arguments.service == {"layover": 0, "capacity": None, "headways": (5, 7.5, 10)}


def test_ctrl_c_keeps_the_best_tree(monkeypatch):
    solve = tasks.run_method

    def interrupted(*given, **options):
        def press(_):
            if not options["stop"].is_set():
                signal.raise_signal(signal.SIGINT)
                options["stop"].wait(60)

        return solve(*given, **options | {"on_best": press})

    monkeypatch.setattr(tasks, "run_method", interrupted)
    found = json.loads(tnd("--json").stdout)
    assert found["search"]["stopped"] and len(found["networks"]["mpkst"]["links"]) == 109


def test_the_command_has_every_option_of_the_reader():
    assert ReadOptions.__annotations__.keys() <= parameters().parameters.keys()


def test_the_examples_in_the_data_page_are_read(town):
    zones, *shapes, distances = re.findall(r"```csv\n(.*?)```", (ROOT / "docs/data.md").read_text("utf-8"), re.DOTALL)
    files = town.write("zones.csv", zones), town.write("distances.csv", distances)
    problems = [read_problem(files[0], town.write("trips.csv", shape), distances=files[1]) for shape in shapes]
    assert [problem.account.guesses["shape"] for problem in problems] == [
        "ids",
        "coordinates",
        "matrix",
        "taps",
        "taps-on",
        "trip-ends",
    ]
    assert [problem.account.used for problem in problems] == pytest.approx([200, 2, 405, 1, 2, 405])


@pytest.mark.slow
def test_an_installed_wheel_runs_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "build", "-wnx", "-o", tmp_path, ROOT], check=True, capture_output=True)
    venv.create(tmp_path / "env", with_pip=True)
    paths = sysconfig.get_paths("venv", {"base": tmp_path / "env", "platbase": tmp_path / "env"})
    python = shutil.which("python", path=paths["scripts"])
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "--no-deps", "--no-index", *tmp_path.glob("*.whl")], check=True
    )
    # The dependencies are borrowed, which spares installing them again. The checkout is not on this path.
    (Path(paths["purelib"]) / "borrowed.pth").write_text(sysconfig.get_path("purelib") + os.linesep)
    command = shutil.which("tnd", path=paths["scripts"])
    printed = subprocess.run([command, "solve", "--json"], cwd=tmp_path, check=True, capture_output=True).stdout
    assert json.loads(printed)["zones"] == 110
    with server([command, "--port"], tmp_path) as address, chromium() as browser:
        assert handshake(address, "rebound.invalid") == 403
        planner = Planner(browser, address)
        planner.open("data")
        expect(planner.map().locator(".tnd-flow")).to_have_count(100)
        expect(planner.text("by their path on this computer")).to_be_visible()  # offered only on loopback


@pytest.mark.slow
def test_a_match_that_the_rules_put_out_of_reach_is_given_up(town):
    today = town.write("today.csv", "from,to\nCity,Deakin\n")
    found = json.loads(tnd("--existing", today, "--forbid", "City", "Deakin", "--match-today", "--json").stdout)
    assert found["match_today"]["extra_links"] is None and 50 <= len(found["extra_links"]) < 110
