"""The Data page's form for what the city, its zones and its sets of trips are called."""

import pandas as pd
import streamlit as st

from tnd_app.dashboard import selection, session, widgets
from tnd_app.dashboard.lines.current import period_choice
from tnd_app.workspace import moving
from tnd_app.workspace.workspace import Workspace
from tnd_core.outputs.labels import amount, trips_in_use
from tnd_core.problem import with_zone_names


def city_name_field(workspace: Workspace) -> None:
    def rename(name: str) -> None:
        workspace.name = " ".join(name.split()) or workspace.name

    widgets.bound(st.text_input, "Name of the city", f"city {workspace.number}", workspace.name, rename, max_chars=80)


def names_form(workspace: Workspace) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        city_name_field(workspace)
        _trips(workspace)
    with right:
        _zone_names(workspace)


def _trips(workspace: Workspace) -> None:
    def delete(name: str) -> None:
        workspace.other_trips.pop(name, None)

    st.subheader("Sets of trips", anchor=False)
    selection.show_refusal()
    name, covering = st.columns(2)
    key = f"trips name {workspace.number}"
    widgets.bound(
        name.text_input, "The trips in use are called", key, workspace.trips_name, workspace.rename_trips, max_chars=60
    )
    with covering:
        period_choice(workspace)
    for other, trips in workspace.other_trips.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            told = trips_in_use(other, trips.trip_hours).removeprefix("Trips: ")
            st.markdown(widgets.plain(f"{told}: {amount(trips.account.used)} trips"), width="stretch")
            with st.popover("Delete", key=f"deleting {other}"):
                st.button("Delete it for good", key=f"delete {other}", on_click=delete, args=(other,))
    st.caption(
        "To add a set, such as Saturday's, load it with the same zones under ‘Your own files’. Then choose the set in "
        "use in the sidebar. The Compare page scores your scenarios on all of them."
    )


def _zone_names(workspace: Workspace) -> None:
    known = workspace.problem.known
    names = dict(sorted(zip(known.ids, known.names or [""] * len(known.ids), strict=True)))
    key = f"names {session.work().token}"  # it outlasts the workspace, so that typing can go on

    def rename() -> None:
        ids, changed = list(names), st.session_state[key]["edited_rows"]
        typed = {ids[row]: cells.get("Name") or "" for row, cells in changed.items()}
        now = session.workspace()
        session.update(moving.moved_to(now, with_zone_names(now.problem, names | typed)))

    st.caption("Type or paste the zones' names. A column of the zones' file can also give them, as you load it.")
    table = pd.DataFrame({"Zone id": list(names), "Name": list(names.values())})
    st.data_editor(table, hide_index=True, disabled=["Zone id"], key=key, on_change=rename, height=430)
