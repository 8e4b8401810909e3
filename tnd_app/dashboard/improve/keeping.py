"""Taking the changes away: as a feed, a report or a scenario."""

from functools import partial

import streamlit as st

from tnd_app.dashboard import downloads, edits, widgets
from tnd_app.dashboard.journeys.scenarios import kept_scenarios
from tnd_app.workspace import improving
from tnd_app.workspace.choices import unused_name
from tnd_app.workspace.workspace import Workspace
from tnd_core.model.improvement import Improvement
from tnd_core.outputs.files.changed_feed.writing import feed_bytes, improved_timetable
from tnd_core.outputs.text.change_tables import step_table
from tnd_core.phrases import counted


def panel(workspace: Workspace, shown: Improvement) -> None:
    choices = workspace.choices
    if shown.changes:
        with st.container(horizontal=True, gap="xsmall"):
            downloads.button("GTFS feed", lambda: feed_bytes(improved_timetable(shown)), "gtfs.zip", type="primary")
            downloads.button("Report", partial(improving.report, choices, shown), "changes.html", type="secondary")
            downloads.csv_button(partial(step_table, shown), "changes", "The list, as CSV")
        st.caption("They have the changes up to the step that is shown, and any that you made by hand.")
        _keep(workspace, shown)
    else:
        st.info("There is nothing to keep yet. Find changes, or make one by hand.")
    if choices.door_to_door.scenarios and kept_scenarios(workspace, "Open in Journeys"):
        workspace.view.widgets["journeys view"] = "Minutes"
        st.switch_page("pages/journeys.py")


def _keep(workspace: Workspace, shown: Improvement) -> None:
    kept = workspace.choices.door_to_door.scenarios
    usual = unused_name(counted(len(shown.changes), "change"), kept)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        typed = widgets.page_field(
            st.text_input, "Under this name", "changes name", "", placeholder=usual, max_chars=60
        )
        pressed = st.button("Keep as a scenario")
    if pressed:
        name = unused_name(" ".join(typed.split()) or usual, kept)
        with st.spinner("Writing the feed…"), widgets.errors_shown():
            scenarios = {**kept, name: improved_timetable(shown)}
        edits.edit(f"Keep the scenario ‘{name}’", lambda choices: choices.with_door_to_door(scenarios=scenarios))
        workspace.view.widgets |= {"changes name": "", "kept timetable": name}
        st.rerun()
