"""Adding links, the most useful first."""

from functools import partial

import streamlit as st

from tnd_app import frame, map_view, waiting, widgets
from tnd_core import analysis
from tnd_core.analysis.comparison import comparison_caveat
from tnd_core.analysis.growth import growth_table
from tnd_core.outputs import charts, labels
from tnd_core.solvers.extra_links import MOST_SHOWN

AT_ONCE_UP_TO_ZONES = 150  # for these, all the links take under a second
AHEAD_UP_TO_ZONES = 1000  # larger cities compute only the links that are asked for

workspace = frame.start(
    "Extra links", "A tree has no loops. Each extra link is the one that saves most passenger-{unit}."
)
tree, unit = waiting.solution().network, workspace.problem.unit
number = partial(widgets.setting, st.number_input, min_value=0.0, value=None)

slider, start, limits = st.columns([5, 3, 2], vertical_alignment="bottom", gap="medium")
with slider:
    most = max(MOST_SHOWN, workspace.settings["extra_links"])
    wanted = widgets.setting(st.slider, "Extra links", "extra_links", min_value=0, max_value=most)
with start:
    bases = [name for name in workspace.networks(tree) if name not in workspace.plain_trees]
    base_name = widgets.network_choice("Add them to", "extend", bases) if len(bases) > 1 else "mpkst"
with limits, st.popover("Budget and targets", width="stretch"):
    number(widgets.plain(f"Budget for extra links ({unit})"), "budget_km", step=5.0, placeholder="No limit")
    tau = number(
        widgets.plain(f"Target: passenger-{unit} of at most (τ)"), "target_passenger_km", step=1000.0, format="%.0f"
    )
    percent = number("Target: this percentage of trips…", "target_percent", max_value=100.0, step=5.0)
    detour = widgets.setting(st.number_input, "…with a c/t of at most", "target_detour", min_value=1.0, step=0.1)
targets = [{"passenger_km": tau}] if tau is not None else []
targets += [{"share": percent / 100, "detour": detour}] if percent is not None else []

base = workspace.extension_base(tree)
job = workspace.growth(base)
needed = most if targets else wanted
job.want(most if workspace.problem.zones <= AHEAD_UP_TO_ZONES else needed)
with widgets.errors_shown():
    job.wait(1.0, most if workspace.problem.zones <= AT_ONCE_UP_TO_ZONES else needed)
busy, steps = job.busy, list(job.results)
shown = steps[:wanted]
network = shown[-1].network if shown else base

left, right = st.columns([6, 5], gap="medium")
with left:
    map_view.show_map(
        map_view.network_layer(network, ruled=True, extra=[step.link for step in shown]), "extra", height=470
    )
with right:
    compared = {base_name: base} | ({"extended": network} if shown else {})
    widgets.small_table(labels.comparison_text(analysis.compare(compared), unit))
    if caveat := comparison_caveat(compared):
        st.info(widgets.plain(f"{caveat} Extra links first connect the most trips."))
    if len(shown) < wanted and not busy:
        st.info(f"Only {len(shown)} links were added: no other that the budget and rules allow would help.")
    for target in targets:
        first = analysis.first_to_meet([base, *(step.network for step in steps)], **target)
        if first is not None or not busy:
            (st.warning if first is None else st.success)(
                widgets.plain(labels.target_summary(target, first, len(steps), unit))
            )
    table = growth_table(base, steps)
    if shown:
        widgets.long_table(
            table[1 : len(shown) + 1].drop(columns=["passenger_km", "bound_ratio"]),
            "extra_links",
            height=215,
            everything=lambda: table[: len(shown) + 1],
        )
        widgets.geojson_button(network, "extended")
    else:
        st.caption("Drag the slider to add links.")
    if busy:

        def progress() -> None:
            st.progress(min(len(job.results) / most, 1.0), f"{len(job.results)} extra links found so far")

        waiting.while_busy(job, progress, until=len(steps) + 1 if len(steps) < needed else None, every=0.5)

left, right = st.columns(2, gap="large")
with left:
    st.subheader("Closing in on the lower bound", anchor=False)
    st.altair_chart(charts.bound_chart(table, len(shown), unit))
    st.caption(widgets.plain(f"The lower bound is the passenger-{unit} with every link built."))
with right:
    st.subheader("Detours, by trips", anchor=False)
    today = {"existing": workspace.existing} if workspace.existing else {}
    st.altair_chart(charts.detour_chart(analysis.detour_curves(compared | today), "share_of_trips"))
    st.caption(widgets.plain(comparison_caveat(compared | today) or labels.DETOUR))
