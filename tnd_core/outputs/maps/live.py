"""Folium maps that need no internet. assets/map.js does the drawing, from the JSON made here."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

import folium
import numpy as np
import shapely
from branca.element import MacroElement, Template
from shapely.geometry import mapping

from tnd_core.compiled import Floats
from tnd_core.model.geography import Geography
from tnd_core.model.problem import Problem, located, once_per_problem
from tnd_core.model.service import MILES
from tnd_core.outputs.maps.marks import Layer, frame_of_trips

ASSETS = Path(__file__).parents[1] / "assets"


def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def inert(text: str) -> str:
    """Users' text as HTML that shows it. Nothing is left that a browser, Jinja or JavaScript would act on."""
    return re.sub(r"[^0-9A-Za-z .,:\n\u00a0-\u2027\u202a-\U0010ffff-]", lambda found: f"&#{ord(found[0])};", text)


def _rounded(shape: shapely.Geometry) -> dict[str, Any]:
    return mapping(shapely.transform(shape, lambda points: points.round(5)))


@once_per_problem
def base_json(problem: Problem) -> str:
    """The zones' outlines, the main streets, and the bounds of the trips."""
    geography = located(problem, "a map")
    (west, south), (east, north) = frame_of_trips(problem).round(5)
    nodes = geography.nodes.round(5)[:, ::-1].tolist()  # Leaflet takes the latitude first
    features = [
        {
            "type": "Feature",
            "geometry": _rounded(outline),
            "properties": {"zone": zone, "name": inert(name), "empty": zone >= problem.zones, "at": nodes[zone]},
        }
        for zone, (name, outline) in enumerate(zip(problem.known.labels, geography.outlines, strict=True))
    ]
    busiest = np.argsort(-problem.demand.sum(axis=0) - problem.demand.sum(axis=1), kind="stable").tolist()
    city: dict[str, Any] = {"zones": features, "bounds": [[south, west], [north, east]], "busiest": busiest}
    city["miles"] = problem.unit == MILES
    if geography.streets:
        city["streets"] = [_steps(line) for line in shapely.get_parts(geography.streets.backdrop)]
        city["credit"] = inert(geography.streets.facts.credit)
    return json.dumps(city, separators=(",", ":"))


def bare_json(points: Floats, *, in_miles: bool) -> str:
    """As `base_json`, where there are no zones: only the bounds of these points."""
    bounds = [points.min(axis=0)[::-1].tolist(), points.max(axis=0)[::-1].tolist()]
    return json.dumps({"zones": [], "bounds": bounds, "busiest": [], "miles": in_miles})


def _steps(line: shapely.LineString) -> list[int]:
    """Whole steps of 1e-5 degrees from each point to the next, which take a third of the room."""
    return np.diff(np.rint(shapely.get_coordinates(line) * 1e5).astype(int), axis=0, prepend=0).ravel().tolist()


def layer_json(geography: Geography | None, layer: Layer) -> str:
    """A layer's marks, as map.js draws them."""

    def feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
        texts = {name: inert(properties[name]) for name in ("tip", "label") if name in properties}
        return {
            "type": "Feature",
            "geometry": {"type": kind, "coordinates": coordinates},
            "properties": properties | texts,
        }

    drawing = {
        "lines": [
            feature("LineString", points.round(5).tolist(), vars(line) | {"ends": ()})
            for line, points in zip(layer.lines, layer.courses(geography), strict=True)
        ],
        "dots": [feature("Point", np.round(at, 5).tolist(), vars(dot)) for dot, at in layer.points(geography)],
        "areas": [
            feature(area.shape.geom_type, _rounded(area.shape)["coordinates"], {"colour": area.colour, "tip": area.tip})
            for area in layer.areas
        ],
        "shades": {zone: [colour, inert(tip)] for zone, (colour, tip) in layer.shades.items()},
        "barriers": [_rounded(barrier) for barrier in layer.barriers],
        "focus": np.reshape(layer.focus, (2, 2))[:, ::-1].tolist() if layer.focus else None,
    }
    return json.dumps(drawing, separators=(",", ":"), default=int)


def legend_html(layer: Layer) -> str:
    keys = "".join(
        f'<span class="tnd-key"><i class="tnd-{key.mark}" style="--colour:{key.colour}"></i>{escape(key.text)}</span>'
        for key in layer.keys
    )
    return f'<div class="tnd-legend">{keys}</div>'


class _Script(MacroElement):
    """JavaScript that is called with the element that it is added to."""

    _template = Template(
        "{% macro script(this, kwargs) %}({{ this.code }})({{ this._parent.get_name() }});{% endmacro %}"
    )

    def __init__(self, code: str) -> None:
        super().__init__()
        self.code = code


def base_map(problem: Problem, assets_url: str, *, online: bool = False) -> folium.Map:
    """A fresh map of the zones' outlines. `assets_url` is where the browser finds the assets folder."""
    base = folium.Map(tiles=None, zoom_snap=0.1, zoom_delta=0.7, scroll_wheel_zoom=False)
    base.default_js = [
        ("leaflet", f"{assets_url}/leaflet/leaflet.js"),
        ("tnd", f"{assets_url}/map.js"),
        ("tnd_names", f"{assets_url}/names.js"),
    ]
    base.default_css = [("leaflet_css", f"{assets_url}/leaflet/leaflet.css"), ("tnd_css", f"{assets_url}/map.css")]
    if online:
        folium.TileLayer("OpenStreetMap", opacity=0.55).add_to(base)
    _Script(f"map => tnd.base(map, {base_json(problem)}, {json.dumps(online)})").add_to(base)
    return base


def feature_group(geography: Geography, layer: Layer) -> folium.FeatureGroup:
    """The part of a map that changes. Replacing it keeps the zoom."""
    group = folium.FeatureGroup()
    _Script(f"group => tnd.draw(group, {layer_json(geography, layer)})").add_to(group)
    return group
