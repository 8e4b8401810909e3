"""The sections as one HTML page for a board. It needs no internet, and prints on A4."""

from base64 import b64encode
from datetime import date
from html import escape

from jinja2 import Environment

from tnd_core.analysis.scenarios import about_its_subject
from tnd_core.model.geography import Geography
from tnd_core.model.improvement import Improvement
from tnd_core.model.judgement import Judgement
from tnd_core.model.problem import Problem
from tnd_core.model.study import Study
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.figure import Chart, Map
from tnd_core.outputs.maps.live import asset, bare_json, base_json, layer_json, legend_html
from tnd_core.outputs.maps.marks import drawn_geography
from tnd_core.outputs.pictures import svg_text
from tnd_core.outputs.report.blocks import Block, Paragraph, Style, Table, TextTable
from tnd_core.outputs.report.sections import Position, Section, Shown, chosen_parts, sections_for, without_zones
from tnd_core.outputs.text import labels, tables
from tnd_core.phrases import sentences

_ROWS_ON_ONE_PAGE = 15  # a longer table may break across pages
_CLASSES = {Style.HEADLINE: "headline", Style.SMALL: "small", Style.IN_FULL: "small"}


def report_html(study: Study) -> str:
    assessment = Assessment.of(about_its_subject(study))
    chosen = chosen_parts(assessment.settings.report_parts)
    sections = [
        (section, section.blocks(assessment))
        for position in Position
        for section in sections_for(Shown.REPORT, position, assessment)
        if not section.part or section.part in chosen
    ]
    geography = drawn_geography(study.problem, assessment.settings)
    writer = _Writer(study.problem, geography, assessment.trips_in_use)
    title = assessment.settings.title.strip() or f"A transit network for {study.name}"
    return writer.page(title, _about(assessment), base_json(study.problem), sections)


def judgement_html(judgement: Judgement, title: str, improvement: Improvement | None = None) -> str:
    """For timetables that were judged with no zones."""
    sections = without_zones(Shown.REPORT, judgement, improvement)
    return _Writer(None, None, "").page(title, f"{date.today():%d %B %Y}", bare_json(judgement.course_points), sections)


def _about(assessment: Assessment) -> str:
    problem, account = assessment.study.problem, assessment.study.problem.account
    trips = sentences(
        labels.amount(account.used),
        "synthetic" if account.synthetic else "",
        "estimated" if account.estimated else "",
        "trips",
    )
    facts = [assessment.study.name, f"{problem.zones:,} zones", trips, assessment.trips_in_use]
    return " · ".join(filter(None, [*facts, f"{date.today():%d %B %Y}"]))


class _Writer:
    """Turns blocks into HTML. It keeps the maps' layers for the page's script, and draws each map only once."""

    def __init__(self, problem: Problem | None, geography: Geography | None, trips_in_use: str) -> None:
        self._problem, self._geography, self._trips_in_use = problem, geography, trips_in_use
        self._layers: dict[str, str] = {}

    def page(self, title: str, about: str, city: str, sections: list[tuple[Section, list[Block]]]) -> str:
        """A section with nothing to show is left out."""
        parts: dict[str, list[tuple[str, str]]] = {position.name.lower(): [] for position in Position}
        for section, blocks in sections:
            if html := "".join(map(self._block, blocks)):
                parts[section.position.name.lower()].append((section.title_in_report, html))
        template = Environment(autoescape=True).from_string(asset("report.html"))
        layers = list(self._layers.values())
        return template.render(title=title, about=about, city=city, layers=layers, asset=asset, **parts)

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
