"""Tables as people read them: with headings, zones' names, and figures as text."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd

from tnd_core.analysis.difference import Difference, network_of
from tnd_core.outputs.labels import PLANS, amount, heading, number_format, short_name, title
from tnd_core.plan import Plan
from tnd_core.problem import Problem

_ZONE_COLUMNS = ("zone", "from_zone", "to_zone", "origin", "destination")


def with_names(table: pd.DataFrame, problem: Problem, *, beside_ids: bool = False) -> pd.DataFrame:
    """Zones' names in place of their ids or, for files that other programs join on the ids, beside them."""
    if not problem.known.names:
        return table
    table, names = table.copy(), dict(zip(problem.known.ids, problem.known.labels, strict=True))
    for column in table.columns.intersection(_ZONE_COLUMNS):
        named = table[column].map(names).fillna(table[column])
        if beside_ids:
            table.insert(list(table).index(column) + 1, f"{column.removesuffix('_zone')}_name", named)
        else:
            table[column] = named
    return table


def for_a_file(table: pd.DataFrame, problem: Problem, trips_name: str | None) -> pd.DataFrame:
    """`trips_name` is given where a study has several sets, as a file travels without the page that says which."""
    told = {"set_of_trips": trips_name} if trips_name and "set_of_trips" not in table else {}
    return with_headings(with_names(table, problem, beside_ids=True).assign(**told), problem.unit)


def with_headings(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    if "network" in table:
        table = table.assign(network=[title(name, unit) for name in table["network"]])
    if "plan" in table:
        table = table.assign(plan=[PLANS.get(name, name) for name in table["plan"]])
    return table.rename(columns=lambda column: heading(column, unit)).reset_index(drop=True)


def as_text(table: pd.DataFrame, problem: Problem) -> pd.DataFrame:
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

    table = with_names(table, problem)
    cells = {name: [cell(name, value) for value in table[name].tolist()] for name in table}
    return with_headings(pd.DataFrame(cells), problem.unit)


def holds_figures(text: pd.Series) -> bool:
    return bool(text.astype(str).str.fullmatch(r"[-+–\d,.% ()]*|yes|no").all())


def comparison_text(table: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """A comparison with a column for each network or plan, which fits beside a map."""
    first = table.columns[0]
    unneeded = [first] + ([] if table["uncarried_trips"].any() else ["uncarried_trips"])
    names = [PLANS.get(name, name) if first == "plan" else short_name(name, problem.unit) for name in table[first]]
    return as_text(table.drop(columns=unneeded), problem).T.set_axis(names, axis=1).reset_index(names=" ")


def difference_text(difference: Difference, design: str, baseline: str) -> pd.DataFrame:
    """The baseline, the design and the change, one row a figure."""
    pair, unit = (difference.baseline, difference.design), difference.unit
    shared = ", on the trips that both carry" * any(each.uncarried_trips for each in pair)
    form = "{:,.0f}" if difference.totals.max() >= 100 else "{:,.1f}"
    figures: dict[str, tuple[list[float], str]]
    if plans := [each for each in pair if isinstance(each, Plan)]:
        figures = {
            f"Minutes a trip, as perceived{shared}": (difference.means.tolist(), "{:,.1f}"),
            f"Hours for all{shared or ' trips'}": ((difference.totals / 60).tolist(), form),
            "Vehicles": ([plan.vehicles for plan in plans], "{:,.0f}"),
        }
    else:
        figures = {
            f"Mean trip ({unit}){shared}": (difference.means.tolist(), "{:,.2f}"),
            f"Passenger-{unit}{shared}": (difference.totals.tolist(), form),
            f"Length of the network ({unit})": ([network_of(each).length_km for each in pair], "{:,.1f}"),
        }
    if shared:
        figures["Trips not carried"] = ([each.uncarried_trips for each in pair], form)

    def cells(before: float, after: float, form: str) -> list[str]:
        share = f" ({after / before - 1:+.1%})" if before and abs(after / before - 1) >= 5e-4 else ""
        change = form.replace(":", ":+z").format(after - before) + share
        return ["–"] * 3 if np.isnan(before) else [form.format(before), form.format(after), change]

    rows = [[name, *cells(values[0], values[1], form)] for name, (values, form) in figures.items()]
    return pd.DataFrame(rows, columns=[" ", baseline, design, "Change"])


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

    head, body = row(list(text.columns), "th"), "".join(row(cells, "td") for cells in text.to_numpy().tolist())
    table = f"<caption>{escape(caption)}</caption>" * bool(caption) + f"<thead>{head}</thead><tbody>{body}</tbody>"
    return f'<div class="tnd-scroll"><table class="tnd-table">{table}</table></div>'
