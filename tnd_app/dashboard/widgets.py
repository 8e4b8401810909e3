"""Small pieces that every page uses. Users' text passes through `plain` or is escaped as HTML."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from tnd_app.dashboard import session
from tnd_core import Network, TndError
from tnd_core.errors import ChoiceError
from tnd_core.outputs import files, gis, labels
from tnd_core.outputs.report import table_html

_STREAMLIT_FORMATS = {"{:.0%}": "percent", "{:.1%}": "percent", "{:.2%}": "percent"}
_SETTING_NAMES = {
    "--crs": "the option ‘Coordinate system’",
    "--timezone": "the option ‘Time zone’",
    "--street-direction": "‘Column of directions’",
    "--withheld": "the option ‘Count each withheld value as’",
    "add --times-in-utc": "tick ‘Plain times are in UTC too’",
    "set --shape to taps-on": "change ‘Shape of the trips’",
    "give the file with --demand": "change ‘Shape of the trips’",
    "--encoding": "‘Text encoding’",
    "--rows-are": "‘The matrix’s rows are’",
    " (or else --one-trip-a-row)": "",
    "set --shape": "change ‘Shape of the trips’",
}


def plain(text: object) -> str:
    """Text that Markdown shows as it is. An invisible joiner breaks up what would become an emoji, link or arrow."""
    inert = re.sub(r":(?=[\w/+-]+:|//)|www(?=\.)|@|-(?=[->])|<(?=-)", "\\g<0>\u2060", " ".join(str(text).split()))
    return re.sub(r"[\\`*_\[\]<>#$~|&]|:(?=\S)|^[-+=]|(?<=\d)[.)](?= |$)", r"\\\g<0>", inert)


def message(text: object) -> str:
    """A reader's message, in the dashboard's terms."""
    shown = f"{text.problem} Choose it below, and try again." if isinstance(text, ChoiceError) else str(text)
    for flag, setting in _SETTING_NAMES.items():
        shown = shown.replace(flag, setting)
    return plain(shown)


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
        if st.session_state[key] is not None or can_be_emptied:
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


def network_buttons(networks: Iterable[str]) -> dict[str, Any]:
    """The options of a segmented control that picks a network."""
    ordered = sorted(networks, key=lambda network: network != "mpkst")
    return {"options": ordered, "format_func": labels.short_name, "required": True}


def network_choice(label: str, name: str, networks: Iterable[str], default: str = "mpkst", **options: Any) -> str:
    return choice(st.segmented_control, label, name, default, **network_buttons(networks), **options)


def small_table(text: pd.DataFrame) -> None:
    st.html(table_html(text))


def long_table(
    table: pd.DataFrame, name: str, *, height: int = 280, everything: Callable[[], pd.DataFrame] | None = None
) -> None:
    """A table that scrolls and sorts, and downloads as `name`.csv."""
    unit, columns = session.workspace().problem.unit, {}
    for column in table.select_dtypes("number"):
        form = labels.number_format(column) or (
            "{:,.0f}" if table[column].abs().max() >= 100 or not (table[column] % 1).any() else "{:,.2f}"
        )
        shown = _STREAMLIT_FORMATS.get(form) or "%" + form[2:-1].replace("+", "")
        columns[labels.heading(column, unit)] = st.column_config.NumberColumn(format=shown)
    st.dataframe(
        labels.with_headings(table, unit),
        hide_index=True,
        column_config=columns,
        height=min(height, 38 + 35 * max(len(table), 1)),
    )
    csv_button(everything or (lambda: table), name)


def download(label: str, content: Callable[[], bytes], file_name: str, **options: Any) -> None:
    """The content is made only if the button is pressed."""
    options.setdefault("type", "tertiary")
    st.download_button(
        label, content, file_name, key=f"download {file_name}", on_click="ignore", icon=":material/download:", **options
    )


def csv_button(table: Callable[[], pd.DataFrame], name: str, label: str = "CSV") -> None:
    unit = session.workspace().problem.unit
    download(label, lambda: files.csv_bytes(table(), unit), f"{name}.csv", mime="text/csv")


def geojson_button(network: Network, name: str) -> None:
    settings = session.workspace().settings
    download(
        "Network as GeoJSON",
        lambda: gis.geojson_bytes(gis.link_features(network, settings)),
        f"{name}.geojson",
        mime="application/geo+json",
    )
