"""The options of `tnd compare`."""

from dataclasses import dataclass, fields
from functools import partial
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, Self, get_origin

from tnd_app.command.arguments import section_of
from tnd_app.command.declared_options import given_settings, option, reading_parameters, setting_parameters
from tnd_core.inputs.options import TRIPS, ZONES, ReadOptions, complete
from tnd_core.model.declarations import Group
from tnd_core.model.habits import Habits
from tnd_core.model.operation import Operation
from tnd_core.model.settings import Settings

_TIMETABLES, _RESULTS = "Timetables", "Results"
# Of Settings and Operation.
_SETTINGS = ("sample_size", "title", "appendix", "paper", "rest", "hourly_cost", "days_a_year", "currency")

_feed, _result = partial(option, _TIMETABLES), partial(option, _RESULTS)


@dataclass(frozen=True)
class CompareArguments:
    """`settings`, `operation` and `habits` hold only what was given."""

    reading: ReadOptions
    settings: dict[str, Any]
    operation: dict[str, Any]
    habits: dict[str, Any]

    existing: Annotated[list[Path] | None, _feed("Today's GTFS feed. Repeatable.", "FEED")] = None
    proposed: Annotated[list[Path] | None, _feed("A feed to hold against it. Repeatable.", "FEED")] = None
    service_date: Annotated[str | None, _feed("Today's day; a typical weekday if not given.", "DATE")] = None
    proposed_date: Annotated[str | None, _feed("The proposal's day; its typical weekday if not given.", "DATE")] = None
    service_hours: Annotated[
        tuple[str, str] | None, _feed("When passengers set out; 07:00 19:00 if not given.", "FROM TO")
    ] = None

    zones: Annotated[Path | None, option(ZONES, "Only for trips that have no positions.", "FILE")] = None
    demand: Annotated[list[Path] | None, option(TRIPS, "A table or matrix of trips. Repeatable.", "FILE")] = None
    one_trip_a_row: Annotated[bool, option(TRIPS, "No column is a count.", None, "--one-trip-a-row")] = False

    json: Annotated[bool, _result("Print only JSON.", None, "--json")] = False
    out: Annotated[Path | None, _result("Write the report, tables and GIS layers here.", "FOLDER")] = None

    @classmethod
    def of(cls, values: dict[str, Any]) -> Self:
        """From the value of each of `parameters`."""
        return cls(
            complete({name: values[name] for name in ReadOptions.__annotations__}),
            given_settings(Settings, values),
            given_settings(Operation, values),
            given_settings(Habits, values),
            **{field.name: values[field.name] for field in fields(cls) if field.name in values},
        )


def parameters() -> Signature:
    return parameters_of(CompareArguments, [])


def parameters_of(arguments: type[CompareArguments], more: list[Parameter]) -> Signature:
    """Every option, as Typer wants them, in the order of the help's sections."""
    own = {
        name: parameter.replace(kind=Parameter.KEYWORD_ONLY)
        for name, parameter in signature(arguments).parameters.items()
        if get_origin(parameter.annotation) is Annotated
    }
    reading = [parameter for parameter in reading_parameters() if parameter.name not in own]
    others = [each for record in (Settings, Operation) for each in setting_parameters(record) if each.name in _SETTINGS]
    settings = [*setting_parameters(Habits), *others, *more]
    order = [_TIMETABLES, Group.IMPROVING, *map(section_of, reading + settings), _RESULTS]
    return Signature(sorted([*own.values(), *reading, *settings], key=lambda each: order.index(section_of(each))))
