"""What the changes to today's timetable gain, and what they take."""

from tnd_core.model.improvement import Improvement
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style
from tnd_core.outputs.text import change_findings


def blocks(improvement: Improvement) -> Blocks:
    yield Paragraph(change_findings.unmet_limits(improvement), style=Style.WARNING)
    found = change_findings.nothing_found(improvement), change_findings.headline(improvement)
    yield Paragraph(*found, style=Style.HEADLINE)
    yield Paragraph(change_findings.what_it_takes(improvement))
    yield Paragraph(*change_findings.cautions(improvement), style=Style.IN_FULL)
