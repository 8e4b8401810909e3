"""What a section is made of. Each front end has its own way of showing these."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import pandas as pd

from tnd_core.model.notice import Notice
from tnd_core.model.problem import Problem
from tnd_core.outputs.figure import Chart, Map
from tnd_core.outputs.text.tables import as_text
from tnd_core.phrases import OptionNamer, sentences


class Style(Enum):
    BODY = auto()
    HEADLINE = auto()
    SMALL = auto()  # a footnote
    WARNING = auto()
    IN_FULL = auto()  # a footnote with each notice's details and advice, where the others have only its summary


@dataclass(frozen=True, init=False)
class Paragraph:
    """Notices that are read one after the other. Any that is None is left out."""

    notices: tuple[Notice, ...]
    style: Style

    def __init__(self, *notices: Notice | None, style: Style = Style.BODY) -> None:
        object.__setattr__(self, "notices", tuple(notice for notice in notices if notice))
        object.__setattr__(self, "style", style)

    def text(self, name_option: OptionNamer) -> str:
        if self.style == Style.IN_FULL:
            return sentences(*(notice.worded(name_option) for notice in self.notices))
        return sentences(*(notice.summary for notice in self.notices))


@dataclass(frozen=True)
class TextTable:
    """A short table whose headings and cells are text already.

    Attributes:
        of_trips: Whether its figures are for the trips in use, which its caption then names.
        printed: Whether it is in the report and the command's text, and not only on screen.
    """

    text: pd.DataFrame
    title: str = ""
    of_trips: bool = True
    printed: bool = True


@dataclass(frozen=True)
class Table:
    """A table of figures. On screen it scrolls, sorts and downloads.

    Attributes:
        rows: With the library's column names and the zones' ids.
        name: Of its download.
        printed_rows: How many of its rows are in the report and the command's text. With None they all are.
    """

    rows: pd.DataFrame
    title: str
    name: str
    printed_rows: int | None = 15

    def in_print(self, problem: Problem | None) -> TextTable:
        shown = self.rows.iloc[: self.printed_rows]
        title = self.title
        if len(shown) < len(self.rows):
            title += f": the first {len(shown)} of {len(self.rows):,}"
        return TextTable(as_text(shown, problem), title, printed=len(shown) > 0)


Block = Paragraph | TextTable | Table | Map | Chart
Blocks = Iterator[Block]
