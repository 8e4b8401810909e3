"""What `tnd solve` prints for people: the sections on standard output, and remarks on standard error."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from rich import box
from rich.console import Console, RenderableType
from rich.table import Column
from rich.table import Table as RichTable
from rich.text import Text

from tnd_core import Problem, Study
from tnd_core.analysis.accounts import account_notes
from tnd_core.analysis.districts import suggested_districts
from tnd_core.model.improvement import Improvement
from tnd_core.model.judgement import Judgement
from tnd_core.model.notice import Notice, notes_among, warnings_among
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Block, Paragraph, Style, Table, TextTable
from tnd_core.outputs.report.sections import Position, Section, Shown, lines, sections_for, without_zones
from tnd_core.outputs.text import (
    journey_findings,
    labels,
    plan_comparison_findings,
    plan_findings,
    tables,
)
from tnd_core.phrases import as_flag, sentences

_WIDTH_IN_A_FILE = 140
_STYLES = {Style.HEADLINE: "bold", Style.WARNING: "yellow"}


def print_remarks(study: Study, todays_guesses: Mapping[str, str], more: Iterable[Notice]) -> None:
    account = study.problem.account
    print_guesses(account.guesses)
    print_guesses(todays_guesses, " for today's network")
    print_notices([*account_notes(account), *warnings_among(account.notices), *study.today_notices, *more])
    if count := suggested_districts(study.problem):
        print(f"Note: The trips are too thin for so many zones. Try --districts {count}.", file=sys.stderr)


def print_guesses(guesses: Mapping[str, str], about: str = "") -> None:
    if guesses:
        flags = "; ".join(f"{as_flag(option)} {value}" for option, value in guesses.items())
        print(f"Guessed{about}: {flags}", file=sys.stderr)


def print_notices(notices: list[Notice]) -> None:
    notices = list(dict.fromkeys(notices))
    for note in notes_among(notices):
        print(f"Note: {note}", file=sys.stderr)
    for warning in warnings_among(notices):
        print(f"WARNING: {warning}", file=sys.stderr)


def about_the_plans(study: Study) -> Iterator[Notice]:
    """What a reader of the JSON must know, who does not get the sections."""
    assessment, plan, today = Assessment.of(study), study.plan, study.todays_plan
    if assessment.sketches_today:
        yield Notice(
            "sketch", "The figures under 'plans' are a sketch. Judge against today by those under 'timetables'."
        )
    if study.judgement:
        yield from filter(None, [journey_findings.flattery(study.judgement)])
    yield from filter(None, lines.footnotes(assessment))
    if plan:
        yield from plan_findings.broken_limits(plan, assessment.settings.fleet, study.rules)
    if plan and today and study.timetable:
        yield from plan_comparison_findings.cautions_against_today(plan, today, study.timetable)


def print_sections(study: Study, written: list[Path]) -> None:
    """The report's order is turned round, so that the verdict is what stays on the screen."""
    assessment = Assessment.of(study)
    sections = [
        (section, section.blocks(assessment))
        for position in Position
        for section in sections_for(Shown.COMMAND, position, assessment)
    ]
    heading = sentences(f"{study.name}: {labels.zone_count(study.problem)}.", assessment.trips_in_use)
    _Writer(study.problem).print(heading, sections, written)


def print_judgement(judgement: Judgement, heading: str, written: list[Path], improvement: Improvement | None) -> None:
    _Writer(None).print(heading, without_zones(Shown.COMMAND, judgement, improvement), written)


class _Writer:
    """Turns blocks into text. It leaves out maps and charts, and says nothing twice."""

    def __init__(self, problem: Problem | None) -> None:
        self._problem = problem
        self._said: set[Notice] = set()

    def print(self, heading: str, sections: list[tuple[Section, list[Block]]], written: list[Path]) -> None:
        by_position: dict[Position, list[RenderableType]] = {position: [] for position in Position}
        for section, blocks in sections:
            found, parts = by_position[section.position], [part for block in blocks for part in self._block(block)]
            if parts and section.title:
                found.append(Text(f"\n{section.title}", style="bold underline"))
            elif parts and not found:
                found.append(Text())
            found += parts

        console = Console(markup=False, highlight=False, emoji=False)
        if not console.is_terminal:
            console.width = _WIDTH_IN_A_FILE
        console.print(Text(heading, style="bold"))
        for parts in reversed(by_position.values()):
            for part in parts:
                console.print(part)
        if written:
            console.print(f"\nWrote {len(written)} files to {written[0].parent}. Start with report.html.")

    def _block(self, block: Block) -> list[RenderableType]:
        match block:
            case Paragraph():
                return self._paragraph(block)
            case Table():
                return _table(block.in_print(self._problem))
            case TextTable():
                return _table(block)
        return []

    def _paragraph(self, paragraph: Paragraph) -> list[RenderableType]:
        new = [notice for notice in paragraph.notices if notice not in self._said]
        self._said.update(new)
        text = Paragraph(*new, style=paragraph.style).text(as_flag)
        return [Text(text, style=_STYLES.get(paragraph.style, ""))] if new else []


def _table(table: TextTable) -> list[RenderableType]:
    if not table.printed:
        return []
    columns = [
        Column(Text(name), justify="right" if tables.holds_figures(cells) else "left", overflow="fold")
        for name, cells in table.text.items()
    ]
    drawn = RichTable(*columns, box=box.SIMPLE_HEAD)
    for row in table.text.to_numpy().tolist():
        drawn.add_row(*map(Text, row))
    return [Text(table.title, style="bold"), drawn] if table.title else [drawn]
