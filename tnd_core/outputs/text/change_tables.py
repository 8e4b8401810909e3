"""Changes to today's timetable, as tables."""

from itertools import pairwise

import pandas as pd

from tnd_core.model.improvement import Improvement, Sheet
from tnd_core.outputs.text import change_findings

_STEP_COLUMNS = [
    "step",
    "change",
    "minutes_saved",
    "hours_added",
    "vehicles_added",
    "stops_closed",
    "who_loses",
    "to_check",
]


def step_table(improvement: Improvement) -> pd.DataFrame:
    """One row a step, best first. Its figures are against the step before."""
    rows = [
        (
            number,
            change_findings.step_in_words(step),
            before.minutes - step.minutes,
            step.use.hours - before.use.hours,
            step.vehicles - before.vehicles,
            len(step.closed_stops) - len(before.closed_stops),
            change_findings.who_loses(step),
            "; ".join(check.words for change in step.changes for check in change.to_check),
        )
        for number, (before, step) in enumerate(pairwise(improvement.steps), 1)
    ]
    return pd.DataFrame(rows, columns=_STEP_COLUMNS).round(6)


def closed_stop_table(improvement: Improvement) -> pd.DataFrame:
    """Those that are closed after the last step, and the step that first closes each."""
    steps, closed = improvement.steps, list(improvement.steps[-1].closed_stops)
    first = {stop: number for number, step in reversed(list(enumerate(steps))) for stop in step.closed_stops}
    stops = improvement.today.stops.iloc[closed].rename(columns={"name": "stop", "lon": "longitude", "lat": "latitude"})
    return stops.assign(step=[first[stop] for stop in closed]).sort_values("step", kind="stable", ignore_index=True)


def sheet_text(sheet: Sheet) -> pd.DataFrame:
    """A loop has one stop twice, so its headings differ by a space."""
    headings = [name + " " * sheet.stops[:place].count(name) for place, name in enumerate(sheet.stops)]
    return pd.DataFrame(list(sheet.times), columns=headings, dtype="str")


def sheet_table(improvement: Improvement) -> pd.DataFrame:
    """All the sheets, with a row for each time."""
    rows = [
        (sheet.title, trip, stop, time)
        for change in improvement.changes
        for sheet in change.sheets
        for trip, times in enumerate(sheet.times, 1)
        for stop, time in zip(sheet.stops, times, strict=True)
        if time != "–"
    ]
    return pd.DataFrame(rows, columns=["route", "trip", "stop", "time"])
