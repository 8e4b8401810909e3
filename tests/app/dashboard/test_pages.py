"""The dashboard in a real Chromium, with every request to another machine blocked."""

import json

import numpy as np
import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from tests.browser import ROOT, Planner, server
from tests.town import CLEAN

pytestmark = pytest.mark.slow

NASTY = ("<img src=x onerror=window.top.hacked=1>", "{{ 7*7 }} {% if %}", "`${1}` **bold** :smile:", "=1+1</script>")


def links(planner, kind="link"):
    return planner.map().locator(f".tnd-{kind}")


def test_a_sub_page_opens_cold(browser):
    with server() as address:
        planner = Planner(browser, address)
        planner.open("extra_links")
        expect(links(planner)).to_have_count(109)
        expect(planner.page.get_by_role("heading", level=1)).to_have_text("Extra links")
        planner.go("Edit", "Links and zones")
        planner.context.close()


def test_it_listens_on_loopback_only(address):
    port = int(address.rsplit(":", 1)[1])
    sockets = [socket for child in psutil.Process().children() for socket in child.net_connections()]
    assert {socket.laddr.ip for socket in sockets if socket.laddr.port == port} == {"127.0.0.1"}


def test_the_first_screen_is_solved(planner, tmp_path):
    planner.open()
    expect(links(planner)).to_have_count(109)
    expect(links(planner, "hub")).to_have_count(5)
    expect(links(planner, "trunk")).not_to_have_count(0)
    expect(planner.text("Synthetic outlines and trips")).to_be_visible()
    expect(planner.page.locator("table")).to_have_count(1)
    planner.text("All figures, hubs and links").click()
    assert pd.read_csv(planner.download("Table as CSV", tmp_path))["Links"].tolist() == [109] * 3
    assert len(json.loads(planner.download("GeoJSON", tmp_path).read_text())["features"]) == 109
    planner.pick("Side by side")
    for number in range(3):
        expect(planner.map(number).locator(".tnd-link")).to_have_count(109)


def test_the_slider_adds_links_and_the_map_keeps_its_zoom(planner):
    planner.open("extra_links")
    expect(links(planner)).to_have_count(109)
    planner.map().locator("#map_div").click(position={"x": 5, "y": 200})
    planner.on_map("{ map.setZoom(13, { animate: false }); }")
    planner.slide(3)
    expect(links(planner, "badge")).to_have_count(3)
    assert (
        sorted(links(planner, "badge").all_text_contents()) == ["1", "2", "3"] and planner.on_map("map.getZoom()") == 13
    )
    planner.go("Detours")
    planner.go("Extra links")
    expect(links(planner)).to_have_count(112)


def test_settings_in_closed_pop_ups_keep_their_values(planner):
    planner.open("extra_links")
    planner.press("Budget and targets")
    planner.fill("Budget for extra links (km)", 0.5)
    planner.page.reload()
    expect(links(planner)).to_have_count(109)
    planner.slide(1)
    expect(planner.text("Only 0 could be added")).to_be_visible()
    planner.press("Budget and targets")
    expect(planner.page.get_by_role("spinbutton", name="Budget for extra links")).to_have_value("0.50")
    expect(planner.page.get_by_role("spinbutton", name="(c/t) of at most")).to_have_value("1.50")
    planner.page.keyboard.press("Escape")
    planner.press("Miles, money, maps")
    planner.page.keyboard.press("Escape")
    planner.slide(1)
    planner.settle()
    expect(planner.text("Trunk (50% of passenger-km)")).to_be_visible()


def test_an_upload_replaces_the_city_and_bad_input_does_not(planner, town):
    planner.open()
    planner.load(
        [town.zones()],
        town.write("modes.csv", CLEAN.replace("trips", "bus,rail").replace("0\n", "0,1\n").replace("5\n", "5,1\n")),
    )
    expect(planner.text("please choose the column of trips")).to_be_visible()
    expect(planner.text("Loaded: Canberra (demo)")).to_be_visible()
    planner.choose("Trips (columns are summed)", "bus")
    planner.page.keyboard.press("Escape")
    planner.press("Load the city")
    expect(planner.text("Loaded: zones, 4 zones")).to_be_visible()
    expect(planner.text("Origin (guessed)")).to_be_visible()

    planner.upload("trips", town.write("bad.csv", CLEAN.replace(",7", ",-7")))
    planner.press("Load the city")
    expect(planner.page.get_by_role("alert")).to_contain_text("bad.csv: '-7'")
    planner.go("Networks")
    expect(links(planner)).to_have_count(3)
    planner.go("Data", "Today's network")
    planner.upload("network", town.write("today.csv", "from,to\nActon,Bruce\nActon,Cook\n"))
    planner.press("Load today's network")
    expect(planner.text("It does not reach every zone")).to_be_visible()
    planner.go("Compare")
    expect(planner.text("of trips that both carry")).to_be_visible()
    planner.pick("Every link")
    expect(links(planner, "dropped")).to_have_count(1)


def test_markup_and_braces_in_names_stay_text(planner, town):
    rows = [f"{a},{b},5\n" for a in NASTY for b in NASTY] + [f"<b>x</b> ![a](/y) :smile:,{NASTY[0]},90\n"]
    planner.open()
    planner.load([town.zones(NASTY)], town.write("trips.csv", "from,to,trips\n" + "".join(rows)))
    expect(planner.page.get_by_role("alert")).to_contain_text("<b>x</b> ![a](/y)")
    expect(links(planner, "hub")).to_have_count(4)
    assert set(links(planner, "hub").all_text_contents()) == set(NASTY)
    planner.go("Edit", "Links and zones")
    for name in (NASTY[3], NASTY[0]):
        planner.click_on_map(name)
        expect(planner.map().locator(".tnd-tip").last).to_contain_text(name)
    expect(planner.text(" → ")).to_contain_text("{{ 7*7 }} {% if %}")
    expect(planner.text(" → ")).to_contain_text("`${1}` **bold**")
    planner.go("Report")
    planner.page.goto(planner.download("Export the report", town.folder).as_uri())
    assert set(NASTY) <= set(planner.page.locator("td").all_text_contents())
    planner.page.get_by_label("Find a zone", exact=True).first.fill("<img")
    planner.page.keyboard.press("Enter")
    expect(planner.page.locator(".found")).to_have_text(NASTY[0])
    assert planner.page.evaluate("window.hacked") is None


def test_stop_keeps_the_best_tree_so_far(planner, town):
    random, zones = np.random.default_rng(0), 900
    spots = pd.DataFrame({"id": range(zones), "lon": 149 + random.random(zones), "lat": random.random(zones) - 36})
    trips = pd.DataFrame(random.integers(zones, size=(30_000, 2)), columns=["origin", "destination"])
    planner.open("data")
    planner.text("by their path on this computer").click()
    planner.fill("Zones: suburbs or stations", town.write("large.csv", spots.to_csv(index=False)))
    planner.fill("Trips: one file or several", f'"{town.write("trips.csv", trips.to_csv(index=False))}"')
    planner.press("Load the city")
    planner.go("Networks")
    expect(planner.text("The best tree so far has")).to_be_visible()
    planner.press("Stop")
    expect(planner.text("before the search was stopped")).to_be_visible()
    expect(links(planner)).to_have_count(zones - 1)


def test_methods_and_confidence(planner):
    planner.open("methods")
    planner.fill("Seeds", 2)
    planner.press("Run")
    expect(planner.page.locator("table tbody tr td:first-child")).to_have_text(
        ["auto", "tabu", "link-swapping", "link-deletion"]
    )
    expect(planner.page.get_by_test_id("stVegaLiteChart")).to_have_count(3)
    planner.go_from_networks("Confidence")
    planner.fill("Samples", 2)
    planner.press("Resample and solve")
    expect(planner.text("Hubs, over 2 samples")).to_be_visible()


def test_the_whole_story(planner, browser, tmp_path):
    planner.open()
    planner.load(sorted((ROOT / "data").glob("suburbs.*")), ROOT / "data/trips.csv")
    expect(planner.text("Loaded: suburbs, 110 zones")).to_be_visible()

    planner.go("Edit", "Links and zones")
    planner.click_on_map("City – Deakin")
    expect(planner.text("ride this link")).to_be_visible()
    planner.press("Forbid")
    expect(planner.text("The best reconnections")).to_be_visible()
    for button, count in ((None, 108), ("Undo", 109), ("Redo", 108), ("Solve again", 109)):
        if button:
            planner.press(button)
        expect(links(planner)).to_have_count(count)

    planner.go("Extra links")
    planner.slide(4)
    expect(links(planner)).to_have_count(113)
    planner.go("Report")
    planner.fill("Under this name", "No crossing")
    planner.press("Keep as a scenario")
    study = planner.download("Save the study", tmp_path)
    planner.press("Compare them")
    expect(planner.page.locator("table")).to_be_visible()
    planner.page.reload()
    expect(planner.page.locator("table")).to_contain_text("No crossing")
    expect(planner.text("Rules apply")).to_be_visible()
    figures = planner.page.locator("table").inner_text()

    colleague = Planner(browser, planner.address)
    colleague.open("data")
    expect(colleague.text("Loaded: Canberra (demo)")).to_be_visible()
    colleague.pick("Saved studies")
    colleague.upload("study", study)
    colleague.press("Open the study")
    expect(colleague.page.get_by_role("heading", level=1)).to_have_text("Networks")
    colleague.go("Compare")
    colleague.pick("All scenarios")
    expect(colleague.page.locator("table")).to_have_text(figures, use_inner_text=True)
    colleague.go("Report")
    report = colleague.download("Export the report", tmp_path)

    colleague.page.goto(report.as_uri())
    colleague.page.locator("summary").click()
    for told in ("The rules cost", "‘No crossing’", "Account of trips", "City – Deakin"):
        expect(colleague.text(told)).to_be_visible()
    expect(colleague.page.locator(".first .tnd-extra")).to_have_count(4)
    assert (colleague.blocked, colleague.errors) == ([], [])
    colleague.context.close()
