"""A program written against a release must keep working. Names may be added, and none may go or move."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests import surface
from tests.browser import Planner, chromium, server

RELEASED = json.loads((Path(__file__).parent / "released_surface.json").read_text("utf-8"))


def lost(now):
    gone = {
        name: [entry for entry in RELEASED[name] if not is_kept(entry, now[name])] for name in now.keys() & RELEASED
    }
    return {name: entries for name, entries in gone.items() if entries}


def is_kept(entry, entries):
    """`export` writes every kind by default, so that default may gain more at its end."""
    if entry.startswith("2 kinds="):
        return any(each.startswith(entry.removesuffix(")")) for each in entries)
    return entry in entries


def test_public_names_and_their_parameters():
    now = surface.library()
    assert {name for name in RELEASED if name.startswith("tnd_core")} <= now.keys() and not lost(now)
    added = {entry for name in now.keys() & RELEASED for entry in set(now[name]) - set(RELEASED[name])}
    assert not [entry for entry in added if entry.endswith("is required")]


def test_flags():
    assert not lost(surface.flags())


@pytest.mark.slow
def test_json_keys_and_exported_files():
    assert not lost(surface.results())


@pytest.mark.slow
def test_every_pages_address_leads_to_its_work():
    moved = {
        "today": ("Data", "Load today's network"),
        "rules": ("Edit", "Longest link"),
        "share": ("Report", "Save the study"),
    }
    with server() as address, chromium() as browser:
        planner = Planner(browser, address)
        for page in RELEASED["pages"]:
            planner.open("" if page == "networks" else page)
            title, words = moved.get(page, (page.replace("_", " ").capitalize(), "Undo"))
            expect(planner.page.get_by_role("heading", level=1)).to_have_text(title)
            expect(planner.text(words)).to_be_visible()
            assert planner.page.get_by_test_id("stException").count() == 0
        assert planner.page.get_by_test_id("stSidebarNavLink").count() <= 10
