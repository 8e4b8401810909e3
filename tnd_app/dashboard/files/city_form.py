"""The Data page's form for a planner's own files."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from tnd_app.dashboard import (
    session,
)
from tnd_app.dashboard.files import forms
from tnd_app.dashboard.uploads import FileForm
from tnd_app.workspace import rebasing
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, Problem, Service, Study
from tnd_core.inputs.demand.filters import DAYS
from tnd_core.inputs.demand.own_ends import read_own_ends
from tnd_core.inputs.demand.trip_times import read_trips_by_hour
from tnd_core.inputs.options import ReadOptions, complete, name_of_trips
from tnd_core.inputs.problem import read_logged
from tnd_core.inputs.read_log import ReadLog
from tnd_core.model.problem import located
from tnd_core.model.trip_set import PERIODS

_AS_THEY_ARE = ("keep_empty_zones", "crs", "timezone", "where", "days", "mean_trip_length", "times_in_utc", "withheld")


def city_form() -> None:
    form = session.form("city")
    left, right = st.columns(2)
    with left:
        kinds = "A shapefile (zipped, or all its parts together), GeoPackage, GeoJSON, or a table of stations."
        forms.file_field(form, "zones", "Zones: suburbs or stations", kinds)
    with right:
        kinds = (
            "A table or matrix of trips, smart-card records, taps, or boardings. CSV, Excel, Parquet, OMX, Visum, EMME."
        )
        forms.file_field(form, "trips", "Trips: one file or several", kinds)
    forms.place_choice(form)
    with st.expander("More files, filters and options"):
        sections = {"Stops, aliases and distances": _more_files, "Filters": _filters, "Options": _more_options}
        for tab, section in zip(st.tabs(list(sections)), sections.values(), strict=True):
            with tab:
                section(form)
    forms.questions(form, 4)

    ready = form.files("trips") and (form.file("zones") or form.file("stops"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        field = partial(forms.field, form)
        field(st.text_input, "City", "city_name", "", placeholder="Its name", max_chars=80, width=200)
        field(
            st.text_input, "Call these trips", "trips_name", "", placeholder="Such as Weekday", max_chars=60, width=200
        )
        field(st.selectbox, "They cover", "period", PERIODS[None], options=list(PERIODS.values()), width=170)
        explained = None if ready else "Give the zones and the trips first."
        pressed = st.button("Load the city", type="primary", disabled=not ready, help=explained)
    if pressed:
        if problem := forms.attempt(form, partial(_read, form)):
            _take_up(form, problem)
        st.rerun()
    forms.first_rows(form)
    if st.session_state.pop("just loaded", False):
        forms.scroll_to_the_result()


def _take_up(form: FileForm, problem: Problem) -> None:
    old, values, files = session.workspace(), form.values, form.files("trips")
    unused = {} if "sheet" in form.log.choices else {"sheet": None}  # it may be remembered from an earlier workbook
    picked = name_of_trips(files, complete({**_options(form), **unused}))
    # The same rows of the same files are a second try at a set of trips, unless they are given another name.
    source, name, hours = values.get("last load", (None, None, None))
    if source != (files, picked):
        name = hours = None
    city = " ".join(values["city_name"].split())
    loaded = Study(
        problem,
        city or (form.files("zones") or form.files("stops"))[0].stem,
        trips_name=" ".join(values["trips_name"].split()) or name or picked,
        service=Service(trip_hours=next(key for key in PERIODS if PERIODS[key] == values["period"]) or hours),
    )
    study = rebasing.on_loaded(old, loaded, corrects=name, keeps_names="zone_name" not in form.answers)
    study = _with_own_ends(replace(study, name=city or study.name), form)
    values["last load"] = (files, picked), study.trips_name, study.service.trip_hours
    values |= {"city_name": "", "trips_name": "", "period": PERIODS[None]}  # they must not cling to the next trips
    st.session_state["just loaded"] = True
    if rebasing.same_zones(old.problem, problem) and not old.problem.account.synthetic:
        old.rebase(f"Load the trips ‘{study.trips_name}’", study)
    else:
        session.start(Workspace.of(study))


def _with_own_ends(study: Study, form: FileForm) -> Study:
    """Where the trips have positions, stops or times, they keep those for journeys from door to door."""
    options, zones, files, ends = _options(form), form.file("zones"), form.files("trips"), None
    with st.spinner("Keeping each trip's own ends and time…"):
        if zones and (options["stops"] or any(name in form.log.choices for name in ("origin_xy", "stop_xy"))):
            lon, lat = located(study.problem, "a map").nodes.T
            city = pd.DataFrame({"stop_id": study.problem.known.ids, "lon": lon, "lat": lat})
            with suppress(InputError):  # the page then says ‘only by zone’
                ends = read_own_ends(files, zones, city, options, ReadLog())
        by_hour = read_trips_by_hour(files, options, form.log)
    return replace(study, door_to_door=study.door_to_door.with_trips(study.trips_name, ends, by_hour))


def _more_files(form: FileForm) -> None:
    fields = {
        "stops": (
            "Stops",
            "Where the trips name stops: a table, GIS file or GTFS feed. With no zones, they are the zones.",
        ),
        "aliases": ("Aliases", "Two columns: an id as the trips spell it, then as the zones or stops do."),
        "distances": (
            "Distances or times",
            "A matrix or a list of links. Without it, distances are straight lines.",
        ),
    }
    for column, (role, texts) in zip(st.columns(3), fields.items(), strict=True):
        with column:
            forms.file_field(form, role, *texts)


def _filters(form: FileForm) -> None:
    field, seen = partial(forms.field, form), form.log.choices.get("where")
    offers = list(dict.fromkeys([*form.values.get("where", []), *(seen.choices if seen else ())]))
    hint = "Choose, or type COLUMN=VALUE" if seen else "Type COLUMN=VALUE, or load once to choose from a list"
    forms.option_field(form, st.multiselect, "where", [], options=offers, accept_new_options=True, placeholder=hint)
    forms.option_field(form, st.pills, "days", [], options=DAYS, selection_mode="multi")
    first, last, start, end = st.columns(4)
    field(first.date_input, "First date", "first_date", value=None, min_value="1990-01-01", format="YYYY-MM-DD")
    field(last.date_input, "Last date", "last_date", value=None, min_value="1990-01-01", format="YYYY-MM-DD")
    field(start.text_input, "From (time of day)", "start", "", placeholder="07:00")
    field(end.text_input, "Until", "end", "", placeholder="09:30")


def _more_options(form: FileForm) -> None:
    field = partial(forms.option_field, form)
    field(st.checkbox, "keep_empty_zones", False)
    left, middle, right = st.columns(3)
    with left:
        forms.crs_field(form)
    field(left.text_input, "timezone", "", placeholder="Australia/Sydney", help="For times written in UTC.")
    field(left.checkbox, "times_in_utc", False)
    number = {"value": None, "min_value": 0.0}
    field(middle.number_input, "transfer_minutes", **number, step=5.0, placeholder="Each leg is a trip")
    field(middle.number_input, "withheld", **number, step=1.0, placeholder="0")
    field(right.number_input, "decay", **number, format="%.3f", placeholder="0.1 per km")
    field(right.number_input, "mean_trip_length", **number, step=0.5)


def _read(form: FileForm, log: ReadLog) -> Problem:
    return read_logged(form.file("zones"), form.files("trips"), _options(form), log)


def _options(form: FileForm) -> ReadOptions:
    values = form.values
    options: dict[str, Any] = {name: values[name] for name in _AS_THEY_ARE if values.get(name)}
    options |= {name: values.get(name) for name in ("transfer_minutes", "decay")}
    options |= {role: form.file(role) for role in ("stops", "aliases", "distances")}
    if values.get("first_date") or values.get("last_date"):
        options["dates"] = values["first_date"] or "1900-01-01", values["last_date"] or "2200-01-01"
    if values.get("start") or values.get("end"):
        options["hours"] = values["start"] or "00:00", values["end"] or "24:00"
    options |= form.answers | {"where": [*values.get("where", []), *form.answers.get("where", [])]}
    return complete(options)
