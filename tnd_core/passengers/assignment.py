"""Passengers on lines, by the optimal strategies of Spiess and Florian (1989).

At each zone a passenger boards the first to come of the lines worth taking, and waits half their combined headway.
A line is worth taking if the minutes to go once aboard are no more than those expected while still waiting. Between
equal choices a passenger stays aboard.

The paper settles one destination at a time, with a priority queue. Here sixteen are solved side by side, one in each
lane of a vector, and so in rounds: each round lets every journey have one more boarding, and every zone choose its
lines again, until nothing improves. A second pass then moves the trips forward, one boarding a round.

Invariant: a zone's minutes to go never rise from one round to the next, and are always those of a strategy that a
passenger could follow.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel, signed
from tnd_core.compiled.lanes import NARROW, aligned, bits, load, store, total, where

_TIE = 1e-9  # minutes
_SETTLED = 1 - 1e-14  # minutes that fall to no less than this share of what they were have not improved
_LEAST_RIDE = 1e-7  # minutes; where transfers are free, a ride of no time would let passengers circle for ever


class Runs(NamedTuple):
    """Lines, one direction at a time. A call is one place in a run's list of zones."""

    first_call: Ints  # [run]: where its calls start, and one more for the end
    frequency: Floats  # [run]: vehicles a minute
    zone: Ints  # [call]: where it is
    ride: Floats  # [call]: minutes to the run's next call


class Assignment(NamedTuple):
    """The results."""

    minutes: Floats  # [origin, destination]: perceived; infinite where there is no way
    aboard: Floats  # [call]: trips, on leaving it
    starting: Floats  # [zone]: trips that board there to start their journey
    transferring: Floats  # [zone]: trips that board there after another line
    waited: Floats  # [zone]: minutes, summed over the trips that board there
    by_transfers: Floats  # [k]: trips with k transfers


class AssignmentScratch(NamedTuple):
    """Working arrays. Each row has a lane for each of the destinations in hand."""

    onward: Floats  # [call]: minutes to go, for those who leave it aboard
    riding: Floats  # [call]: trips that leave it aboard
    transfer_penalty: Floats  # [zone]: minutes for alighting there, which is free at the destination
    alight: Floats  # [zone]: minutes to go, for those who alight there
    frequency: Floats  # [zone]: vehicles a minute, of the lines worth taking
    weighted: Floats  # [zone]: half the wait's weight + their `onward` times frequency; over `frequency`, minutes
    single: Floats  # [zone]: minutes to go by the best line alone
    waiting: Floats  # [zone]: the trips that wait there, over `frequency`; times a run's frequency, those that board it
    arriving: Floats  # [zone]: trips that have just alighted there, or that start there


def assignment_arrays(zones: int, calls: int) -> tuple[Assignment, AssignmentScratch]:
    """The arrays that `assign` writes to, for runs with at most this many calls in all."""

    def lanes(rows: int) -> Floats:
        return aligned(rows, NARROW, float)

    result = Assignment(
        minutes=aligned(zones, zones, float),
        aboard=np.zeros(calls),
        starting=np.zeros(zones + 1),
        transferring=np.zeros(zones + 1),
        waited=np.zeros(zones + 1),
        by_transfers=np.zeros(zones + 1),
    )
    scratch = AssignmentScratch(
        onward=lanes(calls),
        riding=lanes(calls),
        transfer_penalty=lanes(zones),
        alight=lanes(zones),
        frequency=lanes(zones),
        weighted=lanes(zones),
        single=lanes(zones),
        waiting=lanes(zones),
        arriving=lanes(zones),
    )
    return result, scratch


def padded(demand: Floats, zones: int) -> Floats:
    """Trips in the form that `assign` takes: a row for each of `zones`, made up to whole vectors."""
    trips = aligned(zones, zones, float)
    trips[: len(demand), : len(demand)] = demand
    return trips


@kernel
def assign(
    runs: Runs,
    run_count: int,
    demand: Floats,
    wait_weight: float,
    transfer_penalty: float,
    result: Assignment,
    scratch: AssignmentScratch,
) -> int:
    """Assign `demand` to the first `run_count` runs, and fill `result`. Returns the rounds that it took.

    Where waits and transfers are both free, rides of no time in `runs` are raised to `_LEAST_RIDE`.
    """
    for call in range(runs.first_call[run_count]):
        result.aboard[call] = 0.0
        if wait_weight + transfer_penalty < _LEAST_RIDE:
            runs.ride[call] = max(runs.ride[call], _LEAST_RIDE)
    for k in range(len(result.starting)):
        result.starting[k] = result.transferring[k] = result.waited[k] = result.by_transfers[k] = 0.0
    rounds = 0
    for first in range(0, len(demand), NARROW):
        rounds += _find_strategies(runs, run_count, first, wait_weight / 2, transfer_penalty, result.minutes, scratch)
        rounds += _load_trips(runs, run_count, first, demand, result, scratch)
    return rounds


@helper
def _find_strategies(
    runs: Runs,
    run_count: int,
    first: int,
    wait: float,
    transfer_penalty: float,
    minutes: Floats,
    scratch: AssignmentScratch,
) -> int:
    """Fill `minutes` for the sixteen destinations from `first`. Returns the rounds that it took.

    `wait` is the perceived minutes for each minute of headway.
    """
    zones = len(minutes)
    for zone in range(zones):
        store(minutes, zone, first, np.inf)
        store(scratch.transfer_penalty, zone, 0, transfer_penalty)
    for zone in range(first, min(first + NARROW, zones)):
        minutes[zone, zone] = scratch.transfer_penalty[zone, zone - first] = 0.0

    rounds = 0
    improved = 1  # a bit for each lane
    while improved:
        for zone in range(zones):
            store(scratch.alight, zone, 0, load(minutes, zone, first) + load(scratch.transfer_penalty, zone, 0))
            store(scratch.frequency, zone, 0, 0.0)
            store(scratch.weighted, zone, 0, wait)
            store(scratch.single, zone, 0, np.inf)

        # Go back along each run from its end, with the minutes to go for a passenger who is aboard.
        for run in range(run_count):
            frequency = runs.frequency[run]
            wait_alone = wait / frequency
            last = runs.first_call[run + 1] - 1
            to_go = load(scratch.alight, runs.zone[last], 0)
            for call in range(last - 1, runs.first_call[run] - 1, -1):
                zone = runs.zone[call]
                onward = to_go + runs.ride[call]
                worth = onward < load(minutes, zone, first)
                store(scratch.onward, call, 0, onward)
                store(scratch.frequency, zone, 0, load(scratch.frequency, zone, 0) + where(worth, frequency, 0.0))
                weighted = where(worth, onward * frequency, 0.0)
                store(scratch.weighted, zone, 0, load(scratch.weighted, zone, 0) + weighted)
                store(scratch.single, zone, 0, min(onward + wait_alone, load(scratch.single, zone, 0)))
                to_go = min(onward, load(scratch.alight, zone, 0))

        rounds += 1
        improved = 0
        for zone in range(zones):
            before = load(minutes, zone, first)
            combined = load(scratch.weighted, zone, 0) / load(scratch.frequency, zone, 0)
            after = min(combined, load(scratch.single, zone, 0))  # `min` gives its second where the first is 0 / 0
            improved |= bits(after < before * _SETTLED)
            store(minutes, zone, first, min(after, before))
    return rounds


@helper
def _load_trips(
    runs: Runs, run_count: int, first: int, demand: Floats, result: Assignment, scratch: AssignmentScratch
) -> int:
    """Send the trips to the sixteen destinations from `first` along their strategies. Returns the rounds that it took.

    Each round takes the passengers who are waiting as far as they stay aboard.
    """
    zones = len(demand)
    minutes = result.minutes
    for zone in range(zones):
        store(scratch.frequency, zone, 0, 0.0)
        store(scratch.arriving, zone, 0, where(load(minutes, zone, first) < np.inf, load(demand, zone, first), 0.0))
    for run in range(run_count):
        frequency = runs.frequency[run]
        for call in range(runs.first_call[run], runs.first_call[run + 1] - 1):
            zone = runs.zone[call]
            worth = load(scratch.onward, call, 0) <= load(minutes, zone, first) + _TIE
            store(scratch.frequency, zone, 0, load(scratch.frequency, zone, 0) + where(worth, frequency, 0.0))
            store(scratch.riding, call, 0, 0.0)

    transfers = signed(0)
    while _start_waiting(transfers, result, scratch):
        for run in range(run_count):
            frequency = runs.frequency[run]
            last = runs.first_call[run + 1] - 1
            aboard = load(scratch.waiting, 0, 0) * 0.0  # a vector of zeros
            for call in range(runs.first_call[run], last):
                zone = runs.zone[call]
                onward = load(scratch.onward, call, 0)
                staying = where(onward <= load(scratch.alight, zone, 0) + _TIE, aboard, 0.0)
                store(scratch.arriving, zone, 0, load(scratch.arriving, zone, 0) + (aboard - staying))
                worth = onward <= load(minutes, zone, first) + _TIE
                aboard = staying + where(worth, load(scratch.waiting, zone, 0) * frequency, 0.0)
                store(scratch.riding, call, 0, load(scratch.riding, call, 0) + aboard)
            store(scratch.arriving, runs.zone[last], 0, load(scratch.arriving, runs.zone[last], 0) + aboard)
        for zone in range(first, min(first + NARROW, zones)):  # these have reached their destination
            result.by_transfers[transfers] += scratch.arriving[zone, zone - first]
            scratch.arriving[zone, zone - first] = 0.0
        transfers += 1

    for run in range(run_count):
        for call in range(runs.first_call[run], runs.first_call[run + 1] - 1):
            result.aboard[call] += total(load(scratch.riding, call, 0))
    return transfers


@helper
def _start_waiting(transfers: int, result: Assignment, scratch: AssignmentScratch) -> bool:
    """Move the trips from `arriving` to `waiting`, and count their boardings. Returns whether another round is due."""
    zones = len(scratch.waiting)
    boardings = result.transferring if transfers else result.starting
    anyone = False
    for zone in range(zones):
        trips = load(scratch.arriving, zone, 0)
        waiting = where(trips <= 0.0, 0.0, trips / load(scratch.frequency, zone, 0))
        store(scratch.waiting, zone, 0, waiting)
        store(scratch.arriving, zone, 0, 0.0)
        boarding = total(trips)
        boardings[zone] += boarding
        result.waited[zone] += total(waiting) / 2
        if boarding > 0:
            anyone = True
    return anyone and transfers < zones
