"""Each timetable in figures, and where trips gain and lose."""

from tnd_core.model.judgement import EXISTING, Judgement
from tnd_core.outputs import journey_maps
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, TextTable
from tnd_core.outputs.text import journey_findings, journey_tables


def blocks(judgement: Judgement) -> Blocks:
    yield TextTable(journey_tables.figures_text(judgement))
    if judgement.basis.trips:
        yield Paragraph(journey_findings.PARTS, style=Style.SMALL)
    yield journey_maps.gains_map(judgement) if len(judgement.areas) else journey_maps.routes_map(judgement, EXISTING)
