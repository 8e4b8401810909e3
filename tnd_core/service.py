"""How lines are run, and what passengers make of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

from tnd_core.errors import InputError

ALLOWANCE = 1e-9

_KM = {"km": 1.0, "m": 0.001, "miles": 1.609344}
_MINUTES = {"min": 1.0, "s": 1 / 60, "h": 60.0}
_SPELLINGS = {
    "km": "kms kilometre kilometres kilometer kilometers",
    "m": "metre metres meter meters",
    "miles": "mi mile",
    "min": "mins minute minutes",
    "s": "sec secs second seconds",
    "h": "hr hrs hour hours",
}


@dataclass(frozen=True)
class Service:
    """Times are in minutes. docs/lines.md gives the model."""

    speed_kmh: float = 25  # with stops
    layover: float = 0.1  # as a share of the round trip
    wait_weight: float = 2
    transfer_penalty: float = 5
    capacity: float | None = 70  # passengers in a vehicle
    trip_hours: float | None = None  # the trips, divided by this, are those of the peak hour
    longest_line: float | None = 90  # one way, without layover
    headways: Sequence[float] = (3, 4, 5, 6, 7.5, 10, 12, 15, 20, 30, 60)

    def __post_init__(self) -> None:
        faults = [
            fault("The speed", self.speed_kmh, "25 km/h"),
            fault("The layover", self.layover, "0.1 for a tenth of the round trip", zero=True),
            fault("The weight of waiting", self.wait_weight, "2", zero=True),
            fault("The penalty for a change", self.transfer_penalty, "5 minutes", zero=True),
            fault("The capacity", self.capacity, "70 passengers", none=True),
            fault("The trips' hours", self.trip_hours, "10 for a weekday's trips", none=True),
            fault("The longest line", self.longest_line, "90 minutes", none=True),
        ]
        headways = [self.headways] if isinstance(self.headways, Real | str | None) else list(self.headways)
        faults += [fault("A headway", headway, "10 minutes") for headway in headways]
        faults.append("" if headways else "There are no headways to choose from. Give at least one, such as 10.")
        if any(faults):
            raise InputError(" ".join(filter(None, faults)))
        vars(self)["headways"] = tuple(sorted(set(headways)))

    @property
    def checks_capacity(self) -> bool:
        return self.capacity is not None and self.trip_hours is not None

    def minutes_per(self, unit: str) -> float:
        """The ride for one of a problem's units."""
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


def fault(name: str, value: object, example: str, *, zero: bool = False, none: bool = False) -> str:
    """What is wrong with a setting that must be a number above 0, if anything is."""
    number = float(value) if isinstance(value, Real) else math.nan
    if (none and value is None) or 0 < number < math.inf or (zero and number == 0):
        return ""
    shown = f"{number:g}" if isinstance(value, Real) else repr(value)
    return f"{name} must be {'0 or more' if zero else 'above 0'}, not {shown}. Give a number such as {example}."


def parse_headways(text: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").replace(";", " ").split()]
    except ValueError:
        raise InputError(f"'{text}' is not a list of headways. Write the minutes like 5, 7.5, 10.") from None
