"""The parts of a page that other pages lead to."""

from enum import StrEnum
from typing import NoReturn

import streamlit as st

from tnd_app.dashboard import session
from tnd_app.dashboard.navigation import ensure_navigation


class DataView(StrEnum):
    CITY = "Zones and trips"
    TODAY = "Today's network"
    STREETS = "Streets"
    DISTRICTS = "Districts"
    NAMES = "Names"
    DEMO = "Demo"
    STUDIES = "Saved studies"


class EditView(StrEnum):
    MAP = "Links and zones"
    RULES = "Rules"


DATA_VIEW, EDIT_VIEW = "data view", "edit view"  # the names of the fields that choose them


def turn_to(view: DataView) -> None:
    session.workspace().view.widgets[DATA_VIEW] = view.value


def go_to_data(view: DataView) -> NoReturn:
    ensure_navigation()
    turn_to(view)
    st.switch_page("pages/data.py")


def go_to_edit(view: EditView) -> NoReturn:
    ensure_navigation()
    session.workspace().view.widgets[EDIT_VIEW] = view.value
    st.switch_page("pages/edit.py")


def go_to_report() -> NoReturn:
    ensure_navigation()
    session.workspace()  # the address may name a study
    st.switch_page("pages/report.py")
