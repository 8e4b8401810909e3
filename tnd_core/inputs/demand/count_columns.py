"""Which columns count a row's trips, if any do."""

import re

from tnd_core.errors import InputError
from tnd_core.inputs.options import conditions
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import only
from tnd_core.inputs.tables.numbers import column_numbers
from tnd_core.inputs.tables.table import Table

_NOT_A_COUNT = words.IDENTIFIER | words.KIND | words.PLACE | words.MEASURE | words.SERVICE | words.DEGREES | words.MONEY


def row_trips(table: Table, ends: list[str]) -> str:
    """SQL for a row's trips; empty where each row is one."""
    guess = _guess(table, ends) if table.reading.options["count"] is None else None
    columns = table.choose_several("count", guess, "the column of trips (or else --one-trip-a-row)")
    if clash := set(columns) & set(ends):
        raise InputError(f"{table.name}: '{clash.pop()}' cannot be both an end and the count. Choose another column.")
    _warn_of_total_categories(table, [*ends, *columns])
    return " + ".join(f"coalesce({column_numbers(table, name)}, 0)" for name in sorted(columns))


def _guess(table: Table, ends: list[str]) -> list[str] | None:
    others = [name for name in table.columns if name not in ends]
    if table.names[0] == "column 1" and table.names[1] != "column 2":  # a dataframe's index
        others = [name for name in others if name != "column 1"]
    times = [name for name in others if words.suggests(name, words.WHEN) and not words.suggests(name, words.COUNT)]
    figures = [name for name in others if table.is_numeric(name) and name not in times]
    plain = [name for name in others if words.names_a_count(name)]
    if plain := [name for name in plain if name in figures] or plain:
        return plain if only(plain) else None

    worded = [
        name
        for name in figures
        if words.suggests(name, words.COUNT) and not words.suggests(name, words.MONEY | words.MEASURE)
    ]
    possible = worded + [n for n in figures if n not in worded and not words.suggests(n, _NOT_A_COUNT)]
    to_the_second = any(re.search(r":\d\d:(?!00)\d\d", cell) for name in others for cell in table.sample(name)[:20])
    if to_the_second or table.card_columns:  # such rows are single records
        return None if worded else []
    if only(possible):
        return possible if worded or not _pairs_repeat(table, ends) else None
    return [] if not possible and (not figures or len(ends) > 2 or _pairs_repeat(table, ends)) else None


def _pairs_repeat(table: Table, ends: list[str]) -> bool:
    """Whether rows share their ends and everything else that is not a number."""
    keys = [
        name for name in table.columns if name in ends or not table.is_numeric(name) or words.suggests(name, words.WHEN)
    ]
    return bool(table.select("1", f"GROUP BY {', '.join(map(table.cell, keys))} HAVING count(*) > 1 LIMIT 1"))


def _warn_of_total_categories(table: Table, used: list[str]) -> None:
    filtered = {name.casefold() for name in conditions(table.reading.options["where"], table.columns)}
    for name in table.columns[1:]:  # a row that starts with such a label is left out already
        values = set(table.sample(name))
        if name not in used and name.casefold() not in filtered and len(values) > 2:
            for value in filter(words.is_total, sorted(values)[:50]):
                table.reading.log.warn(
                    f"{table.name}: some rows have '{value}' as their '{name}'. If they sum the other rows, their "
                    f"trips are counted twice: filter on {name}={value}."
                )
