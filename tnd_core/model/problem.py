"""A city to design for: zones, distances and demand."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property, wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from tnd_core.compiled import Floats, Ints
from tnd_core.errors import InputError
from tnd_core.model.account import Account
from tnd_core.model.geography import Geography
from tnd_core.model.notice import NO_WAY_THROUGH_ZONES
from tnd_core.model.zoning import Zoning
from tnd_core.passengers.paths import closure
from tnd_core.phrases import listing

T = TypeVar("T")
Zone = int | str  # a position, or an id

# Limits on the zones that are read from files.
MAX_ZONES = 10_000  # in the design
MOST_EMPTY_ZONES = 1000  # with no trips, and kept beside the design


@dataclass(frozen=True, eq=False)
class KnownZones:
    """The designed zones, followed by those left out for having no trips.

    Attributes:
        ids: The id of each zone.
        distance: From each zone to each other, in the problem's unit.
        geography: Where the zones are, or None if that is not known.
        geodesic: Whether `distance` was measured in straight lines from `geography`.
        names: Empty, or one for each id. It is blank where a zone has no name.
        groupings: The columns of the zones' file by which they could be merged. Each has a value for each id.
        zoning: How these were made from the zones of `source`, if they are districts or lack the fringe.
        source: The city as it was read, where there is a `zoning`.
    """

    ids: tuple[str, ...]
    distance: Floats
    geography: Geography | None = None
    geodesic: bool = False
    names: tuple[str, ...] = ()
    groupings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    zoning: Zoning | None = None
    source: "Problem | None" = None

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """What people read: a zone's name, with its id where that alone would not tell it from another."""
        names = [name or zone for zone, name in zip(self.ids, self.names or self.ids, strict=True)]
        uses = Counter(names)
        labels = []
        for zone, name in zip(self.ids, names, strict=True):
            is_ambiguous = uses[name] > 1 and name != zone
            labels.append(f"{name} ({zone})" if is_ambiguous else name)
        return tuple(labels)

    def take(self, positions: Ints) -> "KnownZones":
        """The zones at these positions, in this order."""
        ids = tuple(self.ids[zone] for zone in positions)
        names = tuple(self.names[zone] for zone in positions) if self.names else ()
        geography = self.geography.take(positions) if self.geography else None
        groupings = {column: tuple(cells[zone] for zone in positions) for column, cells in self.groupings.items()}
        return KnownZones(ids, self.distance[np.ix_(positions, positions)], geography, self.geodesic, names, groupings)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """A city to design for: its zones, and the distances and trips between them.

    `read_problem` makes one from files. One that is made from arrays drops no zone and keeps their order. Distances and
    trips may differ by direction, and the arrays' diagonals play no part in the design.

    Args:
        distance: An n × n array of the distance from each zone (row) to each other (column), in `unit`.
        demand: An n × n array of the trips from each zone to each other.
        zone_ids: A different id for each zone. By default they are "0", "1" and so on.
        unit: The unit of `distance`, such as "km" or "min".
        account: What became of the trips in the files. By default it is made from `demand`.

    Attributes:
        distance: The n × n distances, in `unit`: the paper's t. The array is read-only.
        demand: The n × n trips, with zeros on the diagonal: the paper's d. The array is read-only.
        unit: The unit of the distances, and of every figure whose name ends in `_km`.
        account: An `Account` of what became of every trip.
        known: The designed zones and those with no trips, with their names, distances and outlines.

    Raises:
        InputError: If the arrays are not square and of one size, hold a value that is negative or not finite, or have
            fewer than two zones; or if `zone_ids` are not n different ids.
    """

    distance: Floats
    demand: Floats
    unit: str
    account: Account
    known: KnownZones

    def __init__(
        self,
        distance: ArrayLike | KnownZones,
        demand: ArrayLike,
        *,
        zone_ids: Sequence[str] | None = None,
        unit: str = "km",
        account: Account | None = None,
    ) -> None:
        if isinstance(distance, KnownZones):  # from a reader: the first `len(demand)` of them are designed
            known = distance
            designed = len(np.asarray(demand))
            _, trips = _checked(known.distance[:designed, :designed], demand)
        else:
            lengths, trips = _checked(distance, demand)
            np.fill_diagonal(lengths, 0)
            known = KnownZones(_checked_ids(zone_ids, len(trips)), lengths)
        intrazonal = float(trips.trace())
        np.fill_diagonal(trips, 0)
        used = float(trips.sum())
        lengths = np.ascontiguousarray(known.distance[: len(trips), : len(trips)])
        for array in (lengths, trips, known.distance):
            array.setflags(write=False)
        account = account or Account(used + intrazonal, used, intrazonal)
        vars(self).update(distance=lengths, demand=trips, unit=unit, account=account, known=known)

    def __repr__(self) -> str:
        return f"Problem({self.zones} zones, {self.account.used:,.0f} trips)"

    @property
    def zones(self) -> int:
        """The number of zones in the design."""
        return len(self.demand)

    @property
    def zone_ids(self) -> tuple[str, ...]:
        """The id of each zone in the design, in the order of their positions."""
        return self.known.ids[: self.zones]

    @property
    def zone_names(self) -> tuple[str, ...]:
        """What to call each zone in the design: its name, or else its id. A shared name is followed by the id."""
        return self.known.labels[: self.zones]

    @property
    def empty_zone_ids(self) -> tuple[str, ...]:
        """The ids of the zones left out for having no trips. Their positions follow the designed zones'."""
        return self.known.ids[self.zones :]

    @cached_property
    def lower_bound(self) -> float:
        """The passenger-km with every link built. No network that carries every trip has fewer.

        Where the distances come from a model's network that lets no path through a zone, every trip takes its own
        link. A design can then have fewer, since its passengers may change at a zone.
        """
        if any(notice.code == NO_WAY_THROUGH_ZONES for notice in self.account.notices):
            return float(np.vdot(self.demand, self.distance))
        return self.least_passenger_km

    @cached_property
    def least_passenger_km(self) -> float:
        """With every link built, and changes at any zone. Proofs rest on this."""
        shortest = self.distance if self.known.geodesic else closure(self.distance)
        return float(np.vdot(self.demand, shortest))

    @cached_property
    def symmetric(self) -> bool:
        """Whether every distance is the same both ways."""
        return bool(np.array_equal(self.distance, self.distance.T))

    @cached_property
    def link_length(self) -> Floats:
        """The n × n lengths of two-way links, in `unit`: the mean of the two directions."""
        mean = self.distance if self.symmetric else (self.distance + self.distance.T) / 2
        mean.setflags(write=False)
        return mean

    @cached_property
    def _positions(self) -> dict[str, int]:
        by_name = {name: position for position, name in enumerate(self.known.labels)}
        by_id = {zone: position for position, zone in enumerate(self.known.ids)}
        return by_name | by_id  # an id wins over another zone's name

    def position(self, zone: Zone) -> int:
        """Find a zone's row and column in the problem's arrays.

        Args:
            zone: Its id or else its name (a string), or its position (an integer).

        Returns:
            The position, from 0.

        Raises:
            InputError: If there is no such zone. The message suggests the closest.
        """
        if isinstance(zone, int | np.integer) and 0 <= zone < len(self.known.ids):
            return int(zone)
        if isinstance(zone, str) and zone in self._positions:
            return self._positions[zone]
        folded = {known.casefold(): known for known in self._positions}
        close = [folded[key] for key in get_close_matches(str(zone).casefold(), folded)]
        hint = f"Did you mean {listing(close)}?" if close else f"The ids look like {listing(self.known.ids, 3)}."
        raise InputError(f"There is no zone {zone!r}. {hint}")


def with_zone_names(problem: Problem, names: Mapping[str, str]) -> Problem:
    """The same problem, with its zones named. `names` maps a zone's id to its name."""
    listed = tuple(" ".join(names.get(zone, "").split()) for zone in problem.known.ids)
    known = replace(problem.known, names=listed if any(listed) else ())
    return Problem(known, problem.demand, unit=problem.unit, account=problem.account)


def as_read(problem: Problem) -> Problem:
    """Before any zones were merged, or left out as the fringe."""
    return problem.known.source or problem


def trip_ends(problem: Problem) -> Floats:
    """The trips that start or end in each known zone."""
    ends = problem.demand.sum(axis=0) + problem.demand.sum(axis=1)
    return np.pad(ends, (0, len(problem.known.ids) - problem.zones))


def once_per_problem(function: Callable[[Problem], T]) -> Callable[[Problem], T]:
    """Keep a function's result for as long as its problem lives. The result must not refer to the problem."""
    results: WeakKeyDictionary[Problem, T] = WeakKeyDictionary()

    @wraps(function)
    def kept(problem: Problem) -> T:
        if problem not in results:
            results[problem] = function(problem)
        return results[problem]

    return kept


def located(problem: Problem, purpose: str) -> Geography:
    """Where the zones are. If that is not known, an InputError says that `purpose`, such as "a map", needs it."""
    if problem.known.geography is None:
        raise InputError(f"The zones' positions are needed for {purpose}. Make the problem with read_problem.")
    return problem.known.geography


def _checked_ids(given: Sequence[str] | None, zones: int) -> tuple[str, ...]:
    ids = tuple(str(zone) for zone in (range(zones) if given is None else given))
    if len(ids) != zones or len(set(ids)) != zones:
        raise InputError(f"zone_ids must be {zones} different ids, one for each zone.")
    return ids


def _checked(distance: ArrayLike, demand: ArrayLike) -> tuple[Floats, Floats]:
    try:
        lengths = np.array(distance, dtype=np.float64, order="C")
        trips = np.array(demand, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"distance and demand must be arrays of numbers: {error}") from None
    faults = []
    for name, array in (("distance", lengths), ("demand", trips)):
        if array.ndim != 2 or array.shape[0] != array.shape[1]:
            faults.append(f"{name} must be a square array, but its shape is {array.shape}.")
            continue
        bad = np.argwhere(~np.isfinite(array) | (array < 0))
        if len(bad):
            i, j = bad[0]
            faults.append(f"{name}[{i}, {j}] is {array[i, j]}, but every value must be finite and not negative.")
    if not faults and lengths.shape != trips.shape:
        faults.append(f"distance has {len(lengths)} zones and demand has {len(trips)}: they must be the same.")
    if not faults and len(trips) < 2:
        faults.append("A network needs at least two zones.")
    if faults:
        raise InputError(" ".join(faults))
    return lengths, trips
