"""Scenarios, the study file and exports."""

from functools import partial

import streamlit as st

from tnd_app.dashboard import frame, session, showing, waiting, widgets
from tnd_app.dashboard.files import forms
from tnd_app.workspace.draft import Draft
from tnd_app.workspace.workspace import unused_name
from tnd_core import Scenario, Study
from tnd_core.analysis.scenarios import all_networks
from tnd_core.outputs import findings, labels
from tnd_core.outputs.contents import Contents
from tnd_core.outputs.export import as_one_file
from tnd_core.settings import REPORT_PARTS
from tnd_core.storage.study_file import study_bytes

EXPORTS = {
    "excel": ("Tables: Excel", "tables.xlsx"),
    "csv": ("Tables: CSV", "tables.zip"),
    "figures": ("Figures: SVG and PNG", "figures.zip"),
    "geopackage": ("GIS: GeoPackage", "networks.gpkg"),
    "geojson": ("GIS: GeoJSON", "geojson.zip"),
    "shapefile": ("GIS: shapefile", "shapefiles.zip"),
}

workspace = frame.start(
    "Save and share", "Keep designs as scenarios, save the study, and take the results to a meeting."
)


def study_file(study: Study) -> None:
    st.subheader("Study file", anchor=False)
    st.caption(
        "The zones, summed trips, rules, scenarios and results, with no raw records. Download it for a colleague."
    )
    with st.container(horizontal=True):
        showing.download("Save the study", partial(study_bytes, study), "study.tnd", type="primary")
        with st.popover("Open a study", icon=":material/folder_open:"):
            forms.study_opener()


def delete(name: str) -> None:
    workspace.scenarios.pop(name, None)


def take_up(name: str, study: Study) -> None:
    scenario, extra = workspace.scenarios[name], workspace.settings.extra_links
    is_the_tree = (scenario.rules, scenario.network) == (study.rules, study.roles.mpkst)
    edited = None if is_the_tree else scenario.network
    workspace.edits.change(Draft(scenario.rules, edited, edited))
    workspace.settings.extra_links = 0
    workspace.view.scenario_name = unused_name(f"{name}, changed", workspace.scenarios)
    told = f"You are working on ‘{name}’."
    if extra:
        told += f" It has its own links, so the slider for extra links went from {extra} to 0."
    if scenario.plan:
        workspace.lines.take_up(scenario.plan)
        told += " Its lines are on the Lines page."
    st.session_state[session.NOTICE] = told


def report_options() -> None:
    placeholder = f"A transit network for {workspace.name}"
    widgets.setting(st.text_input, "Title of the report", "title", placeholder=placeholder, max_chars=150)
    with st.popover("What goes in it", icon=":material/checklist:", type="tertiary"):
        st.caption(
            "The finding, its map, the cautions and the method are always there. A part with nothing to show is left "
            "out."
        )
        parts = {"options": REPORT_PARTS, "format_func": labels.REPORT_PARTS.get, "selection_mode": "multi"}
        widgets.setting(st.pills, "Parts", "report_parts", **parts, label_visibility="collapsed")


def subject_choice(study: Study) -> None:
    titles = {name: labels.title(name, study.problem.unit) for name in all_networks(study)}
    offered = [name for name in titles if name not in ("mst", "mdst", "existing", "free")]
    chosen = workspace.settings.subject if workspace.settings.subject in offered else study.proposal

    def keep(name: str) -> None:
        workspace.settings.subject = "" if name == study.proposal else name

    key = f"subject {workspace.number}"
    widgets.bound(st.selectbox, "The report is about", key, chosen, keep, options=offered, format_func=titles.get)


left, right = st.columns(2, gap="large")
with left:
    st.subheader("Report and exports", anchor=False)
    with st.container(gap="xsmall"):
        report_options()
    workspace.prices_hubs = "prices" in workspace.settings.report_parts

    def meanwhile(known: Study) -> None:
        with right:
            study_file(known)

    study = waiting.study(meanwhile)
    subject_choice(study)
    contents = Contents(study)  # its tables are made at the first download, and serve the rest
    with st.container(horizontal=True):
        showing.download("Export the report", partial(as_one_file, contents, "report"), "report.html", type="primary")
        with st.popover("Other exports", icon=":material/download:"):
            for kind, (label, file_name) in EXPORTS.items():
                showing.download(label, partial(as_one_file, contents, kind), file_name)
            if study.plan and study.plan.lines:
                showing.download("Lines: GTFS feed", partial(as_one_file, contents, "gtfs"), "gtfs.zip")
    st.caption("It takes in the planned lines. " * bool(study.plan) + "It opens with no internet, and prints on A4.")
with right:
    study_file(study)

st.subheader("Scenarios", anchor=False)
designs = {name: network for name, network in study.results().items() if name in ("mpkst", "edited", "extended")}
with st.container(horizontal=True, vertical_alignment="bottom"):
    design = widgets.network_choice("Keep this design", "keep", list(designs), default=list(designs)[-1])
    typed = widgets.setting(
        st.text_input,
        "Under this name",
        "scenario_name",
        of=workspace.view,
        placeholder="No bridge",
        max_chars=60,
        width=260,
    )
    name = typed.strip() or next(
        f"Scenario {k}" for k in range(1, len(workspace.scenarios) + 2) if f"Scenario {k}" not in workspace.scenarios
    )
    if st.button("Replace the scenario" if name in workspace.scenarios else "Keep as a scenario", key="keep scenario"):
        workspace.scenarios[name] = Scenario(designs[design], workspace.rules, study.plan, workspace.trips_name)
        workspace.view.scenario_name = ""
        st.rerun()
for warning in findings.rule_warnings(workspace.problem, workspace.rules, workspace.draft.edited):
    st.warning(widgets.plain(warning))
if not workspace.scenarios:
    st.caption("A scenario keeps a network with its rules and lines, to hold against others on the Compare page.")
    st.stop()

with st.container(horizontal=True, vertical_alignment="bottom"):
    chosen = st.selectbox("Scenario", list(workspace.scenarios)[::-1], width=260)  # the newest first
    if st.button("Work on it", help="Take up its rules, links and lines, starting on the Edit page."):
        take_up(chosen, study)
        st.switch_page("pages/edit.py")
    with st.popover("Delete"):
        st.button("Delete it for good", on_click=delete, args=(chosen,))
    if st.button("Compare them", icon=":material/compare_arrows:"):
        workspace.view.choices["compared"] = "All scenarios"
        st.switch_page("pages/compare.py")
