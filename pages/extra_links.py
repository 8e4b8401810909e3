"""Adding links, the most useful first."""

from dataclasses import replace
from functools import partial

import streamlit as st

from tnd_app.dashboard import frame, map_view, showing, waiting, widgets
from tnd_app.workspace.workspace import QUICK_ZONES
from tnd_core import analysis
from tnd_core.analysis.growth import growth_table, length_curve, verdicts
from tnd_core.errors import counted
from tnd_core.outputs import answer, charts, findings, labels
from tnd_core.solvers.trees.extra_links import MOST_SHOWN

AHEAD_UP_TO_ZONES = 1000  # larger cities compute only the links that are asked for

workspace = frame.start(
    "Extra links", "A tree has no loops. Each extra link is the one that saves most passenger-{unit}."
)
tree, unit = waiting.solution().network, workspace.problem.unit
number = partial(widgets.setting, st.number_input, min_value=0.0, value=None)

slider, start, limits = st.columns([5, 4, 2], vertical_alignment="bottom", gap="medium")
with start:
    bases, base_name = replace(workspace.networks(tree), mst=None, mdst=None).named(), "mpkst"
    if len(bases) > 1:
        base_name = widgets.setting(st.segmented_control, "Add them to", "extend", **widgets.network_buttons(bases))
with limits, st.popover("Budget and targets", width="stretch"):
    number(widgets.plain(f"Budget for extra links ({unit})"), "budget_km", step=5.0, placeholder="No limit")
    number(widgets.plain(f"Target: passenger-{unit} of at most (τ)"), "target_passenger_km", step=1000.0, format="%.0f")
    number("Target: this percentage of trips…", "target_percent", max_value=100.0, step=5.0)
    widgets.setting(st.number_input, "…with a detour (c/t) of at most", "target_detour", min_value=1.0, step=0.1)

base = workspace.extension_base(tree)
job = workspace.growth(base)
needed = workspace.extra_links_needed()
ahead = max(MOST_SHOWN * (workspace.problem.zones <= AHEAD_UP_TO_ZONES), needed)
job.want(ahead, partial(workspace.matched, base) if workspace.seeks_match(base) else None)
with widgets.errors_shown():
    job.wait(1.0, None if workspace.problem.zones <= QUICK_ZONES else needed)
busy, match, steps = job.busy, workspace.settled_match(base), list(job.results)
with slider:
    most = max(MOST_SHOWN, workspace.settings.extra_links, len(match.steps) if match else 0)
    wanted = widgets.setting(st.slider, "Extra links", "extra_links", min_value=0, max_value=most)
shown = steps[:wanted]
network = shown[-1].network if shown else base

compared = {base_name: base} | ({"extended": network} if shown else {})

left, right = st.columns([6, 5], gap="medium")
with left:
    layer = map_view.network_layer(network, ruled=True, extra=[step.link for step in shown])
    title = labels.title(base_name, unit) + f", with {counted(len(shown), 'extra link')}" * bool(shown)
    map_view.show_map(layer, "extra", title, height=470)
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
    curve = match.curve(len(shown)) if match else length_curve(base, steps)
    title = f"Passenger-{unit} against length, as links are added"
    if match or len(curve) > 1:
        showing.chart(charts.length_chart(curve, len(shown), unit, match), title, "extra_links", 270)
    if match:
        st.markdown(widgets.plain(answer.match_summary(match, labels.title(base_name, unit))))
    if workspace.match_today:
        st.caption(f"Adding links until it matches today: {len(steps)} so far…")
        st.button("Stop", on_click=setattr, args=(workspace, "match_today", False))
    elif workspace.existing and base_name != "existing" and not (match and match.first in (None, wanted)):
        st.button("Match today", type="primary", on_click=setattr, args=(workspace, "match_today", True))
    elif not workspace.existing and network.problem.lower_bound and not network.uncarried_trips:
        st.caption(widgets.plain(findings.bound_summary(network)))

left, right = st.columns([6, 5], gap="medium")
with left:
    showing.comparison(compared)
    if shown:
        rows = table[: len(shown) + 1]
        showing.long_table(
            rows[1:].drop(columns=["passenger_km", "bound_ratio"]), "extra_links", everything=lambda: rows
        )
with right:
    with_today = compared | ({"existing": workspace.existing} if workspace.existing else {})
    chart = charts.detour_chart(analysis.detour_curves(with_today), "share_of_trips", unit)
    showing.chart(chart, "Detours, by trips", "detours_by_trips", 280)
    st.caption(labels.DETOUR)
    showing.geojson_button(network, "extended")
if busy:
    waiting.while_busy(job, lambda: None, until=len(steps) + 1 if len(steps) < needed else None, every=0.5)
