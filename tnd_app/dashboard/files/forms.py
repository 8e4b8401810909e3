"""Forms for reading files: where the files come from, and the reader's questions and guesses."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from tnd_app.dashboard import (
    session,
    table_view,
    widgets,
)
from tnd_app.dashboard.uploads import FileForm, serves_this_machine_only
from tnd_app.workspace.workspace import Workspace
from tnd_core import Study, TndError
from tnd_core.errors import ChoiceError
from tnd_core.inputs.options import option_label
from tnd_core.inputs.read_log import Choice, ReadLog
from tnd_core.model.problem import located
from tnd_core.storage.study_file import open_study

T = TypeVar("T")

_FILES_SHOWN = 4
_ONE_A_ROW = "(one trip a row)"
_SEVERAL = {"count", "tap_on", "tap_off", "route_types", "street_classes", "where", "people", "jobs"}
_SHAPES = {
    "ids": "A table with ids at each end",
    "coordinates": "A table with coordinates",
    "matrix": "A matrix",
    "taps": "One row a tap, on and off",
    "taps-on": "One row a tap, on only",
    "trip-ends": "Boardings and alightings",
}


def field(
    form: FileForm, widget: Callable[..., Any], label: str, name: str, default: Any = None, **options: Any
) -> Any:
    value, keep = form.values.setdefault(name, default), partial(form.values.__setitem__, name)
    return widgets.bound(widget, label, f"{name} {id(form)}", value, keep, **options)


def option_field(form: FileForm, widget: Callable[..., Any], name: str, default: Any = None, **options: Any) -> Any:
    """A field for one of the readers' options, under its declared label."""
    return field(form, widget, option_label(name), name, default, **options)


def place_choice(form: FileForm) -> None:
    if serves_this_machine_only():
        explained = "For files over 200 MB. In Windows, hold Shift, right-click the file and choose ‘Copy as path’."
        field(
            form,
            st.toggle,
            "Name files by their path on this computer",
            "on_disk",
            False,
            help=explained,
            on_change=form.forget_answers,
        )


def crs_field(form: FileForm) -> None:
    explained = "Only for a file that names none, and is not in degrees."
    option_field(form, st.text_input, "crs", "", placeholder="Such as EPSG:28355", help=explained, width=260)


def file_field(form: FileForm, role: str, label: str, explained: str) -> None:
    if form.values.get("on_disk") and serves_this_machine_only():
        widget: Callable[..., Any] = st.text_input
        extra = {}
        if role in ("trips", "network", "proposed"):
            widget, extra = st.text_area, {"height": 68, "placeholder": "One path a line"}
        changed = (lambda: None) if role == "aliases" else form.forget_answers
        field(form, widget, label, f"path of {role}", "", help=explained, on_change=changed, **extra)
        return
    key = f"upload {role} {id(form)} {form.arrivals[role]}"

    def received() -> None:
        if st.session_state.get(key):
            form.receive(role, st.session_state[key])

    with st.container(key=f"upload-{role}", gap=None):
        st.file_uploader(label, accept_multiple_files=True, key=key, help=explained, on_change=received)
        if held := form.uploads.get(role):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(":material/check_circle: " + widgets.escaped(", ".join(path.name for path in held)))
                st.button("Remove", key=f"remove {role}", type="tertiary", on_click=form.clear, args=(role,))


def questions(form: FileForm, columns: int) -> None:
    """The error of the last attempt, if any, and each choice that the reader made or could not make."""
    if isinstance(form.error, ChoiceError):
        st.warning(widgets.message(form.error), icon=":material/help:")
    elif form.error:
        st.error(widgets.message(form.error), icon=":material/error:")
    asked = {option: choice for option, choice in form.log.choices.items() if option != "where"}
    if "where" in form.answers:
        asked["where"] = Choice(tuple(form.answers["where"]), tuple(form.answers["where"]), False)
    if isinstance(form.error, ChoiceError):
        asked = {form.error.option: Choice(form.error.choices, None, False)} | {
            k: v for k, v in asked.items() if k != form.error.option
        }
    if asked:
        st.caption("How the files are read. Change anything that is wrong, and load again.")
    for number, (option, choice) in enumerate(asked.items()):
        if number % columns == 0:
            row = st.columns(min(columns, len(asked)))
        with row[number % columns]:
            _question(form, option, choice)


def first_rows(form: FileForm) -> None:
    """Each table's first rows, under the role that each column was given."""
    if not (tables := list(form.log.first_rows.items())[-_FILES_SHOWN:]):
        return
    with st.expander("The files' first rows, and what each column was taken for", expanded=form.error is not None):
        for file, table in tables[::-1]:
            roles = form.log.roles.get(file, {})
            names = table.names[: max(map(len, table.rows))]
            taken = [option_label(roles[name]) if name in roles else "" for name in names]
            rows = [
                [f"▸ {role}" if role else "" for role in taken],
                *(row + [""] * (len(names) - len(row)) for row in table.rows),
            ]
            st.caption(widgets.escaped(file))
            table_view.text_table(pd.DataFrame(rows, columns=names), of_trips=False)


def _question(form: FileForm, option: str, choice: Choice) -> None:
    label = option_label(option)
    if choice.guessed and choice.value is not None and option not in form.answers:
        label += " :gray[(guessed)]"
    if option in form.remembered:
        label += " :gray[(as before)]"
    key, value = f"answer {option} {id(form)} {form.version}", form.answers.get(option, choice.value)

    def answered() -> None:
        answer = st.session_state[key]
        form.remembered.discard(option)
        form.answers[option] = [item for item in answer if item != _ONE_A_ROW] if isinstance(answer, list) else answer
        if not answer:
            del form.answers[option]

    if option in _SEVERAL or option.endswith(("_xy", "_columns")):
        offers = [*choice.choices, _ONE_A_ROW] if option == "count" else choice.choices
        chosen = [item for item in value or () if item in offers]
        if option == "count" and value in ((), []):
            chosen = [_ONE_A_ROW]
        st.multiselect(label, offers, chosen, key=key, on_change=answered)
        return
    index = choice.choices.index(value) if value in choice.choices else None
    names = _SHAPES if option == "shape" else {}
    st.selectbox(
        label,
        choice.choices,
        index,
        lambda name: names.get(name, name),
        key=key,
        on_change=answered,
        accept_new_options=option in ("unit", "encoding"),
    )


def attempt(form: FileForm, read: Callable[[ReadLog], T]) -> T | None:
    """Run a reader with a progress bar. If it fails, the form keeps the error and nothing else changes."""
    bar = st.progress(0.0, "Reading…")

    def show(share: float, step: str) -> None:
        bar.progress(share, widgets.escaped(step))

    form.version += 1
    try:
        while True:
            form.log, form.error = ReadLog(show), None
            try:
                return read(form.log)
            except TndError as error:
                form.error = error.with_traceback(None)
                if not form.forget_what_failed(error):
                    return None
    finally:
        bar.empty()


def scroll_to_the_result() -> None:
    """To the container whose key is "result", once the page below it has been laid out."""
    scroll = "document.querySelector('.st-key-result')?.scrollIntoView({ block: 'start' })"
    script = f"/* {time.time()} */ for (const wait of [0, 250, 700]) setTimeout(() => {scroll}, wait)"
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def _open_mappable(path: Path) -> Study:
    study = open_study(path)
    located(study.problem, "the dashboard's maps")
    return study


def study_opener() -> None:
    form = session.form("study")
    file_field(form, "study", "Study file", "A .tnd file from the Report page.")
    path = form.file("study")
    pressed = st.button(
        "Open the study", type="primary", disabled=not path, help="Your present work stays among the recent studies."
    )
    if pressed and path and (study := attempt(form, lambda _: _open_mappable(path))):
        form.clear("study")
        session.start(Workspace.of(study))
        st.switch_page("pages/networks.py")
    questions(form, 1)
