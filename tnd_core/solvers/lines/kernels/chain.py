"""The data of one run of simulated annealing, called a chain, and the penalties that steer it.

A chain holds its current plan, and the best plan that it has met. It minimises

    perceived minutes of a mean trip + a penalty on vehicles + a penalty on crowding.

The fleet and the capacity are relaxed in the manner of Lagrange, because the way from one good plan to the next
often leads through plans that break them. Each penalty rises a little after every step that ends with its limit
broken, and falls while the limit has slack, so the chain stays near the limit and crosses it often.

The other constraints are counted as violations: a pair of zones that must be joined and is not, a required link
with no line, and each zone that a line is short of its least number. A chain never lets that count grow.

Invariant: a plan is kept as the best only if it has no violations and is within the fleet. Where the trips are
assigned, it must also be within the capacity.
"""

import math
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints, helper
from tnd_core.solvers.lines.kernels.crowding import NeededFrequency
from tnd_core.solvers.lines.kernels.journeys import Journeys, Passengers
from tnd_core.solvers.lines.kernels.line_table import NONE, Graph, Limits, LineTable, copy_line
from tnd_core.solvers.lines.kernels.random_numbers import uniform
from tnd_core.solvers.lines.kernels.scoring import ScoringScratch

_PENALTY_STEP = 0.01  # the share by which a penalty moves after a step
_FLEET_SLOPE = 0.15  # a vehicle's penalty is this share higher above the fleet, and this share lower below it

# The entries of `Chain.state`. They are in an array because a kernel cannot assign to the field of a tuple.
MINUTES = 0  # perceived, of a mean trip on the current plan
VIOLATIONS = 1  # of the current plan
VEHICLES = 2  # that the current plan needs, without its fixed lines
SHORTFALL = 3  # vehicles a minute that its lines lack to carry their loads
BEST_MINUTES = 4  # of the best plan; infinite until there is one
VEHICLE_PENALTY = 5  # minutes for each vehicle
CROWDING_PENALTY = 6  # minutes for each unit of SHORTFALL
STATE_SIZE = 7


class LineInstance(NamedTuple):
    """A line-planning problem as kernels read it. All chains share it, and none writes to it."""

    graph: Graph  # where lines may go
    limits: Limits  # what they must keep to
    passengers: Passengers  # the trips, and what passengers make of waits and transfers
    must_join: Ints  # [pair]: an origin and a destination that must have a journey
    required: Flags  # [link]: whether it must carry a line


class Chain(NamedTuple):
    """All that a run carries from one call of `anneal` to the next."""

    lines: LineTable  # the current plan
    best: LineTable  # the best plan so far; empty while BEST_MINUTES is infinite
    state: Floats  # indexed by MINUTES and the other constants above
    random: Ints  # the state of its random numbers


class Scratch(NamedTuple):
    """Working arrays. `anneal` fills them afresh, so one set serves every chain that a thread runs."""

    journeys: Journeys  # on the lines that a step leaves in place
    scoring: ScoringScratch  # for scoring candidates against those journeys
    cut_off: Ints  # the numbers of the pairs in `must_join` that those lines do not join
    link_frequency: Floats  # [link]: vehicles a minute on those lines
    needed: NeededFrequency  # by the loads of the last assignment that was accepted
    link_loads: Floats  # [link, direction]: the share of all trips on it
    removed: LineTable  # the one or two lines that the step took out, as they were


class AnnealingParams(NamedTuple):
    """The settings for one call of `anneal`."""

    temperature: float  # minutes; at 0, no worse plan is accepted
    work: int  # how long to go on, in counted operations, which unlike seconds are the same on every run
    assigns: bool  # whether a whole assignment confirms or undoes each step
    unscreened_share: float  # of steps that take the first valid move, and leave it to the assignment to judge
    most_crowding_penalty: float  # the ceiling on CROWDING_PENALTY; the floor is a hundredth of it


@helper
def over_fleet(limits: Limits, vehicles: float) -> bool:
    return limits.fleet != NONE and vehicles > limits.fleet


@helper
def fleet_penalty(limits: Limits, state: Floats, vehicles: float) -> float:
    """In minutes. A vehicle counts for more above the fleet than below it, which holds the plan near the fleet."""
    excess = vehicles - limits.fleet
    return state[VEHICLE_PENALTY] * (excess + _FLEET_SLOPE * abs(excess))


@helper
def acceptance_threshold(params: AnnealingParams, random: Ints) -> float:
    """Draw the minutes by which a candidate may be worse, and still be accepted.

    This is Metropolis's rule: a loss of x is accepted with a probability of exp(-x / temperature).
    """
    return -params.temperature * math.log(1 - uniform(random))


@helper
def adjust_penalties(limits: Limits, state: Floats, params: AnnealingParams) -> None:
    """Raise the penalty of each limit that the current plan breaks, and lower that of each with slack."""
    if limits.fleet != NONE:
        excess = state[VEHICLES] - limits.fleet
        # Far from the fleet, the penalty moves up to four times as fast.
        urgency = min(max(20 * excess / (limits.fleet + 1), -3.0), 3.0)
        step = _PENALTY_STEP * (np.sign(excess) + urgency)
        state[VEHICLE_PENALTY] = min(max(state[VEHICLE_PENALTY] * (1 + step), 1e-9), 1e4)
    if params.assigns:
        step = _PENALTY_STEP if state[SHORTFALL] else -_PENALTY_STEP / 2
        ceiling = params.most_crowding_penalty
        state[CROWDING_PENALTY] = min(max(state[CROWDING_PENALTY] * (1 + step), ceiling / 100), ceiling)


@helper
def keep_best(chain: Chain, rows: int, minutes: float) -> None:
    """Make the current plan the chain's best."""
    for row in range(rows):
        copy_line(chain.lines, row, chain.best, row)
    chain.state[BEST_MINUTES] = minutes
