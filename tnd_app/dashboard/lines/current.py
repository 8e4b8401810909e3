"""The plan that the Lines page shows, and the controls above it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from tnd_app.dashboard import selection, session, waiting, widgets
from tnd_app.workspace.jobs import Job
from tnd_app.workspace.line_draft import LineDraft
from tnd_app.workspace.line_work import Ground
from tnd_app.workspace.workspace import Workspace
from tnd_core import Network, Plan, TndError
from tnd_core.analysis.plans import compare_plans
from tnd_core.outputs import labels, plan_findings
from tnd_core.solvers.lines.failure import FleetError
from tnd_core.trip_set import PERIODS, period

_PATIENCE = 0.6  # seconds before the best plan so far is shown


@dataclass(frozen=True)
class Current:
    plan: Plan | None
    ground: Ground
    design: Network
    search: Job[Plan] | None = None  # while it runs
    error: TndError | None = None


def apply(change: Callable[..., LineDraft], *arguments: Any) -> None:
    """A widget's callback."""
    edits = session.workspace().lines.edits
    with selection.refusal_kept():
        edits.change(change(edits.now, *arguments))


def set_service(**changes: Any) -> None:
    lines = session.workspace().lines
    with selection.refusal_kept():
        lines.edits.change(lines.draft.assuming(service=replace(lines.service, **changes)))


def current(workspace: Workspace) -> Current:
    lines, settings, tree = workspace.lines, workspace.settings, waiting.solution().network
    networks = workspace.networks(tree)
    if settings.lines_on == "extended" and (steps := waiting.extra_links(tree, settings.extra_links)):
        networks = replace(networks, extended=steps[-1].network)
    lines.wanted = True
    shown = Current(lines.edited, Ground.of(networks, workspace.rules, settings.lines_on), networks.design or tree)
    if shown.plan is None:
        job = lines.planning(shown.ground, settings)
        job.want(1)
        try:
            done = job.wait(0 if job.preview else _PATIENCE)
        except TndError as error:
            return replace(shown, plan=lines.standing, error=error)
        best = job.results[0] if done else job.preview
        shown = replace(shown, plan=best if isinstance(best, Plan) else lines.last, search=None if done else job)
    if lines.draft.edited is None and shown.plan != lines.last:
        workspace.view.line = None  # a search numbers its lines anew
    lines.last = shown.plan
    return shown


def fleet_controls(workspace: Workspace) -> None:
    lines, number = workspace.lines, workspace.number

    def keep(fleet: int) -> None:
        if lines.draft.edited is not None and fleet > 0:
            st.toast("The lines are planned afresh, except those that are fixed. Undo brings yours back.")
        apply(LineDraft.with_fleet, fleet)

    slider, exact, covering = st.columns([7, 2, 3], vertical_alignment="bottom", gap="medium")
    most = max(3 * lines.suggested_fleet, lines.fleet, 10)
    with slider:
        widgets.bound(st.slider, "Fleet", f"fleet {number}", lines.fleet, keep, min_value=1, max_value=most)
    with exact:
        widgets.bound(st.number_input, "Vehicles", f"vehicles {number}", lines.fleet, keep, step=10)
    with covering:
        period_choice(workspace)


def period_choice(workspace: Workspace) -> None:
    hours = workspace.lines.service.trip_hours
    names = PERIODS | ({} if hours in PERIODS else {hours: period(hours)})
    widgets.bound(
        st.selectbox,
        "What period do the trips cover?",
        f"period {workspace.number}",
        names[hours],
        lambda name: set_service(trip_hours=next(key for key in names if names[key] == name)),
        options=list(names.values()),
        help="This gives the peak hour's loads: a tenth of a day's trips, 1/60 of a week's, 1/250 of a month's.",
    )


def show_error(shown: Current, today: Plan | None) -> None:
    if shown.error is None:
        return
    stays = " The last plan is still shown." * (shown.plan is not None)
    told = str(shown.error).replace("raise the capacity", "raise the capacity, under Assumptions,")
    if today and "capacity" in told:
        told = f"{told} {plan_findings.todays_load(today)}"
    st.error(widgets.message(told + stays), icon=":material/error:")
    if isinstance(shown.error, FleetError):
        fleet, lines = shown.error.fleet, shown.error.plan.lines
        st.button(f"Use {fleet:,} vehicles", on_click=apply, args=(LineDraft.with_fleet, fleet, lines))


def speed_offer(workspace: Workspace) -> None:
    """Where today's timetable runs at quite another speed, both plans look wrong."""
    lines = workspace.lines
    if lines.timetable and lines.today and (told := plan_findings.other_speed(lines.timetable, lines.today)):
        speed = round(lines.timetable.speed_kmh or 0)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":orange[:material/speed: {told}]", width="content")
            st.button(f"Use {speed} km/h", on_click=set_service, kwargs={"speed_kmh": speed})


def figures(workspace: Workspace, plan: Plan) -> None:
    lines = workspace.lines
    existing = lines.scored(lines.timetable.lines, plan.service) if lines.timetable else None  # like with like
    table = compare_plans({"designed": plan} | ({"existing": existing} if existing else {}), lines.operation)
    why = plan_findings.todays_vehicles(lines.timetable, existing) if lines.timetable and existing else None
    cost = "By the service day and the hourly cost under Assumptions."
    cost += " Today's lines are costed on that same day, so this is not today's budget." * bool(existing)
    forms: dict[str, tuple[str, Callable[[float], str], str | None]] = {
        "perceived_minutes": ("Minutes a trip", "{:.1f}".format, plan_findings.perceived(plan.service)),
        "no_change": ("Trips with no change", "{:.0%}".format, None),
        "vehicles": ("Vehicles needed", "{:,}".format, why),
        "yearly_cost": ("Yearly cost", labels.money, cost),
    }
    for column, (name, (label, form, explained)) in zip(st.columns(4), forms.items(), strict=True):
        own, *today = table[name].tolist()
        against = f" :gray[:small[today {form(today[0])}]]" if today else ""
        column.metric(label, (form(own) if own == own else "–") + against, help=explained and widgets.plain(explained))


def status(workspace: Workspace, shown: Current, plan: Plan) -> None:
    """One line of warnings, or else of remarks, so that the map does not jump while it is being clicked."""
    lines = workspace.lines
    warnings = [] if shown.error or shown.search else plan_findings.warnings(plan, lines.fleet, workspace.rules)
    if lines.today and not (shown.search or shown.error) and (uneven := plan_findings.uneven_fleets(plan, lines.today)):
        warnings.append(uneven)
    trunk = plan_findings.trunk_summary(plan, shown.design, workspace.settings.trunk_share)
    if lines.draft.edited is not None and warnings:
        warnings.append("The lines stay as they are until you search further or change the fleet.")
    remarks = widgets.plain(f"{trunk} {plan_findings.load_summary(plan)}")
    st.markdown(f":orange[:material/warning: {widgets.plain(' '.join(warnings))}]" if warnings else f":gray[{remarks}]")
