"""Small pieces of English that messages share."""

import re
from collections.abc import Callable, Iterable

OptionNamer = Callable[[str], str]  # from an option's keyword to what a front end calls it

_LONGEST_VALUE = 60  # characters


def listing(values: Iterable[object], most: int = 5) -> str:
    """The first `most` values in quotes, such as "'A', 'B' and 3 more"."""
    texts = [str(value) for value in values]
    shown = ", ".join(f"'{_shortened(text)}'" for text in texts[:most]) or "none"
    if len(texts) > most:
        return f"{shown} and {len(texts) - most:,} more"
    return shown


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"


def counted(count: float, one: str, several: str = "") -> str:
    """Such as "1 link" and "2 links". `several` is for a plural that does not just add an s."""
    noun = one if count == 1 else several or f"{one}s"
    return f"{count:,.0f} {noun}"


def joined(names: Iterable[str]) -> str:
    """Such as "A, B and C"."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def sentences(*parts: str) -> str:
    """The parts that are not empty, with a space between them."""
    return " ".join(part for part in parts if part)


def full_stop(text: str) -> str:
    """For a sentence that may end in a name such as "No. 5 Rd.", whose own full stop will do."""
    return text if text.endswith(".") else f"{text}."


def as_flag(option: str) -> str:
    """What the command calls an option."""
    return "--" + option.replace("_", "-")


def with_options(advice: str, name_option: OptionNamer) -> str:
    """Fill in the options that `advice` names in braces."""
    return re.sub(r"\{(\w+)\}", lambda field: name_option(field[1]), advice)


def clock(seconds: float) -> str:
    """Such as "07:00"."""
    return f"{int(seconds) // 3600 % 24:02}:{int(seconds) // 60 % 60:02}"


def clock_span(start: float, end: float) -> str:
    return f"{clock(start)} to {clock(end)}"
