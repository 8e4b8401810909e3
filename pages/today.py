"""Loading today's network."""

import streamlit as st

from tnd_app import demo
from tnd_app.dashboard import (
    edits,
    frame,
    map_view,
    session,
    table_view,
    widgets,
)
from tnd_app.dashboard.files import forms
from tnd_app.dashboard.today_offer import demo_timetable_button
from tnd_app.workspace.choices import Choices, Today
from tnd_core.inputs.options import complete
from tnd_core.inputs.supply.gtfs.between_zones import HOURS
from tnd_core.inputs.supply.todays_network import read_today
from tnd_core.model.notice import notes_among, warnings_among
from tnd_core.model.role import Role
from tnd_core.outputs.maps.city_layers import flows_layer
from tnd_core.outputs.text import (
    labels,
)
from tnd_core.phrases import counted

workspace = frame.start("Today's network", "The network and timetable that a design is held against.")
problem, form = workspace.problem, session.form("today")

demo_timetable_button(workspace)
with st.expander(
    "Load another network" if workspace.choices.today.network else "Load the network",
    expanded=not workspace.choices.today.network or bool(form.error),
):
    left, right = st.columns(2)
    with left:
        forms.file_field(
            form,
            "network",
            "GTFS feeds, route lines, or tables of links",
            "Two zones are linked where a service calls at one and next at the other.",
        )
    with right:
        forms.file_field(
            form,
            "stops",
            "Stops, if the table's links are between stops",
            "A table or GIS file with each stop's id and position.",
        )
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
    files = form.each("network")
    with st.container(horizontal=True):
        if st.button("Load today's network", type="primary", disabled=not files):
            given = {name: form.values[name] or None for name in ("crs", "service_date")}
            given |= {"stops": form.file("stops"), "service_hours": None if tuple(hours) == HOURS else hours}
            if found := forms.attempt(
                form, lambda log: read_today(problem, files, complete(given | form.answers), log)
            ):
                edits.edit(
                    "Load today's network",
                    Choices.with_today,
                    Today(found.network, found.lines, (*demo.notices_about(files), *form.log.notices)),
                    found.timetable,
                )
            st.rerun()
        if workspace.choices.today.network and st.button("Remove today's network"):
            edits.edit("Remove today's network", Choices.with_today, Today())
            st.rerun()
if not (today := workspace.choices.today.network):
    st.caption("Once loaded, it is what every design is held against. These are the trips that it must carry.")
    map_view.show_map(flows_layer(problem), "flows", "The main flows of trips", height=400)
    st.stop()

left, right = st.columns([6, 5], gap="medium")
with left:
    map_view.show_map(map_view.network_layer(today), "today", labels.title(Role.EXISTING, problem.unit), height=470)
with right:
    st.page_link("pages/compare.py", label="Hold a design against it", icon=":material/compare_arrows:")
    if timetable := workspace.choices.today.lines:
        label = f"Plan lines against its {counted(len(timetable.lines), 'one-way line')}"
        st.page_link("pages/lines.py", label=label, icon=":material/route:", help=widgets.escaped(timetable.period))
    if workspace.choices.door_to_door.existing:
        st.page_link(
            "pages/journeys.py", label="Follow passengers from door to door", icon=":material/directions_walk:"
        )
    table_view.comparison({Role.EXISTING: today})
    widgets.show_notices(warnings_among(workspace.choices.today.notices))
    widgets.show_notices(notes_among(workspace.choices.today.notices))
