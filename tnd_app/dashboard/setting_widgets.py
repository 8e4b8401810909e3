"""Widgets that are made from the declarations of settings."""

from collections.abc import Callable, Container
from typing import Any

import streamlit as st

from tnd_app.dashboard import edits, session, widgets
from tnd_app.workspace.choices import SETTINGS, Choices
from tnd_core.model.declarations import Group, Number, Numbers, OneOf, Switch


def panel(group: Group, *, skip: Container[str] = (), columns: int = 1) -> None:
    """A widget for each setting of the group that has an effect. A page draws those in `skip` itself, or not at all."""
    choices = session.workspace().choices
    names = [
        name
        for name, setting in SETTINGS.items()
        if setting.group == group and name not in skip and setting.applies(choices.record_with(name))
    ]
    for number, name in enumerate(names):
        if number % columns == 0:
            row = st.columns(columns)
        with row[number % columns]:
            field(name)


def field(name: str, **options: Any) -> None:
    """The usual widget for one setting. `options` go to Streamlit."""
    workspace, setting = session.workspace(), SETTINGS[name]
    value, kind = getattr(workspace.choices.record_with(name), setting.name), setting.kind
    match kind:
        case Number() if kind.share_of:
            _percentage(name, kind, value)
        case Number():
            number = int if kind.whole else float
            custom(st.number_input, name, None if value is None else number(value), **_limits(kind) | options)
        case Numbers():
            custom(st.text_input, name, kind.as_text(value), read=kind.parse, **options)
        case OneOf():
            custom(st.selectbox, name, value, options=list(kind.labels), format_func=kind.labels.get, **options)
        case Switch():
            custom(st.toggle, name, value, **options)
        case _:
            options.setdefault("placeholder", kind.empty)
            custom(st.text_input, name, value, **options)


def custom(
    widget: Callable[..., Any],
    name: str,
    shown: Any,
    /,
    *,
    label: str = "",
    read: Callable[[Any], Any] = lambda value: value,
    **options: Any,
) -> None:
    """Any widget for a setting. It shows `shown`, and `read` turns what it gives into the setting's value."""
    workspace, setting = session.workspace(), SETTINGS[name]
    declared = setting.label_in(workspace.problem.unit)

    def change(choices: Choices, given: Any) -> Choices:
        return choices.with_setting(name, read(given))

    def keep(given: Any) -> None:
        edits.edit(declared, change, given, dragged=widget.__name__ == "slider")

    options.setdefault("help", setting.help or None)
    key = f"{name} {widget.__name__} {workspace.key}"
    widgets.bound(widget, widgets.escaped(label or declared), key, shown, keep, **options)


def _limits(kind: Number) -> dict[str, Any]:
    number = int if kind.whole else float
    options: dict[str, Any] = {"step": number(kind.step)}
    if kind.least is not None:
        options["min_value"] = number(kind.least)
    if kind.most < float("inf"):
        options["max_value"] = number(kind.most)
    if kind.empty:
        options |= {"value": None, "placeholder": kind.empty}
    if kind.example and not kind.whole:
        options["format"] = "%g"  # as its example is written
    return options


def _percentage(name: str, kind: Number, share: float) -> None:
    unit = session.workspace().problem.unit
    label = f"{SETTINGS[name].label} (% of {kind.share_of})".replace("{unit}", unit)
    options = {"min_value": 0.0, "step": 100.0 * kind.step, "format": "%g"}
    widget: Callable[..., Any] = st.number_input
    if kind.most == 1:
        widget, options["max_value"] = st.slider, 100.0
    custom(widget, name, round(100.0 * share, 6), label=label, read=lambda percent: percent / 100, **options)
