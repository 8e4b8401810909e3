"""What the planner sees of saving: whether it works, and the list of recent studies."""

from functools import partial

import streamlit as st

from tnd_app.dashboard import (
    edits,
    session,
    tabs,
    widgets,
)
from tnd_app.workspace.saving.store import Recent
from tnd_core.phrases import counted

_LISTED = 5
_LOOK_EVERY = 4  # seconds


def banner(page: str) -> None:
    """At the top of every page. A message stays until the planner leaves that page."""
    opened = session.open_study()
    place = st.empty()  # always there, so that the map below is not rebuilt
    if message := st.session_state.pop(session.BANNER, ""):
        st.session_state["banner shown"] = page, message
    where, message = st.session_state.get("banner shown", (page, ""))
    if opened.save_error:
        place.warning(
            widgets.escaped(
                f"Your work is not being saved ({opened.save_error}). Check that {session.store().folder} has "
                "room and can be written to, or download the study on the Report page."
            ),
            icon=":material/warning:",
        )
    elif where == page and message:
        place.markdown(f":blue-background[:material/history: {widgets.escaped(message)}]")
    else:
        st.session_state.pop("banner shown", None)


def saving_status() -> None:
    """Its timer also makes a page that was left open rerun as soon as a new server answers."""
    study_id, save_error = session.open_study().study_id, session.open_study().save_error

    @st.fragment(run_every=_LOOK_EVERY)
    def status() -> None:
        opened = session.open_study()
        if (opened.study_id, opened.save_error) != (study_id, save_error):
            st.rerun()
        if not session.store().folder or save_error:
            st.markdown(":orange-badge[Not being saved]")
        elif opened.kept:
            st.markdown(":gray[:small[:material/check: Saved as you work]]")

    status()


def recent_list() -> None:
    entries = session.store().recent()
    st.subheader("Recent studies", anchor=False)
    for entry in entries[:_LISTED]:
        _row(entry)
    if older := entries[_LISTED:]:
        _older(older)
    if not (folder := session.store().folder):
        st.caption("Saving is turned off, so these end with the program.")
    elif not session.open_study().save_error:
        st.caption(widgets.escaped(f"Each change is saved in {folder}, with summed trips and no raw records."))


def _older(entries: list[Recent]) -> None:
    studies = counted(len(entries), "older study", "older studies")
    with st.container(horizontal=True, vertical_alignment="center"):
        is_shown = widgets.page_field(st.toggle, f"Show {studies}", "all recent", False)
        with st.popover("Clear them out", type="tertiary"):
            st.caption(f"The {_LISTED} studies that you used last are kept.")
            ids = [entry.study_id for entry in entries if entry.study_id != session.open_study().study_id]
            st.button(f"Delete {studies} for good", on_click=_delete, args=tuple(ids))
    for entry in entries if is_shown else ():
        _row(entry)


def _row(entry: Recent) -> None:
    summary, study_id, is_this = entry.summary, entry.study_id, entry.study_id == session.open_study().study_id
    about = [counted(summary.zones, "zone"), summary.trips_name, counted(summary.scenarios, "scenario"), entry.when]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key=f"recent-{study_id}"):
        message = (
            f"**{widgets.escaped(summary.name)}**  \n:gray[:small[{widgets.escaped(' · '.join(filter(None, about)))}]]"
        )
        st.markdown(message, width="stretch")
        if st.button("In use" if is_this else "Open", key=f"open {study_id}", disabled=is_this):
            with edits.refusal_kept():
                session.resume(study_id)
                st.switch_page("pages/networks.py")
            st.rerun()
        with st.popover("Rename", type="tertiary", key=f"renaming {study_id}"):
            widgets.bound(
                st.text_input, "New name", f"name {study_id}", summary.name, partial(_rename, study_id), max_chars=80
            )
        with st.popover("Delete", type="tertiary", key=f"deleting {study_id}"):
            st.button("Delete it for good", key=f"delete {study_id}", on_click=_delete, args=(study_id,))


def _rename(study_id: str, name: str) -> None:
    with edits.refusal_kept():
        if name := " ".join(name.split()):
            session.store().rename(study_id, name, tabs.this_tab())


def _delete(*study_ids: str) -> None:
    for study_id in study_ids:
        with edits.refusal_kept():
            session.delete(study_id)
