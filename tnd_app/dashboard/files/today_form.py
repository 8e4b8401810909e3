"""The Data page's form for today's network, and what was read."""

import streamlit as st

from tnd_app import demo
from tnd_app.dashboard import edits, map_view, session, table_view, widgets
from tnd_app.dashboard.files import forms
from tnd_app.dashboard.today_offer import demo_timetable_button
from tnd_app.dashboard.uploads import FileForm
from tnd_app.workspace import rebasing
from tnd_app.workspace.choices import Choices, Today
from tnd_app.workspace.workspace import Workspace
from tnd_core.inputs.options import ReadOptions, complete
from tnd_core.inputs.supply.gtfs.between_zones import HOURS
from tnd_core.inputs.supply.todays_network import read_today
from tnd_core.model.notice import notes_among, warnings_among
from tnd_core.model.role import Role
from tnd_core.outputs.text import labels
from tnd_core.phrases import counted


def today_form(workspace: Workspace) -> None:
    form = session.form("today")
    if workspace.choices.today.network:
        with st.expander("Load another network", expanded=bool(form.error)):
            _fields(workspace, form)
    else:
        st.caption("Every design is held against it. A GTFS feed also gives the timetable that Improve works on.")
        demo_timetable_button(workspace)
        _fields(workspace, form)


def _fields(workspace: Workspace, form: FileForm) -> None:
    left, right = st.columns(2)
    with left:
        explained = "Two zones are linked where a service calls at one and next at the other."
        forms.file_field(form, "network", "GTFS feeds, route lines, or tables of links", explained)
    with right:
        explained = "A table or GIS file with each stop's id and position."
        forms.file_field(form, "stops", "Stops, if the table's links are between stops", explained)
    forms.place_choice(form)
    with st.container(horizontal=True):
        explained = "For a GTFS feed. Its lines are the trips that start in these hours on this day."
        typical = {"value": None, "min_value": "1990-01-01", "max_value": "2099-12-31", "format": "YYYY-MM-DD"}
        forms.field(
            form, st.date_input, "Day (else a typical weekday)", "service_date", **typical, help=explained, width=230
        )
        hours = [
            forms.field(form, st.text_input, label, label, time, width=90)
            for label, time in zip(("From", "Until"), HOURS, strict=True)
        ]
        forms.crs_field(form)
    forms.questions(form, 3)
    with st.container(horizontal=True):
        if st.button("Load today's network", type="primary", disabled=not form.each("network")):
            given = {name: form.values[name] or None for name in ("crs", "service_date")}
            given |= {"stops": form.file("stops"), "service_hours": None if tuple(hours) == HOURS else hours}
            _load(workspace, form, complete(given | form.answers))
            st.rerun()
        if workspace.choices.today.network and st.button("Remove today's network"):
            edits.edit("Remove today's network", Choices.with_today, Today())
            st.rerun()


def _load(workspace: Workspace, form: FileForm, options: ReadOptions) -> None:
    files = form.each("network")
    if found := forms.attempt(form, lambda log: read_today(workspace.problem, files, options, log)):
        today = Today(found.network, found.lines, (*demo.notices_about(files), *form.log.notices), found.as_read)
        with edits.refusal_kept():
            rebasing.take_up_today(workspace, today, found.timetable)


def today_facts(workspace: Workspace) -> None:
    today = workspace.choices.today
    if today.network is None:
        return
    left, right = map_view.map_and_panel()
    with left:
        title = labels.title(Role.EXISTING, workspace.problem.unit)
        map_view.show_map(map_view.network_layer(today.network), "today", title, height=420)
    with right:
        st.page_link("pages/compare.py", label="Hold a design against it", icon=":material/compare_arrows:")
        if workspace.choices.door_to_door.existing:
            st.page_link("pages/improve.py", label="Find the best few changes", icon=":material/trending_up:")
            label = "Follow passengers from door to door"
            st.page_link("pages/journeys.py", label=label, icon=":material/directions_walk:")
        if today.lines:
            label = f"Plan lines against its {counted(len(today.lines.lines), 'one-way line')}"
            st.page_link(
                "pages/lines.py", label=label, icon=":material/route:", help=widgets.escaped(today.lines.period)
            )
        table_view.key_figures({Role.EXISTING: today.network})
    widgets.show_notices([*warnings_among(today.notices), *notes_among(today.notices)])
