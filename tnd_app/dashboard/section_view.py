"""The sections on the Compare page: the verdict on top, one further section at a time, and the cautions below."""

import streamlit as st

from tnd_app.dashboard import chart_view, map_view, table_view, widgets
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.figure import Chart, Map
from tnd_core.outputs.report.blocks import Block, Paragraph, Style, Table, TextTable
from tnd_core.outputs.report.sections import Position, Section, Shown, Topic, sections_for
from tnd_core.outputs.text import labels


def show_comparison(assessment: Assessment, topic: Topic) -> None:
    opening = _blocks_at(Position.OPENING, assessment, topic)
    with st.container(gap="xsmall"):  # always there, so that the map below is not rebuilt
        show_blocks([block for block in opening if isinstance(block, Paragraph)])

    offered = _sections_at(Position.BODY, assessment, topic)
    sections = {
        each.tab or each.title: each for each in offered if each.topic != Topic.JOURNEYS or each.blocks(assessment)
    }
    offer = {"options": list(sections), "required": True, "label_visibility": "collapsed"}
    chosen = widgets.page_field(st.pills, "Section", "compared section", next(iter(sections)), **offer)
    blocks = sections[chosen].blocks(assessment) + [block for block in opening if not isinstance(block, Paragraph)]
    left, right = map_view.map_and_panel()
    with left, st.container(gap="xsmall"):
        show_blocks([block for block in blocks if isinstance(block, Map | Chart)])
    with right:
        show_blocks([block for block in blocks if not isinstance(block, Map | Chart | Table)])
    show_blocks([block for block in blocks if isinstance(block, Table)])  # too wide for the panel

    for section in _sections_at(Position.CAUTIONS, assessment, topic):
        texts = (_markdown(block) for block in section.blocks(assessment) if isinstance(block, Paragraph))
        st.caption(f"**{section.title}.** {' '.join(texts)}")


def show_topic(assessment: Assessment, topic: Topic) -> None:
    """The sections that are about this topic alone, one below the other."""
    for section in _sections_at(Position.BODY, assessment, topic):
        if section.topic == topic:
            show_blocks(section.blocks(assessment))


def _sections_at(position: Position, assessment: Assessment, topic: Topic) -> list[Section]:
    return [each for each in sections_for(Shown.COMPARE, position, assessment) if each.topic in (topic, None)]


def _blocks_at(position: Position, assessment: Assessment, topic: Topic) -> list[Block]:
    return [block for each in _sections_at(position, assessment, topic) for block in each.blocks(assessment)]


def show_blocks(blocks: list[Block], map_name: str = "compare", map_height: int = 340) -> None:
    long_tables = [block for block in blocks if isinstance(block, Table)]
    maps_shown = 0
    for block in blocks:
        match block:
            case Paragraph():
                _paragraph(block)
            case TextTable():
                table_view.text_table(block.text, of_trips=block.of_trips)
            case Table() if block is long_tables[0]:
                _long_tables(long_tables)
            case Map():
                maps_shown += 1
                name = map_name if maps_shown == 1 else block.name  # the first keeps its zoom between sections
                map_view.show_map(block.draw(), name, block.title, height=map_height)
            case Chart():
                chart_view.show_chart(block.draw(), block.title, block.name)


def _markdown(paragraph: Paragraph) -> str:
    return widgets.escaped(paragraph.text(labels.field_name))


def _paragraph(paragraph: Paragraph) -> None:
    if not paragraph.notices:
        return
    text = _markdown(paragraph)
    match paragraph.style:
        case Style.HEADLINE:
            st.markdown(f"**{text}**")
        case Style.WARNING:
            st.warning(text, icon=":material/warning:")
        case Style.SMALL | Style.IN_FULL:
            st.caption(text)
        case Style.BODY:
            st.markdown(text)


def _long_tables(tables: list[Table]) -> None:
    """Several share one place, as tabs."""
    places = st.tabs([table.title for table in tables]) if len(tables) > 1 else [st.container()]
    for place, table in zip(places, tables, strict=True):
        with place:
            table_view.long_table(table.rows, table.name, height=300)
