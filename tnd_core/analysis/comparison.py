"""Holding networks against each other. Where one cannot carry some trips, all are judged without them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tnd_core.analysis.detour import share_within, zone_means
from tnd_core.analysis.pairs import shared_pairs
from tnd_core.network import Network, link_lengths


def compare(networks: Mapping[str, Network]) -> pd.DataFrame:
    """The paper's comparison, one row a network, over the pairs that all of them carry.

    Networks named "mst" and "mdst" are also the baselines of `vs_mst` and `vs_mdst`.
    """
    pairs, rows = shared_pairs(networks.values()), []
    for name, network in networks.items():
        trips = network.problem.demand[pairs]
        rows.append(
            {
                "network": name,
                "links": len(network.links),
                "length_km": network.length_km,
                "passenger_km": float((trips * network.path_lengths[pairs]).sum()),
                "within_1_5": share_within(network, 1.5, pairs),
                "within_2_0": share_within(network, 2.0, pairs),
                "uncarried_trips": network.uncarried_trips,
                "compared_trips": float(trips.sum()),
            }
        )
    table = pd.DataFrame(rows)
    for baseline in ("mdst", "mst"):
        if baseline in networks:
            base = table["passenger_km"][list(networks).index(baseline)]
            table.insert(4, f"vs_{baseline}", table["passenger_km"] / (base or np.nan) - 1)
    return table


def comparison_caveat(networks: Mapping[str, Network]) -> str | None:
    """What to tell the reader where the comparison leaves trips out."""
    if not any(network.uncarried_trips for network in networks.values()):
        return None
    demand = next(iter(networks.values())).problem.demand
    compared = demand[shared_pairs(networks.values())].sum()
    return (
        f"Not every network carries every trip. Passenger totals and detours are compared only for the {compared:,.0f} "
        f"trips ({compared / demand.sum():.1%}) that all of them carry."
    )


def link_changes(design: Network, today: Network) -> pd.DataFrame:
    """Every link of either network, as "kept", "added" or "dropped" by the design. Indexed by its two positions."""
    shared_pairs([design, today])
    both = Network(design.problem, [*design.links, *today.links])
    after, before = (dict(zip(network.links, network.passengers, strict=True)) for network in (design, today))
    ids = design.problem.known.ids
    table = {
        "from_zone": [ids[i] for i, _ in both.links],
        "to_zone": [ids[j] for _, j in both.links],
        "change": ["dropped" if link not in after else "kept" if link in before else "added" for link in both.links],
        "length_km": link_lengths(both),
        "passengers": [after.get(link, 0.0) for link in both.links],
        "passengers_before": [before.get(link, 0.0) for link in both.links],
    }
    return pd.DataFrame(table, index=pd.MultiIndex.from_tuples(both.links, names=["i", "j"]))


def zone_gains(network: Network, other: Network) -> pd.DataFrame:
    """How much shorter each zone's mean trip is in `network` than in `other`."""
    pairs = shared_pairs([network, other])
    gains = zone_means(network.problem, other.path_lengths[pairs] - network.path_lengths[pairs], pairs)
    return pd.DataFrame({"zone": network.problem.zone_ids, "gain_km": gains})
