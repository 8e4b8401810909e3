"""How firm the design is: the price of each main hub and trunk link, and what comes back in samples of the trips."""

import streamlit as st

from tnd_app.dashboard import frame, map_view, selection, showing, waiting, widgets
from tnd_app.workspace.draft import Draft
from tnd_core import analysis
from tnd_core.analysis.confidence import main_places, price_table
from tnd_core.analysis.difference import Difference
from tnd_core.outputs import answer, charts, figures
from tnd_core.outputs.maps import network_layers
from tnd_core.solvers.trees.prices import without

PRICED_UNASKED = 15

workspace = frame.start(
    "Confidence", "How firm is the tree? Give up each main hub or trunk link, and see what it costs."
)
tree, unit = waiting.solution().network, workspace.problem.unit

places, pricing = main_places(tree, workspace.settings.trunk_share), workspace.pricing(tree)
wanted = len(places) if workspace.view.choices.get("price all") else min(len(places), PRICED_UNASKED)
pricing.want(wanted)
with widgets.errors_shown():
    pricing.wait(1.5, 1)
busy, prices = pricing.busy, pricing.results[: len(places)]
table = price_table(tree, prices)
found = {name: price for name, price in zip(table["given_up"], prices, strict=True) if price.network}

st.markdown(widgets.plain(answer.price_summary(tree, prices)) or "&nbsp;")
left, right = st.columns([1, 1], gap="medium")
with left, st.container(gap="xsmall"):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = (
            widgets.choice(st.selectbox, "The best tree without", "given up", next(iter(found)), options=list(found))
            if found
            else None
        )
        price = found.get(name or "")
        if price and st.button("Make it a rule", help="The design then does without it. The Rules page can lift it."):
            selection.apply(Draft.with_rules, workspace.problem, without(workspace.rules, price.given_up))
            st.switch_page("pages/rules.py")
    layer = (
        figures.changes_layer(Difference(price.network, tree), covered=False)
        if price and price.network
        else map_view.network_layer(tree)
    )
    map_view.show_map(
        layer, "price", f"The best tree without this {name[0].lower() + name[1:]}" if name else "The tree", height=400
    )
with right, st.container(gap="xsmall"):
    if prices:
        showing.chart(
            charts.price_chart(table, unit),
            "The price of giving up each main hub or trunk link",
            "prices",
            80 + 20 * len(table),
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        showing.csv_button(lambda: table, "prices", "Prices as CSV")
        if busy:
            st.caption(f"Pricing {len(prices) + 1} of {wanted}…")
        elif len(prices) < len(places):
            st.button(
                "Price the rest of the trunk", on_click=workspace.view.choices.update, args=({"price all": True},)
            )
    st.caption(widgets.plain(f"{answer.price_caveat(tree, prices)} {workspace.trips_in_use}"))
if busy:
    waiting.while_busy(pricing, lambda: None, until=len(prices) + 2)

st.subheader("Would other samples of the trips give the same tree?", anchor=False)
st.caption("This tests the chance in the trips alone. A hub can come back every time, and still be cheap to give up.")
with st.container(horizontal=True, vertical_alignment="bottom"):
    samples = widgets.setting(st.number_input, "Samples", "samples", min_value=1, step=10, width=160)
    explained = (
        "If the trips were weighted up from a survey, give its number of records, or the design will look too firm."
    )
    widgets.setting(
        st.number_input,
        "Trips in each sample",
        "sample_size",
        min_value=1,
        value=None,
        step=1000,
        placeholder="All of them",
        help=explained,
        width=220,
    )
    key = workspace.resampling_key()
    if st.button("Resample and solve"):
        earlier = workspace.jobs.find(*key)
        if earlier and earlier.stop.is_set():
            workspace.jobs.forget(*key)
        workspace.resampling().want(samples)

trees = waiting.results(workspace.jobs.find(*key), samples, "samples solved")
if not trees:
    st.caption("Each sample takes about a second for a hundred zones, and a few seconds for a large city.")
    st.stop()

links = analysis.link_confidence(tree, trees)
left, right = st.columns([6, 5], gap="medium")
with left:
    map_view.show_map(
        network_layers.confidence_layer(tree, links),
        "confidence",
        "How often each link comes back in samples of the trips",
        height=460,
    )
with right:
    st.subheader(f"Hubs, over {len(trees)} samples", anchor=False)
    showing.long_table(analysis.hub_confidence(tree, trees), "hub_confidence", height=215)
    st.subheader("Links, the least certain first", anchor=False)
    showing.long_table(links, "link_confidence", height=215)
