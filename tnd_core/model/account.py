"""What became of every trip in the files, and what the reader decided on the way."""

from dataclasses import asdict, dataclass, field
from typing import Any

from tnd_core.model.notice import Notice, notes_among, texts, warnings_among

DROPPED_WARNING_SHARE = 0.05


@dataclass(frozen=True)
class Dropped:
    """The trips that were lost to one cause.

    Attributes:
        cause: Why they were lost, such as "unknown id".
        trips: How many were lost.
        examples: The ids or positions that lost most.
    """

    cause: str
    trips: float
    examples: tuple[str, ...]


@dataclass(frozen=True)
class Unmatched:
    """An id in the trips that names no zone or stop.

    Attributes:
        id: As the trips spell it.
        trips: The trips that start or end there.
        likely: The known ids that look most like it.
    """

    id: str
    trips: float
    likely: tuple[str, ...]


@dataclass(frozen=True)
class Account:
    """What became of every trip: `read = used + intrazonal + filtered + dropped`.

    Attributes:
        read: The trips in the files.
        used: The trips between two different zones. The design is for these.
        intrazonal: The trips that start and end in one zone.
        filtered: The trips that a filter left out.
        causes: The dropped trips, by cause.
        unmatched: The ids that name no zone or stop, those with most trips first.
        taps: The number of taps that made no trip of their own, by kind.
        estimated: Whether the trips come from a gravity model, or from chaining taps on.
        synthetic: Whether the city is the demo, whose outlines and trips are made up.
        guesses: What the reader chose for each option that was not given.
        notices: The reader's notes and warnings, as values.
        withheld: The number of counts that the files do not give, such as "<5".
        fringe: The part of `filtered` that was left out with the outlying zones.
    """

    read: float
    used: float
    intrazonal: float = 0.0
    filtered: float = 0.0
    causes: tuple[Dropped, ...] = ()
    unmatched: tuple[Unmatched, ...] = ()
    taps: dict[str, int] = field(default_factory=dict)
    estimated: bool = False
    synthetic: bool = False
    guesses: dict[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    withheld: int = 0
    fringe: float = 0.0

    def __post_init__(self) -> None:
        # Warnings come first, as they do when a study file is opened.
        object.__setattr__(self, "notices", (*warnings_among(self.notices), *notes_among(self.notices)))

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader did that is worth knowing, in sentences."""
        return texts(notes_among(self.notices))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be wrong with the files or with their reading, in sentences."""
        return texts(warnings_among(self.notices))

    @property
    def dropped(self) -> float:
        """The trips that could not be placed in two zones."""
        return sum(cause.trips for cause in self.causes)

    @property
    def much_dropped(self) -> bool:
        """Whether over 5% of the trips that passed the filters were dropped."""
        return self.dropped > DROPPED_WARNING_SHARE * (self.read - self.filtered)

    def totals(self) -> dict[str, float]:
        """The trips `read`, `used`, `intrazonal`, `filtered` and `dropped`, by those names."""
        return {name: getattr(self, name) for name in ("read", "used", "intrazonal", "filtered", "dropped")}


def account_to_json(account: Account) -> dict[str, Any]:
    """As study files and the command's JSON hold it."""
    values = asdict(account)
    del values["notices"]
    return values | {"notes": account.notes, "warnings": account.warnings}
