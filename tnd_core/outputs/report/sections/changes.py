"""The links that the design adds and drops."""

from tnd_core.outputs import study_maps
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, Table
from tnd_core.outputs.text import comparison_findings

_ORDER = {"new": 0, "dropped": 1, "covered": 2, "kept": 3}


def blocks(assessment: Assessment) -> Blocks:
    comparison = assessment.comparison
    if comparison is None:
        return
    yield Paragraph(comparison_findings.links_summary(comparison.link_changes))
    yield study_maps.changes_map(comparison)
    new_first = comparison.link_changes.sort_values("change", key=lambda change: change.map(_ORDER), kind="stable")
    yield Table(new_first, "Links that change", "link_changes")
    yield Paragraph(comparison_findings.COVERED, style=Style.SMALL)
