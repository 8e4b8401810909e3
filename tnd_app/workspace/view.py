"""What the planner is looking at. None of it changes a result."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(slots=True)
class View:
    online_map: bool = False
    score_entropy: bool = False
    origin: str | None = None  # the ids of the selected zones
    destination: str | None = None
    scenario_name: str = ""
    choices: dict[str, Any] = field(default_factory=dict)  # of the widgets that only their own page reads
