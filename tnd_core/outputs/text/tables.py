"""Tables as people read them: with headings, zones' names, and figures as text."""

import re
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from tnd_core.analysis.difference import Difference
from tnd_core.model.problem import Problem
from tnd_core.model.service import KM_IN_A_MILE, MILES
from tnd_core.outputs.text.labels import MEASURES, amount, heading, number_format, plan_title, short_name, title

_ZONE_COLUMNS = ("zone", "from_zone", "to_zone", "origin", "destination")
_ALWAYS_KM = ("away_km", "running_km", "straight_km", "street_km", "vehicle_km")
# Spreadsheets look columns up by their headings, so files keep those that they were released with.
_HEADINGS_IN_FILES = {
    "No transfer": "No change",
    "One transfer": "One change",
    "Two transfers or more": "Two changes or more",
}


def with_names(table: pd.DataFrame, problem: Problem | None, *, beside_ids: bool = False) -> pd.DataFrame:
    """Zones' names in place of their ids or, for files that other programs join on the ids, beside them."""
    if problem is None or not problem.known.names:
        return table
    table, names = table.copy(), dict(zip(problem.known.ids, problem.known.labels, strict=True))
    for column in table.columns.intersection(_ZONE_COLUMNS):
        named = table[column].map(names).fillna(table[column])
        if beside_ids:
            table.insert(list(table).index(column) + 1, f"{column.removesuffix('_zone')}_name", named)
        else:
            table[column] = named
    return table


def in_miles(table: pd.DataFrame) -> pd.DataFrame:
    """For people: the columns that are in km whatever the city's unit."""
    columns = table.columns.intersection(_ALWAYS_KM)
    converted = table.assign(**{column: table[column] / KM_IN_A_MILE for column in columns})
    return converted.rename(columns={column: f"{column.removesuffix('km')}miles" for column in columns})


def for_people(table: pd.DataFrame, problem: Problem | None) -> pd.DataFrame:
    return with_names(in_miles(table) if _unit(problem) == MILES else table, problem)


def for_a_file(table: pd.DataFrame, problem: Problem | None, trips_name: str | None) -> pd.DataFrame:
    """`trips_name` is given where a study has several sets, as a file travels without the page that says which."""
    table = with_names(table, problem, beside_ids=True)
    if trips_name and "set_of_trips" not in table:
        table = table.assign(set_of_trips=trips_name)
    return with_headings(table, _unit(problem)).rename(columns=_HEADINGS_IN_FILES)


def _unit(problem: Problem | None) -> str:
    """Timetables can be judged with no zones, and so with no problem."""
    return problem.unit if problem else "km"


def with_headings(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    if "network" in table:
        table = table.assign(network=[title(name, unit) for name in table["network"]])
    if "plan" in table:
        table = table.assign(plan=[plan_title(name) for name in table["plan"]])
    return table.rename(columns=lambda column: heading(column, unit)).reset_index(drop=True)


def as_text(table: pd.DataFrame, problem: Problem | None) -> pd.DataFrame:
    """The table with its headings, and every cell as it should be read."""

    def cell(column: str, value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return value
        if pd.isna(value) or ("vs_" in column and value == 0):
            return "–"
        text = form.format(value) if (form := number_format(column)) else amount(value)
        return text if text.strip("+-0.%") else text.lstrip("+-")

    table = for_people(table, problem)
    cells = {name: [cell(name, value) for value in table[name].tolist()] for name in table}
    return with_headings(pd.DataFrame(cells), _unit(problem))


def holds_figures(text: pd.Series) -> bool:
    return bool(text.astype(str).str.fullmatch(r"[-+–\d,.% ()]*|yes|no").all())


def comparison_text(table: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """A comparison with a column for each network or plan, which fits beside a map."""
    first = table.columns[0]
    unneeded = [first] + ([] if table["uncarried_trips"].any() else ["uncarried_trips"])
    names = [plan_title(name) if first == "plan" else short_name(name, problem.unit) for name in table[first]]
    return as_text(table.drop(columns=unneeded), problem).T.set_axis(names, axis=1).reset_index(names=" ")


def key_figures_text(table: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """The few figures of `fair_comparison` that fit beside a map, all for the trips that every network carries."""
    if shared := list(table.filter(like="compared_")):
        own = [name for name in table if name.startswith(("passenger_km", "vs_", "within_"))]
        table = table.drop(columns=own).rename(columns={name: name.removeprefix("compared_") for name in shared})
    wanted = ["length_km", "street_length_km", "passenger_km", *list(table.filter(like="vs_"))[:1]]
    columns = [name for name in wanted if name in table]
    if len(table) <= 2:
        return comparison_text(table[["network", *columns, "within_1_5", "uncarried_trips"]], problem)
    text = as_text(table[columns], problem)
    names = [short_name(name, problem.unit) for name in table["network"]]
    text.insert(0, " ", [re.sub(r".* \((MPKST|MST|MDST)\)$", r"\1", name) for name in names])
    return text


def difference_text(difference: Difference, design: str, baseline: str) -> pd.DataFrame:
    """The baseline, the design and the change, one row a figure."""
    words, unit = MEASURES[difference.measure], difference.unit
    total_digits = 0 if difference.totals.max() >= 100 else 1
    sizes = np.array([difference.before.size, difference.after.size])
    figures = [
        (words.mean_heading, difference.means, words.digits),
        (words.total_heading, difference.totals / words.costs_per_total, total_digits),
        (words.size_heading, sizes, words.size_digits),
    ]
    if difference.street_lengths is not None:
        figures.append((heading("street_length_km", unit), difference.street_lengths, words.size_digits))
    if not difference.shared.all():
        figures.append(("Trips not carried", difference.uncarried_trips, total_digits))
    rows = [[name.format(unit=unit), *_change_cells(pair[0], pair[1], digits)] for name, pair, digits in figures]
    return pd.DataFrame(rows, columns=[" ", baseline, design, "Change"])


def _change_cells(before: float, after: float, digits: int) -> list[str]:
    if np.isnan(before):
        return ["–", "–", "–"]
    change = f"{after / before - 1:+z.1%}" if before else "–"
    return [f"{before:,.{digits}f}", f"{after:,.{digits}f}", change]


def scores_text(scores: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """From `scenario_scores`: a column for each scenario, and rows that each cover one set of trips."""
    sizes = list(scores.columns.intersection(["length_km", "vehicles", "lines_length_km"]))
    once = scores.drop_duplicates("network")[["network", *sizes]]
    parts = [comparison_text(once.assign(uncarried_trips=0), problem)]
    for trips, rows in scores.groupby("set_of_trips", sort=False):
        idle = [name for name in rows.filter(like="uncarried_by") if not rows[name].any()]
        text = comparison_text(rows.drop(columns=["set_of_trips", *sizes, *idle]), problem)
        text[" "] = [f"{trips}: {name[0].lower()}{name[1:]}" if trips else name for name in text[" "]]
        parts.append(text)
    return pd.concat(parts, ignore_index=True)


def table_html(text: pd.DataFrame, caption: str = "") -> str:
    """A table of text, with its columns of figures set to the right."""
    kinds = ["" if holds_figures(text.iloc[:, k]) else ' class="tnd-text"' for k in range(text.shape[1])]

    def row(cells: list[str], tag: str) -> str:
        inner = "".join(f"<{tag}{kind}>{escape(cell)}</{tag}>" for cell, kind in zip(cells, kinds, strict=True))
        return f"<tr>{inner}</tr>"

    head = row(list(text.columns), "th")
    body = "".join(row(cells, "td") for cells in text.to_numpy().tolist())
    table = f"<thead>{head}</thead><tbody>{body}</tbody>"
    if caption:
        table = f"<caption>{escape(caption)}</caption>{table}"
    return f'<div class="tnd-scroll"><table class="tnd-table">{table}</table></div>'
