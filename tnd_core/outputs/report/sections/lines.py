"""Every plan in figures, and what the figures rest on."""

from collections.abc import Iterator

from tnd_core.analysis.plans import compare_plans
from tnd_core.model.notice import Notice
from tnd_core.model.role import Role
from tnd_core.outputs import study_maps
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, TextTable
from tnd_core.outputs.text import journey_findings, labels, plan_comparison_findings, plan_findings, tables


def blocks(assessment: Assessment) -> Blocks:
    study, plans = assessment.study, assessment.plan_rows()
    if set(plans) <= {Role.EXISTING}:  # today's lines alone answer nothing
        return
    if assessment.sketches_today:
        yield Paragraph(journey_findings.SKETCH)
    figures = compare_plans(plans, study.operation)
    costs = [labels.money(cost, study.operation.currency) for cost in figures["yearly_cost"]]
    yield TextTable(
        tables.comparison_text(
            figures.assign(yearly_cost=costs) if study.operation.currency else figures, study.problem
        )
    )
    yield Paragraph(plan_comparison_findings.uneven_speeds(plans))
    yield Paragraph(plan_comparison_findings.shared_trips(list(plans.values())), style=Style.SMALL)
    for notice in footnotes(assessment):
        yield Paragraph(notice, style=Style.SMALL)
    yield Paragraph(plan_findings.cost_basis(study.operation), style=Style.SMALL)
    if study.plan:
        yield study_maps.plan_map(assessment.plans[Role.DESIGNED])


def footnotes(assessment: Assessment) -> Iterator[Notice | None]:
    study = assessment.study
    plan, today, design = study.plan, study.todays_plan, study.roles.design
    if plan:
        yield plan_findings.NOT_PROVEN
        yield plan_findings.load_summary(plan)
    if plan and design:
        yield plan_findings.trunk_summary(plan, design, assessment.settings.trunk_share)
    if today and study.timetable:
        yield plan_comparison_findings.todays_vehicles(study.timetable, today)
        yield plan_comparison_findings.ONE_WAY_LINES
    if today and study.timetable and not plan:
        yield plan_comparison_findings.other_speed(study.timetable, today)
    if scored := plan or today:
        yield plan_findings.perceived(scored.service)
