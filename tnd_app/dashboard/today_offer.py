"""What a page offers while today's network is not loaded."""

from typing import NoReturn

import streamlit as st

from tnd_app import demo
from tnd_app.dashboard import map_view
from tnd_app.workspace.workspace import Workspace
from tnd_core.outputs.maps.city_layers import flows_layer


def demo_timetable_button(workspace: Workspace) -> None:
    if workspace.problem.account.synthetic and not workspace.choices.today.network:
        explained = "Made up for the demo. It is not Canberra's real timetable."
        if st.button("Load a synthetic timetable for today", type="primary", help=explained):
            demo.load_timetable(workspace)
            st.rerun()


def ask_for_a_timetable(workspace: Workspace) -> NoReturn:
    """For a page that can do nothing without one. The page ends here."""
    demo_timetable_button(workspace)
    st.page_link("pages/today.py", label="Load today's timetable, as a GTFS feed", icon=":material/arrow_forward:")
    st.page_link("pages/lines.py", label="With no feed, Lines can still plan a service for your fleet")
    st.caption("Passengers are followed on real stops, which takes a timetable. These are their main flows.")
    map_view.show_map(flows_layer(workspace.problem), "flows", "The main flows of trips", height=400)
    st.stop()
