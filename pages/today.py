"""Loading today's network."""

import streamlit as st

from tnd_app.dashboard import frame, map_view, session, showing, widgets
from tnd_app.dashboard.files import forms
from tnd_app.dashboard.today_offer import demo_timetable_button
from tnd_core.errors import counted
from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.gtfs.timetables import HOURS
from tnd_core.inputs.supply.todays_network import read_today
from tnd_core.outputs import labels
from tnd_core.outputs.maps.city_layers import flows_layer

workspace = frame.start("Today's network", "The network and timetable that a design is held against.")
problem, form = workspace.problem, session.form("today")

demo_timetable_button(workspace)
with st.expander(
    "Load another network" if workspace.existing else "Load the network",
    expanded=not workspace.existing or bool(form.error),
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
                workspace.set_today(found, form.log)
            st.rerun()
        if workspace.existing and st.button("Remove today's network"):
            workspace.set_today(None, ReadLog())
            st.rerun()
if not (today := workspace.existing):
    st.caption("Once loaded, it is what every design is held against. These are the trips that it must carry.")
    map_view.show_map(flows_layer(problem), "flows", "The main flows of trips", height=400)
    st.stop()

left, right = st.columns([6, 5], gap="medium")
with left:
    map_view.show_map(map_view.network_layer(today), "today", labels.title("existing", problem.unit), height=470)
with right:
    st.page_link("pages/compare.py", label="Hold a design against it", icon=":material/compare_arrows:")
    if timetable := workspace.lines.timetable:
        told = f"Plan lines against its {counted(len(timetable.lines), 'one-way line')}"
        st.page_link("pages/lines.py", label=told, icon=":material/route:", help=widgets.plain(timetable.period))
    showing.comparison({"existing": today})
    for warning in workspace.existing_log.warnings:
        st.warning(widgets.message(warning), icon=":material/warning:")
    for note in workspace.existing_log.notes:
        st.caption(widgets.message(note))
