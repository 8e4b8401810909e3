"""The Lines page, in a real Chromium."""

import gtfs_guru
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.core.inputs.supply.test_timetables import feed
from tests.town import CLEAN
from tnd_app.demo import demo_problem
from tnd_core import open_study, read_plan

pytestmark = pytest.mark.slow


def metric(planner, label):
    return planner.page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")


def finished(planner, button="Search further"):
    expect(planner.page.get_by_role("button", name=button).first).to_be_visible()
    planner.settle()


def test_from_the_fleet_slider_through_an_edit_to_the_feed(planner, tmp_path):
    planner.open("lines")
    finished(planner)
    planner.page.get_by_role("slider", name="Fleet").press("PageDown")
    planner.settle()
    finished(planner)
    fleet = int(planner.page.get_by_role("spinbutton", name="Vehicles").input_value())
    before = pd.read_csv(planner.download("CSV", tmp_path))
    assert 0.95 * fleet <= before["Vehicles"].sum() <= fleet < 200

    planner.select_line(1)
    expect(planner.map().locator(".tnd-picked")).not_to_have_count(0)
    planner.choose("Headway (min)", "3")
    expect(planner.text(f"and the fleet has {fleet}")).to_be_visible()
    path = planner.download("GTFS feed", tmp_path)
    assert not gtfs_guru.validate(str(path)).errors()
    back = read_plan(demo_problem(), path).lines
    assert len(back) == 2 * len(before) and [line.headway for line in back if line.name.startswith("1:")] == [3, 3]
    planner.press("Undo")
    expect(metric(planner, "Vehicles needed")).to_have_text(str(before["Vehicles"].sum()))

    planner.fill("Vehicles", 0)
    expect(planner.page.get_by_role("alert")).to_contain_text("1 vehicle or more")
    planner.fill("Vehicles", 3)
    expect(planner.text("The last plan is still shown")).to_be_visible()
    expect(metric(planner, "Vehicles needed")).to_have_text(str(before["Vehicles"].sum()))


def test_a_timer_that_fires_just_after_undo_does_not_make_the_edit_again(planner):
    planner.page.add_init_script(
        "const every = setInterval; setInterval = (act, ms) => (ms == 4000 && (window.tick = act), every(act, ms))"
    )
    planner.open("lines")
    finished(planner)
    before = metric(planner, "Vehicles needed").inner_text()
    planner.select_line(1)
    planner.choose("Headway (min)", "3")
    expect(metric(planner, "Vehicles needed")).not_to_have_text(before)
    planner.settle()
    planner.page.get_by_role("button", name="Undo").first.evaluate("undo => { undo.click(); setTimeout(tick, 1) }")
    expect(metric(planner, "Vehicles needed")).to_have_text(before)
    planner.settle()
    planner.pick("Journey")
    expect(planner.page.get_by_role("combobox", name="From")).to_be_visible()
    assert metric(planner, "Vehicles needed").inner_text() == before


def test_todays_lines_drawing_fixing_and_the_study(planner, town):
    planner.open()
    planner.load([town.zones()], town.write("trips.csv", CLEAN))
    planner.go("Data", "Today's network")
    planner.upload("network", feed(town))
    planner.press("Load today's network")
    planner.go("Lines")
    finished(planner)
    expect(metric(planner, "Vehicles needed")).to_contain_text("1 today 1")
    planner.fill("Vehicles", 5)
    finished(planner)
    expect(planner.text("not like for like")).to_be_visible()

    planner.press("Draw a line")
    for links, zone in enumerate(("Bruce", "Cook", "Döwner")):
        planner.click_on_map(zone)
        expect(planner.map().locator(".tnd-picked")).to_have_count(links)
        planner.settle()
    planner.text("Fix this line").click()
    planner.press("Plan the rest")
    finished(planner, "Plan the rest")
    planner.pick("More vehicles")
    expect(planner.text("Each point is a plan")).to_be_visible()
    planner.press("Who gains and loses")
    expect(planner.text("Mean trip slower by over")).to_be_visible()
    planner.go("Lines")
    planner.pick("Journey")
    planner.choose("From", "Acton")
    planner.choose("To", "Cook")
    expect(planner.text("minutes as perceived")).to_contain_text("Today:")

    planner.go("Report")
    study = open_study(planner.download("Save the study", town.folder))
    assert study.plan.lines[0].zones == (1, 2, 3) and study.fixed_lines == study.plan.lines[:1]
    assert study.plan.vehicles <= 5 and len(study.timetable.lines) == 2
