"""The settings and rules that the options of `tnd solve` choose, given those of the study that it starts from."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from tnd_app.command.arguments import Arguments
from tnd_core import InputError, Rules, Service, read_barriers
from tnd_core.errors import ChoiceError
from tnd_core.inputs.options import ReadOptions
from tnd_core.model.operation import Band, Operation
from tnd_core.model.role import Role
from tnd_core.model.settings import Settings
from tnd_core.solvers.trees.extra_links import MOST_SHOWN

_FROM_THE_STUDY = (
    "title",
    "appendix",
    "paper",
    "report_parts",
    "fleet",
    "lines_on",
)  # the other settings start from their defaults


def chosen_reading(given: ReadOptions, one_trip_a_row: bool) -> ReadOptions:
    """The parser gives an empty list for a repeatable option that is absent, where the readers expect None."""
    return given | {"count": () if one_trip_a_row else given["count"] or None, "trip_ends": given["trip_ends"] or None}


def chosen_settings(arguments: Arguments, saved: Settings) -> Settings:
    values = {name: getattr(saved, name) for name in _FROM_THE_STUDY} | arguments.settings
    if arguments.report_part:
        values["report_parts"] = tuple(arguments.report_part)
        values["appendix"] = True  # most of them are in it
    if arguments.confidence:
        values["samples"] = arguments.confidence
    if arguments.extend_existing:
        values["extend"] = Role.EXISTING.value
    if arguments.target_share:
        share, detour = arguments.target_share
        values |= {"target_percent": 100 * share, "target_detour": detour}
    settings = Settings(**values)
    asks_for_links = settings.targets() or settings.budget_km is not None or arguments.extend_existing
    if asks_for_links and "extra_links" not in values and not arguments.match_today:
        return replace(settings, extra_links=MOST_SHOWN)
    return settings


def chosen_service(arguments: Arguments, saved: Service) -> Service:
    return replace(saved, **arguments.service)


def chosen_operation(arguments: Arguments, saved: Operation) -> Operation:
    values = dict(arguments.operation)
    if arguments.feed_dates:
        values["feed_start"], values["feed_end"] = arguments.feed_dates
    if arguments.reading["timezone"] and not values.get("timezone"):
        values["timezone"] = arguments.reading["timezone"]
    if arguments.band:
        values["bands"] = [_band(text) for text in arguments.band]
    return replace(saved, **values)


def _band(text: str) -> Band:
    parts = re.fullmatch(r"([\d:]+)-([\d:]+)(?:=(\d+(?:\.\d+)?))?", text.replace(" ", ""))
    if parts is None:
        raise InputError(f"'{text}' is not a band of hours. Write it like 09:00-16:00=2.")
    return Band(parts[1], parts[2], float(parts[3] or 1))


def chosen_rules(arguments: Arguments, saved: Rules) -> Rules:
    barriers = saved.barriers
    if arguments.barriers:
        with options_renamed(layer="barrier_layer"):
            barriers = [
                shape
                for file in arguments.barriers
                for shape in read_barriers(file, layer=arguments.barrier_layer, crs=arguments.reading["crs"])
            ]
    return Rules(
        required=[*saved.required, *_pairs(arguments.require, "--require")],
        forbidden=[*saved.forbidden, *_pairs(arguments.forbid, "--forbid")],
        barriers=barriers,
        longest_link=saved.longest_link if arguments.longest_link is None else arguments.longest_link,
        max_degree=saved.max_degree if arguments.max_degree is None else arguments.max_degree,
        no_hub=[*saved.no_hub, *(arguments.no_hub or ())],
    )


def _pairs(zones: list[str] | None, flag: str) -> list[tuple[str, str]]:
    zones = zones or []
    if len(zones) % 2:
        raise InputError(f"{flag} needs two zones, such as: {flag} City Phillip")
    return list(zip(zones[::2], zones[1::2], strict=True))


@contextmanager
def options_renamed(**renamed: str) -> Iterator[None]:
    """Make a reader's questions name the flags that answer them here."""
    try:
        yield
    except ChoiceError as error:
        option = renamed.get(error.option, error.option)
        raise ChoiceError(error.message, option, error.choices, advice=error.advice) from None
