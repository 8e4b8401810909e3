"""The city and the lines, as arrays. Each line has a slot, which is empty while it has no zones."""

import math
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, signed

NONE = -1
ALLOWANCE = 1e-9


class Graph(NamedTuple):
    """The links that lines may use."""

    first: Ints  # where each zone's neighbours start
    neighbour: Ints
    link: Ints  # the number of each pair's link, or NONE
    ride: Floats  # minutes
    toward: Ints  # [b, a]: the next zone on the shortest way from a to b, or NONE
    busy: Ints  # zones, repeated in proportion to their trips


class Limits(NamedTuple):
    headways: Floats  # ascending
    turnaround: float  # 1 + layover
    longest: float  # minutes
    least_zones: int
    most_zones: int
    fleet: int  # for the lines that are not fixed; NONE for no limit
    all_open: bool  # no slot may be empty
    fixed: int  # the first slots
    slots: int  # beyond these there are DRAFTS more


DRAFTS = 4


class Lines(NamedTuple):
    zones: Ints
    size: Ints
    headway: Floats
    one_way: Ints


@helper
def chance(state: Ints) -> float:
    """A number from 0 to 1 (xorshift). The state is the chain's own, so threads do not disturb it."""
    x = state[0]
    x ^= x << np.uint64(13)
    x ^= x >> np.uint64(7)
    x ^= x << np.uint64(17)
    state[0] = x
    return float(x >> np.uint64(11)) * 2.0**-53


@helper
def below(state: Ints, count: int) -> int:
    return int(chance(state) * count)


@helper
def few(state: Ints) -> int:
    """1, or less and less often 2, 3 and more."""
    count = signed(1)
    while chance(state) < 0.35:
        count += 1
    return count


@helper
def place_on(lines: Lines, slot: int, zone: int) -> int:
    for k in range(lines.size[slot]):
        if lines.zones[slot, k] == zone:
            return k
    return NONE


@helper
def copy_line(source: Lines, slot: int, target: Lines, into: int) -> None:
    for k in range(source.size[slot]):
        target.zones[into, k] = source.zones[slot, k]
    target.size[into], target.headway[into] = source.size[slot], source.headway[slot]


@helper
def reverse(lines: Lines, slot: int) -> None:
    zones, last = lines.zones[slot], lines.size[slot] - 1
    for k in range((last + 1) // 2):
        zones[k], zones[last - k] = zones[last - k], zones[k]


@helper
def same_line(lines: Lines, a: int, b: int) -> bool:
    size = lines.size[a]
    if size != lines.size[b] or (size > 0 and lines.headway[a] != lines.headway[b]):
        return False
    forward = lines.zones[a, 0] == lines.zones[b, 0]
    for k in range(size):  # noqa: SIM110 (numba cannot compile a generator here)
        if lines.zones[a, k] != lines.zones[b, k if forward else size - 1 - k]:
            return False
    return True


@helper
def round_trip(graph: Graph, lines: Lines, slot: int) -> float:
    minutes, zones = 0.0, lines.zones[slot]
    for k in range(lines.size[slot] - 1):
        minutes += graph.ride[zones[k], zones[k + 1]] + graph.ride[zones[k + 1], zones[k]]
    return minutes


@helper
def vehicles_at(limits: Limits, minutes: float, headway: float) -> int:
    return max(math.ceil(minutes * limits.turnaround / headway - ALLOWANCE), 1)


@helper
def vehicles(graph: Graph, limits: Limits, lines: Lines, slot: int) -> int:
    return vehicles_at(limits, round_trip(graph, lines, slot), lines.headway[slot]) if lines.size[slot] else 0
