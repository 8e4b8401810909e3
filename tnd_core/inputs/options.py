"""The options of `read_problem`. docs/data.md explains each."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from difflib import get_close_matches
from typing import Any

from tnd_core.errors import InputError, listing

File = str | os.PathLike[str]
Files = File | Sequence[File]
Conditions = str | Sequence[str] | Mapping[str, Any]  # "COLUMN=VALUE", several of them, or {column: value(s)}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    # Zones and stops
    zone_id: str | None = None
    zone_xy: Sequence[str] | None = None
    layer: str | None = None
    crs: str | None = None
    keep_empty_zones: bool = False
    stops: File | None = None
    stop_id: str | None = None
    stop_xy: Sequence[str] | None = None
    stop_layer: str | None = None
    aliases: File | Mapping[str, str] | None = None
    # Demand
    shape: str | None = None
    sheet: str | None = None
    lookup: str | None = None
    rows_are: str | None = None
    origin: str | None = None
    destination: str | None = None
    origin_xy: Sequence[str] | None = None
    destination_xy: Sequence[str] | None = None
    count: str | Sequence[str] | None = None  # empty: one trip a row
    # One row a tap
    card: str | None = None
    stop: str | None = None
    tap_on: Conditions | None = None
    tap_off: Conditions | None = None
    transfer_minutes: float | None = None
    # Boardings and alightings
    trip_ends: File | None = None
    boardings: str | None = None
    alightings: str | None = None
    decay: float | None = None
    mean_trip_length: float | None = None
    # Filters
    where: Conditions | None = None
    date: str | None = None
    time: str | None = None
    dates: Sequence[Any] | None = None
    days: str | Sequence[str] | None = None
    hours: Sequence[Any] | None = None
    # Distances
    distances: File | None = None
    distance_columns: Sequence[str] | None = None
    distance_sheet: str | None = None
    unit: str | None = None
    # Today's network
    existing_columns: Sequence[str] | None = None
    existing_layer: str | None = None
    # How the files are spelled
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    timezone: str | None = None

    @classmethod
    def named(cls, options: Mapping[str, Any]) -> "ReadOptions":
        names = [option.name for option in fields(cls)]
        for name in options.keys() - set(names):
            raise InputError(f"There is no option '{name}'. The closest: {listing(get_close_matches(name, names))}.")
        return cls(**options)


def as_list(value: Any) -> list[Any]:
    if value is None:
        return []
    return [value] if isinstance(value, str | os.PathLike | int | float) else list(value)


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
