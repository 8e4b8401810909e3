"""The marks for lines. Those that share a link are drawn side by side."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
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
    nodes = located(plan.problem, "a map").nodes
    on_link = _lines_on_each_link(plan)
    badge_links = _badge_links(plan, on_link)
    tips = [f"{k + 1}: {name}\nEvery {headway(plan.lines[k].headway)} min" for k, name in enumerate(plan.names)]
    usual_width = 3.0 if plan.problem.zones < 200 else 1.8
    strokes = []
    for link, numbers in on_link.items():
        i, j = link
        width = min(usual_width, _WIDEST * usual_width / 3 / len(numbers))
        side = np.sign((nodes[j] - nodes[i]) @ [0.4, 1])  # a line keeps its side from one link to the next
        for place, number in enumerate(numbers):
            offset = round(float(side * width * (place - (len(numbers) - 1) / 2)), 2)
            stroke = Stroke(
                link,
                palette.line_colour(number),
                round(width, 2),
                tips[number],
                badge=str(number + 1) if badge_links.get(number) == link else "",
                kind="service",
                offset=offset,
                line=number,
            )
            strokes.append(stroke if picked is None else _bold_or_faint(stroke, picked.get(number)))
    strokes.sort(key=lambda stroke: "picked" in stroke.kind)  # picked lines go on top
    return Layer(strokes, keys=[Key("none", "", "A colour for each line")]) + _stops(plan)


def _lines_on_each_link(plan: Plan) -> dict[Link, list[int]]:
    on_link = defaultdict(list)
    for number, line in enumerate(plan.lines):
        for link in line_links(line.directions[0]):
            on_link[link].append(number)
    return on_link


def _badge_links(plan: Plan, on_link: Mapping[Link, list[int]]) -> dict[int, Link]:
    """Where each line shows its number: at the end that it shares with fewer lines. A large plan shows none."""
    if len(plan.lines) > _MOST_NUMBERED:
        return {}
    badge_links = {}
    for number, line in enumerate(plan.lines):
        links = line_links(line.directions[0])
        badge_links[number] = min(links[0], links[-1], key=lambda link: len(on_link[link]))
    return badge_links


def _bold_or_faint(stroke: Stroke, picked_links: Collection[Link] | None) -> Stroke:
    """`picked_links` is None for a line that is not picked, and empty for one that is picked whole."""
    if picked_links is not None and (not picked_links or stroke.link in picked_links):
        return replace(stroke, width=max(stroke.width, 4.5), kind="service picked")
    return replace(stroke, colour=_FAINT, badge="")


def line_links(zones: list[int]) -> list[Link]:
    """The links along these zones in turn, each once."""
    return list(dict.fromkeys((min(pair), max(pair)) for pair in pairwise(zones)))


def _stops(plan: Plan) -> Layer:
    table = with_names(plan.boardings(), plan.problem).sort_values("changes", kind="stable")
    labelled = set(table[table["changes"] > 0].index[-MAIN_HUBS:])
    most_transfers = table["changes"].max() or 1
    least_radius = 2.6 * min(1.0, (120 / plan.problem.zones) ** 0.42)
    dots = []
    for zone, name, boardings, transfers in table.itertuples():
        radius = round(least_radius + 6 * (transfers / most_transfers) ** 0.5, 2)
        tip = f"{name}\n{amount(boardings)} boardings\n{amount(transfers)} of them are transfers"
        dots.append(Dot(zone, palette.WHITE, radius, tip, name if zone in labelled else ""))
    return Layer(dots=dots, keys=[Key("dot", palette.WHITE, "Zone; size shows transfers")])
