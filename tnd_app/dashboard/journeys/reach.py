"""A first click on the map shows how far one gets. A second shows the journey there."""

from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd
import streamlit as st

from tnd_app.dashboard import map_view, progress, table_view, widgets
from tnd_app.workspace import journeys
from tnd_app.workspace.workspace import Workspace
from tnd_core import Plan
from tnd_core.inputs.options import minute_of
from tnd_core.model.judgement import ACCESS_MINUTES, EXISTING, PROPOSED, Judgement
from tnd_core.outputs import palette
from tnd_core.outputs.maps import journey_layers
from tnd_core.outputs.maps.marks import Layer, Pin
from tnd_core.outputs.text.journey_tables import TITLES

if TYPE_CHECKING:
    from tnd_core.analysis.timetables.exploring import Explorer, Point

MAP_HEIGHT = 430

_CHANGE = "change"
_VIEWS = TITLES | {_CHANGE: "Gained and lost"}
_PATIENCE = 10  # seconds


def show(workspace: Workspace, judgement: Judgement, plan: Plan | None) -> None:
    points = workspace.view.clicked_points
    job = workspace.jobs.start(journeys.exploring(workspace.choices, plan))
    left, right = st.columns([7, 5], gap="medium")
    with right, st.container(gap="xsmall"), widgets.errors_shown():
        view = EXISTING
        if judgement.basis.proposal and len(points) < 2:
            offer = {"options": list(_VIEWS), "format_func": _VIEWS.get, "required": True}
            offer["label_visibility"] = "collapsed"
            view = widgets.page_field(st.segmented_control, "Timetable", "reach on", EXISTING, **offer)
        layer = journey_layers.routes_layer(judgement, EXISTING if view == EXISTING else PROPOSED, faint=bool(points))
        if not points:
            st.info("Click anywhere on the map, to see how far one gets from there.", icon=":material/ads_click:")
        elif not job.wait(_PATIENCE):
            progress.while_busy(job, lambda: st.caption("Preparing the map of reach…"))
        elif len(points) == 1:
            layer += _reach(job.results[0], view, points[0], judgement)
        else:
            layer += _journeys(job.results[0], points[0], points[1], workspace)
    pins = [
        Pin(point, palette.SELECTED, 7, f"{point[1]:.4f}, {point[0]:.4f}", name)
        for point, name in zip(points, ("From", "To"), strict=False)
    ]

    def clicked(point: "Point") -> None:
        workspace.view.clicked_points = (*points, point) if len(points) == 1 else (point,)

    with left:
        title = ("The routes", "How far one gets", "The journey")[len(points)]
        map_view.show_map(replace(layer, pins=pins), "reach", title, height=MAP_HEIGHT, on_point=clicked)
    if points:
        right.button("Start again", type="tertiary", on_click=setattr, args=(workspace.view, "clicked_points", ()))


def _reach(explorer: "Explorer", view: str, origin: "Point", judgement: Judgement) -> Layer:
    minutes = {timetable: explorer.reach(timetable, origin) for timetable in explorer.timetables}
    square_km = (explorer.grid.metres / 1000) ** 2
    rows = [
        [f"{limit} minutes", *(f"{square_km * (each <= limit).sum():,.1f}" for each in minutes.values())]
        for limit in journey_layers.REACH_BANDS
    ]
    table_view.text_table(pd.DataFrame(rows, columns=["Km² within", *map(TITLES.get, minutes)]), of_trips=False)
    st.caption(f"By the clock, as a mean for those who set out from {judgement.basis.hours}.")
    st.markdown("Click a second place, for the journey there.")
    if view != _CHANGE:
        return journey_layers.reach_layer(explorer.grid, explorer.squares, minutes[view])
    offer = {"options": journey_layers.REACH_BANDS, "required": True}
    limit = widgets.page_field(st.segmented_control, "Within (minutes)", "reach limit", ACCESS_MINUTES, **offer)
    return journey_layers.reach_change_layer(
        explorer.grid, explorer.squares, minutes[EXISTING], minutes[PROPOSED], limit
    )


def _journeys(explorer: "Explorer", origin: "Point", destination: "Point", workspace: Workspace) -> Layer:
    first = workspace.choices.door_to_door.hours[0]
    time = widgets.page_field(st.text_input, "Setting out at", f"setting out {first}", first, width=120)
    layer = Layer()
    for timetable in explorer.timetables:
        legs = explorer.legs(timetable, origin, destination, 60 * minute_of(time, 47))
        if legs.empty:
            st.markdown(f"**{TITLES[timetable]}: no way at that time.**")
            continue
        st.markdown(f"**{TITLES[timetable]}: {legs['minutes'].sum():.0f} minutes**")
        shown = legs[~legs["on_foot"] | (legs["minutes"] >= 0.5)]
        text = {"At": shown["start"], "Leg": shown["leg"], "Minutes": shown["minutes"].map("{:.0f}".format)}
        table_view.text_table(pd.DataFrame(text), of_trips=False)
        layer += journey_layers.legs_layer(legs, timetable)
    return layer
