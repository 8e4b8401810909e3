"""Showing a chart in the dashboard."""

from typing import TYPE_CHECKING

import streamlit as st

from tnd_app.dashboard import downloads

if TYPE_CHECKING:
    import altair as alt


def show_chart(drawn: "alt.Chart | alt.LayerChart", title: str, name: str, height: int | None = None) -> None:
    """`title` is for the picture that can be saved."""
    from tnd_core.outputs.charts import for_a_slide

    with st.container(gap=None, horizontal_alignment="right"):
        st.altair_chart(drawn.properties(height=height) if height else drawn, width="stretch")
        downloads.picture_button(lambda slide_title: for_a_slide(drawn, slide_title), title, name)
