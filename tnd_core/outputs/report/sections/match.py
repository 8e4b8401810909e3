"""How much network the design needs to serve passengers as well as today's does."""

from tnd_core.model.notice import Notice
from tnd_core.outputs import study_charts
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph
from tnd_core.outputs.text import comparison_findings

_WHY = Notice(
    "why-match", "A longer network gives shorter trips, so the two are held at the same result for passengers."
)


def blocks(assessment: Assessment) -> Blocks:
    match, base = assessment.match, assessment.extension_base
    if match and base:
        yield Paragraph(_WHY, comparison_findings.match_summary(match, base.title))
        yield study_charts.match_chart(match, len(assessment.study.extra_links))
