"""Changes to today's timetable on a map."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from tnd_core.analysis.timetables.routes import course_rows, course_table
from tnd_core.compiled import Floats
from tnd_core.geodesy import nearest
from tnd_core.model.improvement import Change, Improvement
from tnd_core.model.timetable import Timetable
from tnd_core.outputs import palette
from tnd_core.outputs.maps.journey_layers import courses_layer, frame_of
from tnd_core.outputs.maps.marks import Key, Layer, Pin, Stroke
from tnd_core.outputs.text.change_findings import in_words

_UNCHANGED = "#9AA0A8"
_LONGEST_NUMBER = 4
_NUMBER_PLACES = np.array([0.5, 0.35, 0.65, 0.2, 0.8])  # shares of the way along a course


@lru_cache(maxsize=2)
def _todays_courses(today: Timetable, span: tuple[int, int]) -> pd.DataFrame:
    """With the rows of each one's `trips`. Without those that run only at other hours, or once."""
    courses = course_table(today, span)
    courses["trips"] = pd.Series(range(len(today.trips))).groupby(np.array(course_rows(today))).agg(frozenset)
    return courses.dropna() if courses["headway"].notna().any() else courses


def _courses_of(changes: Sequence[Change]) -> pd.DataFrame:
    rows = [(in_words(each), course.headway, *np.array(course.points).T) for each in changes for course in each.courses]
    return pd.DataFrame(rows, columns=["route", "headway", "lon", "lat"])


def _are_changed(courses: pd.DataFrame, changes: Sequence[Change]) -> pd.Series:
    kept = {trip for change in changes for trip in change.kept_trips}
    is_its = courses["route_id"].isin([route_id for change in changes for route_id in change.edit.route_ids])
    return is_its & courses["trips"].map(kept.isdisjoint).astype(bool)


def todays_layer(today: Timetable, span: tuple[int, int]) -> Layer:
    courses = _todays_courses(today, span)
    return replace(courses_layer(courses), focus=frame_of(courses))


def routes_layer(improvement: Improvement) -> Layer:
    """All the routes after its last step, by their headways. The frame is today's."""
    todays, changes = _todays_courses(improvement.today, improvement.span), improvement.changes
    courses = pd.concat([todays[~_are_changed(todays, changes)], _courses_of(changes)])
    return replace(courses_layer(courses), focus=frame_of(todays)) + _marks(improvement, changes)


def step_layer(improvement: Improvement) -> Layer:
    """Its last step stands out, over the earlier ones and the routes that stay."""
    latest, todays = improvement.steps[-1].changes, _todays_courses(improvement.today, improvement.span)
    if not latest:
        return routes_layer(improvement)
    earlier = [change for change in improvement.changes if not any(change is each for each in latest)]
    return (
        Layer(focus=frame_of(todays))
        + _in_one_colour(todays[~_are_changed(todays, improvement.changes)], _UNCHANGED, "As today", 0.6)
        + _in_one_colour(_courses_of(earlier), palette.BLUE, "Changed earlier", 0.8)
        + _in_one_colour(todays[_are_changed(todays, latest)], palette.BLACK, "Before this step", 0.6, dashed=True)
        + _in_one_colour(_courses_of(latest), palette.VERMILION, "This step", 1.3)
        + _numbers(latest, todays)
        + _marks(improvement, latest)
    )


def changes_layer(improvement: Improvement) -> Layer:
    """All of its changes, over the routes that stay."""
    changes, todays = improvement.changes, _todays_courses(improvement.today, improvement.span)
    return (
        Layer(focus=frame_of(todays))
        + _in_one_colour(todays[~_are_changed(todays, changes)], _UNCHANGED, "As today", 0.6)
        + _in_one_colour(todays[_are_changed(todays, changes)], palette.BLACK, "Before", 0.4, dashed=True)
        + _in_one_colour(_courses_of(changes), palette.VERMILION, "After; width shows frequency", 1)
        + _numbers(changes, todays)
        + _marks(improvement, ())
    )


def _numbers(changes: Sequence[Change], todays: pd.DataFrame) -> Layer:
    """Each route's number, clear of the others. A withdrawn one's is black, as its course is."""
    badges, taken = [], list[tuple[float, float]]()
    for change in changes:
        courses = _courses_of([change]) if change.courses else todays[_are_changed(todays, [change])]
        if len(courses) and len(number := change.name.split()[-1]) <= _LONGEST_NUMBER:
            lon, lat = courses[["lon", "lat"]].iloc[0]
            place = _clearest(np.column_stack([lon, lat]), taken)
            taken.append(place)
            colour = palette.VERMILION if change.courses else palette.BLACK
            badges.append(Stroke((0, 0), colour, 0, badge=number, ends=(place, place)))
    return Layer(badges)


def _clearest(course: Floats, taken: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Of a few points along the course, the farthest from those that are taken."""
    points = course[(_NUMBER_PLACES * len(course)).astype(int)]
    lon, lat = points[nearest(points, np.array(taken))[0].argmax()].tolist()
    return lon, lat


def _in_one_colour(courses: pd.DataFrame, colour: str, words: str, scale: float, *, dashed: bool = False) -> Layer:
    strokes = [
        replace(stroke, colour=colour, width=max(scale * stroke.width, 1.2), dashed=dashed)
        for stroke in courses_layer(courses).lines
    ]
    return Layer(strokes, keys=[Key("dashed" if dashed else "line", colour, words)] if strokes else [])


def _marks(improvement: Improvement, changes: Sequence[Change]) -> Layer:
    stops = improvement.today.stops.iloc[list(improvement.steps[-1].closed_stops)]
    closed = [Pin((stop.lon, stop.lat), palette.BARRED, 2, f"{stop.name}\nClosed") for stop in stops.itertuples()]
    checks = [
        Pin(check.at, palette.ORANGE, 6, f"Needs a look on the ground\n{check.words}, for {change.name}")
        for change in changes
        for check in change.to_check
    ]
    keys = [Key("dot", palette.BARRED, "Closed stop")] if closed else []
    keys += [Key("dot", palette.ORANGE, "Check on the ground")] if checks else []
    return Layer(pins=closed + checks, keys=keys)
