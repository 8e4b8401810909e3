"""Lines with their headways, and what follows from them: journeys, loads and vehicles."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise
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
    """A path of zones, run at one headway.

    Attributes:
        zones: The zones that it calls at in turn, by id, name or position. In a `Plan`, they are positions.
        headway: The minutes between vehicles.
        one_way: Whether it runs only in the order of `zones`. Such a line may call at a zone twice.
        name: What to call it. If this is blank, a plan names it after its ends.

    Raises:
        InputError: If it has fewer than two zones, or the headway is not a number above 0.
    """

    zones: Sequence[Zone]
    headway: float
    one_way: bool = False
    name: str = ""

    def __post_init__(self) -> None:
        is_list = isinstance(self.zones, Iterable) and not isinstance(self.zones, str)
        zones = tuple(self.zones) if is_list else ()
        if len(zones) < 2:
            raise InputError(
                f"A line needs a list of two zones or more, such as ['City', 'Deakin'], not {self.zones!r}."
            )
        if fault := HEADWAY.fault(self.headway):
            raise InputError(fault)
        object.__setattr__(self, "zones", zones)

    @property
    def directions(self) -> list[list[int]]:
        """For a line of a plan: the positions of its zones, in each direction that it runs."""
        zones = [int(zone) for zone in self.zones]
        return [zones] if self.one_way else [zones, zones[::-1]]


def placed(problem: Problem, line: Line) -> Line:
    """The line with positions for its zones. Refuses one that cannot be run."""
    names = problem.known.labels
    # A search makes many plans whose zones are positions already, and looking each one up would slow it.
    zones = [zone if type(zone) is int and 0 <= zone < len(names) else problem.position(zone) for zone in line.zones]
    if len(set(zones)) < len(zones):
        # A one-way line may come back to a zone, but not call at it twice running.
        calls = zones if line.one_way else sorted(zones)
        repeats = [a for a, b in pairwise(calls) if a == b]
        if repeats:
            raise InputError(f"A line calls at '{names[repeats[0]]}' twice. Take one call out, or make it two lines.")
    has_way = np.isfinite(problem.known.distance[zones[:-1], zones[1:]])
    if not has_way.all():
        gap = has_way.argmin()
        a, b = zones[gap : gap + 2]
        raise InputError(f"Your distances give no way from '{names[a]}' to '{names[b]}'. Take the line another way.")
    return replace(line, zones=zones)


def ride_minutes(problem: Problem, zones: Sequence[int], service: Service) -> Floats:
    """The minutes from each of `zones` to the next."""
    return problem.known.distance[zones[:-1], zones[1:]] * service.minutes_per(problem.unit)


@dataclass(frozen=True, init=False, repr=False)
class Plan:
    """A set of lines, with what passengers get from them and what they take to run.

    Passengers follow Spiess and Florian's optimal strategies: they board the first to come of the lines worth taking.
    Minutes are means over the trips that the plan carries, and NaN if it carries none.

    Args:
        problem: The city.
        lines: Any lines. They need not carry every trip, or keep to the limits in `service`.
        service: The assumptions. By default they are those of `Service()`.

    Attributes:
        problem: The city.
        lines: The lines, with positions for their zones.
        service: The assumptions by which it is scored.

    Raises:
        InputError: If `lines` holds anything but lines; if a line names an unknown zone, calls at one twice where it
            may not, or joins two with no way between them; or if the problem's unit gives no ride times.
    """

    problem: Problem
    lines: tuple[Line, ...]
    service: Service

    def __init__(self, problem: Problem, lines: Iterable[Line], service: Service | None = None) -> None:
        lines = [lines] if isinstance(lines, Line) else list(lines)
        service = service or Service()
        if not all(isinstance(line, Line) for line in lines):
            raise InputError("A plan takes a list of lines, such as [Line(['City', 'Deakin'], 10)].")
        service.minutes_per(problem.unit)  # this refuses a unit that gives no ride times
        vars(self).update(problem=problem, lines=tuple(placed(problem, line) for line in lines), service=service)

    def __repr__(self) -> str:
        loads = "" if self.service.checks_capacity else "; capacity not checked"
        minutes = f"{self.perceived_minutes:.2f} minutes a trip"
        return f"Plan({len(self.lines)} lines, {self.vehicles} vehicles, {minutes}{loads})"

    def moved_to(self, problem: Problem) -> "Plan":
        """Run the same lines in another problem.

        Args:
            problem: One whose zones have the same ids.

        Returns:
            A plan that is scored on that problem's trips and distances.

        Raises:
            InputError: If that problem lacks a zone of a line, or a way between two.
        """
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
        ride[first_call[1:] - 1] = 0  # no ride follows a run's last call
        frequency = np.array([1 / headway for _, headway in runs], float)
        return Runs(first_call, frequency, calls, ride)

    @cached_property
    def _riders(self) -> "Assignment":
        from tnd_core.passengers.assignment import assign, assignment_arrays, padded

        runs = self._runs
        zones = max(self.problem.zones, int(runs.zone.max(initial=0)) + 1)
        results, space = assignment_arrays(zones, len(runs.zone))
        assign(
            runs._replace(ride=runs.ride.copy()),
            len(runs.frequency),
            padded(self.problem.demand, zones),
            float(self.service.wait_weight),
            float(self.service.transfer_penalty),
            results,
            space,
        )
        for array in results:
            array.setflags(write=False)
        return results

    def _by_direction(self, values: Floats) -> list[list[Floats]]:
        """Values for each call, split by line and then by direction, with one for each link."""
        runs = (values[start : end - 1] for start, end in pairwise(self._runs.first_call))
        by_line = []
        for line in self.lines:
            directions = 1 if line.one_way else 2
            by_line.append(list(islice(runs, directions)))
        return by_line

    @property
    def minutes(self) -> Floats:
        """The n × n perceived minutes between zones. They are infinite where the lines give no way."""
        return self._riders.minutes[: self.problem.zones, : self.problem.zones]

    @cached_property
    def uncarried_trips(self) -> float:
        """The number of trips for which the lines give no way."""
        return float(self.problem.demand[np.isinf(self.minutes)].sum())

    def _per_trip(self, amount: float) -> float:
        return float(amount / (self._riders.starting.sum() or np.nan))

    @cached_property
    def perceived_minutes(self) -> float:
        """The mean minutes of a trip as felt: the ride, the wait times its weight, and a penalty for each transfer."""
        return self._per_trip((self.problem.demand * np.where(np.isinf(self.minutes), 0, self.minutes)).sum())

    @property
    def ride_minutes(self) -> float:
        """The mean minutes that a trip spends aboard."""
        return self._per_trip((self._riders.aboard * self._runs.ride).sum())

    @property
    def wait_minutes(self) -> float:
        """The mean minutes that a trip spends waiting, at its start and at transfers, with no weight."""
        return self._per_trip(self._riders.waited.sum())

    @property
    def change_shares(self) -> tuple[float, ...]:
        """The shares of the carried trips, from 0 to 1, with no transfer, one transfer, two and so on."""
        return tuple(self._per_trip(trips) for trips in np.trim_zeros(self._riders.by_transfers, "b"))

    @cached_property
    def _round_trips(self) -> list[float]:
        rides = self._by_direction(self._runs.ride)
        return [sum(float(ride.sum()) for ride in both) * (1 + self.service.layover) for both in rides]

    @cached_property
    def line_vehicles(self) -> tuple[float, ...]:
        """The vehicles that each line needs. One-way lines share vehicles, so theirs are not rounded up."""
        vehicles = []
        for line, round_trip in zip(self.lines, self._round_trips, strict=True):
            needed = round_trip / line.headway
            vehicles.append(needed if line.one_way else whole_vehicles(needed))
        return tuple(vehicles)

    @cached_property
    def vehicles(self) -> int:
        """The fleet that the lines need. Each two-way line is rounded up alone, and the one-way lines together."""
        return whole_vehicles(sum(self.line_vehicles)) if self.lines else 0

    @property
    def _running_minutes(self) -> float:
        return 60 * float(np.repeat(self._runs.frequency, np.diff(self._runs.first_call)) @ self._runs.ride)

    @property
    def vehicle_hours(self) -> float:
        """The vehicle-hours, with layover, in one hour at these headways."""
        return self._running_minutes * (1 + self.service.layover) / 60

    @property
    def vehicle_km(self) -> float | None:
        """The vehicle-km in one hour at these headways, always in km. It is None where the distances are times."""
        return self._running_minutes * self.service.speed_kmh / 60 if km_per(self.problem.unit) else None

    @cached_property
    def link_trips(self) -> list[list[Floats]]:
        """The trips aboard over the whole period of the demand, by line, then direction, then link."""
        return self._by_direction(self._riders.aboard)

    def _per_vehicle(self, line: Line, trips: Floats) -> Floats:
        return trips / (self.service.trip_hours or np.nan) * line.headway / 60

    @cached_property
    def peak_loads(self) -> Floats:
        """The passengers in each line's fullest vehicle in the peak hour. They are NaN without `trip_hours`."""
        pairs = zip(self.lines, self.link_trips, strict=True)
        return np.array([self._per_vehicle(line, np.concatenate(trips)).max() for line, trips in pairs], float)

    @property
    def overloaded(self) -> list[int]:
        """The positions in `lines`, from 0, of the lines that are over capacity."""
        return np.flatnonzero(self.peak_loads > (self.service.capacity or np.inf) * (1 + ALLOWANCE)).tolist()

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each line's own name, or else its two ends and its main hub."""
        uses = Counter[str]()
        names = []
        for line in self.lines:
            name = line.name or self._name_from_zones(line)
            uses[name] += 1
            names.append(name if uses[name] == 1 else f"{name} ({uses[name]})")
        return tuple(names)

    def _name_from_zones(self, line: Line) -> str:
        labels = self.problem.known.labels
        first, *between, last = line.directions[0]
        ends = f"{labels[first]} – {labels[last]}"
        if not between:
            return ends
        hub = max(between, key=lambda zone: (self._riders.transferring[zone], self._riders.starting[zone]))
        return f"{ends} via {labels[hub]}"

    @cached_property
    def network(self) -> Network:
        """The `Network` of the links that carry a line."""
        return Network(self.problem, [link for line in self.lines for link in pairwise(line.zones)])

    def outcome(self) -> Outcome:
        """Put the plan in the form in which designs are compared.

        Returns:
            The perceived minutes of each trip, and the plan's vehicles.
        """
        flows = Flows.between_zones(self.problem)
        minutes = self.minutes[flows.origin, flows.destination]
        return Outcome(Measure.PERCEIVED_MINUTES, "min", flows, minutes, self.vehicles)

    def to_frame(self) -> pd.DataFrame:
        """List the lines.

        Returns:
            A table with one row for each line, in the order of `lines`.

            - `line`: Its number, from 1.
            - `name`: Its own name, or else its two ends and its main hub.
            - `headway`: The minutes between vehicles.
            - `run_minutes`: The minutes from end to end in the slower direction, without layover.
            - `vehicles`: The vehicles that it needs. For a one-way line this is not rounded up.
            - `peak_load`: The passengers in its fullest vehicle in the peak hour, or NaN without `trip_hours`.
            - `one_way`: Whether it runs in one direction only.
        """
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
        """List the lines with their shapes.

        Returns:
            The table of `to_frame`, with one more column.

            - `geometry`: The line's outward course in WGS84, or None where the zones have no coordinates.
        """
        geography = self.problem.known.geography
        courses = [geography.course(line.directions[0]) if geography else None for line in self.lines]
        return gpd.GeoDataFrame(self.to_frame(), geometry=gpd.GeoSeries(courses), crs=WGS84)

    def loads(self) -> pd.DataFrame:
        """List the passengers along each line.

        Returns:
            A table with one row for each link of each line, in each direction.

            - `line`: The line's number, from 1.
            - `direction`: "out", in the order of the line's zones, or "back".
            - `from_zone`, `to_zone`: The ids of the link's ends, in the direction of travel.
            - `trips`: The trips aboard, over the whole period of the demand.
            - `load`: The passengers in a vehicle in the peak hour, or NaN without `trip_hours`.
        """
        ids = self.problem.known.ids
        rows = []
        for number, (line, line_trips) in enumerate(zip(self.lines, self.link_trips, strict=True), 1):
            for direction, zones, aboard in zip(("out", "back"), line.directions, line_trips, strict=False):
                loads = self._per_vehicle(line, aboard)
                for (a, b), trips, load in zip(pairwise(zones), aboard, loads, strict=True):
                    rows.append((number, direction, ids[a], ids[b], trips, load))
        return pd.DataFrame(rows, columns=["line", "direction", "from_zone", "to_zone", "trips", "load"])

    def boardings(self) -> pd.DataFrame:
        """List the boardings at each zone, over the whole period of the demand.

        Returns:
            A table indexed by position, with one row for each zone that is in the design or on a line.

            - `zone`: Its id.
            - `boardings`: The passengers who board there, at the start of a trip or at a transfer.
            - `changes`: How many of those boardings are transfers.
        """
        zones = np.union1d(np.arange(self.problem.zones), self._runs.zone)
        transfers = self._riders.transferring[zones]
        boardings = self._riders.starting[zones] + transfers
        ids = [self.problem.known.ids[zone] for zone in zones]
        return pd.DataFrame({"zone": ids, "boardings": boardings, "changes": transfers}, index=zones)
