"""The exact minutes and loads of a chain's plan, from a whole assignment by optimal strategies.

The lines are laid out as runs, and `passengers.assignment` assigns the trips, just as it does for a `Plan`. A load is
then expressed as the frequency that would carry it within the capacity. A line's shortfall is what its own frequency
lacks of that. So the shortfall of a plan is 0 only if no line is over capacity.

An assignment is too slow to repeat for every candidate. Between two of them, loads are taken to stay as they are.
"""

from typing import NamedTuple

from tnd_core.compiled import Floats, helper, signed
from tnd_core.passengers.assignment import Assignment, AssignmentScratch, Runs, assign
from tnd_core.solvers.lines.kernels.line_table import ALLOWANCE, NONE, Graph, LineTable, direction_count

_UNCARRIED_MINUTES = 1e6  # for a trip with no journey; finite, so that two such plans can still be compared


class Loading(NamedTuple):
    """The inputs of an assignment, and the arrays that it fills."""

    demand: Floats  # [origin, destination]: the share of all trips
    wait_weight: float  # perceived minutes for a minute of waiting
    transfer_penalty: float  # minutes
    frequency_for_all: float  # the vehicles a minute that would carry every trip; 0 where loads are unknown
    runs: Runs  # the plan's lines, in the order of their rows
    result: Assignment  # in shares of all trips
    scratch: AssignmentScratch  # for `assign` alone


class NeededFrequency(NamedTuple):
    """The vehicles a minute that would carry a load within the capacity."""

    line: Floats  # [row]: for the line's fullest link
    link: Floats  # [link]: for all lines together, in the busier direction


@helper
def assign_trips(graph: Graph, lines: LineTable, rows: int, loading: Loading) -> tuple[float, float, int]:
    """Returns a mean trip's perceived minutes, the shortfall in vehicles a minute, and the work done."""
    runs, demand = loading.runs, loading.demand
    run_count = signed(0)
    call = 0
    for row in range(rows):
        size = lines.size[row]
        for direction in range(direction_count(lines, row)):
            for k in range(size):
                position = size - 1 - k if direction else k
                runs.zone[call + k] = lines.zones[row, position]
            for k in range(size):
                following = min(k + 1, size - 1)  # the last call rides to itself, in no time
                runs.ride[call + k] = graph.ride[runs.zone[call + k], runs.zone[call + following]]
            call += size
            runs.frequency[run_count] = 1 / lines.headway[row]
            runs.first_call[run_count + 1] = call
            run_count += 1
    rounds = assign(
        runs, run_count, demand, loading.wait_weight, loading.transfer_penalty, loading.result, loading.scratch
    )

    minutes = 0.0
    for origin in range(len(demand)):
        for zone in range(len(demand)):
            if demand[origin, zone]:
                minutes += demand[origin, zone] * min(loading.result.minutes[origin, zone], _UNCARRIED_MINUTES)
    shortfall = 0.0
    run = signed(0)
    for row in range(rows):
        needed, run = _needed_by_line(lines, row, run, loading)
        # Half of the allowance that `Plan` makes, so that rounding cannot let through a line that it would refuse.
        shortfall += max(needed - (1 + ALLOWANCE / 2) / lines.headway[row], 0.0)
    return minutes, shortfall, 8 * rounds * (call + len(demand))


@helper
def _needed_by_line(lines: LineTable, row: int, first_run: int, loading: Loading) -> tuple[float, int]:
    """The frequency that the line's fullest link needs, and the first run of the next row."""
    next_run = first_run + direction_count(lines, row)
    most = 0.0
    for call in range(loading.runs.first_call[first_run], loading.runs.first_call[next_run]):
        most = max(most, loading.result.aboard[call])
    return most * loading.frequency_for_all, next_run


@helper
def record_needed_frequency(
    graph: Graph, lines: LineTable, rows: int, loading: Loading, needed: NeededFrequency, link_loads: Floats
) -> None:
    """Fill `needed` from the last `assign_trips`. `link_loads` is scratch, for both directions of each link."""
    runs = loading.runs
    for link in range(len(needed.link)):
        link_loads[link, 0] = link_loads[link, 1] = 0.0
    run = signed(0)
    for row in range(rows):
        needed.line[row], run = _needed_by_line(lines, row, run, loading)
    # This also pairs each run's last call with the next run's first, which adds nothing, as nobody is aboard.
    for call in range(runs.first_call[run] - 1):
        i, j = runs.zone[call], runs.zone[call + 1]
        if graph.link[i, j] != NONE:
            direction = 1 if i < j else 0
            link_loads[graph.link[i, j], direction] += loading.result.aboard[call]
    for link in range(len(needed.link)):
        needed.link[link] = max(link_loads[link, 0], link_loads[link, 1]) * loading.frequency_for_all
