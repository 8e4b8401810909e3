"""Streets in a real Chromium."""

import pytest
from playwright.sync_api import expect

from tests.core.inputs.supply.test_streets import NORTH, A, B, C, D, gis, km, osm
from tests.town import CLEAN

pytestmark = pytest.mark.slow

DRAWN_KM = """Object.values(map._layers).filter((mark) => mark.feature?.properties.tip?.startsWith("Bruce – Cook"))
    .map((mark) => mark.getLatLngs().reduce((sum, at, k, all) => sum + at.distanceTo(all[k - 1] ?? at), 0) / 1000)[0]"""


def test_streets_are_added_drawn_clicked_and_straightened(planner, town):
    planner.open()
    planner.load([town.zones()], town.write("trips.csv", CLEAN))
    planner.go("Report")
    planner.press("Keep as a scenario")
    planner.press("Compare them")
    before = planner.page.locator("table").first.inner_text()

    planner.add_streets(gis(town, [[(150, -30), (150.1, -30)]]))
    expect(planner.page.get_by_role("alert")).to_contain_text("do not cover the city")
    bend = (149.016, -35.295)
    planner.add_streets(osm(town, [([A, B, bend, NORTH, C, D], {"highway": "primary"})]))
    expect(planner.text("were kept, and are scored again")).to_be_visible()
    planner.go("Compare")
    assert "Scenario 1" in (after := planner.page.locator("table").first.inner_text()) and after != before

    planner.go("Edit", "Links and zones")
    expect(planner.map().locator(".tnd-link")).to_have_count(3)
    expect(planner.map().locator(".tnd-streets")).to_have_count(1)
    expect(planner.map().locator(".leaflet-control-attribution")).to_contain_text("© OpenStreetMap")
    assert planner.on_map(DRAWN_KM) == pytest.approx(km(B, bend, NORTH, C), rel=0.005)
    planner.on_map("{ map.zoomOut(2, { animate: false }); }")  # the street goes far from the zones
    planner.click_on_map("Bruce – Cook")
    expect(planner.text("ride this link")).to_contain_text("7 passengers")

    planner.press("Miles, money, maps")
    planner.text("Draw links straight").click()
    planner.settle()
    planner.page.wait_for_timeout(500)
    assert planner.on_map(DRAWN_KM) == pytest.approx(km(B, C), rel=0.005)
