"""On-board surveys, which give each rider several positions and two weights."""

from collections.abc import Callable

from tnd_core.errors import ChoiceError
from tnd_core.inputs.places.position_columns import coordinate_columns
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.table import Table
from tnd_core.phrases import joined, listing

_ROLES = {  # the first that fits a column's name is its role
    "transfer stop": frozenset(("transfer", "xfer", "prev", "next")),
    "origin": words.TRIP_ORIGIN,
    "destination": words.TRIP_DESTINATION,
    "home": frozenset(("home", "hotel", "resid")),
    "work": frozenset(("work", "school")),
    "boarding stop": frozenset(("board", "on", "entry")),
    "alighting stop": frozenset(("alight", "off", "exit")),
}
_OTHER_END = {"origin": "destination", "boarding stop": "alighting stop", "home": "work"}


def positions(table: Table) -> dict[str, list[str]]:
    """The columns of longitude and latitude for each role. It is empty unless there are more than a trip's two ends."""
    found: dict[str, list[str]] = {}
    for name in (name for names in coordinate_columns(table) for name in names):
        if role := next((role for role, likely in _ROLES.items() if words.suggests(name, likely)), None):
            found.setdefault(role, []).append(name)
    pairs = {role: names for role, names in found.items() if len(names) == 2}
    return pairs if len(pairs) > 2 else {}


def other_end(table: Table) -> list[str] | None:
    """The columns that go with those which were chosen as the start. Asks for the start, if that is still open."""
    found, start = positions(table), table.reading.options["origin_xy"]
    if not found:
        return None
    if start is None:
        roles = "; ".join(f"{role}: {listing(names)}" for role, names in found.items())
        table.reading.log.record("origin_xy", Choice(tuple(table.columns), None, guessed=True))
        raise ChoiceError(
            f"{table.name} looks like an on-board survey, with several positions for each rider ({roles}). Where do "
            "the trips start? Take the origin for whole trips from door to door, which is what a network is designed "
            "for. The boarding stop gives only the surveyed ride, and many trips do not start at home.",
            "origin_xy",
            [name for names in found.values() for name in names],
        )
    role = next((role for role, names in found.items() if set(names) == set(start)), "")
    return found.get(_OTHER_END.get(role, ""))


def ask_which_weight(table: Table, ends: list[str], totals: Callable[[list[str]], list[str]]) -> None:
    """Where there are both linked and unlinked weights. With only an unlinked one, it warns."""
    weights = [name for name in table.named_like(words.WEIGHT | words.COUNT) if table.is_numeric(name)]
    unlinked = [name for name in weights if "unlinked" in name.lower()]
    linked = [name for name in weights if "linked" in name.lower() and name not in unlinked]
    if linked:  # any other weight beside it may be the unlinked one
        unlinked = [name for name in weights if name not in linked and words.suggests(name, words.WEIGHT)] or unlinked
    if linked and unlinked:
        table.reading.log.record("count", Choice(tuple(table.columns), None, guessed=True))
        raise ChoiceError(
            f"{table.name} has linked and unlinked weights. Which counts the trips? Take the linked "
            f"({listing(linked)}) for whole trips from origin to destination. The unlinked ({listing(unlinked)}) "
            "count boardings, so a trip with one transfer counts twice: take those only from stop to stop. "
            f"As totals, {'; '.join(totals(linked + unlinked))}.",
            "count",
            linked + unlinked,
        )
    if unlinked and any(words.suggests(name, words.TRIP_ORIGIN) for name in ends):
        fault = "counts boardings, so a trip with one transfer counts twice."
        table.reading.log.warn(
            "unlinked-weight", f"The survey's weight {fault}", f"{table.name}: {joined(unlinked)} {fault}"
        )
