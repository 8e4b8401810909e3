"""The three trees, on a map and in the paper's table."""

import streamlit as st

from tnd_app.dashboard import districts, downloads, frame, map_view, progress, table_view, widgets, zone_names
from tnd_app.workspace import tasks
from tnd_core import Network, analysis
from tnd_core.analysis.structure import link_table
from tnd_core.model.role import DESIGNS, IGNORE_THE_RULES, Role
from tnd_core.outputs.text import labels, network_findings, rule_findings, structure_findings

SIDE_BY_SIDE = "Side by side"

workspace = frame.start("Networks", "Where are the hubs, and where do the trunk routes run?")
districts.offer(workspace)
solution = progress.wait_for_tree()
networks, unit = workspace.results.networks(solution.network).named(), workspace.problem.unit


def title(name: str) -> str:
    ignoring = ", ignoring the rules" if workspace.rules and name in IGNORE_THE_RULES else ""
    return labels.title(name, unit) + ignoring


def comparison() -> None:
    table_view.key_figures(networks)
    if workspace.rules:
        st.caption(widgets.message(rule_findings.IGNORED_BY_BASELINES))
    widgets.show_notices(
        rule_findings.rule_warnings(workspace.problem, workspace.rules, workspace.choices.network.edited)
    )
    st.caption(widgets.message(network_findings.proof(solution)))
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        with st.popover("The terms", type="tertiary", icon=":material/help:"):
            terms = network_findings.acronyms(unit), network_findings.DETOUR, network_findings.FREE_TRANSFERS
            st.markdown(widgets.message(*terms))
        with st.popover("How sure?", type="tertiary", icon=":material/fact_check:"):
            st.markdown(widgets.message(network_findings.search_summary(solution, workspace.rules)))
            st.page_link("pages/confidence.py", label="Confidence: how firm is each hub and trunk link?")
            st.page_link("pages/methods.py", label="Methods: what do other searches find?")
        if solution.stopped:
            again = tasks.tree_search(workspace.choices)
            st.button(
                "Search again",
                type="tertiary",
                icon=":material/refresh:",
                on_click=workspace.jobs.forget,
                args=(again,),
            )


def details(name: str, network: Network) -> None:
    place = st.expander("All figures, hubs and links", key="details", on_change="rerun")
    if place.open:  # long tables take the browser a while to load, so they wait to be asked for
        with place:
            table_view.all_figures(networks)
            downloads.geojson_button(network, name)
            left, right = st.columns([2, 3])
            with left:
                table_view.long_table(analysis.hubs(network), f"{name}_hubs")
            with right:
                table_view.long_table(link_table(network, workspace.settings.trunk_share), f"{name}_links")


shown = widgets.network_choice("Network", "network", [*networks, SIDE_BY_SIDE], label_visibility="collapsed")
if shown == SIDE_BY_SIDE:
    best_first = sorted(networks, key=lambda name: (name != Role.MPKST, name != Role.EXISTING))
    map_view.side_by_side({title(name): networks[name] for name in best_first}, "trees")
    comparison()
    details(Role.MPKST, solution.network)
else:
    network = networks[shown]
    left, right = map_view.map_and_panel()
    with left:
        layer = map_view.network_layer(network, ruled=shown in DESIGNS)
        map_view.show_map(layer, "network", title(shown), height=480, on_click=zone_names.choose)
    with right:
        zone_names.field_for_the_chosen(workspace)
        st.markdown(f"**{widgets.escaped(title(shown))}**")
        trunk = structure_findings.trunk_summary(network, workspace.settings.trunk_share)
        st.markdown(widgets.message(network_findings.hub_summary(network), trunk))
        comparison()
    details(shown, network)
