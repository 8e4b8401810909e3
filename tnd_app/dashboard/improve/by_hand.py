"""Changing one route by hand: its headway, a cut, or its withdrawal."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from tnd_app.dashboard import edits, widgets
from tnd_app.dashboard.improve import steps
from tnd_app.workspace import improving
from tnd_app.workspace.workspace import Workspace
from tnd_core.analysis.timetables.improving import by_hand
from tnd_core.model.improvement import Improvement
from tnd_core.model.route_edit import RouteEdit
from tnd_core.outputs.text import change_findings

_ROW = {"horizontal": True, "vertical_alignment": "bottom", "gap": "xsmall", "wrap": False}


def panel(workspace: Workspace, shown: Improvement) -> None:
    with widgets.errors_shown():
        baseline = improving.appraiser(workspace.choices).baseline
    routes, today = by_hand.as_they_run(baseline, shown.edits), shown.today
    names = {ids: today.route_names.get(ids[0], f"New line {ids[0]}") for ids, route in routes.items() if route.runs}
    if names:
        offer = {"options": sorted(names, key=lambda ids: _by_number(names[ids])), "format_func": names.get}
        ids = widgets.page_field(st.selectbox, "Route", "route by hand", offer["options"][0], **offer)  # type: ignore[index]
        route, name, stops = routes[ids], names[ids], today.stops["name"]

        with st.container(**_ROW):  # type: ignore[arg-type]
            options, trips = baseline.limits.headways, len(route.runs[0].starts)
            now = route.headway or len(baseline.day.weights) / max(trips, 1)
            nearest = min(options, key=lambda each: abs(each - now))
            minutes = widgets.page_field(
                st.selectbox,
                f"Headway (now {now:.0f} min)",
                f"headway by hand {ids}",
                nearest,
                options=options,
                format_func="{:g}".format,
            )
            _button("Set the headway", name, partial(by_hand.at_headway, baseline, route, minutes))
            _button("Withdraw", name, partial(by_hand.withdrawn, route))
        if len(along := by_hand.cutting_places(baseline, route)) > 2:
            with st.container(**_ROW):  # type: ignore[arg-type]
                offer = {"options": range(1, len(along) - 1), "format_func": lambda place: stops.iloc[along[place]]}
                place = widgets.page_field(
                    st.selectbox, "Cut it at", f"cut {ids} {len(along)}", len(along) // 2, **offer
                )
                for label, keep_start, dropped in (("End here", True, along[-1]), ("Start here", False, along[0])):
                    cut = partial(by_hand.cut, baseline, route, place, keep_start=keep_start)
                    _button(label, name, cut, f"It no longer goes to {stops.iloc[dropped]}.")
    if shown.steps[-1].by_hand:
        _made(shown)


def _by_number(name: str) -> tuple[int, str]:
    """So that route 2 comes before route 10."""
    return len(name) - len(name.lstrip("0123456789")) or 99, name


def _button(label: str, route: str, make: Callable[[], RouteEdit], explained: str = "") -> None:
    step = f"{label}: {route}", lambda redesign: redesign.with_edit(make())
    st.button(label, on_click=edits.edit_redesign, args=step, help=widgets.escaped(explained) or None)


def _made(shown: Improvement) -> None:
    def take_back(edit: RouteEdit) -> None:
        edits.edit_redesign(
            "Take back a change by hand",
            lambda redesign: replace(redesign, by_hand=tuple(each for each in redesign.by_hand if each != edit)),
        )

    steps.effects(*shown.steps[-2:])
    st.caption("Against today's timetable, these routes now run like this:")
    for change in shown.steps[-1].changes:
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            st.markdown(widgets.escaped(change_findings.in_words(change)), width="stretch")
            st.button(
                "Take back",
                key=f"take back {change.edit.route_ids}",
                type="tertiary",
                on_click=take_back,
                args=(change.edit,),
            )
    steps.to_check(shown.steps[-1])
