"""Editing a design on the map."""

from itertools import pairwise

import streamlit as st

from tnd_app.dashboard import (
    downloads,
    edits,
    frame,
    map_view,
    progress,
    selection,
    table_view,
    widgets,
)
from tnd_app.workspace.network_edits import NetworkEdits
from tnd_core import Network
from tnd_core.model.role import Role
from tnd_core.outputs import palette
from tnd_core.outputs.maps import network_layers
from tnd_core.outputs.text import (
    labels,
    rule_findings,
)

workspace = frame.start(
    "Edit on the map", "Click a link to see who rides it, a zone, or two zones to see their path. Then change it."
)
problem, changes = workspace.problem, workspace.choices.network

with st.container(horizontal=True):
    st.button(
        "Solve again",
        type="primary",
        disabled=not changes.edited,
        help="Search again, with the links that you added required and those that you removed forbidden.",
        on_click=edits.edit_network,
        args=("Solve again", NetworkEdits.around_edits),
    )
    st.button(
        "Discard edits",
        disabled=not changes.edited,
        help="Go back to the best tree. The rules stay, and Undo brings the edits back.",
        on_click=edits.edit_network,
        args=("Discard edits", NetworkEdits.only_the_rules),
    )

network = changes.edited or progress.wait_for_tree().network
compared: dict[str, Network] = {Role.MPKST: network}
if changes.began:
    compared = {"Before": changes.began, Role.EDITED: network}

left, right = st.columns([6, 5], gap="medium")
with left:
    link, path = selection.selected(workspace), selection.selected_path(workspace, network)
    marked = [link] if link in network.links else [(min(pair), max(pair)) for pair in pairwise(path)]
    layer = network_layers.marks_layer(problem, filter(None, marked), palette.SELECTED, "Selected", halo=True)
    layer += map_view.network_layer(network, ruled=True)
    layer += network_layers.chosen_zones_layer(problem, [workspace.view.origin, workspace.view.destination])
    map_view.show_map(
        layer, "edit", labels.title(list(compared)[-1], problem.unit), height=480, on_click=selection.select
    )
with right:
    selection.panel(workspace, network)
    if workspace.settings.extra_links and workspace.settings.extend != Role.EDITED:
        st.caption(
            "This network leaves out your extra links. Once you edit it, Compare and the report show it in their "
            "place. You can add links to it on the Extra links page."
        )
    if network.uncarried_trips:
        st.warning(
            f"The network is in pieces: {labels.amount(network.uncarried_trips)} trips have no path.",
            icon=":material/warning:",
        )
    widgets.show_notices(
        rule_findings.rule_warnings(workspace.problem, workspace.rules, workspace.choices.network.edited)
    )
    table_view.comparison(compared)
    downloads.geojson_button(network, Role.EDITED if changes.edited else Role.MPKST)
