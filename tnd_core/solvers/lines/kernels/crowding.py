"""Loads, which only a whole assignment can tell. Between two of those, they are taken to stay as they are."""

from typing import NamedTuple

from tnd_core.compiled import Floats, helper, signed
from tnd_core.passengers.assignment import Assignment, Runs, Space, assign
from tnd_core.solvers.lines.kernels.slots import ALLOWANCE, NONE, Graph, Lines


class Loading(NamedTuple):
    demand: Floats  # as shares of all trips
    wait_weight: float
    penalty: float
    frequency_for_all: float  # the vehicles a minute that would carry every trip; 0 where loads are unknown
    runs: Runs
    riders: Assignment
    space: Space


class Needs(NamedTuple):
    """In vehicles a minute."""

    line: Floats  # for each slot's fullest link
    link: Floats  # for each link's busier direction


@helper
def assess(graph: Graph, lines: Lines, slots: int, loading: Loading) -> tuple[float, float, int]:
    """Assign the trips. Returns the perceived minutes, the vehicles a minute that the lines lack, and the work."""
    runs, count, call = loading.runs, signed(0), 0
    for slot in range(slots):
        size = lines.size[slot]
        for way in range(0 if not size else 1 if lines.one_way[slot] else 2):
            for k in range(size):
                runs.zone[call + k] = lines.zones[slot, size - 1 - k if way else k]
            for k in range(size):
                runs.ride[call + k] = graph.ride[runs.zone[call + k], runs.zone[call + min(k + 1, size - 1)]]
            call += size
            runs.frequency[count], runs.first_call[count + 1] = 1 / lines.headway[slot], call
            count += 1
    rounds = assign(runs, count, loading.demand, loading.wait_weight, loading.penalty, loading.riders, loading.space)
    minutes, lacking, run = 0.0, 0.0, signed(0)
    for origin in range(len(loading.demand)):
        for zone in range(len(loading.demand)):
            if loading.demand[origin, zone]:
                minutes += loading.demand[origin, zone] * min(loading.riders.minutes[origin, zone], 1e6)
    for slot in range(slots):
        need, run = _fullest(lines, slot, run, loading)
        lacking += max(need - (1 + ALLOWANCE / 2) / lines.headway[slot], 0.0)
    return minutes, lacking, 8 * rounds * (call + len(loading.demand))


@helper
def _fullest(lines: Lines, slot: int, run: int, loading: Loading) -> tuple[float, int]:
    """What the slot whose runs start at `run` needs, and the next slot's first run."""
    after, most = run + (0 if not lines.size[slot] else 1 if lines.one_way[slot] else 2), 0.0
    for call in range(loading.runs.first_call[run], loading.runs.first_call[after]):
        most = max(most, loading.riders.aboard[call])
    return most * loading.frequency_for_all, after


@helper
def note_needs(graph: Graph, lines: Lines, slots: int, loading: Loading, needs: Needs, flows: Floats) -> None:
    """After `assess`. `flows` is room for both directions of each link."""
    runs, run = loading.runs, signed(0)
    for link in range(len(needs.link)):
        flows[link, 0] = flows[link, 1] = 0.0
    for slot in range(slots):
        needs.line[slot], run = _fullest(lines, slot, run, loading)
    for call in range(runs.first_call[run] - 1):
        i, j = runs.zone[call], runs.zone[call + 1]
        if graph.link[i, j] != NONE:  # a run's last call has nobody aboard
            flows[graph.link[i, j], int(i < j)] += loading.riders.aboard[call]
    for link in range(len(needs.link)):
        needs.link[link] = max(flows[link, 0], flows[link, 1]) * loading.frequency_for_all
