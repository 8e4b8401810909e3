"""The marks for a city's trips, and for where its zones join the streets."""

import numpy as np

from tnd_core.analysis.pairs import main_flows
from tnd_core.analysis.structure import MAIN_HUBS
from tnd_core.compiled import Floats
from tnd_core.model.network import link_between, link_name
from tnd_core.model.problem import Problem, located
from tnd_core.model.street_map import FREE_KM
from tnd_core.outputs import palette
from tnd_core.outputs.maps.marks import Dot, Key, Layer, Stroke, stroke_width
from tnd_core.outputs.text.labels import amount


def flows_layer(problem: Problem, count: int = 100) -> Layer:
    """The `count` largest flows as straight lines, and the zones sized by their trips."""
    nodes = located(problem, "a map").nodes
    flows = main_flows(problem, count)
    largest = flows["trips"].max()
    lines = []
    for a, b, trips in flows.iloc[::-1].itertuples(index=False):
        link = link_between(problem, a, b)
        width = stroke_width(trips, largest, problem.zones)
        tip = f"{link_name(problem, link)}\n{amount(trips)} trips"
        ends = _straight(nodes[problem.position(a)], nodes[problem.position(b)])
        lines.append(Stroke(link, palette.TRIPS, width, tip, kind="flow", ends=ends))
    keys = [
        Key("line", palette.TRIPS, f"The {len(flows)} largest flows; width shows trips"),
        Key("dot", palette.WHITE, "Zone; size shows trips"),
    ]
    return Layer(lines, _trip_end_dots(problem), keys)


def _trip_end_dots(problem: Problem) -> list[Dot]:
    trip_ends = problem.demand.sum(axis=0) + problem.demand.sum(axis=1)
    most = trip_ends.max() or 1
    labelled = np.argsort(-trip_ends, kind="stable")[:MAIN_HUBS]
    dots = []
    for zone, (name, trips) in enumerate(zip(problem.zone_names, trip_ends.tolist(), strict=True)):
        radius = round(2 + 9 * (trips / most) ** 0.5, 2)
        tip = f"{name}\n{amount(trips)} trips start or end here"
        dots.append(Dot(zone, palette.WHITE, radius, tip, name if zone in labelled else ""))
    return dots


def _straight(start: Floats, end: Floats) -> tuple[tuple[float, float], ...]:
    return tuple(start.tolist()), tuple(end.tolist())


def joins_layer(problem: Problem) -> Layer:
    """Where each zone joins the streets, and its way there from its node."""
    geography = located(problem, "a map")
    assert geography.streets is not None
    lines = []
    dots = []
    for zone, name in enumerate(problem.zone_names):
        colour = palette.BARRED if geography.streets.far[zone] else palette.BLACK
        tip = f"{name}\nJoins the streets {geography.streets.away_km[zone]:.2f} km from its centre"
        ends = _straight(geography.nodes[zone], geography.streets.join[zone])
        lines.append(Stroke((zone, zone), colour, 2, kind="approach", ends=ends))
        dots.append(Dot(zone, colour, 3, tip))
    keys = [
        Key("dot", palette.BLACK, "Where a zone joins; the line leads to its centre"),
        Key("dot", palette.BARRED, f"A zone over {FREE_KM:g} km from any street"),
    ]
    return Layer(lines, dots, keys)
