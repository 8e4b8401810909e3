"""The sections as one HTML page for a board. It needs no internet, and prints on A4 or Letter."""

from base64 import b64encode
from dataclasses import replace
from datetime import date
from html import escape

from jinja2 import Environment

from tnd_core.analysis.scenarios import about_its_subject
from tnd_core.model.geography import Geography
from tnd_core.model.improvement import Improvement
from tnd_core.model.judgement import Judgement
from tnd_core.model.problem import Problem
from tnd_core.model.settings import Settings
from tnd_core.model.study import Study
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.figure import Chart, Map
from tnd_core.outputs.maps.live import asset, bare_json, base_json, layer_json, legend_html
from tnd_core.outputs.maps.marks import drawn_geography
from tnd_core.outputs.pictures import svg_text
from tnd_core.outputs.report.blocks import Block, Paragraph, Style, Table, TextTable
from tnd_core.outputs.report.first_page.choosing import of_study
from tnd_core.outputs.report.first_page.content import FirstPage
from tnd_core.outputs.report.first_page.timetables import of_changes, of_judgement
from tnd_core.outputs.report.sections import Position, Section, Shown, chosen_parts, sections_for, without_zones
from tnd_core.outputs.text import labels, tables
from tnd_core.phrases import sentences

_ROWS_ON_ONE_PAGE = 15  # a longer table may break across pages
_CLASSES = {Style.HEADLINE: "headline", Style.SMALL: "small", Style.IN_FULL: "small"}


def report_html(study: Study) -> str:
    assessment = Assessment.of(about_its_subject(study))
    settings, first = assessment.settings, of_study(assessment)
    chosen = chosen_parts(settings.report_parts)
    sections = [
        (section, section.blocks(assessment))
        for position in Position
        for section in sections_for(Shown.REPORT, position, assessment)
        if not section.part or section.part in chosen
    ]
    settings = replace(settings, title=settings.title.strip() or usual_title(first.subject, study.name))
    writer = _Writer(study.problem, drawn_geography(study.problem, settings), assessment.trips_in_use)
    return writer.page(settings, _about(assessment, first), base_json(study.problem), first, sections)


def judgement_html(judgement: Judgement, settings: Settings, improvement: Improvement | None = None) -> str:
    """For timetables that were judged with no zones. The `settings` must have a title."""
    sections = without_zones(Shown.REPORT, judgement, improvement)
    if improvement and improvement.changes:
        first = of_changes(improvement, judgement)
    else:
        first = of_judgement(judgement)
        sections = [(_in_brief(section), blocks) for section, blocks in sections]
    city = bare_json(judgement.course_points, in_miles=judgement.basis.in_miles)
    return _Writer(None, None, "").page(settings, _dated(first.basis), city, first, sections)


def _in_brief(section: Section) -> Section:
    is_main = section.position == Position.OPENING or section.module in ("journey_figures", "journey_access")
    return replace(section, position=Position.BRIEF) if is_main else section


def usual_title(subject: str, city: str) -> str:
    return f"{subject}: {city}" if labels.is_a_citys_name(city) else subject


def _about(assessment: Assessment, first: FirstPage) -> str:
    problem, account = assessment.study.problem, assessment.study.problem.account
    trips = sentences(
        labels.amount(account.used),
        "synthetic" if account.synthetic else "",
        "estimated" if account.estimated else "",
        "trips",
    )
    name = assessment.study.name if labels.is_a_citys_name(assessment.study.name) else ""
    trips_name = assessment.trips_in_use if assessment.study.other_trips else ""  # it tells sets apart
    return _dated(name, first.basis or f"{trips} between {labels.zone_count(problem)}", trips_name)


def _dated(*facts: str) -> str:
    return " · ".join(filter(None, [*facts, f"{date.today():%d %B %Y}"]))


class _Writer:
    """Turns blocks into HTML. It keeps the maps' layers for the page's script, and draws each map only once."""

    def __init__(self, problem: Problem | None, geography: Geography | None, trips_in_use: str) -> None:
        self._problem, self._geography, self._trips_in_use = problem, geography, trips_in_use
        self._layers: dict[str, str] = {}

    def page(
        self,
        settings: Settings,
        about: str,
        city: str,
        first: FirstPage,
        sections: list[tuple[Section, list[Block]]],
    ) -> str:
        """A section with nothing to show is left out."""
        first_map = self._map(first.map)
        notes = {"Who loses": first.who_loses, "How sure we are": first.how_sure, "Further on": first.further_on}
        parts: dict[str, list[tuple[str, str]]] = {position.name.lower(): [] for position in Position}
        for section, blocks in sorted(sections, key=lambda each: each[0].position.value):
            if html := "".join(map(self._block, blocks)):
                parts[section.position.name.lower()].append((section.title, html))
        return (
            Environment(autoescape=True)
            .from_string(asset("report.html"))
            .render(
                settings=settings,
                about=about,
                first=first,
                first_map=first_map,
                notes={heading: _paragraph(Paragraph(*notices)) for heading, notices in notes.items() if any(notices)},
                city=city,
                layers=list(self._layers.values()),
                asset=asset,
                **parts,
            )
        )

    def _block(self, block: Block) -> str:
        match block:
            case Paragraph():
                return _paragraph(block)
            case Table():
                return self._table(block.in_print(self._problem))
            case TextTable():
                return self._table(block)
            case Map():
                return self._map(block)
            case Chart():
                return _chart(block)

    def _table(self, table: TextTable) -> str:
        if not table.printed:
            return ""
        html = tables.table_html(table.text, self._trips_in_use if table.of_trips else "")
        if table.title:
            html = f"<h3>{escape(table.title)}</h3>{html}"
        return f"<figure>{html}</figure>" if len(table.text) <= _ROWS_ON_ONE_PAGE else html

    def _map(self, figure: Map) -> str:
        if figure.name in self._layers:
            return ""
        layer = figure.draw()
        self._layers[figure.name] = layer_json(self._geography, layer)
        return f'<figure><h3>{escape(figure.title)}</h3><div class="map"></div>{legend_html(layer)}</figure>'


def _paragraph(paragraph: Paragraph) -> str:
    if not paragraph.notices:
        return ""
    html = f'<p class="{_CLASSES.get(paragraph.style, "")}">{escape(paragraph.text(labels.field_name))}</p>'
    return f"<aside>{html}</aside>" if paragraph.style == Style.WARNING else html


def _chart(figure: Chart) -> str:
    svg = b64encode(svg_text(figure.draw().properties(width=520)).encode()).decode()
    image = f'<img alt="{escape(figure.title)}" src="data:image/svg+xml;base64,{svg}">'
    return f"<figure><h3>{escape(figure.title)}</h3>{image}</figure>"
