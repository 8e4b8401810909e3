"""The options of `tnd solve`. Those that are neither settings nor options for reading are declared here."""

from dataclasses import dataclass, fields
from functools import partial
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, get_args

from tnd_app.command.declared_options import given_settings, option, reading_parameters, setting_parameters
from tnd_core.inputs.options import GROUND, TRIPS, ZONES, ReadOptions, complete
from tnd_core.model.declarations import Group
from tnd_core.model.habits import Habits
from tnd_core.model.operation import Operation
from tnd_core.model.service import Service
from tnd_core.model.settings import Settings
from tnd_core.model.zoning import Merging
from tnd_core.outputs.report.sections import report_parts

_RULES, _RESULTS = "Rules", "Results"
_Files = list[Path] | None
_Texts = list[str] | None

_zone, _trip, _today, _rule, _result = (partial(option, name) for name in (ZONES, TRIPS, GROUND, _RULES, _RESULTS))
_link, _sample = partial(option, Group.EXTRA_LINKS), partial(option, Group.SAMPLES)
_day, _feed, _report = (partial(option, group) for group in (Group.DAY, Group.FEED, Group.REPORT))


@dataclass(frozen=True)
class Arguments:
    """`settings`, `service`, `operation`, `habits` and `merging` hold only what was given."""

    reading: ReadOptions
    settings: dict[str, Any]
    service: dict[str, Any]
    operation: dict[str, Any]
    habits: dict[str, Any]
    merging: dict[str, Any]

    zones: Annotated[Path | None, _zone("Polygons or points: a GIS file, or a table of coordinates.", "FILE")] = None
    demand: Annotated[_Files, _trip("A table or matrix of trips. Repeatable.", "FILE")] = None
    one_trip_a_row: Annotated[bool, _trip("No column is a count.", None, "--one-trip-a-row")] = False
    trips_name: Annotated[str | None, _trip("What to call these trips; with --study, the set to use.", "NAME")] = None

    existing: Annotated[_Files, _today("Today's network: GTFS, links or route lines. Repeatable.", "FILE")] = None
    existing_stops: Annotated[Path | None, _today("The stops of a table of links, if not --stops.", "FILE")] = None
    existing_stop_id: Annotated[str | None, _today("The column that names those stops.", "COL")] = None

    require: Annotated[_Texts, _rule("A link that must be built. Repeatable.", "A B")] = None
    forbid: Annotated[_Texts, _rule("A link that must not be built. Repeatable.", "A B")] = None
    barriers: Annotated[_Files, _rule("Lines or polygons that no link may cross. Repeatable.", "FILE")] = None
    barrier_layer: Annotated[str | None, _rule("Their layer, where there are several.", "NAME")] = None
    longest_link: Annotated[float | None, _rule("No link is longer.", "KM")] = None
    max_degree: Annotated[int | None, _rule("No zone has more links.", "N")] = None
    no_hub: Annotated[_Texts, _rule("No interchange here: two links at most. Repeatable.", "ZONE")] = None

    extend_existing: Annotated[bool, _link("Add them to today's network.", None, "--extend-existing")] = False
    match_today: Annotated[bool, _link("Add links until passenger-km match today's.", None, "--match-today")] = False
    target_share: Annotated[
        tuple[float, float] | None, _link("Target: a share of trips within a detour, such as 0.9 1.5.", "SHARE C/T")
    ] = None
    confidence: Annotated[int | None, _sample("Resample the trips and solve again, N times.", "N")] = None
    band: Annotated[_Texts, _day("Hours, and their factor on headways. Repeatable.", "09:00-16:00=2")] = None
    feed_dates: Annotated[tuple[str, str] | None, _feed("A year from today if not given.", "FIRST LAST")] = None
    report_part: Annotated[_Texts, _report(f"Only these: {', '.join(report_parts())}. Repeatable.", "NAME")] = None

    hub_prices: Annotated[bool, _result("Find the best tree without each main hub.", None, "--hub-prices")] = False
    study: Annotated[Path | None, _result("Take the city, rules and scenarios from a study file.", "FILE")] = None
    scenario: Annotated[str | None, _result("Keep the result as a scenario in the study of --out.", "NAME")] = None
    city_name: Annotated[str | None, _result("What to call the city.", "NAME")] = None
    miles: Annotated[bool, _result("Give lengths in miles, and read limits on them in miles.", None, "--miles")] = False
    json: Annotated[bool, _result("Print only JSON.", None, "--json")] = False
    out: Annotated[Path | None, _result("Write the report, networks, tables and study here.", "FOLDER")] = None

    @classmethod
    def of(cls, values: dict[str, Any]) -> "Arguments":
        """From the value of each of `parameters`."""
        return cls(
            complete({name: values[name] for name in ReadOptions.__annotations__}),
            given_settings(Settings, values),
            given_settings(Service, values),
            given_settings(Operation, values),
            given_settings(Habits, values),
            given_settings(Merging, values),
            **{field.name: values[field.name] for field in fields(cls) if field.name in values},
        )


def parameters() -> Signature:
    """Every option, as Typer wants them, in the order of the help's sections."""
    own = [
        parameter.replace(kind=Parameter.KEYWORD_ONLY)
        for parameter in signature(Arguments).parameters.values()
        if parameter.default is not Parameter.empty
    ]
    reading = reading_parameters()
    declared = [
        each for record in (Merging, Habits, Settings, Service, Operation) for each in setting_parameters(record)
    ]
    settings = list({parameter.name: parameter for parameter in declared}.values())  # two are in Habits and Service
    order = [*map(section_of, reading), Group.DISTRICTS, Group.SEARCH, _RULES, *Group, _RESULTS]
    # Within a section the sort keeps this order, so files lead the options for reading them.
    return Signature(sorted(settings + own + reading, key=lambda parameter: order.index(section_of(parameter))))


def section_of(parameter: Parameter) -> str:
    return get_args(parameter.annotation)[1].rich_help_panel
