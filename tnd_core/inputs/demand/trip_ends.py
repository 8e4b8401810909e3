"""Tables of boardings and alightings by zone or stop."""

from collections.abc import Callable, Sequence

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
from tnd_core.model.notice import ESTIMATED_TRIPS
from tnd_core.phrases import sentences


class TripEnds:
    """Boardings are the trips that are read. Those that cannot be placed are dropped, like any other."""

    def __init__(self, tables: list[Table], finder: ZoneFinder, reading: Reading) -> None:
        self._reading = reading
        self._finder = finder
        self.file = ", ".join(table.name for table in tables)
        boarding_queries, alighting_queries = zip(*map(end_queries, tables), strict=True)
        boardings = self._summed(boarding_queries)
        alightings = self._summed(alighting_queries)
        self._filter_hint = filters.values_present(tables[0])
        self.placed = [(sums, finder.place(sums.labels, self.file)) for sums in (boardings, alightings)]

    def _summed(self, queries: Sequence[str]) -> TripSums:
        sums = sum_rows(" UNION ALL ".join(queries), self.file, self._reading, has_counts=True)
        return without_totals(sums, self._reading)

    def trip_sums(self, distance: Callable[[Ints], Floats], unit: str) -> list[tuple[TripSums, Placement]]:
        """The boardings that are filtered or dropped, and the trips estimated from the rest."""
        (ons, ons_placement), (offs, offs_placement) = self.placed
        zones = self._finder.zones().ids
        boardings = self._by_zone(ons, ons_placement)
        alightings = self._by_zone(offs, offs_placement)
        rows = ~ons.kept | (ons_placement.zones[ons.origin] < 0)
        unused = TripSums(
            file=self.file,
            labels=ons.labels,
            origin=ons.origin[rows],
            destination=ons.origin[rows],
            trips=ons.trips[rows],
            kept=ons.kept[rows],
            filter_hint=self._filter_hint,
        )
        if not boardings.any():
            return [(unused, ons_placement)]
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
        estimated = TripSums(
            file=self.file,
            labels=[zones[k] for k in active],
            origin=origin,
            destination=destination,
            trips=trips[origin, destination],
            kept=np.ones(len(origin), bool),
        )
        return [(unused, ons_placement), (estimated, Placement(active))]

    def _by_zone(self, sums: TripSums, placement: Placement) -> Floats:
        zone = placement.zones[sums.origin]
        rows = sums.kept & (zone >= 0)
        return summed(zone[rows], sums.trips[rows], len(self._finder.zones().ids))

    def _estimate(self, boardings: Floats, alightings: Floats, distance: Floats, unit: str) -> Floats:
        decay = self._reading.options["decay"]
        mean = self._reading.options["mean_trip_length"]
        if decay is not None and mean is not None:
            raise InputError("Give either the decay or the mean trip length, not both.")
        if decay is not None and not 0 <= decay < np.inf:
            raise InputError(f"The decay must be 0 or more, not {decay}.")
        if mean is not None:
            decay = fitted_decay(boardings, alightings, distance, mean)
        elif decay is None:
            decay = DEFAULT_DECAY
        trips = gravity(boardings, alightings, distance, decay)
        scaled = ""
        if not np.isclose(alightings.sum(), boardings.sum(), rtol=5e-4):
            scaled = (
                f"The zones' {alightings.sum():,.0f} alightings were scaled by "
                f"{boardings.sum() / alightings.sum():.3f}, to match their {boardings.sum():,.0f} boardings."
            )
        estimate = "The trips are an estimate from boardings and alightings"
        mean_trip = f"a mean direct trip of {np.vdot(trips, distance) / trips.sum():.2f} {unit}"
        model = f"a gravity model with a decay of {decay:.4g} per {unit}"
        self._reading.log.note(
            ESTIMATED_TRIPS,
            sentences(f"{estimate}, with {mean_trip}.", scaled),
            sentences(f"{estimate}: {model}, which gives {mean_trip}.", scaled),
        )
        return trips
