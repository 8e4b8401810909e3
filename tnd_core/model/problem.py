"""A city to design for: zones, distances and demand."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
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
from tnd_core.passengers.paths import closure
from tnd_core.phrases import listing

T = TypeVar("T")
Zone = int | str  # a position, or an id

MAX_ZONES, MOST_EMPTY_ZONES = 10_000, 1000  # from files: in the design, and known beside it


@dataclass(frozen=True, eq=False)
class KnownZones:
    """The designed zones, followed by those left out for having no trips."""

    ids: tuple[str, ...]
    distance: Floats
    geography: Geography | None = None
    geodesic: bool = False  # `distance` was measured from `geography`
    names: tuple[str, ...] = ()  # none, or one for each id; blank where a zone has none

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """What people read: a zone's name, with its id where that alone would not tell it from another."""
        names = [name or zone for zone, name in zip(self.ids, self.names or self.ids, strict=True)]
        uses = Counter(names)
        pairs = zip(self.ids, names, strict=True)
        return tuple(name if uses[name] == 1 or name == zone else f"{name} ({zone})" for zone, name in pairs)

    def take(self, positions: Ints) -> "KnownZones":
        ids, names = (tuple(texts[zone] for zone in positions) if texts else () for texts in (self.ids, self.names))
        geography = self.geography and self.geography.take(positions)
        return KnownZones(ids, self.distance[np.ix_(positions, positions)], geography, self.geodesic, names)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """`distance` (the paper's t) and `demand` (d) between n zones, as two n x n arrays.

    Both may differ by direction. Their diagonals play no part in the design.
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
        """Readers give their `account`, and KnownZones whose first `len(demand)` are designed."""
        if isinstance(distance, KnownZones):
            known, designed = distance, len(np.asarray(demand))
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
        return self.known.ids[: self.zones]

    @property
    def zone_names(self) -> tuple[str, ...]:
        """What to call each zone: its name, or else its id."""
        return self.known.labels[: self.zones]

    @property
    def empty_zone_ids(self) -> tuple[str, ...]:
        return self.known.ids[self.zones :]

    @cached_property
    def lower_bound(self) -> float:
        """Passenger-km with every link built."""
        shortest = self.distance if self.known.geodesic else closure(self.distance)
        return float(np.vdot(self.demand, shortest))

    @cached_property
    def symmetric(self) -> bool:
        """Whether every distance is the same both ways."""
        return bool(np.array_equal(self.distance, self.distance.T))

    @cached_property
    def link_length(self) -> Floats:
        """The mean of the two directions."""
        mean = self.distance if self.symmetric else (self.distance + self.distance.T) / 2
        mean.setflags(write=False)
        return mean

    @cached_property
    def _positions(self) -> dict[str, int]:
        texts = (self.known.labels, self.known.ids)  # an id wins over another zone's name
        return {zone: position for each in texts for position, zone in enumerate(each)}

    def position(self, zone: Zone) -> int:
        """The position of a zone given by id or name (a string) or by position (an integer)."""
        if isinstance(zone, int | np.integer) and 0 <= zone < len(self.known.ids):
            return int(zone)
        if isinstance(zone, str) and zone in self._positions:
            return self._positions[zone]
        folded = {known.casefold(): known for known in self._positions}
        close = [folded[key] for key in get_close_matches(str(zone).casefold(), folded)]
        hint = f"Did you mean {listing(close)}?" if close else f"The ids look like {listing(self.known.ids, 3)}."
        raise InputError(f"There is no zone {zone!r}. {hint}")


def with_zone_names(problem: Problem, names: Mapping[str, str]) -> Problem:
    """`names` are by id."""
    listed = tuple(" ".join(names.get(zone, "").split()) for zone in problem.known.ids)
    known = replace(problem.known, names=listed if any(listed) else ())
    return Problem(known, problem.demand, unit=problem.unit, account=problem.account)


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
        lengths, trips = (np.array(values, dtype=np.float64, order="C") for values in (distance, demand))
    except (TypeError, ValueError) as error:
        raise InputError(f"distance and demand must be arrays of numbers: {error}") from None
    faults = []
    for name, array in (("distance", lengths), ("demand", trips)):
        if array.ndim != 2 or array.shape[0] != array.shape[1]:
            faults.append(f"{name} must be a square array, but its shape is {array.shape}.")
        elif len(bad := np.argwhere(~(np.isfinite(array) & (array >= 0)))):
            i, j = bad[0]
            faults.append(f"{name}[{i}, {j}] is {array[i, j]}, but every value must be finite and not negative.")
    if not faults and lengths.shape != trips.shape:
        faults.append(f"distance has {len(lengths)} zones and demand has {len(trips)}: they must be the same.")
    if not faults and len(trips) < 2:
        faults.append("A network needs at least two zones.")
    if faults:
        raise InputError(" ".join(faults))
    return lengths, trips
