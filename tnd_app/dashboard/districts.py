"""Merging zones into districts and leaving out the fringe: the form, and the offer that other pages make."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from tnd_app.dashboard import downloads, edits, map_view, progress, session, table_view, widgets
from tnd_app.workspace import rebasing
from tnd_app.workspace.choices import unused_name
from tnd_app.workspace.jobs import Job, Task
from tnd_app.workspace.workspace import Workspace
from tnd_core import Network
from tnd_core.analysis.districts import (
    district_table,
    has_work_on_zones,
    hubs_by_district_count,
    merging_of,
    suggested_districts,
)
from tnd_core.model.declarations import settings_of
from tnd_core.model.notice import DISTRICTS, FRINGE
from tnd_core.model.problem import as_read
from tnd_core.model.zoning import Merging
from tnd_core.outputs.maps.structure_layers import districts_layer
from tnd_core.outputs.text import labels, structure_findings

_NO_COLUMN = "No column"


def merge(label: str, **changes: object) -> None:
    """For a callback. Edits, rules and scenarios name zones, so where there are any, their study is left as it is."""
    workspace = session.workspace()
    with edits.refusal_kept():
        asked = replace(merging_of(workspace.problem), **changes)  # type: ignore[arg-type]
        study = rebasing.on_merging(workspace, asked)
        if not has_work_on_zones(workspace.choices.to_study()):
            workspace.rebase(label, study)
            return
        taken = [entry.summary.name for entry in session.store().recent()]
        merged = Workspace.of(replace(study, name=unused_name(study.name, taken)))
        merged.view.widgets |= workspace.view.widgets
        session.start(merged)
        st.session_state[session.BANNER] = (
            "Your edits, rules and scenarios belong to the other zones, so this is a new study. "
            f"They are still in ‘{study.name}’, among the saved studies on the Data page."
        )


def merge_button(count: int, *, primary: bool = True) -> None:
    label = f"Merge into {count} districts"
    on_click = partial(merge, label, districts=count, district_column="")
    st.button(label, type="primary" if primary else "secondary", on_click=on_click)


def offer(workspace: Workspace) -> None:
    """Where the trips are too thin for the zones."""
    place = st.empty()  # always there, so that the map below is not rebuilt
    if (count := suggested_districts(workspace.problem)) and (thin := structure_findings.thin_trips(workspace.problem)):
        with place.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":orange[:material/warning: {widgets.message(thin.summary)}]", width="content")
            merge_button(count)


def districts_form(workspace: Workspace) -> None:
    problem = workspace.problem
    offer(workspace)
    left, right = map_view.map_and_panel()
    with left:
        map_view.show_map(districts_layer(problem), "districts", labels.zone_count(problem), height=430)
    with right:
        _fields(workspace)
        widgets.show_notices(notice for notice in problem.account.notices if notice.code in (DISTRICTS, FRINGE))
        if problem.known.zoning:
            with st.container(horizontal=True):
                undone = "Back to the zones", vars(Merging())
                st.button(undone[0], on_click=partial(merge, undone[0], **undone[1]))
                downloads.csv_button(partial(district_table, problem), "districts", "Districts as CSV")
        if merging_of(problem).districts:
            _hubs(workspace, progress.wait_for_tree().network)


def _fields(workspace: Workspace) -> None:
    asked, declared, zones = merging_of(workspace.problem), settings_of(Merging), as_read(workspace.problem)
    count, fringe = st.columns(2)
    widgets.bound(
        count.number_input,
        "Districts",
        f"districts {workspace.key}",
        asked.districts,
        lambda districts: merge("The number of districts", districts=districts, district_column=""),
        value=None,
        min_value=2,
        step=5,
        placeholder="None",
        help=declared["districts"].help,
    )
    widgets.bound(
        fringe.number_input,
        "Fringe (% of trips)",
        f"fringe {workspace.key}",
        round(100.0 * asked.fringe, 6),
        lambda percent: merge("Leave out the fringe", fringe=percent / 100),
        min_value=0.0,
        step=1.0,
        format="%g",
        help=declared["fringe"].help,
    )
    if zones.known.groupings:
        by_name = {name.casefold(): name for name in zones.known.groupings}
        widgets.bound(
            st.selectbox,
            "Or merge by a column",
            f"district column {workspace.key}",
            asked.district_column
            if asked.district_column in zones.known.groupings
            else by_name.get(asked.district_column.casefold(), ""),
            lambda column: merge("Merge by a column", district_column=column, districts=None),
            options=["", *zones.known.groupings],
            format_func=lambda column: column or _NO_COLUMN,
            help=declared["district_column"].help,
        )


def _hubs(workspace: Workspace, tree: Network) -> None:
    def work(job: Job[pd.DataFrame]) -> Iterator[pd.DataFrame]:
        yield hubs_by_district_count(tree)

    job = workspace.jobs.start(Task("other districts", tree.problem, (tree,), work))
    with widgets.errors_shown():
        if not job.wait(1.5):
            progress.while_busy(job, partial(st.caption, "Trying other numbers of districts…"))
            return
    if not (holds := job.results[0]).empty:
        st.markdown("**Is it still a main hub with this many districts?**")
        table = holds.sort_index(axis=1).rename(columns=str).reset_index()
        table_view.small_table(table, of_trips=False)
