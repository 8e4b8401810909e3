"""Starting the jobs that a page needs, and showing their progress until it can go on."""

from collections.abc import Callable, Container
from functools import partial
from typing import TypeVar

import streamlit as st

from tnd_app import precompile
from tnd_app.dashboard import map_view, session, widgets
from tnd_app.workspace import journeys, tasks
from tnd_app.workspace.jobs import Job
from tnd_app.workspace.steps import Stage, Step, build_study, known_study
from tnd_app.workspace.workspace import Workspace
from tnd_core import Network, Plan, Rules, Study, TndError
from tnd_core.model.judgement import Judgement
from tnd_core.model.solution import Solution
from tnd_core.outputs.maps.city_layers import flows_layer
from tnd_core.outputs.text.labels import amount

T = TypeVar("T")

_PATIENCE = 1.5  # seconds before a page turns to showing progress
_SLOW_TO_DRAW = 1500  # zones, from which the best tree so far is drawn less often


def while_busy(
    job: Job, show: Callable[[], object] = lambda: None, *, until: int | None = None, every: float = 1.0
) -> None:
    """Call `show` every so many seconds while the job runs. Rerun the page once it rests, or has `until` results."""

    @st.fragment(run_every=every)
    def progress() -> None:
        if not job.busy or (until is not None and len(job.results) >= until):
            st.rerun()
        show()

    progress()


def wait_for_tree() -> Solution:
    """The design under the present rules and settings. Until there is one, the page ends here."""
    workspace = session.workspace()
    task = tasks.tree_search(workspace.choices)
    if not workspace.jobs.results(task) and not precompile.is_done(precompile.FIRST_SCREEN):
        _while_compiling(workspace)
    precompile.in_the_background()
    job = workspace.jobs.start(task)
    try:
        with st.spinner("Searching for the best tree…"):
            ready = job.wait(_PATIENCE)
    except TndError as error:
        st.error(widgets.message(error), icon=":material/error:")
        st.caption("The method is under ‘Search settings’ in the sidebar, and the rules are on the Edit page.")
        if job.stop.is_set():
            workspace.jobs.forget(task)
        st.stop()
    if not ready:
        while_busy(job, partial(_best_so_far, job), every=1.0 if workspace.problem.zones < _SLOW_TO_DRAW else 8.0)
        st.stop()
    return job.results[0]


def _while_compiling(workspace: Workspace) -> None:
    """Show the city. Until the search can run, the page ends here."""
    if precompile.has_begun() and precompile.first_screen_progress() is None:
        return
    bar = st.container()
    map_view.show_map(flows_layer(workspace.problem), "city", "The main flows of trips", height=480)

    @st.fragment(run_every=1.0)
    def progress() -> None:
        if (share := precompile.first_screen_progress()) is None:
            st.rerun()
        st.progress(share, "Here are the city and its trips. The search is being set up for this computer, this once.")

    with bar:
        progress()
    st.stop()


def _best_so_far(job: Job[Solution]) -> None:
    tree = job.preview
    with st.container(horizontal=True, vertical_alignment="center"):
        explained = "End the search and keep the best tree so far."
        if st.button("Stop", type="primary", icon=":material/stop:", help=explained):
            job.stop.set()
            job.wait(_PATIENCE)
            st.rerun()
        if tree is None:
            st.info("Starting the search.", icon=":material/hourglass:")
            return
        so_far = f"Searching. The best tree so far has {amount(tree.passenger_km)} passenger-{tree.problem.unit}."
        st.info(widgets.escaped(so_far), icon=":material/hourglass:")
    map_view.show_map(map_view.network_layer(tree), "so_far", "The best tree so far")


def tree_without_rules() -> Network | None:
    """It shows what the rules cost. Until there is one, a note stands here."""
    workspace = session.workspace()
    job = workspace.jobs.start(tasks.tree_search(workspace.choices, Rules()))
    with widgets.errors_shown():
        if job.wait(_PATIENCE):
            return job.results[0].network
    while_busy(job, partial(st.caption, "Solving without the rules, to see what they cost…"))
    return None


def wait_for_study(awaited: Container[Stage] = tuple(Stage), meanwhile: Callable[[Study], None] | None = None) -> Study:
    """The study with those stages done. Until then the page ends here, after `meanwhile` has had what is known."""
    results = session.workspace().results

    def wait(step: Step[T]) -> list[T]:
        job, enough = step.start(), None if step.until else step.wanted
        try:
            if job.wait(_PATIENCE, enough):
                return step.known()
            while_busy(job, partial(_step_progress, step, job), until=enough)
        except TndError as error:
            if step.optional:
                st.warning(widgets.message(f"{step.title} failed, so the last result stands.", error))
                return []
            st.error(widgets.message(error), icon=":material/error:")
        if meanwhile:
            meanwhile(known_study(results))
        st.stop()

    return build_study(results, wait, awaited)


def _step_progress(step: Step, job: Job) -> None:
    done = len(job.results) + job.share_done
    expected = step.wanted or done + 20  # where the end is not known, the bar creeps toward it
    st.progress(min(done / expected, 1.0), f"{step.title}…")
    if not step.task.pausable:
        _stop_button(job)


def judgement(plan: Plan | None, patience: float = _PATIENCE) -> Judgement | None:
    """Of today's timetable against `plan`, or else against any proposed feed. Until there is one, a bar stands here."""
    workspace = session.workspace()
    task = journeys.judging(workspace.choices, plan)
    job = workspace.jobs.start(task)

    def show() -> None:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.progress(min(job.share_done, 1.0), "Following passengers from door to door…")
            st.button("Stop", icon=":material/stop:", type="tertiary", key="stop judging", on_click=job.stop.set)

    try:
        if not job.wait(patience):
            while_busy(job, show, every=0.7)
        elif not job.results:
            st.caption("You stopped this before there were any figures.")
            st.button("Follow the passengers again", on_click=workspace.jobs.forget, args=(task,))
    except TndError as error:
        st.error(widgets.message(error), icon=":material/error:")
    return job.results[0] if job.results else None


def wait_for_all(job: Job[T] | None, total: int, noun: str) -> list[T]:
    """All that a job has yielded. While it runs, the page ends here, with a button to stop it."""
    if job is None:
        return []

    def show() -> None:
        done = len(job.results)
        st.progress(min(done / total, 1.0), f"{done} of {total} {noun}")
        _stop_button(job)

    with widgets.errors_shown():
        if not job.wait(0.1):
            while_busy(job, show, every=0.5)
            st.stop()
    return job.results


def _stop_button(job: Job) -> None:
    st.button("Stop", icon=":material/stop:", on_click=job.stop.set, help="Keep what is done so far.")
