"""Small files with the layouts of real ones, and invented values. cases.json has each run's right result."""

import json
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from tests.app.command.test_cli import tnd
from tnd_core import read_timetable, travel_minutes

CASES = Path(__file__).parent / "cases"
RUNS = json.loads((CASES / "cases.json").read_text("utf-8"))


@pytest.mark.parametrize("run", RUNS, ids=[run["folder"] for run in RUNS])
@pytest.mark.slow
def test_a_file_is_read_for_what_it_means(run, monkeypatch):
    monkeypatch.chdir(CASES / run["folder"])
    result = tnd("--json", *shlex.split(run["options"]))
    if "refuses" in run or ("or_asks" in run and result.exit_code):
        assert result.exit_code == 2 and re.search(run.get("refuses") or run["or_asks"], result.stderr)
        return
    assert result.exit_code == 0, result.stderr
    found = json.loads(result.stdout)
    figures = found | found["trips"] | {"mpkst": found["networks"]["mpkst"]["passenger_km"]}
    if today := found["networks"].get("existing"):
        figures |= {"existing_links": len(today["links"]), "uncarried": today["uncarried_trips"]}
    if lines := found.get("plans", {}).get("existing"):
        figures |= {
            "today_lines": len(lines["lines"]),
            "shortest_headway": min(line["headway"] for line in lines["lines"]),
            "timetable_speed": lines["timetable"]["speed_kmh"],
        }
    assert {name: figures[name] for name in run.get("want", {})} == pytest.approx(run.get("want", {}))
    assert re.search(run.get("says", ""), result.stderr, re.IGNORECASE)


@pytest.mark.parametrize(
    ("folder", "minutes"), [("gtfs-loop", 58.7854), ("gtfs-in-seat-transfer", 64.1275), ("gtfs-pickup-only", 78.1129)]
)
def test_a_small_feed_gives_its_known_minutes(folder, minutes):
    zones = pd.read_csv(CASES / folder / "zones.csv", index_col="name")
    trips = pd.read_csv(CASES / folder / "trips.csv")
    timetable = read_timetable(CASES / folder / "gtfs", "2026-02-11")
    ends = (zones.loc[trips[end], ["lon", "lat"]] for end in ("origin", "destination"))
    found = travel_minutes(timetable, *ends, ("07:00", "09:00")).diagonal()
    assert found @ trips["trips"] / trips["trips"].sum() == pytest.approx(minutes, abs=1e-4)
