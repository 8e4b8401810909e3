"""Renaming a zone that was clicked on a map."""

from functools import partial
from typing import Any

import streamlit as st

from tnd_app.dashboard import edits, session, widgets
from tnd_app.workspace import rebasing
from tnd_app.workspace.workspace import Workspace

_CHOSEN = "zone to rename"


def choose(mark: dict[str, Any]) -> None:
    workspace = session.workspace()
    workspace.view.widgets[_CHOSEN] = workspace.problem.known.ids[mark["zone"]] if "zone" in mark else None


def field_for_the_chosen(workspace: Workspace) -> None:
    zone = workspace.view.widgets.get(_CHOSEN)
    place = st.empty()
    if zone in workspace.problem.known.ids:
        with place.container():
            name_field(workspace, zone)


def name_field(workspace: Workspace, zone: str) -> None:
    known = workspace.problem.known
    name = known.names[workspace.problem.position(zone)] if known.names else ""
    label, key = widgets.escaped(f"Rename zone {zone}"), f"zone name {zone} {workspace.key}"
    widgets.bound(st.text_input, label, key, name, partial(_rename, zone), placeholder="Type a name", max_chars=80)


def _rename(zone: str, name: str) -> None:
    workspace = session.workspace()
    workspace.view.widgets[_CHOSEN] = None
    with edits.refusal_kept():
        workspace.rebase("Rename a zone", rebasing.with_names(workspace, {zone: name}))
