"""What passengers mind about a journey on a timetable, and how far they will walk."""

from dataclasses import dataclass, replace

from tnd_core.model.declarations import Group, Number, check_settings, declare


@dataclass(frozen=True)
class Habits:
    """What passengers mind about a journey, and how far they will walk. The defaults give perceived minutes.

    Attributes:
        walk_weight: How many minutes of riding a minute of walking feels like.
        wait_weight: How many minutes of riding a minute of waiting feels like. The wait before the first vehicle
            counts.
        transfer_penalty: How many minutes of riding a transfer feels like.
        worst: The most minutes that a journey counts. One that cannot be made counts this too.
        walk_kmh: The speed of walking, in km/h.
        longest_walk: The most minutes of walking to a stop, or from one. Anyone may walk the whole way.
        longest_transfer_walk: The most minutes of walking between two stops.
    """

    walk_weight: float = declare(
        2, "A minute of walking counts as (minutes)", Number("The weight of walking", 0, example="2"), Group.JOURNEYS
    )
    wait_weight: float = declare(
        2, "A minute of waiting counts as (minutes)", Number("The weight of waiting", 0, example="2"), Group.JOURNEYS
    )
    transfer_penalty: float = declare(
        5, "A transfer counts as (minutes)", Number("The penalty for a transfer", 0, example="5"), Group.JOURNEYS
    )
    worst: float = declare(
        240, "A journey counts at most (minutes)", Number("The worst journey", example="240"), Group.JOURNEYS
    )
    walk_kmh: float = declare(4.8, "Walking speed (km/h)", Number("The walking speed", example="4.8"), Group.JOURNEYS)
    longest_walk: float = declare(
        20, "Longest walk to or from a stop (minutes)", Number("The longest walk", 0, example="20"), Group.JOURNEYS
    )
    longest_transfer_walk: float = declare(
        8,
        "Longest walk between stops (minutes)",
        Number("The longest walk between stops", 0, example="8"),
        Group.JOURNEYS,
    )

    def __post_init__(self) -> None:
        check_settings(self)


def by_the_clock(habits: Habits) -> Habits:
    """The same walks, with every minute counted once, no penalty, and two hours at most."""
    return replace(habits, walk_weight=1, wait_weight=1, transfer_penalty=0, worst=120)
