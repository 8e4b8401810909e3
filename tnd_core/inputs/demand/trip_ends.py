"""Tables of boardings and alightings by zone or stop."""

from collections.abc import Callable

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.demand.gravity import DEFAULT_DECAY, fitted_decay, gravity
from tnd_core.inputs.demand.trip_sums import TripSums, sum_rows, summed, without_totals
from tnd_core.inputs.places.by_id import Placement, ZoneFinder
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.numbers import column_numbers
from tnd_core.inputs.tables.table import Table

_NOT_A_COUNT = words.IDENTIFIER | words.WHEN | words.DEGREES


def boarding_columns(table: Table) -> list[str]:
    return _counts(table, words.BOARDINGS, words.ALIGHTINGS)


def _counts(table: Table, wanted: words.Words, opposite: words.Words) -> list[str]:
    return [name for name in table.named_like(wanted, opposite | _NOT_A_COUNT) if table.is_numeric(name)]


class TripEnds:
    """Boardings are the trips that are read. Those that cannot be placed are dropped, like any other."""

    def __init__(self, tables: list[Table], finder: ZoneFinder, reading: Reading) -> None:
        self._reading, self._finder, self.file = reading, finder, ", ".join(table.name for table in tables)
        queries = [_queries(table) for table in tables]
        self._boardings, self._alightings = (
            without_totals(sum_rows(" UNION ALL ".join(side), self.file, reading, counted=True), reading)
            for side in zip(*queries, strict=True)
        )
        self._hint = filters.values_present(tables[0])
        self._placed = finder.place(self._boardings.labels, self.file)

    def trip_sums(self, distance: Callable[[Ints], Floats], unit: str) -> list[tuple[TripSums, Placement]]:
        """The boardings that are filtered or dropped, and the trips estimated from the rest."""
        ons, zones = self._boardings, self._finder.zones().ids
        boardings = self._by_zone(ons, self._placed)
        alightings = self._by_zone(self._alightings, self._finder.place(self._alightings.labels, self.file))
        rest = ~ons.kept | (self._placed.zones[ons.origin] < 0)
        lost = TripSums(
            self.file, ons.labels, ons.origin[rest], ons.origin[rest], ons.trips[rest], ons.kept[rest], None, self._hint
        )
        if not boardings.any():
            return [(lost, self._placed)]
        if not alightings.any():
            raise InputError(f"{self.file} has no alightings in any zone. Check the column of alightings.")
        share = boardings / boardings.sum() + alightings / alightings.sum()
        if share.max() > 1 + 1e-12:
            raise InputError(
                f"{self.file}: '{zones[share.argmax()]}' has more boardings than all the other zones have alightings, "
                "so trips between zones cannot add up to them. Use smaller zones, or check the figures."
            )
        active = np.flatnonzero(share)
        trips = self._estimate(boardings[active], alightings[active], distance(active), unit)
        origin, destination = np.nonzero(trips)
        found = TripSums(
            self.file,
            [zones[k] for k in active],
            origin,
            destination,
            trips[origin, destination],
            np.ones(len(origin), bool),
        )
        return [(lost, self._placed), (found, Placement(active))]

    def _by_zone(self, sums: TripSums, placement: Placement) -> Floats:
        zone = placement.zones[sums.origin]
        rows = sums.kept & (zone >= 0)
        return summed(zone[rows], sums.trips[rows], len(self._finder.zones().ids))

    def _estimate(self, boardings: Floats, alightings: Floats, distance: Floats, unit: str) -> Floats:
        decay, mean = self._reading.options["decay"], self._reading.options["mean_trip_length"]
        if decay is not None and mean is not None:
            raise InputError("Give either the decay or the mean trip length, not both.")
        if decay is not None and not 0 <= decay < np.inf:
            raise InputError(f"The decay must be 0 or more, not {decay}.")
        if mean is not None:
            decay = fitted_decay(boardings, alightings, distance, mean)
        decay = DEFAULT_DECAY if decay is None else decay
        trips = gravity(boardings, alightings, distance, decay)
        self._reading.log.note(
            f"The trips are an estimate from boardings and alightings: a gravity model with a decay of {decay:.4g} "
            f"per {unit}, which gives a mean trip of {np.vdot(trips, distance) / trips.sum():.2f} {unit}."
        )
        return trips


def _queries(table: Table) -> tuple[str, str]:
    options = table.reading.options
    offs = _counts(table, words.ALIGHTINGS, words.BOARDINGS)
    rest = [name for name in table.columns if name not in [*boarding_columns(table), *offs, options["boardings"]]]
    likely = [name for name in rest if table.known_share(name) >= 0.5]
    worded = [name for name in likely if not table.is_numeric(name)]
    named = [name for name in likely or rest if words.suggests(name, words.PLACE | words.IDENTIFIER)]
    place = table.choose("stop", only(likely) or only(worded) or only(named) or only(rest), "zone or stop ids")
    figures = [name for name in table.columns if name != place and table.is_numeric(name)]
    boardings = alightings = table.choose("boardings", only(boarding_columns(table)) or only(figures), "boardings")
    if options["alightings"] or len(figures) > 1:
        alightings = table.choose("alightings", only(offs), "alightings (the boardings again, if there are none)")
    if alightings == boardings:
        table.reading.log.note(f"{table.name}: alightings were taken to equal boardings.")
    cell, kept = table.cell(place), filters.kept(table)
    ons, offs_query = (
        f"SELECT {cell} AS origin, {cell} AS destination, {kept} AS kept, {column_numbers(table, name)} AS trips "
        f"FROM {table.view}"
        for name in (boardings, alightings)
    )
    return ons, offs_query
