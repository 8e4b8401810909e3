"""Finding a browser tab's work again, across reruns, pages and reloads."""

import secrets
from collections import defaultdict
from dataclasses import dataclass, field

import streamlit as st

from tnd_app import demo
from tnd_app.dashboard.files.uploads import FileForm
from tnd_app.workspace.workspace import Workspace

_PARAMETER = "desk"


@dataclass
class Desk:
    workspace: Workspace
    forms: dict[str, FileForm] = field(default_factory=lambda: defaultdict(FileForm))


@st.cache_resource(max_entries=100, show_spinner=False)
def _desk(token: str) -> Desk:
    return Desk(demo.demo_workspace())


def desk() -> Desk:
    """A reload starts a new Streamlit session, so the work is kept by a token in the page's address."""
    if _PARAMETER not in st.session_state:
        st.session_state[_PARAMETER] = st.query_params.get(_PARAMETER) or secrets.token_urlsafe(12)
    token = st.session_state[_PARAMETER]
    if st.query_params.get(_PARAMETER) != token:
        st.query_params[_PARAMETER] = token
    return _desk(token)


def workspace() -> Workspace:
    return desk().workspace


def replace_workspace(new: Workspace, *, same_city: bool = False) -> None:
    workspace().jobs.abandon_all()
    desk().workspace = new
    for name in ("today", "barriers", "streets") * (not same_city):
        desk().forms.pop(name, None)
