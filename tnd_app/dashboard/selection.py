"""The Edit page's panel for the selected link or pair of zones."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from tnd_app.dashboard import session, showing, widgets
from tnd_app.workspace.draft import Draft
from tnd_app.workspace.history import History
from tnd_app.workspace.workspace import Workspace
from tnd_core import Network, TndError, analysis
from tnd_core.network import Link, link_between, link_name
from tnd_core.outputs import findings, labels
from tnd_core.rules import links_of, zones_of
from tnd_core.solvers.trees.extra_links import alternatives

_RECONNECTIONS, _RIDERS = 3, 200


def select(mark: dict[str, Any]) -> None:
    """A click on a link selects it. Clicks on two zones in turn select their pair."""
    workspace = session.workspace()
    view, ids = workspace.view, workspace.problem.known.ids
    if "link" in mark:
        view.origin, view.destination = (ids[zone] for zone in mark["link"])
    elif "zone" in mark:
        zone = ids[mark["zone"]]
        waiting = view.origin not in (None, zone) and view.destination is None
        view.origin, view.destination = (view.origin, zone) if waiting else (zone, None)


def selected(workspace: Workspace) -> Link | None:
    a, b = workspace.view.origin, workspace.view.destination
    return link_between(workspace.problem, a, b) if a is not None and b is not None and a != b else None


def zone_pickers(workspace: Workspace) -> None:
    options = widgets.zone_options(workspace.problem.known.ids, workspace.problem) | {
        "index": None,
        "placeholder": "Click or choose",
    }
    for column, label, end in zip(st.columns(2), ("From", "To"), ("origin", "destination"), strict=True):
        widgets.setting(column.selectbox, label, end, of=workspace.view, **options)


def selected_path(workspace: Workspace, network: Network) -> list[int]:
    link = selected(workspace)
    if link is None or link[1] >= workspace.problem.zones:
        return []
    return network.path(str(workspace.view.origin), str(workspace.view.destination))


def apply(change: Callable[..., Draft], *arguments: Any) -> None:
    """A button's callback."""
    edits = session.workspace().edits
    with refusal_kept():
        edits.change(change(edits.now, *arguments))


@contextmanager
def refusal_kept() -> Iterator[None]:
    """In a callback: a change that is refused leaves its reason for `show_refusal`."""
    try:
        yield
    except TndError as error:
        st.session_state["refusal"] = str(error)


def show_refusal() -> None:
    place = st.empty()  # always there, so that the map below is not rebuilt
    if refusal := st.session_state.pop("refusal", None):
        place.error(widgets.message(refusal), icon=":material/block:")


def undo_and_redo(edits: History) -> None:
    st.button("Undo", icon=":material/undo:", disabled=not edits.past, on_click=edits.undo)
    st.button("Redo", icon=":material/redo:", disabled=not edits.future, on_click=edits.redo)


def panel(workspace: Workspace, network: Network) -> None:
    zone_pickers(workspace)
    if (link := selected(workspace)) is None:
        if workspace.view.origin is None:
            st.caption("Click a link, a zone, or two zones one after the other.")
        else:
            _zone(workspace, workspace.problem.position(workspace.view.origin))
        return
    _buttons(workspace, network, link)
    if link in network.links:
        riders = analysis.riders(network, *link)
        st.markdown(f"**{labels.amount(riders['trips'].sum())} passengers** from {len(riders):,} pairs ride this link:")
        showing.long_table(riders.head(_RIDERS), "riders", height=180, everything=lambda: riders)
        return
    _path(workspace, network)
    if workspace.draft.began and link in workspace.draft.began.links:
        _reconnections(workspace, network, link)


def _zone(workspace: Workspace, zone: int) -> None:
    held = zone in zones_of(workspace.problem, workspace.rules.no_hub)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Allow an interchange here" if held else "No interchange here",
            help="With no interchange, a zone has two links at most.",
            on_click=apply,
            args=(Draft.hold, workspace.problem, zone, not held),
        )
        st.caption("Or click a second zone.")


def _buttons(workspace: Workspace, network: Network, link: Link) -> None:
    required, forbidden = (
        link in links_of(workspace.problem, pairs) for pairs in (workspace.rules.required, workspace.rules.forbidden)
    )
    actions = [
        ("Remove", Draft.remove, link in network.links and not required, "Take this link out."),
        ("Add", Draft.add, link not in network.links and not forbidden, "Put this link in."),
        ("Require", Draft.require, not required, "Every design must have this link."),
        ("Forbid", Draft.forbid, not forbidden, "No design may have this link."),
        ("Lift the rule", Draft.lift, required or forbidden, "Leave this link to the search again."),
    ]
    with st.container(horizontal=True):
        for label, change, offered, explained in actions:
            if offered:
                st.button(label, on_click=apply, args=(change, network, link), help=explained)


def _path(workspace: Workspace, network: Network) -> None:
    problem, path = workspace.problem, selected_path(workspace, network)
    if not path:
        st.markdown("No trips are carried between these two zones.")
        return
    st.markdown(widgets.plain(findings.path_summary(network, path)))
    st.caption(widgets.plain(" → ".join(problem.known.labels[zone] for zone in path)))


def _reconnections(workspace: Workspace, network: Network, removed: Link) -> None:
    problem, kept = workspace.problem, workspace.view.choices
    question = (network, workspace.rules, removed)
    if kept.get("reconnections", (None,))[0] != question:
        with st.spinner("Finding the best reconnections…"):
            found = alternatives(network, _RECONNECTIONS + 1, workspace.rules)
        kept["reconnections"] = question, [step for step in found if step.link != removed][:_RECONNECTIONS]
    steps = kept["reconnections"][1]
    st.markdown("**The best reconnections**" if steps else "No other link that the rules allow would help.")
    for step in steps:
        label = f"Add {link_name(problem, step.link)}: {labels.amount(step.passenger_km)} passenger-{problem.unit}"
        st.button(
            widgets.plain(label),
            key=f"reconnect {step.link}",
            on_click=apply,
            args=(Draft.add, network, step.link),
            width="stretch",
        )
