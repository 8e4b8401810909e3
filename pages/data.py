"""Loading a city, and the account of its trips."""

import streamlit as st

from tnd_app import demo
from tnd_app.dashboard import frame, map_view, session, widgets
from tnd_app.dashboard.files import forms
from tnd_app.dashboard.files.city_form import city_form
from tnd_app.dashboard.files.street_form import street_facts, street_form
from tnd_core.analysis.accounts import account_remarks, account_table, unmatched_table
from tnd_core.analysis.pairs import main_flows
from tnd_core.outputs import labels
from tnd_core.outputs.files import zip_bytes
from tnd_core.outputs.maps import network_layers

OWN, STREETS, DEMO, STUDY = SOURCES = ("Your own files", "Streets", "The demo city", "A saved study")

workspace = frame.start("Data", "Load your own zones and trips. They stay on this computer.")
problem, account = workspace.problem, workspace.problem.account

source = forms.field(
    session.desk().forms["city"],
    st.segmented_control,
    "Source",
    "source",
    OWN,
    options=SOURCES,
    required=True,
    label_visibility="collapsed",
)
if source == STREETS:
    street_form(workspace)
    street_facts(workspace)
    st.stop()
if workspace.rules or workspace.scenarios or workspace.draft.edited:
    st.info(
        "Other trips for the same zones keep your streets, rules, edits and scenarios. Anything else replaces "
        "them all: save a study first."
    )
if source == OWN:
    city_form()
elif source == STUDY:
    forms.study_opener()
else:
    st.markdown("Canberra's 110 suburbs, with **synthetic** outlines and trips. Its files also show what to bring.")
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Load the demo city", type="primary"):
            session.replace_workspace(demo.demo_workspace())
            st.rerun()
        examples = [*demo.ZONES.parent.glob("suburbs.*"), demo.TRIPS, demo.RECORDS]
        widgets.download(
            "The demo's files", lambda: zip_bytes({path.name: path.read_bytes() for path in examples}), "demo.zip"
        )

st.divider()
with st.container(horizontal=True, vertical_alignment="center"):
    st.subheader(widgets.plain(f"Loaded: {workspace.name}, {problem.zones:,} zones"), anchor=False)
    st.page_link("pages/networks.py", label="See its networks", icon=":material/arrow_forward:")
for warning in account.warnings:
    st.warning(widgets.message(warning), icon=":material/warning:")
left, right = st.columns(2, gap="medium")
with left:
    widgets.small_table(labels.as_text(account_table(account), problem.unit))
    with st.container(horizontal=True):
        widgets.csv_button(lambda: account_table(account), "account_of_trips", "Account as CSV")
        widgets.csv_button(lambda: main_flows(problem, 1000), "main_flows", "Main flows as CSV")
    for remark in account_remarks(account):
        st.caption(widgets.message(remark))
    if account.unmatched:
        st.markdown("**Ids that match nothing.** Give the right ones as a table of aliases, under ‘More files’.")
        widgets.long_table(unmatched_table(account), "unmatched_ids")
with right:
    map_view.show_map(network_layers.flows_layer(problem), "flows", height=420)
