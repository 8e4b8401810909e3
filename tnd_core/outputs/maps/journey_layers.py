"""Timetables on a map: their routes, who gains and loses, and how far one gets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from tnd_core.analysis.timetables.frequency import LONGEST_FREQUENT
from tnd_core.compiled import Floats, Ints
from tnd_core.model.judgement import ACCESS_MINUTES, EXISTING, FELT_MINUTES, FREQUENT_MINUTES, Judgement
from tnd_core.model.network import Network
from tnd_core.model.problem import located
from tnd_core.model.squares import Squares
from tnd_core.outputs import palette
from tnd_core.outputs.maps.marks import Area, Key, Layer, Pin, Stroke

REACH_BANDS = (15, 30, 45, 60)  # minutes

_NO_LINK = (0, 0)
_DETAIL = 1e-4  # degrees: about ten metres
_HEADWAYS = (  # the longest in each class, its width in pixels, its colour and its words
    (LONGEST_FREQUENT, 4.5, palette.VERMILION, f"Every {FREQUENT_MINUTES} minutes or better"),
    (33, 2.6, palette.BLUE, "Every 30"),
    (np.inf, 1.3, palette.SKY, "Less often"),
)
_REACH_COLOURS = ("#2B4C8C", "#4F86C0", "#92BEDD", "#CFE3F0")
_FAINT = "#6B6B6B"
_MOST_SQUARES, _LEAST_SIDE = 1500, 500
_OUTLYING = 0.005  # of a map's points on each side, which may lie outside its frame


def _points(lon: Floats, lat: Floats) -> tuple[tuple[float, float], ...]:
    line = shapely.simplify(shapely.LineString(np.column_stack([lon, lat])), _DETAIL)
    return tuple(map(tuple, shapely.get_coordinates(line).tolist()))


def routes_layer(judgement: Judgement, timetable: str, *, faint: bool = False) -> Layer:
    """Every map of a judgement has one frame, which is fitted to all its routes."""
    layer = courses_layer(judgement.courses[judgement.courses["timetable"] == timetable], faint=faint)
    return replace(layer, focus=frame_of(judgement.courses))


def courses_layer(courses: pd.DataFrame, *, faint: bool = False) -> Layer:
    """From `course_table`. They are heavier where frequent."""
    strokes = []
    for course in courses.sort_values("headway", ascending=False, na_position="first").itertuples():
        _, width, colour, _ = next((each for each in _HEADWAYS if course.headway <= each[0]), _HEADWAYS[-1])
        often = "Once or never in these hours" if np.isnan(course.headway) else f"Every {course.headway:.0f} minutes"
        points = _points(course.lon, course.lat)
        if faint:
            strokes.append(Stroke(_NO_LINK, _FAINT, width / 2, kind="faint", ends=points))
        else:
            strokes.append(Stroke(_NO_LINK, colour, width, f"{course.route}\n{often}", kind="route", ends=points))
    return Layer(strokes, keys=[] if faint else [Key("line", colour, words) for _, _, colour, words in _HEADWAYS])


def frame_of(courses: pd.DataFrame) -> tuple[float, ...]:
    points = np.column_stack([np.concatenate(courses[axis].tolist()) for axis in ("lon", "lat")])
    return tuple(np.quantile(points, [_OUTLYING, 1 - _OUTLYING], axis=0).ravel().tolist())


def _shaded(
    shapes: Sequence[shapely.Geometry],
    values: Floats,
    steps: Sequence[float],
    texts: Sequence[str],
    tips: Sequence[str],
) -> Layer:
    colours = np.array(palette.LOSS_TO_GAIN)[np.searchsorted(steps, values, "right")].tolist()
    keys = [Key("area", colour, text) for colour, text in zip(palette.LOSS_TO_GAIN, texts, strict=True)]
    return Layer(areas=list(map(Area, shapes, colours, tips)), keys=keys)


def minute_gains_layer(judgement: Judgement) -> Layer:
    areas, felt = judgement.areas, FELT_MINUTES
    centres, gains = areas[["longitude", "latitude"]].to_numpy(), areas["gain_minutes"].to_numpy()
    grid = Squares(areas["side_m"].iloc[0], round(float(np.median(centres[:, 1]))))
    outlines = shapely.box(*(centres - grid.degrees / 2).T, *(centres + grid.degrees / 2).T)
    tips = [
        f"Near {near}\nTrips get {abs(gain):.1f} minutes {'quicker' if gain >= 0 else 'slower'}"
        for near, gain in zip(areas["near"], gains, strict=True)
    ]
    texts = [f"Over {3 * felt} minutes slower", "Slower", f"Within {felt}", "Quicker", f"Over {3 * felt} quicker"]
    return _shaded(outlines.tolist(), gains, (-3 * felt, -felt, felt, 3 * felt), texts, tips)


def access_layer(judgement: Judgement) -> Layer:
    """The jobs gained and lost or, with no proposal, those reached today. Places are gathered into squares."""
    places, jobs = judgement.places[judgement.places["people"] > 0], judgement.access["jobs"].iloc[0]
    points = places[["longitude", "latitude"]].to_numpy()
    grid = Squares.over(points, _MOST_SQUARES, _LEAST_SIDE)
    squares, which = grid.holding(points)

    def mean(column: str) -> Floats:
        return np.bincount(which, places[column] * places["people"]) / np.bincount(which, places["people"])

    outlines, today, within = grid.outlines(squares), mean("existing_access"), f"within {ACCESS_MINUTES} minutes"
    if "proposed_access" not in places:
        top = _round(today.max() / 2)
        steps = [top / 10, top / 2, top]
        colours = np.array(_REACH_COLOURS[::-1])[np.searchsorted(steps, today, "right")].tolist()
        texts = [f"Under {steps[0]:,g} {jobs} {within}", *(f"{step:,.0f} or more" for step in steps)]
        keys = [Key("area", colour, text) for colour, text in zip(_REACH_COLOURS[::-1], texts, strict=True)]
        return Layer(areas=list(map(Area, outlines, colours, (f"{n:,.0f} {jobs} {within}" for n in today))), keys=keys)
    after = mean("proposed_access")
    large = _round(np.quantile(np.abs(after - today)[after != today], 0.8) if (after != today).any() else 0)
    small = large / 10
    texts = [
        f"Over {large:,.0f} {jobs} {within} lost",
        "Lost",
        f"Within {small:,.10g}",
        "Gained",
        f"Over {large:,.0f} gained",
    ]
    tips = [f"{jobs} {within}\n{new:,.0f} against {old:,.0f} today" for old, new in zip(today, after, strict=True)]
    return _shaded(outlines.tolist(), after - today, (-large, -small, small, large), texts, tips)


def _round(value: float) -> float:
    return max(float(f"{value:.1g}"), 10)


def lost_stops_layer(judgement: Judgement) -> Layer:
    pins = [
        Pin((stop.longitude, stop.latitude), palette.BARRED, 2.5, f"{stop.stop}\n{stop.nearest_m:,.0f} m from a stop")
        for stop in judgement.lost_stops.itertuples()
    ]
    return Layer(pins=pins, keys=[Key("dot", palette.BARRED, "Stop that loses its service")] if pins else [])


def trunk_layer(design: Network, service: pd.DataFrame) -> Layer:
    """For the result of `trunk_service`."""
    names, strokes = design.problem.known.labels, []
    for index, link in service.iterrows():
        a, b = design.links[index]
        often = "No direct service both ways" if np.isnan(link["headway"]) else f"Every {link['headway']:.0f} minutes"
        colour = palette.BLUE if link["frequent"] else palette.VERMILION
        strokes.append(Stroke((a, b), colour, 5, f"{names[a]} – {names[b]}\n{often}"))
    keys = [
        Key("line", palette.BLUE, f"Trunk with a service every {FREQUENT_MINUTES} minutes"),
        Key("line", palette.VERMILION, "Trunk without"),
    ]
    ends = located(design.problem, "a map").stops[[zone for stroke in strokes for zone in stroke.link]]
    focus = (*ends.min(axis=0).tolist(), *ends.max(axis=0).tolist()) if len(ends) else ()
    rest = [Stroke(link, _FAINT, 0.8, kind="faint") for link in design.links]
    return Layer(rest + strokes, keys=[*keys, Key("line", _FAINT, "The rest of the tree")], focus=focus)


def _merged(grid: Squares, squares: Ints, colour: str, text: str) -> Layer:
    shape = shapely.simplify(shapely.coverage_union_all(grid.outlines(squares)), 0)
    return Layer(areas=[Area(shape, colour, text)] if len(squares) else [], keys=[Key("area", colour, text)])


def reach_layer(grid: Squares, squares: Ints, minutes: Floats) -> Layer:
    band, layer = np.searchsorted(REACH_BANDS, minutes), Layer()
    for number, (limit, colour) in enumerate(zip(REACH_BANDS, _REACH_COLOURS, strict=True)):
        layer += _merged(grid, squares[band == number], colour, f"Within {limit} minutes")
    return layer


def reach_change_layer(grid: Squares, squares: Ints, today: Floats, proposed: Floats, limit: int) -> Layer:
    before, after = today <= limit, proposed <= limit
    return (
        _merged(grid, squares[before & after], _REACH_COLOURS[2], f"Within {limit} minutes on both")
        + _merged(grid, squares[after & ~before], palette.LOSS_TO_GAIN[-1], "Gained")
        + _merged(grid, squares[before & ~after], palette.LOSS_TO_GAIN[0], "Lost")
    )


def legs_layer(legs: pd.DataFrame, timetable: str) -> Layer:
    colour, words = (palette.BLUE, "Today") if timetable == EXISTING else (palette.VERMILION, "Proposed")
    strokes = [
        Stroke(_NO_LINK, colour, 8 if timetable == EXISTING else 3, leg.leg, leg.on_foot, ends=_points(*leg.course.T))
        for leg in legs.itertuples()
        if leg.course is not None
    ]
    return Layer(strokes, keys=[Key("line", colour, words)])
