"""The marks for a city's trips, and for where its zones join the streets."""

import numpy as np

from tnd_core.analysis.pairs import main_flows
from tnd_core.analysis.structure import MAIN_HUBS
from tnd_core.model.network import link_between, link_name
from tnd_core.model.problem import Problem, located
from tnd_core.model.street_map import FREE_KM
from tnd_core.outputs import palette
from tnd_core.outputs.maps.marks import Dot, Key, Layer, Stroke, stroke_width
from tnd_core.outputs.text.labels import amount


def flows_layer(problem: Problem, count: int = 100) -> Layer:
    nodes = located(problem, "a map").nodes
    flows, ends = main_flows(problem, count), problem.demand.sum(axis=0) + problem.demand.sum(axis=1)
    lines = [
        Stroke(
            link_between(problem, a, b),
            palette.TRIPS,
            stroke_width(trips, flows["trips"].max(), problem.zones),
            f"{link_name(problem, link_between(problem, a, b))}\n{amount(trips)} trips",
            kind="flow",
            ends=tuple(map(tuple, nodes[[problem.position(a), problem.position(b)]].tolist())),
        )
        for a, b, trips in flows.iloc[::-1].itertuples(index=False)
    ]
    top, ids = np.argsort(-ends, kind="stable")[:MAIN_HUBS], problem.zone_names
    dots = [
        Dot(
            zone,
            palette.WHITE,
            round(2 + 9 * (trips / (ends.max() or 1)) ** 0.5, 2),
            f"{ids[zone]}\n{amount(trips)} trips start or end here",
            ids[zone] if zone in top else "",
        )
        for zone, trips in enumerate(ends.tolist())
    ]
    keys = [
        Key("line", palette.TRIPS, f"The {len(flows)} largest flows; width shows trips"),
        Key("dot", palette.WHITE, "Zone; size shows trips"),
    ]
    return Layer(lines, dots, keys)


def joins_layer(problem: Problem) -> Layer:
    """Where each zone joins the streets, and its way there from its node."""
    geography, lines, dots = located(problem, "a map"), [], []
    assert geography.streets is not None
    for zone, name in enumerate(problem.zone_names):
        colour = palette.BARRED if geography.streets.far[zone] else palette.BLACK
        tip = f"{name}\nJoins the streets {geography.streets.away_km[zone]:.2f} km from its centre"
        ends = tuple(map(tuple, np.array([geography.nodes[zone], geography.streets.join[zone]]).tolist()))
        lines.append(Stroke((zone, zone), colour, 2, kind="approach", ends=ends))
        dots.append(Dot(zone, colour, 3, tip))
    keys = [Key("dot", palette.BLACK, "Where a zone joins; the line leads to its centre")]
    return Layer(lines, dots, [*keys, Key("dot", palette.BARRED, f"A zone over {FREE_KM:g} km from any street")])
