"""The words and number formats that planners see, the same in every front end."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from tnd_core.analysis.comparison import comparison_caveat
from tnd_core.network import Network
from tnd_core.solvers.search import Solution
from tnd_core.study import Study

NETWORKS = {
    "mpkst": ("MPKST", "Least passenger-{unit} tree (MPKST)"),
    "mst": ("MST", "Shortest tree (MST)"),
    "mdst": ("MDST", "Maximum-demand tree (MDST)"),
    "existing": ("Today", "Today's network"),
    "edited": ("Edited", "Your edited network"),
    "extended": ("With extra links", "With extra links"),
    "free": ("No rules", "MPKST without the rules"),
}
DETOUR = "The detour c/t is a trip's path through the network over its direct distance."
RULES_CAVEAT = "MST and MDST ignore the rules."

_COLUMNS = {  # heading, number format
    "above_best": ("Above the best run", "{:.2%}"),
    "added": ("Link no.", "{:,.0f}"),
    "bound_ratio": ("Lower bound / passenger-{unit}", "{:.3f}"),
    "comes_back": ("Comes back", "{:.0%}"),
    "degree": ("Links", "{:,.0f}"),
    "detour": ("Detour (c/t)", "{:.2f}"),
    "direct_km": ("Direct ({unit})", "{:,.2f}"),
    "extra_passenger_km": ("Extra passenger-{unit}", None),
    "from_zone": ("From", None),
    "gain_km": ("Shorter by ({unit} a trip)", "{:+,.2f}"),
    "heading": ("Account of trips", None),
    "length_km": ("Length ({unit})", "{:,.1f}"),
    "links": ("Links", "{:,.0f}"),
    "mean_degree": ("Mean links", "{:.1f}"),
    "mean_detour": ("Mean detour (c/t)", "{:.2f}"),
    "passenger_km": ("Passenger-{unit}", None),
    "path_km": ("Path ({unit})", "{:,.2f}"),
    "saving_km": ("Saves (passenger-{unit})", None),
    "seconds": ("Seconds", "{:,.3f}"),
    "share": ("Share", "{:.1%}"),
    "share_of_pairs": ("Share of pairs", "{:.1%}"),
    "share_of_trips": ("Share of trips", "{:.1%}"),
    "stopped": ("Stopped early", None),
    "to_zone": ("To", None),
    "trip_ends": ("Trips to or from", None),
    "trips_through": ("Trips through", None),
    "uncarried_trips": ("Trips not carried", None),
    "vs_mdst": ("Against MDST", "{:+.1%}"),
    "vs_mst": ("Against MST", "{:+.1%}"),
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


def with_headings(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    if "network" in table:
        table = table.assign(network=[title(name, unit) for name in table["network"]])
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
    """A comparison with a column for each network, which fits beside a map."""
    unneeded = ["network", "compared_trips"] + ([] if table["uncarried_trips"].any() else ["uncarried_trips"])
    text = as_text(table.drop(columns=unneeded), unit).T.set_axis(
        [short_name(name) for name in table["network"]], axis=1
    )
    return text.reset_index(names=" ")


def search_summary(solution: Solution) -> str:
    """How far the tree can be trusted."""
    unit, network = solution.network.problem.unit, solution.network
    bound = f"{solution.gap:.1%} above the lower bound, which has every link built: "
    bound += f"{amount(network.problem.lower_bound)} passenger-{unit}"
    if solution.proven:
        return f"The MPKST is proven optimal. It is {bound}."
    early = " before the search was stopped" if solution.stopped else ""
    text = f"The MPKST is the best tree found{early}, not a proven optimum."
    if solution.method == "auto" and solution.chains:
        text += f" {solution.agreed} of {solution.chains} independent chains of the search reached it"
        text += "." if solution.agreed else " alone: it joins their best parts."
    if solution.tree_bound:
        text += f" No tree has under {amount(solution.bound)} passenger-{unit}."
    return f"{text} It is {bound}."


def target_summary(target: Mapping[str, float], first: int | None, tried: int, unit: str) -> str:
    """`target` holds the arguments of `first_to_meet`, and `first` its result."""
    if "share" in target:
        aim = f"{100 * target['share']:g}% of trips with a c/t of at most {target['detour']:g}"
    else:
        aim = f"at most {amount(target['passenger_km'])} passenger-{unit}"
    if first is None:
        return f"The target of {aim} is not met by any network with up to {tried} extra links."
    return f"The target of {aim} is first met with {first} extra link{'' if first == 1 else 's'} (T+{first})."


def path_summary(network: Network, path: list[int]) -> str:
    problem, pair = network.problem, (path[0], path[-1])
    length, direct = network.path_lengths[pair], problem.distance[pair]
    detour = f": a detour of {length / direct:.2f}" if direct else ""
    return f"{amount(problem.demand[pair])} trips ride {length:,.1f} {problem.unit} for a direct {direct:,.1f}{detour}."


def rules_cost(networks: Mapping[str, Network]) -> str:
    ruled, free = networks["mpkst"].passenger_km, networks["free"].passenger_km
    if ruled < free * (1 - 1e-9):
        return "The rules cost nothing here: the search under them found a better tree than the free search did."
    share = f" ({ruled / free - 1:.2%})" if free else ""
    unit = networks["free"].problem.unit
    return f"The rules cost {amount(max(ruled - free, 0))} passenger-{unit}{share} against the free design."


def findings(study: Study, compared: Mapping[str, Network]) -> list[str]:
    """What to read beside the comparison."""
    lines = [search_summary(study.solution) if study.solution else None, comparison_caveat(compared)]
    if study.rules:
        lines += [rules_cost(compared) if {"free", "mpkst"} <= compared.keys() else None, RULES_CAVEAT]
    return [line for line in lines if line]
