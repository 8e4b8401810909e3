"""Any two networks, scenarios or plans, held against each other."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from tnd_app.dashboard import downloads, frame, map_view, progress, section_view, widgets
from tnd_app.dashboard.lines.shown_plan import shown_plan
from tnd_app.dashboard.today_offer import demo_timetable_button
from tnd_app.workspace.steps import Stage
from tnd_core.analysis.scenarios import scenario_scores
from tnd_core.model.role import Role
from tnd_core.outputs.assessment import Assessment, Candidate
from tnd_core.outputs.report.sections import Topic
from tnd_core.outputs.text import labels
from tnd_core.phrases import counted

workspace = frame.start("Compare", "Is it better than today, and who loses?")
controls = st.container(horizontal=True, vertical_alignment="center", wrap=False)


def choose_pair(candidates: Mapping[str, Candidate], usual_design: str | None) -> tuple[str, str]:
    """The fields start afresh when there is more to choose from, so that today's becomes the baseline once loaded."""
    titles = {name: candidate.title for name, candidate in candidates.items()}
    names = sorted(titles)
    style = {"format_func": titles.get, "width": "stretch", "label_visibility": "collapsed"}
    if usual_design not in titles:
        usual_design = list(titles)[-1]
    with controls:
        design = widgets.page_field(
            st.selectbox, "Design", f"design {names}", usual_design, options=list(titles), **style
        )
        others = sorted(set(titles) - {design}, key=lambda name: (name != Role.EXISTING, name != Role.MST, name))
        st.markdown("against", width="content")
        baseline = widgets.page_field(st.selectbox, "Against", f"against {names}", others[0], options=others, **style)
    return design, baseline


def compare_networks() -> None:
    progress.wait_for_tree()
    study = progress.wait_for_study([Stage.MATCH, Stage.EXTRA_LINKS])
    assessment = Assessment.of(replace(study, plan=None))
    design, baseline = choose_pair(assessment.networks, study.proposal)
    with st.container(horizontal=True, vertical_alignment="center"):
        if not study.roles.existing:
            demo_timetable_button(workspace)  # first: the browser draws a link late, and that would push it aside
            st.page_link("pages/today.py", label="Load today's network, to hold the design against it.")
        elif baseline == Role.EXISTING and study.matching_links is None:
            st.page_link("pages/extra_links.py", label="For a fair match, add links until the design matches today.")
    section_view.show_comparison(assessment.comparing_networks(design, baseline), Topic.NETWORKS)


def compare_lines() -> None:
    """The plan is the one on the Lines page, even if it is not in the study yet."""
    shown = shown_plan(workspace)
    if shown.search:
        progress.while_busy(shown.search, lambda: st.caption("Planning the lines…"))
        return
    if shown.error:
        st.warning(widgets.message("Planning the lines failed, so the last result stands.", shown.error))
    assessment = Assessment.of(replace(workspace.choices.to_study(), plan=shown.plan))
    if len(assessment.plans) >= 2:
        design, baseline = choose_pair(assessment.plans, Role.DESIGNED)
        compared = assessment.comparing_plans(design, baseline)
        if not (compared.sketches_today and baseline == Role.EXISTING):
            section_view.show_comparison(compared, Topic.LINES)
        elif judgement := progress.judgement(assessment.plans[design].value):
            title = labels.in_a_sentence(assessment.plans[design].title)
            judgement = replace(judgement, basis=replace(judgement.basis, proposal=title))
            section_view.show_comparison(replace(compared, judgement=judgement), Topic.JOURNEYS)
    elif workspace.choices.today.lines:
        st.page_link("pages/lines.py", label="There is no plan to hold against today's lines. Make one on Lines.")
    else:
        st.info("This takes two plans. Load a GTFS feed as today's network, or keep a plan on Lines and make another.")
        demo_timetable_button(workspace)


def compare_scenarios() -> None:
    study = workspace.choices.to_study()
    if kept := study.door_to_door.scenarios:
        st.page_link("pages/journeys.py", label=f"You have {counted(len(kept), 'kept timetable')}, in Journeys.")
    if not study.scenarios:
        st.page_link(
            "pages/report.py", label="Keep a design as a scenario, and it is scored here on every set of trips."
        )
        return
    section_view.show_topic(Assessment.of(study), Topic.SCENARIOS)
    downloads.csv_button(lambda: scenario_scores(study), "scenarios", "Table as CSV")
    map_view.side_by_side({name: scenario.network for name, scenario in study.scenarios.items()}, "scenario")


VIEWS = {
    Topic.NETWORKS.value: compare_networks,
    Topic.LINES.value: compare_lines,
    Topic.SCENARIOS.value: compare_scenarios,
}
with controls:
    offer = {"options": list(VIEWS), "required": True, "label_visibility": "collapsed"}
    topic = widgets.page_field(st.segmented_control, "Compare", "compared", Topic.NETWORKS.value, **offer)
VIEWS[topic]()
