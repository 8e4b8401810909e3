"""Tables and charts on a page, and their downloads. Each says which trips it uses."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd
import streamlit as st

from tnd_app.dashboard import session
from tnd_app.dashboard.widgets import plain
from tnd_core import Network
from tnd_core.analysis.comparison import comparison_caveat, fair_comparison
from tnd_core.outputs import files, gis, labels, tables

if TYPE_CHECKING:
    import altair as alt

_STREAMLIT_FORMATS = {"{:.0%}": "percent", "{:.1%}": "percent", "{:.2%}": "percent", "{:+.2%}": "percent"}


def text_table(text: pd.DataFrame, *, of_trips: bool = True) -> None:
    st.html(tables.table_html(text, session.workspace().trips_in_use * of_trips))


def small_table(table: pd.DataFrame) -> None:
    text_table(tables.as_text(table, session.workspace().problem))


def comparison(networks: Mapping[str, Network]) -> pd.DataFrame:
    table = fair_comparison(networks)
    text_table(tables.comparison_text(table, session.workspace().problem))
    if caveat := comparison_caveat(networks):
        st.info(plain(caveat))
    return table


def long_table(
    table: pd.DataFrame, name: str, *, height: int = 280, everything: Callable[[], pd.DataFrame] | None = None
) -> None:
    """A table that scrolls and sorts, and downloads as `name`.csv."""
    workspace, columns = session.workspace(), {}
    unit = workspace.problem.unit
    for column in table.select_dtypes("number"):
        form = labels.number_format(column) or (
            "{:,.0f}" if table[column].abs().max() >= 100 or not (table[column] % 1).any() else "{:,.2f}"
        )
        shown = _STREAMLIT_FORMATS.get(form) or "%" + form[2:-1]
        columns[labels.heading(column, unit)] = st.column_config.NumberColumn(format=shown)
    st.dataframe(
        tables.with_headings(tables.with_names(table, workspace.problem), unit),
        hide_index=True,
        column_config=columns,
        height=min(height, 38 + 35 * max(len(table), 1)),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        csv_button(everything or (lambda: table), name)
        st.caption(plain(workspace.trips_in_use), text_alignment="right")


def download(label: str, content: Callable[[], bytes], file_name: str, **options: Any) -> None:
    """The content is made only if the button is pressed."""
    options.setdefault("type", "tertiary")
    st.download_button(
        label, content, file_name, key=f"download {file_name}", on_click="ignore", icon=":material/download:", **options
    )


def csv_button(table: Callable[[], pd.DataFrame], name: str, label: str = "CSV") -> None:
    workspace = session.workspace()
    problem, trips_name = workspace.problem, workspace.trips_name if workspace.other_trips else None
    download(
        label, lambda: files.csv_bytes(tables.for_a_file(table(), problem, trips_name)), f"{name}.csv", mime="text/csv"
    )


def geojson_button(network: Network, name: str) -> None:
    settings = session.workspace().settings
    download(
        "Network as GeoJSON",
        lambda: gis.geojson_bytes(gis.link_features(network, settings)),
        f"{name}.geojson",
        mime="application/geo+json",
    )


def picture_button(figure: Callable[["alt.Title"], "alt.TopLevelMixin"], title: str, name: str) -> None:
    workspace = session.workspace()
    about = workspace.name, workspace.problem, workspace.trips_in_use

    def picture() -> bytes:
        from tnd_core.outputs.figures import slide_title

        return files.png_bytes(files.svg_text(figure(slide_title(title, *about))))

    download("Picture", picture, f"{name}.png", mime="image/png")


def chart(drawn: "alt.Chart | alt.LayerChart", title: str, name: str, height: int | None = None) -> None:
    """`title` is for the picture that can be saved."""
    from tnd_core.outputs.charts import for_a_slide

    with st.container(gap=None, horizontal_alignment="right"):
        st.altair_chart(drawn.properties(height=height) if height else drawn, width="stretch")
        picture_button(lambda slide_title: for_a_slide(drawn, slide_title), title, name)
