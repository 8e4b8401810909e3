"""The best few changes to today's timetable."""

import streamlit as st

from tnd_app.dashboard import frame, map_view, widgets
from tnd_app.dashboard.improve import by_hand, curves, keeping, searching, steps
from tnd_app.dashboard.journeys.files import counts_form
from tnd_app.dashboard.today_offer import ask_for_a_timetable
from tnd_core.outputs.maps.change_layers import step_layer
from tnd_core.outputs.text import change_findings

CHANGES, BY_HAND, HOURS, COUNTS, KEEP = "Changes", "By hand", "Hours", "Route counts", "Keep"
VIEW = "improve view"
MAP_HEIGHT = 400

workspace = frame.start("Improve", "Which few changes to today's timetable would do most, for the same vehicles?")
if workspace.choices.door_to_door.existing is None:
    ask_for_a_timetable(workspace)

job = searching.job(workspace)
found = job.results[0] if job and job.results else None
slider, buttons = st.columns([7, 5], vertical_alignment="bottom", gap="medium")
with buttons, st.container(horizontal=True, horizontal_alignment="right", gap="xsmall", wrap=False):
    searching.limits_and_button(workspace, job)
if job and job.busy:
    workspace.view.widgets[VIEW] = CHANGES  # so that its result is in view when it ends
    searching.best_so_far(workspace, job, MAP_HEIGHT)
    st.stop()

chosen = steps.chosen(workspace, found)
with slider:
    steps.slider(workspace, found)
with st.container(gap="xsmall"):  # always there, so that the map below is not rebuilt
    steps.verdict(workspace, job, chosen)

left, right = st.columns([7, 5], gap="medium")
with left:
    map_view.show_map(step_layer(chosen), "improve", "The changes to today's timetable", height=MAP_HEIGHT)
with right, st.container(gap="xsmall"):
    offer = {"options": [CHANGES, BY_HAND, HOURS, COUNTS, KEEP], "required": True, "label_visibility": "collapsed"}
    view = widgets.page_field(st.pills, "Show", VIEW, CHANGES, **offer)
    if view == BY_HAND:
        by_hand.panel(workspace, chosen)
    elif view == HOURS:
        curves.hours(workspace, chosen)
    elif view == COUNTS:
        counts_form(workspace, chosen.today)
    elif view == KEEP:
        keeping.panel(workspace, chosen)
    elif found and found.changes:
        curves.steps(workspace, found)
        steps.this_step(workspace, found)
    elif not found:
        st.info("Press ‘Find changes’. By default they need no more hours or vehicles than today's timetable.")

steps.whole_list(found or chosen)
st.caption(
    widgets.message(*(each for each in change_findings.cautions(chosen) if each.code != change_findings.NO_COUNTS))
)
