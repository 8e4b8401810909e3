"""The tables that only some readers will want."""

from tnd_core import analysis
from tnd_core.analysis.accounts import unmatched_table
from tnd_core.analysis.confidence import price_table
from tnd_core.analysis.growth import growth_table
from tnd_core.analysis.plans import line_table, service_day
from tnd_core.analysis.structure import link_table
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Table
from tnd_core.phrases import counted
from tnd_core.solvers.trees.extra_links import MOST_SHOWN

_WORST_PAIRS = 15


def blocks(assessment: Assessment) -> Blocks:
    study = assessment.study
    tree, design = study.roles.mpkst, study.roles.design
    if tree:
        yield Table(analysis.hubs(tree), "Hubs of the tree, before any extra links", "mpkst_hubs")
        yield Table(link_table(tree, assessment.settings.trunk_share), "Busiest links of that tree", "mpkst_links")
    if study.extra_links:
        base = study.before_extra_links()
        steps = growth_table(base, assessment.extra_steps).iloc[1:].drop(columns="bound_ratio")
        yield Table(steps, "Extra links", "extra_links", printed_rows=MOST_SHOWN)
    if design:
        worst = analysis.detours(design, most=_WORST_PAIRS)
        yield Table(worst, "Pairs with the worst detours, before any extra links", "worst_detours")
    if tree and study.prices:
        yield Table(price_table(tree, study.prices), "What it costs to give up a hub or a link", "prices")
    if tree and study.resamples:
        over = f"over {counted(len(study.resamples), 'sample')} of the trips"
        yield Table(analysis.hub_confidence(tree, study.resamples), f"How often hubs come back, {over}", "hubs")
        yield Table(analysis.link_confidence(tree, study.resamples), f"The least certain links, {over}", "links")
    if study.problem.account.unmatched:
        yield Table(unmatched_table(study.problem.account), "Ids that match no zone or stop", "unmatched_ids")
    if study.plan:
        yield Table(line_table(study.plan), "The planned lines", "lines", printed_rows=None)
        yield Table(service_day(study.plan, study.operation), "The service day", "service_day", printed_rows=None)
