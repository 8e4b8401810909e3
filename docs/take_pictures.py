"""Take the tutorial's pictures, by following it in a browser: `make pictures`."""

import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser import ROOT, Planner, chromium, server

PICTURES = Path(__file__).parent / "pictures"


def follow(planner: Planner, downloads: str) -> None:
    def picture(name: str) -> None:
        planner.page.mouse.move(0, 0)
        planner.page.wait_for_timeout(2000)
        planner.page.screenshot(path=PICTURES / f"{name}.png")

    planner.open()
    expect(planner.map().locator(".tnd-link")).to_have_count(109)
    picture("networks")
    planner.go("Data", "Today's network")
    planner.press("Load a synthetic timetable")
    planner.go("Extra links")
    planner.slide(5)
    picture("extra_links")
    planner.go("Edit", "Links and zones")
    planner.click_on_map("City – Deakin")
    planner.press("Forbid")
    picture("edit")
    planner.press("Solve again")
    planner.pick("Rules")
    expect(planner.text("The rules cost")).to_be_visible()
    picture("rules")
    planner.go("Lines")
    expect(planner.text("the mean trip on the planned lines")).to_be_visible()
    expect(planner.text("Search further")).to_be_visible()
    picture("lines")
    planner.go("Journeys")
    expect(planner.map().locator(".tnd-route").first).to_be_attached()
    planner.click_at(149.13, -35.28)
    picture("journeys")
    planner.go("Improve")
    planner.press("Limits")
    planner.fill("Seconds to search", 30)
    planner.page.keyboard.press("Escape")
    planner.press("Find changes")
    planner.page.get_by_role("slider", name="Steps from today").press("Home", timeout=120_000)
    planner.settle()
    planner.slide(1, "Steps from today")
    picture("improve")
    planner.go("Compare")
    picture("compare")
    planner.go("Report")
    expect(planner.text("Export the report")).to_be_visible()
    planner.fill("Under this name", "No crossing at Deakin")
    planner.press("Keep as a scenario")
    picture("share")
    report = planner.download("Export the report", downloads)
    planner.open()
    planner.load(sorted((ROOT / "data").glob("suburbs.*")), ROOT / "data/trips.csv")
    picture("data")
    planner.page.set_viewport_size({"width": 760, "height": 1060})
    planner.page.goto(report.as_uri())
    picture("report")


if __name__ == "__main__":
    with server() as address, chromium() as browser, tempfile.TemporaryDirectory() as folder:
        follow(Planner(browser, address), folder)
