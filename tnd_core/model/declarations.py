"""How a setting is declared: once, with its default, its check, its flag and its label.

A setting is a dataclass field that is made by `declare`. The command makes its options from these fields, the dashboard
its widgets, and the report its table of settings.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from enum import StrEnum
from numbers import Integral, Real
from typing import Any

from tnd_core.errors import InputError
from tnd_core.phrases import as_flag, listing, sentences


class Group(StrEnum):
    """Where a setting is offered. Each group is one panel of the dashboard, and one heading of `tnd solve --help`."""

    DISTRICTS = "Districts and the fringe"
    SEARCH = "Search"
    MAP = "Maps"
    EXTRA_LINKS = "Extra links"
    SAMPLES = "Samples of the trips"
    LINES = "Lines"
    VEHICLES = "Vehicles"
    PASSENGERS = "Passengers"
    DAY = "The service day and its cost"
    FEED = "The GTFS feed"
    JOURNEYS = "Journeys"
    IMPROVING = "Limits on the changes"
    REPORT = "The report"
    LOCAL = "Money and paper"


@dataclass(frozen=True)
class Number:
    """A finite number within limits.

    Attributes:
        noun: What a message calls it, such as "The speed".
        least: The lowest value. With None, it is any number above 0.
        most: The highest value.
        whole: Whether it must be a whole number.
        counts: What a whole number counts, such as "vehicle", for messages.
        empty: What None means, such as "No limit". Where this is blank, None is refused.
        infinite: Whether infinity is allowed too.
        example: A sensible value, for messages.
        step: How far a click on its widget moves it.
        share_of: For a share, what it is a share of. People then read it as a percentage.
    """

    noun: str
    least: float | None = None
    most: float = math.inf
    whole: bool = False
    counts: str = ""
    empty: str = ""
    infinite: bool = False
    example: str = ""
    step: float = 1
    share_of: str = ""

    def fault(self, value: object) -> str:
        """What is wrong with `value`, or "" if nothing is."""
        if (value is None and self.empty) or self._allows(value):
            return ""
        shown = f"{float(value):g}" if isinstance(value, Real) else repr(value)
        example = f"Give a number such as {self.example}." if self.example else ""
        return sentences(f"{self.noun} must be {self._range}, not {shown}.", example)

    def _allows(self, value: Any) -> bool:
        if not isinstance(value, Integral if self.whole else Real):
            return False
        number: Any = value
        high_enough = number > 0 if self.least is None else number >= self.least
        return bool(high_enough and number <= self.most and (self.infinite or number < math.inf))

    @property
    def _range(self) -> str:
        words = "above 0" if self.least is None else sentences(f"{self.least:g}", self.counts, "or more")
        if self.most < math.inf:
            words += f" and at most {self.most:g}"
        return f"a whole number of {words}" if self.whole else words


@dataclass(frozen=True)
class Numbers:
    """A list of one number or more. `none` is the message for an empty list."""

    each: Number
    none: str

    def fault(self, values: Any) -> str:
        return sentences(*map(self.each.fault, values)) if values else self.none

    def as_text(self, values: Iterable[float]) -> str:
        return ", ".join(f"{value:g}" for value in values)

    def parse(self, text: str) -> tuple[float, ...]:
        try:
            return tuple(float(word) for word in text.replace(",", " ").replace(";", " ").split())
        except ValueError:
            raise InputError(f"'{text}' is not a list of numbers. Write it like 5, 7.5, 10.") from None


@dataclass(frozen=True)
class OneOf:
    """One of a few words. `labels` says what people read for each."""

    noun: str
    labels: Mapping[Any, str]

    def fault(self, value: object) -> str:
        if isinstance(value, str) and value in self.labels:
            return ""
        return f"{self.noun} cannot be {value!r}. Choose from: {listing(self.labels, 10)}."


@dataclass(frozen=True)
class Text:
    """Any text. `empty` says what a blank one means."""

    noun: str
    empty: str = ""

    def fault(self, value: object) -> str:
        return "" if isinstance(value, str) else f"{self.noun} must be text, not {value!r}."


@dataclass(frozen=True)
class Switch:
    """On or off."""

    noun: str

    def fault(self, value: object) -> str:
        return "" if isinstance(value, bool) else f"{self.noun} must be True or False, not {value!r}."


Kind = Number | Numbers | OneOf | Text | Switch


@dataclass(frozen=True)
class Setting:
    """One declared field.

    Attributes:
        label: What the dashboard and the report call it. "{unit}" stands for the city's unit of distance.
        kind: The values that it takes.
        group: Where it is offered.
        help: A sentence more, for the command's help and the dashboard's tooltip.
        flag: Its option in `tnd solve`. By default that is made from its name. With "" it has no option of its own.
        applies: Whether it has any effect, given the other settings of its record. If not, it is not shown.
        name: Of the field. `settings_of` fills this in.
        default: Of the field. `settings_of` fills this in.
    """

    label: str
    kind: Kind
    group: Group
    help: str = ""
    flag: str | None = None
    applies: Callable[[Any], object] = lambda record: True
    name: str = ""
    default: Any = None

    @property
    def option(self) -> str:
        return as_flag(self.name) if self.flag is None else self.flag

    def label_in(self, unit: str) -> str:
        return self.label.replace("{unit}", unit)


def declare(default: Any, label: str, kind: Kind, group: Group, help: str = "", **more: Any) -> Any:
    """A dataclass field that is a setting. `more` may give the `flag` and `applies` of a `Setting`."""
    return field(default=default, metadata={"setting": dict(label=label, kind=kind, group=group, help=help, **more)})


def settings_of(record: Any) -> dict[str, Setting]:
    """The settings that a dataclass, or one of its instances, declares."""
    return {
        each.name: Setting(**each.metadata["setting"], name=each.name, default=each.default)
        for each in fields(record)
        if "setting" in each.metadata
    }


def check_settings(record: Any, other_faults: Iterable[str] = ()) -> None:
    """Raise one InputError that names every fault."""
    faults = [setting.kind.fault(getattr(record, name)) for name, setting in settings_of(record).items()]
    if message := sentences(*faults, *other_faults):
        raise InputError(message)
