"""Which columns count a row's trips, if any do."""

from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace

import pandas as pd

from tnd_core.errors import ChoiceError, InputError
from tnd_core.inputs.demand.total_rows import not_totals
from tnd_core.inputs.read_log import Choice, ReadLog
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import only
from tnd_core.inputs.tables.numbers import column_numbers
from tnd_core.inputs.tables.table import Table

_TOTALS_SHOWN = 8
_ANY_VALUE = frozenset(("value", "val", "valor", "valeur", "wert"))
_NOT_A_COUNT = words.IDENTIFIER | words.KIND | words.PLACE | words.MEASURE | words.SERVICE | words.DEGREES | words.MONEY


def row_trips(table: Table, ends: list[str]) -> tuple[str, str]:
    """SQL for a row's trips, which is empty where each row is one; and SQL that is false for rows of totals."""
    guess = _guess(table, ends) if table.reading.options["count"] is None else None
    if guess is None and table.reading.options["count"] is None:
        guess = _unless_they_differ(table, ends)
    columns = table.choose_several("count", guess, "the column of trips")
    if clash := set(columns) & set(ends):
        raise InputError(f"{table.name}: '{clash.pop()}' cannot be both an end and the count. Choose another column.")
    trips = " + ".join(f"coalesce({column_numbers(table, name)}, 0)" for name in sorted(columns))
    return trips, not_totals(table, ends, columns, trips) if trips else "true"


def totals_by_column(table: Table, columns: Sequence[str]) -> dict[str, float]:
    """What each column adds up to, to show beside a question. Nothing is logged."""
    quiet, totals = copy(table), {}
    quiet.reading = replace(table.reading, log=ReadLog())
    for name in columns[:_TOTALS_SHOWN]:
        with suppress(InputError):
            totals[name] = float(table.select(f"coalesce(sum({column_numbers(quiet, name)}), 0)")[0][0])
    return totals


def _unless_they_differ(table: Table, ends: list[str]) -> list[str]:
    """The count, where every plausible one gives the same trips. Otherwise asks, with the total of each."""
    figures = [name for name in table.columns if name not in ends and table.is_numeric(name)]
    likely = [name for name in figures if words.suggests(name, words.COUNT | words.WEIGHT)]
    likely += [name for name in figures if name not in likely and not words.suggests(name, _NOT_A_COUNT | words.WHEN)]
    plausible = [table.cell(name) for name in likely] + ["'1'"] * (not any(map(words.names_a_count, likely)))
    differing = " OR ".join(f"{plausible[0]} IS DISTINCT FROM {other}" for other in plausible[1:])
    if differing and not table.select("1", f"WHERE {differing} LIMIT 1"):
        return likely[:1]
    totals = "".join(
        f"'{name}' gives {total:,.0f}; " for name, total in totals_by_column(table, likely or figures).items()
    )
    table.reading.log.record("count", Choice(tuple(table.columns), None, True))
    raise ChoiceError(
        f"{table.name}: it is not plain what to take as the column of trips (or else --one-trip-a-row). "
        f"As totals, {totals}one trip a row gives {table.select('count(*)')[0][0]:,}.",
        "count",
        table.columns,
    )


def _guess(table: Table, ends: list[str]) -> list[str] | None:
    others = [name for name in table.columns if name not in ends]
    if table.names[0] == "column 1" and table.names[1] != "column 2":  # a dataframe's index
        others = [name for name in others if name != "column 1"]
    times = [name for name in others if words.suggests(name, words.WHEN) and not words.suggests(name, words.COUNT)]
    figures = [name for name in others if table.is_numeric(name) and name not in times]
    plain = [name for name in others if words.names_a_count(name)]
    if plain := [name for name in plain if name in figures] or plain:
        return plain if only(plain) and not _rivals(table, plain[0], figures) else None

    worded = [
        name
        for name in figures
        if words.suggests(name, words.COUNT | words.WEIGHT) and not words.suggests(name, words.MONEY | words.MEASURE)
    ]
    possible = worded + [n for n in figures if n not in worded and not words.suggests(n, _NOT_A_COUNT)]
    if any(map(table.holds_moments, others)) or table.card_columns:  # such rows are single records
        return None if worded else []
    if only(possible):
        if worded and words.suggests(worded[0], words.COUNT):
            return possible
        if _pairs_repeat(table, ends):
            return None
        if not (worded or possible[0].startswith("column ") or words.suggests(possible[0], _ANY_VALUE)):
            table.reading.log.warn(
                f"{table.name}: '{possible[0]}' was taken as the trips, as no other column could be. "
                "If it is something else, such as a route's number, choose --one-trip-a-row."
            )
        return possible
    return [] if not possible and (not figures or len(ends) > 2 or _pairs_repeat(table, ends)) else None


def _rivals(table: Table, count: str, figures: list[str]) -> bool:
    """Whether another column may be a survey's weight: it is called so, or the count is only a party's size."""

    def values(name: str) -> pd.Series:
        return pd.to_numeric(pd.Series(table.sample(name), dtype="str").str.replace(",", "."), errors="coerce")

    others = [name for name in figures if name != count and not words.suggests(name, words.MONEY | words.MEASURE)]
    if not words.suggests(count, words.WEIGHT) and any(words.suggests(name, words.WEIGHT) for name in others):
        return True
    unexplained = (values(name) for name in others if not words.suggests(name, _NOT_A_COUNT))
    small = values(count).min() >= 1 and values(count).max() < 10 and values(count).median() < 3
    return small and any(cells.min() > 0 and cells.nunique() > 2 and 5 < cells.median() < 1e5 for cells in unexplained)


def _pairs_repeat(table: Table, ends: list[str]) -> bool:
    """Whether rows share their ends and everything else that is not a number."""
    keys = [
        name for name in table.columns if name in ends or not table.is_numeric(name) or words.suggests(name, words.WHEN)
    ]
    return bool(table.select("1", f"GROUP BY {', '.join(map(table.cell, keys))} HAVING count(*) > 1 LIMIT 1"))
