"""Finding a browser tab's study again, across reruns, pages, reloads and restarts."""

from collections import defaultdict
from weakref import WeakKeyDictionary

import streamlit as st

from tnd_app import demo
from tnd_app.dashboard import tabs
from tnd_app.dashboard.uploads import FileForm
from tnd_app.workspace.saving.folders import claim_scratch_folder, studies_folder
from tnd_app.workspace.saving.open_study import OpenStudy
from tnd_app.workspace.saving.store import StudyStore
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError

BANNER = "banner"  # in the session's state: a message for the top of the next page

_STUDY_ID = "desk"  # the parameter of a page's address that holds the study's id. Bookmarks rely on this name
_DEMO = "demo"
_forms: WeakKeyDictionary[OpenStudy, dict[str, FileForm]] = WeakKeyDictionary()


@st.cache_resource(show_spinner=False)
def store() -> StudyStore:
    claim_scratch_folder()
    studies = StudyStore(studies_folder(), tabs.is_open)
    studies.save_in_the_background()
    return studies


def open_study() -> OpenStudy:
    """A reload starts a new Streamlit session, so the study is also known by its id in the page's address."""
    study_id = st.session_state.get(_STUDY_ID) or st.query_params.get(_STUDY_ID)
    held = store().held_by(study_id, tabs.this_tab()) if study_id else None
    return _remember(held or _find(study_id))


def workspace() -> Workspace:
    return open_study().workspace


def form(name: str) -> FileForm:
    return _forms.setdefault(open_study(), defaultdict(FileForm))[name]


def start(new: Workspace, *, kept: bool = True) -> None:
    """Turn to a new study. The present one stays in the recent list."""
    _turn_to(store().start(new, tabs.this_tab(), kept=kept), "")


def resume(study_id: str) -> None:
    _turn_to(*store().open(study_id, tabs.this_tab()))


def delete(study_id: str) -> None:
    is_this = study_id == open_study().study_id
    store().delete(study_id, tabs.this_tab())
    if is_this:
        _remember(_new_demo())


def _new_demo() -> OpenStudy:
    return store().start(demo.demo_workspace(), tabs.this_tab(), kept=False)


def _turn_to(new: OpenStudy, message: str) -> None:
    old, city_form = open_study(), form("city")
    store().release(old)
    if old.kept and not message:
        message = f"Your work on ‘{old.workspace.choices.name}’ is among the recent studies, on the Data page."
    _remember(new)
    _forms[new] = defaultdict(FileForm, city=city_form)
    st.session_state[BANNER] = message


def _find(study_id: str | None) -> OpenStudy:
    """An address with no id stands for the last study."""
    wanted = study_id or next((entry.study_id for entry in store().recent()), _DEMO)
    if wanted == _DEMO:
        return _new_demo()
    try:
        found, message = store().open(wanted, tabs.this_tab())
    except InputError as error:
        st.session_state[BANNER] = f"{error} This is the demo. Recent studies are on the Data page."
        return _new_demo()
    if not (message or study_id):
        message = f"Your work on ‘{found.workspace.choices.name}’ is back, as you left it."
    st.session_state[BANNER] = message
    return found


def _remember(opened: OpenStudy) -> OpenStudy:
    st.session_state[_STUDY_ID] = opened.study_id
    if st.query_params.get(_STUDY_ID) != opened.study_id:
        st.query_params[_STUDY_ID] = opened.study_id
    return opened
