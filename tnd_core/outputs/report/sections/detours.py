"""The detours that passengers face."""

from tnd_core.model.notice import Notice
from tnd_core.outputs import study_charts, study_maps
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph
from tnd_core.outputs.text import network_findings


def blocks(assessment: Assessment) -> Blocks:
    yield Paragraph(network_findings.DETOUR, Notice("reading-a-curve", "The higher a curve, the better the network."))
    yield study_charts.detour_chart(assessment, "trips")
    if by_zone := study_maps.design_detour_map(assessment):
        yield by_zone
