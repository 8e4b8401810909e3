"""What became of the trips, every network in figures, and how far the search can be trusted."""

from tnd_core.analysis.accounts import account_table
from tnd_core.analysis.comparison import fair_comparison
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, Table, TextTable
from tnd_core.outputs.text import network_findings, rule_findings, tables


def blocks(assessment: Assessment) -> Blocks:
    study, proposal, problem = assessment.study, assessment.proposal, assessment.study.problem
    yield Table(account_table(problem.account), "What became of the trips", "account_of_trips", None)

    networks = study.results() or assessment.network_rows()
    if proposal:
        networks[proposal.row_name] = proposal.value
    yield TextTable(tables.comparison_text(fair_comparison(networks), problem), "Every network")
    yield Paragraph(network_findings.shared_trips(networks), style=Style.SMALL)
    rules = rule_findings.IGNORED_BY_BASELINES if study.rules else None
    yield Paragraph(network_findings.acronyms(problem.unit), network_findings.DETOUR, rules, style=Style.SMALL)
    if study.solution:
        yield Paragraph(network_findings.search_summary(study.solution, study.rules), style=Style.SMALL)
