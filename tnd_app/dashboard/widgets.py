"""Small pieces that every page uses. Users' text passes through `plain` or is escaped as HTML."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import streamlit as st

from tnd_app.dashboard import session, tabs
from tnd_core import Problem, TndError
from tnd_core.errors import ChoiceError
from tnd_core.outputs import labels


def plain(text: object) -> str:
    """Text that Markdown shows as it is. An invisible joiner breaks up what would become an emoji, link or arrow."""
    inert = re.sub(r":(?=[\w/+-]+:|//)|www(?=\.)|@|-(?=[->])|<(?=-)", "\\g<0>\u2060", " ".join(str(text).split()))
    return re.sub(r"[\\`*_\[\]<>#$~|&]|:(?=\S)|^[-+=]|(?<=\d)[.)](?= |$)", r"\\\g<0>", inert)


def message(text: object) -> str:
    """A reader's message, in the dashboard's terms."""
    shown = f"{text.problem} Choose it below, and try again." if isinstance(text, ChoiceError) else str(text)
    return plain(labels.without_flags(shown))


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


def setting(widget: Callable[..., Any], label: str, name: str, *, of: object = None, **options: Any) -> Any:
    """A widget for a field of the workspace's settings, or else `of` another of its records."""
    workspace = session.workspace()
    record = workspace.settings if of is None else of
    setattr(record, name, _on_offer(getattr(record, name), options.get("options")))
    keep = partial(setattr, record, name)
    return bound(widget, label, f"{name} {workspace.number}", getattr(record, name), keep, **options)


def choice(widget: Callable[..., Any], label: str, name: str, default: Any = None, **options: Any) -> Any:
    """A widget whose value matters to its own page only."""
    workspace = session.workspace()
    choices = workspace.view.choices
    choices[name] = _on_offer(choices.get(name, default), options.get("options"), default)
    keep = partial(choices.__setitem__, name)
    return bound(widget, label, f"{name} {workspace.number}", choices[name], keep, **options)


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
    ordered = sorted(networks, key=lambda network: network != "mpkst")
    unit = session.workspace().problem.unit
    return {"options": ordered, "format_func": lambda name: plain(labels.short_name(name, unit)), "required": True}


def network_choice(label: str, name: str, networks: Iterable[str], default: str = "mpkst", **options: Any) -> str:
    return choice(st.segmented_control, label, name, default, **network_buttons(networks), **options)
