"""Finding a browser tab's work again, across reruns, pages, reloads and restarts."""

from collections import defaultdict
from weakref import WeakKeyDictionary

import streamlit as st

from tnd_app import demo
from tnd_app.dashboard import tabs
from tnd_app.dashboard.files.uploads import FileForm
from tnd_app.workspace.saving.folders import claim_scratch_folder, studies_folder
from tnd_app.workspace.saving.shelf import Shelf
from tnd_app.workspace.saving.work import Work
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError

NOTICE = "notice"  # in the session's state: what the planner must be told about which work this is

_PARAMETER, _DEMO = "desk", "demo"
_forms: WeakKeyDictionary[Work, dict[str, FileForm]] = WeakKeyDictionary()


@st.cache_resource(show_spinner=False)
def shelf() -> Shelf:
    claim_scratch_folder()
    everything = Shelf(studies_folder(), tabs.is_open)
    everything.save_in_the_background()
    return everything


def work() -> Work:
    """A reload starts a new Streamlit session, so the work is known by a token in the page's address."""
    token = st.session_state.get(_PARAMETER) or st.query_params.get(_PARAMETER)
    return _show((token and shelf().held_by(token, tabs.this_tab())) or _find(token))


def workspace() -> Workspace:
    return work().workspace


def form(name: str) -> FileForm:
    return _forms.setdefault(work(), defaultdict(FileForm))[name]


def update(new: Workspace) -> None:
    """The same work goes on, with other trips, streets or names."""
    workspace().jobs.abandon_all()
    work().workspace = new


def start(new: Workspace, *, kept: bool = True) -> None:
    """Turn to other work. The present stays in the recent list."""
    _turn_to(shelf().start(new, tabs.this_tab(), kept=kept), "")


def resume(token: str) -> None:
    _turn_to(*shelf().take(token, tabs.this_tab()))


def delete(token: str) -> None:
    is_this = token == work().token
    shelf().delete(token, tabs.this_tab())
    if is_this:
        _show(shelf().start(demo.demo_workspace(), tabs.this_tab(), kept=False))


def _turn_to(new: Work, told: str) -> None:
    old, city_form = work(), form("city")
    shelf().put_down(old)
    if old.kept and not told:
        told = f"Your work on ‘{old.workspace.name}’ is among the recent studies, on the Data page."
    _forms[_show(new)] = defaultdict(FileForm, city=city_form)
    st.session_state[NOTICE] = told


def _find(token: str | None) -> Work:
    """The plain address stands for the last work."""
    wanted = token or next((entry.token for entry in shelf().recent()), _DEMO)
    try:
        if wanted != _DEMO:
            found, told = shelf().take(wanted, tabs.this_tab())
            back = "" if token else f"Your work on ‘{found.workspace.name}’ is back, as you left it."
            st.session_state[NOTICE] = told or back
            return found
    except InputError as error:
        st.session_state[NOTICE] = f"{error} This is the demo. Recent studies are on the Data page."
    return shelf().start(demo.demo_workspace(), tabs.this_tab(), kept=False)


def _show(shown: Work) -> Work:
    st.session_state[_PARAMETER] = shown.token
    if st.query_params.get(_PARAMETER) != shown.token:
        st.query_params[_PARAMETER] = shown.token
    return shown
