"""How far the journeys can be trusted, and what they rest on."""

from tnd_core.model.judgement import Judgement
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, Table
from tnd_core.outputs.text import journey_findings


def blocks(judgement: Judgement) -> Blocks:
    yield Paragraph(journey_findings.flattery(judgement))
    yield Paragraph(journey_findings.firmness(judgement))
    yield Paragraph(*journey_findings.against_counts(judgement))
    if len(judgement.counts):
        rows = judgement.counts[judgement.counts["route_id"] != ""].drop(columns=["route_id", "boardings"])
        yield Table(rows, "Boardings against the counts", "route_counts", 25)
    yield Paragraph(*journey_findings.cautions(judgement))
    yield Paragraph(*journey_findings.method(judgement), style=Style.SMALL)
