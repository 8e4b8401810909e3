"""The detours that passengers face."""

import streamlit as st

from tnd_app.dashboard import frame, map_view, waiting, widgets
from tnd_core import analysis
from tnd_core.analysis.comparison import comparison_caveat
from tnd_core.analysis.detour import pairs_at_no_distance
from tnd_core.outputs import charts, findings, labels
from tnd_core.outputs.maps import network_layers
from tnd_core.outputs.maps.shading import detour_shading, gain_shading

ORDERS = {"detour": "Largest detour", "extra_passenger_km": "Most extra travel"}

workspace = frame.start("Detours", f"{labels.DETOUR} The higher a curve, the better the network.")
networks = workspace.networks(waiting.solution().network).named()
problem = workspace.problem

drawn = networks
if comparison_caveat(networks) and widgets.choice(
    st.toggle, "Draw only the networks that carry every trip", "whole_only", False
):
    drawn = {name: network for name, network in networks.items() if not network.uncarried_trips}
curves = analysis.detour_curves(drawn)
for column, weight in zip(st.columns(2, gap="large"), ("trips", "pairs"), strict=True):
    column.subheader("By trips" if weight == "trips" else "By pairs of zones that have trips", anchor=False)
    column.altair_chart(charts.detour_chart(curves, f"share_of_{weight}").properties(height=320))
if caveat := comparison_caveat(drawn):
    st.info(widgets.plain(caveat))
with st.container(horizontal=True, vertical_alignment="center"):
    left_out = pairs_at_no_distance(problem)
    remarks = [labels.acronyms(problem.unit), findings.RULES_CAVEAT * bool(workspace.rules)]
    remarks += [f"{left_out:,} pair(s) of zones at no distance have no c/t, and are left out."] * bool(left_out)
    st.caption(widgets.plain(" ".join(remarks)))
    widgets.csv_button(lambda: curves, "detour_curves", "Curves as CSV")

st.subheader("Who fares worst", anchor=False)
name = widgets.network_choice("In the network", "detours_of", list(networks))
network = networks[name]
left, right = st.columns([5, 6], gap="medium")
with left:
    others = {f"Gain or loss against {labels.short_name(other)}": other for other in networks if other != name}
    shading = widgets.choice(st.selectbox, "Shade zones by", "shading", "Mean detour", options=["Mean detour", *others])
    if shading in others:
        zones = analysis.zone_gains(network, networks[others[shading]])
        shades = gain_shading(zones, problem.unit)
    else:
        zones = analysis.zone_detours(network)
        shades = detour_shading(zones)
    map_view.show_map(shades + network_layers.outline_layer(network), "shades", height=450)
    widgets.csv_button(lambda: zones, f"{name}_zones", "Zones as CSV")
with right:
    order = widgets.choice(
        st.selectbox, "List pairs by", "worst_by", "detour", options=list(ORDERS), format_func=ORDERS.get
    )
    worst = analysis.detours(network, by=order, most=100)
    widgets.long_table(worst, f"{name}_detours", height=450, everything=lambda: analysis.detours(network, by=order))
