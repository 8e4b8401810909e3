"""The changed timetables that the planner has kept."""

import streamlit as st

from tnd_app.dashboard import downloads, edits, widgets
from tnd_app.workspace.choices import Choices
from tnd_app.workspace.workspace import Workspace
from tnd_core.outputs.files.changed_feed.writing import feed_bytes


def kept_scenarios(workspace: Workspace, label: str) -> bool:
    """The button `label` makes one of them the proposal. Returns whether it was pressed."""
    kept = workspace.choices.door_to_door.scenarios
    name = widgets.page_field(
        st.selectbox, "Kept scenarios", "kept timetable", list(kept)[-1], options=list(kept), width=400
    )

    def propose(choices: Choices) -> Choices:
        return choices.with_door_to_door(proposed=kept[name])

    def delete(choices: Choices) -> Choices:
        return choices.with_door_to_door(scenarios={other: each for other, each in kept.items() if other != name})

    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button(label, on_click=edits.edit, args=(f"Propose the scenario ‘{name}’", propose))
        downloads.button("Its feed", lambda: feed_bytes(kept[name]), "scenario_gtfs.zip")
        st.button("Delete", type="tertiary", on_click=edits.edit, args=(f"Delete the scenario ‘{name}’", delete))
    return pressed
