"""Lines and headways for a fleet."""

from dataclasses import replace
from functools import partial

import streamlit as st

from tnd_app.dashboard import downloads, edits, frame, map_view, progress, widgets
from tnd_app.dashboard.lines import assumptions, editing, header, questions
from tnd_app.dashboard.lines.shown_plan import ShownPlan, shown_plan
from tnd_app.workspace.choices import Choices, unused_name
from tnd_app.workspace.jobs import Job
from tnd_app.workspace.line_edits import LineEdits
from tnd_app.workspace.steps import known_study
from tnd_core import Plan
from tnd_core.analysis.plans import line_table
from tnd_core.model.role import Role
from tnd_core.outputs.files.gtfs import gtfs_bytes
from tnd_core.outputs.maps.marks import Layer
from tnd_core.outputs.maps.network_layers import chosen_zones_layer
from tnd_core.outputs.maps.plan_layers import plan_layer
from tnd_core.outputs.report.sections import Topic
from tnd_core.outputs.text import journey_findings, labels, plan_comparison_findings, plan_findings

QUESTIONS = {"Journey": questions.journey, "More vehicles": questions.more_vehicles}

workspace = frame.start("Lines", "What does your fleet buy? Lines and headways are planned together.")
choices, view = workspace.choices, workspace.view


def follow(search: Job[Plan], seen: Plan | None) -> None:
    """Draw the page again whenever the search has a better plan than the one `seen`."""

    def look() -> None:
        if search.preview is not None and search.preview is not seen:
            st.rerun()

    progress.while_busy(search, look, every=0.7)


def side_panel(shown: ShownPlan, plan: Plan) -> Layer:
    """Returns what the map should show beside it."""
    offer = {"options": ["Lines", *QUESTIONS, "Assumptions"], "required": True, "label_visibility": "collapsed"}
    tab = widgets.view_field(st.segmented_control, "Show", "lines_tab", **offer)
    if tab in QUESTIONS:
        return QUESTIONS[tab](workspace, shown, plan)
    if tab == "Assumptions":
        assumptions.panel(workspace)
        return plan_layer(plan)
    editing.panel(workspace, shown, plan)
    layer = plan_layer(plan, picked=None if view.line is None else {view.line: ()})
    return layer + chosen_zones_layer(plan.problem, [view.origin]) if view.drawing else layer


def search_buttons(shown: ShownPlan, plan: Plan, today: Plan | None) -> None:
    if shown.search:
        st.button("Stop", type="primary", icon=":material/stop:", on_click=shown.search.stop.set)
        st.caption("Searching. This is the best plan so far.")
        return
    label = "Plan the rest" if choices.lines.fixed else "Search further"
    explained = "Search again from these lines. Fixed lines stay as they are."
    st.button(
        label, type="primary", help=explained, on_click=edits.edit_lines, args=(label, LineEdits.search_further, plan)
    )
    if today:
        label, explained = "Work on today's lines", "Take them up, to edit them, fix some, or search from them."
        st.button(label, help=explained, on_click=edits.edit_lines, args=(label, LineEdits.take_up, today.lines))
    downloads.csv_button(partial(line_table, plan), "lines", "CSV")
    if plan.lines:
        downloads.button("GTFS feed", partial(gtfs_bytes, plan, choices.operation, choices.today.lines), "gtfs.zip")


def keep_as_scenario(shown: ShownPlan, plan: Plan) -> None:
    name = unused_name(f"{plan.vehicles:,} vehicles", workspace.choices.scenarios)
    study = known_study(workspace.results)
    network = study.results().get(study.proposal or "", shown.design)  # with its extra links
    edits.edit(f"Keep the scenario ‘{name}’", Choices.with_scenario, name, network, plan)
    st.toast(widgets.escaped(f"Kept as ‘{name}’."))


def include_in_study(wanted: bool) -> None:
    label = "Include the lines in the report" if wanted else "Leave the lines out of the report"
    edits.edit(label, lambda old: replace(old, lines=replace(old.lines, wanted=wanted)))


def further_steps(shown: ShownPlan, plan: Plan) -> None:
    key = f"lines wanted {workspace.key}"
    widgets.bound(st.checkbox, "Include the lines in the report", key, choices.lines.wanted, include_in_study)
    st.button(
        "Keep this plan",
        type="tertiary",
        icon=":material/bookmark:",
        help="As a scenario, to hold later plans against.",
        on_click=keep_as_scenario,
        args=(shown, plan),
    )
    if st.button("Who gains and loses", type="tertiary", icon=":material/compare_arrows:"):
        view.widgets["compared"] = Topic.LINES.value
        st.switch_page("pages/compare.py")


with widgets.errors_shown():
    header.fleet_controls(workspace)
shown = shown_plan(workspace)
plan, today = shown.plan, workspace.results.todays_plan

with st.container(gap="xsmall"):  # always there, so that the map below is not rebuilt
    header.show_error(workspace, shown, today)
    if plan:
        header.figures(workspace, plan)
        header.verdict(workspace, shown, plan)
        header.status(workspace, shown, plan)
    header.speed_offer(workspace)
if plan is None:
    if shown.search:
        st.info("Planning the lines. The very first time on a computer, this takes up to a minute longer.")
        follow(shown.search, None)
    else:
        st.subheader("Assumptions", anchor=False)
        assumptions.panel(workspace)
    st.stop()
if view.line is not None and view.line >= len(plan.lines):
    view.line = None

left, right = st.columns([13, 11], gap="medium")
with right, st.container(gap="xsmall"):
    layer = side_panel(shown, plan)
with left:
    on_click = partial(editing.clicked, shown, plan)
    map_view.show_map(layer, "lines", labels.plan_title(Role.DESIGNED), height=400, on_click=on_click)
with right, st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    search_buttons(shown, plan, today)
with right, st.container(horizontal=True, vertical_alignment="center"):
    further_steps(shown, plan)

st.caption(widgets.message(plan_findings.NOT_PROVEN, workspace.trips_in_use))
if today and choices.today.lines:
    has_verdict = choices.door_to_door.existing is not None  # it gives today's real fleet
    vehicles = None if has_verdict else plan_comparison_findings.todays_vehicles(choices.today.lines, today)
    st.caption(widgets.message(journey_findings.SKETCH, vehicles, plan_comparison_findings.shared_trips([plan, today])))
if shown.search:
    follow(shown.search, shown.search.preview)
