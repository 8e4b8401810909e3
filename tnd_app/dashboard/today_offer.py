"""What a page offers while today's network is not loaded."""

import streamlit as st

from tnd_app import demo
from tnd_app.workspace.workspace import Workspace


def demo_timetable_button(workspace: Workspace) -> None:
    if workspace.problem.account.synthetic and not workspace.choices.today.network:
        explained = "Made up for the demo. It is not Canberra's real timetable."
        if st.button("Load a synthetic timetable for today", type="primary", help=explained):
            demo.load_timetable(workspace)
            st.rerun()
