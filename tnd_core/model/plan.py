"""Lines with their headways, and what follows from them: journeys, loads and vehicles."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd

from tnd_core.compiled import Floats
from tnd_core.errors import InputError
from tnd_core.model.geography import WGS84
from tnd_core.model.network import Network
from tnd_core.model.outcome import Flows, Measure, Outcome
from tnd_core.model.problem import Problem, Zone
from tnd_core.model.service import ALLOWANCE, HEADWAY, Service, km_per, whole_vehicles

if TYPE_CHECKING:  # it loads numba, which a study with no lines need not wait for
    from tnd_core.passengers.assignment import Assignment, Runs


@dataclass(frozen=True)
class Line:
    """A path of zones, run both ways every `headway` minutes. One that is `one_way` may call at a zone twice."""

    zones: Sequence[Zone]
    headway: float
    one_way: bool = False
    name: str = ""

    def __post_init__(self) -> None:
        if isinstance(self.zones, str) or not isinstance(self.zones, Iterable) or len(zones := tuple(self.zones)) < 2:
            raise InputError(
                f"A line needs a list of two zones or more, such as ['City', 'Deakin'], not {self.zones!r}."
            )
        if wrong := HEADWAY.fault(self.headway):
            raise InputError(wrong)
        vars(self)["zones"] = zones

    @property
    def directions(self) -> list[list[int]]:
        """For a plan's line: the positions in each direction that it runs."""
        zones = [int(zone) for zone in self.zones]
        return [zones] if self.one_way else [zones, zones[::-1]]


def placed(problem: Problem, line: Line) -> Line:
    """The line with positions for its zones. Refuses one that cannot be run."""
    ids = problem.known.labels
    zones = [zone if type(zone) is int and 0 <= zone < len(ids) else problem.position(zone) for zone in line.zones]
    if len(set(zones)) < len(zones):
        repeats = [a for a, b in pairwise(zones if line.one_way else sorted(zones)) if a == b]
        if repeats:
            raise InputError(f"A line calls at '{ids[repeats[0]]}' twice. Take one call out, or make it two lines.")
    if not (linked := np.isfinite(problem.known.distance[zones[:-1], zones[1:]])).all():
        a, b = (ids[zone] for zone in zones[linked.argmin() :][:2])
        raise InputError(f"Your distances give no way from '{a}' to '{b}'. Take the line another way.")
    return replace(line, zones=zones)


def ride_minutes(problem: Problem, zones: Sequence[int], service: Service) -> Floats:
    """From each of `zones` to the next."""
    return problem.known.distance[zones[:-1], zones[1:]] * service.minutes_per(problem.unit)


@dataclass(frozen=True, init=False, repr=False)
class Plan:
    """Any set of lines, scored by optimal strategies. Minutes are means over the trips that it carries."""

    problem: Problem
    lines: tuple[Line, ...]  # their zones are positions
    service: Service

    def __init__(self, problem: Problem, lines: Iterable[Line], service: Service | None = None) -> None:
        lines, service = [lines] if isinstance(lines, Line) else list(lines), service or Service()
        if not all(isinstance(line, Line) for line in lines):
            raise InputError("A plan takes a list of lines, such as [Line(['City', 'Deakin'], 10)].")
        service.minutes_per(problem.unit)
        vars(self).update(problem=problem, lines=tuple(placed(problem, line) for line in lines), service=service)

    def __repr__(self) -> str:
        loads = "" if self.service.checks_capacity else "; capacity not checked"
        minutes = f"{self.perceived_minutes:.2f} minutes a trip"
        return f"Plan({len(self.lines)} lines, {self.vehicles} vehicles, {minutes}{loads})"

    def moved_to(self, problem: Problem) -> "Plan":
        """The same lines for another problem, whose zones have the same ids."""
        ids = self.problem.known.ids
        lines = [replace(line, zones=[ids[zone] for zone in line.directions[0]]) for line in self.lines]
        return Plan(problem, lines, self.service)

    @cached_property
    def _runs(self) -> "Runs":
        from tnd_core.passengers.assignment import Runs

        runs = [(zones, line.headway) for line in self.lines for zones in line.directions]
        calls = np.array([zone for zones, _ in runs for zone in zones], np.int32)
        ride = self.problem.known.distance[calls, np.roll(calls, -1)] * self.service.minutes_per(self.problem.unit)
        first_call = np.cumsum([0, *(len(zones) for zones, _ in runs)])
        ride[first_call[1:] - 1] = 0
        return Runs(first_call, np.array([1 / headway for _, headway in runs], float), calls, ride)

    @cached_property
    def _riders(self) -> "Assignment":
        from tnd_core.passengers.assignment import assign, padded, room_for

        runs, service = self._runs, self.service
        zones = max(self.problem.zones, int(runs.zone.max(initial=0)) + 1)
        results, space = room_for(zones, len(runs.zone))
        weights = float(service.wait_weight), float(service.transfer_penalty)
        assign(
            runs._replace(ride=runs.ride.copy()),
            len(runs.frequency),
            padded(self.problem.demand, zones),
            *weights,
            results,
            space,
        )
        for array in results:
            array.setflags(write=False)
        return results

    def _by_direction(self, values: Floats) -> list[list[Floats]]:
        """Values for each call, split by line and then by direction, with one for each link."""
        runs = (values[start : end - 1] for start, end in pairwise(self._runs.first_call))
        return [[next(runs) for _ in range(2 - line.one_way)] for line in self.lines]

    @property
    def minutes(self) -> Floats:
        """Perceived minutes between each pair of zones, infinite where the lines give no way."""
        return self._riders.minutes[: self.problem.zones, : self.problem.zones]

    @cached_property
    def uncarried_trips(self) -> float:
        return float(self.problem.demand[np.isinf(self.minutes)].sum())

    def _per_trip(self, amount: float) -> float:
        return float(amount / (self._riders.starting.sum() or np.nan))

    @cached_property
    def perceived_minutes(self) -> float:
        """The ride, the wait times its weight, and the penalty for each change."""
        return self._per_trip((self.problem.demand * np.where(np.isinf(self.minutes), 0, self.minutes)).sum())

    @property
    def ride_minutes(self) -> float:
        return self._per_trip((self._riders.aboard * self._runs.ride).sum())

    @property
    def wait_minutes(self) -> float:
        return self._per_trip(self._riders.waited.sum())

    @property
    def change_shares(self) -> tuple[float, ...]:
        """The shares of the carried trips with 0, 1, 2, ... changes."""
        return tuple(self._per_trip(trips) for trips in np.trim_zeros(self._riders.by_changes, "b"))

    @cached_property
    def _round_trips(self) -> list[float]:
        rides = self._by_direction(self._runs.ride)
        return [sum(float(ride.sum()) for ride in both) * (1 + self.service.layover) for both in rides]

    @cached_property
    def line_vehicles(self) -> tuple[float, ...]:
        """Whole for a two-way line. One-way lines share vehicles, so theirs are fractions."""
        needs = ((line, minutes / line.headway) for line, minutes in zip(self.lines, self._round_trips, strict=True))
        return tuple(needed if line.one_way else whole_vehicles(needed) for line, needed in needs)

    @cached_property
    def vehicles(self) -> int:
        return whole_vehicles(sum(self.line_vehicles)) if self.lines else 0

    @property
    def _running_minutes(self) -> float:
        return 60 * float(np.repeat(self._runs.frequency, np.diff(self._runs.first_call)) @ self._runs.ride)

    @property
    def vehicle_hours(self) -> float:
        """In an hour at these headways, with layover."""
        return self._running_minutes * (1 + self.service.layover) / 60

    @property
    def vehicle_km(self) -> float | None:
        """In an hour at these headways. None where the problem has times and no lengths."""
        return self._running_minutes * self.service.speed_kmh / 60 if km_per(self.problem.unit) else None

    @cached_property
    def link_trips(self) -> list[list[Floats]]:
        """The trips aboard, by line, direction and link."""
        return self._by_direction(self._riders.aboard)

    def _per_vehicle(self, line: Line, trips: Floats) -> Floats:
        return trips / (self.service.trip_hours or np.nan) * line.headway / 60

    @cached_property
    def peak_loads(self) -> Floats:
        """Passengers in each line's fullest vehicle. NaN without `trip_hours`."""
        pairs = zip(self.lines, self.link_trips, strict=True)
        return np.array([self._per_vehicle(line, np.concatenate(trips)).max() for line, trips in pairs], float)

    @property
    def overloaded(self) -> list[int]:
        """The numbers of the lines that are over capacity, from 0."""
        return np.flatnonzero(self.peak_loads > (self.service.capacity or np.inf) * (1 + ALLOWANCE)).tolist()

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each line's own name, or else its two ends and its main hub."""
        ids, riders, seen, names = self.problem.known.labels, self._riders, Counter[str](), []
        for line in self.lines:
            first, *between, last = line.directions[0]
            hub = max(between, key=lambda zone: (riders.changing[zone], riders.starting[zone]), default=None)
            name = line.name or f"{ids[first]} – {ids[last]}" + ("" if hub is None else f" via {ids[hub]}")
            seen[name] += 1
            names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
        return tuple(names)

    @cached_property
    def network(self) -> Network:
        """The links that carry a line."""
        return Network(self.problem, [link for line in self.lines for link in pairwise(line.zones)])

    def outcome(self) -> Outcome:
        """The perceived minutes of each trip, in the form in which designs are compared."""
        flows = Flows.between_zones(self.problem)
        minutes = self.minutes[flows.origin, flows.destination]
        return Outcome(Measure.PERCEIVED_MINUTES, "min", flows, minutes, self.vehicles)

    def to_frame(self) -> pd.DataFrame:
        """One row a line, in the order of `lines`. `run_minutes` is one way."""
        return pd.DataFrame(
            {
                "line": np.arange(1, len(self.lines) + 1),
                "name": pd.array(self.names, dtype="str"),
                "headway": [float(line.headway) for line in self.lines],
                "run_minutes": [max(ride.sum() for ride in rides) for rides in self._by_direction(self._runs.ride)],
                "vehicles": self.line_vehicles,
                "peak_load": self.peak_loads,
                "one_way": [line.one_way for line in self.lines],
            }
        )

    def to_geodataframe(self) -> gpd.GeoDataFrame:
        """`to_frame` with each line's course in WGS84, or none where the zones have no positions."""
        geography = self.problem.known.geography
        courses = [geography and geography.course(line.directions[0]) for line in self.lines]
        return gpd.GeoDataFrame(self.to_frame(), geometry=gpd.GeoSeries(courses), crs=WGS84)

    def loads(self) -> pd.DataFrame:
        """One row for each link of each line, in each direction. `load` is per vehicle in the peak hour."""
        ids = self.problem.known.ids
        rows = [
            (number, way, ids[a], ids[b], trips, load)
            for number, (line, both) in enumerate(zip(self.lines, self.link_trips, strict=True), 1)
            for way, zones, aboard in zip(("out", "back"), line.directions, both, strict=False)
            for (a, b), trips, load in zip(pairwise(zones), aboard, self._per_vehicle(line, aboard), strict=True)
        ]
        return pd.DataFrame(rows, columns=["line", "direction", "from_zone", "to_zone", "trips", "load"])

    def boardings(self) -> pd.DataFrame:
        """One row a zone, indexed by position. `changes` are among the `boardings`."""
        zones = np.union1d(np.arange(self.problem.zones), self._runs.zone)
        starting, changing = self._riders.starting[zones], self._riders.changing[zones]
        names = [self.problem.known.ids[zone] for zone in zones]
        return pd.DataFrame({"zone": names, "boardings": starting + changing, "changes": changing}, index=zones)
