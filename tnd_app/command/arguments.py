"""The options of `tnd solve`. Those for reading files are made from `ReadOptions`."""

from dataclasses import dataclass, fields
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, get_args, get_type_hints

import typer

from tnd_core.inputs.options import GROUND, TRIPS, ZONES, Flag, ReadOptions, complete
from tnd_core.settings import REPORT_PARTS, Settings

_Pair = tuple[str, str] | None
_DEFAULT = Settings()


def _options_of(panel: str) -> Any:
    return lambda text, metavar=None, *flags: typer.Option(*flags, help=text, metavar=metavar, rich_help_panel=panel)


zone, trip, own, search, rule, result = map(_options_of, (ZONES, TRIPS, GROUND, "Search", "Rules", "Results"))
line, cost = map(_options_of, ("Lines", "The service day, its cost and its feed"))


@dataclass(frozen=True)
class Arguments:
    reading: ReadOptions

    zones: Annotated[Path | None, zone("Polygons or points: a GIS file, or a table of coordinates.", "FILE")] = None
    demand: Annotated[list[Path] | None, trip("A table or matrix of trips. Repeatable.", "FILE")] = None
    one_trip_a_row: Annotated[bool, trip("No column is a count.", None, "--one-trip-a-row")] = False
    trips_name: Annotated[str | None, trip("What to call these trips; with --study, the set to use.", "NAME")] = None

    existing: Annotated[list[Path] | None, own("Today's network: GTFS, links or route lines. Repeatable.", "FILE")] = (
        None
    )
    existing_stops: Annotated[Path | None, own("The stops of a table of links, if not --stops.", "FILE")] = None
    existing_stop_id: Annotated[str | None, own("The column that names those stops.", "COL")] = None

    method: Annotated[str, search("auto, tabu, link-swapping, link-deletion, exact or milp.", "NAME")] = _DEFAULT.method
    seed: Annotated[int, search("The same seed gives the same tree.", "N")] = _DEFAULT.seed
    time_limit: Annotated[float | None, search("Seconds. Ctrl-C also keeps the best tree so far.", "S")] = None
    iterations: Annotated[int, search("For tabu.", "N")] = _DEFAULT.iterations
    links_tried: Annotated[int, search("For tabu: in each iteration.", "N")] = _DEFAULT.links_tried
    tabu_length: Annotated[int, search("For tabu: swaps on its list.", "N")] = _DEFAULT.tabu_length
    objective: Annotated[str, search("For tabu: passenger-km or entropy.", "NAME")] = _DEFAULT.objective
    entropy_lambda: Annotated[float | None, search("Bell's lambda, per km. Adds entropy scores.", "X")] = None

    require: Annotated[list[str] | None, rule("A link that must be built. Repeatable.", "A B")] = None
    forbid: Annotated[list[str] | None, rule("A link that must not be built. Repeatable.", "A B")] = None
    barriers: Annotated[list[Path] | None, rule("Lines or polygons that no link may cross. Repeatable.", "FILE")] = None
    barrier_layer: Annotated[str | None, rule("Their layer, where there are several.", "NAME")] = None
    longest_link: Annotated[float | None, rule("No link is longer.", "KM")] = None
    max_degree: Annotated[int | None, rule("No zone has more links.", "N")] = None
    no_hub: Annotated[list[str] | None, rule("No interchange here: two links at most. Repeatable.", "ZONE")] = None

    fleet: Annotated[int | None, line("Plan lines and headways for this many vehicles.", "N")] = None
    lines_on: Annotated[str | None, line("neighbours (the default), mpkst, extended or existing.", "NAME")] = None
    plan_seconds: Annotated[float | None, line("The time limit for lines.", "S")] = None
    speed_kmh: Annotated[float | None, line("With stops; 25 if not given.", "KMH", "--speed")] = None
    layover: Annotated[float | None, line("As a share of the round trip; 0.1.", "X")] = None
    wait_weight: Annotated[float | None, line("What a minute of waiting counts as; 2.", "X")] = None
    transfer_penalty: Annotated[float | None, line("For each change; 5.", "MIN")] = None
    capacity: Annotated[float | None, line("Passengers in a vehicle; 70.", "N")] = None
    trip_hours: Annotated[
        float | None, line("For loads: 10 for a weekday's trips, 60 a week's, 250 a month's.", "H")
    ] = None
    longest_line: Annotated[float | None, line("One way; 90. inf for no limit.", "MIN")] = None
    headways: Annotated[list[str] | None, line("To choose from, such as 5,10,15,30.", "LIST")] = None

    band: Annotated[list[str] | None, cost("Hours, and their factor on headways. Repeatable.", "09:00-16:00=2")] = None
    hourly_cost: Annotated[float | None, cost("Of a vehicle in service; 100.", "X")] = None
    days_a_year: Annotated[float | None, cost("Of such service; 300.", "N")] = None
    agency: Annotated[str | None, cost("The agency in gtfs.zip.", "NAME")] = None
    agency_url: Annotated[str | None, cost("Its web address.", "URL")] = None
    feed_timezone: Annotated[str | None, cost("Such as Australia/Sydney.", "NAME")] = None
    feed_dates: Annotated[_Pair, cost("A year from today if not given.", "FIRST LAST")] = None

    extra_links: Annotated[int | None, result("Add this many links, the most useful first.", "K")] = None
    extend_existing: Annotated[bool, result("Add them to today's network.", None, "--extend-existing")] = False
    match_today: Annotated[bool, result("Add links until passenger-km match today's.", None, "--match-today")] = False
    budget_km: Annotated[float | None, result("The extra links' greatest total length.", "KM")] = None
    target_passenger_km: Annotated[float | None, result("Report the first network within this.", "TAU")] = None
    target_share: Annotated[tuple[float, float] | None, result("Likewise, such as 0.9 1.5.", "SHARE C/T")] = None
    trunk_share: Annotated[float, result("The trunk's share of passenger-km.", "X")] = _DEFAULT.trunk_share
    straight: Annotated[bool, result("Draw links straight, even with --streets.", None, "--straight")] = False
    hub_prices: Annotated[bool, result("Find the best tree without each main hub.", None, "--hub-prices")] = False
    confidence: Annotated[int | None, result("Resample the trips and solve again, N times.", "N")] = None
    sample_size: Annotated[int | None, result("Trips in each sample; all if not given.", "N")] = None
    study: Annotated[Path | None, result("Take the city, rules and scenarios from a study file.", "FILE")] = None
    scenario: Annotated[str | None, result("Keep the result as a scenario in the study of --out.", "NAME")] = None
    city_name: Annotated[str | None, result("What to call the city.", "NAME")] = None
    title: Annotated[str | None, result("The report's title.", "TEXT")] = None
    report_part: Annotated[list[str] | None, result(f"Only these: {', '.join(REPORT_PARTS)}. Repeatable.", "NAME")] = (
        None
    )
    json: Annotated[bool, result("Print only JSON.", None, "--json")] = False
    out: Annotated[Path | None, result("Write the report, networks, tables and study here.", "FOLDER")] = None

    @classmethod
    def of(cls, values: dict[str, Any]) -> "Arguments":
        """From the value of each of `parameters`."""
        reading = {name: values.pop(name) for name in ReadOptions.__annotations__}
        return cls(complete(reading), **values)

    def taken_by(self, options: type) -> dict[str, Any]:
        """The values of the fields that the dataclass `options` has too, where they were given."""
        values = {field.name: getattr(self, field.name, None) for field in fields(options)}
        return {name: value for name, value in values.items() if value is not None}


def parameters() -> Signature:
    """Every option, as Typer wants them: in the order of their sections, each led by its file."""
    hints = get_type_hints(ReadOptions, include_extras=True)
    reading = [_parameter(name, *get_args(hint)) for name, hint in hints.items()]
    others = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in signature(Arguments).parameters.values()][
        1:
    ]

    def section(parameter: Parameter) -> str:
        return get_args(parameter.annotation)[1].rich_help_panel

    sections = [section(parameter) for parameter in reading + others]
    return Signature(sorted(others + reading, key=lambda parameter: sections.index(section(parameter))))


def _parameter(name: str, hint: Any, flag: Flag) -> Parameter:
    values = len(flag.takes.split())
    kind: Any = Path if flag.takes == "FILE" else float if float in get_args(hint) else str
    kind = tuple[(kind,) * values] if values > 1 else list[kind] if flag.repeatable else kind  # type: ignore[misc]
    option = _options_of(flag.section)(
        flag.help + " Repeatable." * flag.repeatable, flag.takes or None, "--" + name.replace("_", "-")
    )
    annotation: Any = Annotated[kind | None if values else bool, option]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None if values else False, annotation=annotation)
