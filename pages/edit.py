"""Editing a design on the map."""

from itertools import pairwise

import streamlit as st

from tnd_app.dashboard import frame, map_view, selection, showing, waiting, widgets
from tnd_app.workspace.draft import Draft
from tnd_core.outputs import findings, labels, palette
from tnd_core.outputs.maps import network_layers

workspace = frame.start(
    "Edit on the map", "Click a link to see who rides it, a zone, or two zones to see their path. Then change it."
)
problem, draft = workspace.problem, workspace.draft

with st.container(horizontal=True):
    selection.undo_and_redo(workspace.edits)
    explained = "Search again, with the links that you added required and those that you removed forbidden."
    st.button(
        "Solve again",
        type="primary",
        disabled=not draft.edited,
        help=explained,
        on_click=selection.apply,
        args=(Draft.around_edits,),
    )
    st.button(
        "Discard edits",
        disabled=not draft.edited,
        help="The rules stay.",
        on_click=workspace.edits.change,
        args=(Draft(draft.rules),),
    )
selection.show_refusal()

network = draft.edited or waiting.solution().network
compared = {"Before": draft.began, "edited": network} if draft.began else {"mpkst": network}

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
    if workspace.settings.extra_links and workspace.settings.extend != "edited":
        st.caption(
            "Your extra links are not part of this network, and after an edit Compare and the report turn to it. The "
            "Extra links page can add links to an edited network."
        )
    if network.uncarried_trips:
        st.warning(
            f"The network is in pieces: {labels.amount(network.uncarried_trips)} trips have no path.",
            icon=":material/warning:",
        )
    for warning in findings.rule_warnings(workspace.problem, workspace.rules, workspace.draft.edited):
        st.warning(widgets.plain(warning))
    showing.comparison(compared)
    showing.geojson_button(network, "edited" if draft.edited else "mpkst")
