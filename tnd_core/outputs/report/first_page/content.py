"""What a first page holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tnd_core.model.notice import Notice
from tnd_core.outputs.figure import Map

Notices = Sequence[Notice | None]


class KeyFigure(NamedTuple):
    value: str
    meaning: str


@dataclass(frozen=True)
class FirstPage:
    """What the page says.

    Attributes:
        subject: The usual title.
        further_on: Tells of the report's other findings, which have no verdict here.
        basis: What it rests on, where that is not the trips between zones.
    """

    subject: str
    recommendation: str
    figures: Sequence[KeyFigure]
    map: Map
    who_loses: Notices
    how_sure: Notices
    further_on: Notices = ()
    basis: str = ""
