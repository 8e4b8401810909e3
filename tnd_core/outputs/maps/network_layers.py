"""The marks for networks, flows and rules."""

from collections.abc import Iterable, Sequence

import pandas as pd

from tnd_core.analysis.structure import MAIN_HUBS, hubs, link_table, zone_table
from tnd_core.model.network import Link, Network, link_between, link_name, served_zones
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Rules, links_of, zones_of
from tnd_core.model.settings import TRUNK_SHARE
from tnd_core.outputs import palette
from tnd_core.outputs.maps.marks import Dot, Key, Layer, Stroke, stroke_width
from tnd_core.outputs.text.labels import amount
from tnd_core.phrases import counted

_DEGREE_CLASSES = ((0, "Zone with 1 link"), (2, "2 links"), (3, "Hub: 3–4"), (5, "5 or more"))
_CHANGES = {
    "dropped": (palette.GONE, "Dropped"),
    "kept": (palette.LINK, "Kept"),
    "covered": (palette.COVERED, "Added, but covered before"),
    "new": (palette.NEW, "New"),
}
_MOST_NUMBERED = 20


def network_layer(
    network: Network, *, trunk_share: float = TRUNK_SHARE, extra: Sequence[Link] = (), busiest: float | None = None
) -> Layer:
    """Links as wide as their passengers. `extra` are numbered; `busiest` puts several maps on one scale."""
    problem, table = network.problem, link_table(network, trunk_share)
    numbers, own = {link: str(k) for k, link in enumerate(extra, 1)}, network.passengers.max(initial=0)
    lines = []
    for index, length, passengers, in_trunk in table[["length_km", "passengers", "trunk"]].iloc[::-1].itertuples():
        link = network.links[index]
        number, width = numbers.get(link, ""), stroke_width(passengers, busiest or own, problem.zones)
        role = f"\nExtra link {number}" if number else "\nTrunk" if in_trunk else ""
        tip = f"{link_name(problem, link)}\n{amount(passengers)} passengers, {length:,.1f} {problem.unit}{role}"
        if number:
            badge = number * (len(extra) <= _MOST_NUMBERED)
            lines.append(
                Stroke(link, palette.NEW, max(width, 2.5 if badge else 1), tip, badge=badge, kind="link extra")
            )
        else:
            colour, kind = (palette.TRUNK, "link trunk") if in_trunk else (palette.LINK, "link")
            lines.append(Stroke(link, colour, width, tip, kind=kind))
    keys = [
        Key("line", palette.TRUNK, f"Trunk ({trunk_share:.0%} of passenger-{problem.unit})"),
        Key("line", palette.LINK, "Other link"),
    ]
    keys += [Key("line", palette.NEW, "Extra link")] if extra else []
    scale = f"up to {amount(busiest)} in the busiest of these maps" if busiest else f"up to {amount(own)}"
    keys.append(Key("none", "", f"Width: passengers, {scale}"))
    return Layer(sorted(lines, key=lambda line: bool(line.badge)), keys=keys) + zone_layer(network)


def zone_layer(network: Network) -> Layer:
    """Zones sized and coloured by their links, with the top hubs labelled."""
    labelled, scale = set(hubs(network).index[:MAIN_HUBS]), min(1.0, (120 / network.problem.zones) ** 0.42)
    dots = []
    for zone, _, degree, through, ends in zone_table(network).sort_values("degree", kind="stable").itertuples():
        name = network.problem.known.labels[zone]
        colour = palette.DEGREES[sum(degree >= least for least, _ in _DEGREE_CLASSES) - 1]
        tip = (
            f"{name}\n{counted(degree, 'link')}\n{amount(ends)} trips start or end here\n{amount(through)} pass through"
        )
        dots.append(
            Dot(zone, colour, round(scale * min(1 + 1.8 * degree**0.6, 10), 2), tip, name if zone in labelled else "")
        )
    return Layer(
        dots=dots,
        keys=[Key("dot", colour, text) for colour, (_, text) in zip(palette.DEGREES, _DEGREE_CLASSES, strict=True)],
    )


def outline_layer(network: Network, named: Sequence[int] | None = None) -> Layer:
    """A network drawn faintly, so that shading stays readable. Its main hubs are named, unless others are."""
    return Layer([Stroke(link, palette.LINK, 0.8, kind="faint") for link in network.links], _labels(network, named))


def plain_zones_layer(network: Network) -> Layer:
    """Small dots, for a map that is about its links."""
    names, radius = network.problem.known.labels, 2.2 if network.problem.zones < 300 else 1.2
    dots = [Dot(zone, palette.WHITE, radius, names[zone]) for zone in served_zones(network).tolist()]
    return Layer(dots=[*dots, *_labels(network, None)])


def _labels(network: Network, zones: Sequence[int] | None) -> list[Dot]:
    names = network.problem.known.labels
    zones = hubs(network).index[:MAIN_HUBS] if zones is None else zones
    return [Dot(zone, palette.WHITE, 3, names[zone], names[zone]) for zone in zones[::-1]]


def chosen_zones_layer(problem: Problem, ids: Iterable[str | None]) -> Layer:
    zones = [problem.position(zone) for zone in ids if zone is not None]
    return Layer(dots=[Dot(zone, palette.SELECTED, 7, problem.known.labels[zone]) for zone in zones])


def changes_layer(design: Network, changes: pd.DataFrame) -> Layer:
    """The result of `readable_changes`. Where it has no passengers, the links are of one width."""
    problem, lines, keys = design.problem, [], []
    riders = changes.reindex(columns=["passengers", "passengers_before", "path_before_km"])
    for change, (colour, text) in _CHANGES.items():
        rows, gone = riders[changes["change"] == change], change == "dropped"
        for link, after, before, path in rows.itertuples():
            told = [f"{link_name(problem, link)}: {text.lower()}"]
            told += [f"{amount(n)} passengers {when}" for n, when in ((before, "before"), (after, "after")) if n >= 0]
            told += [f"The path before was {path:,.1f} {problem.unit}"] * (path >= 0)
            width = 0.8 + 0.7 * stroke_width(after, riders["passengers"].max(), problem.zones) if after >= 0 else 2.2
            width = 1.0 if gone and len(rows) > 50 else width
            lines.append(Stroke(link, colour, width, "\n".join(told), gone, kind=f"link {change}"))
        keys += [Key("dashed" if gone else "line", colour, f"{text} ({len(rows)})")] * bool(len(rows))
    keys += [Key("none", "", "Width: passengers")] * ("passengers" in changes)
    return Layer(lines, keys=keys) + plain_zones_layer(design)


def confidence_layer(design: Network, confidence: pd.DataFrame) -> Layer:
    """The result of `link_confidence`."""
    classes = {
        "In 90% of samples or more": (palette.LINK, 1.5, False),
        "In 50 to 90%": (palette.UNSURE, 4.5, False),
        "In under 50%": (palette.UNSURE, 4.5, True),
        "A rival, not in the design": (palette.GONE, 1.5, True),
    }
    styles, lines = list(classes.values()), []
    for a, b, in_design, share in confidence.iloc[::-1].itertuples(index=False):
        colour, width, dashed = styles[(share < 0.9) + (share < 0.5) if in_design else -1]
        link = link_between(design.problem, a, b)
        lines.append(
            Stroke(link, colour, width, f"{link_name(design.problem, link)}\nIn {share:.0%} of the samples", dashed)
        )
    keys = [Key("dashed" if dashed else "line", colour, text) for text, (colour, _, dashed) in classes.items()]
    return Layer(lines, keys=keys) + plain_zones_layer(design)


def marks_layer(problem: Problem, links: Iterable[Link], colour: str, text: str, *, halo: bool) -> Layer:
    """A halo to go under some links, or dashes to stand for links that are not there."""
    lines = [
        Stroke(link, colour, 14, kind="halo")
        if halo
        else Stroke(link, colour, 4, f"{link_name(problem, link)}\n{text}", True, kind="mark")
        for link in links
    ]
    return Layer(lines, keys=[Key("area" if halo else "dashed", colour, text)] if lines else [])


def rules_layer(problem: Problem, rules: Rules) -> Layer:
    walls = Layer(keys=[Key("area", palette.BARRED, "Barrier")] if rules.barriers else [], barriers=rules.barriers)
    held = [
        Dot(zone, palette.BARRED, 10, f"{problem.known.labels[zone]}\nNo interchange here")
        for zone in zones_of(problem, rules.no_hub)
    ]
    return (
        walls
        + Layer(dots=held, keys=[Key("dot", palette.BARRED, "No interchange")] * bool(held))
        + marks_layer(problem, links_of(problem, rules.required), palette.REQUIRED, "Required", halo=True)
        + marks_layer(problem, links_of(problem, rules.forbidden), palette.BARRED, "Forbidden", halo=False)
    )
