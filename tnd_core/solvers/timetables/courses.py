"""The courses that a line might take: cut back, extended or rerouted along another, or made more direct."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from random import Random
from typing import NamedTuple

import numpy as np

from tnd_core.compiled import Ints
from tnd_core.model.vehicles import SAME_PLACE
from tnd_core.solvers.timetables.lines import Course
from tnd_core.solvers.timetables.stretches import Path, Stretches

_SIDE_BY_SIDE = 1000  # metres, between the two ways of a line where it leaves its course
_LONGEST_LINK = 420  # seconds, from one course to another
_LINKS_KEPT = 5  # between two courses
_SHORTCUT = 120  # seconds that one must save
_SHORTEST_WAY = 420  # seconds
_CIRCUITY = 2.2  # a way's length, over the straight line between its ends
_OWN_SHARE_OF_SHORTER, _OWN_SHARE_OF_LONGER = 0.4, 0.2  # that a route must keep, to keep its number


class Shape(NamedTuple):
    """Of a course. Each figure but the first is for its worse way."""

    seconds: int  # both ways together
    longest: int
    shortest: int
    circuity: float
    repeats: int  # key stops that it comes back to


class Courses:
    """A course's place is a pair of positions on its two ways: where the way out ends, and the way back starts."""

    def __init__(self, stretches: Stretches, longest_seconds: float) -> None:
        self._stretches, self._longest = stretches, longest_seconds
        self._seconds = (stretches.seconds + stretches.dwell).tolist()
        self._metres, self._tail, self._head = (
            each.tolist() for each in (stretches.metres, stretches.tail, stretches.head)
        )
        self.shape = lru_cache(maxsize=100_000)(self._shape)
        self.is_sound = lru_cache(maxsize=50_000)(self._is_sound)
        self.cuts = lru_cache(maxsize=5000)(self._cuts)
        self.joins = lru_cache(maxsize=20_000)(self._joins)
        self.shortcuts = lru_cache(maxsize=1000)(self._shortcuts)
        self._places = lru_cache(maxsize=5000)(self._find_places)

    def _key_stops(self, path: Path) -> list[int]:
        return [self._tail[path[0]], *map(self._head.__getitem__, path)]

    def _shape(self, course: Course) -> Shape:
        seconds, circuity, repeats, xyz = [], 0.0, 0, self._stretches.xyz
        for path in course:
            stops = self._key_stops(path)
            seconds.append(sum(map(self._seconds.__getitem__, path)))
            straight = math.dist(xyz[stops[0]], xyz[stops[-1]])
            circuity = max(circuity, sum(map(self._metres.__getitem__, path)) / max(straight, 1))
            repeats = max(repeats, len(stops) - len(set(stops)))
        return Shape(sum(seconds), max(seconds), min(seconds), circuity, repeats)

    def _is_sound(self, course: Course, todays: Course = ()) -> bool:
        """Whether a planner might draw it, as a new line or in place of today's course."""
        shape = self.shape(course)
        own = self.shape(todays) if todays else Shape(0, 0, _SHORTEST_WAY, 0, 0)
        if shape.longest > max(self._longest, own.longest) or shape.shortest < min(_SHORTEST_WAY, own.shortest):
            return False
        if shape.repeats > own.repeats or shape.circuity > max(_CIRCUITY, 1.2 * own.circuity):
            return False
        if not todays:
            return True
        shared = sum(map(self._seconds.__getitem__, set(sum(course, ())).intersection(sum(todays, ()))))
        shorter, longer = sorted([shape.seconds, own.seconds])
        return shared >= max(_OWN_SHARE_OF_SHORTER * shorter, _OWN_SHARE_OF_LONGER * longer)

    def _find_places(self, course: Course) -> tuple[Ints, Ints]:
        """Those where the ways are side by side, and those of them where a vehicle can turn. Both have the ends."""
        out, back = (self._stretches.xyz[self._key_stops(path)] for path in course)
        metres = np.linalg.norm(out[:, None] - back, axis=2)
        places = np.column_stack([np.arange(len(out)), metres.argmin(axis=1)])
        places[0, 1], places[-1, 1] = len(back) - 1, 0
        apart = metres[tuple(places.T)]
        apart[[0, -1]] = 0
        return places[apart <= _SIDE_BY_SIDE], places[apart <= SAME_PLACE]

    def _cuts(self, course: Course) -> list[Course]:
        """With its far end cut back."""
        if len(course) != 2:
            return []
        out, back = course
        turns = self._places(course)[1].tolist()
        return [(out[:i], back[k:]) for i, k in turns if 0 < i < len(out) and k < len(back)]

    def any_cut(self, course: Course, random: Random) -> Course:
        """One of its `cuts`, without listing them all; or else itself."""
        (out, back), turns = course, self._places(course)[1]
        i, k = turns[random.randrange(len(turns))].tolist()
        return (out[:i], back[k:]) if 0 < i < len(out) and k < len(back) else course

    def cuts_at_either_end(self, course: Course) -> list[Course]:
        return [*self.cuts(course), *(cut[::-1] for cut in self.cuts(course[::-1]))]

    def _joins(self, first: Course, second: Course) -> list[Course]:
        """The start of one course, and then the far part of another, with a short link between where needed."""
        if len(first) != 2 or len(second) != 2:
            return []
        stretches, own, others = self._stretches, self._places(first)[0], self._places(second)[0]
        (out, back), (other_out, other_back) = (
            [np.array(self._key_stops(p)) for p in each] for each in (first, second)
        )
        leaves, returns = out[own[:, 0]], back[own[:, 1]]
        joins, leaves_again = other_out[others[:, 0]], other_back[others[:, 1]]
        there = np.array([stretches.ways_from(stop)[0][joins] for stop in leaves.tolist()])
        home = np.array([stretches.ways_from(stop)[0][returns] for stop in leaves_again.tolist()]).T
        links = np.maximum(there, home)
        links[0], links[:, -1] = np.inf, np.inf
        nearest = links.argmin(axis=1)
        found: dict[Course, None] = {}
        for row in np.lexsort([-np.arange(len(own)), links.min(axis=1)]).tolist():
            column = nearest[row]
            if links[row, column] > _LONGEST_LINK or len(found) == _LINKS_KEPT:
                break
            (i, k), (j, m) = own[row], others[column]
            way_out = first[0][:i] + stretches.way(int(leaves[row]), int(joins[column])) + second[0][j:]
            way_back = second[1][:m] + stretches.way(int(leaves_again[column]), int(returns[row])) + first[1][k:]
            if way_out and way_back and (way_out, way_back) != first:
                found[way_out, way_back] = None
        return list(found)

    def joins_at_either_end(self, course: Course, other: Course) -> Iterator[tuple[Course, bool]]:
        """Each, with its joined end last; and whether that turned `course` round."""
        for is_turned, second in product((False, True), (other, other[::-1])):
            for joined in self.joins(course[::-1] if is_turned else course, second):
                yield joined, is_turned

    def _shortcuts(self, course: Course) -> list[Course]:
        """With a detour left out, on one way or on both."""
        options = [list(self._quicker(path)) for path in course]
        found = [(*course[:way], path, *course[way + 1 :]) for way, paths in enumerate(options) for path in paths]
        if len(course) == 2:
            found += product(options[0][:4], options[1][:4])
        return found

    def _quicker(self, path: Path) -> Iterator[Path]:
        """The greatest savings first, each with the least change."""
        stops, stretches = self._key_stops(path), self._stretches
        since_start = np.append(0, np.cumsum([self._seconds[stretch] for stretch in path]))
        quickest = np.array([stretches.ways_from(stop)[0][stops] for stop in stops])
        saved = np.triu(np.nan_to_num(since_start - since_start[:, None] - quickest, neginf=0), 1)
        padded = np.pad(saved, 1)
        is_tight = (saved > padded[2:, 1:-1] + _SHORTCUT / 4) & (saved > padded[1:-1, :-2] + _SHORTCUT / 4)
        first, last = np.nonzero(is_tight & (saved >= _SHORTCUT))
        for k in np.argsort(-saved[first, last], kind="stable")[:10]:
            if quicker := path[: first[k]] + stretches.way(stops[first[k]], stops[last[k]]) + path[last[k] :]:
                yield quicker

    def closed(self, course: Course) -> list[Course]:
        """With one end drawn so that the vehicle leaves from where it arrives, and passengers can stay aboard."""
        found = []
        for out, back in (course, course[::-1]) if len(course) == 2 else ():
            arrives, leaves = self._head[out[-1]], self._tail[back[0]]
            options: list[Course] = []
            if 0 < self._stretches.ways_from(arrives)[0][leaves] <= _LONGEST_LINK:
                options.append((out + self._stretches.way(arrives, leaves), back))
            out_stops, back_stops = self._key_stops(out), self._key_stops(back)
            if leaves in out_stops[len(out) // 2 + 1 : -1]:
                options.append((out[: len(out) - out_stops[::-1].index(leaves)], back))
            if arrives in back_stops[1 : len(back) // 2]:
                options.append((out, back[back_stops.index(arrives) :]))
            found += [each if out is course[0] else each[::-1] for each in options]
        return found

    def halves(self, loop: Path) -> Course:
        """A loop as a way out to its farthest key stop, and a way back."""
        xyz = self._stretches.xyz[self._key_stops(loop)]
        farthest = int(np.linalg.norm(xyz - xyz[0], axis=1).argmax())
        is_loop = np.linalg.norm(xyz[-1] - xyz[0]) <= SAME_PLACE and 0 < farthest < len(loop)
        return (loop[:farthest], loop[farthest:]) if is_loop else (loop,)

    def through(self, places: Sequence[Sequence[int]]) -> Path:
        """The quickest way that passes one of the key stops of each place in turn. It is empty where there is none."""
        ways: dict[int, tuple[float, Path]] = dict.fromkeys(places[0], (0.0, ()))
        for stops in places[1:]:
            reached = {}
            for stop in stops:
                seconds, source = min(
                    (so_far + self._stretches.ways_from(at)[0][stop], at) for at, (so_far, _) in ways.items()
                )
                if seconds < np.inf:
                    reached[stop] = seconds, ways[source][1] + self._stretches.way(source, stop)
            ways = reached or ways
        return min(ways.values())[1]
