"""The dashboard's settings that a study keeps."""

from collections.abc import Mapping
from typing import Any

from tnd_core.analysis.structure import TRUNK_SHARE
from tnd_core.solvers.trees.methods import METHODS
from tnd_core.solvers.trees.search import OBJECTIVES, Settings

TABU = {
    name: getattr(Settings, name)
    for name in ("iterations", "links_tried", "tabu_length", "objective", "entropy_lambda")
}
SEARCH = {"method": "auto", "seed": 0, "time_limit": None}
SETTINGS: dict[str, Any] = {  # with their defaults
    **SEARCH,
    **TABU,
    "trunk_share": TRUNK_SHARE,
    "extra_links": 0,
    "extend": "mpkst",
    "budget_km": None,
    "target_passenger_km": None,
    "target_percent": None,
    "target_detour": 1.5,
    "samples": 20,
    "sample_size": None,
}
_WORDS = {"method": tuple(METHODS), "objective": OBJECTIVES, "extend": ("mpkst", "edited", "existing")}
_NUMBERS: dict[str, tuple[type, float, float]] = {
    **dict.fromkeys(("seed", "iterations", "tabu_length", "extra_links"), (int, 0, 2**53 - 1)),
    **dict.fromkeys(("links_tried", "samples", "sample_size"), (int, 1, 2**53 - 1)),
    **dict.fromkeys(("time_limit", "entropy_lambda", "budget_km", "target_passenger_km"), (float, 0, 1e300)),
    "trunk_share": (float, 0, 1),
    "target_percent": (float, 0, 100),
    "target_detour": (float, 1, 1e300),
}


def usable(saved: Mapping[str, Any]) -> dict[str, Any]:
    """A study's settings, as far as the widgets can take them. A program may have written anything there."""
    found = {name: saved[name] for name, words in _WORDS.items() if saved.get(name) in words}
    for name, (kind, least, most) in _NUMBERS.items():
        if isinstance(value := saved.get(name), int | float) and least <= value <= most:
            found[name] = kind(value)
    return found
