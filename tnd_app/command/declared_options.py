"""Options of the command that are made from the library's declarations: `ReadOptions`, and the settings."""

import math
from collections.abc import Mapping
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, get_args, get_type_hints

import typer

from tnd_core.inputs.options import Flag, ReadOptions
from tnd_core.model.declarations import Number, Numbers, OneOf, Setting, Switch, settings_of
from tnd_core.phrases import as_flag, sentences


def option(section: str, help: str, metavar: str | None = None, *flags: str) -> Any:
    return typer.Option(*flags, help=help, metavar=metavar or " ", rich_help_panel=section, show_default=False)


def _parameter(name: str, kind: Any, declared: Any) -> Parameter:
    """An option that is not given has the value None, or False for a switch."""
    annotation: Any = Annotated[bool if kind is bool else kind | None, declared]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=False if kind is bool else None, annotation=annotation)


def reading_parameters() -> list[Parameter]:
    hints = get_type_hints(ReadOptions, include_extras=True)
    return [_reading_parameter(name, *get_args(hint)) for name, hint in hints.items()]


def _reading_parameter(name: str, hint: Any, flag: Flag) -> Parameter:
    values = len(flag.takes.split())
    kind: Any = str
    if values == 0:
        kind = bool
    elif flag.takes == "FILE":
        kind = Path
    elif float in get_args(hint):
        kind = float
    if values > 1:
        kind = tuple[(kind,) * values]  # type: ignore[misc]
    elif flag.repeatable:
        kind = list[kind]
    help = sentences(flag.help, "Repeatable." if flag.repeatable else "")
    return _parameter(name, kind, option(flag.section, help, flag.takes or None, as_flag(name)))


def setting_parameters(record: type) -> list[Parameter]:
    return [_setting_parameter(setting) for setting in settings_of(record).values() if setting.option]


def _setting_parameter(setting: Setting) -> Parameter:
    label, default, kind = setting.label_in("km"), setting.default, setting.kind
    takes: tuple[Any, str | None] = (str, "TEXT")
    match kind:
        case Number():
            takes = (int, "N") if kind.whole else (float, "X")
            if kind.share_of:
                label += f", as a share of {kind.share_of.replace('{unit}', 'km')}"
            if kind.empty and default is not None:
                default = f"{default}. With inf: {kind.empty.lower()}"
        case Numbers():
            takes = (list[str], "LIST")
            default = kind.as_text(default).replace(" ", "")
        case OneOf():
            takes = (str, "NAME")
            label += f": {', '.join(kind.labels)}"
        case Switch():
            takes = (bool, None)
    help = sentences(f"{label}.", setting.help, f"By default {default}." if default else "")
    return _parameter(_keyword(setting), takes[0], option(setting.group, help, takes[1], setting.option))


def _keyword(setting: Setting) -> str:
    """It is made from the flag, as a setting may share its own name with an option for reading."""
    return setting.option.removeprefix("--").replace("-", "_")


def given_settings(record: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """The settings of `record` that were given on the command line, as its fields take them."""
    given = {}
    for name, setting in settings_of(record).items():
        value, kind = values.get(_keyword(setting)), setting.kind
        if value is None or value is False or value in ([], ()):
            continue
        if isinstance(kind, Numbers):
            value = kind.parse(" ".join(value))
        elif isinstance(kind, Number) and value == math.inf and kind.empty and not kind.infinite:
            value = None
        given[name] = value
    return given
