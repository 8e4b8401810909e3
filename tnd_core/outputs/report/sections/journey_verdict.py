"""Is the proposal better from door to door, and how sure is that?"""

from tnd_core.model.judgement import Judgement
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style
from tnd_core.outputs.text import journey_findings


def blocks(judgement: Judgement) -> Blocks:
    yield Paragraph(journey_findings.verdict(judgement), style=Style.HEADLINE)
    yield Paragraph(journey_findings.winners_and_losers(judgement), journey_findings.most_affected(judgement))
    doubts = journey_findings.flattery(judgement), journey_findings.firmness(judgement)
    for notice in (*doubts, *journey_findings.against_counts(judgement)):
        if notice and notice.is_warning:
            yield Paragraph(notice, style=Style.WARNING)
