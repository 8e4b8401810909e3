"""How often each link and hub comes back when the trips are resampled."""

import streamlit as st

from tnd_app.dashboard import frame, map_view, waiting, widgets
from tnd_core import analysis
from tnd_core.outputs.maps import network_layers

workspace = frame.start(
    "Confidence", "Draw the trips again at random, solve again, and see which links and hubs come back."
)
tree = waiting.solution().network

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
    if st.button("Resample and solve", type="primary"):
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
    map_view.show_map(network_layers.confidence_layer(tree, links), "confidence", height=460)
with right:
    st.subheader(f"Hubs, over {len(trees)} samples", anchor=False)
    widgets.long_table(analysis.hub_confidence(tree, trees), "hub_confidence", height=215)
    st.subheader("Links, the least certain first", anchor=False)
    widgets.long_table(links, "link_confidence", height=215)
