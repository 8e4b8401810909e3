"""Today's timetable with some routes edited."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
import pandas as pd

from tnd_core.compiled import Floats
from tnd_core.geodesy import metres_apart
from tnd_core.model.route_edit import RouteEdit, Run
from tnd_core.model.timetable import Calls, Timetable, calls_of, feed_of
from tnd_core.phrases import clock
from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.hop_shapes import HopShapes
from tnd_core.solvers.timetables.hop_times import calls_along, with_stretches
from tnd_core.solvers.timetables.kernels.blocks import NEW
from tnd_core.solvers.timetables.rota import Rota, Workings

_MARK = "new"  # in the ids of new trips, blocks and shapes


class Editor:
    """The timetables that it makes keep all of today's stops, so that the walks to them hold."""

    def __init__(self, baseline: Baseline) -> None:
        self._baseline, self._today, self._shapes = baseline, baseline.today, HopShapes(baseline.today)
        ids = pd.concat([self._today.trips[name] for name in ("trip_id", "block_id", "shape_id")])
        # Today's feed may itself have been improved.
        self._mark = next(mark for n in count() if not ids.str.contains(mark := f"{_MARK}{n or ''}_").any())

    def edited(self, edits: Sequence[RouteEdit]) -> tuple[Timetable, Rota]:
        baseline, today = self._baseline, self._today
        is_kept = np.ones(len(today.trips), bool)
        for edit in edits:
            if route := baseline.route_of.get(edit.route_ids[0]):
                is_kept[route.trips_replaced(is_withdrawn=not edit.runs)] = False
        kept = np.flatnonzero(is_kept)
        calls, workings = [calls_of(today.calls, kept)], [baseline.workings_of(is_kept & today.is_own_trip)]
        rows, shapes = list[tuple](), dict(today.shapes)
        for number, edit in enumerate(edits, 1):
            calls.append(calls_along(edit.runs + edit.short_runs, with_stretches(baseline.hops, edit.new_stretches)))
            workings.append(baseline.new_workings(calls[-1], edit.route_ids, -number))
            rows += self._trip_rows(edit, shapes)

        rota = baseline.rota(Workings.together(workings))
        new = pd.DataFrame(rows, columns=["trip_id", "route_id", "direction_id", "shape_id", "km"])
        blocks = rota.blocks()[0][rota.trips.block == NEW]
        new = new.assign(block_id=list(map(self._block_id, blocks, new["route_id"])), day_before=False)
        trips = pd.concat([today.trips.iloc[kept], new.astype(today.trips.dtypes)], ignore_index=True)
        all_calls = Calls(
            *map(np.concatenate, zip(*(each._replace(first=np.diff(each.first)) for each in calls), strict=True))
        )
        all_calls = all_calls._replace(first=np.append(0, np.cumsum(all_calls.first)))
        routes = pd.concat([today.routes, *self._new_routes(edits)], ignore_index=True)
        routes = routes[routes["route_id"].isin(trips["route_id"])].reset_index(drop=True)
        return replace(today, routes=routes, trips=trips, calls=all_calls, shapes=shapes, feeds=()), rota

    def course(self, edit: RouteEdit, run: Run) -> Floats:
        return self._shapes.along(run.stops, edit.new_stretches)

    def _trip_rows(self, edit: RouteEdit, shapes: dict[str, Floats]) -> Iterator[tuple[str, str, str, str, float]]:
        route = self._baseline.route_of.get(edit.route_ids[0])
        for runs, kind in ((edit.runs, ""), (edit.short_runs, "short_")):
            for way, run in enumerate(runs):
                route_id, direction = edit.route_ids[0], str(way)
                if route and len(route.patterns) == len(runs):
                    _, route_id, direction = route.patterns[way]
                name, points = f"{route_id}_{self._mark}{kind}{way}", self.course(edit, run)
                shape_id = name if self._today.shapes or edit.new_stretches else ""
                if shape_id:
                    shapes[shape_id] = points
                km = metres_apart(points[:-1], points[1:]).sum() / 1000
                for start in run.starts:
                    yield (
                        f"{name}_{start // 3600:02}{clock(start)[3:]}{start % 60:02}",
                        route_id,
                        direction,
                        shape_id,
                        km,
                    )

    def _block_id(self, block: int, route_id: str) -> str:
        todays = self._baseline.block_ids
        if block < len(todays):
            return str(todays[block])
        return f"{feed_of(self._today, route_id).prefix}{self._mark}{block - len(todays) + 1}"

    def _new_routes(self, edits: Sequence[RouteEdit]) -> Iterator[pd.DataFrame]:
        today, names = self._today, self._today.stops["name"]
        for edit in edits:
            if edit.runs and (route_id := edit.route_ids[0]) not in self._baseline.route_of:
                stops = edit.runs[0].stops
                model = today.routes[today.routes["route_id"] == self._baseline.model_route(np.array(stops))]
                number = route_id.removeprefix(feed_of(today, route_id).prefix)
                long_name = f"{names.iloc[stops[0]]} - {names.iloc[stops[-1]]}"
                yield model.assign(route_id=route_id, short_name=number, long_name=long_name, colour="")
