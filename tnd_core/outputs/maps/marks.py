"""What goes on a map, as plain marks that the live map, the report and the figures all draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from tnd_core.compiled import Floats
from tnd_core.model.geography import Geography
from tnd_core.model.network import Link
from tnd_core.model.problem import Problem, located
from tnd_core.model.settings import Settings

_DETAIL = 5e-5  # degrees: about five metres


@dataclass(frozen=True)
class Stroke:
    link: Link
    colour: str
    width: float
    tip: str = ""
    dashed: bool = False
    badge: str = ""
    kind: str = "link"
    offset: float = 0.0  # in pixels, to the right of the way from its first zone to its second
    line: int | None = None  # in a plan
    ends: tuple[tuple[float, float], ...] = ()  # for a straight mark that is no link


@dataclass(frozen=True)
class Dot:
    zone: int
    colour: str
    radius: float
    tip: str
    label: str = ""


@dataclass(frozen=True)
class Key:
    """An entry of the legend."""

    mark: str  # line, dashed, dot, area or none
    colour: str
    text: str


@dataclass(frozen=True)
class Layer:
    lines: Sequence[Stroke] = ()
    dots: Sequence[Dot] = ()
    keys: Sequence[Key] = ()
    shades: Mapping[int, tuple[str, str]] = field(default_factory=dict)  # zone: colour, tooltip
    barriers: Sequence[shapely.Geometry] = ()

    def courses(self, geography: Geography) -> list[Floats]:
        """The points of each of `lines`."""
        links = sorted({line.link for line in self.lines if not line.ends})
        ways = shapely.simplify(geography.lines(np.array(links, int)), _DETAIL, preserve_topology=False)
        drawn = dict(zip(links, map(shapely.get_coordinates, ways), strict=True))
        return [np.array(line.ends) if line.ends else drawn[line.link] for line in self.lines]

    def __add__(self, above: "Layer") -> "Layer":
        return Layer(
            [*self.lines, *above.lines],
            [*self.dots, *above.dots],
            [*self.keys, *above.keys],
            {**self.shades, **above.shades},
            [*self.barriers, *above.barriers],
        )


def drawn_geography(problem: Problem, settings: Settings) -> Geography:
    geography = located(problem, "a map")
    return geography.straightened() if settings.straight else geography


def stroke_width(value: float, largest: float, zones: int) -> float:
    return round(1.0 + (9 if zones < 300 else 7) * (value / (largest or 1)) ** 0.7, 2)
