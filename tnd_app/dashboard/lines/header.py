"""The top of the Lines page: the fleet, the plan's main figures, and whatever is wrong."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from tnd_app.dashboard import districts, edits, progress, setting_widgets, widgets
from tnd_app.dashboard.lines.shown_plan import ShownPlan
from tnd_app.dashboard.period_field import period_field
from tnd_app.workspace.choices import Choices
from tnd_app.workspace.workspace import Workspace
from tnd_core import Plan
from tnd_core.analysis.districts import fringe_to_shorten, suggested_districts
from tnd_core.analysis.plans import compare_plans
from tnd_core.model.notice import Notice, warnings_among
from tnd_core.model.role import Role
from tnd_core.outputs.text import journey_findings, labels, plan_comparison_findings, plan_findings
from tnd_core.phrases import counted
from tnd_core.solvers.lines.failure import FleetError, NoPlanError


def fleet_controls(workspace: Workspace) -> None:
    results = workspace.results

    def mention_undo() -> None:
        if results.choices.lines.by_hand and workspace.choices.lines.edited is None:
            st.toast("The lines are planned afresh, except those that are fixed. Undo brings yours back.")

    slider, exact, period = st.columns([7, 2, 3], vertical_alignment="bottom", gap="medium")
    most = max(3 * results.suggested_fleet, results.fleet, 10)
    common: dict[str, Any] = {"on_change": mention_undo, "help": None}
    with slider:
        setting_widgets.custom(st.slider, "fleet", results.fleet, min_value=1, max_value=most, **common)
    with exact:
        setting_widgets.custom(st.number_input, "fleet", results.fleet, label="Vehicles", step=10, **common)
    with period:
        period_field(workspace)


def show_error(workspace: Workspace, shown: ShownPlan, today: Plan | None) -> None:
    error = shown.error
    if error is None:
        return
    over_capacity = isinstance(error, NoPlanError) and error.over_capacity
    if isinstance(error, FleetError) and not over_capacity and not workspace.choices.lines.fixed:
        _ways_to_reach_every_zone(workspace, shown, error)
        return
    if today and over_capacity and today.overloaded:
        _offer_capacity(today)
        return
    stays = "The last plan is still shown." if shown.plan else None
    st.error(widgets.message(error, stays), icon=":material/error:")
    if isinstance(error, FleetError):
        _fleet_button(error)


def _offer_capacity(today: Plan) -> None:
    """As on a railway, where a bus's capacity is the mistake and not the fleet."""
    most = math.ceil(today.peak_loads.max() / 10) * 10
    st.info(
        f"No plan was found for vehicles that hold {today.service.capacity:g} passengers. In this model, today's own "
        f"lines carry up to {today.peak_loads.max():,.0f} in one. Set your vehicles' capacity under Assumptions."
    )
    label = f"Use a capacity of {most:,}"
    st.button(label, type="primary", on_click=edits.edit, args=(label, Choices.with_setting, "capacity", most))


def _fleet_button(error: FleetError) -> None:
    label = f"Use {error.fleet:,} vehicles"
    st.button(label, on_click=edits.edit, args=(label, Choices.with_fleet, error.fleet, error.plan.lines))


def _ways_to_reach_every_zone(workspace: Workspace, shown: ShownPlan, error: FleetError) -> None:
    """Far zones with few trips can take more vehicles than a city has, which is no mistake of the planner's."""
    problem, fleet = workspace.problem, workspace.results.fleet
    wider, count = fringe_to_shorten(problem, fleet / error.fleet), suggested_districts(problem)
    text = f"No plan was found that reaches all {labels.zone_count(problem)} with {counted(fleet, 'vehicle')}."
    cause = "A few far zones take much of the running." if wider else None
    st.info(widgets.message(text, cause, "The last plan is still shown." if shown.plan else None))
    with st.container(horizontal=True):
        if wider:
            label = f"Leave out the fringe (up to {wider.fringe:.0%} of trips)"
            st.button(label, type="primary", on_click=partial(districts.merge, label, fringe=wider.fringe))
        if count:
            districts.merge_button(count, primary=not wider)
        _fleet_button(error)


def speed_offer(workspace: Workspace) -> None:
    """Where today's timetable runs at quite another speed, both plans look wrong."""
    lines, today = workspace.choices.today.lines, workspace.results.todays_plan

    def use(label: str, speed: int) -> None:
        fleet = workspace.results.fleet
        edits.edit(label, Choices.with_setting, "speed_kmh", speed)
        if (new_fleet := workspace.results.fleet) != fleet:
            st.toast(f"The fleet went from {fleet:,} to {new_fleet:,}, which today's lines need at that speed.")

    if lines and today and (notice := plan_comparison_findings.other_speed(lines, today)):
        speed = round(lines.speed_kmh or 0)
        label = f"Use {labels.speed(speed, workspace.problem.unit)}"
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":orange[:material/speed: {widgets.message(notice)}]", width="content")
            st.button(label, on_click=use, args=(label, speed))


def figures(workspace: Workspace, plan: Plan) -> None:
    lines, today = workspace.choices.today.lines, workspace.results.todays_plan
    plans: dict[str, Plan] = {Role.DESIGNED: plan}
    about_vehicles, about_cost = None, "For vehicle-hours, rests included, by the day and the cost under Assumptions."
    if lines and today:
        plans[Role.EXISTING] = today
        about_vehicles = plan_comparison_findings.todays_vehicles(lines, today)
        about_cost += " Today's lines are costed on that same day, so this is not today's budget."
    has_timetable = workspace.choices.door_to_door.existing is not None
    minutes = "Minutes in the sketch, with no walks" if has_timetable else "Minutes a trip, as a sketch"
    table = compare_plans(plans, workspace.choices.operation)
    metrics: dict[str, tuple[str, Callable[[float], str], Notice | str | None]] = {
        "perceived_minutes": (minutes, "{:.1f}".format, plan_findings.perceived(plan.service)),
        "no_change": ("Trips with no transfer", "{:.0%}".format, None),
        "vehicles": ("Vehicles needed", "{:,}".format, about_vehicles),
        "yearly_cost": (
            "Yearly cost",
            partial(labels.money, currency=workspace.choices.operation.currency),
            about_cost,
        ),
    }
    for column, (name, (label, as_text, explained)) in zip(st.columns(4), metrics.items(), strict=True):
        own, *todays = table[name].tolist()
        text = "–" if math.isnan(own) else as_text(own)
        if todays and not has_timetable:  # a sketch cannot be held against a real timetable
            text += f" :gray[:small[today {as_text(todays[0])}]]"
        column.metric(label, text, help=widgets.message(explained) or None)


def verdict(workspace: Workspace, shown: ShownPlan, plan: Plan) -> None:
    """Against a real timetable, from door to door. It keeps its height, so that the map does not jump."""
    if workspace.choices.door_to_door.existing is None or not plan.lines:
        return
    with st.container(height=52, border=False):
        if shown.search:
            st.caption("Once the search ends, these lines are held against today's timetable, from door to door.")
        elif judgement := progress.judgement(plan, patience=0):
            text = f"**{widgets.message(journey_findings.verdict(judgement))}**"
            doubt = journey_findings.flattery(judgement)
            missed = warnings_among(journey_findings.against_counts(judgement))
            cautions = widgets.message(doubt, *missed, *journey_findings.cautions(judgement))
            if doubt:
                text += " :orange[This flatters the plan.]"
            elif missed:
                text += " :orange[Some routes' riders are missing from your trips.]"
            st.markdown(text, help=cautions)


def status(workspace: Workspace, shown: ShownPlan, plan: Plan) -> None:
    """One line of warnings, or else of remarks, so that the map does not jump while it is being clicked."""
    results, warnings = workspace.results, []
    if not (shown.error or shown.search):
        warnings = list(plan_findings.broken_limits(plan, results.fleet, workspace.rules))
        today = None if workspace.choices.door_to_door.existing else results.todays_plan  # the verdict has the fleets
        if today and (uneven := plan_comparison_findings.uneven_fleets(plan, today)):
            warnings.append(uneven)
    if warnings:
        stays = "The lines stay as they are until you search further or change the fleet."
        text = widgets.message(*warnings, stays if results.edited_plan else None)
        st.markdown(f":orange[:material/warning: {text}]")
    elif shown.cut_short:
        st.markdown(f":orange[:material/timer: {widgets.message(plan_findings.CUT_SHORT)}]")
    else:
        trunk = plan_findings.trunk_summary(plan, shown.design, workspace.settings.trunk_share)
        st.markdown(f":gray[{widgets.message(trunk, plan_findings.load_summary(plan))}]")
