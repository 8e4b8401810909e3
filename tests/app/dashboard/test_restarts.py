"""Work that outlasts its tab and its server, in a real Chromium."""

import pytest
from playwright.sync_api import expect

from tests.browser import Planner, server
from tests.town import CLEAN
from tnd_core import open_study

pytestmark = pytest.mark.slow

SAVED_WITHIN_MS = 5000


def test_an_edit_and_a_scenario_outlast_a_killed_server(browser, town):
    places = {"TND_HOME": town.folder / "home", "TMPDIR": town.folder}
    with server(**places) as address:
        planner = Planner(browser, address)
        planner.open("data", query="")
        planner.upload("trips", town.write("raw.csv", CLEAN))
        planner.go("Edit", "Links and zones")
        planner.click_on_map("City – Deakin")
        planner.press("Remove")
        planner.go("Report")
        planner.fill("Under this name", "Cut")
        planner.press("Keep as a scenario")
        expect(planner.text("Compare them")).to_be_visible()
        planner.page.wait_for_timeout(SAVED_WITHIN_MS)
        address.kill()
    assert list(town.folder.glob("tnd-server-*/**/raw.csv"))

    with server(port=address.port, **places) as address:
        expect(planner.text("is back, as you left it")).to_be_visible()  # on the page that was left open
        study = open_study(planner.download("Save the study", town.folder))
        assert list(study.scenarios) == ["Cut"] and len(study.networks["edited"].links) == 108
        assert not list(town.folder.glob("tnd-server-*/**/raw.csv"))
        planner.context.close()
        address.kill()

    with server(**places) as address:
        planner = Planner(browser, address)
        planner.open("edit", query="")
        expect(planner.text("is back, as you left it")).to_be_visible()
        expect(planner.map().locator(".tnd-link")).to_have_count(108)
        second = Planner(browser, address)
        second.open(query="")
        expect(second.text("works on a copy")).to_be_visible()
        for tab in (planner, second):
            tab.context.close()


def test_replaced_work_is_in_the_recent_list(browser, town):
    with server() as address:
        planner = Planner(browser, address)
        planner.open("rules")
        planner.fill("Most links at a zone", 4)
        planner.load([town.zones()], town.write("trips.csv", CLEAN))
        planner.pick("Saved studies")
        rows = planner.page.locator("[class*=st-key-recent-]")
        expect(rows).to_contain_text(["zones", "Canberra (demo)"])
        rows.last.get_by_role("button", name="Open").click()
        expect(planner.text("Rules apply")).to_be_visible()
        planner.go("Data", "Saved studies")
        rows.last.get_by_role("button", name="Delete").click()
        planner.press("Delete it for good")
        expect(rows).to_have_count(1)
        planner.context.close()


def test_a_folder_that_cannot_be_written_gives_a_standing_warning(browser, town):
    with server(TND_HOME=town.write("in the way", "") / "home") as address:  # a file in the way stops root too
        planner = Planner(browser, address)
        planner.open("extra_links")
        planner.slide(1)
        expect(planner.text("Your work is not being saved")).to_be_visible()
        planner.go("Networks")
        expect(planner.text("Your work is not being saved")).to_be_visible()
        planner.context.close()


def test_the_city_is_on_screen_while_the_search_compiles(browser, tmp_path):
    with server(NUMBA_CACHE_DIR=tmp_path) as address:
        planner = Planner(browser, address)
        planner.page.goto(address)
        expect(planner.map().locator(".tnd-flow").first).to_be_visible()
        expect(planner.page.get_by_role("progressbar").first).to_be_visible()
        expect(planner.map().locator(".tnd-link")).to_have_count(109, timeout=180_000)
        planner.context.close()
