"""A map as an Altair chart in the shape of a slide, with its title, legend and scale bar."""

from collections.abc import Iterable
from typing import Any

import altair as alt
import numpy as np
import shapely
from shapely.geometry import mapping

from tnd_core.model.geography import Geography
from tnd_core.model.problem import Problem, located
from tnd_core.outputs.maps.marks import Key, Layer
from tnd_core.outputs.palette import BARRED

_KEY_SHAPES = {"line": "stroke", "dashed": "M-1,0H-0.3M0.3,0H1", "dot": "circle", "area": "square"}
_FRAME, _MARGIN, _LEGEND_WIDTH = np.array([880, 620]), 36, 370  # pixels
_KM_IN_A_DEGREE = 111.2


def map_chart(problem: Problem, geography: Geography, layer: Layer, title: alt.Title) -> alt.LayerChart:
    """`geography` is the problem's own, or its straight diagram."""
    streets = located(problem, "a map").streets
    # Flat coordinates, in pixels: Vega's globe would turn polygons of the other winding inside out.
    flat = np.array([np.cos(np.radians(geography.nodes[:, 1].mean())), -1])
    nodes = geography.stops * flat
    low, span = nodes[: problem.zones].min(axis=0), np.ptp(nodes[: problem.zones], axis=0)
    zoom = ((_FRAME - 2 * _MARGIN) / np.maximum(span, span.max() / 1e3 or 0.01)).min()
    margin = (_FRAME - span * zoom) / 2
    nodes = (nodes - low) * zoom + margin

    courses = [(points * flat - low) * zoom + margin for points in layer.courses(geography)]

    def shapes(
        geometries: Iterable[shapely.Geometry], fills: Iterable[str | None], stroke: str, width: float
    ) -> alt.Chart:
        moved = (
            shapely.transform(shape, lambda xy: ((xy * flat - low) * zoom + margin).round(1)) for shape in geometries
        )
        values = [
            {"type": "Feature", "geometry": mapping(shape), "fill": fill}
            for shape, fill in zip(moved, fills, strict=True)
        ]
        chart = alt.Chart(alt.InlineData(values=values)).mark_geoshape(stroke=stroke, strokeWidth=width, clip=True)
        return chart.encode(fill=alt.Fill("fill:N", scale=None)).project("identity", scale=1, translate=[0, 0])

    def raw(rows: list[dict[str, object]]) -> alt.Chart:
        hidden = {"scale": None, "axis": None}
        return alt.Chart(alt.InlineData(values=rows)).encode(
            x={"field": "x", "type": "quantitative", **hidden}, y={"field": "y", "type": "quantitative", **hidden}
        )

    def at(zone: int) -> dict[str, object]:
        return dict(zip("xy", nodes[zone].tolist(), strict=True))

    colour = alt.Color("colour:N", scale=None)
    charts = [
        shapes(
            geography.outlines,
            (
                layer.shades.get(zone, ("#E9EDF1" if zone < problem.zones else "#FFFFFF",))[0]
                for zone in range(len(nodes))
            ),
            "#FFFFFF" if streets else "#B4BCC6",
            0.6,
        ),
        shapes([streets.backdrop] if streets else [], [None] * bool(streets), "#9AA3AE", 0.7),
        shapes(layer.barriers, (BARRED + "60" if barrier.area else None for barrier in layer.barriers), BARRED, 3),
    ]
    strokes = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": _beside(points, line.offset).round(1).tolist()},
            "colour": line.colour + "70" * (line.kind == "halo"),
            "width": line.width,
            "dashed": line.dashed,
        }
        for line, points in zip(layer.lines, courses, strict=True)
    ]
    for dashed in (False, True):
        drawn = alt.Chart(
            alt.InlineData(values=[stroke for stroke in strokes if stroke["dashed"] == dashed])
        ).mark_geoshape(
            filled=False,
            strokeDash=[7, 5] if dashed else [],
            strokeCap="butt" if dashed else "round",
            strokeJoin="round",
            clip=True,
        )
        drawn = drawn.encode(alt.Stroke("colour:N", scale=None), alt.StrokeWidth("width:Q", scale=None))
        charts.append(drawn.project("identity", scale=1, translate=[0, 0]))
    dots = raw([at(dot.zone) | {"colour": dot.colour, "size": 4 * dot.radius**2} for dot in layer.dots])
    charts.append(
        dots.mark_circle(stroke="#30343A", strokeWidth=0.8, opacity=1, clip=True).encode(
            colour, alt.Size("size:Q", scale=None)
        )
    )
    labels = raw(
        _spread([(nodes[dot.zone, 0], nodes[dot.zone, 1], dot.label) for dot in layer.dots if dot.label])
    ).encode(text="text:N")
    style: dict[str, Any] = {"align": "left", "dx": 12, "fontWeight": "bold", "fontSize": 15}
    charts += [labels.mark_text(stroke="white", strokeWidth=4, strokeJoin="round", **style), labels.mark_text(**style)]
    middles = (points[[(len(points) - 1) // 2, len(points) // 2]].mean(axis=0) for points in courses)
    taken, numbers = [nodes[dot.zone] + [shift, 0] for dot in layer.dots if dot.label for shift in (0, 22, 44)], []
    for line, middle in zip(layer.lines, middles, strict=True):
        if line.badge and (line.line is None or all(np.hypot(*(middle - spot)) > 15 for spot in taken)):
            taken.append(middle)  # a line's number gives way to labels, and to those before it
            numbers.append({"x": middle[0], "y": middle[1], "text": line.badge, "colour": line.colour})
    badges = raw(numbers)
    charts += [
        badges.mark_circle(size=260, opacity=1).encode(colour),
        badges.mark_text(color="white", fontSize=10).encode(text="text:N"),
    ]

    width, height = _FRAME.tolist()
    keys = raw(
        [
            {
                "x": width + 20,
                "y": 14 + 27 * row,
                "text": key.text,
                "colour": key.colour or None,
                "shape": _KEY_SHAPES.get(key.mark, "M0,0"),
            }
            | {"edge": key.colour if key.mark in ("line", "dashed") else "#30343A"}
            for row, key in enumerate([*layer.keys, *([Key("none", "", streets.facts.credit)] if streets else [])])
        ]
    )
    marks = keys.mark_point(filled=True, size=130, opacity=1, strokeWidth=1.8)
    charts += [
        marks.encode(colour, alt.Shape("shape:N", scale=None), alt.Stroke("edge:N", scale=None)),
        keys.mark_text(align="left", dx=14, fontSize=16, limit=_LEGEND_WIDTH - 36).encode(text="text:N"),
    ]
    km = _round_length(180 / zoom * _KM_IN_A_DEGREE)
    ends = {"x": width + 14, "x2": width + 14 + km / _KM_IN_A_DEGREE * zoom, "y": height - 10}
    bar = raw([ends | {"text": f"{km:g} km"}])
    charts += [
        bar.mark_rule(strokeWidth=4).encode(x2="x2:Q"),
        bar.mark_text(align="left", dy=-14, fontSize=16).encode(text="text:N"),
    ]
    return alt.LayerChart(layer=charts, width=width, height=height, title=title, padding=16, view={"stroke": "#DDE1E6"})


def _round_length(most: float) -> float:
    power = 10.0 ** np.floor(np.log10(most))
    return float(max(step * power for step in (1, 2, 5) if step * power <= most))


def _spread(labels: list[tuple[float, float, str]]) -> list[dict[str, object]]:
    """A label that would cover one above it moves down."""
    placed: list[tuple[float, float, str]] = []
    for x, y, text in sorted(labels, key=lambda label: label[1]):
        above = [top for left, top, other in placed if -9 * len(text) < x - left < 9 * len(other)]
        placed.append((x, max(y, max(above, default=-np.inf) + 17), text))
    return [{"x": x, "y": y, "text": text} for x, y, text in placed]


def _beside(points: np.ndarray, offset: float) -> np.ndarray:
    dx, dy = np.gradient(points, axis=0).T
    return points + np.column_stack([-dy, dx]) * offset / np.maximum(np.hypot(dx, dy), 1e-9)[:, None]
