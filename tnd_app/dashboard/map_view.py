"""Showing a map in the dashboard."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit_folium import st_folium

from tnd_app.dashboard import (
    downloads,
    session,
    widgets,
)
from tnd_core import Network
from tnd_core.outputs.maps import live, network_layers
from tnd_core.outputs.maps.marks import Layer, drawn_geography

if TYPE_CHECKING:
    import altair as alt
    from streamlit.delta_generator import DeltaGenerator

HEIGHT = 500  # in a window of this height; a map grows and shrinks with it
_WINDOW, _LEAST = 720, 300


def map_and_panel() -> tuple["DeltaGenerator", "DeltaGenerator"]:
    """The columns of a page whose map comes first."""
    left, right = st.columns([16, 9], gap="medium")
    return left, right.container(gap="xsmall")


def show_map(
    layer: Layer,
    name: str,
    title: str,
    *,
    height: int = HEIGHT,
    alone: Layer | None = None,
    on_click: Callable[[dict[str, Any]], None] | None = None,
    on_point: Callable[[tuple[float, float]], None] | None = None,
) -> None:
    """A map keeps its zoom for as long as it keeps its `name`.

    `on_click` gets the clicked mark's properties, and `on_point` the longitude and latitude of any click.
    `title` is for its picture. One of several maps that share a legend is pictured as it would be `alone`.
    """
    workspace = session.workspace()
    key = f"map {name} {workspace.key}"
    # Streamlit serves a component's folder beside st_folium's own, so Leaflet needs no CDN.
    assets = f"../{declare_component('assets', path=live.ASSETS).name}"

    def clicked() -> None:
        if on_click and (mark := st.session_state[key].get("last_active_drawing")):
            on_click(mark["properties"])
        if on_point and (point := st.session_state[key].get("last_clicked")):
            on_point((point["lng"], point["lat"]))

    returned = ["last_active_drawing", "last_object_clicked_count"] if on_click else []
    if on_point:
        returned.append("last_clicked")

    problem, frame = workspace.problem, f"map-{name}"
    geography = drawn_geography(problem, workspace.settings)

    def figure(slide_title: "alt.Title") -> "alt.LayerChart":
        from tnd_core.outputs.maps.still import map_chart

        return map_chart(problem, geography, alone or layer, slide_title)

    st.html(f"<style>.st-key-{frame} iframe {{ height: max({_LEAST}px, 100vh - {_WINDOW - height}px); }}</style>")
    with st.container(key=frame, gap=None):
        st_folium(
            live.base_map(problem, assets, online=workspace.view.online_map),
            key=key,
            feature_group_to_add=live.feature_group(geography, layer),
            height=height,
            use_container_width=True,
            returned_objects=returned,
            on_change=clicked,
        )
        with st.container(horizontal=True, vertical_alignment="center", width="content", key=f"tools-{frame}"):
            if not alone:
                _background_switch(name)
            downloads.picture_button(figure, title, f"map_{name}")
        st.html(live.legend_html(Layer() if alone else layer))


def _background_switch(name: str) -> None:
    workspace = session.workspace()
    view, key = workspace.view, f"online map {name} {workspace.key}"
    explained = "From OpenStreetMap. It needs the internet, and tells that service which area you look at."
    keep = partial(setattr, view, "online_map")
    widgets.bound(st.toggle, ":small[Background map]", key, view.online_map, keep, help=explained)


def network_layer(network: Network, *, ruled: bool = False, **options: Any) -> Layer:
    workspace = session.workspace()
    layer = network_layers.network_layer(network, trunk_share=workspace.settings.trunk_share, **options)
    return network_layers.rules_layer(workspace.problem, workspace.rules) + layer if ruled else layer


def side_by_side(networks: dict[str, Network], name: str) -> None:
    """Small maps on one scale. The keys of `networks` are their titles."""
    busiest, captions = max(network.passengers.max(initial=0) for network in networks.values()), list(networks)
    across = 2 if len(captions) in (2, 4) else 3
    for start in range(0, len(captions), across):
        for column, caption in zip(st.columns(across), captions[start : start + across], strict=False):
            with column:
                st.markdown(f"**{widgets.escaped(caption)}**")
                layer = network_layer(networks[caption], busiest=busiest)
                alone = network_layer(networks[caption])
                show_map(layer, f"{name}_{captions.index(caption) + 1}", caption, height=400, alone=alone)
    st.html(live.legend_html(layer))
