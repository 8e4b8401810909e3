"""The pages, and what surrounds each of them."""

from typing import TYPE_CHECKING

import streamlit as st

from tnd_app.paths import ROOT

if TYPE_CHECKING:
    from streamlit.navigation.page import Page

_NAVIGATED = "navigated"
# Without an icon of its own, the browser would fetch each page's from Google.
_ICON = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">
<path d="M2 2l6 6 6-6M8 8v7" fill="none" stroke="#D55E00" stroke-width="3" stroke-linecap="round"/></svg>"""
_PAGES = {  # in the order of the work
    "City": {"data": ("Data", "folder_open")},
    "Network": {
        "networks": ("Networks", "hub"),
        "detours": ("Detours", "u_turn_right"),
        "extra_links": ("Extra links", "add_link"),
        "edit": ("Edit", "edit"),
    },
    "Service": {
        "lines": ("Lines", "route"),
        "journeys": ("Journeys", "directions_walk"),
        "improve": ("Improve", "trending_up"),
    },
    "Decide": {"compare": ("Compare", "compare_arrows"), "report": ("Report", "description")},
}
# The first two are reached from Networks. The rest lead to a part of another page, for links and for bookmarks.
_UNLISTED = ("confidence", "methods", "today", "rules", "share")


def navigation() -> "Page":
    st.set_page_config(page_title="Transit network design", page_icon=_ICON, layout="wide", initial_sidebar_state=230)
    st.session_state[_NAVIGATED] = True
    sections = {
        section: [
            st.Page(ROOT / "pages" / f"{name}.py", title=title, icon=f":material/{icon}:", default=name == "networks")
            for name, (title, icon) in pages.items()
        ]
        for section, pages in _PAGES.items()
    }
    sections["Decide"] += [
        st.Page(ROOT / "pages" / f"{name}.py", title=name.title(), visibility="hidden") for name in _UNLISTED
    ]
    return st.navigation(sections, expanded=True)


def ensure_navigation() -> None:
    """A server's first visitor can reach a page by its address without passing dashboard.py."""
    if _NAVIGATED not in st.session_state:
        navigation()
        st.rerun()
