"""Trips between their own positions, from files that have coordinates or stops."""

from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import InputError
from tnd_core.geodesy import nearest
from tnd_core.inputs.demand.shapes import read_demand
from tnd_core.inputs.demand.trip_sums import TripSums
from tnd_core.inputs.options import File, Files, ReadOptions, as_list
from tnd_core.inputs.places import near_stops
from tnd_core.inputs.places.by_id import ZoneFinder
from tnd_core.inputs.places.by_position import OUTSIDE
from tnd_core.inputs.places.zones_and_stops import Places
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.tables.context import Reading, start_reading
from tnd_core.model.door_to_door import DoorTrips
from tnd_core.model.geography import Geography
from tnd_core.model.squares import Squares
from tnd_core.phrases import listing

NO_POSITION, ONE_POINT = "have an end with no known position", "start and end at one point"

_MOST_POSITIONS = 5000
_STEPS = 1_000_000  # in a degree
_ROW = 1 << 30  # of such steps
_PAIRS_FOR_AN_END = 4  # a table with more than this is a matrix between set places, and no sample of riders


def read_own_ends(
    files: Files, zones: File | None, stops: pd.DataFrame, options: ReadOptions, log: ReadLog
) -> DoorTrips | None:
    """None where the trips are known only by zone.

    `stops` has the `stop_id`, `lon` and `lat` of places in the city. With no `zones`, the trips may name them.
    """
    with start_reading(options, log) as reading:
        finder = _PositionFinder(zones, stops, reading)
        found = read_demand(as_list(files), finder, reading)
        placed = [(sums, points) for sums in found.trip_sums if (points := finder.positions(sums)) is not None]
    if not placed or len(placed) < len(found.trip_sums):
        return None
    ends = np.concatenate([np.hstack([at[sums.origin], at[sums.destination]])[sums.kept] for sums, at in placed])
    trips = np.concatenate([sums.trips[sums.kept] for sums, _ in placed])
    known = np.isfinite(ends).all(axis=1) & (trips > 0)
    if not known.any():
        names = listing(sums.file for sums, _ in placed)
        raise InputError(
            f"No trip of {names} has a position at both ends, and passes the filters.",
            advice="Trips by zone need {zones}, and trips by stops that are not the feed's need {stops}.",
        )
    near_stops.check_near(ends[known, :2], finder.city, "the trips")
    is_far = nearest(ends[known].reshape(-1, 2), finder.city)[0].reshape(-1, 2).max(axis=1) > near_stops.SAME_CITY
    if is_far.any():
        share = trips[known][is_far].sum() / trips[known].sum()
        fault = f"{share:.1%} of the trips have an end over 50 km from any stop. They count as having no way."
        log.warn("trips-far-away", fault, advice="If their positions are wrong, correct them or leave them blank.")

    sample_size = 0.0
    positions = len(np.unique(ends[known].reshape(-1, 2).view(complex)))
    if all(sums.zones is not None for sums, _ in placed) and known.sum() <= _PAIRS_FOR_AN_END * positions:
        are_weighted = "count" in log.choices and log.choices["count"].value
        total = trips[known].sum()
        sample_size = total**2 / (trips[known] ** 2).sum() if are_weighted else total  # Kish's effective size
    return _between_points(ends[known], trips[known], trips[~known].sum(), sample_size, log)


def _between_points(ends: Floats, trips: Floats, unplaced: float, sample_size: float, log: ReadLog) -> DoorTrips:
    which: Ints
    distinct, which = np.unique(ends.reshape(-1, 2).view(complex).ravel(), return_inverse=True)
    points = np.column_stack([distinct.real, distinct.imag])
    if len(points) > _MOST_POSITIONS:
        grid = Squares.over(points, _MOST_POSITIONS)
        _, square = grid.holding(points)
        points = np.column_stack([np.bincount(square, each) / np.bincount(square) for each in points.T])
        which = square[which]
        log.note("ends-merged", f"The trips' {len(distinct):,} ends were merged on a grid of {grid.metres:,} m.")
    pairs = pd.DataFrame({"origin": which[0::2], "destination": which[1::2], "trips": trips})
    pairs = pairs.sort_values("trips").groupby(["origin", "destination"], as_index=False).sum()
    moves = pairs["origin"] != pairs["destination"]
    if not moves.any():
        raise InputError("Every trip starts and ends at one point. Check the columns of its two ends.")
    left_out = {NO_POSITION: float(unplaced), ONE_POINT: float(pairs["trips"][~moves].sum())}
    origin, destination, moving = (pairs[name][moves].to_numpy() for name in pairs)
    left_out = {reason: count for reason, count in left_out.items() if count}
    return DoorTrips(points, origin, destination, moving, left_out, False, sample_size, tuple(log.notices))


class _PositionFinder(ZoneFinder):
    """It lets the readers of trips keep every end apart: each position is a zone, whose number holds the position."""

    def __init__(self, zones: File | None, stops: pd.DataFrame, reading: Reading) -> None:
        self.city = stops[["lon", "lat"]].to_numpy(float)
        self._has_zones = zones is not None
        known = Places("the timetable", tuple(stops["stop_id"]), Geography(self.city, shapely.points(self.city)))
        super().__init__(known if zones is None else zones, reading)

    @cached_property
    def locator(self) -> "_PositionFinder":
        return self

    def zones_at(self, x: Floats, y: Floats) -> Ints:
        usable = (np.abs(x) <= 360) & (np.abs(y) <= 90) & ((x != 0) | (y != 0))
        column, row = np.rint(np.where(usable, [x + 360, y + 90], 0) * _STEPS).astype(np.int64)
        return np.where(usable, row * _ROW + column, OUTSIDE)

    def are_swapped(self, x: Floats, y: Floats) -> bool:
        return near_stops.are_swapped(np.column_stack([x, y]), self.city)

    def label_of(self, zone: int) -> str:
        return "(a position)"

    def positions(self, sums: TripSums) -> Floats | None:
        """Of each label, or NaN. None where the labels are zones."""
        if sums.zones is not None:
            row, column = np.divmod(sums.zones, _ROW)
            points = np.column_stack([column - 360 * _STEPS, row - 90 * _STEPS]) / _STEPS
            return np.where(sums.zones[:, None] >= 0, points, np.nan)
        stops = self.stops_named_by(sums.labels) or (None if self._has_zones else self.zones())
        if stops is None:
            return None
        found = self.match(sums.labels, sums.file, stops).zones
        points = stops.geography.nodes[np.maximum(found, 0)]
        if near_stops.are_swapped(points, self.city):
            points = points[:, ::-1]
        return np.where(found[:, None] >= 0, points, np.nan)
