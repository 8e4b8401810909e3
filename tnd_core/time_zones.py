"""The names of time zones."""

from functools import cache
from zoneinfo import available_timezones


def time_zone_named(name: str) -> str:
    """Its proper spelling, whatever the letter case. It is blank for a name that is unknown."""
    return _by_lower_case().get(str(name).strip().lower().replace(" ", "_"), "") if name else ""


@cache
def _by_lower_case() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}
