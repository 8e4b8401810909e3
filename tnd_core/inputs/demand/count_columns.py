"""Which columns count a row's trips, if any do."""

from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial

import pandas as pd

from tnd_core.errors import ChoiceError, InputError
from tnd_core.inputs.demand import day_types, surveys
from tnd_core.inputs.demand.total_rows import not_totals
from tnd_core.inputs.read_log import Choice, ReadLog
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import only
from tnd_core.inputs.tables.headings import UNNAMED, unnamed_column
from tnd_core.inputs.tables.ids import loose_key
from tnd_core.inputs.tables.numbers import column_numbers
from tnd_core.inputs.tables.table import Table
from tnd_core.inputs.tables.values import are_serial_numbers, may_be_codes

_TOTALS_SHOWN = 8
_FEW_ROWS, _MANY_ROWS = 6, 30
_ANY_VALUE = frozenset(("value", "val", "valor", "valeur", "wert"))
_HOW_OFTEN = frozenset(("freq", "frequency"))
_NOT_A_COUNT = words.IDENTIFIER | words.KIND | words.PLACE | words.MEASURE | words.SERVICE | words.DEGREES | words.MONEY


def row_trips(table: Table, ends: list[str]) -> tuple[str, str]:
    """SQL for a row's trips, which is empty where each row is one; and SQL that is false for rows of totals."""
    guess = None
    if table.reading.options["count"] is None:
        surveys.ask_which_weight(table, ends, partial(_totals_in_words, table))
        guess = _guess(table, ends)
        if guess is None:
            guess = _unless_they_differ(table, ends)
    columns = table.choose_several("count", guess, "the column of trips")
    if clash := set(columns) & set(ends):
        raise InputError(f"{table.name}: '{clash.pop()}' cannot be both an end and the count. Choose another column.")
    if not columns:
        return "", "true"
    day_types.check_what_is_added(table, columns)
    trips = " + ".join(f"coalesce({column_numbers(table, name)}, 0)" for name in sorted(columns))
    return trips, not_totals(table, ends, columns, trips)


def totals_by_column(table: Table, columns: Sequence[str]) -> dict[str, float]:
    """What each column adds up to, to show beside a question. Nothing is logged."""
    unlogged = copy(table)
    unlogged.reading = replace(table.reading, log=ReadLog())
    totals = {}
    for name in columns[:_TOTALS_SHOWN]:
        with suppress(InputError):
            ((total,),) = table.select(f"coalesce(sum({column_numbers(unlogged, name)}), 0)")
            totals[name] = float(total)
    return totals


def _totals_in_words(table: Table, columns: Sequence[str]) -> list[str]:
    return [f"'{name}' gives {total:,.0f}" for name, total in totals_by_column(table, columns).items()]


def _unless_they_differ(table: Table, ends: list[str]) -> list[str]:
    """The count, where every plausible one gives the same trips. Otherwise asks, with the total of each."""
    figures = [name for name in table.columns if name not in ends and table.is_numeric(name)]
    likely = [name for name in figures if words.suggests(name, words.COUNT | words.WEIGHT)]
    likely += [name for name in figures if name not in likely and not words.suggests(name, _NOT_A_COUNT | words.WHEN)]
    plausible = [table.cell(name) for name in likely]
    if not any(map(words.names_a_count, likely)):
        plausible.append("'1'")  # each row may be one trip
    differing = " OR ".join(f"{plausible[0]} IS DISTINCT FROM {other}" for other in plausible[1:])
    if differing and not table.select("1", f"WHERE {differing} LIMIT 1"):
        return likely[:1]
    totals = _totals_in_words(table, likely or figures)
    ((rows,),) = table.select("count(*)")
    totals.append(f"one trip a row gives {rows:,}")
    table.reading.log.record("count", Choice(tuple(table.columns), None, guessed=True))
    raise ChoiceError(
        f"{table.name}: please choose the column of trips. As totals, {'; '.join(totals)}.",
        "count",
        table.columns,
        advice="If no column counts the trips, choose {one_trip_a_row}.",
    )


def _guess(table: Table, ends: list[str]) -> list[str] | None:
    """The column of trips, in a list that is empty where each row is one trip. None where that is in doubt."""
    others = [name for name in table.columns if name not in ends]
    if table.names[0] == unnamed_column(1) and table.names[1] != unnamed_column(2):  # a dataframe's index
        others = [name for name in others if name != table.names[0]]
    times = [name for name in others if words.suggests(name, words.WHEN) and not words.suggests(name, words.COUNT)]
    figures = [name for name in others if table.is_numeric(name) and name not in times]
    labels = [name for name in others if _is_a_label(table, name)]
    lists_riders = any(_identifies_riders(table, name) for name in labels)
    may_be_weights = [name for name in figures if not words.names_a_label(name)]
    figures = [name for name in figures if name not in labels]
    if named_counts := [name for name in others if words.names_a_count(name) and name not in labels]:
        count = only([name for name in named_counts if name in figures] or named_counts)
        if count and lists_riders and words.suggests(count, _HOW_OFTEN):  # it may be a rider's answer to a survey
            return None
        if count and not _may_have_weights(table, count, may_be_weights):
            return [count]
        return None

    suggested = [
        name
        for name in figures
        if words.suggests(name, words.COUNT | words.WEIGHT) and not words.suggests(name, words.MONEY | words.MEASURE)
    ]
    suggested = [
        name for name in suggested if words.suggests(name, words.WEIGHT) or not words.suggests(name, words.OF_A_RIDER)
    ]
    if any(map(table.holds_moments, others)) or table.card_columns:  # such rows are single records
        return None if suggested else []
    possible = suggested + [
        name for name in figures if name not in suggested and not words.suggests(name, _NOT_A_COUNT | words.OF_A_RIDER)
    ]
    if not possible:
        is_a_list = lists_riders or len(ends) > 2 or _pairs_repeat(table, ends)
        return [] if is_a_list or not any(table.is_numeric(name) for name in others if name not in times) else None
    count = only(possible)
    if count is None:
        return None
    is_weight = words.suggests(count, words.WEIGHT)
    may_be_a_code = may_be_codes(table.sample(count)) and not is_weight
    if lists_riders and not is_weight:
        return None
    if suggested and words.suggests(count, words.COUNT) and not may_be_a_code:
        return [count]
    if _pairs_repeat(table, ends):
        return None
    if not (suggested or count.startswith(UNNAMED) or words.suggests(count, _ANY_VALUE)):
        table.reading.log.warn(
            "count-assumed",
            "The one column that could count the trips was taken to do so, though its heading does not say that.",
            f"{table.name}: '{count}' was taken as the trips, as no other column could be.",
            advice="If it is something else, such as a route's number, choose {one_trip_a_row}.",
        )
    return [count]


def _is_a_label(table: Table, name: str) -> bool:
    """Whether a column numbers or sorts the rows. One that is plainly called a count needs much evidence for that."""
    is_plain = words.names_a_count(name) or words.suggests(name, words.WEIGHT)
    is_plain &= loose_key(name) not in ("n", "rider")
    return words.names_a_label(name) or are_serial_numbers(table.sample(name), _MANY_ROWS if is_plain else _FEW_ROWS)


def _identifies_riders(table: Table, name: str) -> bool:
    cells = table.sample(name)
    return words.suggests(name, words.RECORD) and len(set(cells)) == len(cells) > 1


def _may_have_weights(table: Table, count: str, figures: list[str]) -> bool:
    """Whether another column may be a survey's weight: it is called so, or the count is only a party's size."""

    def values(name: str) -> pd.Series:
        return pd.to_numeric(pd.Series(table.sample(name), dtype="str").str.replace(",", "."), errors="coerce")

    others = [name for name in figures if name != count and not words.suggests(name, words.MONEY | words.MEASURE)]
    if not words.suggests(count, words.WEIGHT) and any(words.suggests(name, words.WEIGHT) for name in others):
        return True
    counts = values(count)
    are_party_sizes = counts.min() >= 1 and counts.max() < 10 and counts.median() < 3
    if not are_party_sizes:
        return False
    unexplained = (values(name) for name in others if not words.suggests(name, _NOT_A_COUNT))
    return any(cells.min() > 0 and cells.nunique() > 2 and 5 < cells.median() < 1e5 for cells in unexplained)


def _pairs_repeat(table: Table, ends: list[str]) -> bool:
    """Whether rows share their ends and everything else that is not a number."""
    keys = [
        name for name in table.columns if name in ends or not table.is_numeric(name) or words.suggests(name, words.WHEN)
    ]
    return bool(table.select("1", f"GROUP BY {', '.join(map(table.cell, keys))} HAVING count(*) > 1 LIMIT 1"))
