"""What the planner is looking at. None of it changes a result."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(slots=True)
class View:
    online_map: bool = False
    score_entropy: bool = False
    origin: str | None = None  # the ids of the selected zones
    destination: str | None = None
    line: int | None = None  # the selected one
    drawing: bool = False  # a new line, whose first zone is `origin`
    lines_tab: str = "Lines"
    clicked_points: tuple[tuple[float, float], ...] = ()  # on the Journeys page: an origin, then a destination
    scenario_name: str = ""
    widgets: dict[str, Any] = field(default_factory=dict)  # the values of those that only their own page reads
