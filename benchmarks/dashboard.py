"""How soon the dashboard answers, on the demo city in Chromium: `python -m benchmarks.dashboard`."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.cities import DATA, expected
from benchmarks.common import heading, row, seconds
from tests.browser import Planner, chromium, server


def until_links(planner: Planner, count: int) -> None:
    # A locator would look less and less often, and add up to a second.
    links = "document.querySelector('iframe[title*=st_folium]')?.contentDocument?.querySelectorAll('.tnd-link')"
    planner.page.wait_for_function(f"{links}?.length === {count}", polling=20)


def median_delay(planner: Planner, steps: list[tuple[Callable[[], None], int]]) -> float:
    delays = []
    for act, links in steps:
        planner.page.wait_for_timeout(1000)
        started = time.perf_counter()
        act()
        until_links(planner, links)
        delays.append(time.perf_counter() - started)
    return float(np.median(delays))


def click_slider(planner: Planner, links: int) -> None:
    track = planner.page.get_by_test_id("stSlider").first.bounding_box()
    planner.page.mouse.click(track["x"] + 6 + (track["width"] - 12) * links / 50, track["y"] + track["height"] - 20)


def until_searched(planner: Planner) -> None:
    planner.page.wait_for_timeout(1000)  # the map is redrawn before the buttons are
    planner.text("Search further").wait_for()
    planner.page.wait_for_timeout(1000)


def lines_delay(planner: Planner, acts: list[Callable[[], None]]) -> float:
    """From each act, once any search has ended, until the map has other lines."""
    drawn = """[...document.querySelector('iframe[title*=st_folium]').contentDocument.querySelectorAll('.tnd-service')]
        .map((line) => line.getAttribute('d')).join()"""
    delays = []
    for act in acts:
        until_searched(planner)
        before, started = planner.page.evaluate(drawn), time.perf_counter()
        act()
        planner.page.wait_for_function(f"(before) => ![before, ''].includes({drawn})", arg=before, polling=20)
        delays.append(time.perf_counter() - started)
    return float(np.median(delays))


def slider_with_streets(planner: Planner) -> None:
    """On the real Canberra, before and after its streets are added."""
    folder, delays = DATA / "canberra", []
    planner.open()
    planner.load(sorted(folder.glob("act_divisions_mga55.*")), folder / "suburb_totals.csv")
    for streets in (None, folder / "canberra_streets.zip"):
        if streets:
            planner.slide(-9)
            planner.add_streets(streets)
        planner.go("Extra links")
        until_links(planner, 106)
        delays.append(median_delay(planner, [(partial(planner.slide, 1), 107 + step) for step in range(9)]))
    row("the slider on Canberra's streets", f"{delays[1]:.2f} ({delays[1] / delays[0]:.1f} times that without them)")


def reach_delay(planner: Planner) -> float:
    """On the demo's timetable: from a click on the map, until the reach is drawn."""
    planner.open("journeys")
    planner.press("Load a synthetic timetable")
    delays = []
    for step in range(7):
        planner.text("Click anywhere on the map").wait_for()
        planner.page.wait_for_timeout(1500)
        position = planner.on_map("map.latLngToContainerPoint(argument)", [-35.22 - step / 40, 149.11])
        started = time.perf_counter()
        planner.map().locator("#map_div").click(position=position)
        drawn = "document.querySelector('iframe[title*=st_folium]').contentDocument.querySelector('.tnd-area')"
        planner.page.wait_for_function(drawn, polling=20)
        delays.append(time.perf_counter() - started)
        planner.press("Start again")
    return float(np.median(delays))


def improving(planner: Planner) -> None:
    """On Chattanooga."""
    folder, page, firsts, edits = DATA / "chattanooga", planner.page, [], []
    planner.open()
    planner.load([folder / "zones.geojson"], folder / "riders.csv")
    planner.go("Data", "Today's network")
    planner.upload("network", folder / "gtfs_2019.zip")
    planner.press("Load today's network")
    planner.go("Improve")
    planner.pick("By hand")
    changed = (
        "document.querySelector('iframe[title*=st_folium]').contentDocument.querySelector('path[stroke-dasharray]')"
    )
    for _ in range(7):
        page.wait_for_timeout(1500)
        started = time.perf_counter()
        page.get_by_role("button", name="Set the headway").click()
        page.wait_for_function(changed, polling=20)
        edits.append(time.perf_counter() - started)
        planner.press("Take back")
        page.get_by_role("combobox", name="Route").click()
        page.get_by_role("option").nth(len(edits)).click()
    for seed in range(5):
        planner.press("Limits")
        planner.fill("Seed", seed)
        planner.fill("Seconds to search", 60)
        page.keyboard.press("Escape")
        started = time.perf_counter()
        page.get_by_role("button", name="Find changes").click()
        page.wait_for_function("document.body.innerText.includes('So far:')", polling=20)
        firsts.append(time.perf_counter() - started)
        page.get_by_role("button", name=re.compile("Stop$")).click()
        planner.text("Search again").wait_for()
    row("Find changes on Chattanooga, until the first is on screen", f"{np.median(firsts):.1f}")
    row("a change by hand there, until the map is redrawn", f"{np.median(edits):.2f}")


def compile_afresh() -> None:
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "tnd_app.precompile"]
        subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True)


if __name__ == "__main__":
    heading("work", "seconds")
    row("compiling every kernel, at set-up", f"{seconds(compile_afresh, 1):.0f}")
    with chromium() as browser, server() as address:
        planner = Planner(browser, address)
        planner.open("extra_links")
        until_links(planner, 109)
        moves = [(partial(planner.slide, 1), 110 + step) for step in range(9)]
        row("a key press on the slider, until the map is redrawn", f"{median_delay(planner, moves):.2f}")
        drags = [(partial(click_slider, planner, links), 109 + links) for links in (20, 35, 10, 45, 15, 40, 25)]
        row("a click on the slider, until the map is redrawn", f"{median_delay(planner, drags):.2f}")
        planner.go("Edit", "Links and zones")
        planner.click_on_map("City – Deakin")
        remove, undo = (planner.page.get_by_role("button", name=name).first.click for name in ("Remove", "Undo"))
        row("an edit, until the map is redrawn", f"{median_delay(planner, [(remove, 108), (undo, 109)] * 4):.2f}")
        planner.go("Lines")
        fleets = [partial(click_slider, planner, place) for place in (20, 35, 10, 25, 15)]
        row("a move of the fleet slider, until a first plan", f"{lines_delay(planner, fleets):.2f}")
        until_searched(planner)
        planner.select_line(1)
        planner.press("Delete it")
        undo, redo = (planner.page.get_by_role("button", name=name).first.click for name in ("Undo", "Redo"))
        row("an edit of a line, until the map is redrawn", f"{lines_delay(planner, [undo, redo] * 4):.2f}")
        row("a click on Journeys, until the reach is drawn", f"{reach_delay(Planner(browser, address)):.2f}")
        if expected():
            slider_with_streets(Planner(browser, address))
            improving(Planner(browser, address))
