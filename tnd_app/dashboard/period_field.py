"""The choice of the period that the trips cover, which the Data page and the Lines page both offer."""

import streamlit as st

from tnd_app.dashboard import setting_widgets
from tnd_app.workspace.workspace import Workspace
from tnd_core.model.trip_set import PERIODS, period


def period_field(workspace: Workspace) -> None:
    hours = workspace.choices.service.trip_hours
    hours_of = {period(each): each for each in (*PERIODS, hours)}
    setting_widgets.custom(
        st.selectbox,
        "trip_hours",
        period(hours),
        label="What period do the trips cover?",
        read=hours_of.get,
        options=list(hours_of),
        help="This gives the peak hour's loads: a tenth of a day's trips, 1/60 of a week's, 1/250 of a month's.",
    )
