"""What it would cost to give up each main hub or trunk link."""

from tnd_core.model.notice import Notice
from tnd_core.model.role import Role
from tnd_core.outputs import study_charts
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style
from tnd_core.outputs.text import labels, price_findings


def blocks(assessment: Assessment) -> Blocks:
    solution, prices = assessment.study.solution, assessment.study.prices
    if not (solution and prices):
        return
    yield Paragraph(whose_hubs(assessment))
    yield Paragraph(price_findings.price_summary(solution.network, prices))
    yield study_charts.price_chart(solution.network, prices)
    yield Paragraph(price_findings.price_caveat(solution.network, prices), style=Style.SMALL)


def is_built_on_the_tree(assessment: Assessment) -> bool:
    solution, proposal = assessment.study.solution, assessment.proposal
    return bool(solution and proposal and set(solution.network.links) <= set(proposal.value.links))


def whose_hubs(assessment: Assessment) -> Notice | None:
    """It is said before any price, as the proposal's own hubs can be others."""
    solution, proposal = assessment.study.solution, assessment.proposal
    if solution and proposal and proposal.value == solution.network:
        return None
    tree = labels.in_a_sentence(labels.title(Role.MPKST, assessment.unit))
    if is_built_on_the_tree(assessment):
        tree += ", before any links were added"
    text = f"The hubs that we tested are those of {tree}. The proposal's own may differ."
    return Notice("whose-hubs", text)
