"""Passengers on lines, by Spiess and Florian's optimal strategies.

At each zone a passenger boards the first to come of the lines worth taking, and waits half their
combined headway. Sixteen destinations are solved side by side, in rounds: each round lets every
journey have one more boarding, and every zone choose its lines again, until nothing improves.
Between equal choices a passenger stays aboard.
"""

from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel, signed
from tnd_core.compiled.lanes import NARROW, aligned, bits, load, store, total, where

_TIE = 1e-9  # minutes
_SETTLED = 1 - 1e-14
_LEAST_RIDE = 1e-7  # where changing is free, a ride of no time would let passengers circle for ever


class Runs(NamedTuple):
    """Lines, one direction at a time. A call is a run's visit to a zone."""

    first_call: Ints  # of each run, and one more for the end
    frequency: Floats  # of each run, per minute
    zone: Ints  # of each call
    ride: Floats  # from each call to the next, in minutes


class Assignment(NamedTuple):
    """The results, in trips unless they say otherwise."""

    minutes: Floats  # perceived, from each zone to each; infinite where there is no way
    aboard: Floats  # on leaving each call
    starting: Floats  # boardings at each zone that start a journey
    changing: Floats  # the other boardings
    waited: Floats  # minutes, at each zone
    by_changes: Floats  # journeys with 0, 1, 2, ... changes


class Space(NamedTuple):
    """Room to work in, with a lane for each destination."""

    onward: Floats  # for each call: the minutes to go for those who leave it aboard
    riding: Floats
    penalty: Floats  # for each zone: for alighting, which is free at the destination
    alight: Floats  # the minutes to go for those who alight
    frequency: Floats  # of the lines worth taking
    weighted: Floats
    single: Floats  # the minutes to go by the best line alone
    waiting: Floats
    arriving: Floats


def room_for(zones: int, calls: int) -> tuple[Assignment, Space]:
    results = Assignment(aligned(zones, zones, float), np.zeros(calls), *np.zeros((4, zones + 1)))
    return results, Space(*(aligned(rows, NARROW, float) for rows in [calls] * 2 + [zones] * 7))


def padded(demand: Floats, zones: int) -> Floats:
    """Trips in the form that `assign` takes."""
    trips = aligned(zones, zones, float)
    trips[: len(demand), : len(demand)] = demand
    return trips


@kernel
def assign(
    runs: Runs, count: int, demand: Floats, wait_weight: float, penalty: float, out: Assignment, space: Space
) -> int:
    """Assign `demand` to the first `count` runs. Returns the rounds that it took."""
    calls, rounds = runs.first_call[count], 0
    for call in range(calls):
        out.aboard[call] = 0.0
        if wait_weight + penalty < _LEAST_RIDE:
            runs.ride[call] = max(runs.ride[call], _LEAST_RIDE)
    for k in range(len(out.starting)):
        out.starting[k] = out.changing[k] = out.waited[k] = out.by_changes[k] = 0.0
    for first in range(0, len(demand), NARROW):
        rounds += _choose_lines(runs, count, first, wait_weight / 2, penalty, out.minutes, space)
        rounds += _ride(runs, count, first, demand, out, space)
    return rounds


@helper
def _choose_lines(
    runs: Runs, count: int, first: int, wait: float, penalty: float, minutes: Floats, space: Space
) -> int:
    zones = len(minutes)
    for zone in range(zones):
        store(minutes, zone, first, np.inf)
        store(space.penalty, zone, 0, penalty)
    for zone in range(first, min(first + NARROW, zones)):
        minutes[zone, zone] = space.penalty[zone, zone - first] = 0.0
    rounds, improved = 0, 1
    while improved:
        for zone in range(zones):
            store(space.alight, zone, 0, load(minutes, zone, first) + load(space.penalty, zone, 0))
            store(space.frequency, zone, 0, 0.0)
            store(space.weighted, zone, 0, wait)
            store(space.single, zone, 0, np.inf)
        for run in range(count):
            frequency, last = runs.frequency[run], runs.first_call[run + 1] - 1
            alone, to_go = wait / frequency, load(space.alight, runs.zone[last], 0)
            for call in range(last - 1, runs.first_call[run] - 1, -1):
                zone, onward = runs.zone[call], to_go + runs.ride[call]
                worth = onward < load(minutes, zone, first)
                store(space.onward, call, 0, onward)
                store(space.frequency, zone, 0, load(space.frequency, zone, 0) + where(worth, frequency, 0.0))
                store(space.weighted, zone, 0, load(space.weighted, zone, 0) + where(worth, onward * frequency, 0.0))
                store(space.single, zone, 0, min(onward + alone, load(space.single, zone, 0)))
                to_go = min(onward, load(space.alight, zone, 0))
        rounds, improved = rounds + 1, 0
        for zone in range(zones):
            before = load(minutes, zone, first)
            # `min` gives its second value where the first is 0 / 0.
            after = min(load(space.weighted, zone, 0) / load(space.frequency, zone, 0), load(space.single, zone, 0))
            improved |= bits(after < before * _SETTLED)
            store(minutes, zone, first, min(after, before))
    return rounds


@helper
def _ride(runs: Runs, count: int, first: int, demand: Floats, out: Assignment, space: Space) -> int:
    """Each round takes the passengers who are waiting as far as they stay aboard."""
    zones, minutes = len(demand), out.minutes
    for zone in range(zones):
        store(space.frequency, zone, 0, 0.0)
        store(space.arriving, zone, 0, where(load(minutes, zone, first) < np.inf, load(demand, zone, first), 0.0))
    for run in range(count):
        for call in range(runs.first_call[run], runs.first_call[run + 1] - 1):
            zone = runs.zone[call]
            worth = load(space.onward, call, 0) <= load(minutes, zone, first) + _TIE
            store(space.frequency, zone, 0, load(space.frequency, zone, 0) + where(worth, runs.frequency[run], 0.0))
            store(space.riding, call, 0, 0.0)
    changes = signed(0)
    while _gather(first, changes, out, space):
        for run in range(count):
            frequency, start, last = runs.frequency[run], runs.first_call[run], runs.first_call[run + 1] - 1
            aboard = load(space.waiting, 0, 0) * 0.0
            for call in range(start, last):
                zone, onward = runs.zone[call], load(space.onward, call, 0)
                staying = where(onward <= load(space.alight, zone, 0) + _TIE, aboard, 0.0)
                store(space.arriving, zone, 0, load(space.arriving, zone, 0) + (aboard - staying))
                worth = onward <= load(minutes, zone, first) + _TIE
                aboard = staying + where(worth, load(space.waiting, zone, 0) * frequency, 0.0)
                store(space.riding, call, 0, load(space.riding, call, 0) + aboard)
            store(space.arriving, runs.zone[last], 0, load(space.arriving, runs.zone[last], 0) + aboard)
        for zone in range(first, min(first + NARROW, zones)):
            out.by_changes[changes] += space.arriving[zone, zone - first]
            space.arriving[zone, zone - first] = 0.0
        changes += 1
    for run in range(count):
        for call in range(runs.first_call[run], runs.first_call[run + 1] - 1):
            out.aboard[call] += total(load(space.riding, call, 0))
    return changes


@helper
def _gather(first: int, changes: int, out: Assignment, space: Space) -> bool:
    """Those who have arrived now wait. `waiting` holds them per vehicle. Returns whether there are any."""
    anyone = False
    for zone in range(len(space.waiting)):
        trips = load(space.arriving, zone, 0)
        per_vehicle = where(trips <= 0.0, 0.0, trips / load(space.frequency, zone, 0))
        store(space.waiting, zone, 0, per_vehicle)
        store(space.arriving, zone, 0, 0.0)
        boarding = total(trips)
        (out.changing if changes else out.starting)[zone] += boarding
        out.waited[zone] += total(per_vehicle) / 2
        anyone |= boarding > 0
    return anyone and changes < len(space.waiting)
