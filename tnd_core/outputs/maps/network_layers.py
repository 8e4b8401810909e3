"""The marks for networks, flows and rules."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from tnd_core.analysis.pairs import main_flows
from tnd_core.analysis.structure import hubs, link_table, zone_table
from tnd_core.network import Link, Network, link_between, link_name
from tnd_core.outputs import palette
from tnd_core.outputs.labels import amount
from tnd_core.outputs.maps.marks import Dot, Key, Layer, Stroke
from tnd_core.problem import Problem, located
from tnd_core.rules import Rules, links_of
from tnd_core.settings import TRUNK_SHARE
from tnd_core.streets.street_map import FREE_KM

LABELLED_HUBS = 5

_DEGREE_CLASSES = ((0, "Zone with 1 link"), (2, "2 links"), (3, "Hub: 3–4"), (5, "5 or more"))
_CHANGES = {"dropped": (palette.GREY, True), "kept": (palette.BLUE, False), "added": (palette.VERMILION, False)}


def _width(value: float, largest: float, zones: int) -> float:
    return round(1.0 + (9 if zones < 300 else 7) * (value / (largest or 1)) ** 0.7, 2)


def network_layer(
    network: Network, *, trunk_share: float = TRUNK_SHARE, extra: Sequence[Link] = (), busiest: float | None = None
) -> Layer:
    """Links as wide as their passengers. `extra` are numbered; `busiest` puts several maps on one scale."""
    problem, table = network.problem, link_table(network, trunk_share)
    numbers, busiest = {link: str(k) for k, link in enumerate(extra, 1)}, busiest or network.passengers.max(initial=0)
    lines = []
    for index, length, passengers, in_trunk in table[["length_km", "passengers", "trunk"]].iloc[::-1].itertuples():
        link = network.links[index]
        badge, width = numbers.get(link, ""), _width(passengers, busiest, problem.zones)
        role = f"\nExtra link {badge}" if badge else "\nTrunk" if in_trunk else ""
        tip = f"{link_name(problem, link)}\n{amount(passengers)} passengers, {length:,.1f} {problem.unit}{role}"
        if badge:
            lines.append(Stroke(link, palette.BLACK, max(width, 2.5), tip, dashed=True, badge=badge, kind="link extra"))
        else:
            lines.append(
                Stroke(
                    link,
                    palette.VERMILION if in_trunk else palette.BLUE,
                    width,
                    tip,
                    kind="link trunk" if in_trunk else "link",
                )
            )
    keys = [
        Key("line", palette.VERMILION, f"Trunk ({trunk_share:.0%} of passenger-{problem.unit})"),
        Key("line", palette.BLUE, "Branch"),
    ]
    keys += [Key("dashed", palette.BLACK, "Extra link")] if extra else []
    keys.append(Key("none", "", f"Width: passengers, up to {amount(busiest)}"))
    return Layer(sorted(lines, key=lambda line: bool(line.badge)), keys=keys) + zone_layer(network)


def zone_layer(network: Network) -> Layer:
    """Zones sized and coloured by their links, with the top hubs labelled."""
    labelled, scale = set(hubs(network).index[:LABELLED_HUBS]), min(1.0, (120 / network.problem.zones) ** 0.42)
    dots = []
    for zone, name, degree, through, ends in zone_table(network).sort_values("degree", kind="stable").itertuples():
        colour = palette.DEGREES[sum(degree >= least for least, _ in _DEGREE_CLASSES) - 1]
        tip = f"{name}\n{degree} link(s)\n{amount(ends)} trips start or end here\n{amount(through)} pass through"
        dots.append(
            Dot(zone, colour, round(scale * min(1 + 1.8 * degree**0.6, 10), 2), tip, name if zone in labelled else "")
        )
    return Layer(
        dots=dots,
        keys=[Key("dot", colour, text) for colour, (_, text) in zip(palette.DEGREES, _DEGREE_CLASSES, strict=True)],
    )


def outline_layer(network: Network) -> Layer:
    """A network drawn faintly, so that shading stays readable."""
    return Layer([Stroke(link, palette.BLACK, 1.0) for link in network.links])


def chosen_zones_layer(problem: Problem, ids: Iterable[str | None]) -> Layer:
    return Layer(dots=[Dot(problem.position(zone), palette.ORANGE, 7, zone) for zone in ids if zone is not None])


def flows_layer(problem: Problem, count: int = 100) -> Layer:
    nodes = located(problem, "a map").nodes
    flows, ends = main_flows(problem, count), problem.demand.sum(axis=0) + problem.demand.sum(axis=1)
    lines = [
        Stroke(
            link_between(problem, a, b),
            palette.BLUE,
            _width(trips, flows["trips"].max(), problem.zones),
            f"{a} – {b}\n{amount(trips)} trips",
            kind="flow",
            ends=tuple(map(tuple, nodes[[problem.position(a), problem.position(b)]].tolist())),
        )
        for a, b, trips in flows.iloc[::-1].itertuples(index=False)
    ]
    top, ids = np.argsort(-ends, kind="stable")[:LABELLED_HUBS], problem.zone_ids
    dots = [
        Dot(
            zone,
            palette.ORANGE,
            round(2 + 9 * (trips / (ends.max() or 1)) ** 0.5, 2),
            f"{ids[zone]}\n{amount(trips)} trips start or end here",
            ids[zone] if zone in top else "",
        )
        for zone, trips in enumerate(ends.tolist())
    ]
    keys = [
        Key("line", palette.BLUE, f"The {len(flows)} largest flows; width shows trips"),
        Key("dot", palette.ORANGE, "Zone; size shows trips"),
    ]
    return Layer(lines, dots, keys)


def joins_layer(problem: Problem) -> Layer:
    """Where each zone joins the streets, and its way there from its node."""
    geography, lines, dots = located(problem, "a map"), [], []
    assert geography.streets is not None
    for zone, name in enumerate(problem.zone_ids):
        colour = palette.VERMILION if geography.streets.far[zone] else palette.BLUE
        tip = f"{name}\nJoins the streets {geography.streets.away_km[zone]:.2f} km from its centre"
        ends = tuple(map(tuple, np.array([geography.nodes[zone], geography.streets.join[zone]]).tolist()))
        lines.append(Stroke((zone, zone), colour, 2, kind="approach", ends=ends))
        dots.append(Dot(zone, colour, 3, tip))
    keys = [Key("dot", palette.BLUE, "Where a zone joins; the line leads to its centre")]
    return Layer(lines, dots, [*keys, Key("dot", palette.VERMILION, f"A zone over {FREE_KM:g} km from any street")])


def changes_layer(design: Network, changes: pd.DataFrame) -> Layer:
    """The result of `link_changes`."""
    problem, lines, keys = design.problem, [], []
    for change, (colour, dashed) in _CHANGES.items():
        rows = changes[changes["change"] == change]
        for link, after, before in rows[["passengers", "passengers_before"]].itertuples():
            tip = f"{link_name(problem, link)}: {change}\n{amount(before)} passengers today, {amount(after)} after"
            width = (
                (1.5 if len(rows) > 50 else 3)
                if dashed
                else 1 + _width(after, changes["passengers"].max(), problem.zones) * 0.7
            )
            lines.append(Stroke(link, colour, width, tip, dashed, kind=f"link {change}"))
        keys.append(Key("dashed" if dashed else "line", colour, f"{change.capitalize()} ({len(rows)})"))
    counts = Counter(line.kind for line in lines)
    lines.sort(key=lambda line: -counts[line.kind])  # the rarest kind goes on top
    return Layer(lines, keys=keys) + zone_layer(design)


def confidence_layer(design: Network, confidence: pd.DataFrame) -> Layer:
    """The result of `link_confidence`."""
    classes = {
        "Firm: in 90% of samples or more": (palette.BLUE, 3.5, False),
        "Likely: 50 to 90%": (palette.ORANGE, 3.5, False),
        "Shaky: under 50%": (palette.VERMILION, 3.5, True),
        "A rival, not in the design": (palette.GREY, 1.5, True),
    }
    styles, lines = list(classes.values()), []
    for a, b, in_design, share in confidence.iloc[::-1].itertuples(index=False):
        colour, width, dashed = styles[(share < 0.9) + (share < 0.5) if in_design else -1]
        lines.append(
            Stroke(
                link_between(design.problem, a, b), colour, width, f"{a} – {b}\nIn {share:.0%} of the samples", dashed
            )
        )
    keys = [Key("dashed" if dashed else "line", colour, text) for text, (colour, _, dashed) in classes.items()]
    return Layer(lines, keys=keys) + zone_layer(design)


def marks_layer(problem: Problem, links: Iterable[Link], colour: str, text: str, *, halo: bool) -> Layer:
    """A halo to go under some links, or dashes to stand for links that are not there."""
    lines = [
        Stroke(link, colour, 16, kind="halo")
        if halo
        else Stroke(link, colour, 4, f"{link_name(problem, link)}\n{text}", True, kind="mark")
        for link in links
    ]
    return Layer(lines, keys=[Key("area" if halo else "dashed", colour, text)] if lines else [])


def rules_layer(problem: Problem, rules: Rules) -> Layer:
    required, forbidden, barriers = (
        links_of(problem, rules.required),
        links_of(problem, rules.forbidden),
        rules.barriers,
    )
    walls = Layer(keys=[Key("area", palette.BLACK, "Barrier")] if barriers else [], barriers=barriers)
    return (
        walls
        + marks_layer(problem, required, palette.GREEN, "Required", halo=True)
        + marks_layer(problem, forbidden, palette.PINK, "Forbidden", halo=False)
    )
