"""The jobs that places can reach, and who is near a stop."""

import numpy as np
import pandas as pd

from tnd_core.analysis.timetables.frequency import Span, frequent_stops
from tnd_core.compiled import Floats, Ints
from tnd_core.geodesy import nearest
from tnd_core.model.door_to_door import LandUse
from tnd_core.model.judgement import NEAR_METRES, REACH_MINUTES
from tnd_core.model.timetable import Timetable
from tnd_core.passengers.journeys.router import Ends, Progress, Router


def jobs_reached(router: Router, origins: Ends, with_jobs: Ends, jobs: Floats, progress: Progress) -> Floats:
    """By limit in `REACH_MINUTES`, origin and kind of job. `jobs` has a row for each of `with_jobs`."""
    reached = np.zeros((len(REACH_MINUTES), len(origins), jobs.shape[1]))

    def within_each_limit(batch: Ints, minutes: Floats) -> Floats:
        return np.array([np.einsum("od,dj->oj", minutes <= limit, jobs[batch]) for limit in REACH_MINUTES])

    for _, some in router.each_block(origins, with_jobs, within_each_limit, progress):
        reached += some
    return reached


def access_table(places: LandUse, reached: Floats) -> pd.DataFrame:
    """The mean over each group of people, for each kind of job."""
    rows = []
    for people, weights in places.people.items():
        for kind, jobs in enumerate(places.jobs):
            means = np.average(reached[:, :, kind], axis=1, weights=weights)
            within = {f"within_{limit}_minutes": mean for limit, mean in zip(REACH_MINUTES, means, strict=True)}
            rows.append({"people": people, "jobs": jobs, **within})
    return pd.DataFrame(rows)


def coverage_table(places: LandUse, timetable: Timetable, span: Span) -> pd.DataFrame:
    """For each column of people and of jobs: the shares near a stop that is served in the span, and a frequent one."""
    calls = timetable.calls
    served = np.unique(
        calls.stop[(calls.boards | calls.alights) & (calls.departure >= span[0]) & (calls.departure < span[1])]
    )
    near_any, near_frequent = (
        nearest(places.points, timetable.stop_points[stops])[0] <= NEAR_METRES
        for stops in (served, frequent_stops(timetable, span))
    )
    rows = [
        (group, counts.sum(), counts[near_any].sum() / counts.sum(), counts[near_frequent].sum() / counts.sum())
        for group, counts in (*places.people.items(), *places.jobs.items())
    ]
    return pd.DataFrame(rows, columns=["group", "total", "near_service", "near_frequent_service"])
