"""The Lines page's answers: a journey, and what more vehicles buy. Each gives the map's marks."""

import pandas as pd
import streamlit as st

from tnd_app.dashboard import selection, showing, waiting, widgets
from tnd_app.dashboard.lines.current import Current
from tnd_app.workspace.line_work import CURVE_POINTS
from tnd_app.workspace.workspace import Workspace
from tnd_core import Plan
from tnd_core.analysis import plans
from tnd_core.network import Link
from tnd_core.outputs import charts, plan_findings
from tnd_core.outputs.maps.marks import Layer
from tnd_core.outputs.maps.network_layers import chosen_zones_layer
from tnd_core.outputs.maps.plan_layers import line_links, plan_layer


def journey(workspace: Workspace, shown: Current, plan: Plan) -> Layer:
    selection.zone_pickers(workspace)
    ends = workspace.view.origin, workspace.view.destination
    chosen = chosen_zones_layer(plan.problem, ends)
    if ends[0] is None or ends[1] is None or ends[0] == ends[1]:
        st.caption("Click two zones, one after the other.")
        return plan_layer(plan) + chosen
    alone, rides = plans.journey(plan, ends[0], ends[1])
    today = workspace.lines.today and plans.journey(workspace.lines.today, ends[0], ends[1])[0]
    st.markdown(widgets.plain(plan_findings.journey_summary(alone, today or None)))
    picked: dict[int, list[Link]] = {}
    for number, zones in zip(rides["line"], rides["zones"], strict=True):
        picked.setdefault(number - 1, []).extend(line_links(zones))
    if len(rides):
        with st.container(height=230):
            showing.small_table(rides.drop(columns="zones"))
            st.caption("Passengers board the first to come of the lines worth taking, so they share out among them.")
    return plan_layer(plan, picked=picked) + chosen


def more_vehicles(workspace: Workspace, shown: Current, plan: Plan) -> Layer:
    if shown.search or plan.uncarried_trips:
        st.caption("The curve is drawn once there is a finished plan that carries every trip.")
        return plan_layer(plan)
    job = workspace.lines.curve(shown.ground, plan, workspace.settings)
    job.want(CURVE_POINTS)
    busy, found = job.busy, list(job.results)
    if found and found[0]:
        st.markdown(plan_findings.more_vehicles(plan, found[0], workspace.lines.operation))
    marked = {"This plan": plan}
    if (today := workspace.lines.today) and not today.uncarried_trips:
        marked["Today"] = today
    marks = pd.concat(plans.fleet_curve([each]).assign(label=label) for label, each in marked.items())
    chart = charts.fleet_chart(plans.fleet_curve([plan, *filter(None, found)]), marks)
    showing.chart(chart, "What more vehicles buy", "fleet_curve", 240)
    st.caption(
        f"Planning for other fleets: {len(found)} of {CURVE_POINTS}…"
        if busy
        else "Each point is a plan from a short search."
    )
    if busy:
        waiting.while_busy(job, lambda: None, until=len(found) + 1, every=0.7)
    return plan_layer(plan)
