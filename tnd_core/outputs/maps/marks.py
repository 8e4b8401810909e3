"""What goes on a map, as plain marks that the live map, the report and the figures all draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import shapely

from tnd_core.network import Link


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

    def __add__(self, above: "Layer") -> "Layer":
        return Layer(
            [*self.lines, *above.lines],
            [*self.dots, *above.dots],
            [*self.keys, *above.keys],
            {**self.shades, **above.shades},
            [*self.barriers, *above.barriers],
        )
