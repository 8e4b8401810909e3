"""The marks for networks, flows and rules."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from tnd_core.analysis.structure import link_table, main_hubs, zone_table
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


class _Style(NamedTuple):
    colour: str
    width: float
    dashed: bool
    text: str


_FIRM = _Style(palette.LINK, 1.5, False, "In 90% of samples or more")
_LIKELY = _Style(palette.UNSURE, 4.5, False, "In 50 to 90%")
_UNLIKELY = _Style(palette.UNSURE, 4.5, True, "In under 50%")
_RIVAL = _Style(palette.GONE, 1.5, True, "A rival, not in the design")


def network_layer(
    network: Network, *, trunk_share: float = TRUNK_SHARE, extra: Sequence[Link] = (), busiest: float | None = None
) -> Layer:
    """Links as wide as their passengers. `extra` are numbered; `busiest` puts several maps on one scale."""
    problem = network.problem
    table = link_table(network, trunk_share)
    numbers = {link: str(number) for number, link in enumerate(extra, 1)}
    widest = busiest or network.passengers.max(initial=0)
    lines = []
    for index, length, passengers, in_trunk in table[["length_km", "passengers", "trunk"]].iloc[::-1].itertuples():
        link = network.links[index]
        width = stroke_width(passengers, widest, problem.zones)
        tip = f"{link_name(problem, link)}\n{amount(passengers)} passengers, {length:,.1f} {problem.unit}"
        if link in numbers:
            badge = numbers[link] if len(extra) <= _MOST_NUMBERED else ""
            width = max(width, 2.5 if badge else 1)
            tip += f"\nExtra link {numbers[link]}"
            lines.append(Stroke(link, palette.NEW, width, tip, badge=badge, kind="link extra"))
        elif in_trunk:
            lines.append(Stroke(link, palette.TRUNK, width, f"{tip}\nTrunk", kind="link trunk"))
        else:
            lines.append(Stroke(link, palette.LINK, width, tip, kind="link"))
    lines.sort(key=lambda line: bool(line.badge))  # numbered links go on top

    keys = [
        Key("line", palette.TRUNK, f"Trunk ({trunk_share:.0%} of passenger-{problem.unit})"),
        Key("line", palette.LINK, "Other link"),
    ]
    if extra:
        keys.append(Key("line", palette.NEW, "Extra link"))
    scale = f"Width: passengers, up to {amount(widest)}"
    if busiest:
        scale += " in the busiest of these maps"
    keys.append(Key("none", "", scale))
    return Layer(lines, keys=keys) + zone_layer(network)


def zone_layer(network: Network) -> Layer:
    """Zones sized and coloured by their links, with the top hubs labelled."""
    labelled = set(main_hubs(network))
    scale = min(1.0, (120 / network.problem.zones) ** 0.42)
    dots = []
    for zone, _, degree, through, ends in zone_table(network).sort_values("degree", kind="stable").itertuples():
        name = network.problem.known.labels[zone]
        radius = round(scale * min(1 + 1.8 * degree**0.6, 10), 2)
        tip = (
            f"{name}\n{counted(degree, 'link')}\n{amount(ends)} trips start or end here\n{amount(through)} pass through"
        )
        dots.append(Dot(zone, _degree_colour(degree), radius, tip, name if zone in labelled else ""))
    keys = [Key("dot", _degree_colour(least), text) for least, text in _DEGREE_CLASSES]
    return Layer(dots=dots, keys=keys)


def _degree_colour(degree: int) -> str:
    reached = [colour for colour, (least, _) in zip(palette.DEGREES, _DEGREE_CLASSES, strict=True) if degree >= least]
    return reached[-1]


def outline_layer(network: Network, named: Sequence[int] | None = None) -> Layer:
    """A network drawn faintly, so that shading stays readable. Its main hubs are named, unless others are."""
    return Layer([Stroke(link, palette.LINK, 0.8, kind="faint") for link in network.links], _labels(network, named))


def small_zones_layer(network: Network) -> Layer:
    """Small dots, for a map that is about its links."""
    names = network.problem.known.labels
    radius = 2.2 if network.problem.zones < 300 else 1.2
    dots = [Dot(zone, palette.WHITE, radius, names[zone]) for zone in served_zones(network).tolist()]
    return Layer(dots=dots + _labels(network, None))


def _labels(network: Network, zones: Sequence[int] | None) -> list[Dot]:
    names = network.problem.known.labels
    zones = main_hubs(network) if zones is None else zones
    return [Dot(zone, palette.WHITE, 3, names[zone], names[zone]) for zone in zones[::-1]]


def chosen_zones_layer(problem: Problem, ids: Iterable[str | None]) -> Layer:
    zones = [problem.position(zone) for zone in ids if zone is not None]
    return Layer(dots=[Dot(zone, palette.SELECTED, 7, problem.known.labels[zone]) for zone in zones])


def changes_layer(design: Network, changes: pd.DataFrame) -> Layer:
    """The result of `readable_changes`. Where it has no passengers, the links are of one width."""
    problem = design.problem
    figures = changes.reindex(columns=["passengers", "passengers_before", "path_before_km"])
    busiest = figures["passengers"].max()
    lines = []
    keys = []
    for change, (colour, text) in _CHANGES.items():
        rows = figures[changes["change"] == change]
        dropped = change == "dropped"
        for link, after, before, path_before in rows.itertuples():
            if dropped and len(rows) > 50:
                width = 1.0
            elif pd.notna(after):
                width = 0.8 + 0.7 * stroke_width(after, busiest, problem.zones)
            else:
                width = 2.2
            tip = [f"{link_name(problem, link)}: {text.lower()}"]
            if pd.notna(before):
                tip.append(f"{amount(before)} passengers before")
            if pd.notna(after):
                tip.append(f"{amount(after)} passengers after")
            if pd.notna(path_before):
                tip.append(f"The path before was {path_before:,.1f} {problem.unit}")
            lines.append(Stroke(link, colour, width, "\n".join(tip), dashed=dropped, kind=f"link {change}"))
        if len(rows):
            keys.append(Key("dashed" if dropped else "line", colour, f"{text} ({len(rows)})"))
    if "passengers" in changes:
        keys.append(Key("none", "", "Width: passengers"))
    return Layer(lines, keys=keys) + small_zones_layer(design)


def confidence_layer(design: Network, confidence: pd.DataFrame) -> Layer:
    """The result of `link_confidence`."""
    lines = []
    for a, b, in_design, share in confidence.iloc[::-1].itertuples(index=False):
        style = _confidence_style(in_design, share)
        link = link_between(design.problem, a, b)
        tip = f"{link_name(design.problem, link)}\nIn {share:.0%} of the samples"
        lines.append(Stroke(link, style.colour, style.width, tip, style.dashed))
    styles = (_FIRM, _LIKELY, _UNLIKELY, _RIVAL)
    keys = [Key("dashed" if style.dashed else "line", style.colour, style.text) for style in styles]
    return Layer(lines, keys=keys) + small_zones_layer(design)


def _confidence_style(in_design: bool, share: float) -> _Style:
    if not in_design:
        return _RIVAL
    if share >= 0.9:
        return _FIRM
    return _LIKELY if share >= 0.5 else _UNLIKELY


def marks_layer(problem: Problem, links: Iterable[Link], colour: str, text: str, *, halo: bool) -> Layer:
    """A halo to go under some links, or dashes to stand for links that are not there."""
    if halo:
        lines = [Stroke(link, colour, 14, kind="halo") for link in links]
        key = Key("area", colour, text)
    else:
        lines = [
            Stroke(link, colour, 4, f"{link_name(problem, link)}\n{text}", dashed=True, kind="mark") for link in links
        ]
        key = Key("dashed", colour, text)
    return Layer(lines, keys=[key] if lines else [])


def rules_layer(problem: Problem, rules: Rules) -> Layer:
    """The barriers, the zones with no interchange, and the required and forbidden links."""
    held = [
        Dot(zone, palette.BARRED, 10, f"{problem.known.labels[zone]}\nNo interchange here")
        for zone in zones_of(problem, rules.no_hub)
    ]
    keys = []
    if rules.barriers:
        keys.append(Key("area", palette.BARRED, "Barrier"))
    if held:
        keys.append(Key("dot", palette.BARRED, "No interchange"))
    return (
        Layer(dots=held, keys=keys, barriers=rules.barriers)
        + marks_layer(problem, links_of(problem, rules.required), palette.REQUIRED, "Required", halo=True)
        + marks_layer(problem, links_of(problem, rules.forbidden), palette.BARRED, "Forbidden", halo=False)
    )
