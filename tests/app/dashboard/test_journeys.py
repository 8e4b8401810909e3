import shutil

import pytest
from playwright.sync_api import expect

from tests.app.command.test_compare import PLACES, PROPOSAL, TODAY, TRIPS, ZONES

pytestmark = pytest.mark.slow


def test_from_two_feeds_to_the_map_of_reach_and_the_report(planner, town):
    today, proposal = (
        shutil.make_archive(town.folder / name, "zip", feed.write(town.folder / name))
        for name, feed in (("today", TODAY), ("proposal", PROPOSAL))
    )
    planner.open()
    planner.load([town.write("zones.csv", ZONES)], town.write("trips.csv", TRIPS))
    planner.go("Data", "Today's network")
    planner.upload("network", today)
    planner.press("Load today's network")
    planner.go("Journeys")
    planner.fill("Until", "09:00")
    expect(planner.text("the mean trip takes 25.0 minutes by the clock")).to_be_visible()

    planner.pick("Files")
    planner.upload("proposed", proposal)
    planner.press("Load the proposal")
    planner.page.get_by_role("tab", name="People and jobs").click()
    planner.upload("places", town.write("places.csv", PLACES))
    planner.press("Load the places")
    planner.pick("Minutes")
    expect(planner.text("75% of trips gain 5 minutes or more")).to_be_visible()

    planner.pick("Reach")
    expect(planner.map().locator(".tnd-route").first).to_be_attached()
    planner.click_at(10.1, 50)
    expect(planner.map().locator(".tnd-area")).to_have_count(4)
    planner.pick("Gained and lost")
    expect(planner.map().locator(".tnd-area")).to_have_count(3)
    planner.click_at(10.2, 50)
    expect(planner.text("Ride 2 to C")).to_be_visible()
    planner.pick("Jobs")
    expect(planner.text("residents: jobs within 45 minutes")).to_be_visible()

    planner.go("Report")
    report = planner.download("Export the report", town.folder).read_text("utf-8")
    assert "From door to door, the mean trip on the proposal" in report and "1 stop loses all its service" in report
    assert "known only by zone" not in report

    planner.go("Lines")
    expect(planner.text("From door to door, the mean trip on the planned lines")).to_be_visible()
