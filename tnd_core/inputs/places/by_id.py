"""From the ids in a file of trips to zone positions, by way of stops and aliases."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pyproj import CRS

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import InputError, listing
from tnd_core.inputs.options import File
from tnd_core.inputs.places.by_position import OUTSIDE, Locator
from tnd_core.inputs.places.features import Features, read_features
from tnd_core.inputs.places.roles import STOPS, ZONES
from tnd_core.inputs.places.zones_and_stops import Places, places, possible_ids
from tnd_core.inputs.tables.archives import one_table
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.ids import NO_MATCH, Matcher, id_text, loose_key
from tnd_core.inputs.tables.sheets import open_sheet

UNKNOWN, BLANK = -2, -3  # beside OUTSIDE, the reasons why a trip's end has no zone


@dataclass(frozen=True, eq=False)
class Placement:
    zones: Ints  # for each label, a zone position or a reason
    matcher: Matcher | None = None
    file: str = ""  # the one whose ids the labels were matched to


class ZoneFinder:
    """The zones are settled at first need, because the ids that the trips use show which column names them."""

    def __init__(self, zones: File | Places, reading: Reading) -> None:
        self._reading, self._zones, self._stops = reading, zones, None
        self.crs: CRS | None = None
        if isinstance(zones, Places):
            reading.vocabulary |= set(map(loose_key, zones.ids))
        else:
            self._features = read_features(zones, ZONES, reading)
            self.crs = self._features.crs
            reading.vocabulary |= possible_ids(self._features, reading.options["zone_id"])
        self._zone_keys = set(reading.vocabulary)
        if reading.options["stops"] is not None:
            self._stops = self._read_stops(reading.options["stops"])
        self.aliases = _read_aliases(reading)
        reading.vocabulary |= set(map(loose_key, self.aliases))

    def _read_stops(self, file: File) -> Features:
        stops = read_features(file, STOPS, self._reading, self.crs)
        self._reading.vocabulary |= possible_ids(stops, self._reading.options["stop_id"])
        return stops

    def zones(self, labels: Collection[str] = ()) -> Places:
        if not isinstance(self._zones, Places):
            self._zones = places(self._features, ZONES, self._reading, self._aliased(labels))
            platforms = self._zones.platforms
            self.aliases = platforms | {alias: platforms.get(place, place) for alias, place in self.aliases.items()}
        return self._zones

    @cached_property
    def locator(self) -> Locator:
        return Locator(self.zones().geography)

    def place(self, labels: Sequence[str], file: str) -> Placement:
        """Labels are stop ids where there is a file of stops, unless only zones go by those names."""
        keys = set(map(loose_key, self._aliased(labels)))
        stops = self._stops
        if stops and (keys & possible_ids(stops, self._reading.options["stop_id"]) or not keys & self._zone_keys):
            return self._place_stops(labels, file, stops)
        return self._match(labels, file, self.zones(labels))

    def _place_stops(self, labels: Sequence[str], file: str, features: Features) -> Placement:
        stops = places(features, STOPS, self._reading, self._aliased(labels))
        found, zone_of_stop = self._match(labels, file, stops), self.zones_of(stops.geography.nodes, stops.name)
        if (zone_of_stop == OUTSIDE).all():
            raise InputError(
                f"No stop of {stops.name} lies in a zone of {self.zones().name}. Check that they cover the same "
                "city, and their coordinate systems."
            )
        zones = np.where(found.zones >= 0, zone_of_stop[np.maximum(found.zones, 0)], found.zones)
        return Placement(zones, found.matcher, stops.name)

    def zones_of(self, stops: Floats, file: str) -> Ints:
        x, y = stops.T
        if self.locator.are_swapped(x, y):
            self._reading.log.warn(f"{file} has longitude and latitude the wrong way round. They were swapped.")
            x, y = y, x
        return self.locator.zones_at(x, y)

    def _aliased(self, labels: Collection[str]) -> list[str]:
        return [self.aliases.get(label, label) for label in labels]

    def _match(self, labels: Sequence[str], file: str, known: Places) -> Placement:
        matcher = Matcher(known.ids, self.aliases)
        found = np.array([matcher.find(label) if label else NO_MATCH for label in labels], np.int64)
        loose = sorted(
            f"'{label}' as '{known.ids[position]}'"
            for label, position in zip(labels, found, strict=True)
            if position != NO_MATCH and not matcher.is_exact(label)
        )
        if loose:
            self._reading.log.note(f"{file}: {len(loose):,} id(s) matched loosely or by alias: {', '.join(loose[:4])}.")
        reasons = np.array([UNKNOWN if label else BLANK for label in labels], np.int64)
        return Placement(np.where(found == NO_MATCH, reasons, found), matcher, known.name)


def _read_aliases(reading: Reading) -> dict[str, str]:
    """Two columns: an id as the trips spell it, then as the zones or stops do."""
    given = reading.options["aliases"]
    if given is None or isinstance(given, Mapping):
        return {id_text(alias): id_text(target) for alias, target in (given or {}).items()}
    sheet = open_sheet(one_table(given, reading), reading, None)
    rows = [[id_text(cell) for cell in row[:2]] for row in sheet.rows()]
    pairs = [(row[0], row[1]) for row in rows if len(row) == 2 and all(row)]
    if not any(reading.knows(target) for _, target in pairs):
        pairs = [(target, alias) for alias, target in pairs]  # the columns may be the other way round
    first = next((k for k, pair in enumerate(pairs) if reading.knows(pair[1])), None)  # past any headings
    if first is None:
        raise InputError(
            f"{sheet.name} names no zone or stop. It needs two columns: the id in the trips, then "
            "the id in the zones or stops."
        )
    aliases: dict[str, str] = {}
    for alias, target in pairs[first:]:
        if aliases.setdefault(alias, target) != target:
            raise InputError(f"{sheet.name} gives '{alias}' two meanings, '{aliases[alias]}' and '{target}'. Keep one.")
    if strangers := sorted({target for target in aliases.values() if not reading.knows(target)}):
        reading.log.warn(f"{sheet.name} points to ids that are no zone or stop: {listing(strangers)}.")
    return aliases
