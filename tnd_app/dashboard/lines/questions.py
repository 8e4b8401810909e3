"""The Lines page's answers: a journey, and what more vehicles buy. Each gives the map's marks."""

import pandas as pd
import streamlit as st

from tnd_app.dashboard import (
    chart_view,
    progress,
    selection,
    table_view,
    widgets,
)
from tnd_app.dashboard.lines.shown_plan import ShownPlan
from tnd_app.workspace import tasks
from tnd_app.workspace.tasks import CURVE_POINTS
from tnd_app.workspace.workspace import Workspace
from tnd_core import Plan
from tnd_core.analysis import plans
from tnd_core.model.network import Link
from tnd_core.outputs import charts
from tnd_core.outputs.maps.marks import Layer
from tnd_core.outputs.maps.network_layers import chosen_zones_layer
from tnd_core.outputs.maps.plan_layers import line_links, plan_layer
from tnd_core.outputs.text import (
    plan_findings,
)


def journey(workspace: Workspace, shown: ShownPlan, plan: Plan) -> Layer:
    selection.zone_pickers(workspace)
    ends = workspace.view.origin, workspace.view.destination
    chosen = chosen_zones_layer(plan.problem, ends)
    if ends[0] is None or ends[1] is None or ends[0] == ends[1]:
        st.caption("Click two zones, one after the other.")
        return plan_layer(plan) + chosen
    alone, rides = plans.journey(plan, ends[0], ends[1])
    todays_plan = workspace.results.todays_plan
    today = plans.journey(todays_plan, ends[0], ends[1])[0] if todays_plan else None
    st.markdown(widgets.message(plan_findings.journey_summary(alone, today)))
    picked: dict[int, list[Link]] = {}
    for number, zones in zip(rides["line"], rides["zones"], strict=True):
        picked.setdefault(number - 1, []).extend(line_links(zones))
    if len(rides):
        with st.container(height=230):
            table_view.small_table(rides.drop(columns="zones"))
            st.caption("Passengers board the first to come of the lines worth taking, so they share out among them.")
    return plan_layer(plan, picked=picked) + chosen


def more_vehicles(workspace: Workspace, shown: ShownPlan, plan: Plan) -> Layer:
    if shown.search or plan.uncarried_trips:
        st.caption("The curve is drawn once there is a finished plan that carries every trip.")
        return plan_layer(plan)
    seconds = min(workspace.settings.plan_seconds or max(workspace.problem.zones / 50, 1), 30) / 3  # for each point
    job = workspace.jobs.start(tasks.fleet_curve(workspace.choices, shown.links, plan, seconds), CURVE_POINTS)
    busy, found = job.busy, list(job.results)
    if found and found[0]:
        st.markdown(widgets.message(plan_findings.more_vehicles(plan, found[0], workspace.choices.operation)))
    marked = {"This plan": plan}
    if (today := workspace.results.todays_plan) and not today.uncarried_trips:
        marked["Today"] = today
    marks = pd.concat(plans.fleet_curve([each]).assign(label=label) for label, each in marked.items())
    chart = charts.fleet_chart(plans.fleet_curve([plan, *filter(None, found)]), marks)
    chart_view.show_chart(chart, "What more vehicles buy", "fleet_curve", 240)
    st.caption(
        f"Planning for other fleets: {len(found)} of {CURVE_POINTS}…"
        if busy
        else "Each point is a plan from a short search."
    )
    if busy:
        progress.while_busy(job, until=len(found) + 1, every=0.7)
    return plan_layer(plan)
