"""How lines are run, and what passengers make of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

from tnd_core.errors import InputError
from tnd_core.model.declarations import Group, Number, Numbers, check_settings, declare

ALLOWANCE = 1e-9

MILES, KM_IN_A_MILE = "miles", 1.609344
_KM = {"km": 1.0, "m": 0.001, MILES: KM_IN_A_MILE}
_MINUTES = {"min": 1.0, "s": 1 / 60, "h": 60.0}
_SPELLINGS = {
    "km": "kms kilometre kilometres kilometer kilometers",
    "m": "metre metres meter meters",
    "miles": "mi mile",
    "min": "mins minute minutes",
    "s": "sec secs second seconds",
    "h": "hr hrs hour hours",
}


HEADWAY = Number("A headway", example="10 minutes")


@dataclass(frozen=True)
class Service:
    """How lines are run, and what passengers make of them.

    Attributes:
        speed_kmh: The vehicles' mean speed, with their stops. It is not used where the distances are times.
        layover: The rest at the ends of a line, as a share of its round trip.
        wait_weight: How many minutes of riding a minute of waiting feels like.
        transfer_penalty: How many minutes of riding a transfer feels like.
        capacity: The most passengers in a vehicle, or None for no limit.
        trip_hours: The trips divided by this are those of the peak hour: about 10 for a weekday's trips, 60 for a
            week's and 250 for a month's. With None, loads are unknown and capacity is not checked.
        longest_line: The most minutes that a line may take one way, without layover, or None for no limit.
        headways: The minutes between vehicles that a planned line may have.
    """

    speed_kmh: float = declare(
        25, "Speed with stops (km/h)", Number("The speed", example="25 km/h"), Group.VEHICLES, flag="--speed"
    )
    layover: float = declare(
        0.1,
        "Layover",
        Number("The layover", 0, example="0.1 for a tenth of the round trip", step=0.05, share_of="the round trip"),
        Group.VEHICLES,
    )
    wait_weight: float = declare(
        2,
        "A minute of waiting counts as (minutes)",
        Number("The weight of waiting", 0, example="2", step=0.5),
        Group.PASSENGERS,
    )
    transfer_penalty: float = declare(
        5,
        "A transfer counts as (minutes)",
        Number("The penalty for a transfer", 0, example="5 minutes"),
        Group.PASSENGERS,
    )
    capacity: float | None = declare(
        70,
        "Passengers in a vehicle, at most",
        Number("The capacity", empty="No limit", example="70 passengers", step=10),
        Group.VEHICLES,
    )
    trip_hours: float | None = declare(
        None,
        "Peak hours' worth of trips in the data",
        Number("The trips' hours", empty="Not known", example="10 for a weekday's trips"),
        Group.PASSENGERS,
        "This gives the loads: 10 for a weekday's trips, 60 for a week's and 250 for a month's.",
    )
    longest_line: float | None = declare(
        90,
        "Longest line (minutes one way)",
        Number("The longest line", empty="No limit", example="90 minutes", step=10),
        Group.VEHICLES,
    )
    headways: Sequence[float] = declare(
        (3, 4, 5, 6, 7.5, 10, 12, 15, 20, 30, 60),
        "Headways to choose from (minutes)",
        Numbers(HEADWAY, "There are no headways to choose from. Give at least one, such as 10."),
        Group.VEHICLES,
    )

    def __post_init__(self) -> None:
        is_one = isinstance(self.headways, Real | str | None)
        object.__setattr__(self, "headways", [self.headways] if is_one else list(self.headways))
        check_settings(self)
        object.__setattr__(self, "headways", tuple(sorted(set(self.headways))))

    @property
    def checks_capacity(self) -> bool:
        """Whether both a capacity and `trip_hours` are given."""
        return self.capacity is not None and self.trip_hours is not None

    def minutes_per(self, unit: str) -> float:
        """The minutes that it takes to ride one `unit` of a problem's distances, such as one "km"."""
        if (km := km_per(unit)) is not None:
            return km * 60 / self.speed_kmh
        if _usual(unit) not in _MINUTES:
            raise InputError(
                f"Lines need ride times, and '{unit}' gives none. Set the unit to km, miles, m, min, s or h."
            )
        return _MINUTES[_usual(unit)]


def km_per(unit: str) -> float | None:
    """None where the unit is no length."""
    return _KM.get(_usual(unit))


def _usual(unit: str) -> str:
    word = unit.strip().lower()
    return next((usual for usual, others in _SPELLINGS.items() if word in others.split()), word)


def whole_vehicles(needed: float) -> int:
    return max(math.ceil(needed - ALLOWANCE), 1)
