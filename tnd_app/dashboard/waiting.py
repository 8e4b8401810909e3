"""What a page shows while the search runs."""

from collections.abc import Callable, Container
from functools import partial
from typing import TypeVar

import streamlit as st

from tnd_app import precompile
from tnd_app.dashboard import map_view, session, widgets
from tnd_app.workspace.jobs import Job
from tnd_app.workspace.steps import Step, build_study, known_study
from tnd_app.workspace.workspace import Workspace
from tnd_core import Network, Rules, Study, TndError
from tnd_core.outputs.labels import amount
from tnd_core.outputs.maps.city_layers import flows_layer
from tnd_core.solvers.trees.extra_links import ExtraLink
from tnd_core.solvers.trees.search import Solution

T = TypeVar("T")

_PATIENCE = 1.5  # seconds before a page turns to showing progress


def while_busy(job: Job, show: Callable[[], object], *, until: int | None = None, every: float = 1.0) -> None:
    """Call `show` again and again while the job runs, then rerun the page."""

    @st.fragment(run_every=every)
    def progress() -> None:
        if not job.busy or (until is not None and len(job.results) >= until):
            st.rerun()
        show()

    progress()


def solution() -> Solution:
    """The design under the current rules and settings. Until there is one, the page ends here."""
    workspace = session.workspace()
    job = workspace.search(workspace.rules)
    if not job.results and not precompile.is_done(precompile.FIRST_SCREEN):
        _while_compiling(workspace)
    precompile.in_the_background()
    job.want(1)
    try:
        with st.spinner("Searching for the best tree…"):
            ready = job.wait(_PATIENCE)
    except TndError as error:
        st.error(widgets.message(error), icon=":material/error:")
        st.caption("The method is under ‘Search settings’ in the sidebar, and the rules are on the Rules page.")
        if job.stop.is_set():
            workspace.jobs.forget(*workspace.search_key(workspace.rules))
        st.stop()
    if not ready:
        while_busy(job, lambda: _best_so_far(job), every=1.0 if workspace.problem.zones < 1500 else 8.0)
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
        if st.button(
            "Stop", type="primary", icon=":material/stop:", help="End the search and keep the best tree so far."
        ):
            job.stop.set()
            job.wait(_PATIENCE)
            st.rerun()
        if not isinstance(tree, Network):
            st.info(
                "Starting the search.",
                icon=":material/hourglass:",
            )
            return
        st.info(
            widgets.plain(
                f"Searching. The best tree so far has {amount(tree.passenger_km)} passenger-{tree.problem.unit}."
            ),
            icon=":material/hourglass:",
        )
    map_view.show_map(map_view.network_layer(tree), "so_far", "The best tree so far")


def free_design() -> Network | None:
    """The design without rules, to show what they cost. Until there is one, a note stands here."""
    job = session.workspace().search(Rules())
    job.want(1)
    with widgets.errors_shown():
        if job.wait(_PATIENCE):
            return job.results[0].network
    while_busy(job, partial(st.caption, "Solving without the rules, to see what they cost…"))
    return None


def extra_links(tree: Network, wanted: int) -> list[ExtraLink]:
    """The first extra links. Until they are found, the page ends here."""
    workspace = session.workspace()
    if not wanted:
        return []
    job = workspace.growth(workspace.extension_base(tree))
    job.want(wanted)
    with widgets.errors_shown():
        if not job.wait(_PATIENCE, wanted):
            while_busy(job, lambda: _progress(job, wanted, "extra links found"), until=wanted)
            st.stop()
    return job.results[:wanted]


def study(meanwhile: Callable[[Study], None] | None = None, awaited: Container[str] | None = None) -> Study:
    """The study with those steps done. Until then the page ends here, after `meanwhile` has had what is known."""
    workspace = session.workspace()

    def wait(step: Step[T]) -> list[T]:
        job = step.job
        step.start()
        try:
            if step.wait(_PATIENCE):
                return job.results[: step.wanted]
            while_busy(job, partial(_step_progress, step), until=None if step.until else step.wanted)
        except TndError as error:
            if step.optional:
                st.warning(widgets.message(f"{step.title} failed, so the last result stands. {error}"))
                return []
            st.error(widgets.message(error), icon=":material/error:")
        if meanwhile:
            meanwhile(known_study(workspace))
        st.stop()

    return build_study(workspace, wait, awaited)


def _step_progress(step: Step) -> None:
    done = len(step.job.results)
    st.progress(min(done / (step.wanted or done + 20), 1.0), f"{step.title}…")
    if not step.job.pausable:
        st.button("Stop", icon=":material/stop:", on_click=step.job.stop.set, help="Keep what is done so far.")


def results(job: Job[T] | None, total: int, noun: str) -> list[T]:
    """All that a job has yielded. While it runs, the page ends here, with a button to stop it."""
    if job is None:
        return []

    def show() -> None:
        _progress(job, total, noun)
        st.button("Stop", icon=":material/stop:", on_click=job.stop.set, help="Keep what is done so far.")

    with widgets.errors_shown():
        if not job.wait(0.1):
            while_busy(job, show, every=0.5)
            st.stop()
    return job.results


def _progress(job: Job, total: int, noun: str) -> None:
    st.progress(min(len(job.results) / total, 1.0), f"{len(job.results)} of {total} {noun}")
