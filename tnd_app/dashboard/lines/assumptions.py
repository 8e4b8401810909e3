"""Everything that lines assume, where the planner can change it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from tnd_app.dashboard import selection, session, widgets
from tnd_app.dashboard.lines.current import set_service
from tnd_app.workspace.workspace import Workspace
from tnd_core import TndError
from tnd_core.operation import Band
from tnd_core.outputs import gtfs, labels
from tnd_core.service import km_per, parse_headways


def panel(workspace: Workspace) -> None:
    sections = {
        "Vehicles": _vehicles,
        "Passengers": _passengers,
        "Search": _search,
        "Day and cost": _day,
        "Feed": _feed,
    }
    for tab, section in zip(st.tabs(list(sections)), sections.values(), strict=True):
        with tab:
            section(workspace)


def _field(
    record: object, change: Callable[..., None], widget: Callable[..., Any], label: str, name: str, **options: Any
) -> None:
    value = getattr(record, name)
    value = float(value) if isinstance(value, int) else value
    numbers = {"format": "%g", "step": 1.0} if widget.__name__ == "number_input" else {}
    key = f"{name} {session.workspace().number}"
    widgets.bound(widget, label, key, value, lambda new: change(**{name: new}), **numbers | options)


def _set_operation(**changes: Any) -> None:
    lines = session.workspace().lines
    with selection.refusal_kept():
        lines.operation = replace(lines.operation, **changes)


def _set_headways(text: str) -> None:
    with selection.refusal_kept():
        set_service(headways=parse_headways(text))


def _vehicles(workspace: Workspace) -> None:
    service, (left, right) = workspace.lines.service, st.columns(2)
    field, unlimited = partial(_field, service, set_service), {"value": None, "placeholder": "No limit", "step": 10.0}
    own_times = km_per(workspace.problem.unit) is None
    explained = "Your own travel times are used." if own_times else None
    field(left.number_input, "Speed with stops (km/h)", "speed_kmh", disabled=own_times, help=explained)
    widgets.bound(
        *(
            right.number_input,
            "Layover (% of the round trip)",
            f"layover {workspace.number}",
            round(100.0 * service.layover, 6),
        ),
        lambda percent: set_service(layover=percent / 100),
        step=5.0,
        format="%g",
    )
    field(left.number_input, "Passengers in a vehicle, at most", "capacity", **unlimited)
    field(right.number_input, "Longest line (minutes one way)", "longest_line", **unlimited)
    text = ", ".join(f"{headway:g}" for headway in service.headways)
    widgets.bound(
        st.text_input, "Headways to choose from (minutes)", f"headways {workspace.number}", text, _set_headways
    )


def _passengers(workspace: Workspace) -> None:
    field = partial(_field, workspace.lines.service, set_service, st.number_input)
    field("A minute of waiting counts as (minutes)", "wait_weight", step=0.5)
    field("A change counts as (minutes)", "transfer_penalty")
    field("The peak hour has one trip in every", "trip_hours", value=None, placeholder="Not known")


def _search(workspace: Workspace) -> None:
    absent = {"extended": not workspace.settings.extra_links, "existing": not workspace.existing}
    options = [name for name in labels.LINES_ON if not absent.get(name)]
    again = partial(workspace.lines.edits.change, replace(workspace.lines.draft, edited=None))
    widgets.setting(
        st.selectbox, "Lines may use", "lines_on", options=options, format_func=labels.LINES_ON.get, on_change=again
    )
    usual = f"{workspace.lines.seconds(replace(workspace.settings, plan_seconds=None)):.0f}"
    explained = "A longer search finds a slightly better plan."
    widgets.setting(
        st.number_input,
        "Seconds to search",
        "plan_seconds",
        min_value=0.0,
        value=None,
        step=5.0,
        placeholder=usual,
        help=explained,
    )


def _day(workspace: Workspace) -> None:
    operation, (left, right) = workspace.lines.operation, st.columns([3, 2])
    bands = pd.DataFrame(operation.bands).astype({"factor": float})
    columns = {name: labels.heading(name, "") for name in bands}
    key = f"bands {workspace.number} {operation.bands}"
    edited = left.data_editor(bands, num_rows="dynamic", hide_index=True, column_config=columns, key=key, row_height=28)
    whole = tuple(Band(*row) for row in edited.dropna().itertuples(index=False))
    if whole != operation.bands and len(whole) == len(edited):
        try:
            workspace.lines.operation = replace(operation, bands=whole)
            st.rerun()
        except TndError as error:
            st.error(widgets.message(error))
    field = partial(_field, operation, _set_operation, right.number_input)
    field("Cost of a vehicle-hour", "hourly_cost", step=10.0, help="In your own currency.")
    field("Days in a year", "days_a_year", step=5.0)


def _feed(workspace: Workspace) -> None:
    lines, (left, right) = workspace.lines, st.columns(2)
    field, (first, last) = partial(_field, lines.operation, _set_operation), lines.operation.dates()
    field(left.text_input, "Agency", "agency")
    field(right.text_input, "Its web address", "agency_url")
    field(left.text_input, "First day", "feed_start", placeholder=str(first))
    field(right.text_input, "Last day", "feed_end", placeholder=str(last))
    field(
        left.text_input,
        "Time zone",
        "timezone",
        placeholder=gtfs.timezone(workspace.problem, lines.operation, lines.timetable),
    )
