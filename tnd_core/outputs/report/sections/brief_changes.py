"""For the report's main pages: every route that changes, a line each, in the order of the steps."""

from itertools import pairwise

import pandas as pd

from tnd_core.model.improvement import Improvement
from tnd_core.model.notice import Notice
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, TextTable
from tnd_core.outputs.text import change_findings
from tnd_core.phrases import clock_span, counted

_MOST_ROWS = 16


def blocks(improvement: Improvement) -> Blocks:
    rows = [
        (str(number), change_findings.in_words(change), f"{change.hours:+z.0f}", f"{before.minutes - step.minutes:.2f}")
        if change is step.changes[0]
        else ("", change_findings.in_words(change), f"{change.hours:+z.0f}", "")
        for number, (before, step) in enumerate(pairwise(improvement.steps), 1)
        for change in step.changes
    ]
    hours = Notice("hours", f"Only trips that start from {clock_span(*improvement.span)} change.")
    yield Paragraph(hours, change_findings.EARLY_TRIPS, change_findings.ORDER)
    yield TextTable(
        pd.DataFrame(rows[:_MOST_ROWS], columns=["Step", "Change", "Hours a day", "Minutes saved a trip"]),
        of_trips=False,
    )
    more = f"The appendix has {counted(len(rows) - _MOST_ROWS, 'more change')}."
    checks = sum(len(change.to_check) for change in improvement.changes)
    look = f"{counted(checks, 'place needs', 'places need')} a look on the ground. See the appendix."
    yield Paragraph(
        Notice("more-changes", more) if len(rows) > _MOST_ROWS else None,
        Notice("ground-checks", look) if checks else None,
        *change_findings.fixed_routes(improvement),
        style=Style.SMALL,
    )
