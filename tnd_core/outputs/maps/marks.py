"""What goes on a map, as marks that the live map, the report and the figures all draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from tnd_core.compiled import Floats
from tnd_core.model.geography import Geography
from tnd_core.model.network import Link
from tnd_core.model.problem import Problem, located, trip_ends
from tnd_core.model.settings import Settings

_DETAIL = 5e-5  # degrees: about five metres
_FEW_ZONES = 15
_OUTLYING, _MARGIN = 0.02, 0.15  # of the trips' ends, on each side; of the frame that holds the rest


@dataclass(frozen=True)
class Stroke:
    """A line on a map.

    Attributes:
        link: The zones between which it runs.
        colour: Such as "#0072B2".
        width: In pixels.
        tip: Its tooltip.
        dashed: Whether it is drawn in dashes.
        badge: A number to show at its middle.
        kind: Words for what it stands for, such as "link trunk".
        offset: In pixels, to the right of the way from its first zone to its second.
        line: The position of its line in a plan, if it is part of one.
        ends: For a mark that does not follow its link, the longitude and latitude of each of its points.
    """

    link: Link
    colour: str
    width: float
    tip: str = ""
    dashed: bool = False
    badge: str = ""
    kind: str = "link"
    offset: float = 0.0
    line: int | None = None
    ends: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Dot:
    """A zone on a map.

    Attributes:
        zone: Its position.
        colour: Of its fill.
        radius: In pixels.
        tip: Its tooltip.
        label: The text that always stands beside it.
    """

    zone: int
    colour: str
    radius: float
    tip: str
    label: str = ""


@dataclass(frozen=True)
class Pin:
    """As a `Dot`, for any longitude and latitude."""

    at: tuple[float, float]
    colour: str
    radius: float
    tip: str
    label: str = ""


@dataclass(frozen=True)
class Area:
    """A polygon in WGS84, with its fill and its tooltip."""

    shape: shapely.Geometry
    colour: str
    tip: str


@dataclass(frozen=True)
class Key:
    """An entry of the legend.

    Attributes:
        mark: "line", "dashed", "dot", "area" or "none".
        colour: Of the mark.
        text: What it means.
    """

    mark: str
    colour: str
    text: str


@dataclass(frozen=True)
class Layer:
    """Marks to draw over the zones' outlines. In `below + above`, the marks of `above` are drawn last.

    Attributes:
        lines: In the order in which they are drawn.
        dots: Likewise.
        keys: The legend.
        shades: The colour and tooltip of each shaded zone, by position.
        barriers: Their shapes, in WGS84.
        areas: They lie under the lines.
        pins: They lie over the dots.
        focus: The west, south, east and north to show at first, where that is not the whole city.
    """

    lines: Sequence[Stroke] = ()
    dots: Sequence[Dot] = ()
    keys: Sequence[Key] = ()
    shades: Mapping[int, tuple[str, str]] = field(default_factory=dict)
    barriers: Sequence[shapely.Geometry] = ()
    areas: Sequence[Area] = ()
    pins: Sequence[Pin] = ()
    focus: tuple[float, ...] = ()

    def courses(self, geography: Geography | None) -> list[Floats]:
        """The points of each of `lines`. Only those that follow links need a `geography`."""
        links = sorted({line.link for line in self.lines if not line.ends})
        shapes = geography.lines(np.array(links, int)) if geography else np.empty(0, object)
        ways = shapely.simplify(shapes, _DETAIL, preserve_topology=False)
        drawn = dict(zip(links, map(shapely.get_coordinates, ways), strict=True))
        return [np.array(line.ends) if line.ends else drawn[line.link] for line in self.lines]

    def points(self, geography: Geography | None) -> list[tuple[Dot | Pin, tuple[float, float]]]:
        """Each dot and each pin, with its longitude and latitude."""
        dots = [(dot, tuple(geography.stops[dot.zone].tolist())) for dot in self.dots] if geography else []
        return [*dots, *((pin, pin.at) for pin in self.pins)]

    def __add__(self, above: "Layer") -> "Layer":
        return Layer(
            [*self.lines, *above.lines],
            [*self.dots, *above.dots],
            [*self.keys, *above.keys],
            {**self.shades, **above.shades},
            [*self.barriers, *above.barriers],
            [*self.areas, *above.areas],
            [*self.pins, *above.pins],
            above.focus or self.focus,
        )


def drawn_geography(problem: Problem, settings: Settings) -> Geography:
    """The problem's geography, without its streets if links are to be drawn straight."""
    geography = located(problem, "a map")
    return geography.straightened() if settings.straight else geography


def stroke_width(value: float, largest: float, zones: int) -> float:
    """In pixels. A city of many zones gets thinner lines."""
    most_added = 9 if zones < 300 else 7
    share = value / (largest or 1)
    return round(1.0 + most_added * share**0.7, 2)


def frame_of_trips(problem: Problem) -> Floats:
    """The south-west and north-east corners to show at first. A few far zones with few trips are left outside."""
    nodes, ends = located(problem, "a map").nodes[: problem.zones], trip_ends(problem)[: problem.zones]
    whole = np.array([nodes.min(axis=0), nodes.max(axis=0)])
    if problem.zones < _FEW_ZONES or not ends.any():
        return whole
    shares = [_OUTLYING, 1 - _OUTLYING]
    low, high = np.quantile(nodes, shares, axis=0, weights=ends, method="inverted_cdf")
    margin = _MARGIN * (high - low)
    return np.array([np.maximum(whole[0], low - margin), np.minimum(whole[1], high + margin)])
