"""Names with full stops in them are not taken for the ends of sentences, or cut in any other way."""

import html
import re

import pytest

from tests.app.command.test_cli import tnd
from tests.core.inputs.supply.test_timetables import feed

NAMES = ("St. Kilda", "No. 5 Rd.", "Mt. --crs {crs}", "The Dr. Hill", "Pt. Empty")


@pytest.mark.slow
def test_names_come_whole_through_the_command_and_the_report(town):
    pairs = [(0, 1, 900), (1, 2, 50), (1, 3, 700), (3, 0, 40), (2, 3, 5)]
    trips = "from,to,trips\n" + "".join(f"{NAMES[a]},{NAMES[b]},{count}\n" for a, b, count in pairs)
    trips += f"{NAMES[0]},Ft. Nowhere,400\n"
    files = ["--zones", town.zones(NAMES), "--demand", town.write("trips.csv", trips), "--existing", feed(town)]
    rules = ["--require", NAMES[1], NAMES[3], "--require", NAMES[1], NAMES[2], "--no-hub", NAMES[0]]
    more = ["--fleet", 3, "--plan-seconds", 0.1, "--hub-prices", "--extra-links", 1, "--scenario", NAMES[0]]
    result = tnd(*files, *rules, *more, "--out", town.folder / "out")
    page = re.sub(r"(?s)<(script|style)>.*?</\1>|<!--.*?-->", "", (town.folder / "out/report.html").read_text("utf-8"))
    report = html.unescape(re.sub(r"<[^>]*>", " ", page))
    for text in (report, " ".join((result.stdout + result.stderr).split())):
        assert f"No interchange at: {NAMES[0]}." in text and f"main hub is {NAMES[1]}" in text
        for name in (*NAMES, "Ft. Nowhere"):
            start = name.split(".")[0]
            assert text.count(f"{start}.") == text.count(name) > 0
