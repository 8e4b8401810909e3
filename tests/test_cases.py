"""Small files with the layouts of real ones, and invented values. cases.json has each run's right result."""

import json
import re
from pathlib import Path

import pytest

from tests.app.command.test_cli import tnd

CASES = Path(__file__).parent / "cases"
RUNS = json.loads((CASES / "cases.json").read_text("utf-8"))


@pytest.mark.parametrize("run", RUNS, ids=[run["folder"] for run in RUNS])
@pytest.mark.slow
def test_a_file_is_read_for_what_it_means(run, monkeypatch):
    monkeypatch.chdir(CASES / run["folder"])
    result = tnd("--json", *run["options"].split())
    if "refuses" in run or ("or_asks" in run and result.exit_code):
        assert result.exit_code == 2 and re.search(run.get("refuses") or run["or_asks"], result.stderr)
        return
    assert result.exit_code == 0, result.stderr
    found = json.loads(result.stdout)
    figures = found | found["trips"] | {"mpkst": found["networks"]["mpkst"]["passenger_km"]}
    if today := found["networks"].get("existing"):
        figures |= {"existing_links": len(today["links"]), "uncarried": today["uncarried_trips"]}
    assert {name: figures[name] for name in run.get("want", {})} == pytest.approx(run.get("want", {}))
    assert re.search(run.get("says", ""), result.stderr)
