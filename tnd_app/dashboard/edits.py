"""Changing the study from a widget's callback, and undoing that."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from tnd_app.dashboard import session, widgets
from tnd_app.workspace.choices import Choices
from tnd_app.workspace.line_edits import LineEdits
from tnd_app.workspace.network_edits import NetworkEdits
from tnd_core import TndError
from tnd_core.model.improvement import Redesign

_REFUSAL, _UNDONE = "refusal", "undone"  # keys of the session's state


def edit(label: str, change: Callable[..., Choices], *arguments: Any, dragged: bool = False) -> None:
    """Make `change(choices, *arguments)` the planner's choices. `label` names the step for Undo."""
    workspace = session.workspace()
    with refusal_kept():
        workspace.edit(label, change(workspace.choices, *arguments), dragged=dragged)


def edit_network(label: str, change: Callable[..., NetworkEdits], *arguments: Any) -> None:
    edit(label, lambda choices: replace(choices, network=change(choices.network, *arguments)))


def edit_lines(label: str, change: Callable[..., LineEdits], *arguments: Any) -> None:
    edit(label, lambda choices: choices.with_lines(change(choices.lines, *arguments)))


def edit_redesign(label: str, change: Callable[[Redesign], Redesign], *, dragged: bool = False) -> None:
    edit(label, lambda choices: replace(choices, redesign=change(choices.redesign)), dragged=dragged)


@contextmanager
def refusal_kept() -> Iterator[None]:
    """In a callback: a change that is refused leaves its reason for the top of the page."""
    try:
        yield
    except TndError as error:
        st.session_state[_REFUSAL] = widgets.message(error)


def show_refusal() -> None:
    place = st.empty()  # always there, so that the map below is not rebuilt
    if refusal := st.session_state.pop(_REFUSAL, None):
        place.error(refusal, icon=":material/block:")


def undo_and_redo() -> None:
    """The step that was undone is named beside them, as it may belong to another page."""
    history = session.workspace().history

    def jump(move: Callable[[], None], report: str) -> None:
        move()
        st.session_state[_UNDONE] = report

    st.caption(widgets.escaped(st.session_state.pop(_UNDONE, "")), width="content")
    for name, done, label, move in (
        ("Undo", "Undone", history.undo_label, history.undo),
        ("Redo", "Redone", history.redo_label, history.redo),
    ):
        st.button(
            name,
            key=name,
            icon=f":material/{name.lower()}:",
            type="tertiary",
            disabled=label is None,
            help=widgets.escaped(f"{name}: {label}" if label else f"There is nothing to {name.lower()}."),
            on_click=jump,
            args=(move, f"{done}: {label}"),
        )
