"""The settings that a study keeps. `Study.settings` holds the same as JSON values."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from tnd_core.model.declarations import Group, Number, OneOf, Switch, Text, check_settings, declare, settings_of
from tnd_core.model.role import Role

TRUNK_SHARE = 0.5
NEIGHBOURS = "neighbours"  # lines may use the design's links, and those between neighbouring zones
LINES_SEARCHED = "lines_searched"  # a further key of `Study.settings`: the plan has no edits by hand

_LARGEST = 2**53 - 1  # the largest whole number that a browser can hold


def _is_tabu(settings: "Settings") -> bool:
    return settings.method == "tabu"


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    """What steers the search for a tree."""

    seed: int = declare(
        0, "Seed", Number("The seed", 0, whole=True), Group.SEARCH, "The same seed gives the same result."
    )
    time_limit: float | None = declare(
        None,
        "Time limit (seconds)",
        Number("The time limit", 0, empty="None: it stops by itself", infinite=True),
        Group.SEARCH,
        "The search then gives the best tree that it has.",
    )
    iterations: int = declare(
        3000,
        "Iterations",
        Number("The number of iterations", 0, whole=True, step=500),
        Group.SEARCH,
        "For tabu.",
        applies=_is_tabu,
    )
    links_tried: int = declare(
        7,
        "Links tried in each iteration",
        Number("The number of links tried", 1, whole=True),
        Group.SEARCH,
        "For tabu.",
        applies=_is_tabu,
    )
    tabu_length: int = declare(
        80,
        "Length of the tabu list",
        Number("The length of the tabu list", 0, whole=True),
        Group.SEARCH,
        "For tabu.",
        applies=_is_tabu,
    )
    objective: str = declare(
        "passenger-km",
        "Objective",
        OneOf("The objective", {"passenger-km": "passenger-km", "entropy": "entropy"}),
        Group.SEARCH,
        "For tabu.",
        applies=_is_tabu,
    )
    entropy_lambda: float | None = declare(
        None,
        "Entropy's λ (per {unit})",
        Number("Lambda", empty="Automatic", step=0.1),
        Group.SEARCH,
        "How firmly passengers keep to the shortest path. By default it is set for a spectral radius of 0.5.",
        applies=lambda settings: _is_tabu(settings) and settings.objective == "entropy",
    )

    def __post_init__(self) -> None:
        check_settings(self)


@dataclass(frozen=True, kw_only=True)
class Settings(SearchSettings):
    """Every setting of a study, but for the assumptions of lines. Those are in `Service` and `Operation`."""

    method: str = declare(
        "auto", "Method", Text("The method"), Group.SEARCH, "auto, tabu, link-swapping, link-deletion, exact or milp."
    )

    trunk_share: float = declare(
        TRUNK_SHARE,
        "The trunk's share",
        Number("The trunk's share", 0, 1, step=0.05, share_of="passenger-{unit}"),
        Group.MAP,
    )
    straight: bool = declare(
        False,
        "Draw links straight",
        Switch("Drawing links straight"),
        Group.MAP,
        "In maps, figures and GIS files, even with streets. Distances stay.",
    )

    extra_links: int = declare(
        0,
        "Extra links",
        Number("The number of extra links", 0, whole=True),
        Group.EXTRA_LINKS,
        "The most useful is added first.",
    )
    extend: str = declare(
        Role.MPKST.value,
        "Extra links are added to",
        OneOf(
            "The network to extend",
            {Role.MPKST: "The best tree", Role.EDITED: "The edited network", Role.EXISTING: "Today's network"},
        ),
        Group.EXTRA_LINKS,
        flag="",
        applies=lambda settings: settings.extra_links,
    )
    shorten_only: bool = declare(
        False,
        "Only shorten trips",
        Switch("Only shortening trips"),
        Group.EXTRA_LINKS,
        "Otherwise links first reach the zones that the network does not serve.",
    )
    budget_km: float | None = declare(
        None,
        "Budget for extra links ({unit})",
        Number("The budget for extra links", 0, empty="No limit", infinite=True, step=5),
        Group.EXTRA_LINKS,
        "Their greatest total length.",
    )
    target_passenger_km: float | None = declare(
        None,
        "Target: passenger-{unit} of at most (τ)",
        Number("The target", 0, empty="No target", infinite=True, step=1000),
        Group.EXTRA_LINKS,
        "You are told how many extra links first meet it.",
    )
    target_percent: float | None = declare(
        None,
        "Target: this percentage of trips…",
        Number("The target's percentage of trips", 0, 100, empty="No target", step=5),
        Group.EXTRA_LINKS,
        flag="",
    )
    target_detour: float = declare(
        1.5,
        "…with a detour (c/t) of at most",
        Number("The target's detour", 0, infinite=True, step=0.1),
        Group.EXTRA_LINKS,
        flag="",
    )

    samples: int = declare(
        20, "Samples", Number("The number of samples", 1, whole=True, step=10), Group.SAMPLES, flag=""
    )
    sample_size: int | None = declare(
        None,
        "Trips in each sample",
        Number("The size of a sample", 1, whole=True, empty="All of them", step=1000),
        Group.SAMPLES,
        "If the trips were weighted up from a survey, give its number of records, or the design will look too firm.",
    )

    fleet: int | None = declare(
        None,
        "Fleet",
        Number("The fleet", 1, whole=True, counts="vehicle", empty="Not chosen", step=10),
        Group.LINES,
        "Lines and headways are planned for this many vehicles.",
    )
    lines_on: str = declare(
        NEIGHBOURS,
        "Lines may use",
        OneOf(
            "The links for lines",
            {
                NEIGHBOURS: "The design, and links between neighbours",
                Role.MPKST: "The design alone",
                Role.EXTENDED: "The design with its extra links",
                Role.EXISTING: "Today's network",
            },
        ),
        Group.LINES,
    )
    plan_seconds: float | None = declare(
        None,
        "Seconds to search",
        Number("The time limit for lines", 0, empty="Automatic", infinite=True, step=5),
        Group.LINES,
        "A longer search finds a slightly better plan. With a time set, the same inputs may give another plan.",
    )

    title: str = declare("", "Title of the report", Text("The title"), Group.REPORT)
    appendix: bool = declare(
        False,
        "Print the appendix too",
        Switch("Printing the appendix"),
        Group.REPORT,
        "Otherwise it is folded away at the end, and the report prints on four pages or fewer.",
    )
    paper: str = declare("A4", "Paper", OneOf("The paper", {"A4": "A4", "Letter": "Letter"}), Group.LOCAL)
    # These two offer whatever the study and the report have, so their pages and options are written by hand.
    subject: str = ""  # the network that the report is about; blank for the one worked on last
    report_parts: tuple[str, ...] | None = None  # None: the usual ones

    @classmethod
    def of(cls, saved: Mapping[str, Any]) -> "Settings":
        """A program may have written anything into a study, so a value that is out of place gets its default."""
        usable: dict[str, Any] = {}
        for name, setting in settings_of(cls).items():
            value = saved.get(name)
            if isinstance(setting.kind, Number) and isinstance(value, int | float):
                if not abs(value) <= _LARGEST:
                    continue
                value = int(value) if setting.kind.whole else float(value)
            if name in saved and not setting.kind.fault(value):
                usable[name] = value
        if isinstance(saved.get("subject"), str):
            usable["subject"] = saved["subject"]
        if isinstance(saved.get("report_parts"), list | tuple):
            usable["report_parts"] = tuple(map(str, saved["report_parts"]))
        return cls(**usable)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def targets(self) -> list[dict[str, float]]:
        """Each target for extra links, as arguments of `first_to_meet`."""
        targets = []
        if self.target_passenger_km is not None:
            targets.append({"passenger_km": self.target_passenger_km})
        if self.target_percent is not None:
            targets.append({"share": self.target_percent / 100, "detour": self.target_detour})
        return targets
