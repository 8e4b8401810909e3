"""Adding links, the most useful first."""

from dataclasses import replace
from functools import partial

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
from tnd_app.workspace.choices import Choices
from tnd_app.workspace.results import QUICK_ZONES
from tnd_core import analysis
from tnd_core.analysis.growth import growth_table, length_curve, verdicts
from tnd_core.model.declarations import Group
from tnd_core.model.role import Role
from tnd_core.outputs import charts
from tnd_core.outputs.text import (
    comparison_findings,
    labels,
    network_findings,
)
from tnd_core.phrases import counted
from tnd_core.solvers.trees.extra_links import MOST_SHOWN

AHEAD_UP_TO_ZONES = 1000  # larger cities compute only the links that are asked for

workspace = frame.start(
    "Extra links", "A tree has no loops. Each extra link is the one that saves most passenger-{unit}."
)
tree = progress.wait_for_tree().network
results, zones, unit = workspace.results, workspace.problem.zones, workspace.problem.unit
today = workspace.choices.today.network

bases = replace(results.networks(tree), mst=None, mdst=None).named()
base_name = workspace.settings.extend if workspace.settings.extend in bases else Role.MPKST
base = bases[base_name]
slider, start, limits = st.columns([5, 4, 2], vertical_alignment="bottom", gap="medium")
with start:
    if len(bases) > 1:
        setting_widgets.custom(
            st.segmented_control, "extend", base_name, label="Add them to", **widgets.network_buttons(bases)
        )
with limits, st.popover("Budget and targets", width="stretch"):
    setting_widgets.panel(Group.EXTRA_LINKS, skip=["extra_links", "extend", "shorten_only"])

needed = results.extra_links_needed(base)
ahead = max(needed, MOST_SHOWN) if zones <= AHEAD_UP_TO_ZONES else needed
until = partial(results.settles_match, base) if results.seeks_match(base) else None
job = workspace.jobs.start(tasks.growth(workspace.choices, base), ahead, until)
with widgets.errors_shown():
    job.wait(1.0, None if zones <= QUICK_ZONES else needed)
busy, match, steps = job.busy, results.match(base), list(job.results)
wanted = results.extra_link_count(base)
with slider:
    most = max(MOST_SHOWN, wanted, len(match.steps) if match else 0)
    setting_widgets.custom(st.slider, "extra_links", wanted, min_value=0, max_value=most, help=None)
shown = steps[:wanted]
network = shown[-1].network if shown else base
compared = {base_name: base, Role.EXTENDED: network} if shown else {base_name: base}

left, right = map_view.map_and_panel()
with left:
    layer = map_view.network_layer(network, ruled=True, extra=[step.link for step in shown])
    title = labels.title(base_name, unit)
    if shown:
        title += f", with {counted(len(shown), 'extra link')}"
    map_view.show_map(layer, "extra", title, height=470)
table = growth_table(base, steps)
with right:
    if base.uncarried_trips:
        aims = {True: "Shorten trips", False: "Reach more zones"}
        setting_widgets.custom(
            st.segmented_control,
            "shorten_only",
            workspace.settings.shorten_only,
            options=list(aims),
            format_func=aims.get,
            required=True,
            label_visibility="collapsed",
        )
    if len(shown) < wanted and not busy:
        st.info(f"Only {len(shown)} could be added: no other link that the budget and rules allow would help.")
    if busy and len(steps) < needed:
        st.progress(len(steps) / needed, f"Finding extra link {len(steps) + 1} of {needed}…")
    for verdict in verdicts(workspace.settings, base, steps):
        if verdict["extra_links"] is not None:
            st.success(widgets.message(network_findings.target_summary(verdict, unit)))
        elif not busy:
            st.warning(widgets.message(network_findings.target_summary(verdict, unit)))
    st.markdown(widgets.message(network_findings.growth_summary(shown)) if shown else "Drag the slider to add links.")
    curve = match.curve(len(shown)) if match else length_curve(base, steps)
    title = f"Passenger-{unit} against length, as links are added"
    if match or len(curve) > 1:
        chart_view.show_chart(charts.length_chart(curve, len(shown), unit, match), title, "extra_links", 240)
    if match:
        st.markdown(widgets.message(comparison_findings.match_summary(match, labels.title(base_name, unit))))
    if workspace.choices.match_today and until and not match:
        st.caption(f"Adding links until it matches today: {len(steps)} so far…")
        st.button("Stop", on_click=edits.edit, args=("Stop matching today", Choices.matching_today, False))
    elif today and base_name != Role.EXISTING and not (match and match.first in (None, wanted)):
        st.button(
            "Match today", type="primary", on_click=edits.edit, args=("Match today", Choices.matching_today, True)
        )
    elif not today and network.problem.lower_bound and not network.uncarried_trips:
        st.caption(widgets.message(network_findings.bound_summary(network)))

left, right = st.columns([6, 5], gap="medium")
with left:
    table_view.key_figures(compared)
    if match and today and today.uncarried_trips:
        st.caption("This counts all trips. The chart beside the map counts only those that today's network carries.")
with right:
    with_today = compared | ({Role.EXISTING: today} if today else {})
    chart = charts.detour_chart(analysis.detour_curves(with_today), "share_of_trips", unit)
    chart_view.show_chart(chart, "Detours, by trips", "detours_by_trips", 280)
    st.caption(widgets.message(network_findings.DETOUR))
    downloads.geojson_button(network, Role.EXTENDED)
if shown:
    rows = table[: len(shown) + 1]
    listed = rows[1:].drop(columns=["passenger_km", "bound_ratio"])
    table_view.long_table(listed, "extra_links", height=390, everything=lambda: rows)
if busy:
    progress.while_busy(job, until=len(steps) + 1 if len(steps) < needed else None, every=0.5)
