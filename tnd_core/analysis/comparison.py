"""Holding networks against each other. Where one cannot carry some trips, it is judged without them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tnd_core.analysis.detour import share_within, zone_means
from tnd_core.analysis.pairs import shared_pairs
from tnd_core.analysis.streets import street_length
from tnd_core.compiled import Flags
from tnd_core.model.network import Link, Network, link_array, link_lengths
from tnd_core.model.role import Role
from tnd_core.passengers.paths import shortest_paths

COVERED = 1.15  # times a link's length

_BLANK = dict.fromkeys(("passenger_km", "within_1_5", "within_2_0"), np.nan)


def compare(networks: Mapping[str, Network]) -> pd.DataFrame:
    """Hold networks against each other, as in the paper's table.

    Args:
        networks: Networks of one problem, by name. Those named "mst" and "mdst" serve as baselines.

    Returns:
        A table with one row for each network.

        - `network`: Its name.
        - `links`: The number of its links.
        - `length_km`: Its length, in the problem's unit.
        - `passenger_km`: Trips times path length. It is NaN if the network leaves trips uncarried.
        - `vs_mst`, `vs_mdst`: Its passenger-km against that baseline's, where the baseline is given: -0.1 is 10% fewer.
          Each covers the pairs that the two carry, so it cannot rank networks of which one has uncarried trips.
        - `within_1_5`, `within_2_0`: The share of trips with a detour of at most 1.5, and of at most 2. They are NaN if
          the network leaves trips uncarried.
        - `uncarried_trips`: The trips for which it has no path.
        - `compared_passenger_km`, `compared_within_1_5`, `compared_within_2_0`: The same figures over the pairs that
          every network carries. These columns are there only if some network leaves trips uncarried.

    Raises:
        InputError: If the networks belong to different problems.
    """
    common = shared_pairs(networks.values())
    some_uncarried = any(network.uncarried_trips for network in networks.values())
    rows = []
    for name, network in networks.items():
        own = _BLANK if network.uncarried_trips else _figures(network, shared_pairs([network]))
        row = {
            "network": name,
            "links": len(network.links),
            "length_km": network.length_km,
            "passenger_km": own["passenger_km"],
        }
        for baseline in (Role.MST, Role.MDST):
            if baseline in networks:
                row[f"vs_{baseline}"] = _share_above(network, networks[baseline])
        row["within_1_5"] = own["within_1_5"]
        row["within_2_0"] = own["within_2_0"]
        row["uncarried_trips"] = network.uncarried_trips
        if some_uncarried:
            row |= {f"compared_{figure}": value for figure, value in _figures(network, common).items()}
        rows.append(row)
    return pd.DataFrame(rows)


def fair_comparison(networks: Mapping[str, Network]) -> pd.DataFrame:
    """`compare`, for people to read: each figure covers the same trips in every network, and today leads."""
    table = compare(networks).drop(columns=["vs_mst", "vs_mdst"], errors="ignore").set_index("network")
    on_streets = [street_length(network) for network in networks.values()]
    if None not in on_streets:
        table.insert(list(table).index("length_km") + 1, "street_length_km", on_streets)
    baselines = [role for role in (Role.EXISTING, Role.MST, Role.MDST) if role in networks]
    for baseline in reversed(baselines):
        _insert_shares_above(table, baseline, prefix="")
    if baselines and "compared_passenger_km" in table:
        _insert_shares_above(table, baselines[0], prefix="compared_")
    return table.reset_index()


def _insert_shares_above(table: pd.DataFrame, baseline: Role, prefix: str) -> None:
    """Put a column against `baseline` straight after that of passenger-km, if any other network has a figure for it."""
    column = f"{prefix}passenger_km"
    shares = table[column] / (table[column][baseline] or np.nan) - 1
    if shares.drop(baseline).notna().any():
        table.insert(list(table).index(column) + 1, f"{prefix}vs_{baseline}", shares)


def _share_above(network: Network, baseline: Network) -> float:
    pairs = shared_pairs([network, baseline])
    return _total(network, pairs) / (_total(baseline, pairs) or np.nan) - 1


def _total(network: Network, pairs: Flags) -> float:
    return float((network.problem.demand[pairs] * network.path_lengths[pairs]).sum())


def _figures(network: Network, pairs: Flags) -> dict[str, float]:
    return {
        "passenger_km": _total(network, pairs),
        "within_1_5": share_within(network, 1.5, pairs),
        "within_2_0": share_within(network, 2.0, pairs),
    }


def link_changes(design: Network, today: Network) -> pd.DataFrame:
    """List the links that a design keeps, adds and drops.

    Args:
        design: The new network.
        today: The network that it would replace.

    Returns:
        A table with one row for each link of either network, indexed by the positions `i` and `j` of its ends.

        - `from_zone`, `to_zone`: The ids of its ends.
        - `change`: "kept", "added" or "dropped".
        - `length_km`: Its length, in the problem's unit.
        - `passengers`: The trips that ride it in the design, both directions together; 0 if it is dropped.
        - `passengers_before`: The same in today's network; 0 if it is added.
        - `path_before_km`: The path between its ends in today's network, in the problem's unit, or NaN if none.
        - `covered`: Whether it is added, and that path is at most 15% longer than the link.

    Raises:
        InputError: If the networks belong to different problems.
    """
    shared_pairs([design, today])  # this refuses networks of different problems
    known = design.problem.known
    both = Network(design.problem, design.links + today.links)
    after = dict(zip(design.links, design.passengers, strict=True))
    before = dict(zip(today.links, today.passengers, strict=True))

    def change(link: Link) -> str:
        if link not in after:
            return "dropped"
        return "kept" if link in before else "added"

    a, b = link_array(both).T
    paths, _ = shortest_paths(link_array(today), known.distance, len(known.ids))
    path_before = (paths[a, b] + paths[b, a]) / 2
    lengths = link_lengths(both)
    added = np.array([link not in before for link in both.links], bool)
    table = {
        "from_zone": [known.ids[i] for i, _ in both.links],
        "to_zone": [known.ids[j] for _, j in both.links],
        "change": [change(link) for link in both.links],
        "length_km": lengths,
        "passengers": [after.get(link, 0.0) for link in both.links],
        "passengers_before": [before.get(link, 0.0) for link in both.links],
        "path_before_km": np.where(np.isfinite(path_before), path_before, np.nan),
        "covered": added & (path_before <= COVERED * lengths + 1e-9),
    }
    return pd.DataFrame(table, index=pd.MultiIndex.from_tuples(both.links, names=["i", "j"]))


def readable_changes(changes: pd.DataFrame) -> pd.DataFrame:
    """`link_changes`, with "added" told apart as "new" or "covered". A link that was not there had no passengers."""
    added = changes["change"] == "added"
    return changes.assign(
        change=changes["change"].mask(added, "new").mask(changes["covered"], "covered"),
        passengers=changes["passengers"].mask(changes["change"] == "dropped"),
        passengers_before=changes["passengers_before"].mask(added),
        path_before_km=changes["path_before_km"].where(added),
    ).drop(columns="covered")


def zone_gains(network: Network, other: Network) -> pd.DataFrame:
    """Find how much shorter each zone's trips are in one network than in another.

    Args:
        network: The network whose gains are wanted.
        other: The baseline.

    Returns:
        A table with one row for each zone in the design, indexed by position.

        - `zone`: Its id.
        - `gain_km`: How much shorter the mean trip to or from it is, in the problem's unit; a loss is negative. It
          covers the trips that both networks carry, and is NaN where the zone has none.

    Raises:
        InputError: If the networks belong to different problems.
    """
    pairs = shared_pairs([network, other])
    gains = zone_means(network.problem, other.path_lengths[pairs] - network.path_lengths[pairs], pairs)
    return pd.DataFrame({"zone": network.problem.zone_ids, "gain_km": gains})
