"""The marks for two networks' hubs and trunks, and for districts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tnd_core.analysis.structure import MAIN_HUBS, main_hubs, trunk_network
from tnd_core.analysis.structure_change import StructureChange
from tnd_core.model.network import Link, Network, link_name
from tnd_core.model.problem import Problem, located, trip_ends
from tnd_core.outputs import palette
from tnd_core.outputs.maps.marks import Dot, Key, Layer, Stroke
from tnd_core.outputs.maps.network_layers import network_layer, outline_layer
from tnd_core.outputs.text.labels import amount

_FILLS = ("#CFE3F2", "#FBE3C0", "#CDEBDD", "#F2D7E6", "#E2DCF0", "#F4F0BE", "#D9DDE2")


def structure_layer(change: StructureChange, other: str) -> Layer:
    """`other` is a word for the baseline, such as "today". The rest of the design is drawn faintly."""
    problem, lines, dots, keys = change.design.problem, [], [], []
    for links, colour, width, text in (
        (change.old_links, palette.BLACK, 3, f"Trunk {other}, but not in the design"),
        (change.shared_links, palette.TRUNK, 6, "Trunk in both"),
        (change.new_links, palette.NEW, 6, "New trunk"),
    ):
        is_old = links is change.old_links
        lines += [Stroke(link, colour, width, f"{link_name(problem, link)}\n{text}", dashed=is_old) for link in links]
        keys += [Key("dashed" if is_old else "line", colour, text)] if links else []
    for hubs, colour, text in (
        (change.old_hubs, palette.WHITE, f"Main hub {other} only"),
        (change.new_hubs, palette.NEW, "New main hub"),
        (change.kept_hubs, palette.TRUNK, "Main hub in both"),
    ):
        for zone in hubs[::-1]:
            name = problem.known.labels[zone]
            dots.append(Dot(zone, colour, 7, f"{name}\n{text}", name))
        keys += [Key("dot", colour, text)] if hubs else []
    return outline_layer(change.design, []) + Layer(
        lines, dots, keys, focus=_frame(problem, [line.link for line in lines], dots)
    )


def trunk_layer(network: Network, trunk_share: float, extra: Sequence[Link]) -> Layer:
    """For a small map: the trunk lies over all else, and only the main hubs are marked."""
    problem, links = network.problem, network_layer(network, trunk_share=trunk_share, extra=extra)
    trunk = trunk_network(network, trunk_share).links
    lines = [
        replace(line, width=2.2 if line.link in extra else 1)
        for line in links.lines
        if line.link in extra or line.link not in trunk
    ]
    lines += [Stroke(link, palette.TRUNK, 5, f"{link_name(problem, link)}\nTrunk", kind="trunk") for link in trunk]
    names = problem.known.labels
    hubs = [Dot(zone, palette.BLACK, 5, names[zone], names[zone]) for zone in main_hubs(network)[::-1]]
    keys = [key for key in links.keys if key.mark == "line"]
    keys += [Key("dot", palette.BLACK, "Main hub")] if hubs else []
    return Layer(lines, hubs, keys, focus=_frame(problem, [*trunk, *extra], hubs))


def _frame(problem: Problem, links: list[Link], dots: list[Dot]) -> tuple[float, ...]:
    zones = [zone for link in links for zone in link] + [dot.zone for dot in dots]
    points = located(problem, "a map").nodes[zones]
    return (*points.min(axis=0).tolist(), *points.max(axis=0).tolist()) if zones else ()


def districts_layer(problem: Problem) -> Layer:
    """Each district in a colour, and the zones of the fringe in one of their own."""
    zoning, ends = problem.known.zoning, trip_ends(problem)
    fringe = [problem.position(zone) for zone in sorted(zoning.fringe)] if zoning else []
    shades = dict.fromkeys(fringe, (palette.BARRED, "Left out, on the fringe"))
    dots = []
    for rank, zone in enumerate(np.argsort(ends[: problem.zones], kind="stable").tolist()):
        told = f"{amount(ends[zone])} trips start or end here"
        shades[zone] = _FILLS[rank % len(_FILLS)], told
        radius = round(2.5 + 8 * (ends[zone] / ends.max()) ** 0.5, 2)
        name, is_busy = problem.known.labels[zone], rank >= problem.zones - MAIN_HUBS
        dots.append(Dot(zone, palette.WHITE, radius, f"{name}\n{told}", name if is_busy else ""))
    keys = [Key("dot", palette.WHITE, "Centre; size shows trips")]
    return Layer(dots=dots, shades=shades, keys=keys + ([Key("area", palette.BARRED, "Fringe")] if fringe else []))
