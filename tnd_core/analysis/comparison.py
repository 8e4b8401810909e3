"""Holding networks against each other. Where one cannot carry some trips, it is judged without them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tnd_core.analysis.detour import share_within, zone_means
from tnd_core.analysis.pairs import shared_pairs
from tnd_core.compiled import Flags
from tnd_core.model.network import Network, link_array, link_lengths
from tnd_core.passengers.paths import shortest_paths

COVERED = 1.15  # times a link's length

_BLANK = dict.fromkeys(("passenger_km", "within_1_5", "within_2_0"), np.nan)


def compare(networks: Mapping[str, Network]) -> pd.DataFrame:
    """The paper's comparison, one row a network.

    Figures for all trips are blank for a network that does not carry them all. The `compared_`
    columns, there only then, cover the pairs that every network carries. `vs_mst` and `vs_mdst`
    hold each network against those of these names, over the pairs that both carry.
    """
    common, rows = shared_pairs(networks.values()), []
    for name, network in networks.items():
        own = dict(_BLANK) if network.uncarried_trips else _figures(network, shared_pairs([network]))
        row = {"network": name, "links": len(network.links), "length_km": network.length_km}
        row["passenger_km"] = own.pop("passenger_km")
        for baseline in ("mst", "mdst"):
            if baseline in networks:
                pairs = shared_pairs([network, networks[baseline]])
                row[f"vs_{baseline}"] = _total(network, pairs) / (_total(networks[baseline], pairs) or np.nan) - 1
        row |= own | {"uncarried_trips": network.uncarried_trips}
        if any(other.uncarried_trips for other in networks.values()):
            row |= {f"compared_{figure}": value for figure, value in _figures(network, common).items()}
        rows.append(row)
    return pd.DataFrame(rows)


def fair_comparison(networks: Mapping[str, Network]) -> pd.DataFrame:
    """`compare`, for people to read: each figure covers the same trips in every network, and today leads."""
    table = compare(networks).drop(columns=["vs_mst", "vs_mdst"], errors="ignore").set_index("network")
    baselines = [name for name in ("existing", "mst", "mdst") if name in networks]
    for prefix, against in (("", baselines), ("compared_", baselines[:1] * ("compared_passenger_km" in table))):
        total = f"{prefix}passenger_km"
        for name in reversed(against):
            shares = table[total] / (table[total][name] or np.nan) - 1
            if shares.drop(name).notna().any():
                table.insert(list(table).index(total) + 1, f"{prefix}vs_{name}", shares)
    return table.reset_index()


def _total(network: Network, pairs: Flags) -> float:
    return float((network.problem.demand[pairs] * network.path_lengths[pairs]).sum())


def _figures(network: Network, pairs: Flags) -> dict[str, float]:
    shares = {"within_1_5": share_within(network, 1.5, pairs), "within_2_0": share_within(network, 2.0, pairs)}
    return {"passenger_km": _total(network, pairs), **shares}


def link_changes(design: Network, today: Network) -> pd.DataFrame:
    """Every link of either network, as "kept", "added" or "dropped" by the design. Indexed by its two positions.

    An added link is `covered` where today's network joins its ends by a path at most 15% longer.
    """
    shared_pairs([design, today])
    both = Network(design.problem, [*design.links, *today.links])
    after, before = (dict(zip(network.links, network.passengers, strict=True)) for network in (design, today))
    ids, (a, b) = design.problem.known.ids, link_array(both).T
    paths = shortest_paths(link_array(today), design.problem.known.distance, len(ids))[0]
    path = (paths[a, b] + paths[b, a]) / 2
    table = {
        "from_zone": [ids[i] for i, _ in both.links],
        "to_zone": [ids[j] for _, j in both.links],
        "change": ["dropped" if link not in after else "kept" if link in before else "added" for link in both.links],
        "length_km": link_lengths(both),
        "passengers": [after.get(link, 0.0) for link in both.links],
        "passengers_before": [before.get(link, 0.0) for link in both.links],
        "path_before_km": np.where(np.isfinite(path), path, np.nan),
        "covered": (path <= COVERED * link_lengths(both) + 1e-9)
        & np.array([k not in before for k in both.links], bool),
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
    """How much shorter each zone's mean trip is in `network` than in `other`."""
    pairs = shared_pairs([network, other])
    gains = zone_means(network.problem, other.path_lengths[pairs] - network.path_lengths[pairs], pairs)
    return pd.DataFrame({"zone": network.problem.zone_ids, "gain_km": gains})
