"""What an edit does to a route, in a planner's words."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np

from tnd_core.compiled import Flags, Floats
from tnd_core.model.route_edit import RouteEdit
from tnd_core.model.timetable import feed_of
from tnd_core.model.vehicles import SAME_PLACE
from tnd_core.phrases import counted
from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.hop_times import with_stretches
from tnd_core.solvers.timetables.todays_routes import TodaysRoute

_ACROSS_THE_STREET = 120  # metres
_FEWEST_ON_A_BRANCH = 4  # trips. Fewer are mostly to or from the depot
_STEADY = 0.06  # of a headway, within which today's counts as the same


class Wording:
    def __init__(self, baseline: Baseline) -> None:
        self._baseline, self._today = baseline, baseline.today
        short = self._today.routes.set_index("route_id")["short_name"]
        self._numbers = short.mask(short == "", self._today.route_names)

    def name(self, route_ids: Sequence[str]) -> str:
        if route_ids[0] not in self._baseline.route_of:
            return f"new line {route_ids[0].removeprefix(feed_of(self._today, route_ids[0]).prefix)}"
        return f"route {'/'.join(dict.fromkeys(self._numbers[each] for each in route_ids))}"

    def stop(self, row: int) -> str:
        stop = self._today.stops.iloc[row]
        return f"‘{stop['name'] or stop['stop_id']}’"

    def what(self, edit: RouteEdit) -> str:
        route = self._baseline.route_of.get(edit.route_ids[0])
        if not edit.runs:
            all_day = self._today.trips["route_id"].isin(edit.route_ids).sum()
            keeps_some = route and all_day > len(route.trips_replaced(is_withdrawn=True))
            return "withdrawn in these hours" if keeps_some else "withdrawn"
        if route is None:
            first, last = self._ends(edit.runs[0].stops)
            return f"from {self.stop(first)} to {self.stop(last)}, {self._often(edit)}"
        parts = list(self._course(edit, route))
        parts.append(self._times(edit, route, keeps_its_course=not parts))
        if len(route.branch):
            parts.append(f"{counted(len(route.branch), 'trip by other roads stays', 'trips by other roads stay')}")
        return "; ".join(filter(None, parts))

    def _metres_to(self, stops: Sequence[int], others: Iterable[int]) -> Floats:
        """From each stop to the nearest of the others."""
        xyz = self._baseline.xyz
        return np.linalg.norm(xyz[list(stops)][:, None] - xyz[list(others)], axis=2).min(axis=1, initial=np.inf)

    def _are_near(self, stops: Sequence[int], others: Iterable[int], metres: float = _ACROSS_THE_STREET) -> Flags:
        return self._metres_to(stops, others) <= metres

    def _ends(self, stops: Sequence[int]) -> tuple[int, int]:
        """Those of a loop are its start and its farthest stop."""
        metres = np.linalg.norm(self._baseline.xyz[list(stops)] - self._baseline.xyz[stops[0]], axis=1)
        return stops[0], stops[-1] if metres[-1] > SAME_PLACE else stops[int(metres.argmax())]

    def _course(self, edit: RouteEdit, route: TodaysRoute) -> Iterator[str]:
        before, after = [each.stops for each in route.patterns], [run.stops for run in edit.runs]
        served = {stop for stops in after for stop in stops}
        ends = zip(self._ends(before[0]), self._ends(after[0]), strict=True)
        moved = [(old, new) for old, new in ends if not self._are_near([old], [new], SAME_PLACE)[0]]
        for old, new in moved:
            if self._are_near([new], route.stops)[0] and not self._are_near([old], served)[0]:
                yield f"{'starts' if old == before[0][0] else 'ends'} at {self.stop(new)} instead of {self.stop(old)}"
            elif self._are_near([old], served)[0]:
                yield f"runs on from {self.stop(old)} to {self.stop(new)}{self._along(after[0], route, new)}"
            else:
                yield f"goes to {self.stop(new)}{self._along(after[0], route, new)}, instead of {self.stop(old)}"
        skipped, added = self._away_from(before, served, bool(moved)), self._away_from(after, route.stops, bool(moved))
        if added:
            far = self._farthest(added, route.stops)
            yield f"goes by {self.stop(far)}{self._along(added, route, far)}"
        if skipped:
            yield f"no longer goes by {self.stop(self._farthest(skipped, served))}"
        counts = {"adds": len(served - route.stops), "drops": len(set[int]().union(*before) - served)}
        if totals := [f"{verb} {counted(count, 'stop')}" for verb, count in counts.items() if count]:
            yield " and ".join(totals)
        branches = [stops for stops, trips in route.trips_of_pattern.items() if trips >= _FEWEST_ON_A_BRANCH]
        others = sorted(set[int]().union(*branches).difference(*before))
        if branch := [
            stop for stop, is_near in zip(others, self._are_near(others, served), strict=True) if not is_near
        ]:
            yield f"loses its side trips to {self.stop(self._farthest(branch, served))}"

    def _farthest(self, stops: Sequence[int], others: Iterable[int]) -> int:
        return stops[int(self._metres_to(stops, others).argmax())]

    def _away_from(self, ways: list[tuple[int, ...]], others: set[int], only_midway: bool) -> list[int]:
        """The longest part of any of the ways that is not at the other stops."""
        parts: list[list[int]] = []
        for stops in ways:
            groups = groupby(zip(stops, self._are_near(stops, others), strict=True), key=lambda each: each[1])
            found = [[] if is_near else [stop for stop, _ in group] for is_near, group in groups]
            parts += found[1:-1] if only_midway else found
        return max(parts, key=len, default=[])

    def _along(self, stops: Sequence[int], own: TodaysRoute, end: int) -> str:
        """The other route that goes to the new `end` today, where it has most of the added stops."""
        added, others = set(stops) - own.stops, [each for each in self._baseline.routes if end in each.stops]
        if end in own.stops or not others:
            return ""
        route_ids, count = Counter({each.route_ids: len(added & each.stops) for each in others}).most_common(1)[0]
        return f" along {self.name(route_ids)}" if count > len(added) / 2 else ""

    def _often(self, edit: RouteEdit) -> str:
        if edit.short_runs:
            first, last = map(self.stop, self._ends(edit.short_runs[0].stops))
            peaks = f" ({edit.peak_headway:g} in the peaks)" if edit.peak_headway != edit.headway else ""
            return f"every {edit.headway:g} minutes{peaks} from {first} to {last} and every {2 * edit.headway:g} beyond"
        if edit.peak_headway != edit.headway:
            return f"every {edit.peak_headway:g} minutes in the peaks and {edit.headway:g} at other times"
        return f"every {edit.headway:g} minutes"

    def _times(self, edit: RouteEdit, route: TodaysRoute, *, keeps_its_course: bool) -> str:
        if not edit.headway:
            return self._shifts(edit, route) or ("at even running times" if keeps_its_course else "")
        today = len(self._baseline.day.weights) / route.trips_each_way
        is_steady = edit.headway == edit.peak_headway and not edit.short_runs
        if is_steady and abs(today - edit.headway) <= _STEADY * edit.headway:
            return f"{'new departure times, ' if keeps_its_course else 'still '}{self._often(edit)}"
        usual = float(np.median(np.diff(route.usual_starts))) / 60 if len(route.usual_starts) > 2 else 0
        before = f"{usual:.0f}" if abs(usual - today) <= _STEADY * today else f"about {today:.0f}"
        if route.trips_each_way < 4:
            before = f"{counted(round(route.trips_each_way), 'trip')} each way"
        return f"{self._often(edit)}{'' if is_steady else ','} instead of {before}"

    def _shifts(self, edit: RouteEdit, route: TodaysRoute) -> str:
        parts, hops = [], with_stretches(self._baseline.hops, edit.new_stretches)
        for run in edit.runs:
            todays = route.starts_along(run.stops, hops, self._baseline.day)
            gaps = Counter((np.subtract.outer(run.starts, todays).ravel() // 60).tolist())
            if minutes := max(gaps, key=lambda gap: (gaps[gap], -abs(gap)), default=0):
                when = f"{counted(abs(minutes), 'minute')} {'later' if minutes > 0 else 'earlier'}"
                parts.append(f"{self.stop(run.stops[0])} {when}")
        return f"leaves {' and '.join(parts)}" if parts else ""
