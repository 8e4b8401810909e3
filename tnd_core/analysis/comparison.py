"""Holding networks against each other. Where one cannot carry some trips, it is judged without them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tnd_core.analysis.detour import share_within, zone_means
from tnd_core.analysis.pairs import shared_pairs
from tnd_core.compiled import Flags
from tnd_core.network import Network, link_lengths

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


def _total(network: Network, pairs: Flags) -> float:
    return float((network.problem.demand[pairs] * network.path_lengths[pairs]).sum())


def _figures(network: Network, pairs: Flags) -> dict[str, float]:
    shares = {"within_1_5": share_within(network, 1.5, pairs), "within_2_0": share_within(network, 2.0, pairs)}
    return {"passenger_km": _total(network, pairs), **shares}


def comparison_caveat(networks: Mapping[str, Network]) -> str | None:
    """What to tell the reader where the comparison leaves trips out."""
    if not any(network.uncarried_trips for network in networks.values()):
        return None
    demand = next(iter(networks.values())).problem.demand
    compared = demand[shared_pairs(networks.values())].sum()
    return (
        f"Not every network carries every trip. Such a network is compared only on the shared trips: the "
        f"{compared:,.0f} ({compared / demand.sum():.1%}) that all of them carry."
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
