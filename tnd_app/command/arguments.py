"""The options of `tnd solve`."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import typer

_Pair = tuple[str, str] | None


def _options_of(panel: str) -> Any:
    return lambda text, metavar=None, *flags: typer.Option(*flags, help=text, metavar=metavar, rich_help_panel=panel)


zone, trip, tap, end = map(_options_of, ("Zones and stops", "Trips", "One row a tap", "Boardings and alightings"))
keep, spell, own = map(_options_of, ("Filters", "How the files are spelled", "Your distances and today's network"))
search, rule, result = map(_options_of, ("Search", "Rules", "Results"))


@dataclass(frozen=True)
class Arguments:
    zones: Annotated[Path | None, zone("Polygons or points: a GIS file, or a table of coordinates.", "FILE")] = None
    zone_id: Annotated[str | None, zone("The column that names each zone.", "COL")] = None
    zone_xy: Annotated[_Pair, zone("A table's longitude and latitude columns.", "X Y")] = None
    layer: Annotated[str | None, zone("The layer or sheet, where there are several.", "NAME")] = None
    crs: Annotated[str | None, zone("For a file that names none, such as EPSG:28355.", "CRS", "--crs")] = None
    keep_empty_zones: Annotated[bool, zone("Design for zones with no trips too.", None, "--keep-empty-zones")] = False
    stops: Annotated[Path | None, zone("Stops: a table, GIS file or GTFS feed. Alone, they are the zones.", "FILE")] = (
        None
    )
    stop_id: Annotated[str | None, zone("The column that names each stop.", "COL")] = None
    stop_xy: Annotated[_Pair, zone("The stops' longitude and latitude columns.", "X Y")] = None
    stop_layer: Annotated[str | None, zone("The stops' layer or sheet.", "NAME")] = None
    aliases: Annotated[Path | None, zone("Two columns: an id in the trips, and the id it stands for.", "FILE")] = None

    demand: Annotated[list[Path] | None, trip("A table or matrix of trips. Repeatable.", "FILE")] = None
    shape: Annotated[str | None, trip("ids, coordinates, matrix, taps or trip-ends.", "KIND")] = None
    sheet: Annotated[str | None, trip("A workbook's sheet, or an OMX matrix.", "NAME")] = None
    lookup: Annotated[str | None, trip("An OMX file's lookup of zone ids.", "NAME")] = None
    rows_are: Annotated[str | None, trip("A matrix's rows: origins or destinations.", "WHICH")] = None
    origin: Annotated[str | None, trip("Zone ids, or stop ids with --stops.", "COL")] = None
    destination: Annotated[str | None, trip("Zone ids, or stop ids with --stops.", "COL")] = None
    origin_xy: Annotated[_Pair, trip("Columns of coordinates, longitude first.", "X Y")] = None
    destination_xy: Annotated[_Pair, trip("Columns of coordinates, longitude first.", "X Y")] = None
    count: Annotated[list[str] | None, trip("The column of trips. Repeatable, and summed.", "COL")] = None
    one_trip_a_row: Annotated[bool, trip("No column is a count.", None, "--one-trip-a-row")] = False

    card: Annotated[str | None, tap("The column of card numbers. They are never shown.", "COL")] = None
    stop: Annotated[str | None, tap("The column of stops or zones; for boardings too.", "COL")] = None
    tap_on: Annotated[list[str] | None, tap("What marks a tap on. Repeatable.", "COL=VALUE")] = None
    tap_off: Annotated[list[str] | None, tap("What marks a tap off. Repeatable.", "COL=VALUE")] = None
    transfer_minutes: Annotated[float | None, tap("Join legs this close into one journey.", "N")] = None

    trip_ends: Annotated[Path | None, end("In place of --demand. The trips are then an estimate.", "FILE")] = None
    boardings: Annotated[str | None, end("The column of boardings.", "COL")] = None
    alightings: Annotated[str | None, end("The column of alightings.", "COL")] = None
    decay: Annotated[float | None, end("Of the gravity model, per km; 0.1 if not given.", "X")] = None
    mean_trip_length: Annotated[float | None, end("Fit the decay to this.", "KM")] = None

    where: Annotated[list[str] | None, keep("Keep the rows that match. Repeatable.", "COL=VALUE")] = None
    dates: Annotated[_Pair, keep("Such as 2024-03-01 2024-03-31, both included.", "FIRST LAST")] = None
    days: Annotated[list[str] | None, keep("weekdays, weekend, or such as mon,tue.", "LIST")] = None
    hours: Annotated[_Pair, keep("Such as 07:00 09:30, the end not included.", "FROM TO")] = None
    date: Annotated[str | None, keep("The column of dates.", "COL")] = None
    time: Annotated[str | None, keep("The column of times; for taps too.", "COL")] = None

    encoding: Annotated[str | None, spell("For text that is not Unicode, such as cp1250.", "NAME")] = None
    decimal: Annotated[str | None, spell("point or comma, where 1.234 could be either.", "MARK")] = None
    date_order: Annotated[str | None, spell("day-first or month-first.", "ORDER")] = None
    timezone: Annotated[str | None, spell("The city's, for times in UTC.", "NAME")] = None

    distances: Annotated[Path | None, own("Distances or times: a matrix or a list of links.", "FILE")] = None
    distance_columns: Annotated[tuple[str, str, str] | None, own("Of a list of links.", "FROM TO VALUE")] = None
    distance_sheet: Annotated[str | None, own("The distances' sheet or OMX matrix.", "NAME")] = None
    unit: Annotated[str | None, own("The distances' unit, such as km or min.", "NAME")] = None
    existing: Annotated[Path | None, own("Today's network: GTFS, a table of links, or route lines.", "FILE")] = None
    existing_stops: Annotated[Path | None, own("The stops of a table of links, if not --stops.", "FILE")] = None
    existing_stop_id: Annotated[str | None, own("The column that names those stops.", "COL")] = None
    existing_columns: Annotated[_Pair, own("The two ends, in a table of links.", "FROM TO")] = None
    existing_layer: Annotated[str | None, own("Its layer or sheet.", "NAME")] = None

    method: Annotated[str, search("auto, tabu, link-swapping, link-deletion, exact or milp.", "NAME")] = "auto"
    seed: Annotated[int, search("The same seed gives the same tree.", "N")] = 0
    time_limit: Annotated[float | None, search("Seconds. Ctrl-C also keeps the best tree so far.", "S")] = None
    iterations: Annotated[int, search("For tabu.", "N")] = 3000
    links_tried: Annotated[int, search("For tabu: in each iteration.", "N")] = 7
    tabu_length: Annotated[int, search("For tabu: swaps on its list.", "N")] = 80
    objective: Annotated[str, search("For tabu: passenger-km or entropy.", "NAME")] = "passenger-km"
    entropy_lambda: Annotated[float | None, search("Bell's lambda, per km. Adds entropy scores.", "X")] = None

    require: Annotated[list[str] | None, rule("A link that must be built. Repeatable.", "A B")] = None
    forbid: Annotated[list[str] | None, rule("A link that must not be built. Repeatable.", "A B")] = None
    barriers: Annotated[Path | None, rule("Lines or polygons that no link may cross.", "FILE")] = None
    barrier_layer: Annotated[str | None, rule("Their layer, where there are several.", "NAME")] = None
    longest_link: Annotated[float | None, rule("No link is longer.", "KM")] = None
    max_degree: Annotated[int | None, rule("No zone has more links.", "N")] = None

    extra_links: Annotated[int | None, result("Add this many links, the most useful first.", "K")] = None
    extend_existing: Annotated[bool, result("Add them to today's network.", None, "--extend-existing")] = False
    budget_km: Annotated[float | None, result("The extra links' greatest total length.", "KM")] = None
    target_passenger_km: Annotated[float | None, result("Report the first network within this.", "TAU")] = None
    target_share: Annotated[tuple[float, float] | None, result("Likewise, such as 0.9 1.5.", "SHARE C/T")] = None
    trunk_share: Annotated[float, result("The trunk's share of passenger-km.", "X")] = 0.5
    confidence: Annotated[int | None, result("Resample the trips and solve again, N times.", "N")] = None
    sample_size: Annotated[int | None, result("Trips in each sample; all if not given.", "N")] = None
    study: Annotated[Path | None, result("Take the city, rules and scenarios from a study file.", "FILE")] = None
    scenario: Annotated[str | None, result("Keep the result as a scenario in the study of --out.", "NAME")] = None
    json: Annotated[bool, result("Print only JSON.", None, "--json")] = False
    out: Annotated[Path | None, result("Write the report, networks, tables and study here.", "FOLDER")] = None

    def taken_by(self, options: type) -> dict[str, Any]:
        """The values of the fields that the dataclass `options` has too."""
        return {field.name: getattr(self, field.name) for field in fields(options) if hasattr(self, field.name)}
