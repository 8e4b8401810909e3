"""How firm the design is: the price of each main hub and trunk link, and what comes back in samples of the trips."""

from dataclasses import replace

import streamlit as st

from tnd_app.dashboard import (
    chart_view,
    downloads,
    edits,
    frame,
    map_view,
    progress,
    setting_widgets,
    table_view,
    widgets,
)
from tnd_app.workspace import tasks
from tnd_app.workspace.network_edits import NetworkEdits
from tnd_core import Network, analysis
from tnd_core.analysis.comparison import link_changes, readable_changes
from tnd_core.analysis.confidence import main_places, price_table
from tnd_core.model.declarations import Group
from tnd_core.model.solution import Price
from tnd_core.outputs import study_charts, study_maps
from tnd_core.outputs.maps import network_layers
from tnd_core.outputs.text import labels, price_findings
from tnd_core.solvers.trees.prices import without

PRICED_UNASKED = 15

workspace = frame.start(
    "Confidence", "How firm is the tree? Give up each main hub or trunk link, and see what it costs."
)


def tree_without_one(tree: Network, prices: list[Price]) -> None:
    names = price_table(tree, prices)["given_up"]
    found = {name: price for name, price in zip(names, prices, strict=True) if price.network}
    layer, title = map_view.network_layer(tree), "The tree"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if found:
            name = widgets.page_field(
                st.selectbox, "The best tree without", "given up", options=list(found), default=next(iter(found))
            )
            price = found[name]
            assert price.network is not None
            changes = readable_changes(link_changes(price.network, tree)).replace({"change": {"covered": "new"}})
            layer = network_layers.changes_layer(price.network, changes)
            title = f"The best tree without this {labels.in_a_sentence(name)}"
            if st.button("Make it a rule", help="The design then does without it. The Edit page can lift it."):
                rules = without(workspace.rules, price.given_up)
                edits.edit_network("Make it a rule", NetworkEdits.with_rules, workspace.problem, rules)
                st.switch_page("pages/rules.py")
    map_view.show_map(layer, "price", title, height=400)


def show_prices(tree: Network) -> None:
    places = len(main_places(tree, workspace.settings.trunk_share))
    wanted = min(places, max(PRICED_UNASKED, workspace.choices.priced))
    job = workspace.jobs.start(tasks.pricing(workspace.choices, tree), wanted)
    with widgets.errors_shown():
        job.wait(1.5, 1)
    busy, prices = job.busy, job.results[:places]

    st.markdown(widgets.message(price_findings.price_summary(tree, prices)) or "&nbsp;")
    left, right = st.columns([1, 1], gap="medium")
    with left, st.container(gap="xsmall"):
        tree_without_one(tree, prices)
    with right, st.container(gap="xsmall"):
        if prices:
            chart = study_charts.price_chart(tree, prices)
            chart_view.show_chart(chart.draw(), chart.title, chart.name, 80 + 20 * len(prices))
        with st.container(horizontal=True, vertical_alignment="center"):
            downloads.csv_button(lambda: price_table(tree, prices), "prices", "Prices as CSV")
            if busy:
                st.caption(f"Pricing {len(prices) + 1} of {wanted}…")
            elif workspace.choices.priced < places:
                label = "Price the whole trunk for the report"
                st.button(label, on_click=edits.edit, args=(label, lambda choices: replace(choices, priced=places)))
        st.caption(widgets.message(price_findings.price_caveat(tree, prices), workspace.trips_in_use))
    if busy:
        progress.while_busy(job, until=len(prices) + 2)


def show_samples(tree: Network) -> None:
    st.subheader("Would other samples of the trips give the same tree?", anchor=False)
    st.caption(
        "This tests the chance in the trips alone. A hub can come back every time, and still be cheap to give up."
    )
    task, samples = tasks.resampling(workspace.choices), workspace.settings.samples
    fields, button = st.columns(2, vertical_alignment="bottom")
    with fields:
        setting_widgets.panel(Group.SAMPLES, columns=2)
    if button.button("Resample and solve"):
        earlier = workspace.jobs.find(task)
        if earlier and earlier.stop.is_set():
            workspace.jobs.forget(task)
        workspace.jobs.start(task, samples)

    trees = progress.wait_for_all(workspace.jobs.find(task), samples, "samples solved")
    if not trees:
        st.caption("Each sample takes about a second for a hundred zones, and a few seconds for a large city.")
        return
    left, right = st.columns([6, 5], gap="medium")
    with left:
        figure = study_maps.confidence_map(tree, trees)
        map_view.show_map(figure.draw(), figure.name, figure.title, height=460)
    with right:
        st.subheader(f"Hubs, over {len(trees)} samples", anchor=False)
        table_view.long_table(analysis.hub_confidence(tree, trees), "hub_confidence", height=215)
        st.subheader("Links, the least certain first", anchor=False)
        table_view.long_table(analysis.link_confidence(tree, trees), "link_confidence", height=215)


best_tree = progress.wait_for_tree().network
show_prices(best_tree)
show_samples(best_tree)
