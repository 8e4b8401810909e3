"""Minutes against steps, and against running hours."""

import streamlit as st

from tnd_app.dashboard import chart_view, progress, widgets
from tnd_app.dashboard.improve.steps import shown_number
from tnd_app.workspace import improving
from tnd_app.workspace.workspace import Workspace
from tnd_core.model.improvement import HOURS_SHARES, Improvement
from tnd_core.outputs import change_charts

_POINTS = sum(map(len, HOURS_SHARES))


def steps(workspace: Workspace, found: Improvement) -> None:
    chart = change_charts.steps_chart(found, shown_number(workspace, found))
    chart_view.show_chart(chart, "The mean trip after each step", "steps", 160)


def hours(workspace: Workspace, shown: Improvement) -> None:
    job = workspace.jobs.start(improving.hours_curve(workspace.choices), _POINTS)
    with widgets.errors_shown():
        job.wait(0.1)
    busy, points = job.busy, list(job.results)
    chart_view.show_chart(change_charts.hours_chart(points, shown), "The mean trip against running hours", "hours", 270)
    if busy:
        st.progress(len(points) / _POINTS, f"Search {len(points) + 1} of {_POINTS}…")
        progress.while_busy(job, until=len(points) + 1, every=0.5)
    crosses = " A cross marks a search that broke a limit." if any(not each.is_within_limits for each in points) else ""
    st.caption(
        f"Each point is a quick search, for the trips that you gave. With more hours, the fleet grows alike.{crosses} "
        "For the changes behind a point, set its running hours under ‘Limits’."
    )
