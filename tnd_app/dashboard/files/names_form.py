"""The Data page's form for what the city, its zones and its sets of trips are called."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from tnd_app.dashboard import (
    edits,
    widgets,
)
from tnd_app.dashboard.period_field import period_field
from tnd_app.workspace import rebasing
from tnd_app.workspace.choices import Choices
from tnd_app.workspace.workspace import Workspace
from tnd_core.outputs.text.labels import amount, trips_with_period


def city_name_field(workspace: Workspace) -> None:
    def rename(name: str) -> None:
        if name := " ".join(name.split()):
            workspace.edit("Rename the city", replace(workspace.choices, name=name))

    widgets.bound(
        st.text_input, "Name of the city", f"city {workspace.key}", workspace.choices.name, rename, max_chars=80
    )


def names_form(workspace: Workspace) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        city_name_field(workspace)
        _trips(workspace)
    with right:
        _zone_names(workspace)


def _trips(workspace: Workspace) -> None:
    rename = partial(edits.edit, "Rename the trips", Choices.with_trips_name)
    st.subheader("Sets of trips", anchor=False)
    name, covering = st.columns(2)
    key = f"trips name {workspace.key}"
    widgets.bound(
        name.text_input, "The trips in use are called", key, workspace.choices.trips_name, rename, max_chars=60
    )
    with covering:
        period_field(workspace)
    for other, trips in workspace.choices.other_trips.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            about = trips_with_period(other, trips.trip_hours)
            st.markdown(widgets.escaped(f"{about}: {amount(trips.account.used)} trips"), width="stretch")
            step = f"Delete the trips ‘{other}’", Choices.without_trips, other
            with st.popover("Delete", key=f"deleting {other}"):
                st.button("Delete these trips", key=f"delete {other}", on_click=edits.edit, args=step)
    st.caption(
        "To add a set, such as Saturday's, load it with the same zones under ‘Zones and trips’. Then choose the set in "
        "use in the sidebar. The Compare page scores your scenarios on all of them."
    )


def _zone_names(workspace: Workspace) -> None:
    known = workspace.problem.known
    names = dict(sorted(zip(known.ids, known.names or [""] * len(known.ids), strict=True)))
    key = f"names {workspace.key} {workspace.history.jumps}"  # after an undo, the editor must forget what was typed

    def rename() -> None:
        ids, changed = list(names), st.session_state[key]["edited_rows"]
        typed = {ids[row]: cells.get("Name") or "" for row, cells in changed.items()}
        workspace.rebase("Rename a zone", rebasing.with_names(workspace, typed))

    st.caption("Type or paste the zones' names. You can also click a zone on the Networks page, to rename it.")
    table = pd.DataFrame({"Zone id": list(names), "Name": list(names.values())})
    st.data_editor(table, hide_index=True, disabled=["Zone id"], key=key, on_change=rename, height=430)
