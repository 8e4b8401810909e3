"""The lines that a search may draw."""

from collections.abc import Collection
from itertools import pairwise

import numpy as np

from tnd_core.model.door_to_door import Roads
from tnd_core.model.habits import Habits
from tnd_core.model.route_edit import RouteEdit
from tnd_core.model.timetable import feed_of
from tnd_core.model.travellers import Travellers
from tnd_core.solvers.timetables import edits
from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.courses import Courses
from tnd_core.solvers.timetables.graph import graph_of
from tnd_core.solvers.timetables.hop_times import with_stretches
from tnd_core.solvers.timetables.lines import Course, Line
from tnd_core.solvers.timetables.new_stretches import useful_stretches
from tnd_core.solvers.timetables.stretches import Stretches, key_stops


class LineSpace:
    """`todays` has the usual course of each of the baseline's routes. `free` are those that may change."""

    def __init__(
        self, baseline: Baseline, travellers: Travellers, habits: Habits, roads: Roads | None, fixed: Collection[str]
    ) -> None:
        self.baseline, self.travellers = baseline, travellers
        is_key, open_hops = key_stops(baseline.today, baseline.hops, travellers.stops.between), _open_hops(baseline)
        new = useful_stretches(baseline, is_key, open_hops, roads) if roads else []
        self._new_stretches = {(each.from_stop, each.to_stop): each for each in new}
        hops = with_stretches(baseline.hops, new)
        self.stretches = Stretches(baseline.today, hops, is_key, open_hops | self._new_stretches.keys())
        self._new = {number for number, stops in enumerate(self.stretches.stops) if stops in self._new_stretches}
        self.graph = graph_of(baseline, self.stretches, travellers, habits)
        self.courses = Courses(self.stretches, 60 * baseline.limits.longest_line)
        self.todays: list[Course] = [
            tuple(self.stretches.path_of(pattern.stops) for pattern in route.patterns) for route in baseline.routes
        ]
        self.free = [key for key, route in enumerate(baseline.routes) if not set(route.route_ids) & set(fixed)]

    def todays_course(self, line: Line) -> Course:
        return () if line.route is None else self.todays[line.route]

    def is_open(self, course: Course) -> bool:
        """Whether other lines may take its stretches, and it theirs."""
        return bool(self.stretches.is_open[list(sum(course, ()))].all())

    def course_fees(self, course: Course, todays: Course) -> float:
        """A change must earn its place. The more there is to explain and to check, the more fees it must save."""
        return (course != todays) + len(self._new.intersection(sum(course, ())))

    def fees(self, line: Line) -> float:
        own = 2.0 if line.route is None else 1.0
        own += 0.5 * bool(line.short) + 0.25 * (line.peak_headway != line.headway)
        return own + self.course_fees(line.course, self.todays_course(line))

    def edit_of(self, line: Line) -> RouteEdit:
        return edits.edit_of(line, self.baseline, self.stretches, self._new_stretches)

    def is_refused(self, line: Line) -> bool:
        return bool(self.baseline.limits.refused) and edits.is_refused(self.edit_of(line), self.baseline)


def _open_hops(baseline: Baseline) -> set[tuple[int, int]]:
    """Those of the main kind of vehicle, in the feed that has most of it. A trip cannot span two feeds."""
    today, calls = baseline.today, baseline.today.calls
    main = today.trips["route_id"][today.trips["route_id"].isin(baseline.main_mode)]
    feeds = main.map({route_id: feed_of(today, route_id).prefix for route_id in main.unique()})
    trips = feeds.index[feeds == feeds.mode().iloc[0]]
    patterns = {calls.stop[calls.first[trip] : calls.first[trip + 1]].astype(np.int64).tobytes() for trip in trips}
    return {pair for stops in patterns for pair in pairwise(np.frombuffer(stops, np.int64).tolist())}
