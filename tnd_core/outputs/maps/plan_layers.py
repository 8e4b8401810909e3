"""The marks for lines. Those that share a link are drawn side by side."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import pairwise

import numpy as np

from tnd_core.analysis.structure import MAIN_HUBS
from tnd_core.model.network import Link
from tnd_core.model.plan import Plan
from tnd_core.model.problem import located
from tnd_core.outputs import palette
from tnd_core.outputs.maps.marks import Dot, Key, Layer, Stroke
from tnd_core.outputs.text.labels import amount, headway
from tnd_core.outputs.text.tables import with_names

_WIDEST = 16  # pixels, for all the lines on a link
_FAINT = "#C3C8CF"
_MOST_NUMBERED = 40


def plan_layer(plan: Plan, *, picked: Mapping[int, Collection[Link]] | None = None) -> Layer:
    """Where some lines are `picked`, with the links of each to show (none for all), the rest are faint."""
    nodes, on_link = located(plan.problem, "a map").nodes, defaultdict[Link, list[int]](list)
    for number, line in enumerate(plan.lines):
        for link in line_links(line.directions[0]):
            on_link[link].append(number)
    tips = [f"{k + 1}: {name}\nEvery {headway(plan.lines[k].headway)} min" for k, name in enumerate(plan.names)]
    courses = (line_links(line.directions[0]) for line in plan.lines)
    ends = [min(links[0], links[-1], key=lambda link: len(on_link[link])) for links in courses]  # the quieter
    numbered = len(plan.lines) <= _MOST_NUMBERED
    usual, strokes = 3.0 if plan.problem.zones < 200 else 1.8, []
    for (i, j), numbers in on_link.items():
        width = min(usual, _WIDEST * usual / 3 / len(numbers))
        side = np.sign((nodes[j] - nodes[i]) @ [0.4, 1])  # a line keeps its side from one link to the next
        for place, number in enumerate(numbers):
            bold = picked is not None and number in picked and (i, j) in (picked[number] or [(i, j)])
            faint = picked is not None and not bold
            strokes.append(
                Stroke(
                    (i, j),
                    _FAINT if faint else palette.line_colour(number),
                    round(max(width, 4.5) if bold else width, 2),
                    tips[number],
                    badge=str(number + 1) if ends[number] == (i, j) and numbered and not faint else "",
                    kind="service picked" if bold else "service",
                    offset=round(float(side * width * (place - (len(numbers) - 1) / 2)), 2),
                    line=number,
                )
            )
    keys = [Key("none", "", "A colour for each line")]
    return Layer(sorted(strokes, key=lambda stroke: "picked" in stroke.kind), keys=keys) + _stops(plan)


def line_links(zones: list[int]) -> list[Link]:
    return list(dict.fromkeys((min(pair), max(pair)) for pair in pairwise(zones)))


def _stops(plan: Plan) -> Layer:
    table = with_names(plan.boardings(), plan.problem).sort_values("changes", kind="stable")
    hubs, most = set(table[table["changes"] > 0].index[-MAIN_HUBS:]), table["changes"].max() or 1
    least = 2.6 * min(1.0, (120 / plan.problem.zones) ** 0.42)
    dots = [
        Dot(
            zone,
            "#FFFFFF",
            round(least + 6 * (changes / most) ** 0.5, 2),
            f"{name}\n{amount(boardings)} boardings\n{amount(changes)} of them are changes",
            name if zone in hubs else "",
        )
        for zone, name, boardings, changes in table.itertuples()
    ]
    return Layer(dots=dots, keys=[Key("dot", "#FFFFFF", "Zone; larger where more change")])
