"""For the report's main pages: what the planned lines or a proposed feed would do."""

from tnd_core.model.notice import Notice
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style
from tnd_core.outputs.report.sections import verdict
from tnd_core.outputs.text import plan_findings
from tnd_core.phrases import counted

_ANOTHER_QUESTION = Notice(
    "lines-from-scratch", "These lines would replace the whole timetable. Unlike the network, they count waits too."
)


def blocks(assessment: Assessment) -> Blocks:
    plan = assessment.study.plan
    if plan and (assessment.judges_the_lines or not assessment.judges_a_proposal):
        planned = (
            f"{counted(len(plan.lines), 'line was', 'lines were')} planned for {counted(plan.vehicles, 'vehicle')}."
        )
        yield Paragraph(Notice("planned-lines", planned), _ANOTHER_QUESTION, plan_findings.NOT_PROVEN)
        if proposal := assessment.proposal:
            yield Paragraph(plan_findings.own_links(plan, proposal.value, assessment.study.extra_links))
    if assessment.judges_the_changes:  # the first page has their verdict
        return
    if assessment.judges_a_proposal or assessment.of_plans:
        for block in verdict.blocks(assessment):
            if isinstance(block, Paragraph):  # the report has one headline
                yield Paragraph(*block.notices) if block.style == Style.HEADLINE else block
