"""The options of `read_problem` and the other readers, each declared once. `tnd solve` makes its flags from them."""

import os
import re
from collections.abc import Mapping, Sequence
from datetime import date as Date
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypedDict, cast, get_args

from tnd_core.errors import InputError
from tnd_core.phrases import listing

File = str | os.PathLike[str]
Files = File | Sequence[File]
Conditions = str | Sequence[str] | Mapping[str, Any]  # "COLUMN=VALUE", several of them, or {column: value(s)}


class Flag(NamedTuple):
    """How the command and the dashboard offer an option.

    Attributes:
        section: Its heading in the command's help.
        help: What it does, in a sentence or two.
        takes: The names of its values. It is empty for a switch.
        repeatable: Whether it may be given several times.
        label: What the dashboard calls it. It is empty where that is its name, capitalised.
    """

    section: str
    help: str
    takes: str = ""
    repeatable: bool = False
    label: str = ""


ZONES = "Zones and stops"
TRIPS = "Trips"
GROUND = "Your distances and today's network"

_zone = partial(Flag, ZONES)
_trip = partial(Flag, TRIPS)
_tap = partial(Flag, "One row a tap")
_end = partial(Flag, "Boardings and alightings")
_filter = partial(Flag, "Filters")
_spelling = partial(Flag, "How the files are spelled")
_supply = partial(Flag, GROUND)
_street = partial(Flag, "Streets")
_place = partial(Flag, "Places and counts, for journeys from door to door")
_Name = str | None
_Names = Sequence[str] | None

# Advice can also name these, which are no options of the readers.
_OTHER_LABELS = {
    "zones": "Zones",
    "demand": "Trips",
    "one_trip_a_row": "one trip a row",
    "free_route": "Routes and stops",
}


class ReadOptions(TypedDict, total=False):
    """An option that is left out, or is None, is guessed or not used. docs/data.md explains each."""

    zone_id: Annotated[_Name, _zone("The column of the ids that the trips use.", "COL")]
    zone_name: Annotated[_Name, _zone("The column of names for people to read, or none.", "COL", label="Zone names")]
    zone_xy: Annotated[
        _Names, _zone("A table's longitude and latitude columns.", "X Y", label="Zones' longitude, latitude")
    ]
    layer: Annotated[_Name, _zone("The layer or sheet, where there are several.", "NAME")]
    crs: Annotated[_Name, _zone("For a file that names none, such as EPSG:28355.", "CRS", label="Coordinate system")]
    keep_empty_zones: Annotated[
        bool | None, _zone("Design for zones with no trips too.", label="Design for zones with no trips too")
    ]
    stops: Annotated[File | None, _zone("Stops: a table, GIS file or GTFS feed. Alone, they are the zones.", "FILE")]
    stop_id: Annotated[_Name, _zone("The column that names each stop.", "COL")]
    stop_xy: Annotated[
        _Names, _zone("The stops' longitude and latitude columns.", "X Y", label="Stops' longitude, latitude")
    ]
    stop_layer: Annotated[_Name, _zone("The stops' layer or sheet.", "NAME")]
    aliases: Annotated[
        File | Mapping[str, str] | None, _zone("Two columns: an id in the trips, and the id it stands for.", "FILE")
    ]

    shape: Annotated[
        _Name, _trip("ids, coordinates, matrix, taps, taps-on or trip-ends.", "KIND", label="Shape of the trips")
    ]
    sheet: Annotated[_Name, _trip("A workbook's sheet, or an OMX matrix.", "NAME", label="Sheet or matrix")]
    lookup: Annotated[_Name, _trip("An OMX file's lookup of zone ids.", "NAME")]
    rows_are: Annotated[
        _Name, _trip("A matrix's rows: origins or destinations.", "WHICH", label="The matrix’s rows are")
    ]
    origin: Annotated[_Name, _trip("Zone ids, or stop ids with --stops.", "COL")]
    destination: Annotated[_Name, _trip("Zone ids, or stop ids with --stops.", "COL")]
    origin_xy: Annotated[
        _Names, _trip("Columns of coordinates, longitude first.", "X Y", label="Origin's longitude, latitude")
    ]
    destination_xy: Annotated[
        _Names, _trip("Columns of coordinates, longitude first.", "X Y", label="Destination's longitude, latitude")
    ]
    # An empty list of counts means one trip a row.
    count: Annotated[
        _Names,
        _trip("The column of trips; several are summed.", "COL", repeatable=True, label="Trips (columns are summed)"),
    ]
    withheld: Annotated[
        float | None,
        _trip(
            "What a withheld count, such as <5, counts as; 0 if not given.", "N", label="Count each withheld value as"
        ),
    ]

    card: Annotated[_Name, _tap("The column of card numbers. They are never shown.", "COL")]
    stop: Annotated[_Name, _tap("The column of stops or zones; for boardings too.", "COL", label="Stop or zone")]
    tap_on: Annotated[Conditions | None, _tap("What marks a tap on.", "COL=VALUE", repeatable=True)]
    tap_off: Annotated[Conditions | None, _tap("What marks a tap off.", "COL=VALUE", repeatable=True)]
    transfer_minutes: Annotated[
        float | None, _tap("Join legs this close into one journey.", "N", label="Taps: join legs within (minutes)")
    ]

    trip_ends: Annotated[
        Files | None,
        _end("In place of --demand. The trips are then an estimate.", "FILE", repeatable=True, label="Trips"),
    ]
    boardings: Annotated[_Name, _end("The column of boardings.", "COL")]
    alightings: Annotated[_Name, _end("The column of alightings.", "COL")]
    decay: Annotated[
        float | None,
        _end("Of the gravity model, per km; 0.1 if not given.", "X", label="Boardings: gravity model's decay"),
    ]
    mean_trip_length: Annotated[
        float | None, _end("Fit the decay to this.", "KM", label="Boardings: or fit it to a mean trip of")
    ]

    where: Annotated[
        Conditions | None, _filter("Keep the rows that match.", "COL=VALUE", repeatable=True, label="Keep rows where")
    ]
    dates: Annotated[Sequence[Any] | None, _filter("Such as 2024-03-01 2024-03-31, both included.", "FIRST LAST")]
    days: Annotated[
        _Names, _filter("weekdays, weekend, or such as mon,tue.", "LIST", repeatable=True, label="Days of the week")
    ]
    hours: Annotated[Sequence[Any] | None, _filter("Such as 07:00 09:30, the end not included.", "FROM TO")]
    date: Annotated[_Name, _filter("The column of dates.", "COL")]
    time: Annotated[_Name, _filter("The column of times; for taps too.", "COL")]

    encoding: Annotated[
        _Name, _spelling("For text that is not Unicode, such as cp1250.", "NAME", label="Text encoding")
    ]
    decimal: Annotated[_Name, _spelling("point or comma, where 1.234 could be either.", "MARK", label="Decimal mark")]
    date_order: Annotated[_Name, _spelling("day-first or month-first.", "ORDER")]
    timezone: Annotated[_Name, _spelling("The city's, for times in UTC.", "NAME", label="Time zone")]
    times_in_utc: Annotated[
        bool | None, _spelling("Plain times are in UTC too. Needs --timezone.", label="Plain times are in UTC too")
    ]

    distances: Annotated[
        File | None, _supply("Distances or times: a matrix or a list of links.", "FILE", label="Distances or times")
    ]
    distance_columns: Annotated[
        _Names, _supply("Of a list of links.", "FROM TO VALUE", label="Distances: from, to, value")
    ]
    distance_sheet: Annotated[_Name, _supply("The distances' sheet or OMX matrix.", "NAME")]
    unit: Annotated[_Name, _supply("The distances' unit, such as km or min.", "NAME", label="Measure links in")]
    streets: Annotated[File | None, _street("An OpenStreetMap extract, or a GIS file of roads.", "FILE")]
    street_layer: Annotated[_Name, _street("Its layer, where there are several.", "NAME")]
    street_class: Annotated[_Name, _street("The column of classes, or none.", "COL", label="Column of classes")]
    street_classes: Annotated[
        _Names, _street("Use only the streets of this class.", "NAME", repeatable=True, label="Classes to use")
    ]
    street_direction: Annotated[
        _Name, _street("The column that marks one-way streets, or none.", "COL", label="Column of directions")
    ]
    street_speed: Annotated[
        _Name, _street("With --unit min: the column of speeds, or none.", "COL", label="Column of speeds")
    ]
    street_speeds: Annotated[
        Conditions | None,
        _street("With --unit min: a class's speed.", "CLASS=KMH", repeatable=True, label="Speeds for each class"),
    ]

    existing_columns: Annotated[
        _Names, _supply("The two ends, in a table of today's links.", "FROM TO", label="A link's from, to")
    ]
    existing_layer: Annotated[_Name, _supply("The layer or sheet of today's network.", "NAME", label="Layer or sheet")]
    service_date: Annotated[
        str | Date | None,
        _supply("The timetable's day; a typical weekday if not given.", "DATE", label="Day (else a typical weekday)"),
    ]
    service_hours: Annotated[Sequence[Any] | None, _supply("Of today's lines; 07:00 09:00 if not given.", "FROM TO")]
    route_types: Annotated[
        Sequence[str | int] | None, _supply("Only these, such as bus, rail or 3.", "TYPE", repeatable=True)
    ]

    places: Annotated[File | None, _place("Points or polygons with people and jobs.", "FILE")]
    people: Annotated[_Names, _place("A column of people or households.", "COL", repeatable=True)]
    jobs: Annotated[_Names, _place("A column of jobs, or of other things to reach.", "COL", repeatable=True)]
    place_xy: Annotated[
        _Names, _place("The places' longitude and latitude columns.", "X Y", label="Places' longitude, latitude")
    ]
    place_layer: Annotated[_Name, _place("The places' layer or sheet.", "NAME")]
    route_counts: Annotated[File | None, _place("Counted boardings on each of today's routes.", "FILE")]
    route_count_columns: Annotated[
        _Names, _place("Of the counts.", "ROUTE BOARDINGS", label="Counts: route, boardings")
    ]
    route_count_sheet: Annotated[_Name, _place("The counts' sheet.", "NAME")]


def complete(options: Mapping[str, Any]) -> ReadOptions:
    """`options`, with None for each that is left out, so that readers can look up any of them."""
    names = list(ReadOptions.__annotations__)
    unknown = [name for name in options if name not in names]
    if unknown:
        closest = listing(get_close_matches(unknown[0], names))
        raise InputError(f"There is no option '{unknown[0]}'. The closest: {closest}.")
    return cast(ReadOptions, {name: options.get(name) for name in names})


def option_label(name: str) -> str:
    """What the dashboard calls an option."""
    label = _OTHER_LABELS.get(name)
    if name in ReadOptions.__annotations__:
        _, flag = get_args(ReadOptions.__annotations__[name])
        label = flag.label
    return label or name.replace("_", " ").capitalize()


def as_list(value: Any) -> list[Any]:
    if value is None:
        return []
    return [value] if isinstance(value, str | os.PathLike | int | float) else list(value)


def name_of_trips(files: Sequence[File], options: ReadOptions) -> str:
    """What to call trips that the planner has not named: what was picked out of their file, and the file."""
    parts = [str(value) for option in ("sheet", "days", "where") for value in as_list(options.get(option))]
    for span in (options["dates"], options["hours"]):
        if span:
            parts.append(" to ".join(map(str, span)))
    name = Path(files[0]).name.split(".")[0]
    if len(files) > 1:
        name += f" and {len(files) - 1} more"
    parts.append(name)
    return ", ".join(parts)


def conditions(given: Conditions | None, columns: Sequence[str]) -> dict[str, list[str]]:
    """Each column named in `given`, with the values asked of it."""
    if isinstance(given, Mapping):
        return {column: [str(value) for value in as_list(values)] for column, values in given.items()}
    parsed: dict[str, list[str]] = {}
    for text in as_list(given):
        if "=" not in text:
            raise InputError(f"'{text}' is not a condition. Write it as COLUMN=VALUE.")
        column = next((name for name in columns if text.startswith(name + "=")), text.split("=")[0])
        parsed.setdefault(column, []).append(text[len(column) + 1 :])
    return parsed


def pair(values: Any, option: str) -> list[Any]:
    if len(as_list(values)) != 2:
        raise InputError(f"{option} needs two values, the first and the last, not {values!r}.")
    return as_list(values)


def day_of(value: Any) -> Date:
    try:
        return Date.fromisoformat(str(value)[:10])
    except ValueError:
        raise InputError(f"'{value}' is not a date. Write it like 2024-03-31.") from None


def minute_of(value: Any, latest: int = 24) -> int:
    parts = re.fullmatch(r"(\d{1,2})(?::([0-5]\d)(?::00)?)?", str(value).strip())
    if not parts or int(parts[1]) > latest:
        raise InputError(f"'{value}' is not a time of day. Write it like 07:30.")
    return int(parts[1]) * 60 + int(parts[2] or 0)


def span_of(hours: Any, option: str) -> tuple[int, int]:
    """Two times of a service day, as seconds. An end that is not after the start is on the next day."""
    start, end = (60 * minute_of(time, 47) for time in pair(hours, option))
    while end <= start:
        end += 24 * 3600
    return start, end
