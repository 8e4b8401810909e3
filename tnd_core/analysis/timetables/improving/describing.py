"""From edits and their appraisals to the steps of an `Improvement`."""

from collections.abc import Iterator, Sequence

import numpy as np

from tnd_core.analysis.timetables.changes import area_table, measure_row, with_enough_records
from tnd_core.analysis.timetables.improving.appraiser import Appraisal, Appraiser
from tnd_core.analysis.timetables.improving.wording import Wording
from tnd_core.compiled import Ints
from tnd_core.geodesy import in_space
from tnd_core.inputs.supply.route_counts import route_ids
from tnd_core.model.improvement import (
    FEWER_BUSES,
    Change,
    DrawnCourse,
    Estimate,
    GroundCheck,
    Improvement,
    Losses,
    Sheet,
    Step,
)
from tnd_core.model.judgement import FELT_MINUTES, NEAR_METRES
from tnd_core.model.route_edit import RouteEdit, Run
from tnd_core.model.vehicles import fewest_vehicles
from tnd_core.passengers.journeys.walks import pairs_within
from tnd_core.phrases import clock, counted
from tnd_core.solvers.timetables.edits import refusal_of
from tnd_core.solvers.timetables.hop_times import HopTimes, run_times, with_stretches
from tnd_core.solvers.timetables.sampling import HELD_OUT

_PLACES_NAMED = 3
_STOPS_ON_A_SHEET = 6
_AT_A_TERMINUS = 150  # metres


class Describer:
    def __init__(self, appraiser: Appraiser) -> None:
        self._appraiser, self._baseline, self._today = appraiser, appraiser.baseline, appraiser.today
        self.wording = Wording(self._baseline)
        places = appraiser.given.places
        self._stops_near = pairs_within(in_space(places.points), self._baseline.xyz, NEAR_METRES) if places else None

    def improvement(self, steps: Sequence[Step], *, stopped: bool = False) -> Improvement:
        """`steps` follow today."""
        appraiser, baseline = self._appraiser, self._baseline
        today = self.step((), appraiser.todays, appraiser.todays, None)
        fixed = {self.wording.name([each]): why for each, why in appraiser.fixed.items() if each in baseline.route_of}
        return Improvement(
            today=self._today,
            span=baseline.day.span,
            limits=baseline.limits,
            rest=baseline.rest_share,
            allowed=baseline.allowed,
            steps=(today, *steps),
            fixed=fixed,
            sample_size=appraiser.trips.sample_size,
            by_riders_times=baseline.day.by_riders_times,
            has_counts=bool(appraiser.given.route_counts),
            stopped=stopped,
        )

    def step(self, edits: Sequence[RouteEdit], before: Appraisal, after: Appraisal, optimism: float | None) -> Step:
        """`optimism` is the share of today's minutes by which the sample overstates the gain, where that is known."""
        trips, todays, losses = self._appraiser.trips, self._appraiser.todays, self._losses(before, after)
        unseen = None
        if optimism is not None:
            row = measure_row(trips, todays.minutes, after.minutes)
            change, margin = row["change"] + optimism, (row["high"] - row["change"]) / np.sqrt(HELD_OUT)
            unseen = Estimate(float(change), float(change - margin), float(change + margin))
        timetable = after.timetable
        return Step(
            changes=tuple(map(self._change, edits)),
            minutes=after.mean_minutes,
            unseen=unseen,
            use=after.use,
            vehicles=fewest_vehicles(timetable.terminal_times, timetable.stop_points, self._baseline.rest_share),
            closed_stops=tuple(np.flatnonzero(self._baseline.cover.closed(todays.buses, after.buses)).tolist()),
            trips_losing=losses.trips,
            losing_places=losses.places,
            losing_people=self._losing_people(before.buses, after.buses),
            all_losing_people=self._losing_people(todays.buses, after.buses),
            against_today=self._losses(todays, after),
        )

    def _losses(self, before: Appraisal, after: Appraisal) -> Losses:
        trips, gains = self._appraiser.trips, before.minutes - after.minutes
        areas = with_enough_records(area_table(trips, gains, self._today), trips.trips.sum(), trips.sample_size)
        places = areas["near"][areas["gain_minutes"] <= -1].unique()[:_PLACES_NAMED]
        return Losses(float(np.average(gains <= -FELT_MINUTES, weights=trips.trips)), tuple(places))

    def _losing_people(self, before: Ints, after: Ints) -> dict[str, float]:
        if not (places := self._appraiser.given.places) or self._stops_near is None:
            return {}
        place, stop, _ = self._stops_near
        old, new = np.zeros((2, len(places.points)))
        np.maximum.at(old, place, before[stop])
        np.maximum.at(new, place, after[stop])
        return {
            str(name): float(count)
            for name, count in places.people[(old > 0) & (new <= FEWER_BUSES * old)].sum().items()
        }

    def _change(self, edit: RouteEdit) -> Change:
        baseline, hops = self._baseline, with_stretches(self._baseline.hops, edit.new_stretches)
        route, calls = baseline.route_of.get(edit.route_ids[0]), self._today.calls
        seconds = sum(len(run.starts) * run_times(hops, run.stops).arrival[-1] for run in edit.runs + edit.short_runs)
        seconds -= (calls.ends - calls.starts)[route.trips_replaced(is_withdrawn=not edit.runs)].sum() if route else 0
        name, short_runs = self.wording.name(edit.route_ids), edit.short_runs or [None] * len(edit.runs)
        return Change(
            edit=edit,
            name=name,
            what=self.wording.what(edit) + self._counted(edit),
            hours=float(seconds / 3600),
            refusal=refusal_of(edit, baseline),
            to_check=tuple(self._to_check(edit)),
            courses=tuple(self._courses(edit)),
            sheets=tuple(self._sheet(name, *runs, hops) for runs in zip(edit.runs, short_runs, strict=True)),
            kept_trips=tuple(route.branch.tolist()) if route and edit.runs else (),
        )

    def _counted(self, edit: RouteEdit) -> str:
        """For a route that is withdrawn: the real riders, of whom a survey may have few."""
        if edit.runs or not (counts := self._appraiser.given.route_counts):
            return ""
        ids = route_ids([each.route for each in counts], self._today)
        boardings = [each.boardings for each, route_id in zip(counts, ids, strict=True) if route_id in edit.route_ids]
        return f"; it has {counted(round(sum(boardings)), 'counted boarding')}" if boardings else ""

    def _to_check(self, edit: RouteEdit) -> Iterator[GroundCheck]:
        calls, xyz, stop = self._today.calls, self._baseline.xyz, self.wording.stop
        known = np.unique([calls.first_stops, calls.last_stops]).tolist()
        for run in edit.runs + edit.short_runs:
            if np.linalg.norm(xyz[known] - xyz[last := run.stops[-1]], axis=1).min() > _AT_A_TERMINUS:
                known.append(last)
                yield GroundCheck(f"a turning place at {stop(last)}", tuple(self._today.stop_points[last].tolist()))
        for each in edit.new_stretches:
            words = f"the road from {stop(each.from_stop)} to {stop(each.to_stop)}"
            yield GroundCheck(words, each.course[len(each.course) // 2])

    def _courses(self, edit: RouteEdit) -> Iterator[DrawnCourse]:
        minutes = len(self._baseline.day.weights)
        for number, run in enumerate(edit.runs + edit.short_runs):
            trips = len(run.starts) + (
                len(edit.runs[number - len(edit.runs)].starts) if number >= len(edit.runs) else 0
            )
            points = self._appraiser.editor.course(edit, run)
            yield DrawnCourse(tuple(map(tuple, points.tolist())), minutes / max(trips, 1))

    def _sheet(self, name: str, run: Run, short: Run | None, hops: HopTimes) -> Sheet:
        seconds = run_times(hops, run.stops).departure
        places = set(np.searchsorted(seconds, np.linspace(0, seconds[-1], _STOPS_ON_A_SHEET)[:-1]).tolist())
        trips = [(start, 0, len(seconds) - 1) for start in run.starts]
        if short:
            first = next(k for k in range(len(seconds)) if run.stops[k : k + len(short.stops)] == short.stops)
            trips += [(start - seconds[first], first, first + len(short.stops) - 1) for start in short.starts]
        shown = sorted(places.union(*({first, last} for _, first, last in trips), {len(seconds) - 1}))
        times = tuple(
            tuple(clock(start + seconds[place]) if first <= place <= last else "–" for place in shown)
            for start, first, last in sorted(trips)
        )
        stops = tuple(self.wording.stop(run.stops[place])[1:-1] for place in shown)
        return Sheet(f"{name[0].upper()}{name[1:]}, to {stops[-1]}", stops, times)
