"""Which zones are merged into districts, and which are left out as the fringe."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tnd_core.model.declarations import Group, Number, Text, check_settings, declare


@dataclass(frozen=True)
class Merging:
    """What the planner asks for. It is false where that is nothing."""

    districts: int | None = declare(
        None,
        "Districts",
        Number("The number of districts", 2, whole=True, empty="Keep the zones", step=5),
        Group.DISTRICTS,
        "Neighbouring zones are merged into about this many, smaller where trips are dense.",
    )
    district_column: str = declare(
        "",
        "Merge by a column",
        Text("The column of districts"),
        Group.DISTRICTS,
        "Zones that share a value in this column of the zones' file become one district.",
    )
    fringe: float = declare(
        0,
        "Leave out the fringe",
        Number("The fringe's share of trips", 0, 0.25, example="0.02", step=0.01, share_of="trips"),
        Group.DISTRICTS,
        "The farthest zones are left out, as long as they hold no more than this share of the trips.",
    )

    def __post_init__(self) -> None:
        is_twice = self.districts and self.district_column
        check_settings(self, ["Give a number of districts or a column to merge by, not both."] if is_twice else [])

    def __bool__(self) -> bool:
        return bool(self.districts or self.district_column or self.fringe)


@dataclass(frozen=True, eq=False)
class Zoning:
    """What came of it. It stays as it is when other trips or streets are loaded, so that designs still fit.

    Attributes:
        district_of: The id of each zone's district, by the zone's id. A zone that is not listed stays as it is.
        centres: For each district, the zone whose node and distances it takes.
        fringe: The zones whose trips are left out.
    """

    asked: Merging
    district_of: Mapping[str, str] = field(default_factory=dict)
    centres: Mapping[str, str] = field(default_factory=dict)
    fringe: frozenset[str] = frozenset()

    def district(self, zone: str) -> str:
        return self.district_of.get(zone, zone)
