"""The words and number formats that planners see, the same in every front end."""

from typing import Any

import pandas as pd

NETWORKS = {
    "mpkst": ("MPKST", "Least passenger-{unit} tree (MPKST)"),
    "mst": ("MST", "Shortest tree (MST)"),
    "mdst": ("MDST", "Maximum-demand tree (MDST)"),
    "existing": ("Today", "Today's network"),
    "edited": ("Edited", "Your edited network"),
    "extended": ("With extra links", "With extra links"),
    "free": ("No rules", "MPKST without the rules"),
}
PLANS = {"designed": "Designed lines", "existing": "Today's lines"}
LINES_ON = {
    "neighbours": "The design, and links between neighbours",
    "mpkst": "The design alone",
    "extended": "The design with its extra links",
    "existing": "Today's network",
}
DETOUR = "The detour c/t is a trip's path through the network over its direct distance."

_COLUMNS = {  # heading, number format
    "above_best": ("Above the best run", "{:.2%}"),
    "added": ("Link no.", "{:,.0f}"),
    "away_km": ("From its centre (km)", "{:,.2f}"),
    "bound_ratio": ("Lower bound / passenger-{unit}", "{:.3f}"),
    "comes_back": ("Comes back", "{:.0%}"),
    "compared_passenger_km": ("Shared trips: passenger-{unit}", None),
    "compared_within_1_5": ("Shared trips: c/t ≤ 1.5", "{:.1%}"),
    "compared_within_2_0": ("Shared trips: c/t ≤ 2.0", "{:.1%}"),
    "degree": ("Links", "{:,.0f}"),
    "detour": ("Detour (c/t)", "{:.2f}"),
    "direct_km": ("Direct ({unit})", "{:,.2f}"),
    "extra_passenger_km": ("Extra passenger-{unit}", None),
    "end": ("Until", None),
    "factor": ("Headways times", "{:,.1f}"),
    "from_zone": ("From", None),
    "gain_km": ("Shorter by ({unit} a trip)", "{:+,.2f}"),
    "gain_minutes": ("Quicker by (minutes a trip)", "{:+,.1f}"),
    "heading": ("Account of trips", None),
    "headway": ("Headway (min)", "{:,.1f}"),
    "latitude": ("Latitude", "{:.5f}"),
    "longitude": ("Longitude", "{:.5f}"),
    "length_km": ("Length ({unit})", "{:,.1f}"),
    "links": ("Links", "{:,.0f}"),
    "load": ("Load per vehicle", "{:,.0f}"),
    "mean_degree": ("Mean links", "{:.1f}"),
    "mean_detour": ("Mean detour (c/t)", "{:.2f}"),
    "more_changes": ("Two changes or more", "{:.1%}"),
    "no_change": ("No change", "{:.1%}"),
    "one_change": ("One change", "{:.1%}"),
    "passenger_km": ("Passenger-{unit}", None),
    "path_km": ("Path ({unit})", "{:,.2f}"),
    "peak_load": ("Peak load", "{:,.0f}"),
    "perceived_minutes": ("Minutes a trip, as perceived", "{:,.1f}"),
    "ride_minutes": ("Minutes riding", "{:,.1f}"),
    "run_minutes": ("Run time (min)", "{:,.0f}"),
    "saving_km": ("Saves (passenger-{unit})", None),
    "seconds": ("Seconds", "{:,.3f}"),
    "share": ("Share", "{:.1%}"),
    "share_of_pairs": ("Share of pairs", "{:.1%}"),
    "share_of_trips": ("Share of trips", "{:.1%}"),
    "start": ("From", None),
    "stopped": ("Stopped early", None),
    "straight_km": ("Straight (km)", "{:,.1f}"),
    "street_km": ("By street (km)", "{:,.1f}"),
    "to_zone": ("To", None),
    "trip_ends": ("Trips to or from", None),
    "trips_through": ("Trips through", None),
    "uncarried_trips": ("Trips not carried", None),
    "vehicle_hours": ("Vehicle-hours in a peak hour", "{:,.0f}"),
    "vehicle_km": ("Vehicle-km in a peak hour", "{:,.0f}"),
    "vs_mdst": ("Against MDST", "{:+.1%}"),
    "vs_mst": ("Against MST", "{:+.1%}"),
    "wait_minutes": ("Minutes waiting", "{:,.1f}"),
    "within_1_5": ("Trips with c/t ≤ 1.5", "{:.1%}"),
    "within_2_0": ("Trips with c/t ≤ 2.0", "{:.1%}"),
    "worst_above_best": ("Worst seed", "{:.2%}"),
}


def short_name(network: str) -> str:
    return NETWORKS[network][0] if network in NETWORKS else network


def title(network: str, unit: str) -> str:
    return NETWORKS[network][1].format(unit=unit) if network in NETWORKS else network


def acronyms(unit: str) -> str:
    return f"MPKST: the tree with least passenger-{unit}. MST: the shortest tree. MDST: the maximum-demand tree."


def heading(column: str, unit: str) -> str:
    return _COLUMNS[column][0].format(unit=unit) if column in _COLUMNS else column.replace("_", " ").capitalize()


def number_format(column: str) -> str | None:
    return _COLUMNS.get(column, ("", None))[1]


def amount(value: float) -> str:
    """Trips or passenger-km, with decimals only where a small number has them."""
    return f"{value:,.0f}" if abs(value) >= 100 or abs(value - round(value)) < 0.005 else f"{value:,.2f}"


def headway(minutes: float) -> str:
    return f"{round(minutes, 1):g}"


def money(value: float) -> str:
    """In no currency: it is that of the planner's cost for a vehicle-hour."""
    return f"{value / 1e6:,.1f} million" if abs(value) >= 1e6 else f"{value:,.0f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def with_headings(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    if "network" in table:
        table = table.assign(network=[title(name, unit) for name in table["network"]])
    if "plan" in table:
        table = table.assign(plan=[PLANS.get(name, name) for name in table["plan"]])
    return table.rename(columns=lambda column: heading(column, unit)).reset_index(drop=True)


def as_text(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    """The table with its headings, and every cell as it should be read."""

    def cell(column: str, value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return value
        if pd.isna(value) or (column.startswith("vs_") and value == 0):
            return "–"
        return form.format(value) if (form := number_format(column)) else amount(value)

    return with_headings(pd.DataFrame({name: [cell(name, v) for v in table[name].tolist()] for name in table}), unit)


def holds_figures(text: pd.Series) -> bool:
    return bool(text.astype(str).str.fullmatch(r"[-+–\d,.%]*|yes|no").all())


def comparison_text(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    """A comparison with a column for each network or plan, which fits beside a map."""
    first = table.columns[0]
    unneeded = [first] + ([] if table["uncarried_trips"].any() else ["uncarried_trips"])
    names = [PLANS.get(name, name) if first == "plan" else short_name(name) for name in table[first]]
    return as_text(table.drop(columns=unneeded), unit).T.set_axis(names, axis=1).reset_index(names=" ")
