"""From small zones with thin trips to districts with names, in a real Chromium."""

import pytest
from playwright.sync_api import expect

from tests.grid_city import GridCity

pytestmark = pytest.mark.slow

# As when the server takes a timer's request in place of the click.
LOSE_TWO_MESSAGES = """() => {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (bytes) {
        if (window.lost === 2 || !window.clicked) return send.call(this, bytes);
        window.lost = (window.lost ?? 0) + 1;
    };
    document.addEventListener("click", () => (window.clicked = true), true);
}"""
LIST_MAPS_ANSWERS = """
window.answers = [];
addEventListener("message", ({ data }) => data.type === "streamlit:setComponentValue" && answers.push(data.value));
"""


def test_thin_trips_are_merged_a_district_is_renamed_and_miles_reach_the_report(planner, tmp_path):
    city = GridCity(tmp_path, across=12, trips=500)
    planner.open()
    planner.load([city.zones], city.trips)
    planner.go("Networks")
    planner.press("Merge into 20 districts")
    expect(planner.map().locator(".tnd-link")).to_have_count(19)
    expect(planner.page.get_by_text("too thin")).to_have_count(0)

    planner.click_on_map(planner.map().locator(".tnd-hub").first.text_content())
    planner.page.get_by_role("textbox").first.fill("Old Town")
    planner.page.keyboard.press("Enter")
    expect(planner.map().locator(".tnd-hub", has_text="Old Town")).to_have_count(1)

    planner.go("Data", "Districts")
    expect(planner.text("Is it still a main hub")).to_be_visible()
    planner.press("Miles, money, maps")
    planner.page.get_by_text("Miles", exact=True).click()
    planner.page.keyboard.press("Escape")
    planner.go("Report")
    report = planner.download("Export the report", tmp_path).read_text("utf-8")
    assert "Old Town" in report and " miles</b>" in report and "passenger-km" not in report

    planner.go("Data", "Districts")
    planner.press("Back to the zones")
    expect(planner.text("too thin")).to_be_visible()


def test_a_click_in_the_sidebar_that_is_lost_is_made_again(planner):
    planner.open()
    planner.page.evaluate(LOSE_TWO_MESSAGES)
    planner.go("Detours")
    assert planner.page.evaluate("window.lost") == 2


def test_a_map_that_has_just_been_drawn_asks_for_no_rerun(planner):
    """A rerun would cut off a click that was made just before it."""
    planner.context.add_init_script(LIST_MAPS_ANSWERS)
    planner.open()
    hub = planner.map().locator(".tnd-hub").first.text_content()
    planner.on_map("void map.fire('moveend')")
    planner.page.wait_for_timeout(1000)  # st_folium holds its answer back for 250 ms
    assert planner.page.evaluate("window.answers") == []
    planner.click_on_map(hub)
    assert len(planner.page.evaluate("window.answers")) == 1
