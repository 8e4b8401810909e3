"""Categories that must not be added to the rest: other measures, and sums such as "All modes" in any language."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tnd_core.errors import ChoiceError
from tnd_core.inputs.options import conditions
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.ids import loose_key
from tnd_core.inputs.tables.table import Table
from tnd_core.phrases import listing

_MOST_CATEGORIES = 40
_GROUPS = 4096  # of pairs, in each of which the sums must hold
_SLACK = 0.02  # published counts are rounded
_MEASURE_HEADINGS = frozenset(("unit", "units", "measure", "indicator", "metric", "statistic", "variable"))
_STATISTIC = re.compile(r"%|\b(per ?cent(age)?|pct|proportion|average|avg|mean|median|margin of error)\b", re.I)


def not_totals(table: Table, ends: Sequence[str], counts: Sequence[str], trips: str) -> str:
    """SQL that is false for rows that sum others. Where only the sums say so, it asks."""
    filtered = set(map(loose_key, conditions(table.reading.options["where"], table.columns)))
    tests = ["true"]
    for name in table.columns:
        if name in (*ends, *counts) or loose_key(name) in filtered or len(set(table.sample(name))) > _MOST_CATEGORIES:
            continue
        cell = f"coalesce(trim({table.cell(name)}), '')"
        rows = table.select(
            f"hash({', '.join(map(table.cell, ends))}) % {_GROUPS} AS pair, {cell} AS category, sum({trips})",
            f"GROUP BY ALL LIMIT {_GROUPS * _MOST_CATEGORIES + 1}",
        )
        sums = (
            pd.DataFrame(rows, columns=["pair", "category", "trips"])
            .pivot(index="pair", columns="category", values="trips")
            .fillna(0.0)
        )
        if not 1 < len(sums.columns) <= _MOST_CATEGORIES:
            continue
        _check_one_measure(table, name, sums)
        if totals := _totals(table, name, sums):
            table.reading.log.note(
                "totals-left-out",
                f"{table.name}: the rows whose '{name}' is {listing(totals)} sum others, and were left out.",
            )
            tests.append(f"{cell} NOT IN ({', '.join(map(literal, totals))})")
    return " AND ".join(tests)


def _check_one_measure(table: Table, column: str, sums: pd.DataFrame) -> None:
    """A statistics office lists each pair once for every measure, or for every year."""
    if (np.count_nonzero(sums, axis=1) > 1).mean() <= 0.5:
        return
    texts = [label for label in sums.columns if not re.search(r"\d", label)]
    others = [label for label in texts if _STATISTIC.search(label)]
    if others or (texts and column.lower() in _MEASURE_HEADINGS and not any(map(words.names_a_whole, texts))):
        raise _question(table, column, sums, others or texts[-1:], "may measure something other than trips")
    if all(re.fullmatch(r"(19|20)\d\d", label) for label in sums.columns):
        table.reading.log.warn(
            "years-added",
            f"The data seems to cover {len(sums.columns)} years, whose trips were added together.",
            f"{table.name}: the rows whose '{column}' is {listing(list(sums.columns))} were added together.",
            advice="If those are years, keep one with {where}.",
        )


def _totals(table: Table, column: str, sums: pd.DataFrame) -> list[str]:
    found: list[str] = []
    for label in sums.sum().sort_values(ascending=False, kind="stable").index:
        others = sums.drop(columns=[label, *found])
        named = words.names_a_whole(label)
        if _is_a_sum(sums[label], others, named=named, some_withheld=bool(table.reading.log.withheld)):
            found.append(label)
        elif named and len(others.columns) and (sums[label] >= others.max(axis=1)).all():
            rest = sums.sum().sum() - sums[label].sum()
            raise _question(table, column, sums, [label], f"may include the others, which add up to {rest:,.0f}")
    if unnamed := [label for label in found if not words.names_a_whole(label)]:
        raise _question(table, column, sums, found, f"are the sums of others, if '{unnamed[0]}' is not that by chance")
    return found


def _is_a_sum(whole: pd.Series, parts: pd.DataFrame, *, named: bool, some_withheld: bool) -> bool:
    """A category that is not `named` as a total needs enough figures to make chance unlikely."""
    enough_figures = len(parts.columns) >= 2 and np.count_nonzero(whole) >= 3 and whole.max() > 5
    if not whole.any() or not (named or enough_figures):
        return False
    slack = (0.2 if some_withheld and named else _SLACK) * whole.sum()
    if (whole - parts.sum(axis=1)).abs().sum() <= slack:
        return True
    if len(parts.columns) < 3 or len(whole) < 3 * len(parts.columns):
        return False
    chosen = np.linalg.lstsq(parts, whole)[0] > 0.5  # a subtotal sums only some
    return chosen.sum() >= 2 and (whole - parts.loc[:, chosen].sum(axis=1)).abs().sum() <= slack / 4


def _question(table: Table, column: str, sums: pd.DataFrame, totals: list[str], doubt: str) -> ChoiceError:
    everything = sums.sum().sum()
    rest = everything - sums[totals].sum().sum()
    message = (
        f"{table.name}: the rows whose '{column}' is {listing(totals)} {doubt}. All rows give {everything:,.0f} trips, "
        f"and the rest alone {rest:,.0f}. Keep only the rows that should count."
    )
    choices = [table.reading.masked(f"{column}={label}") for label in sums.columns]
    return ChoiceError(table.reading.masked(message), "where", choices)
