"""Tables of boardings and alightings by zone or stop."""

from collections.abc import Callable

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.demand.gravity import DEFAULT_DECAY, fitted_decay, gravity
from tnd_core.inputs.demand.trip_end_columns import end_queries
from tnd_core.inputs.demand.trip_sums import TripSums, sum_rows, summed, without_totals
from tnd_core.inputs.places.by_id import Placement, ZoneFinder
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.table import Table


class TripEnds:
    """Boardings are the trips that are read. Those that cannot be placed are dropped, like any other."""

    def __init__(self, tables: list[Table], finder: ZoneFinder, reading: Reading) -> None:
        self._reading, self._finder, self.file = reading, finder, ", ".join(table.name for table in tables)
        queries = [end_queries(table) for table in tables]
        self._boardings, self._alightings = (
            without_totals(sum_rows(" UNION ALL ".join(side), self.file, reading, counted=True), reading)
            for side in zip(*queries, strict=True)
        )
        self._hint = filters.values_present(tables[0])
        self.placed = [(sums, finder.place(sums.labels, self.file)) for sums in (self._boardings, self._alightings)]

    def trip_sums(self, distance: Callable[[Ints], Floats], unit: str) -> list[tuple[TripSums, Placement]]:
        """The boardings that are filtered or dropped, and the trips estimated from the rest."""
        (ons, placed), zones = self.placed[0], self._finder.zones().ids
        boardings, alightings = (self._by_zone(*each) for each in self.placed)
        rest = ~ons.kept | (placed.zones[ons.origin] < 0)
        lost = TripSums(
            self.file, ons.labels, ons.origin[rest], ons.origin[rest], ons.trips[rest], ons.kept[rest], None, self._hint
        )
        if not boardings.any():
            return [(lost, placed)]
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
        return [(lost, placed), (found, Placement(active))]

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
        scaled = (
            f" The zones' {alightings.sum():,.0f} alightings were scaled by {boardings.sum() / alightings.sum():.3f}, "
            f"to match their {boardings.sum():,.0f} boardings."
        )
        self._reading.log.note(
            f"The trips are an estimate from boardings and alightings: a gravity model with a decay of {decay:.4g} "
            f"per {unit}, which gives a mean direct trip of {np.vdot(trips, distance) / trips.sum():.2f} {unit}."
            + scaled
            * (not np.isclose(alightings.sum(), boardings.sum(), rtol=5e-4))
        )
        return trips
