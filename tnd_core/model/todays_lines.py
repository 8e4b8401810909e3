"""Today's lines, and what the timetable itself says of them."""

from dataclasses import dataclass

from tnd_core.model.plan import Line
from tnd_core.model.service import Service, whole_vehicles


@dataclass(frozen=True)
class TodaysLines:
    """The lines of today's timetable, in one window of one day.

    Attributes:
        lines: The lines, with positions for their zones.
        period: The date and the hours, in words.
        running: The mean number of vehicles under way, by the timetable's own times from first stop to last.
        speed_kmh: The speed by those times, in straight lines from stop to stop, or None if it is not known.
        timezone: The feed's time zone, or blank.
    """

    lines: tuple[Line, ...]
    period: str
    running: float
    speed_kmh: float | None
    timezone: str = ""

    def own_vehicles(self, service: Service) -> int | None:
        """The timetable's vehicles, with the same layover as a plan. None where the feed gives no running times."""
        return whole_vehicles(self.running * (1 + service.layover)) if self.running else None


@dataclass(frozen=True)
class TodayAsRead:
    """Today's network before zones are merged. Zones are given by their ids, and a line's name is its route's."""

    links: tuple[tuple[str, str], ...]
    lines: TodaysLines | None
