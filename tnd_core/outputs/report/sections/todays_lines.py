"""Today's lines where there is no plan yet. Their modelled vehicles are the fleet to plan for."""

from tnd_core.analysis.plans import compare_plans
from tnd_core.model.role import Role
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, TextTable
from tnd_core.outputs.report.sections.lines import footnotes
from tnd_core.outputs.text import tables


def blocks(assessment: Assessment) -> Blocks:
    study, plans = assessment.study, assessment.plan_rows()
    if set(plans) == {Role.EXISTING}:
        yield TextTable(tables.comparison_text(compare_plans(plans, study.operation), study.problem))
        for notice in footnotes(assessment):
            yield Paragraph(notice, style=Style.SMALL)
