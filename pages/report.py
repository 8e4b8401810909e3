"""The report, exports, the study file and scenarios."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from tnd_app.dashboard import downloads, edits, frame, progress, session, setting_widgets, views, widgets
from tnd_app.dashboard.files import forms
from tnd_app.workspace.choices import Choices, unused_name
from tnd_core import Network, Study
from tnd_core.analysis.scenarios import about_its_subject
from tnd_core.model.declarations import Group
from tnd_core.model.role import DESIGNS
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.files.export import EXPORTS
from tnd_core.outputs.report.first_page.choosing import of_study
from tnd_core.outputs.report.html_page import usual_title
from tnd_core.outputs.report.sections import Topic, chosen_parts, report_parts
from tnd_core.outputs.text import rule_findings
from tnd_core.storage.study_file import study_bytes

workspace = frame.start("Report", "Take the results to a meeting, save the study, and keep designs as scenarios.")
choices = workspace.choices
left, right = st.columns(2, gap="large")


def change_report(label: str, **changes: Any) -> None:
    edits.edit(label, lambda old: replace(old, settings=replace(old.settings, **changes)))


def report_options() -> None:
    label = "What should the report be called?"
    setting_widgets.field("title", label=label, placeholder="Such as: Better buses for our city", max_chars=150)
    with st.popover("What goes in it", icon=":material/checklist:", type="tertiary"):
        st.caption(
            "The first page, the hubs and trunks, the cautions and the method are always there. Most of these parts go "
            "in the appendix."
        )
        titles = {part: section.title for part, section in report_parts().items()}
        widgets.bound(
            st.pills,
            "Parts",
            f"report parts {workspace.key}",
            chosen_parts(choices.settings.report_parts),
            lambda parts: change_report("The report's parts", report_parts=tuple(parts)),
            options=list(titles),
            format_func=titles.get,
            selection_mode="multi",
            label_visibility="collapsed",
        )
        setting_widgets.panel(Group.REPORT, skip=["title"])


def subject_choice(assessment: Assessment) -> None:
    titles = {name: each.title for name, each in assessment.networks.items() if each.is_scenario or name in DESIGNS}
    usual = assessment.study.proposal
    chosen = choices.settings.subject if choices.settings.subject in titles else usual

    def keep(name: str) -> None:
        change_report("What the report is about", subject="" if name == usual else name)

    key = f"subject {workspace.key}"
    widgets.bound(
        st.selectbox, "The network in the report", key, chosen, keep, options=list(titles), format_func=titles.get
    )


def export_buttons(assessment: Assessment) -> None:
    def button(kind: str, **options: Any) -> None:
        export = EXPORTS[kind]
        downloads.button(export.label, partial(export.as_one_file, assessment), export.download_name, **options)

    with st.container(horizontal=True):
        button("report", type="primary")
        with st.popover("Other exports", icon=":material/download:"):
            for kind, export in EXPORTS.items():
                if kind not in ("report", "study") and export.applies(assessment.study):
                    button(kind)
    first = of_study(Assessment.of(about_its_subject(assessment.study)))
    title = choices.settings.title.strip() or usual_title(first.subject, choices.name)
    st.caption(widgets.escaped(f"It is called ‘{title}’, and opens with:"))
    st.markdown(f"> {widgets.escaped(first.recommendation)}")
    lines = "It has the planned lines too." if assessment.study.plan else "It has no lines: the Lines page adds them."
    st.caption(f"{lines} It opens in a browser with no internet, and prints from there on {choices.settings.paper}.")


def study_file(study: Study) -> None:
    with right:
        st.subheader("Study file", anchor=False)
        st.caption(
            "The zones, summed trips, rules, scenarios and results, with no raw records. Download it for a colleague."
        )
        with st.container(horizontal=True):
            export = EXPORTS["study"]
            downloads.button(export.label, partial(study_bytes, study), export.download_name, type="primary")
            with st.popover("Open a study", icon=":material/folder_open:"):
                forms.study_opener()


def keep_scenario(study: Study) -> None:
    designs: dict[str, Network] = {name: network for name, network in study.results().items() if name in DESIGNS}
    design = widgets.network_choice("Keep this design", "keep", list(designs), default=list(designs)[-1])
    typed = widgets.view_field(
        st.text_input, "Under this name", "scenario_name", placeholder="No bridge", max_chars=60, width=260
    )
    numbered = (f"Scenario {number}" for number in range(1, len(choices.scenarios) + 2))
    name = typed.strip() or next(each for each in numbered if each not in choices.scenarios)
    if st.button("Replace the scenario" if name in choices.scenarios else "Keep as a scenario", key="keep scenario"):
        edits.edit(f"Keep the scenario ‘{name}’", Choices.with_scenario, name, designs[design], study.plan)
        workspace.view.scenario_name = ""
        st.rerun()


def work_on(name: str, study: Study) -> None:
    scenario = choices.scenarios[name]
    edits.edit(f"Work on ‘{name}’", Choices.working_on, scenario, study.roles.mpkst)
    workspace.view.scenario_name = unused_name(f"{name}, changed", choices.scenarios)
    message = f"You are working on ‘{name}’."
    if study.extra_links:
        message += f" It has its own links, so the slider for extra links went from {len(study.extra_links)} to 0."
    if scenario.plan:
        message += " Its lines are on the Lines page."
    st.session_state[session.BANNER] = message


def kept_scenarios(study: Study) -> None:
    newest_first = list(choices.scenarios)[::-1]
    name = st.selectbox("Scenario", newest_first, width=260)
    if st.button("Work on it", help="Take up its rules, links and lines, starting on the Edit page."):
        work_on(name, study)
        views.go_to_edit(views.EditView.MAP)
    with st.popover("Delete"):
        step = f"Delete the scenario ‘{name}’", Choices.without_scenario, name
        st.button("Delete this scenario", on_click=edits.edit, args=step)
    if st.button("Compare them", icon=":material/compare_arrows:"):
        workspace.view.widgets["compared"] = Topic.SCENARIOS.value
        st.switch_page("pages/compare.py")


with left:
    st.subheader("Report and exports", anchor=False)
    with st.container(gap="xsmall"):
        report_options()
    study = progress.wait_for_study(meanwhile=study_file)
    assessment = Assessment.of(study)
    subject_choice(assessment)
    export_buttons(assessment)
study_file(study)

st.subheader("Scenarios", anchor=False)
with st.container(horizontal=True, vertical_alignment="bottom"):
    keep_scenario(study)
widgets.show_notices(rule_findings.rule_warnings(workspace.problem, workspace.rules, choices.network.edited))
if choices.scenarios:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kept_scenarios(study)
else:
    st.caption("A scenario keeps a network with its rules and lines, to hold against others on the Compare page.")
