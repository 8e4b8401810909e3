"""What the planner sees of saving: whether it works, and the list of recent studies."""

from functools import partial

import streamlit as st

from tnd_app.dashboard import selection, session, tabs, widgets
from tnd_app.workspace.saving.shelf import Recent
from tnd_core.errors import counted

_LISTED = 8
_LOOK_EVERY = 4  # seconds


def notices(page: str) -> None:
    """At the top of every page. A notice stays until the planner leaves that page."""
    work, place = session.work(), st.empty()  # always there, so that the map below is not rebuilt
    if told := st.session_state.pop(session.NOTICE, ""):
        st.session_state["noticed"] = page, told
    where, told = st.session_state.get("noticed", (page, ""))
    if work.trouble:
        place.warning(
            widgets.plain(
                f"Your work is not being saved ({work.trouble}). Check that {session.shelf().folder} has room and can "
                "be written to, or download the study on the Save and share page."
            ),
            icon=":material/warning:",
        )
    elif where == page and told:
        place.markdown(f":blue-background[:material/history: {widgets.plain(told)}]")
    else:
        st.session_state.pop("noticed", None)


def saving_status() -> None:
    """Its timer also makes a page that was left open rerun as soon as a new server answers."""
    token, trouble = session.work().token, session.work().trouble

    @st.fragment(run_every=_LOOK_EVERY)
    def status() -> None:
        work = session.work()
        if (work.token, work.trouble) != (token, trouble):
            st.rerun()
        if not session.shelf().folder or trouble:
            st.markdown(":orange-badge[Not being saved]")
        elif work.kept:
            st.markdown(":gray[:small[:material/check: Saved as you work]]")

    status()


def recent_list() -> None:
    entries = session.shelf().recent()
    st.subheader("Recent studies", anchor=False)
    selection.show_refusal()
    shown = entries if session.workspace().view.choices.get("all recent") else entries[:_LISTED]
    for entry in shown:
        _row(entry)
    if len(entries) > _LISTED:
        widgets.choice(st.toggle, f"Show all {len(entries)}", "all recent", False)
    if not (folder := session.shelf().folder):
        st.caption("Saving is turned off, so these end with the program.")
    elif not session.work().trouble:
        st.caption(widgets.plain(f"Each change is saved in {folder}, with summed trips and no raw records."))


def _row(entry: Recent) -> None:
    summary, token, is_this = entry.summary, entry.token, entry.token == session.work().token
    about = [counted(summary.zones, "zone"), summary.trips_name, counted(summary.scenarios, "scenario"), entry.when]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key=f"recent-{token}"):
        told = f"**{widgets.plain(summary.name)}**  \n:gray[:small[{widgets.plain(' · '.join(filter(None, about)))}]]"
        st.markdown(told, width="stretch")
        if st.button("In use" if is_this else "Open", key=f"open {token}", disabled=is_this):
            with selection.refusal_kept():
                session.resume(token)
                st.switch_page("pages/networks.py")
            st.rerun()
        with st.popover("Rename", type="tertiary", key=f"renaming {token}"):
            widgets.bound(
                st.text_input, "New name", f"name {token}", summary.name, partial(_rename, token), max_chars=80
            )
        with st.popover("Delete", type="tertiary", key=f"deleting {token}"):
            st.button("Delete it for good", key=f"delete {token}", on_click=_delete, args=(token,))


def _rename(token: str, name: str) -> None:
    with selection.refusal_kept():
        if name := " ".join(name.split()):
            session.shelf().rename(token, name, tabs.this_tab())


def _delete(token: str) -> None:
    with selection.refusal_kept():
        session.delete(token)
