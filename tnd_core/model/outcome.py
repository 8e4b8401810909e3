"""What passengers get from a design, in the one form in which any two designs are compared."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

import numpy as np

from tnd_core.compiled import Floats, Ints
from tnd_core.model.problem import Problem


class Measure(StrEnum):
    """What a trip's cost is. Each value ends the names of the columns that hold such costs."""

    DISTANCE = "km"  # along the shortest path, in the problem's own unit. The design's size is its length
    PERCEIVED_MINUTES = "minutes"  # with waiting and transfers. The design's size is its vehicles


@dataclass(frozen=True, eq=False)
class Flows:
    """Trips between places. The three arrays have one entry for each flow.

    Attributes:
        place_ids: The id of each place.
        place_names: What people call each place.
        origin: The position of the place where the flow starts.
        destination: The position of the place where it ends.
        trips: The number of trips in the flow.
    """

    place_ids: tuple[str, ...]
    place_names: tuple[str, ...]
    origin: Ints
    destination: Ints
    trips: Floats

    @classmethod
    def between_zones(cls, problem: Problem) -> "Flows":
        """One flow for each ordered pair of zones that has trips, row by row."""
        origin, destination = np.nonzero(problem.demand)
        return cls(problem.zone_ids, problem.zone_names, origin, destination, problem.demand[origin, destination])


@dataclass(frozen=True, eq=False)
class Outcome:
    """What each trip costs on a design, and what the design takes to build or run.

    Attributes:
        measure: What the costs and the size are.
        unit: Of the costs.
        flows: The trips.
        costs: Of one trip in each flow. It is infinite where the design does not carry the flow.
        size: The design's length or its vehicles, as `measure` says.
    """

    measure: Measure
    unit: str
    flows: Flows
    costs: Floats
    size: float


class Comparable(Protocol):
    """Anything that can be held against another of its kind: such as a network or a plan of lines."""

    def outcome(self) -> Outcome: ...
