"""The detours that passengers face."""

import streamlit as st

from tnd_app.dashboard import (
    chart_view,
    downloads,
    frame,
    map_view,
    progress,
    table_view,
    widgets,
)
from tnd_core import analysis
from tnd_core.analysis.detour import pairs_at_no_distance
from tnd_core.outputs import charts, study_maps
from tnd_core.outputs.text import (
    labels,
    network_findings,
    rule_findings,
)
from tnd_core.phrases import counted

ORDERS = {"detour": "Largest detour", "extra_passenger_km": "Most extra travel"}

workspace = frame.start("Detours", f"{network_findings.DETOUR} The higher a curve, the better the network.")
networks = workspace.results.networks(progress.wait_for_tree().network).named()
problem = workspace.problem

drawn = networks
if network_findings.shared_trips(networks) and widgets.page_field(
    st.toggle, "Draw only the networks that carry every trip", "whole_only", False
):
    drawn = {name: network for name, network in networks.items() if not network.uncarried_trips}
curves = analysis.detour_curves(drawn)
for column, weight in zip(st.columns(2, gap="large"), ("trips", "pairs"), strict=True):
    with column:
        st.subheader("By trips" if weight == "trips" else "By pairs of zones that have trips", anchor=False)
        chart = charts.detour_chart(curves, f"share_of_{weight}", problem.unit)
        chart_view.show_chart(chart, f"Detours, by {weight}", f"detours_by_{weight}", 340)
if caveat := network_findings.shared_trips(drawn):
    st.info(widgets.message(caveat))
with st.container(horizontal=True, vertical_alignment="center"):
    rules = rule_findings.IGNORED_BY_BASELINES if workspace.rules else None
    left_out = None
    if pairs := pairs_at_no_distance(problem):
        left_out = f"Left out, as they have no c/t: {counted(pairs, 'pair')} of zones at no distance."
    st.caption(widgets.message(network_findings.acronyms(problem.unit), rules, left_out))
    downloads.csv_button(lambda: curves, "detour_curves", "Curves as CSV")

st.subheader("Who fares worst", anchor=False)
name = widgets.network_choice("In the network", "detours_of", list(networks))
network = networks[name]
left, right = st.columns([5, 6], gap="medium")
with left:
    by_zone = study_maps.detour_map(network, labels.title(name, problem.unit))
    map_view.show_map(by_zone.draw(), "detours", by_zone.title, height=520)
    downloads.csv_button(lambda: analysis.zone_detours(network), f"{name}_zones", "Zones as CSV")
with right:
    order = widgets.page_field(
        st.selectbox, "List pairs by", "worst_by", "detour", options=list(ORDERS), format_func=ORDERS.get
    )
    worst = analysis.detours(network, by=order, most=100)
    table_view.long_table(worst, f"{name}_detours", height=450, everything=lambda: analysis.detours(network, by=order))
