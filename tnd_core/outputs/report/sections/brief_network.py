"""For the report's main pages: the hubs and the trunk, and how they differ from today's."""

from tnd_core.outputs import study_maps
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph
from tnd_core.outputs.report.sections import structure
from tnd_core.outputs.report.sections.finding import firmness
from tnd_core.outputs.text import comparison_findings, network_findings, rule_findings, structure_findings


def blocks(assessment: Assessment) -> Blocks:
    study, proposal, comparison = assessment.study, assessment.proposal, assessment.of_networks
    if proposal is None:
        return
    trunk = structure_findings.trunk_summary(proposal.value, assessment.settings.trunk_share)
    if comparison and comparison.against_today:
        titles = comparison.design.title, comparison.baseline.title
        yield Paragraph(comparison_findings.verdict(comparison.difference, *titles), trunk)
        yield from structure.blocks(assessment)
    else:
        yield Paragraph(network_findings.hub_summary(proposal.value), trunk)
        yield study_maps.network_map(assessment, proposal)
    yield Paragraph(*firmness(assessment))
    if study.rules and study.roles.mpkst and study.roles.free:
        yield Paragraph(rule_findings.rules_cost(study.roles.mpkst, study.roles.free))
