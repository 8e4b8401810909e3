"""The curves of changes to today's timetable."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from tnd_core.model.improvement import CurvePoint, Improvement
from tnd_core.outputs import palette

_HEIGHT = 220
_MINUTES = alt.Y(
    "minutes:Q", title="Minutes a trip", scale=alt.Scale(zero=False, padding=10, nice=False), axis=alt.Axis(tickCount=4)
)


def steps_chart(found: Improvement, shown: int) -> alt.LayerChart:
    """The mean trip after each step, with a dot at `shown`."""
    today = found.steps[0].minutes
    rows = [(number, step.minutes, "The trips given") for number, step in enumerate(found.steps)]
    if found.steps[-1].unseen:
        expected = [(n, today * (1 + (step.unseen.change if step.unseen else 0))) for n, step in enumerate(found.steps)]
        rows = [(*row[:2], "Sampled riders") for row in rows] + [(*row, "Expected for others") for row in expected]
    data = pd.DataFrame(rows, columns=["step", "minutes", "riders"])
    x = alt.X("step:Q", title=None, axis=alt.Axis(tickMinStep=1, format="d"), scale=alt.Scale(padding=10))
    legend = alt.Legend(title=None, orient="top", offset=0) if found.steps[-1].unseen else None
    colour = alt.Color("riders:N", scale=alt.Scale(range=[palette.BLUE, palette.GREY]), legend=legend)
    tips = ["step:Q", "riders:N", alt.Tooltip("minutes:Q", format=".2f")]
    line = alt.Chart(data).mark_line(strokeWidth=2.5).encode(x, _MINUTES, colour, tooltip=tips)
    dots = alt.Chart(data[data["step"] == shown]).mark_circle(color=palette.VERMILION, size=110, opacity=1)
    return alt.LayerChart(layer=[line, dots.encode(x, _MINUTES, tooltip=tips)], height=_HEIGHT)


def hours_chart(points: Sequence[CurvePoint], shown: Improvement) -> alt.LayerChart:
    """The mean trip against the running hours, with today and the step that is shown."""
    today, last = shown.steps[0], shown.steps[-1]
    curve = pd.DataFrame(list(points), columns=CurvePoint._fields)
    marks = pd.DataFrame(
        [(today.use.hours, today.minutes, "Today"), (last.use.hours, last.minutes, "This step")][: len(shown.steps)],
        columns=["hours", "minutes", "label"],
    )
    curve, marks = (table.assign(change=table["hours"] / today.use.hours - 1) for table in (curve, marks))
    axis, scale = alt.Axis(format="+.0%", tickCount=7), alt.Scale(domain=[-0.33, 0.33], nice=False)
    x = alt.X("change:Q", title="Running hours, against today", axis=axis, scale=scale)
    tips = [alt.Tooltip("hours:Q", format=",.0f"), "vehicles:Q", alt.Tooltip("minutes:Q", format=".2f")]
    within, beyond = (alt.Chart(curve[curve["is_within_limits"] == flag]) for flag in (True, False))
    line = within.mark_line(color=palette.BLUE, point=True, strokeWidth=2.5).encode(x, _MINUTES, tooltip=tips)
    crosses = beyond.mark_point(color=palette.VERMILION, shape="cross", size=70).encode(x, _MINUTES, tooltip=tips)
    dots = alt.Chart(marks).mark_circle(color=palette.BLACK, size=110, opacity=1).encode(x, _MINUTES)
    text = dots.encode(text="label:N")
    above = text.mark_text(align="left", dx=8, dy=-8).transform_filter(alt.datum.label == "Today")
    below = text.mark_text(align="right", dx=-8, dy=10).transform_filter(alt.datum.label != "Today")
    return alt.LayerChart(layer=[line, crosses, dots, above, below], height=_HEIGHT)
