"""The board's questions and a planner's habits, in a real Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.town import CLEAN

pytestmark = pytest.mark.slow

SMALL_LAPTOP = {"width": 1280, "height": 720}


def test_from_todays_timetable_through_a_fair_match_to_the_report(planner, tmp_path):
    planner.open("compare")
    planner.press("Load a synthetic timetable")
    expect(planner.text("on today's network:")).to_be_visible()
    added = int(re.search(r"needs (\d+) extra link", planner.text("To match today").inner_text())[1])
    assert planner.download("Picture", tmp_path).read_bytes().startswith(b"\x89PNG")
    planner.go("Extra links")
    planner.press("Match today")
    expect(planner.map().locator(".tnd-extra")).to_have_count(added)
    planner.go("Report")
    planner.fill("What should the report be called?", "Buses for 2030")
    planner.page.goto(planner.download("Export the report", tmp_path).as_uri())
    expect(planner.page.get_by_role("heading", level=1)).to_have_text("Buses for 2030")
    planner.page.locator("summary").click()
    for told in ("The timetable is synthetic", "The price of giving up", "Where most trips lose"):
        expect(planner.text(told)).to_be_visible()


def test_a_click_on_the_offer_of_a_timetable_counts_while_the_page_is_still_being_drawn(planner):
    late = []
    planner.page.route("**/PageLink*.js", lambda route: late.append(route))
    planner.page.goto(f"{planner.address}/compare?desk=demo")
    expect(planner.map().locator(".tnd-zone, .tnd-link").first).to_be_attached()
    planner.page.get_by_role("button", name="Load a synthetic timetable").first.hover()
    planner.page.mouse.down()
    late.pop().continue_()
    expect(planner.text("Load today's network")).to_be_visible()
    planner.page.mouse.up()
    expect(planner.text("on today's network:")).to_be_visible()


def test_a_click_holds_a_zone_to_two_links(planner):
    planner.open("edit")
    planner.click_on_map("Belconnen")
    planner.press("No interchange here")
    expect(planner.map().locator(".tnd-hub", has_text="Belconnen")).to_have_count(0)
    expect(planner.map().locator(".tnd-link")).to_have_count(109)
    assert sum("Belconnen" in tip.split(" – ") for tip in planner.tips() if " – " in tip) == 2


def test_a_scenario_is_taken_up_with_its_own_extra_links_and_no_more(planner):
    planner.open("extra_links")
    planner.slide(2)
    expect(planner.map().locator(".tnd-extra")).to_have_count(2)
    planner.go("Lines")
    expect(planner.page.get_by_role("button", name="Search further").first).to_be_visible()
    planner.press("Keep this plan")
    planner.go("Report")
    planner.press("Work on it")
    expect(planner.text("went from 2 to 0")).to_be_visible()
    expect(planner.page.get_by_role("heading", level=1)).to_have_text("Edit")
    expect(planner.map().locator(".tnd-link")).to_have_count(111)
    planner.go("Extra links")
    expect(planner.text("drag the slider to add links")).to_be_visible()


def test_the_map_grows_names_more_zones_finds_one_and_is_one_stop_for_tab(planner):
    planner.open()
    frame, names = planner.map().locator("#map_div"), planner.map().locator(".tnd-name")
    expect(planner.map().locator(".tnd-link")).to_have_count(109)
    height = frame.bounding_box()["height"]
    planner.page.set_viewport_size({"width": 1366, "height": 1068})
    expect(frame).to_have_css("height", f"{height + 300:g}px")
    expect(names).to_have_count(0)
    frame.focus()
    planner.page.keyboard.type("wannia\n")
    expect(names.locator(".found")).to_have_text("Wanniassa")
    assert names.count() > 5
    planner.page.keyboard.press("Tab")
    expect(planner.page.get_by_label("Background map").first).to_be_focused()


def test_a_second_set_of_trips_is_in_view_named_and_read_as_the_first_was(planner, town):
    two_counts = (
        CLEAN.replace("trips", "bus,rail").replace("0\n", "0,1\n").replace("5\n", "5,1\n").replace("7\n", "7,1\n")
    )
    planner.page.set_viewport_size(SMALL_LAPTOP)
    planner.open()
    planner.load([town.zones()], town.write("weekday.csv", two_counts))
    planner.choose("Trips (columns are summed)", "bus")
    planner.page.keyboard.press("Escape")
    planner.fill("Call these trips", "Monday")
    planner.press("Load the city")
    expect(planner.text("Loaded: zones, 4 zones")).to_be_in_viewport()
    expect(planner.page.get_by_role("cell", name="Used: between two zones")).to_be_in_viewport()
    planner.upload("trips", town.write("saturday.csv", two_counts.replace("1200", "200")))
    planner.press("Load the city")
    expect(planner.text("282 of 282 trips used")).to_be_visible()
    planner.go("Networks")
    expect(planner.page.locator("caption")).to_have_text("Trips: saturday")
    planner.choose("Trips in use", "Monday")
    expect(planner.page.locator("caption")).to_have_text("Trips: Monday")
    expect(planner.text("1,282 of 1,282 trips used")).to_be_visible()


def test_undo_goes_back_through_the_changes_of_every_page(planner):
    planner.open("extra_links")
    planner.slide(3)
    expect(planner.map().locator(".tnd-extra")).to_have_count(3)
    planner.go("Edit", "Rules")
    planner.fill("Most links at a zone", 4)
    expect(planner.text("Rules apply")).to_be_visible()
    planner.go("Extra links")
    planner.press("Undo")
    expect(planner.text("Undone: Most links at a zone")).to_be_visible()
    expect(planner.page.get_by_text("Rules apply")).to_have_count(0)
    expect(planner.map().locator(".tnd-extra")).to_have_count(3)
    planner.press("Undo")
    expect(planner.text("Undone: Extra links")).to_be_visible()
    expect(planner.page.get_by_role("slider", name="Extra links")).not_to_have_value("3")


def test_no_page_opens_empty_or_speaks_to_programmers_or_changes_the_study(planner):
    planner.open()
    for title in planner.page.get_by_test_id("stSidebarNavLink").locator("p").all_inner_texts():
        planner.go(title)
        shown = planner.page.locator("iframe[title*=st_folium], table, [data-testid=stDownloadButton]")
        expect(shown.first).to_be_visible()
        assert not re.search(r"--[a-z]|\(s\)", planner.page.get_by_test_id("stMain").inner_text())
    expect(planner.text("It has no lines")).to_be_visible()
    expect(planner.page.get_by_role("button", name="Undo").first).to_be_disabled()
    assert planner.page.get_by_text("Saved as you work").count() == 0
