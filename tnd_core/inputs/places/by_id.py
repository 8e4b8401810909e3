"""From the ids in a file of trips to zone positions, by way of stops and aliases."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pyproj import CRS

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.options import File
from tnd_core.inputs.places.aliases import read_aliases
from tnd_core.inputs.places.by_position import OUTSIDE, Locates, Locator
from tnd_core.inputs.places.features import Features, read_features, warn_of_swap
from tnd_core.inputs.places.id_columns import by_prefix, possible_ids
from tnd_core.inputs.places.purposes import STOPS, ZONES
from tnd_core.inputs.places.zones_and_stops import Places, narrowed, places
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.ids import NO_MATCH, Matcher, loose_key
from tnd_core.phrases import counted

UNKNOWN, BLANK = -2, -3  # beside OUTSIDE, the reasons why a trip's end has no zone


@dataclass(frozen=True, eq=False)
class Placement:
    zones: Ints  # for each label, a zone position or a reason
    matcher: Matcher | None = None
    file: str = ""  # the one whose ids the labels were matched to


class ZoneFinder:
    """The zones are settled at first need, because the ids that the trips use show which column names them."""

    def __init__(self, zones: File | Places, reading: Reading) -> None:
        self._reading = reading
        self._zones = zones
        self._stops: Features | None = None
        self.crs: CRS | None = None
        if isinstance(zones, Places):
            reading.known_ids |= set(map(loose_key, zones.ids))
        else:
            self._features = read_features(zones, ZONES, reading)
            self.crs = self._features.crs
            reading.known_ids |= possible_ids(self._features, reading.options["zone_id"])
        self._zone_keys = set(reading.known_ids)
        if reading.options["stops"] is not None:
            self._stops = self._read_stops(reading.options["stops"])
        self.aliases = read_aliases(reading)
        reading.known_ids |= set(map(loose_key, self.aliases))

    def _read_stops(self, file: File) -> Features:
        stops = read_features(file, STOPS, self._reading, self.crs)
        self._reading.known_ids |= possible_ids(stops, self._reading.options["stop_id"])
        return stops

    def zones(self, labels: Collection[str] = ()) -> Places:
        if not isinstance(self._zones, Places):
            self._zones = places(self._features, ZONES, self._reading, self._aliased(labels))
            platforms = self._zones.platforms
            self.aliases = platforms | {alias: platforms.get(place, place) for alias, place in self.aliases.items()}
        return self._zones

    def narrow(self, designed: Flags) -> Ints:
        """Forget a large file's far zones. Returns each old position's new one."""
        self._zones, kept = narrowed(self.zones(), designed, self._reading)
        vars(self).pop("locator", None)  # it was cached for the old zones
        return np.searchsorted(kept, np.arange(len(designed)))

    @cached_property
    def locator(self) -> Locates:
        return Locator(self.zones().geography)

    def place(self, labels: Sequence[str], file: str) -> Placement:
        if stops := self.stops_named_by(labels):
            return self._place_stops(labels, file, stops)
        return self.match(labels, file, self.zones(labels))

    def stops_named_by(self, labels: Sequence[str]) -> Places | None:
        """Labels are stop ids where there is a file of stops, unless only zones go by those names."""
        if self._stops is None:
            return None
        keys = set(map(loose_key, self._aliased(labels)))
        names_stops = keys & possible_ids(self._stops, self._reading.options["stop_id"])
        if keys & self._zone_keys and not names_stops:
            return None
        return places(self._stops, STOPS, self._reading, self._aliased(labels))

    def label_of(self, zone: int) -> str:
        return self.zones().ids[zone]

    def _place_stops(self, labels: Sequence[str], file: str, stops: Places) -> Placement:
        found = self.match(labels, file, stops)
        zone_of_stop = self.zones_of(stops.geography.nodes, stops.name)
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
            warn_of_swap(file, self._reading)
            x, y = y, x
        return self.locator.zones_at(x, y)

    def _aliased(self, labels: Collection[str]) -> list[str]:
        return [self.aliases.get(label, label) for label in labels]

    def match(self, labels: Sequence[str], file: str, known: Places) -> Placement:
        matcher = Matcher(known.ids, self.aliases)
        found = np.array([matcher.find(label) if label else NO_MATCH for label in labels], np.int64)
        prefixes = by_prefix(labels, known.ids) if (found == NO_MATCH).all() else {}
        if prefixes:
            found = np.array(
                [matcher.find(prefixes[label]) if label in prefixes else NO_MATCH for label in labels], np.int64
            )
            self._log_prefixes(prefixes, file)
        else:
            self._log_loose_matches(labels, found, matcher, file)
        reasons = np.array([UNKNOWN if label else BLANK for label in labels], np.int64)
        return Placement(np.where(found == NO_MATCH, reasons, found), matcher, known.name)

    def _log_prefixes(self, prefixes: dict[str, str], file: str) -> None:
        label, prefix = min(prefixes.items())
        message = f"{file}: no id matches whole, so each was matched by its prefix, such as '{label}' to '{prefix}'."
        if self._reading.known_prefix(label):
            self._reading.log.note("matched-by-prefix", message)
        else:  # so short a prefix can match by chance
            summary = "Places were matched by only the first characters of their codes, which may agree by chance."
            self._reading.log.warn("matched-by-prefix", summary, message)

    def _log_loose_matches(self, labels: Sequence[str], found: Ints, matcher: Matcher, file: str) -> None:
        loose = sorted(
            f"'{label}' as '{matcher.ids[position]}'"
            for label, position in zip(labels, found, strict=True)
            if position != NO_MATCH and not matcher.is_exact(label)
        )
        if loose:
            self._reading.log.note(
                "matched-loosely",
                f"{file}: {counted(len(loose), 'id')} matched loosely or by alias: {', '.join(loose[:4])}.",
            )
