"""The settings that a study keeps. `Study.settings` holds the same as plain JSON values."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any

TRUNK_SHARE = 0.5
LINES_ON = ("neighbours", "mpkst", "extended", "existing")  # the links that lines may use
REPORT_PARTS = ("figures", "gains", "match", "prices", "lines", "scenarios", "detours", "maps", "tables")
USUAL_PARTS = ("figures", "gains", "match", "prices", "lines", "scenarios", "tables")

_LARGEST = 2**53 - 1  # that a browser can hold


def _whole(default: int | None, least: int = 0) -> Any:
    return field(default=default, metadata={"kind": int, "range": (least, _LARGEST)})


def _number(default: float | None, least: float = 0, most: float = 1e300) -> Any:
    return field(default=default, metadata={"kind": float, "range": (least, most)})


def _one_of(*words: str) -> Any:
    """The first is the default."""
    return field(default=words[0], metadata={"words": words})


@dataclass(slots=True)
class Settings:
    method: str = "auto"
    seed: int = _whole(0)
    time_limit: float | None = _number(None)
    iterations: int = _whole(3000)
    links_tried: int = _whole(7, 1)
    tabu_length: int = _whole(80)
    objective: str = _one_of("passenger-km", "entropy")
    entropy_lambda: float | None = _number(None)
    trunk_share: float = _number(TRUNK_SHARE, 0, 1)
    straight: bool = False  # maps and GIS files leave the streets, and show the diagram
    extra_links: int = _whole(0)
    extend: str = _one_of("mpkst", "edited", "existing")  # the network that extra links are added to
    budget_km: float | None = _number(None)
    target_passenger_km: float | None = _number(None)
    target_percent: float | None = _number(None, 0, 100)
    target_detour: float = _number(1.5, 1)
    samples: int = _whole(20, 1)
    sample_size: int | None = _whole(None, 1)
    fleet: int | None = _whole(None, 1)  # None: no lines are planned
    lines_on: str = _one_of(*LINES_ON)
    plan_seconds: float | None = _number(None)
    title: str = ""  # of the report
    subject: str = ""  # the network that it is about, if not the one worked on last
    report_parts: list[str] = field(default_factory=lambda: list(USUAL_PARTS), metadata={"among": REPORT_PARTS})

    @classmethod
    def of(cls, saved: Mapping[str, Any]) -> "Settings":
        """A program may have written anything into a study, so a value that is out of place gets its default."""
        usable = {}
        for setting in fields(cls):
            value, allowed = saved.get(setting.name), setting.metadata
            if "range" in allowed:
                least, most = allowed["range"]
                if isinstance(value, int | float) and least <= value <= most:
                    usable[setting.name] = allowed["kind"](value)
            elif "among" in allowed and isinstance(value, list | tuple):
                usable[setting.name] = [word for word in allowed["among"] if word in value]
            elif type(value) is type(setting.default) and value in allowed.get("words", [value]):
                usable[setting.name] = value
        return cls(**usable)

    def plain(self) -> dict[str, Any]:
        return asdict(self)

    def targets(self) -> list[dict[str, float]]:
        """As arguments of `first_to_meet`."""
        tau, percent = self.target_passenger_km, self.target_percent
        targets = [] if tau is None else [{"passenger_km": tau}]
        return targets + ([] if percent is None else [{"share": percent / 100, "detour": self.target_detour}])
