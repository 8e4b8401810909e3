import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.bus_towns import random_town
from tests.feed_rules import PlainFeed, broken_rules

pytestmark = pytest.mark.slow


def test_from_a_feed_and_trips_through_the_slider_and_a_refusal_to_the_feed_and_the_report(planner, tmp_path):
    town, riders = random_town(4)
    today = shutil.make_archive(tmp_path / "today", "zip", town.write(tmp_path / "today"))
    pd.DataFrame([(stop, *at) for stop, at in town.stops.items()], columns=["id", "lon", "lat"]).to_csv(
        tmp_path / "zones.csv", index=False
    )
    town.write_riders(riders, tmp_path / "riders.csv")
    planner.open()
    planner.load([tmp_path / "zones.csv"], tmp_path / "riders.csv")
    planner.go("Data", "Today's network")
    planner.upload("network", today)
    planner.press("Load today's network")

    planner.go("Improve")
    expect(planner.text("Today the mean trip takes")).to_be_visible()
    planner.press("Limits")
    planner.fill("Until", "10:00")
    planner.fill("Seconds to search", 4)
    planner.page.keyboard.press("Escape")
    planner.press("Find changes")
    slider = planner.page.get_by_role("slider", name="Steps from today")
    slider.press("Home")
    expect(planner.text("This is today's timetable")).to_be_visible()
    planner.slide(1, "Steps from today")
    expect(planner.text("This step saves")).to_be_visible()
    expect(planner.text("Before this step")).to_be_visible()  # in the map's legend

    planner.press("Refuse")
    planner.page.get_by_role("button", name="Refuse this change").filter(visible=True).first.click()
    expect(planner.text("Searching")).to_be_visible()
    expect(slider).to_be_attached()
    planner.press("Routes and stops")
    expect(planner.text("Changes that you refused")).to_be_visible()
    planner.page.keyboard.press("Escape")

    planner.pick("Keep")
    feed = planner.download("GTFS feed", tmp_path)
    report = planner.download("Report", tmp_path).read_text("utf-8")
    assert PlainFeed(feed).files["trips.txt"] != PlainFeed(today).files["trips.txt"]
    assert broken_rules(today, feed, report.split("same services as ")[1][:10], (7, 10)) == []
    assert all(words in report for words in ("Recommendation", "After the changes", "Timetable sheets"))

    planner.press("Keep as a scenario")
    planner.pick("By hand")
    planner.press("Withdraw")
    expect(planner.text("Take back")).to_be_visible()
    planner.press("Undo")
    expect(planner.page.get_by_text("Take back")).to_have_count(0)
    planner.pick("Keep")
    planner.press("Open in Journeys")
    expect(planner.text("the mean trip on the scenario")).to_be_visible()

    planner.go("Report")
    report = planner.download("Export the report", tmp_path).read_text("utf-8")
    assert "<h2>The changes</h2>" in report and "<h2>A new timetable</h2>" not in report  # one plan, told once
    assert "it was fitted to" not in report and "<h2>What changes</h2>" not in report
    assert "Against today&#x27;s network, trips would be" in report
