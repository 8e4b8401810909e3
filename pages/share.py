"""Scenarios, the study file and exports."""

from functools import partial

import streamlit as st

from tnd_app.dashboard import frame, map_view, waiting, widgets
from tnd_app.dashboard.files import forms
from tnd_app.workspace.draft import Draft
from tnd_core import Scenario, Study, analysis
from tnd_core.analysis.comparison import comparison_caveat
from tnd_core.outputs import findings, labels, plan_findings
from tnd_core.outputs.contents import Contents
from tnd_core.outputs.export import as_one_file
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
unit = workspace.problem.unit


def study_file(study: Study) -> None:
    st.subheader("Study file", anchor=False)
    st.caption("The zones, summed trips, rules, scenarios and results, with no raw records. Save before you quit.")
    with st.container(horizontal=True):
        widgets.download("Save the study", partial(study_bytes, study), "study.tnd", type="primary")
        with st.popover("Open a study", icon=":material/folder_open:"):
            forms.study_opener()


def delete(name: str) -> None:
    workspace.scenarios.pop(name, None)


study = waiting.study(meanwhile=study_file)
contents = Contents(study)  # its tables are made at the first download, and serve the rest
left, right = st.columns(2, gap="large")
with left:
    study_file(study)
with right:
    st.subheader("Report and exports", anchor=False)
    st.caption("The report is one page with the maps, charts, tables and settings. It opens with no internet.")
    with st.container(horizontal=True):
        widgets.download("Export the report", partial(as_one_file, contents, "report"), "report.html", type="primary")
        with st.popover("Other exports", icon=":material/download:"):
            for kind, (label, file_name) in EXPORTS.items():
                widgets.download(label, partial(as_one_file, contents, kind), file_name)
            if study.plan and study.plan.lines:
                widgets.download("Lines: GTFS feed", partial(as_one_file, contents, "gtfs"), "gtfs.zip")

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
        workspace.scenarios[name] = Scenario(designs[design], workspace.rules, study.plan)
        workspace.view.scenario_name = ""
        st.rerun()
for warning in findings.rule_warnings(workspace.problem, workspace.rules, workspace.draft.edited):
    st.warning(widgets.plain(warning))
if not workspace.scenarios:
    st.caption("Keep two or more to compare them side by side.")
    st.stop()

networks = {f"‘{name}’": scenario.network for name, scenario in workspace.scenarios.items()}
networks |= {"existing": workspace.existing} if workspace.existing else {}
table = analysis.compare(networks)
widgets.small_table(labels.comparison_text(table, unit))
if caveat := comparison_caveat(networks):
    st.info(widgets.plain(caveat))
if any(scenario.plan for scenario in workspace.scenarios.values()):
    widgets.small_table(labels.comparison_text(contents.tables_of_plans["plans"], unit))
    st.caption(plan_findings.shared_trips(list(contents.plans.values())))
with st.container(horizontal=True, vertical_alignment="bottom"):
    chosen = st.selectbox("Scenario", list(workspace.scenarios), width=260)
    scenario = workspace.scenarios[chosen]
    if st.button("Work on it", help="Take up its rules, links and lines, starting on the Edit page."):
        workspace.edits.change(Draft(scenario.rules, scenario.network, scenario.network))
        if scenario.plan:
            workspace.lines.take_up(scenario.plan)
        st.switch_page("pages/edit.py")
    with st.popover("Delete"):
        st.button("Delete it for good", on_click=delete, args=(chosen,))
    widgets.csv_button(lambda: table, "scenarios", "Table as CSV")
map_view.side_by_side(
    {widgets.plain(labels.title(name, unit)): network for name, network in networks.items()}, "scenario"
)
