"""The proposed network against its baseline, with the cost of the rules and the targets."""

from tnd_core.model.notice import Notice
from tnd_core.outputs import study_maps
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, TextTable
from tnd_core.outputs.text import network_findings, rule_findings, tables


def blocks(assessment: Assessment) -> Blocks:
    study, comparison, unit = assessment.study, assessment.of_networks, assessment.unit
    if comparison:
        design, baseline = comparison.design, comparison.baseline
        yield TextTable(tables.difference_text(comparison.difference, design.heading, baseline.heading))
        text = f"Passenger-{unit} are the lengths of all trips through the network, added up."
        yield Paragraph(Notice("what-passenger-km-are", text), style=Style.SMALL)
    if study.rules and study.roles.mpkst and study.roles.free:
        yield Paragraph(rule_findings.rules_cost(study.roles.mpkst, study.roles.free))
    for target in study.targets:
        yield Paragraph(network_findings.target_summary(target, unit))
    if assessment.proposal:
        yield study_maps.network_map(assessment, assessment.proposal)
    if comparison and comparison.against_today:
        yield study_maps.structure_map(comparison)
