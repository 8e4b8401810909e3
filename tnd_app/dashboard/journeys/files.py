"""The forms for what today's timetable is held against and judged on."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from tnd_app import demo
from tnd_app.dashboard import edits, session, setting_widgets, widgets
from tnd_app.dashboard.files import forms
from tnd_app.dashboard.journeys.scenarios import kept_scenarios
from tnd_app.dashboard.uploads import FileForm
from tnd_app.workspace.choices import Choices
from tnd_app.workspace.workspace import Workspace
from tnd_core import Timetable
from tnd_core.inputs.options import complete, span_of
from tnd_core.inputs.places.land_use import read_land_use
from tnd_core.inputs.places.near_stops import check_near
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.gtfs.timetable import read_timetable_logged
from tnd_core.inputs.supply.route_counts import read_route_counts
from tnd_core.model.declarations import Group

_LAST_USED = "journeys file"
_TABS = {"proposed": "Proposal", "places": "People and jobs", "route_counts": "Route counts"}


def panel(workspace: Workspace, today: Timetable) -> None:
    parts = {
        "Proposal": _proposal,
        "People and jobs": _places,
        "Route counts": counts_form,
        "Assumptions": _assumptions,
    }
    last_used = workspace.view.widgets.get(_LAST_USED)
    for tab, part in zip(st.tabs(list(parts), default=_TABS.get(last_used or "")), parts.values(), strict=True):
        with tab:
            part(workspace, today)


def _proposal(workspace: Workspace, today: Timetable) -> None:
    form = session.form("proposed")
    forms.file_field(form, "proposed", "A proposed timetable: one GTFS feed or several", "It may come from any tool.")
    limits = {"value": None, "min_value": "1990-01-01", "max_value": "2099-12-31", "format": "YYYY-MM-DD"}
    day = forms.field(form, st.date_input, "Day (else a typical weekday)", "service_date", **limits, width=230)

    def read(log: ReadLog) -> Timetable:
        log.notices += demo.notices_about(form.each("proposed"))
        proposal = read_timetable_logged(form.each("proposed"), complete({"service_date": day} | form.answers), log)
        check_near(proposal.stop_points, today.stop_points, "the proposal's stops")
        return proposal

    _load_or_remove(workspace, form, "proposed", "the proposal", read)
    if workspace.choices.door_to_door.scenarios:
        kept_scenarios(workspace, "Use it as the proposal")
    st.page_link("pages/lines.py", label="With no feed, the proposal is the lines that you include in the report.")


def _places(workspace: Workspace, today: Timetable) -> None:
    form = session.form("places")
    explained = "Points or polygons: a GIS file, or a table with coordinates."
    forms.file_field(form, "places", "Places, with columns of people and of jobs", explained)
    forms.crs_field(form)

    def read(log: ReadLog) -> object:
        file, options = form.file("places") or "", complete({"crs": form.values["crs"] or None} | form.answers)
        log.notices += demo.notices_about([file])
        return read_land_use(file, today.stop_points, options, log)

    _load_or_remove(workspace, form, "places", "the places", read)


def counts_form(workspace: Workspace, today: Timetable) -> None:
    form = session.form("route_counts")
    explained = "A table with each route's id or number, and its boardings. They show which routes the trips miss."
    forms.file_field(form, "route_counts", "Counted boardings on today's routes", explained)

    def read(log: ReadLog) -> object:
        return read_route_counts(form.file("route_counts") or "", today, complete(form.answers), log)

    _load_or_remove(workspace, form, "route_counts", "the counts", read, absent=())


def _load_or_remove(
    workspace: Workspace, form: FileForm, field: str, noun: str, read: Callable[[ReadLog], object], absent: Any = None
) -> None:
    """`field` is one of `DoorToDoor`, and also names the form's files."""

    def keep(verb: str, value: object) -> None:
        edits.edit(f"{verb} {noun}", lambda choices: choices.with_door_to_door(**{field: value}))

    forms.place_choice(form)
    forms.questions(form, 3)
    with st.container(horizontal=True):
        if st.button(f"Load {noun}", type="primary", disabled=not form.files(field)):
            if value := forms.attempt(form, read):
                keep("Load", value)
            workspace.view.widgets[_LAST_USED] = field
            st.rerun()
        if getattr(workspace.choices.door_to_door, field):
            st.button(f"Remove {noun}", on_click=keep, args=("Remove", absent))
            st.markdown(":green[:material/check: Loaded.]", width="content")
    widgets.show_notices(form.log.notices)


def _assumptions(workspace: Workspace, today: Timetable) -> None:
    setting_widgets.panel(Group.JOURNEYS, columns=3)
    st.caption("Waits, transfers and the cost of an hour are set under Assumptions, on the Lines page.")
    if workspace.choices.door_to_door.paths:
        label = "Walk in straight lines, and not along the streets"
        st.button(label, on_click=edits.edit, args=(label, lambda choices: choices.with_door_to_door(paths=None)))


def hours_fields(workspace: Workspace) -> None:
    hours = workspace.choices.door_to_door.hours

    def with_hours(choices: Choices, start: str, end: str) -> Choices:
        span_of((start, end), "hours")
        return choices.with_door_to_door(hours=(start, end))

    def keep(start: str, end: str) -> None:
        edits.edit("Change when passengers set out", with_hours, start, end)

    style = {"width": 70, "label_visibility": "collapsed"}
    st.markdown("Setting out from", width="content")
    widgets.bound(st.text_input, "From", f"from {workspace.key}", hours[0], lambda time: keep(time, hours[1]), **style)
    st.markdown("to", width="content")
    widgets.bound(
        st.text_input, "Until", f"until {workspace.key}", hours[1], lambda time: keep(hours[0], time), **style
    )
