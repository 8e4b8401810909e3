"""Something to tell the planner: a note or a warning about the files, or a finding about a result."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from tnd_core.phrases import OptionNamer, as_flag, sentences, with_options

# The codes that other parts of the program look for. Any other code is written only where its notice is made.
ENCODING_GUESSED = "encoding-guessed"
LOST_WITHIN_THE_HOURS = "lost-within-the-hours"
DISTRICTS = "districts"
FRINGE = "fringe"
ESTIMATED_TRIPS = "estimated-trips"
LINKS_LEFT_OUT = "links-left-out"
NO_LINES = "no-lines"
NO_WAY_THROUGH_ZONES = "no-way-through-zones"
RARE_LINKS = "rare-links"
SYNTHETIC_TIMETABLE = "synthetic-timetable"
TRIPS_DROPPED = "trips-dropped"
UNCODED = "uncoded"  # it came as bare text, from a program or from an older study


class Level(StrEnum):
    NOTE = "note"
    WARNING = "warning"  # without it, a figure could mislead


@dataclass(frozen=True)
class Notice:
    """Programs go by its code and its level, and never by its words.

    Attributes:
        code: What kind of thing happened, such as "links-left-out".
        summary: For a reader who has not seen the files, such as a board.
        details: The whole account, with the file's name and examples. Empty where the summary says it all.
        advice: What to do about it. It names options in braces, as in "Set {crs}.", and holds none of the user's text.
        level: Whether it is a note or a warning.
    """

    code: str
    summary: str
    details: str = ""
    advice: str = ""
    level: Level = Level.NOTE

    def __str__(self) -> str:
        return self.worded(as_flag)

    def worded(self, name_option: OptionNamer) -> str:
        """In full, with each option called what `name_option` calls it."""
        return sentences(self.details or self.summary, with_options(self.advice, name_option))

    @property
    def is_warning(self) -> bool:
        return self.level == Level.WARNING


def warning(code: str, summary: str, details: str = "", advice: str = "") -> Notice:
    return Notice(code, summary, details, advice, Level.WARNING)


def warnings_among(notices: Iterable[Notice]) -> list[Notice]:
    return [notice for notice in notices if notice.is_warning]


def notes_among(notices: Iterable[Notice]) -> list[Notice]:
    return [notice for notice in notices if not notice.is_warning]


def texts(notices: Iterable[Notice]) -> tuple[str, ...]:
    """As programs and study files get them."""
    return tuple(map(str, notices))


def from_texts(warnings: Iterable[str], notes: Iterable[str], known: Iterable[Notice]) -> tuple[Notice, ...]:
    """The reverse of `texts`. A text that is none of the `known` notices becomes an uncoded one."""
    by_text = {(notice.level, str(notice)): notice for notice in known}
    given = [(Level.WARNING, str(text)) for text in warnings] + [(Level.NOTE, str(text)) for text in notes]
    return tuple(by_text.get((level, text)) or Notice(UNCODED, text, level=level) for level, text in given)
