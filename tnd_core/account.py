"""What became of every trip in the files, and what the reader decided on the way."""

from dataclasses import dataclass, field

DROPPED_WARNING_SHARE = 0.05


@dataclass(frozen=True)
class Dropped:
    """The trips lost to one cause."""

    cause: str
    trips: float
    examples: tuple[str, ...]


@dataclass(frozen=True)
class Unmatched:
    """An id that names no zone or stop, with the trips that start or end there."""

    id: str
    trips: float
    likely: tuple[str, ...]


@dataclass(frozen=True)
class Account:
    """`read = used + intrazonal + filtered + dropped`."""

    read: float
    used: float
    intrazonal: float = 0.0
    filtered: float = 0.0
    causes: tuple[Dropped, ...] = ()
    unmatched: tuple[Unmatched, ...] = ()
    taps: dict[str, int] = field(default_factory=dict)  # taps that made no trip of their own
    estimated: bool = False  # the trips come from a gravity model, or from chaining taps on
    synthetic: bool = False
    guesses: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    withheld: int = 0  # counts that the files do not give

    @property
    def dropped(self) -> float:
        return sum(cause.trips for cause in self.causes)

    @property
    def much_dropped(self) -> bool:
        """If so, the first of `warnings` says how much."""
        return self.dropped > DROPPED_WARNING_SHARE * (self.read - self.filtered)

    def totals(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in ("read", "used", "intrazonal", "filtered", "dropped")}
