"""For the report's main pages: what the extra links buy."""

from tnd_core.analysis.growth import growth_table
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Table
from tnd_core.outputs.text import comparison_findings, network_findings

_MOST_ROWS = 10


def blocks(assessment: Assessment) -> Blocks:
    study = assessment.study
    targets = [network_findings.target_summary(target, assessment.unit) for target in study.targets]
    yield Paragraph(assessment.growth_summary, *targets)
    if (match := assessment.match) and (base := assessment.extension_base) and study.extra_links:
        yield Paragraph(comparison_findings.match_summary(match, base.title))
    if study.extra_links:
        table = growth_table(study.before_extra_links(), assessment.extra_steps)
        rows = table.iloc[1:].drop(columns=["bound_ratio", "passenger_km"])
        yield Table(rows, "In the order in which they help most", "extra_links", _MOST_ROWS)
