"""The sections as one HTML page for a board. It needs no internet, and prints on A4."""

from base64 import b64encode
from datetime import date
from html import escape

from jinja2 import Environment

from tnd_core.analysis.scenarios import about_its_subject
from tnd_core.model.study import Study
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.figure import Chart, Map
from tnd_core.outputs.maps.live import asset, base_json, layer_json, legend_html
from tnd_core.outputs.maps.marks import drawn_geography
from tnd_core.outputs.pictures import svg_text
from tnd_core.outputs.report.blocks import Block, Paragraph, Style, Table, TextTable
from tnd_core.outputs.report.sections import Position, Shown, chosen_parts, sections_for
from tnd_core.outputs.text import labels, tables
from tnd_core.phrases import sentences

_ROWS_ON_ONE_PAGE = 15  # a longer table may break across pages
_CLASSES = {Style.HEADLINE: "headline", Style.SMALL: "small", Style.IN_FULL: "small"}


def report_html(study: Study) -> str:
    assessment = Assessment.of(about_its_subject(study))
    writer = _Writer(assessment)
    sections = {position.name.lower(): writer.sections(position) for position in Position}
    template = Environment(autoescape=True).from_string(asset("report.html"))
    return template.render(
        title=assessment.settings.title.strip() or f"A transit network for {study.name}",
        about=_about(assessment),
        city=base_json(study.problem),
        layers=list(writer.layers.values()),
        asset=asset,
        **sections,
    )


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

    def __init__(self, assessment: Assessment) -> None:
        self._assessment = assessment
        self.layers: dict[str, str] = {}

    def sections(self, position: Position) -> list[tuple[str, str]]:
        """The title and the HTML of each section that is chosen and has something to show."""
        chosen, found = chosen_parts(self._assessment.settings.report_parts), []
        for section in sections_for(Shown.REPORT, position, self._assessment):
            if not section.part or section.part in chosen:
                html = "".join(map(self._block, section.blocks(self._assessment)))
                if html:
                    found.append((section.title_in_report, html))
        return found

    def _block(self, block: Block) -> str:
        match block:
            case Paragraph():
                return _paragraph(block)
            case Table():
                return self._table(block.in_print(self._assessment.study.problem))
            case TextTable():
                return self._table(block)
            case Map():
                return self._map(block)
            case Chart():
                return _chart(block)

    def _table(self, table: TextTable) -> str:
        if not table.printed:
            return ""
        html = tables.table_html(table.text, self._assessment.trips_in_use if table.of_trips else "")
        if table.title:
            html = f"<h3>{escape(table.title)}</h3>{html}"
        return f"<figure>{html}</figure>" if len(table.text) <= _ROWS_ON_ONE_PAGE else html

    def _map(self, figure: Map) -> str:
        if figure.name in self.layers:
            return ""
        layer = figure.draw()
        geography = drawn_geography(self._assessment.study.problem, self._assessment.settings)
        self.layers[figure.name] = layer_json(geography, layer)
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
