"""What a chain of annealing holds, and the prices that steer it.

A vehicle has a price, which rises while the plan is over the fleet and falls while it is under. So has crowding.
"""

import math
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, helper
from tnd_core.solvers.lines.kernels.crowding import Needs
from tnd_core.solvers.lines.kernels.journeys import Journeys, Riders
from tnd_core.solvers.lines.kernels.pricing import Additions
from tnd_core.solvers.lines.kernels.slots import (
    NONE,
    Graph,
    Limits,
    Lines,
    chance,
    copy_line,
)

_PRICE_STEP, _KINK = 0.01, 0.15

# A chain's figures. Those of its best plan start at infinity.
MINUTES, FAULTS, VEHICLES, LACKING, BEST, VEHICLE_PRICE, CROWDING_PRICE = range(FIGURES := 7)


class City(NamedTuple):
    graph: Graph
    limits: Limits
    riders: Riders
    must_join: Ints  # pairs of zones
    required: Flags  # for each link


class Chain(NamedTuple):
    lines: Lines
    best: Lines  # with no faults, within the fleet and the capacity
    figures: Floats
    random: Ints


class Room(NamedTuple):
    table: Journeys
    new: Additions
    cut_off: Ints  # the pairs that must be joined, and that the other lines do not join
    offered: Floats  # vehicles a minute on each link, by the other lines
    needs: Needs
    flows: Floats
    before: Lines  # the visited lines as they were


class Pace(NamedTuple):
    temperature: float
    work: int
    exact: bool  # assign the trips after every visit
    blind: float  # the share of visits that make one change, for the assignment alone to judge
    dearest: float  # that crowding may become, for now


@helper
def over_fleet(limits: Limits, fleet: float) -> bool:
    return limits.fleet != NONE and fleet > limits.fleet


@helper
def charge(limits: Limits, figures: Floats, fleet: float) -> float:
    """A vehicle costs a little more above the fleet than below it, which holds the plan near it."""
    beyond = fleet - limits.fleet
    return figures[VEHICLE_PRICE] * (beyond + _KINK * abs(beyond))


@helper
def allowance(pace: Pace, random: Ints) -> float:
    """How much worse a change may be, and still be taken."""
    return -pace.temperature * math.log(1 - chance(random))


@helper
def adjust_prices(limits: Limits, figures: Floats, pace: Pace) -> None:
    if limits.fleet != NONE:
        beyond = figures[VEHICLES] - limits.fleet
        step = _PRICE_STEP * (np.sign(beyond) + min(max(20 * beyond / (limits.fleet + 1), -3.0), 3.0))
        figures[VEHICLE_PRICE] = min(max(figures[VEHICLE_PRICE] * (1 + step), 1e-9), 1e4)
    if pace.exact:
        figures[CROWDING_PRICE] = min(
            max(figures[CROWDING_PRICE] * (1 + _PRICE_STEP * (1 if figures[LACKING] else -0.5)), pace.dearest / 100),
            pace.dearest,
        )


@helper
def keep_best(chain: Chain, slots: int, minutes: float) -> None:
    for slot in range(slots):
        copy_line(chain.lines, slot, chain.best, slot)
    chain.figures[BEST] = minutes
