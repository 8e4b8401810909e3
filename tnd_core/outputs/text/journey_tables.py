"""A judgement's figures as text, with a column for each timetable."""

from collections.abc import Callable, Iterable
from functools import partial

import pandas as pd

from tnd_core.model.judgement import EXISTING, PROPOSED, REACH_MINUTES, Judgement
from tnd_core.outputs.text.labels import heading, money
from tnd_core.outputs.text.tables import in_miles

TITLES = {EXISTING: "Today", PROPOSED: "Proposed"}

_Row = tuple[str, pd.Series, Callable[[float], str]]  # a heading, each timetable's figure, and how to write one

_WHOLE, _TENTHS, _SHARE = "{:,.0f}".format, "{:,.1f}".format, "{:.1%}".format
_FIGURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "perceived_minutes": ("Minutes a trip, as perceived", _TENTHS),
    "clock_minutes": ("Minutes by the clock", _TENTHS),
    "walk_minutes": ("Minutes walking", _TENTHS),
    "wait_minutes": ("Minutes waiting", _TENTHS),
    "ride_minutes": ("Minutes riding", _TENTHS),
    "transfers": ("Transfers", "{:.2f}".format),
    "on_foot": ("Walking the whole way", _SHARE),
    "no_way": ("Trips that cannot be made", _SHARE),
    "running_hours": ("Running hours a day", _TENTHS),
    "running_km": ("Km a day", _WHOLE),
    "running_miles": ("Miles a day", _WHOLE),
    "vehicles": ("Vehicles", _WHOLE),
    "mean_rest_minutes": ("Mean rest between trips (min)", _TENTHS),
}

# The parts of a trip fall where a cut leaves long trips with no way, so their change would pass for a gain.
_NO_CHANGE = ("walk_minutes", "wait_minutes", "ride_minutes", "transfers", "mean_rest_minutes")


def figures_text(judgement: Judgement) -> pd.DataFrame:
    figures, basis = judgement.figures.set_index("timetable"), judgement.basis
    figures = in_miles(figures) if basis.in_miles else figures
    rows = _FIGURES | {"yearly_cost": ("Yearly cost, without rests", partial(money, currency=basis.currency))}
    table = _side_by_side((words, figures[name], form) for name, (words, form) in rows.items() if name in figures)
    dates = {
        TITLES[name]: f"{pd.Timestamp(day):%a} {day}" if day else "Any day" for name, day in figures["date"].items()
    }
    return pd.concat([pd.DataFrame([{" ": "Day", **dates}]), table], ignore_index=True).fillna("")


def access_text(judgement: Judgement) -> pd.DataFrame:
    rows: list[_Row] = []
    for (people, jobs), each in judgement.access.set_index("timetable").groupby(["people", "jobs"], sort=False):
        rows += [
            (f"{people}: {jobs} within {limit} minutes", each[f"within_{limit}_minutes"], _WHOLE)
            for limit in REACH_MINUTES
        ]
    return _side_by_side(rows)


def coverage_text(judgement: Judgement) -> pd.DataFrame:
    rows: list[_Row] = []
    for group, each in judgement.coverage.set_index("timetable").groupby("group", sort=False):
        for column in ("near_service", "near_frequent_service"):
            rows.append((f"{group}: {heading(column, '').lower()}", each[column], _SHARE))
    return _side_by_side(rows)


def _side_by_side(rows: Iterable[_Row]) -> pd.DataFrame:
    table = []
    for words, values, form in rows:
        cells = {TITLES[name]: "–" if pd.isna(value) else form(value) for name, value in values.items()}
        if len(values) == 2:
            before, after = values[EXISTING], values[PROPOSED]
            known = before > 0 and not pd.isna(after) and form is not _SHARE and values.name not in _NO_CHANGE
            cells["Change"] = f"{after / before - 1:+z.1%}" if known else ""
            if form is _SHARE and not pd.isna(after - before):
                cells["Change"] = f"{100 * (after - before):+z.1f} points"
        table.append({" ": words, **cells})
    return pd.DataFrame(table)
