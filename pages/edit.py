"""Editing a design on the map, and setting rules for it."""

from itertools import pairwise

import streamlit as st

from tnd_app.dashboard import downloads, edits, frame, map_view, progress, rules_panel, selection, table_view, widgets
from tnd_app.dashboard.views import EDIT_VIEW, EditView
from tnd_app.workspace.network_edits import NetworkEdits
from tnd_core import Network
from tnd_core.model.role import Role
from tnd_core.outputs import palette
from tnd_core.outputs.maps import network_layers
from tnd_core.outputs.text import labels, rule_findings

workspace = frame.start("Edit", "Change the design on the map, or say what must stay and what cannot be built.")
problem, changes = workspace.problem, workspace.choices.network
warnings = rule_findings.rule_warnings(problem, workspace.rules, changes.edited)


def buttons() -> None:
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


def edit_on_the_map() -> None:
    network = changes.edited or progress.wait_for_tree().network
    compared: dict[str, Network] = {Role.MPKST: network}
    if changes.began:
        compared = {"Before": changes.began, Role.EDITED: network}
    left, right = map_view.map_and_panel()
    with left:
        link, path = selection.selected(workspace), selection.selected_path(workspace, network)
        marked = [link] if link in network.links else [(min(pair), max(pair)) for pair in pairwise(path)]
        ends = [zone for zone in (workspace.view.origin, workspace.view.destination) if zone in problem.known.ids]
        layer = network_layers.marks_layer(problem, filter(None, marked), palette.SELECTED, "Selected", halo=True)
        layer += map_view.network_layer(network, ruled=True) + network_layers.chosen_zones_layer(problem, ends)
        title = labels.title(list(compared)[-1], problem.unit)
        map_view.show_map(layer, "edit", title, height=480, on_click=selection.select)
    with right:
        selection.panel(workspace, network)
        if workspace.settings.extra_links and workspace.settings.extend != Role.EDITED:
            st.caption("Your extra links are not shown here. If you edit this network, add them to it on Extra links.")
        if network.uncarried_trips:
            pieces = f"The network is in pieces: {labels.amount(network.uncarried_trips)} trips have no path."
            st.warning(pieces, icon=":material/warning:")
        widgets.show_notices(warnings)
        table_view.key_figures(compared)
        downloads.geojson_button(network, Role.EDITED if changes.edited else Role.MPKST)


def set_rules() -> None:
    left, right = map_view.map_and_panel()
    with right:  # first, so that a rule which cannot be met can still be lifted
        rules_panel.fields(workspace)
    with left:
        tree = progress.wait_for_tree().network
        widgets.show_notices(warnings)
        title = labels.title(Role.MPKST, problem.unit)
        map_view.show_map(map_view.network_layer(tree, ruled=True), "rules", title, height=480)
    with right:
        rules_panel.cost(workspace, tree)


with st.container(horizontal=True, vertical_alignment="center"):
    offer = {"options": [view.value for view in EditView], "required": True, "label_visibility": "collapsed"}
    view = widgets.page_field(st.segmented_control, "Edit", EDIT_VIEW, EditView.MAP.value, **offer)
    if view == EditView.MAP:
        buttons()
if view == EditView.MAP:
    edit_on_the_map()
else:
    set_rules()
