"""The one list of sections. The report, the command and the Compare page each go through it.

A section is a module of this folder with a function `blocks(assessment)`, which yields its paragraphs, tables, maps and
charts, or nothing where the study has nothing for it. Modules are loaded when they are shown, so that `tnd --help` can
read this list quickly.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, Flag, auto
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tnd_core.model.improvement import Improvement
    from tnd_core.model.judgement import Judgement
    from tnd_core.outputs.assessment import Assessment
    from tnd_core.outputs.report.blocks import Block


class Topic(Enum):
    """What a section is about. The Compare page shows one topic at a time."""

    NETWORKS = "Networks"
    LINES = "Lines"
    SCENARIOS = "All scenarios"
    JOURNEYS = "Journeys"  # these sections take a judgement, so they need no zones. They have a page of their own
    CHANGES = "Changes"  # likewise, and these take an improvement


class Position(Enum):
    """The report has its first page, the `BRIEF` and the `CAUTIONS`. All the rest is in its appendix."""

    BRIEF = auto()
    OPENING = auto()
    CAUTIONS = auto()
    BODY = auto()
    APPENDIX = auto()


class Shown(Flag):
    REPORT = auto()
    COMMAND = auto()
    COMPARE = auto()
    IN_PRINT = REPORT | COMMAND
    EVERYWHERE = REPORT | COMMAND | COMPARE


@dataclass(frozen=True)
class Section:
    """One entry of the list.

    Attributes:
        module: The name of its module.
        title: Its heading. With none, it carries on from the section before.
        part: The tick box, and the value of --report-part, that puts it in the report. With none, it is always in.
        usual: Whether that box is ticked at first.
        topic: With None, it is about whichever comparison leads.
        tab: A shorter title, for the Compare page.
    """

    module: str
    title: str
    part: str = ""
    usual: bool = True
    topic: Topic | None = None
    position: Position = Position.BODY
    shown: Shown = Shown.EVERYWHERE
    tab: str = ""

    def blocks(self, assessment: "Assessment") -> "list[Block]":
        if self.topic == Topic.JOURNEYS:
            return self.blocks_about(assessment.judgement) if assessment.judgement else []
        if self.topic == Topic.CHANGES:
            chosen = assessment.study.chosen_changes
            return self.blocks_about(chosen) if chosen and chosen.changes else []
        if self.topic == Topic.NETWORKS:
            assessment = replace(assessment, of_plans=None, judgement=None)
        if self.topic == Topic.LINES:
            assessment = replace(assessment, of_networks=None)
        return self.blocks_about(assessment)

    def blocks_about(self, subject: "Assessment | Judgement | Improvement") -> "list[Block]":
        return list(import_module(f"{__name__}.{self.module}").blocks(subject))


_NETWORKS, _LINES, _PRINT, _APPENDIX = Topic.NETWORKS, Topic.LINES, Shown.IN_PRINT, Position.APPENDIX
_JOURNEYS = partial(Section, part="journeys", topic=Topic.JOURNEYS)
_CHANGES = partial(Section, part="improve", topic=Topic.CHANGES, shown=_PRINT)
_GAINS_TAB = "Who gains and loses"

# Beside a list of changes, these would tell the same plan again with other figures: the sample's, and the whole day's.
_TOLD_BY_THE_CHANGES = ("verdict", "journey_verdict", "journey_changes")

_BRIEF = partial(Section, position=Position.BRIEF, shown=Shown.REPORT)

SECTIONS = (
    _BRIEF("brief_changes", "The changes", part="improve", topic=Topic.CHANGES),
    _BRIEF("brief_network", "Hubs and trunks", topic=_NETWORKS),
    _BRIEF("brief_links", "What extra links buy", topic=_NETWORKS),
    _BRIEF("brief_lines", "A new timetable"),
    Section("verdict", "", position=Position.OPENING),
    Section("finding", "", position=Position.OPENING, shown=_PRINT),
    Section("caveats", "Bear in mind", position=Position.CAUTIONS),
    _CHANGES("change_verdict", "Changes to today's timetable"),
    _CHANGES("change_list", ""),
    _JOURNEYS("journey_figures", "From door to door", tab="Minutes"),
    _JOURNEYS("journey_access", "Jobs within reach", tab="Jobs"),
    _JOURNEYS("journey_changes", "What changes", tab="Changes"),
    Section("lines", "Lines and headways", part="lines", topic=_LINES, shown=_PRINT),
    Section("todays_lines", "Today's lines", topic=_LINES, shown=Shown.COMMAND),
    Section("gains", "Who gains and who loses on the lines", part="lines", topic=_LINES, tab=_GAINS_TAB),
    Section("network_beside_lines", "The network of links", topic=_NETWORKS, shown=_PRINT),
    Section("figures", "The network in figures", part="figures", topic=_NETWORKS, shown=_PRINT),
    Section("trunk_service", "The trunk's service today", part="trunk", topic=_NETWORKS, shown=_PRINT, tab="Trunk"),
    Section("match", "What it takes to match today", part="match", topic=_NETWORKS, shown=_PRINT),
    Section("structure", "Hubs and trunks", topic=_NETWORKS, shown=Shown.COMPARE),
    Section("gains", "Who gains and who loses on the network", part="gains", topic=_NETWORKS, tab=_GAINS_TAB),
    Section("changes", "Links that change", shown=Shown.COMPARE, tab="Every link"),
    Section("prices", "How firm the design is", part="prices", topic=_NETWORKS, shown=_PRINT),
    Section("detours", "Detours", part="detours", usual=False, topic=_NETWORKS, shown=Shown.REPORT),
    Section("scenarios", "Scenarios", part="scenarios", topic=Topic.SCENARIOS),
    _JOURNEYS("journey_routes", "Each route", position=_APPENDIX, tab="Routes"),
    _JOURNEYS("journey_trust", "How far to trust the journeys", position=_APPENDIX, tab="Trust"),
    _CHANGES("change_sheets", "Timetable sheets", position=_APPENDIX, shown=Shown.REPORT),
    Section("method", "Data and method", position=_APPENDIX, shown=_PRINT),
    Section("entropy", "", position=_APPENDIX, shown=Shown.COMMAND),
    Section("settings", "", position=_APPENDIX, shown=Shown.REPORT),
    Section("other_maps", "Other maps", part="maps", usual=False, position=_APPENDIX, shown=Shown.REPORT),
    Section("details", "Detailed tables", part="tables", position=_APPENDIX, shown=_PRINT),
)


def journey_sections() -> list[Section]:
    """Those that a judgement alone can fill. In a study, the section "verdict" tells the first of them."""
    verdict = _JOURNEYS("journey_verdict", "", position=Position.OPENING)
    return [verdict, *(section for section in SECTIONS if section.topic == Topic.JOURNEYS)]


def without_zones(
    front_end: Shown, judgement: "Judgement", improvement: "Improvement | None"
) -> "list[tuple[Section, list[Block]]]":
    """The sections about timetables alone, with their blocks. With an improvement, that gives the verdict."""
    found = [(section, section.blocks_about(judgement)) for section in journey_sections()]
    if improvement is None:
        return found
    brief, verdict, changes, sheets = (section for section in SECTIONS if section.topic == Topic.CHANGES)
    opening = replace(verdict, title="", position=Position.OPENING), replace(changes, title="The changes, step by step")
    before = [(section, section.blocks_about(improvement)) for section in opening]
    if not improvement.changes:
        return before
    if front_end in brief.shown:
        before.append((brief, brief.blocks_about(improvement)))
    after = [(sheets, sheets.blocks_about(improvement))] if front_end in sheets.shown else []
    return [*before, *((each, blocks) for each, blocks in found if each.module not in _TOLD_BY_THE_CHANGES), *after]


def report_parts() -> dict[str, Section]:
    """Each part that can be chosen, with the first of its sections."""
    parts: dict[str, Section] = {}
    for section in SECTIONS:
        if section.part and section.position != Position.BRIEF:
            parts.setdefault(section.part, section)
    return parts


def chosen_parts(setting: Iterable[str] | None) -> list[str]:
    """From `Settings.report_parts`."""
    if setting is None:
        return [part for part, section in report_parts().items() if section.usual]
    return [part for part in report_parts() if part in setting]


def sections_for(front_end: Shown, position: Position, assessment: "Assessment") -> list[Section]:
    """In the order of the list, but the lines follow the network unless they give the verdict."""
    found = [each for each in SECTIONS if front_end in each.shown and each.position == position]
    has_the_changes = front_end == Shown.REPORT and "improve" in chosen_parts(assessment.settings.report_parts)
    if has_the_changes and assessment.judges_the_changes:
        found = [each for each in found if each.module not in _TOLD_BY_THE_CHANGES]
    if assessment.of_plans:
        return found
    ranks = {Topic.LINES: 1, Topic.SCENARIOS: 2}
    return sorted(found, key=lambda each: ranks.get(each.topic, 0) if each.topic else 0)
