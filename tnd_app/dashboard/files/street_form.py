"""The Data page's form for streets, and what became of them."""

import pandas as pd
import streamlit as st

from tnd_app.dashboard import map_view, session, showing, widgets
from tnd_app.dashboard.files import forms
from tnd_app.dashboard.files.uploads import FileForm
from tnd_app.workspace import moving
from tnd_app.workspace.workspace import Workspace
from tnd_core import Problem, RuleConflictError
from tnd_core.analysis.streets import join_table, roundabout_table
from tnd_core.inputs.options import complete
from tnd_core.inputs.supply.streets.distances import read_streets, with_streets
from tnd_core.outputs.maps.city_layers import joins_layer
from tnd_core.rules import constraints

_UNITS = {"km": "Kilometres", "min": "Travel minutes"}
_TOLD = "streets changed"


def street_form(workspace: Workspace) -> None:
    form, (left, right) = session.form("streets"), st.columns(2)
    with left:
        kinds = "An .osm.pbf or .osm extract, as from download.geofabrik.de or extract.bbbike.org, or road centrelines."
        forms.file_field(form, "streets", "An OpenStreetMap extract, or a GIS file of roads", kinds)
        forms.place_choice(form)
    with right:
        with st.container(horizontal=True):
            unit = forms.field(
                form,
                st.segmented_control,
                "Measure links in",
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
                _move(workspace, problem, "Links now follow the streets.")
            st.rerun()
        if workspace.streets and st.button("Remove the streets"):
            form.error = None
            _move(workspace, with_streets(workspace.problem, None), "Links are straight again.")
            st.rerun()
    if told := st.session_state.pop(_TOLD, None):
        with st.container(key="result"):
            st.success(widgets.plain(told), icon=":material/check_circle:")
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
            table, hide_index=True, disabled=["Class"], key=f"speeds {workspace.number}", row_height=28
        )
        st.caption("Press ‘Follow these streets’ to use them.")
    return changed | {name: speed for name, speed in edited.itertuples(index=False) if speed != speeds[name]}


def _move(old: Workspace, problem: Problem, told: str) -> None:
    session.update(new := moving.moved_to(old, problem))
    if old.rules or old.scenarios or old.existing or old.draft.edited or old.lines.edited:
        told += " Your rules, edits, scenarios and today's network were kept, and are scored again."
    if old.rules.longest_link and not new.rules.longest_link:
        told += f" The longest link was in {old.problem.unit}, so it was lifted: set it again in {problem.unit}."
    try:
        constraints(problem, new.rules)
    except RuleConflictError as error:
        session.form("streets").error = RuleConflictError(f"With these distances your rules no longer fit. {error}")
    st.session_state[_TOLD] = told


def street_facts(workspace: Workspace) -> None:
    problem, streets = workspace.problem, workspace.streets
    if streets is None:
        return
    left, right = st.columns(2, gap="medium")
    with left:
        for warning in (text for text in problem.account.warnings if text in streets.facts.remarks):
            st.warning(widgets.message(warning), icon=":material/warning:")
        for note in (text for text in problem.account.notes if text in streets.facts.remarks):
            st.caption(widgets.message(note))
        joins, detours = st.tabs(["Where zones join", "Long ways round"])
        with joins:
            showing.long_table(join_table(problem), "street_joins", height=215)
        with detours:
            showing.long_table(roundabout_table(problem), "street_detours", height=215)
    with right:
        map_view.show_map(joins_layer(problem), "joins", "Where the zones join the streets", height=420)
