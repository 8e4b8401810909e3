"""Setting the limits, and running the search."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from tnd_app.dashboard import edits, map_view, progress, session, setting_widgets, widgets
from tnd_app.dashboard.journeys.files import hours_fields
from tnd_app.workspace import improving
from tnd_app.workspace.jobs import Job
from tnd_app.workspace.workspace import Workspace
from tnd_core import Timetable, TndError
from tnd_core.inputs.options import span_of
from tnd_core.model.declarations import Group
from tnd_core.model.improvement import Improvement
from tnd_core.model.limits import Refusal
from tnd_core.outputs.maps.change_layers import step_layer, todays_layer
from tnd_core.outputs.text import change_findings

_PATIENCE = 0.3  # seconds


def job(workspace: Workspace) -> Job[Improvement] | None:
    """That of the search which the planner has asked for. Any other is ended, as after an Undo."""
    if workspace.choices.redesign.searched is None:
        workspace.jobs.rest(improving.SEARCH)
        return None
    started = workspace.jobs.start(improving.searching(workspace.choices))
    with suppress(TndError):  # the page shows it, below the limits that can mend it
        started.wait(_PATIENCE)
    return started


def search_again(label: str, **limits: Any) -> None:
    edits.edit_redesign(label, lambda redesign: redesign.searching(**limits))


def limits_and_button(workspace: Workspace, job: Job[Improvement] | None) -> None:
    redesign, today = workspace.choices.redesign, workspace.choices.door_to_door.existing
    assert today is not None
    with st.popover("Limits", icon=":material/tune:"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            hours_fields(workspace)
        setting_widgets.panel(Group.IMPROVING, columns=3)
    with st.popover("Routes and stops", icon=":material/lock:"):
        _routes_and_stops(workspace, today)

    if job and job.busy:
        st.button(
            "Stop", type="primary", icon=":material/stop:", on_click=_stop, args=(job,), help="Keep the best so far."
        )
    elif job is None or redesign.limits != redesign.searched:
        st.button("Find changes", type="primary", on_click=search_again, args=("Find changes",))
    elif job.stop.is_set():
        st.button("Search again", on_click=workspace.jobs.forget, args=(improving.searching(workspace.choices),))
    else:
        again = partial(search_again, "Search again", seed=redesign.limits.seed + 1)
        st.button("Search again", on_click=again, help="With other random numbers.")


def _stop(job: Job[Improvement]) -> None:
    job.stop.set()
    with suppress(TndError):
        job.wait(10 * _PATIENCE)


def _routes_and_stops(workspace: Workspace, today: Timetable) -> None:
    routes = today.route_names.to_dict()
    by_name = today.stops.sort_values("name")
    stops = dict(zip(by_name["stop_id"], by_name["name"] + " (" + by_name["stop_id"] + ")", strict=True))
    refused = {each: _refusal_words(each, routes) for each in workspace.choices.redesign.limits.refused}
    _chooser("Routes that stay as they are", "fix_routes", routes)
    _chooser("Stops that keep their own service", "protect_stops", stops)
    explained = "Routes of another mode stay as they are, and so do those whose counted riders the trips miss."
    _chooser("Routes that may change even so", "free_routes", routes, explained)
    if refused:
        _chooser("Changes that you refused", "refused", refused)


def _refusal_words(refusal: Refusal, routes: dict[str, str]) -> str:
    if refusal.route_id:
        return f"{routes.get(refusal.route_id, refusal.route_id)}: {refusal.kind}"
    return f"A new line with {len(refusal.stop_ids):,} stops, such as {refusal.stop_ids[0]}"


def _chooser(label: str, field: str, names: dict[Any, str], explained: str | None = None) -> None:
    """For a field of `Limits` that is a list."""
    workspace = session.workspace()

    def keep(values: list[Any]) -> None:
        edits.edit_redesign(label, lambda redesign: redesign.with_limits(**{field: values}))

    values = list(getattr(workspace.choices.redesign.limits, field))
    offer = {"options": list(names), "format_func": names.get, "help": explained, "width": 420}
    widgets.bound(st.multiselect, label, f"{field} {workspace.key}", values, keep, **offer)


def best_so_far(workspace: Workspace, job: Job[Improvement], map_height: int) -> None:
    given = workspace.choices.door_to_door

    def show() -> None:
        assert given.existing is not None
        best = job.preview
        st.progress(min(job.share_done, 1.0), "Searching. You can stop at any time, and keep the best found.")
        left, right = st.columns([7, 5], gap="medium")
        with left:
            layer = step_layer(best) if best else todays_layer(given.existing, span_of(given.hours, "hours"))
            map_view.show_map(layer, "improving", "The best changes yet", height=map_height)
        if best:
            with right, st.container(height=map_height, border=False, gap="xsmall"):
                st.markdown(f"**So far: {widgets.message(change_findings.so_far(best))}**")
                st.markdown("\n".join(f"- {widgets.escaped(change_findings.in_words(each))}" for each in best.changes))

    progress.while_busy(job, show, every=1.5)
