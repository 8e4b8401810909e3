"""Where the lines give the verdict, the network's own result comes after them, and is told apart from theirs."""

from tnd_core.model.notice import Notice
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style
from tnd_core.outputs.report.sections import Topic, chosen_parts, finding, report_parts, verdict
from tnd_core.outputs.text import network_findings

_TWO_RESULTS = Notice(
    "two-results",
    "Judge the service by the parts above: they are about what passengers would ride. The next parts are about the "
    "proposed network of links, a map of corridors that is scored by distance alone. Its results, its hubs and the "
    "zones that it favours are not those of the service.",
)


def blocks(assessment: Assessment) -> Blocks:
    study, chosen = assessment.study, chosen_parts(assessment.settings.report_parts)
    has_network_parts = any(report_parts()[part].topic == Topic.NETWORKS for part in chosen)
    has_other_verdict = (study.plan and study.timetable) or (study.judgement and study.judgement.basis.proposal)
    if not (has_other_verdict and assessment.proposal and has_network_parts):
        return
    yield Paragraph(_TWO_RESULTS)
    for block in verdict.blocks(assessment):
        if isinstance(block, Paragraph):
            yield Paragraph(*block.notices)  # not as a headline, as there is one verdict
    yield from finding.about_the_network(assessment)
    yield Paragraph(network_findings.FREE_TRANSFERS, style=Style.SMALL)
