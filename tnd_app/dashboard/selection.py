"""The Edit page's panel for the selected link or pair of zones."""

from typing import Any

import streamlit as st

from tnd_app.dashboard import edits, session, table_view, widgets, zone_names
from tnd_app.workspace.network_edits import NetworkEdits
from tnd_app.workspace.workspace import Workspace
from tnd_core import Network, analysis
from tnd_core.model.network import Link, link_between, link_name
from tnd_core.model.rules import links_of, zones_of
from tnd_core.outputs.text import labels, network_findings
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
        is_second = view.origin not in (None, zone) and view.destination is None
        view.origin, view.destination = (view.origin, zone) if is_second else (zone, None)


def selected(workspace: Workspace) -> Link | None:
    a, b, ids = workspace.view.origin, workspace.view.destination, workspace.problem.known.ids
    return link_between(workspace.problem, str(a), str(b)) if a in ids and b in ids and a != b else None


def zone_pickers(workspace: Workspace) -> None:
    options = widgets.zone_options(workspace.problem.known.ids, workspace.problem) | {
        "index": None,
        "placeholder": "Click or choose",
    }
    for column, label, end in zip(st.columns(2), ("From", "To"), ("origin", "destination"), strict=True):
        widgets.view_field(column.selectbox, label, end, **options)


def selected_path(workspace: Workspace, network: Network) -> list[int]:
    link = selected(workspace)
    if link is None or link[1] >= workspace.problem.zones:
        return []
    return network.path(str(workspace.view.origin), str(workspace.view.destination))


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
        table_view.long_table(riders.head(_RIDERS), "riders", height=180, everything=lambda: riders)
        return
    _path(workspace, network)
    if workspace.choices.network.began and link in workspace.choices.network.began.links:
        _reconnections(workspace, network, link)


def _zone(workspace: Workspace, zone: int) -> None:
    held = zone in zones_of(workspace.problem, workspace.rules.no_hub)
    action = "Allow an interchange" if held else "No interchange"
    zone_names.name_field(workspace, workspace.problem.known.ids[zone])
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            f"{action} here",
            help="With no interchange, a zone has two links at most.",
            on_click=edits.edit_network,
            args=(
                f"{action} at {workspace.problem.known.labels[zone]}",
                NetworkEdits.set_no_hub,
                workspace.problem,
                zone,
                not held,
            ),
        )
        st.caption("Or click a second zone.")


def _buttons(workspace: Workspace, network: Network, link: Link) -> None:
    required, forbidden = (
        link in links_of(workspace.problem, pairs) for pairs in (workspace.rules.required, workspace.rules.forbidden)
    )
    actions = [
        ("Remove", NetworkEdits.remove, link in network.links and not required, "Take this link out."),
        ("Add", NetworkEdits.add, link not in network.links and not forbidden, "Put this link in."),
        ("Require", NetworkEdits.require, not required, "Every design must have this link."),
        ("Forbid", NetworkEdits.forbid, not forbidden, "No design may have this link."),
        ("Lift the rule", NetworkEdits.lift, required or forbidden, "Leave this link to the search again."),
    ]
    with st.container(horizontal=True):
        for label, change, offered, explained in actions:
            if offered:
                step = f"{label}: {link_name(workspace.problem, link)}"
                st.button(label, on_click=edits.edit_network, args=(step, change, network, link), help=explained)


def _path(workspace: Workspace, network: Network) -> None:
    problem, path = workspace.problem, selected_path(workspace, network)
    if not path:
        st.markdown("No trips are carried between these two zones.")
        return
    st.markdown(widgets.message(network_findings.path_summary(network, path)))
    st.caption(widgets.escaped(" → ".join(problem.known.labels[zone] for zone in path)))


def _reconnections(workspace: Workspace, network: Network, removed: Link) -> None:
    problem, kept = workspace.problem, workspace.view.widgets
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
            widgets.escaped(label),
            key=f"reconnect {step.link}",
            on_click=edits.edit_network,
            args=(f"Add: {link_name(problem, step.link)}", NetworkEdits.add, network, step.link),
            width="stretch",
        )
