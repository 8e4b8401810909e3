"""Small pieces that every page uses. Users' text passes through `escaped` or is escaped as HTML."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import streamlit as st

from tnd_app.dashboard import (
    session,
    tabs,
)
from tnd_core import Problem, TndError
from tnd_core.errors import ChoiceError
from tnd_core.model.notice import Notice
from tnd_core.model.role import Role
from tnd_core.outputs.text import (
    labels,
)
from tnd_core.phrases import sentences


def escaped(text: object) -> str:
    """Text that Markdown shows as it is. An invisible joiner breaks up what would become an emoji, link or arrow."""
    inert = re.sub(r":(?=[\w/+-]+:|//)|www(?=\.)|@|-(?=[->])|<(?=-)", "\\g<0>\u2060", " ".join(str(text).split()))
    return re.sub(r"[\\`*_\[\]<>#$~|&]|:(?=\S)|^[-+=]|(?<=\d)[.)](?= |$)", r"\\\g<0>", inert)


def message(*parts: Notice | Exception | str | None) -> str:
    """Notices, errors and sentences in turn, as Markdown. Options are called by the dashboard's labels."""
    return escaped(sentences(*(_worded(part) for part in parts if part)))


def _worded(part: Notice | Exception | str) -> str:
    if isinstance(part, ChoiceError):
        return f"{part.worded(labels.field_name)} Choose it below, and try again."
    if isinstance(part, Notice | TndError):
        return part.worded(labels.field_name)
    return str(part)


def show_notices(notices: Iterable[Notice]) -> None:
    for notice in notices:
        if notice.is_warning:
            st.warning(message(notice), icon=":material/warning:")
        else:
            st.caption(message(notice))


@contextmanager
def errors_shown() -> Iterator[None]:
    """Show a user's error in place of the rest of the page."""
    try:
        yield
    except TndError as error:
        st.error(message(error), icon=":material/error:")
        st.stop()


def bound(
    widget: Callable[..., Any], label: str, key: str, value: Any, keep: Callable[[Any], object], /, **options: Any
) -> Any:
    """A widget that shows `value` and hands a new one to `keep`, so that it outlasts the page."""
    after = options.pop("on_change", lambda: None)
    # The browser is told of a value once, and misses it if the widget is in a closed pop-up or the run is cut
    # short. So the value is also the widget's default. One that can be emptied has none, and is told every time.
    can_be_emptied = None in (options.get("value", 0), options.get("index", 0))
    if not can_be_emptied and widget.__name__ == "selectbox":
        options["index"] = list(options["options"]).index(value)
    elif not can_be_emptied:
        options["default" if "options" in options else "value"] = value
    if st.session_state.get(key, value) != value or (can_be_emptied and value is not None):
        st.session_state[key] = value

    def save() -> None:
        if tabs.is_timers_run():  # it can bring the value from before an Undo, which the browser has yet to hear of
            st.session_state[key] = value
        elif st.session_state[key] is not None or can_be_emptied:
            keep(st.session_state[key])
            after()

    widget(label, key=key, on_change=save, **options)
    return value


def view_field(widget: Callable[..., Any], label: str, name: str, **options: Any) -> Any:
    """A widget for a field of the workspace's `View`."""
    workspace = session.workspace()
    view = workspace.view
    setattr(view, name, _on_offer(getattr(view, name), options.get("options")))
    return bound(widget, label, f"{name} {workspace.key}", getattr(view, name), partial(setattr, view, name), **options)


def page_field(widget: Callable[..., Any], label: str, name: str, default: Any = None, **options: Any) -> Any:
    """A widget whose value matters to its own page only, and is no part of the study."""
    workspace = session.workspace()
    values = workspace.view.widgets
    values[name] = _on_offer(values.get(name, default), options.get("options"), default)
    keep = partial(values.__setitem__, name)
    return bound(widget, label, f"{name} {workspace.key}", values[name], keep, **options)


def _on_offer(value: Any, offered: Any, default: Any = None) -> Any:
    """A choice that is no longer on offer gives way to the default, or else to the first."""
    if offered is None or value is None:
        return value
    if isinstance(value, list):
        return [item for item in value if item in offered]
    return next(item for item in (value, default, *offered) if item in offered)


def zone_options(zones: Sequence[str], problem: Problem) -> dict[str, Any]:
    """The options of a widget that shows zones' names and gives their ids."""
    names = dict(zip(problem.known.ids, problem.known.labels, strict=True))
    return {"options": sorted(zones, key=names.__getitem__), "format_func": names.get}


def network_buttons(networks: Iterable[str]) -> dict[str, Any]:
    """The options of a segmented control that picks a network."""
    ordered = sorted(networks, key=lambda network: network != Role.MPKST)
    unit = session.workspace().problem.unit
    return {"options": ordered, "format_func": lambda name: escaped(labels.short_name(name, unit)), "required": True}


def network_choice(label: str, name: str, networks: Iterable[str], default: str = Role.MPKST, **options: Any) -> str:
    return page_field(st.segmented_control, label, name, default, **network_buttons(networks), **options)
