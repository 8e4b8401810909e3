"""Going through the steps of a search's result."""

from dataclasses import replace

import streamlit as st

from tnd_app.dashboard import edits, progress, table_view, widgets
from tnd_app.dashboard.improve.searching import search_again
from tnd_app.workspace import improving
from tnd_app.workspace.jobs import Job
from tnd_app.workspace.workspace import Workspace
from tnd_core.model.improvement import Change, Improvement, Step
from tnd_core.model.limits import Limits
from tnd_core.outputs.text import change_findings
from tnd_core.outputs.text.change_tables import closed_stop_table, step_table

_PATIENCE = 3  # seconds


def chosen(workspace: Workspace, found: Improvement | None) -> Improvement:
    """Until it is known, the page ends here."""
    job = workspace.jobs.start(improving.choosing(workspace.choices, found))
    with widgets.errors_shown():
        if not job.wait(_PATIENCE):
            progress.while_busy(job, lambda: st.caption("Following passengers from door to door…"), every=0.5)
            st.stop()
    return job.results[0]


def shown_number(workspace: Workspace, found: Improvement) -> int:
    return len(found.up_to(workspace.choices.redesign.step).steps) - 1


def slider(workspace: Workspace, found: Improvement | None) -> None:
    def keep(step: int) -> None:
        edits.edit_redesign("Steps", lambda redesign: replace(redesign, step=step), dragged=True)

    if found and (most := len(found.steps) - 1):
        key = f"steps {most} {workspace.key}"
        widgets.bound(
            st.slider, "Steps from today", key, shown_number(workspace, found), keep, min_value=0, max_value=most
        )


def verdict(workspace: Workspace, job: Job[Improvement] | None, shown: Improvement) -> None:
    redesign = workspace.choices.redesign
    if job and job.error:
        st.error(widgets.message(job.error), icon=":material/error:")
    if redesign.searched and redesign.limits != redesign.searched:
        st.markdown(":orange[:material/warning: The limits have changed since this search. Press ‘Find changes’.]")
    if job and job.results and (nothing := change_findings.nothing_found(job.results[0])):
        st.info(widgets.message(nothing))
    headline, takes = change_findings.headline(shown), change_findings.what_it_takes(shown)
    st.markdown(f"**{widgets.message(headline)}** {widgets.message(takes)}")
    for caution in change_findings.cautions(shown):
        if caution.code == change_findings.NO_COUNTS:
            st.markdown(f":orange[:small[:material/warning: {widgets.message(caution)}]]")
    if job and redesign.by_hand:
        st.markdown(":orange[:material/edit: This includes your own changes. They are under ‘By hand’.]")
    if (job or shown.changes) and (unmet := change_findings.unmet_limits(shown)):
        st.warning(widgets.message(unmet), icon=":material/warning:")


def this_step(workspace: Workspace, found: Improvement) -> None:
    if not (number := shown_number(workspace, found)):
        st.markdown("This is today's timetable. Drag the slider for the first step.")
        return
    before, step = found.steps[number - 1 : number + 1]
    effects(before, step)
    for change in step.changes:
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            st.markdown(widgets.escaped(change_findings.in_words(change)), width="stretch")
            _refusals(change, found, workspace.choices.redesign.limits)
    to_check(step)


def effects(before: Step, step: Step) -> None:
    st.caption(widgets.message(change_findings.step_effect(before, step), change_findings.who_loses(step)))


def to_check(step: Step) -> None:
    if checks := change_findings.ground_checks(step.changes):
        st.caption(widgets.message(checks))


def _refusals(change: Change, found: Improvement, limits: Limits) -> None:
    """Each starts a new search."""
    ids, name = change.edit.route_ids, change.name
    with st.popover("Refuse", type="tertiary", key=f"refuse {ids}"):
        what = f"{name} ({change.refusal.kind})" if change.refusal.route_id else name
        if st.button("Refuse this change", key=f"refuse the change {ids}", help=widgets.escaped(f"No {what}.")):
            search_again(f"Refuse {what}", refused=(*limits.refused, change.refusal))
            st.rerun()
        if change.refusal.route_id and st.button(widgets.escaped(f"Leave {name} as it is"), key=f"fix {ids}"):
            search_again(f"Leave {name} as it is", fix_routes=(*limits.fix_routes, *ids))
            st.rerun()
        st.caption("The search then starts again.")


def whole_list(shown: Improvement) -> None:
    if not shown.changes:
        return
    st.subheader("All the steps", anchor=False)
    st.caption(widgets.message(change_findings.ORDER))
    table_view.small_table(step_table(shown).drop(columns="to_check"))
    if shown.steps[-1].closed_stops:
        with st.expander("Closed stops"):
            table_view.long_table(closed_stop_table(shown)[["step", "stop", "stop_id"]], "closed_stops")
            st.caption("To keep one, choose it under ‘Routes and stops’, and find changes again.")
