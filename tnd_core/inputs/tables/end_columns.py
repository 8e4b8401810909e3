"""Which two columns of a table hold the ends of a trip or a link."""

from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.table import Table

_CENSUS_ENDS = ("h_geocode", "w_geocode")  # home and work, in the US Census Bureau's tables, which put work first
_NEARLY = 0.7
_PLAIN_ORIGIN, _PLAIN_DESTINATION = words.TRIP_ORIGIN | {"from"}, words.TRIP_DESTINATION | {"to"}
_NOT_AN_END = words.WHEN | words.LONGITUDE | words.LATITUDE | words.COUNT


def guess_ends(table: Table) -> tuple[str | None, str | None]:
    """The columns of origins and destinations: by their names, else the two that hold known ids."""
    if set(_CENSUS_ENDS) <= set(table.columns):
        return _CENSUS_ENDS
    share = {name: table.known_share(name) for name in table.columns}
    origin = _likeliest(table.named_like(words.ORIGIN, words.DESTINATION | _NOT_AN_END), share, _PLAIN_ORIGIN)
    destinations = table.named_like(words.DESTINATION, words.ORIGIN | _NOT_AN_END)
    destination = _likeliest(destinations, share, _PLAIN_DESTINATION)
    with_ids = [name for name in table.columns if share[name] >= 0.5 and not words.suggests(name, _NOT_AN_END)]
    if origin and destination and (max(share[origin], share[destination]) > 0 or len(with_ids) != 2):
        return origin, destination
    if len(table.columns) == 3 and with_ids[:2] == table.columns[:2]:
        with_ids = with_ids[:2]  # small counts look like numbered zones
    if len(with_ids) != 2 or any(words.suggests(name, words.BOARDINGS | words.ALIGHTINGS) for name in with_ids):
        return origin, destination
    first, second = with_ids
    if first == destination or second == origin:
        return second, first
    return first, second


def _likeliest(names: list[str], share: dict[str, float], plain: words.Words) -> str | None:
    """By their known ids. But a survey's "origin zone" goes before its "home zone", with nearly as many."""
    best = max((share[name] for name in names), default=0)
    worded = [name for name in names if len(name) > 1]  # a bare "d" is as often a distance
    plainly = [name for name in worded if words.suggests(name, plain) and share[name] >= _NEARLY * best > 0]
    return max(plainly or names, key=share.__getitem__, default=None)
