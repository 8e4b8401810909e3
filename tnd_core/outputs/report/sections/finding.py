"""After the verdict: who loses, how firm the design is, and its map."""

from tnd_core.analysis.districts import hubs_by_district_count
from tnd_core.model.judgement import PROPOSED
from tnd_core.model.notice import Notice
from tnd_core.model.role import Role
from tnd_core.outputs import journey_maps, study_maps
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph
from tnd_core.outputs.report.sections import structure
from tnd_core.outputs.report.sections.prices import is_built_on_the_tree, whose_hubs
from tnd_core.outputs.text import (
    comparison_findings,
    network_findings,
    plan_comparison_findings,
    plan_findings,
    price_findings,
    structure_findings,
)

NO_TODAY = Notice("no-today", "Today's network was not given, so this report cannot say who gains or loses against it.")


def blocks(assessment: Assessment) -> Blocks:
    comparison, judgement = assessment.comparison, assessment.judgement
    if judgement and assessment.judges_a_proposal:
        if assessment.judges_the_lines and (lines := assessment.plans.get(Role.DESIGNED)):
            yield study_maps.plan_map(lines)
        else:
            yield journey_maps.routes_map(judgement, PROPOSED)
        return
    if comparison and comparison.against_today:
        yield Paragraph(
            comparison_findings.winners_and_losers(comparison.difference),
            comparison_findings.most_affected(comparison.difference),
            plan_comparison_findings.OTHER_LOSERS if assessment.of_plans else None,
        )
    if assessment.of_plans:
        yield study_maps.plan_map(assessment.of_plans.design)
        return
    yield from about_the_network(assessment)
    if assessment.proposal:
        yield study_maps.network_map(assessment, assessment.proposal)
    else:
        yield study_maps.every_map(assessment)[0]


def about_the_network(assessment: Assessment) -> Blocks:
    study, proposal = assessment.study, assessment.proposal
    if (networks := assessment.of_networks) and networks.against_today:
        yield from (block for block in structure.blocks(assessment) if isinstance(block, Paragraph))
    elif proposal:
        yield Paragraph(network_findings.hub_summary(proposal.value))
    if study.solution:
        holds = hubs_by_district_count(study.solution.network)
        yield Paragraph(structure_findings.hubs_hold(holds, study.problem))
    yield Paragraph(assessment.growth_summary)
    if proposal and study.plan:
        yield Paragraph(plan_findings.own_links(study.plan, proposal.value, study.extra_links))
    if not study.roles.existing:
        yield Paragraph(NO_TODAY)
    yield Paragraph(*firmness(assessment))


def firmness(assessment: Assessment) -> list[Notice | None]:
    study = assessment.study
    if not (study.solution and is_built_on_the_tree(assessment)):
        return []
    prices, whose = price_findings.price_summary(study.solution.network, study.prices), whose_hubs(assessment)
    return [whose, prices, price_findings.TREE_ONLY] if prices and whose else [prices]
