"""A map as an Altair chart in the shape of a slide, with its title, legend and scale bar."""

from typing import Any

import altair as alt
import numpy as np
import shapely
from shapely.geometry import mapping

from tnd_core.compiled import Floats
from tnd_core.model.geography import Geography
from tnd_core.model.problem import Problem, located
from tnd_core.model.service import KM_IN_A_MILE, MILES
from tnd_core.model.street_map import StreetMap
from tnd_core.outputs.maps.marks import Dot, Key, Layer, Pin, Stroke
from tnd_core.outputs.palette import BARRED, WHITE

_KEY_SHAPES = {"line": "stroke", "dashed": "M-1,0H-0.3M0.3,0H1", "dot": "circle", "area": "square"}
_KM_IN_A_DEGREE = 111.2
_INK = "#30343A"

# In pixels.
_WIDTH = 880
_HEIGHT = 620
_MARGIN = 36
_LEGEND_WIDTH = 370

Row = dict[str, object]
_Dots = list[tuple[Dot | Pin, Floats]]  # each with its place in pixels


class _Projection:
    """From longitude and latitude to pixels, with the given points fitted into the frame.

    The map is flat, because Vega's globe would turn polygons of the other winding inside out.
    """

    def __init__(self, points: Floats, latitude: float) -> None:
        frame = np.array([_WIDTH, _HEIGHT])
        self._flatten = np.array([np.cos(np.radians(latitude)), -1])
        flat = points * self._flatten
        self._corner = flat.min(axis=0)
        span = np.ptp(flat, axis=0)
        least_span = span.max() / 1e3 or 0.01  # the points may lie on one line, or at one spot
        self.pixels_in_a_degree = ((frame - 2 * _MARGIN) / np.maximum(span, least_span)).min()
        self._margin = (frame - span * self.pixels_in_a_degree) / 2

    def pixels(self, points: Floats) -> Floats:
        return (points * self._flatten - self._corner) * self.pixels_in_a_degree + self._margin

    def feature(self, shape: shapely.Geometry, fill: str | None) -> Row:
        moved = shapely.transform(shape, lambda points: self.pixels(points).round(1))
        return {"type": "Feature", "geometry": mapping(moved), "fill": fill}


def map_chart(problem: Problem, geography: Geography, layer: Layer, title: alt.Title) -> alt.LayerChart:
    """`geography` is the problem's own, or its straight diagram."""
    streets = located(problem, "a map").streets
    shown = np.reshape(layer.focus, (2, 2)) if layer.focus else geography.stops[: problem.zones]
    projection = _Projection(shown, latitude=geography.nodes[:, 1].mean())
    dots = [(dot, projection.pixels(np.array(at))) for dot, at in layer.points(geography)]
    courses = [projection.pixels(points) for points in layer.courses(geography)]
    keys = list(layer.keys)
    if streets:
        keys.append(Key("none", "", streets.facts.credit))

    charts = [
        _zones(problem, geography, layer, projection),
        _streets(streets, projection),
        _barriers(layer, projection),
        _shapes([projection.feature(area.shape, area.colour + "C0") for area in layer.areas], WHITE, 0),
        _strokes(layer, courses, dashed=False),
        _strokes(layer, courses, dashed=True),
        _dots(dots),
    ]
    charts += _labels(dots)
    charts += _badges(layer, dots, courses)
    charts += _legend(keys)
    charts += _scale_bar(projection, problem.unit)
    return alt.LayerChart(
        layer=charts, width=_WIDTH, height=_HEIGHT, title=title, padding=16, view={"stroke": "#DDE1E6"}
    )


def _zones(problem: Problem, geography: Geography, layer: Layer, projection: _Projection) -> alt.Chart:
    features = []
    for zone, outline in enumerate(geography.outlines):
        if zone in layer.shades:
            fill, _ = layer.shades[zone]
        else:
            fill = "#E9EDF1" if zone < problem.zones else WHITE
        features.append(projection.feature(outline, fill))
    has_streets = located(problem, "a map").streets is not None
    return _shapes(features, stroke=WHITE if has_streets else "#B4BCC6", width=0.6)


def _streets(streets: StreetMap | None, projection: _Projection) -> alt.Chart:
    features = [projection.feature(streets.backdrop, None)] if streets else []
    return _shapes(features, stroke="#C3C9D1", width=0.6)


def _barriers(layer: Layer, projection: _Projection) -> alt.Chart:
    translucent = BARRED + "60"
    features = [projection.feature(barrier, translucent if barrier.area else None) for barrier in layer.barriers]
    return _shapes(features, stroke=BARRED, width=3)


def _strokes(layer: Layer, courses: list[Floats], *, dashed: bool) -> alt.Chart:
    """Either the dashed lines or the solid ones."""
    features = [
        _stroke_feature(line, points)
        for line, points in zip(layer.lines, courses, strict=True)
        if line.dashed == dashed
    ]
    chart = alt.Chart(alt.InlineData(values=features)).mark_geoshape(
        filled=False,
        strokeDash=[7, 5] if dashed else [],
        strokeCap="butt" if dashed else "round",
        strokeJoin="round",
        clip=True,
    )
    return _in_pixels(chart.encode(alt.Stroke("colour:N", scale=None), alt.StrokeWidth("width:Q", scale=None)))


def _stroke_feature(line: Stroke, points: Floats) -> Row:
    translucent = line.colour + "70"
    return {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": _beside(points, line.offset).round(1).tolist()},
        "colour": translucent if line.kind == "halo" else line.colour,
        "width": line.width,
        "dashed": line.dashed,
    }


def _dots(dots: _Dots) -> alt.Chart:
    rows = []
    for dot, at in dots:
        x, y = at.tolist()
        rows.append({"x": x, "y": y, "colour": dot.colour, "size": 4 * dot.radius**2})
    circles = _points(rows).mark_circle(stroke=_INK, strokeWidth=0.8, opacity=1, clip=True)
    return circles.encode(_own_colour(), alt.Size("size:Q", scale=None))


def _labels(dots: _Dots) -> list[alt.Chart]:
    """The zones' names, over a white outline that keeps them readable."""
    wanted = [(at[0], at[1], dot.label) for dot, at in dots if dot.label]
    labels = _points(_spread(wanted)).encode(text="text:N")
    style: dict[str, Any] = {"align": "left", "dx": 12, "fontWeight": "bold", "fontSize": 15}
    return [labels.mark_text(stroke="white", strokeWidth=4, strokeJoin="round", **style), labels.mark_text(**style)]


def _badges(layer: Layer, dots: _Dots, courses: list[Floats]) -> list[alt.Chart]:
    """The numbers of extra links and of lines. A line's number gives way to labels, and to the numbers before it."""
    labelled = [at for dot, at in dots if dot.label]
    taken = [(x + shift, y) for x, y in labelled for shift in (0, 22, 44)]
    rows = []
    for line, points in zip(layer.lines, courses, strict=True):
        if not line.badge:
            continue
        x, y = _middle(points)
        is_clear = all(np.hypot(x - other_x, y - other_y) > 15 for other_x, other_y in taken)
        if is_clear or line.line is None:
            taken.append((x, y))
            rows.append({"x": x, "y": y, "text": line.badge, "colour": line.colour})
    badges = _points(rows)
    return [
        badges.mark_circle(size=260, opacity=1).encode(_own_colour()),
        badges.mark_text(color="white", fontSize=10).encode(text="text:N"),
    ]


def _legend(keys: list[Key]) -> list[alt.Chart]:
    rows: list[Row] = [
        {
            "x": _WIDTH + 20,
            "y": 14 + 27 * row,
            "text": key.text,
            "colour": key.colour or None,
            "shape": _KEY_SHAPES.get(key.mark, "M0,0"),
            "edge": key.colour if key.mark in ("line", "dashed") else _INK,
        }
        for row, key in enumerate(keys)
    ]
    entries = _points(rows)
    marks = entries.mark_point(filled=True, size=130, opacity=1, strokeWidth=1.8)
    return [
        marks.encode(_own_colour(), alt.Shape("shape:N", scale=None), alt.Stroke("edge:N", scale=None)),
        entries.mark_text(align="left", dx=14, fontSize=16, limit=_LEGEND_WIDTH - 36).encode(text="text:N"),
    ]


def _scale_bar(projection: _Projection, unit: str) -> list[alt.Chart]:
    word, in_a_degree = (MILES, _KM_IN_A_DEGREE / KM_IN_A_MILE) if unit == MILES else ("km", _KM_IN_A_DEGREE)
    length = _round_length(180 / projection.pixels_in_a_degree * in_a_degree)
    left = _WIDTH + 14
    right = left + length / in_a_degree * projection.pixels_in_a_degree
    bar = _points([{"x": left, "x2": right, "y": _HEIGHT - 10, "text": f"{length:g} {word}"}])
    return [
        bar.mark_rule(strokeWidth=4).encode(x2="x2:Q"),
        bar.mark_text(align="left", dy=-14, fontSize=16).encode(text="text:N"),
    ]


def _shapes(features: list[Row], stroke: str, width: float) -> alt.Chart:
    chart = alt.Chart(alt.InlineData(values=features)).mark_geoshape(stroke=stroke, strokeWidth=width, clip=True)
    return _in_pixels(chart.encode(fill=alt.Fill("fill:N", scale=None)))


def _in_pixels(chart: alt.Chart) -> alt.Chart:
    return chart.project("identity", scale=1, translate=[0, 0])


def _points(rows: list[Row]) -> alt.Chart:
    """A chart of rows whose `x` and `y` are pixels. It has no mark yet."""
    return alt.Chart(alt.InlineData(values=rows)).encode(
        x=alt.X("x:Q", scale=None, axis=None), y=alt.Y("y:Q", scale=None, axis=None)
    )


def _own_colour() -> alt.Color:
    return alt.Color("colour:N", scale=None)


def _middle(points: Floats) -> Floats:
    """The middle point, or halfway between the middle two."""
    return points[[(len(points) - 1) // 2, len(points) // 2]].mean(axis=0)


def _round_length(most: float) -> float:
    """The greatest of 1, 2, 5, 10, 20 and so on, or of their tenths, that is no more than `most`."""
    power = 10.0 ** np.floor(np.log10(most))
    return float(max(step * power for step in (1, 2, 5) if step * power <= most))


def _spread(labels: list[tuple[float, float, str]]) -> list[Row]:
    """A label that would cover one above it moves down."""
    placed: list[tuple[float, float, str]] = []
    for x, y, text in sorted(labels, key=lambda label: label[1]):
        above = [top for left, top, other in placed if -9 * len(text) < x - left < 9 * len(other)]
        placed.append((x, max(y, max(above, default=-np.inf) + 17), text))
    return [{"x": x, "y": y, "text": text} for x, y, text in placed]


def _beside(points: Floats, offset: float) -> Floats:
    """A course moved `offset` pixels to its right."""
    dx, dy = np.gradient(points, axis=0).T
    return points + np.column_stack([-dy, dx]) * offset / np.maximum(np.hypot(dx, dy), 1e-9)[:, None]
