"""Showing a map in the dashboard."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit_folium import st_folium

from tnd_app.dashboard import session
from tnd_core import Network
from tnd_core.outputs.maps import live, network_layers
from tnd_core.outputs.maps.marks import Layer, drawn_geography

HEIGHT = 500


def show_map(
    layer: Layer,
    name: str,
    *,
    height: int = HEIGHT,
    legend: bool = True,
    on_click: Callable[[dict[str, Any]], None] | None = None,
) -> None:
    """A map keeps its zoom for as long as it keeps its `name`. `on_click` gets the clicked mark's properties."""
    workspace = session.workspace()
    key = f"map {name} {workspace.number}"
    # Streamlit serves a component's folder beside st_folium's own, so Leaflet needs no CDN.
    assets = f"../{declare_component('assets', path=live.ASSETS).name}"

    def clicked() -> None:
        if on_click and (mark := st.session_state[key].get("last_active_drawing")):
            on_click(mark["properties"])

    st_folium(
        live.base_map(workspace.problem, assets, online=workspace.view.online_map),
        key=key,
        feature_group_to_add=live.feature_group(drawn_geography(workspace.problem, workspace.settings), layer),
        height=height,
        use_container_width=True,
        returned_objects=["last_active_drawing", "last_object_clicked_count"] if on_click else [],
        on_change=clicked,
    )
    if legend:
        show_legend(layer)


def show_legend(layer: Layer) -> None:
    st.html(live.legend_html(layer))


def network_layer(network: Network, *, ruled: bool = False, **options: Any) -> Layer:
    workspace = session.workspace()
    layer = network_layers.network_layer(network, trunk_share=workspace.settings.trunk_share, **options)
    return network_layers.rules_layer(workspace.problem, workspace.rules) + layer if ruled else layer


def side_by_side(networks: dict[str, Network], name: str) -> None:
    """Small maps on one scale. The keys of `networks` are their captions, as Markdown."""
    busiest, captions = max(network.passengers.max(initial=0) for network in networks.values()), list(networks)
    across = 2 if len(captions) in (2, 4) else 3
    for start in range(0, len(captions), across):
        for column, caption in zip(st.columns(across), captions[start : start + across], strict=False):
            with column:
                st.markdown(f"**{caption}**")
                layer = network_layer(networks[caption], busiest=busiest)
                show_map(layer, f"{name} {captions.index(caption)}", height=430, legend=False)
    show_legend(layer)
