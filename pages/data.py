"""Loading a city, today's network and the streets, and merging zones into districts."""

import streamlit as st

from tnd_app import demo
from tnd_app.dashboard import districts, downloads, frame, map_view, recent, session, table_view, views, widgets
from tnd_app.dashboard.files import forms
from tnd_app.dashboard.files.city_form import city_form
from tnd_app.dashboard.files.names_form import city_name_field, names_form
from tnd_app.dashboard.files.street_form import street_facts, street_form
from tnd_app.dashboard.files.today_form import today_facts, today_form
from tnd_app.dashboard.views import DataView
from tnd_core.analysis.accounts import account_notes, account_table, unmatched_table
from tnd_core.analysis.pairs import main_flows
from tnd_core.inputs.options import option_label
from tnd_core.model.notice import warnings_among
from tnd_core.outputs.files.formats import zip_bytes
from tnd_core.outputs.maps.city_layers import flows_layer
from tnd_core.outputs.text import labels

workspace = frame.start("Data", "Your files stay on this computer. Begin with zones and trips; the rest is optional.")
problem, account = workspace.problem, workspace.problem.account


def demo_offer() -> None:
    st.markdown("Canberra's 110 suburbs, with **synthetic** outlines and trips. Its files also show what to bring.")
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Load the demo city", type="primary"):
            session.start(demo.demo_workspace(), kept=False)
            st.rerun()
        examples = [*demo.ZONES.parent.glob("suburbs.*"), demo.TRIPS, demo.RECORDS, demo.TIMETABLE]
        downloads.button(
            "The demo's files", lambda: zip_bytes({path.name: path.read_bytes() for path in examples}), "demo.zip"
        )


def next_steps() -> None:
    st.page_link("pages/networks.py", label="See its networks", icon=":material/arrow_forward:")
    for label, view, is_done in (
        ("Add today's network", DataView.TODAY, workspace.choices.today.network),
        ("Add streets", DataView.STREETS, workspace.streets),
    ):
        if not is_done:
            st.button(label, type="tertiary", icon=":material/add:", on_click=views.turn_to, args=(view,))


def loaded_city() -> None:
    st.divider()
    with st.container(horizontal=True, vertical_alignment="center", key="result"):
        loaded = f"Loaded: {workspace.choices.name}, {labels.zone_count(problem)}"
        st.subheader(widgets.escaped(loaded), anchor=False)
        with st.popover("Rename", icon=":material/edit:", type="tertiary"):
            city_name_field(workspace)
        next_steps()
    districts.offer(workspace)
    widgets.show_notices(warnings_among(account.notices))
    left, right = st.columns(2, gap="medium")
    with left:
        table_view.small_table(account_table(account))
        with st.container(horizontal=True):
            downloads.csv_button(lambda: account_table(account), "account_of_trips", "Account as CSV")
            downloads.csv_button(lambda: main_flows(problem, 1000), "main_flows", "Main flows as CSV")
        if account.guesses:
            guessed = "; ".join(f"{option_label(option)}: {value}" for option, value in account.guesses.items())
            st.caption(widgets.escaped(f"Guessed from the files. {guessed}."))
        widgets.show_notices(account_notes(account))
        if account.unmatched:
            st.markdown("**Ids that match nothing.** Give the right ones as a table of aliases, under ‘More files’.")
            table_view.long_table(unmatched_table(account), "unmatched_ids")
    with right:
        map_view.show_map(flows_layer(problem), "flows", "The main flows of trips", height=470)


offer = {"options": [view.value for view in DataView], "required": True, "label_visibility": "collapsed"}
match widgets.page_field(st.segmented_control, "Data", views.DATA_VIEW, DataView.CITY.value, **offer):
    case DataView.CITY:
        city_form()
        loaded_city()
    case DataView.TODAY:
        today_form(workspace)
        today_facts(workspace)
    case DataView.STREETS:
        street_form(workspace)
        street_facts(workspace)
    case DataView.DISTRICTS:
        districts.districts_form(workspace)
    case DataView.NAMES:
        names_form(workspace)
    case DataView.DEMO:
        demo_offer()
        loaded_city()
    case DataView.STUDIES:
        left, right = st.columns([3, 2], gap="large")
        with left:
            recent.recent_list()
        with right:
            forms.study_opener()
