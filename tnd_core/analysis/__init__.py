"""Networks in, tables out. docs/library.md describes these names."""

from tnd_core.analysis.comparison import compare, link_changes, zone_gains
from tnd_core.analysis.confidence import hub_confidence, link_confidence
from tnd_core.analysis.detour import detour_curves, detours, share_within, zone_detours
from tnd_core.analysis.growth import first_to_meet
from tnd_core.analysis.structure import hubs, riders, trunk

__all__ = [
    "compare",
    "detour_curves",
    "detours",
    "first_to_meet",
    "hub_confidence",
    "hubs",
    "link_changes",
    "link_confidence",
    "riders",
    "share_within",
    "trunk",
    "zone_detours",
    "zone_gains",
]
