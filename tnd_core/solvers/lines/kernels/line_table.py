"""The links, the limits and the lines of a plan, as arrays.

Kernels cannot allocate, so a plan is a table of fixed size with one row for each line that it might have. A row
with no zones is empty. The fixed lines come first and never change. After the plan's own `Limits.rows` come
`SCRATCH_ROWS` more: two for the candidates that moves make, and two for the copies that a move reads from.

Every line that is not fixed is a path of different zones along the graph's links, and is run both ways.
"""

import math
from typing import NamedTuple

from tnd_core.compiled import Floats, Ints, helper

NONE = -1  # no zone, link, row or limit
ALLOWANCE = 1e-9  # for rounding, as in `Plan`
SCRATCH_ROWS = 4


class Graph(NamedTuple):
    """The links that lines may use."""

    first: Ints  # [zone]: where its entries in `neighbour` start, and one more for the end
    neighbour: Ints  # the zones that are linked to each zone
    link: Ints  # [a, b]: the number of their link, or NONE
    ride: Floats  # [a, b]: minutes from a straight to b
    toward: Ints  # [b, a]: the next zone on the shortest way from a to b, or NONE
    by_trips: Ints  # zones, repeated in proportion to their trips, so that a uniform draw favours busy ones


class Limits(NamedTuple):
    """What the lines of a plan must keep to."""

    headways: Floats  # minutes, ascending
    layover_factor: float  # 1 + the layover's share of a round trip
    longest: float  # minutes that a line may take one way
    least_zones: int  # on a line
    most_zones: int  # on a line
    fleet: int  # vehicles for the lines that are not fixed, or NONE for no limit
    fill_every_row: bool  # the number of lines is given, so an empty row is a violation
    fixed: int  # how many of the first rows hold fixed lines
    rows: int  # for the plan's lines, the fixed ones included


class LineTable(NamedTuple):
    """Lines, one to a row."""

    zones: Ints  # [row, position]: the zones in the order of travel
    size: Ints  # [row]: how many zones the line has; 0 where the row is empty
    headway: Floats  # [row]: minutes
    one_way: Ints  # [row]: 1 for a one-way line, which only a fixed one can be


@helper
def position_on(lines: LineTable, row: int, zone: int) -> int:
    """Where the line first calls at `zone`, or NONE."""
    for k in range(lines.size[row]):
        if lines.zones[row, k] == zone:
            return k
    return NONE


@helper
def direction_count(lines: LineTable, row: int) -> int:
    if not lines.size[row]:
        return 0
    return 1 if lines.one_way[row] else 2


@helper
def copy_line(source: LineTable, row: int, target: LineTable, into: int) -> None:
    """Copy the zones and the headway. `one_way` is left, as only fixed lines have it and they keep their rows."""
    for k in range(source.size[row]):
        target.zones[into, k] = source.zones[row, k]
    target.size[into] = source.size[row]
    target.headway[into] = source.headway[row]


@helper
def reverse(lines: LineTable, row: int) -> None:
    zones = lines.zones[row]
    last = lines.size[row] - 1
    for k in range((last + 1) // 2):
        zones[k], zones[last - k] = zones[last - k], zones[k]


@helper
def same_line(lines: LineTable, a: int, b: int) -> bool:
    """Whether two rows have the same headway and the same zones, read from either end."""
    size = lines.size[a]
    if size != lines.size[b] or (size > 0 and lines.headway[a] != lines.headway[b]):
        return False
    forward = lines.zones[a, 0] == lines.zones[b, 0]
    for k in range(size):
        position = k if forward else size - 1 - k
        if lines.zones[a, k] != lines.zones[b, position]:
            return False
    return True


@helper
def round_trip(graph: Graph, lines: LineTable, row: int) -> float:
    """The minutes out and back, without layover."""
    zones = lines.zones[row]
    minutes = 0.0
    for k in range(lines.size[row] - 1):
        minutes += graph.ride[zones[k], zones[k + 1]] + graph.ride[zones[k + 1], zones[k]]
    return minutes


@helper
def vehicles_at(limits: Limits, minutes: float, headway: float) -> int:
    """The vehicles that a round trip of `minutes` needs at this headway."""
    return max(math.ceil(minutes * limits.layover_factor / headway - ALLOWANCE), 1)


@helper
def vehicles(graph: Graph, limits: Limits, lines: LineTable, row: int) -> int:
    if not lines.size[row]:
        return 0
    return vehicles_at(limits, round_trip(graph, lines, row), lines.headway[row])
