"""A map or a chart with its title. It is drawn only when it is needed, since the command shows neither."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tnd_core.outputs.maps.marks import Layer

if TYPE_CHECKING:
    import altair as alt


@dataclass(frozen=True)
class Map:
    name: str  # of its files
    title: str
    draw: Callable[[], Layer]


@dataclass(frozen=True)
class Chart:
    name: str  # of its files
    title: str
    draw: Callable[[], "alt.Chart | alt.LayerChart"]
