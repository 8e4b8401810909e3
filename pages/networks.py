"""The three trees, on a map and in the paper's table."""

import streamlit as st

from tnd_app.dashboard import frame, map_view, showing, waiting, widgets
from tnd_core import analysis
from tnd_core.analysis.structure import link_table
from tnd_core.outputs import answer, findings, labels

SIDE_BY_SIDE = "Side by side"

workspace = frame.start("Networks", "Where are the hubs, and where do the trunk routes run?")
solution = waiting.solution()
networks, unit = workspace.networks(solution.network).named(), workspace.problem.unit


def title(name: str) -> str:
    ignoring = ", ignoring the rules" if workspace.rules and name in workspace.plain_trees.named() else ""
    return labels.title(name, unit) + ignoring


def comparison() -> None:
    table = showing.comparison(networks)
    if workspace.rules:
        st.info(findings.RULES_CAVEAT)
    for warning in findings.rule_warnings(workspace.problem, workspace.rules, workspace.draft.edited):
        st.warning(widgets.plain(warning))
    st.caption(widgets.plain(findings.search_summary(solution)))
    with st.container(horizontal=True):
        with st.popover("The terms", type="tertiary", icon=":material/help:"):
            st.markdown(widgets.plain(f"{labels.acronyms(unit)} {labels.DETOUR} {answer.FREE_CHANGES}"))
        showing.csv_button(lambda: table, "comparison", "Table as CSV")
        if shown in networks:
            showing.geojson_button(networks[shown], shown)
        if solution.stopped:
            st.button(
                "Search again",
                type="tertiary",
                icon=":material/refresh:",
                on_click=workspace.jobs.forget,
                args=workspace.search_key(workspace.rules),
            )


shown = widgets.network_choice("Network", "network", [*networks, SIDE_BY_SIDE], label_visibility="collapsed")
if shown == SIDE_BY_SIDE:
    map_view.side_by_side({title(name): network for name, network in networks.items()}, "trees")
    comparison()
else:
    left, right = st.columns([5, 6] if len(networks) > 3 else [1, 1], gap="medium")
    with left:
        layer = map_view.network_layer(networks[shown], ruled=shown in ("mpkst", "edited"))
        map_view.show_map(layer, "network", title(shown), height=480)
    with right:
        st.subheader(widgets.plain(title(shown)), anchor=False)
        comparison()
    details = st.expander("Hubs and links of this network", key="details", on_change="rerun")
    if details.open:  # long tables take the browser a while to load, so they wait to be asked for
        left, right = details.columns([2, 3])
        with left:
            showing.long_table(analysis.hubs(networks[shown]), f"{shown}_hubs")
        with right:
            showing.long_table(link_table(networks[shown], workspace.settings.trunk_share), f"{shown}_links")
