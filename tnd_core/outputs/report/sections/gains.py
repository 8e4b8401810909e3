"""Who gains and who loses, zone by zone."""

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
    yield Paragraph(comparison_findings.winners_and_losers(difference), comparison_findings.most_affected(difference))
    yield study_maps.gains_map(comparison)

    if len(losers := difference.losers):
        yield Table(losers, "Where most trips lose", "zones_that_lose", _ZONES_PRINTED)
    if len(gainers := difference.gainers):
        yield Table(gainers, "Where most trips gain", "zones_that_gain", _ZONES_PRINTED)
    yield Paragraph(comparison_findings.too_few_records(difference), style=Style.SMALL)
    if assessment.of_plans:
        yield Paragraph(plan_comparison_findings.OTHER_LOSERS, style=Style.SMALL)
