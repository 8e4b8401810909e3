"""Adding links, the most useful first."""

from dataclasses import replace
from functools import partial

import streamlit as st

from tnd_app.dashboard import frame, map_view, waiting, widgets
from tnd_core import analysis
from tnd_core.analysis.comparison import comparison_caveat
from tnd_core.analysis.growth import growth_table, verdicts
from tnd_core.outputs import charts, findings, labels
from tnd_core.solvers.trees.extra_links import MOST_SHOWN

AT_ONCE_UP_TO_ZONES = 150  # for these, all the links take under a second
AHEAD_UP_TO_ZONES = 1000  # larger cities compute only the links that are asked for

workspace = frame.start(
    "Extra links", "A tree has no loops. Each extra link is the one that saves most passenger-{unit}."
)
tree, unit = waiting.solution().network, workspace.problem.unit
number = partial(widgets.setting, st.number_input, min_value=0.0, value=None)

slider, start, limits = st.columns([5, 3, 2], vertical_alignment="bottom", gap="medium")
with slider:
    most = max(MOST_SHOWN, workspace.settings.extra_links)
    wanted = widgets.setting(st.slider, "Extra links", "extra_links", min_value=0, max_value=most)
with start:
    bases, base_name = replace(workspace.networks(tree), mst=None, mdst=None).named(), "mpkst"
    if len(bases) > 1:
        base_name = widgets.setting(st.segmented_control, "Add them to", "extend", **widgets.network_buttons(bases))
with limits, st.popover("Budget and targets", width="stretch"):
    number(widgets.plain(f"Budget for extra links ({unit})"), "budget_km", step=5.0, placeholder="No limit")
    number(widgets.plain(f"Target: passenger-{unit} of at most (τ)"), "target_passenger_km", step=1000.0, format="%.0f")
    number("Target: this percentage of trips…", "target_percent", max_value=100.0, step=5.0)
    widgets.setting(st.number_input, "…with a c/t of at most", "target_detour", min_value=1.0, step=0.1)

base = workspace.extension_base(tree)
job = workspace.growth(base)
needed = workspace.extra_links_needed()
job.want(most if workspace.problem.zones <= AHEAD_UP_TO_ZONES else needed)
with widgets.errors_shown():
    job.wait(1.0, most if workspace.problem.zones <= AT_ONCE_UP_TO_ZONES else needed)
busy, steps = job.busy, list(job.results)
shown = steps[:wanted]
network = shown[-1].network if shown else base

compared = {base_name: base} | ({"extended": network} if shown else {})

left, right = st.columns([6, 5], gap="medium")
with left:
    layer = map_view.network_layer(network, ruled=True, extra=[step.link for step in shown])
    map_view.show_map(layer, "extra", height=470)
table = growth_table(base, steps)
with right, st.container(gap="xsmall"):
    if len(shown) < wanted and not busy:
        st.info(f"Only {len(shown)} could be added: no other link that the budget and rules allow would help.")
    if busy and len(steps) < needed:
        st.progress(len(steps) / needed, f"Finding extra link {len(steps) + 1} of {needed}…")
    for verdict in verdicts(workspace.settings, base, steps):
        if verdict["extra_links"] is not None:
            st.success(widgets.plain(findings.target_summary(verdict, unit)))
        elif not busy:
            st.warning(widgets.plain(findings.target_summary(verdict, unit)))
    st.markdown(widgets.plain(findings.growth_summary(base_name, base, shown)))
    st.altair_chart(charts.bound_chart(table, len(shown), unit).properties(height=215))
    with_today = compared | ({"existing": workspace.existing} if workspace.existing else {})
    st.altair_chart(charts.detour_chart(analysis.detour_curves(with_today), "share_of_trips").properties(height=265))

left, right = st.columns([6, 5], gap="medium")
with left:
    if shown:
        rows = table[: len(shown) + 1]
        widgets.long_table(
            rows[1:].drop(columns=["passenger_km", "bound_ratio"]), "extra_links", everything=lambda: rows
        )
with right:
    widgets.small_table(labels.comparison_text(analysis.compare(with_today), unit))
    if caveat := comparison_caveat(with_today):
        st.info(widgets.plain(caveat))
    st.caption(widgets.plain(f"The lower bound is the passenger-{unit} with every link built. {labels.DETOUR}"))
    widgets.geojson_button(network, "extended")
if busy:
    waiting.while_busy(job, lambda: None, until=len(steps) + 1 if len(steps) < needed else None, every=0.5)
