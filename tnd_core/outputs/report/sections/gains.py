"""Who gains and who loses, zone by zone."""

from tnd_core.analysis.difference import NO_GAIN
from tnd_core.outputs import study_maps
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, Table
from tnd_core.outputs.text import comparison_findings, plan_comparison_findings

_ZONES_PRINTED = 5


def blocks(assessment: Assessment) -> Blocks:
    comparison = assessment.comparison
    if comparison is None or (assessment.of_plans and assessment.judges_the_lines):  # the journeys say who gains
        return
    difference = comparison.difference
    yield Paragraph(comparison_findings.winners_and_losers(difference))
    yield study_maps.gains_map(comparison)

    zones, gains = difference.zones, difference.gains
    loses = (gains < -NO_GAIN) | (zones.get("lost_trips", 0) > 0)
    losers, gainers = zones[loses], zones[~loses & (gains > NO_GAIN)].iloc[::-1]
    if len(losers):
        yield Table(losers, "The zones that lose most", "zones_that_lose", _ZONES_PRINTED)
    if len(gainers):
        yield Table(gainers, "The zones that gain most", "zones_that_gain", _ZONES_PRINTED)
    if assessment.of_plans:
        yield Paragraph(plan_comparison_findings.OTHER_LOSERS, style=Style.SMALL)
