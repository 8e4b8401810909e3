"""Everything that lines assume, where the planner can change it."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from tnd_app.dashboard import setting_widgets, widgets
from tnd_app.workspace.choices import SETTINGS
from tnd_app.workspace.workspace import Workspace
from tnd_core import TndError
from tnd_core.model.declarations import Group, OneOf
from tnd_core.model.operation import Band
from tnd_core.model.service import KM_IN_A_MILE, MILES, km_per
from tnd_core.outputs.files import gtfs
from tnd_core.outputs.text import labels


def panel(workspace: Workspace) -> None:
    vehicles, passengers, search, day, feed = st.tabs(["Vehicles", "Passengers", "Search", "Day and cost", "Feed"])
    with vehicles:
        has_own_times = km_per(workspace.problem.unit) is None
        if is_in_miles := workspace.problem.unit == MILES:
            _speed_in_miles(workspace)
        setting_widgets.panel(Group.VEHICLES, skip=["speed_kmh"] if has_own_times or is_in_miles else [], columns=2)
    with passengers:
        setting_widgets.panel(Group.PASSENGERS)
    with search:
        _links_field(workspace)
        setting_widgets.panel(Group.LINES, skip=["fleet", "lines_on"])
    with day:
        left, right = st.columns([3, 2])
        with left:
            _bands_editor(workspace)
        with right:
            setting_widgets.panel(Group.DAY)
    with feed:
        choices = workspace.choices
        setting_widgets.panel(Group.FEED, skip=["timezone"], columns=2)
        usual = gtfs.timezone(choices.problem, choices.operation, choices.today.lines)
        setting_widgets.field("timezone", placeholder=usual)


def _speed_in_miles(workspace: Workspace) -> None:
    mph = round(workspace.choices.service.speed_kmh / KM_IN_A_MILE, 1)
    label = "Speed with stops (mph)"
    setting_widgets.custom(
        st.number_input, "speed_kmh", mph, label=label, read=lambda mph: mph * KM_IN_A_MILE, step=1.0, format="%g"
    )


def _links_field(workspace: Workspace) -> None:
    results, kind = workspace.results, SETTINGS["lines_on"].kind
    assert isinstance(kind, OneOf)
    offered = results.lines_on_offer
    setting_widgets.custom(st.selectbox, "lines_on", results.lines_on, options=offered, format_func=kind.labels.get)


def _bands_editor(workspace: Workspace) -> None:
    choices = workspace.choices
    operation = choices.operation
    bands = pd.DataFrame(operation.bands).astype({"factor": float})
    columns = {name: labels.heading(name, "") for name in bands}
    key = f"bands {workspace.key} {workspace.history.jumps} {operation.bands}"
    edited = st.data_editor(bands, num_rows="dynamic", hide_index=True, column_config=columns, key=key, row_height=28)
    if edited.isna().any(axis=None):  # a row is still being typed
        return
    try:
        changed = replace(operation, bands=[Band(*row) for row in edited.itertuples(index=False)])
    except TndError as error:
        st.error(widgets.message(error))
        return
    if changed != operation:
        workspace.edit("The service day", replace(choices, operation=changed).with_lines(choices.lines))
        st.rerun()
