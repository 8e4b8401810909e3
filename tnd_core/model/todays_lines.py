"""Today's lines, and what the timetable itself says of them."""

from dataclasses import dataclass

from tnd_core.model.plan import Line
from tnd_core.model.service import Service, whole_vehicles


@dataclass(frozen=True)
class TodaysLines:
    lines: tuple[Line, ...]
    period: str  # in words: the date and the hours
    running: float  # vehicles under way on average, by the timetable's own times from first stop to last
    speed_kmh: float | None  # by those times, in straight lines from stop to stop
    timezone: str = ""

    def own_vehicles(self, service: Service) -> int | None:
        """With the same layover as a plan. None where the feed gives no running times."""
        return whole_vehicles(self.running * (1 + service.layover)) if self.running else None
