"""Today's timetable and a proposal, from door to door."""

from dataclasses import replace

import streamlit as st

from tnd_app.dashboard import frame, progress, section_view, widgets
from tnd_app.dashboard.journeys import files, reach
from tnd_app.dashboard.today_offer import ask_for_a_timetable
from tnd_app.workspace.journeys import plan_to_judge
from tnd_app.workspace.steps import Stage
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.figure import Map
from tnd_core.outputs.report.blocks import Block, Table
from tnd_core.outputs.report.sections import SECTIONS, journey_sections

REACH, FILES = "Reach", "Files"

workspace = frame.start("Journeys", "What do passengers get from a timetable, from door to door?")
choices = workspace.choices
today = choices.door_to_door.existing or ask_for_a_timetable(workspace)


def show(blocks: list[Block]) -> None:
    maps = [block for block in blocks if isinstance(block, Map)]
    if not maps:
        section_view.show_blocks(blocks)
        return
    is_wide = any(isinstance(block, Table) for block in blocks)
    left, right = st.columns([5, 7] if is_wide else [7, 5], gap="medium")
    with left:
        section_view.show_blocks([*maps], "journeys", reach.MAP_HEIGHT)
    with right, st.container(gap="xsmall"):
        section_view.show_blocks([block for block in blocks if not isinstance(block, Map)])


study = choices.to_study()
if choices.lines.wanted and not choices.door_to_door.proposed:
    study = progress.wait_for_study([Stage.TREE, Stage.EXTRA_LINKS, Stage.LINES])
plan = plan_to_judge(study)
verdict, *sections = journey_sections()
views: dict[str, list[Block]] = {}
with st.container(gap="xsmall"):  # always there, so that the map below is not rebuilt
    judgement = progress.judgement(plan)
    if judgement:
        headline, winners, *doubts = verdict.blocks_about(judgement)
        section_view.show_blocks([headline])
        if doubts:
            st.markdown(":orange[:material/warning: There is reason for doubt: see ‘Trust’.]")
        views = {section.tab: section.blocks_about(judgement) for section in sections}
        views[sections[0].tab].insert(0, winners)

trunk = next(section for section in SECTIONS if section.module == "trunk_service")
with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    names = [REACH, *(name for name, blocks in views.items() if blocks or name == "Jobs"), trunk.tab, FILES]
    offer = {"options": names, "required": True, "label_visibility": "collapsed"}
    view = (
        widgets.page_field(st.pills, "Show", "journeys view", REACH, **offer, width="stretch") if judgement else FILES
    )
    files.hours_fields(workspace)

if view == FILES and workspace.view.widgets.get("journeys view") == FILES:
    files.panel(workspace, today)  # in one place while passengers are followed and after, so its tab stays open
elif judgement is None:
    with st.expander(FILES):
        files.panel(workspace, today)
elif view == REACH:
    reach.show(workspace, judgement, plan)
elif view == trunk.tab:
    show(trunk.blocks(Assessment.of(replace(study, solution=progress.wait_for_tree()))))
elif views[view]:
    show(views[view])
else:
    st.info(f"Load places with people and jobs, under ‘{FILES}’.")
