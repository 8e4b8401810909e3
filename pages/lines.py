"""Lines and headways for a fleet."""

from functools import partial

import streamlit as st

from tnd_app.dashboard import frame, map_view, selection, showing, waiting, widgets
from tnd_app.dashboard.lines import assumptions, current, editing, questions
from tnd_app.workspace.line_draft import LineDraft
from tnd_app.workspace.steps import known_study
from tnd_app.workspace.workspace import unused_name
from tnd_core import Scenario
from tnd_core.analysis.plans import line_table
from tnd_core.outputs import labels, plan_findings
from tnd_core.outputs.gtfs import gtfs_bytes
from tnd_core.outputs.maps.network_layers import chosen_zones_layer
from tnd_core.outputs.maps.plan_layers import plan_layer

QUESTIONS = {"Journey": questions.journey, "More vehicles": questions.more_vehicles}

workspace = frame.start("Lines", "What does your fleet buy? Lines and headways are planned together.")
lines, view = workspace.lines, workspace.view
with widgets.errors_shown():
    current.fleet_controls(workspace)
shown = current.current(workspace)
plan, today = shown.plan, lines.today

with st.container(gap="xsmall"):  # always there, so that the map below is not rebuilt
    selection.show_refusal()
    current.show_error(shown, today)
    if plan:
        current.figures(workspace, plan)
        current.status(workspace, shown, plan)
    current.speed_offer(workspace)
if plan is None:
    if shown.search:
        st.info("Planning the lines. The very first time on a computer, this takes up to a minute longer.")
        waiting.while_busy(shown.search, lambda: shown.search and shown.search.preview and st.rerun())
    else:
        st.subheader("Assumptions", anchor=False)
        assumptions.panel(workspace)
    st.stop()
if view.line is not None and view.line >= len(plan.lines):
    view.line = None

left, right = st.columns([12, 13], gap="medium")
with right, st.container(gap="xsmall"):
    tabs = ["Lines", *QUESTIONS, "Assumptions"]
    tab = widgets.setting(
        st.segmented_control, "Show", "lines_tab", of=view, options=tabs, required=True, label_visibility="collapsed"
    )
    if tab in QUESTIONS:
        layer = QUESTIONS[tab](workspace, shown, plan)
    elif tab == "Lines":
        editing.panel(workspace, shown, plan)
        layer = plan_layer(plan, picked=None if view.line is None else {view.line: ()})
        layer += chosen_zones_layer(plan.problem, [view.origin] * view.drawing)
    else:
        assumptions.panel(workspace)
        layer = plan_layer(plan)
with left:
    map_view.show_map(
        layer, "lines", labels.PLANS["designed"], height=400, on_click=partial(editing.clicked, shown, plan)
    )

with right, st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    selection.undo_and_redo(lines.edits)
    if shown.search:
        st.button("Stop", type="primary", icon=":material/stop:", on_click=shown.search.stop.set)
        st.caption("Searching. This is the best plan so far.")
    else:
        label = "Plan the rest" if lines.draft.fixed else "Search further"
        explained = "Search again from these lines. Fixed lines stay as they are."
        st.button(label, type="primary", help=explained, on_click=current.apply, args=(LineDraft.planned_again, plan))
        if today:
            explained = "Take them up, to edit them, fix some, or search from them."
            st.button(
                "Work on today's lines", help=explained, on_click=current.apply, args=(LineDraft.showing, today.lines)
            )
        showing.csv_button(partial(line_table, plan), "lines", "CSV")
        if plan.lines:
            showing.download("GTFS feed", partial(gtfs_bytes, plan, lines.operation, lines.timetable), "gtfs.zip")
with right, st.container(horizontal=True, vertical_alignment="center"):
    explained = "As a scenario, to hold later plans against."
    if st.button("Keep this plan", type="tertiary", icon=":material/bookmark:", help=explained):
        name = unused_name(f"{plan.vehicles:,} vehicles", workspace.scenarios)
        study = known_study(workspace)
        network = study.results().get(study.proposal or "", shown.design)  # with its extra links
        workspace.scenarios[name] = Scenario(network, workspace.rules, plan, workspace.trips_name)
        st.toast(widgets.plain(f"Kept as ‘{name}’."))
    if st.button("Who gains and loses", type="tertiary", icon=":material/compare_arrows:"):
        view.choices["compared"] = "Lines"
        st.switch_page("pages/compare.py")
st.caption(widgets.plain(f"{plan_findings.NOT_PROVEN} {workspace.trips_in_use}"))
if today and lines.timetable:
    told = plan_findings.todays_vehicles(lines.timetable, today), plan_findings.shared_trips([plan, today])
    st.caption(widgets.plain(" ".join(told)))
if shown.search:
    seen = shown.search.preview
    waiting.while_busy(
        shown.search, lambda: shown.search and shown.search.preview is not seen and st.rerun(), every=0.7
    )
