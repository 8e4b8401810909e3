"""The network that the search works on: today's hops, joined into stretches between key stops.

A key stop is one where routes end, meet, part or pass near each other, or where a line might turn. Between two key
stops a bus has no choice, so every line is a sequence of stretches. The search lets passengers change only at key
stops, which leaves it a third of the work. They still get on and off anywhere.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.geodesy import in_space
from tnd_core.model.timetable import Timetable
from tnd_core.passengers.journeys.walks import Nearby, pairs_within
from tnd_core.solvers.timetables.hop_times import HopTimes, run_times

Path = tuple[int, ...]  # stretches in turn

_FEW_STOPS = 200  # in a network whose stops are all key stops
_LONGEST_STRETCH = 300  # seconds
_ACROSS_THE_STREET = 150  # metres
_SHORTER_WALK = 500  # metres that another pair of key stops must save, for a transfer


class Stretches:
    """`tail` and `head` number the key stops. `key_stops` are their rows in the timetable.

    `open_hops` are those that any line may take. The others, such as a railway's, are only for their own routes.
    """

    def __init__(self, today: Timetable, hops: HopTimes, is_key: Flags, open_hops: Container[tuple[int, int]]) -> None:
        self.hops, self.key_stops = hops, np.flatnonzero(is_key)
        self.key_of = np.where(is_key, np.cumsum(is_key) - 1, -1)
        self.stops = _chains(hops, is_key)
        self.times = [run_times(hops, stops) for stops in self.stops]
        self.tail, self.head = (self.key_of[[stops[end] for stops in self.stops]] for end in (0, -1))
        self.seconds = np.array([times.arrival[-1] for times in self.times])
        self.dwell = np.array([hops[stops[-2], stops[-1]].dwell for stops in self.stops])
        xyz = in_space(today.stop_points)
        self.xyz = xyz[self.key_stops]
        self.metres = np.array([np.linalg.norm(np.diff(xyz[list(each)], axis=0), axis=1).sum() for each in self.stops])
        self._by_first_hop = {stops[:2]: number for number, stops in enumerate(self.stops)}

        self.is_open = np.array([stops[:2] in open_hops for stops in self.stops])
        slowest_first = [each for each in np.argsort(-self.seconds, kind="stable").tolist() if self.is_open[each]]
        self._quickest = {(int(self.tail[each]), int(self.head[each])): each for each in slowest_first}
        quickest = list(self._quickest.values())
        costs = (self.seconds + self.dwell + 1.0)[quickest]
        self._graph = scipy.sparse.csr_array((costs, (self.tail[quickest], self.head[quickest])), (len(self.xyz),) * 2)
        self.ways_from = lru_cache(maxsize=20_000_000 // len(self.xyz))(self._ways_from)

    def __len__(self) -> int:
        return len(self.stops)

    def path_of(self, stops: Sequence[int]) -> Path:
        return tuple(self._by_first_hop[pair] for pair in pairwise(stops) if self.key_of[pair[0]] >= 0)

    def stops_of(self, path: Path) -> tuple[int, ...]:
        return (self.stops[path[0]][0], *(stop for stretch in path for stop in self.stops[stretch][1:]))

    def since_start(self, path: Path) -> Ints:
        """The seconds after its start at which a trip leaves each stretch's tail."""
        steps = (self.seconds + self.dwell)[list(path)]
        return np.cumsum(steps) - steps

    def _ways_from(self, key_stop: int) -> tuple[Floats, Ints]:
        """The seconds to each key stop by the quickest way, and the key stop before it."""
        return scipy.sparse.csgraph.dijkstra(self._graph, indices=key_stop, return_predecessors=True)

    def way(self, source: int, target: int) -> Path:
        """The quickest, between key stops that have one."""
        before, path = self.ways_from(source)[1], []
        while target != source:
            path.append(self._quickest[int(before[target]), target])
            target = int(before[target])
        return tuple(reversed(path))


def key_stops(today: Timetable, hops: HopTimes, between: Nearby) -> Flags:
    """`between` are the walks between stops."""
    count = len(today.stops)
    if count <= _FEW_STOPS:
        return np.ones(count, bool)
    tails, heads = np.array(list(hops)).T
    is_key = (np.bincount(tails, minlength=count) != 1) | (np.bincount(heads, minlength=count) != 1)
    is_key[today.calls.first_stops] = is_key[today.calls.last_stops] = True
    chains = _chains(hops, is_key)
    _add_crossings(is_key, chains, between)
    _add_turning_places(is_key, chains, hops, in_space(today.stop_points))
    return is_key


def _chains(hops: Iterable[tuple[int, int]], is_key: Flags) -> list[tuple[int, ...]]:
    """The stops from each key stop to the next."""
    following, chains = dict(iter(hops)), []
    for tail, head in sorted(hops):
        if is_key[tail]:
            stops = [tail, head]
            while not is_key[stops[-1]]:
                stops.append(following[stops[-1]])
            chains.append(tuple(stops))
    return chains


def _add_crossings(is_key: Flags, chains: list[tuple[int, ...]], between: Nearby) -> None:
    """For each two chains, the shortest walk between them, unless their key stops have one that is nearly as short."""
    members = pd.DataFrame([(number, stop) for number, stops in enumerate(chains) for stop in stops])
    members.columns = pd.Index(["chain", "stop"])
    source = np.repeat(np.arange(len(is_key)), np.diff(between.first))
    walks = pd.DataFrame({"stop": source, "other": between.other, "metres": between.metres})
    walks = walks.merge(members).merge(members.set_axis(["other_chain", "other"], axis=1))
    walks = walks[walks["chain"] < walks["other_chain"]].sort_values(["chain", "other_chain", "metres", "stop"])
    stop, other, metres = (walks[name].to_numpy() for name in ("stop", "other", "metres"))
    firsts = np.flatnonzero(~walks.duplicated(["chain", "other_chain"]))
    spans = np.column_stack([firsts, np.append(firsts[1:], len(walks))]) if len(firsts) else np.zeros((0, 2), int)
    for first, end in spans[np.argsort(metres[firsts], kind="stable")]:
        good = slice(first, first + np.searchsorted(metres[first:end], metres[first] + _SHORTER_WALK, "right"))
        best = first + np.argmax(is_key[stop[good]].astype(int) + is_key[other[good]])
        is_key[stop[best]] = is_key[other[best]] = True


def _add_turning_places(is_key: Flags, chains: list[tuple[int, ...]], hops: HopTimes, xyz: Floats) -> None:
    """Every few minutes along a chain, each with the stop across the street."""
    chain_of = {stop: number for number, stops in enumerate(chains) for stop in stops[1:-1]}
    source, target, metres = pairs_within(xyz, xyz, _ACROSS_THE_STREET)
    near = defaultdict(list)
    for k in np.lexsort([target, metres]):
        near[source[k]].append(target[k])
    for number, stops in enumerate(chains):
        seconds = 0
        for before, stop in pairwise(stops):
            seconds += hops[before, stop].seconds
            if seconds >= _LONGEST_STRETCH and not is_key[stop]:
                across = [other for other in near[stop] if chain_of.get(other) != number]
                is_key[[stop, *across[:1]]] = True
            seconds *= not is_key[stop]
