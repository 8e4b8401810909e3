"""The Data page's form for streets, and what became of them."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd
import streamlit as st

from tnd_app.dashboard import (
    map_view,
    session,
    table_view,
    widgets,
)
from tnd_app.dashboard.files import forms
from tnd_app.dashboard.uploads import FileForm
from tnd_app.workspace import rebasing
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, Problem, RuleConflictError
from tnd_core.analysis.streets import join_table, roundabout_table
from tnd_core.inputs.options import ReadOptions, complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets.distances import read_streets, with_streets
from tnd_core.inputs.supply.streets.footpaths import read_footpaths
from tnd_core.model.door_to_door import Footpaths
from tnd_core.model.problem import located
from tnd_core.model.rules import constraints
from tnd_core.outputs.maps.city_layers import joins_layer

_UNITS = {"km": "Kilometres", "min": "Travel minutes"}
_OUTCOME = "streets changed"


def street_form(workspace: Workspace) -> None:
    form = session.form("streets")
    left, right = st.columns(2)
    with left:
        kinds = "An .osm.pbf or .osm extract, as from download.geofabrik.de or extract.bbbike.org, or road centrelines."
        forms.file_field(form, "streets", "An OpenStreetMap extract, or a GIS file of roads", kinds)
        forms.place_choice(form)
    with right:
        with st.container(horizontal=True):
            unit = forms.option_field(
                form,
                st.segmented_control,
                "unit",
                "km",
                options=list(_UNITS),
                format_func=_UNITS.get,
                required=True,
            )
            forms.crs_field(form)
        speeds = _speeds(workspace, form) if unit == "min" else {}
    forms.questions(form, 4)
    file = form.file("streets")
    with st.container(horizontal=True):
        if st.button("Follow these streets", type="primary", disabled=file is None) and file:
            given = {"unit": unit, "crs": form.values["crs"] or None, "street_speeds": speeds}
            if problem := forms.attempt(
                form, lambda log: read_streets(workspace.problem, file, complete(given | form.answers), log)
            ):
                form.values["speeds"] = speeds
                paths = _footpaths(file, problem, complete(given | form.answers))
                _rebase(workspace, problem, paths, "Follow the streets", "Links now follow the streets.")
            st.rerun()
        if workspace.streets and st.button("Remove the streets"):
            form.error = None
            _rebase(
                workspace,
                with_streets(workspace.problem, None),
                None,
                "Remove the streets",
                "Links are straight again.",
            )
            st.rerun()
    if outcome := st.session_state.pop(_OUTCOME, None):
        with st.container(key="result"):
            st.success(widgets.escaped(outcome), icon=":material/check_circle:")
        forms.scroll_to_the_result()


def _speeds(workspace: Workspace, form: FileForm) -> dict[str, float]:
    """The speeds that the planner has changed."""
    changed = form.values.setdefault("speeds", {})
    if not (workspace.streets and (speeds := workspace.streets.facts.speeds)):
        st.caption("Each class of street has a speed. Once they are read, you can change those here.")
        return changed
    with st.popover("Speeds for each class"):
        table = pd.DataFrame({"Class": list(speeds), "km/h": list(speeds.values())})
        edited = st.data_editor(
            table, hide_index=True, disabled=["Class"], key=f"speeds {workspace.key} {speeds}", row_height=28
        )
        st.caption("Press ‘Follow these streets’ to use them.")
    return changed | {name: speed for name, speed in edited.itertuples(index=False) if speed != speeds[name]}


def _footpaths(file: Path, problem: Problem, options: ReadOptions) -> Footpaths | None:
    """None where nobody can walk on these streets. The Journeys page then says that walks are straight."""
    with st.spinner("Reading the footpaths…"), suppress(InputError):
        return read_footpaths(file, located(problem, "streets").nodes[: problem.zones], options, ReadLog())
    return None


def _rebase(workspace: Workspace, problem: Problem, paths: Footpaths | None, step: str, outcome: str) -> None:
    old = workspace.choices
    study = rebasing.with_names_of_places(workspace, problem)
    workspace.rebase(step, replace(study, door_to_door=replace(study.door_to_door, paths=paths), judgement=None))
    if old.rules or old.scenarios or old.today.network or old.network.edited or old.lines.edited:
        outcome += " Your rules, edits, scenarios and today's network were kept, and are scored again."
    if old.rules.longest_link and not workspace.rules.longest_link:
        outcome += f" The longest link was in {old.problem.unit}, so it was lifted: set it again in {problem.unit}."
    try:
        constraints(problem, workspace.rules)
    except RuleConflictError as error:
        session.form("streets").error = RuleConflictError(f"With these distances your rules no longer fit. {error}")
    st.session_state[_OUTCOME] = outcome


def street_facts(workspace: Workspace) -> None:
    problem, streets = workspace.problem, workspace.streets
    if streets is None:
        return
    left, right = st.columns(2, gap="medium")
    with left:
        widgets.show_notices(sorted(streets.facts.notices, key=lambda notice: not notice.is_warning))
        joins, detours = st.tabs(["Where zones join", "Long ways round"])
        with joins:
            table_view.long_table(join_table(problem), "street_joins", height=215)
        with detours:
            table_view.long_table(roundabout_table(problem), "street_detours", height=215)
    with right:
        map_view.show_map(joins_layer(problem), "joins", "Where the zones join the streets", height=420)
