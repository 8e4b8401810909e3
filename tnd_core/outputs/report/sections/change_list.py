"""The changes to today's timetable, best first, with maps before and after."""

from itertools import pairwise

from tnd_core.model.improvement import Improvement
from tnd_core.model.notice import Notice
from tnd_core.outputs.figure import Map
from tnd_core.outputs.maps.change_layers import routes_layer
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style
from tnd_core.outputs.text import change_findings
from tnd_core.phrases import clock_span, full_stop, sentences


def blocks(improvement: Improvement) -> Blocks:
    if not improvement.changes:
        return
    for number, (before, step) in enumerate(pairwise(improvement.steps), 1):
        lead = f"{number}. By hand." if step.by_hand else f"{number}."
        yield Paragraph(Notice("step", f"{lead} {full_stop(change_findings.step_in_words(step))}"))
        effect = sentences(change_findings.step_effect(before, step), change_findings.who_loses(step))
        yield Paragraph(Notice("effect", effect), change_findings.ground_checks(step.changes), style=Style.SMALL)
    hours = clock_span(*improvement.span)
    yield Map("before_the_changes", f"Before: today's routes, from {hours}", lambda: routes_layer(improvement.up_to(0)))
    yield Map("after_the_changes", "After the changes", lambda: routes_layer(improvement))
    yield Paragraph(*change_findings.method(improvement), style=Style.SMALL)
