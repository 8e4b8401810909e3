"""The detours that passengers face."""

import streamlit as st

from tnd_app.dashboard import frame, map_view, showing, waiting, widgets
from tnd_core import analysis
from tnd_core.analysis.comparison import comparison_caveat
from tnd_core.analysis.detour import pairs_at_no_distance
from tnd_core.errors import counted
from tnd_core.outputs import charts, findings, labels
from tnd_core.outputs.answer import in_a_sentence
from tnd_core.outputs.maps import network_layers
from tnd_core.outputs.maps.shading import detour_shading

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
    with column:
        st.subheader("By trips" if weight == "trips" else "By pairs of zones that have trips", anchor=False)
        chart = charts.detour_chart(curves, f"share_of_{weight}", problem.unit)
        showing.chart(chart, f"Detours, by {weight}", f"detours_by_{weight}", 340)
if caveat := comparison_caveat(drawn):
    st.info(widgets.plain(caveat))
with st.container(horizontal=True, vertical_alignment="center"):
    left_out = pairs_at_no_distance(problem)
    remarks = [labels.acronyms(problem.unit), findings.RULES_CAVEAT * bool(workspace.rules)]
    remarks += [f"Left out, as they have no c/t: {counted(left_out, 'pair')} of zones at no distance."] * bool(left_out)
    st.caption(widgets.plain(" ".join(remarks)))
    showing.csv_button(lambda: curves, "detour_curves", "Curves as CSV")

st.subheader("Who fares worst", anchor=False)
name = widgets.network_choice("In the network", "detours_of", list(networks))
network = networks[name]
left, right = st.columns([5, 6], gap="medium")
with left:
    zones = analysis.zone_detours(network)
    title = f"Mean detour by zone, in {in_a_sentence(labels.title(name, problem.unit))}"
    map_view.show_map(detour_shading(zones) + network_layers.outline_layer(network), "detours", title, height=520)
    showing.csv_button(lambda: zones, f"{name}_zones", "Zones as CSV")
with right:
    order = widgets.choice(
        st.selectbox, "List pairs by", "worst_by", "detour", options=list(ORDERS), format_func=ORDERS.get
    )
    worst = analysis.detours(network, by=order, most=100)
    showing.long_table(worst, f"{name}_detours", height=450, everything=lambda: analysis.detours(network, by=order))
