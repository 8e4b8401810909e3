"""Is it better? The answer, with what it takes and whatever makes the comparison uneven."""

from tnd_core.model.network import Network
from tnd_core.model.notice import Notice
from tnd_core.model.plan import Plan
from tnd_core.model.role import Role
from tnd_core.outputs.assessment import Assessment, Comparison
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, TextTable
from tnd_core.outputs.report.sections import journey_verdict
from tnd_core.outputs.text import (
    comparison_findings,
    journey_findings,
    plan_comparison_findings,
    plan_findings,
    tables,
)


def blocks(assessment: Assessment) -> Blocks:
    comparison = assessment.comparison
    if assessment.judgement and assessment.judges_a_proposal:
        yield from journey_verdict.blocks(assessment.judgement)
        if assessment.judges_the_lines:
            yield from _broken_limits(assessment)
        return
    if comparison is None:
        return
    design, baseline = comparison.design, comparison.baseline
    verdict = comparison_findings.verdict(comparison.difference, design.title, baseline.title)
    if assessment.sketches_today:
        yield Paragraph(journey_findings.SKETCH, verdict)
    else:
        yield Paragraph(verdict, style=Style.HEADLINE)
    if assessment.of_plans:
        yield from _of_plans(assessment, assessment.of_plans)
    else:
        yield from _of_networks(assessment, comparison)
    yield TextTable(tables.difference_text(comparison.difference, design.heading, baseline.heading), printed=False)


def _broken_limits(assessment: Assessment) -> Blocks:
    study, plans = assessment.study, assessment.of_plans
    if study.plan and (plans is None or plans.design.name == Role.DESIGNED):
        for caution in plan_findings.broken_limits(study.plan, assessment.settings.fleet, study.rules):
            yield Paragraph(caution, style=Style.WARNING)


def _of_plans(assessment: Assessment, plans: Comparison[Plan]) -> Blocks:
    study, new, old = assessment.study, plans.design.value, plans.baseline.value
    costs = plan_comparison_findings.yearly_costs(new, old, study.operation)
    yield Paragraph(costs, plan_comparison_findings.new_links(new, old) if plans.against_today else None)

    cautions: list[Notice | None] = []
    if plans.design.name == Role.DESIGNED:
        cautions += plan_findings.broken_limits(new, assessment.settings.fleet, study.rules)
    if plans.against_today and study.timetable:
        cautions += plan_comparison_findings.cautions_against_today(new, old, study.timetable)
    cautions.append(plan_comparison_findings.uneven_speeds({plans.design.name: new, plans.baseline.name: old}))
    for caution in cautions:
        yield Paragraph(caution, style=Style.WARNING)


def _of_networks(assessment: Assessment, networks: Comparison[Network]) -> Blocks:
    design = networks.design.value
    if not networks.against_today:
        return
    match, base = assessment.match, assessment.extension_base
    if match is None or base is None:
        return
    if match.first and match.steps[match.first - 1].network == design:
        text = "The mean trips are alike by design: links were added to a tree until it matched today."
        yield Paragraph(Notice("alike-by-design", text))
    elif not (match.first == 0 and match.base == design):
        yield Paragraph(comparison_findings.match_summary(match, base.title))
