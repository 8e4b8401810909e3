"""Counts for several kinds of day, or several seasons. If they are averages, their sum is the trips of no day."""

from collections.abc import Sequence

from tnd_core.errors import ChoiceError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.kinds_of_day import kinds_of_day
from tnd_core.inputs.tables.table import Table
from tnd_core.phrases import listing

_SEASON = frozenset(("season", "year", "month", "quarter", "signup", "markup"))
_MOST_OFFERED = 30


def check_what_is_added(table: Table, counts: Sequence[str]) -> None:
    """Asks where averages would be added up. Counts that may be totals get a warning."""
    kinds = kinds_of_day(table)
    are_averages = any(words.suggests(name, words.AVERAGE) for name in counts)
    seasons = [name for name in table.named_like(_SEASON) if name not in counts] if are_averages else []
    for column in [kinds[0], *seasons] if kinds else seasons:
        rows = table.select(f"DISTINCT trim({table.cell(column)})", f"WHERE {filters.kept(table)} ORDER BY 1")
        labels = [label for (label,) in rows if label]
        if len(labels) < 2:
            continue
        rows_for = f"{table.name}: by '{column}', it has rows for {listing(labels)}"
        is_chosen = filters.names(table, column) or (kinds and column == kinds[0] and table.reading.options["days"])
        if not is_chosen and (are_averages or any(words.suggests(label, words.AVERAGE) for label in labels)):
            offers = [f"{column}={label}" for label in labels[:_MOST_OFFERED]]
            raise ChoiceError(
                f"{rows_for}. They are averages, so their sum is the trips of no real day.", "where", offers
            )
        if are_averages or not is_chosen:
            table.reading.log.warn(
                "kinds-of-day-added",
                "Several kinds of day were added together. If their trips are averages, the sum is no real day's.",
                f"{rows_for}. They were added together, which is right for totals but not for averages.",
                advice="To keep just one, choose it with {where}.",
            )
