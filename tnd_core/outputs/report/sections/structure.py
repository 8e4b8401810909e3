"""Which hubs and trunks differ, for the Compare page."""

from tnd_core.outputs import study_maps
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style
from tnd_core.outputs.text import structure_findings


def blocks(assessment: Assessment) -> Blocks:
    if comparison := assessment.of_networks:
        yield study_maps.structure_map(comparison)
        yield Paragraph(structure_findings.hubs_against(comparison.structure, comparison.baseline.title))
        yield Paragraph(structure_findings.trunks_against(comparison.structure, comparison.baseline.title))
        if comparison.against_today:
            yield Paragraph(structure_findings.TODAYS_ARE_MODELLED, style=Style.SMALL)
