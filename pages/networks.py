"""The three trees, on a map and in the paper's table."""

import streamlit as st

from tnd_app.dashboard import (
    downloads,
    frame,
    map_view,
    progress,
    table_view,
    widgets,
)
from tnd_app.workspace import tasks
from tnd_core import analysis
from tnd_core.analysis.structure import link_table
from tnd_core.model.role import DESIGNS, IGNORE_THE_RULES
from tnd_core.outputs.text import (
    labels,
    network_findings,
    rule_findings,
)

SIDE_BY_SIDE = "Side by side"

workspace = frame.start("Networks", "Where are the hubs, and where do the trunk routes run?")
solution = progress.wait_for_tree()
networks, unit = workspace.results.networks(solution.network).named(), workspace.problem.unit


def title(name: str) -> str:
    ignoring = ", ignoring the rules" if workspace.rules and name in IGNORE_THE_RULES else ""
    return labels.title(name, unit) + ignoring


def comparison() -> None:
    table = table_view.comparison(networks)
    if workspace.rules:
        st.info(widgets.message(rule_findings.IGNORED_BY_BASELINES))
    widgets.show_notices(
        rule_findings.rule_warnings(workspace.problem, workspace.rules, workspace.choices.network.edited)
    )
    st.caption(widgets.message(network_findings.search_summary(solution, workspace.rules)))
    with st.container(horizontal=True):
        with st.popover("The terms", type="tertiary", icon=":material/help:"):
            st.markdown(
                widgets.message(
                    network_findings.acronyms(unit), network_findings.DETOUR, network_findings.FREE_TRANSFERS
                )
            )
        downloads.csv_button(lambda: table, "comparison", "Table as CSV")
        if shown in networks:
            downloads.geojson_button(networks[shown], shown)
        if solution.stopped:
            st.button(
                "Search again",
                type="tertiary",
                icon=":material/refresh:",
                on_click=workspace.jobs.forget,
                args=(tasks.tree_search(workspace.choices),),
            )


shown = widgets.network_choice("Network", "network", [*networks, SIDE_BY_SIDE], label_visibility="collapsed")
if shown == SIDE_BY_SIDE:
    map_view.side_by_side({title(name): network for name, network in networks.items()}, "trees")
    comparison()
else:
    left, right = st.columns([5, 6] if len(networks) > 3 else [1, 1], gap="medium")
    with left:
        layer = map_view.network_layer(networks[shown], ruled=shown in DESIGNS)
        map_view.show_map(layer, "network", title(shown), height=480)
    with right:
        st.subheader(widgets.escaped(title(shown)), anchor=False)
        comparison()
    details = st.expander("Hubs and links of this network", key="details", on_change="rerun")
    if details.open:  # long tables take the browser a while to load, so they wait to be asked for
        left, right = details.columns([2, 3])
        with left:
            table_view.long_table(analysis.hubs(networks[shown]), f"{shown}_hubs")
        with right:
            table_view.long_table(link_table(networks[shown], workspace.settings.trunk_share), f"{shown}_links")
