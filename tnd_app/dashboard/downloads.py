"""Buttons that download a table, a network or a picture."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pandas as pd
import streamlit as st

from tnd_app.dashboard import session
from tnd_core import Network
from tnd_core.outputs import pictures
from tnd_core.outputs.files import formats, gis
from tnd_core.outputs.text import tables

if TYPE_CHECKING:
    import altair as alt


def button(label: str, content: Callable[[], bytes], file_name: str, **options: Any) -> None:
    """The content is made only if the button is pressed."""
    options.setdefault("type", "tertiary")
    st.download_button(
        label, content, file_name, key=f"download {file_name}", on_click="ignore", icon=":material/download:", **options
    )


def csv_button(table: Callable[[], pd.DataFrame], name: str, label: str = "CSV") -> None:
    workspace = session.workspace()
    problem = workspace.problem
    trips_name = workspace.choices.trips_name if workspace.choices.other_trips else None
    button(
        label,
        lambda: formats.csv_bytes(tables.for_a_file(table(), problem, trips_name)),
        f"{name}.csv",
        mime="text/csv",
    )


def geojson_button(network: Network, name: str) -> None:
    settings = session.workspace().settings
    button(
        "Network as GeoJSON",
        lambda: gis.geojson_bytes(gis.link_features(network, settings)),
        f"{name}.geojson",
        mime="application/geo+json",
    )


def picture_button(figure: Callable[["alt.Title"], "alt.TopLevelMixin"], title: str, name: str) -> None:
    workspace = session.workspace()
    about = workspace.choices.name, workspace.problem, workspace.trips_in_use

    def picture() -> bytes:
        from tnd_core.outputs.charts import slide_title

        return pictures.png_bytes(pictures.svg_text(figure(slide_title(title, *about))))

    button("Picture", picture, f"{name}.png", mime="image/png")
