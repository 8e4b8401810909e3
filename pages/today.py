"""Loading today's network, and holding a design against it."""

from functools import partial

import streamlit as st

from tnd_app.dashboard import frame, map_view, session, waiting, widgets
from tnd_app.dashboard.files import forms
from tnd_core import analysis
from tnd_core.analysis.comparison import comparison_caveat
from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.gtfs.timetables import HOURS
from tnd_core.inputs.supply.todays_network import read_today
from tnd_core.outputs import labels
from tnd_core.outputs.maps import network_layers
from tnd_core.outputs.maps.marks import Layer
from tnd_core.outputs.maps.shading import gain_shading

workspace = frame.start("Today's network", "Which of today's links a design keeps, and which it adds and drops.")
problem, form = workspace.problem, session.desk().forms["today"]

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
            options = complete({"stops": form.file("stops"), "crs": form.values["crs"] or None} | form.answers)
            options["service_date"] = form.values["service_date"]
            options["service_hours"] = None if tuple(hours) == HOURS else hours
            if found := forms.attempt(form, partial(read_today, problem, files, options)):
                workspace.set_today(found, form.log)
            st.rerun()
        if workspace.existing and st.button("Remove today's network"):
            workspace.set_today(None, ReadLog())
            st.rerun()
if not (today := workspace.existing):
    st.caption("Once loaded, it stands beside the trees on every map, table and chart.")
    st.stop()

if timetable := workspace.lines.timetable:
    told = f"Its {len(timetable.lines):,} one-way lines ({timetable.period}) are held against yours on the Lines page."
    st.page_link("pages/lines.py", label=widgets.plain(told), icon=":material/route:")
designs = {
    name: network
    for name, network in workspace.networks(waiting.solution().network).named().items()
    if name != "existing"
}
if steps := waiting.extra_links(designs["mpkst"], workspace.settings.extra_links):
    designs["extended"] = steps[-1].network
name = widgets.network_choice("Design", "against_today", list(designs), label_visibility="collapsed")
pair = {"existing": today, name: designs[name]}
changes = analysis.link_changes(designs[name], today)

left, right = st.columns([6, 5], gap="medium")
with right:
    widgets.small_table(labels.comparison_text(analysis.compare(pair), problem.unit))
    if caveat := comparison_caveat(pair):
        st.warning(widgets.plain(caveat), icon=":material/warning:")
    shaded = widgets.choice(st.toggle, "Shade zones by gain or loss", "shade_gains", False)
    widgets.long_table(
        changes.sort_values(["change", "passengers"], ascending=[True, False]), "changes_from_today", height=215
    )
    for remark in (*workspace.existing_log.warnings, *workspace.existing_log.notes):
        st.caption(widgets.message(remark))
with left:
    shades = gain_shading(analysis.zone_gains(designs[name], today), problem.unit) if shaded else Layer()
    map_view.show_map(shades + network_layers.changes_layer(designs[name], changes), "changes", height=460)
