"""Showing a table in the dashboard. Each says which trips it uses."""

from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from tnd_app.dashboard import (
    downloads,
    session,
    widgets,
)
from tnd_core import Network
from tnd_core.analysis.comparison import fair_comparison
from tnd_core.outputs.text import (
    labels,
    network_findings,
    tables,
)

_STREAMLIT_FORMATS = {"{:.0%}": "percent", "{:.1%}": "percent", "{:.2%}": "percent", "{:+.2%}": "percent"}


def text_table(text: pd.DataFrame, *, of_trips: bool = True) -> None:
    st.html(tables.table_html(text, session.workspace().trips_in_use if of_trips else ""))


def small_table(table: pd.DataFrame, *, of_trips: bool = True) -> None:
    text_table(tables.as_text(table, session.workspace().problem), of_trips=of_trips)


def key_figures(networks: Mapping[str, Network]) -> None:
    text_table(tables.key_figures_text(fair_comparison(networks), session.workspace().problem))
    if caveat := network_findings.shared_trips(networks):
        st.caption(widgets.message(caveat))


def all_figures(networks: Mapping[str, Network]) -> None:
    table = fair_comparison(networks)
    text_table(tables.comparison_text(table, session.workspace().problem))
    downloads.csv_button(lambda: table, "comparison", "Table as CSV")


def long_table(
    table: pd.DataFrame, name: str, *, height: int = 280, everything: Callable[[], pd.DataFrame] | None = None
) -> None:
    """A table that scrolls and sorts, and downloads as `name`.csv."""
    workspace, columns = session.workspace(), {}
    unit, rows = workspace.problem.unit, tables.for_people(table, workspace.problem)
    for column in rows.select_dtypes("number"):
        form = labels.number_format(column) or (
            "{:,.0f}" if rows[column].abs().max() >= 100 or not (rows[column] % 1).any() else "{:,.2f}"
        )
        shown = _STREAMLIT_FORMATS.get(form) or "%" + form[2:-1]
        columns[labels.heading(column, unit)] = st.column_config.NumberColumn(format=shown)
    st.dataframe(
        tables.with_headings(rows, unit),
        hide_index=True,
        column_config=columns,
        height=min(height, 38 + 35 * max(len(table), 1)),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        downloads.csv_button(everything or (lambda: table), name)
        st.caption(widgets.escaped(workspace.trips_in_use), text_alignment="right")
