"""What extra links achieve, step by step."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from tnd_core.analysis.detour import share_within
from tnd_core.errors import InputError
from tnd_core.model.network import Network
from tnd_core.model.settings import Settings
from tnd_core.solvers.trees.extra_links import ExtraLink


def growth_table(base: Network, steps: Sequence[ExtraLink]) -> pd.DataFrame:
    """One row a step, from 0 links added. `bound_ratio` is blank until every trip is carried."""
    ids = base.problem.known.ids
    rows = [(0, "", "", 0.0, 0.0, 0.0, base.passenger_km)]
    for added, step in enumerate(steps, 1):
        a, b = step.link
        rows.append((added, ids[a], ids[b], step.length_km, step.saving, step.connected_trips, step.passenger_km))
    columns = ["added", "from_zone", "to_zone", "length_km", "saving_km", "connected_trips", "passenger_km"]
    table = pd.DataFrame(rows, columns=columns)
    all_carried = table["connected_trips"].cumsum() >= base.uncarried_trips * (1 - 1e-12)
    table["bound_ratio"] = (base.problem.lower_bound / table["passenger_km"]).where(all_carried)
    return table if base.uncarried_trips else table.drop(columns="connected_trips")


def share_saved(steps: Sequence[ExtraLink]) -> float:
    """Of the passenger-km that the trips which are now carried would take without the shortcuts."""
    saved = sum(step.saving for step in steps)
    return saved / (steps[-1].passenger_km + saved) if saved else 0.0


def length_curve(base: Network, steps: Sequence[ExtraLink]) -> pd.DataFrame:
    """Passenger-km against length, from where every trip is carried."""
    table = growth_table(base, steps)
    table["length_km"] = base.length_km + table["length_km"].cumsum()
    return table.dropna()[["added", "length_km", "passenger_km"]]


def verdicts(settings: Settings, base: Network, steps: Sequence[ExtraLink]) -> list[dict[str, Any]]:
    """Each target, with the `extra_links` that first meet it (None if none do) and how many were `tried`."""
    networks = [base] + [step.network for step in steps]
    return [
        {**target, "extra_links": first_to_meet(networks, **target), "tried": len(steps)}
        for target in settings.targets()
    ]


def first_to_meet(
    networks: Sequence[Network], *, passenger_km: float | None = None, share: float | None = None, detour: float = 1.5
) -> int | None:
    """Find how many extra links it takes to meet a target. Where both targets are given, both must be met.

    Args:
        networks: Networks that each hold the links of the one before, such as `[tree, *add_links(tree, 50)]`.
        passenger_km: The most passenger-km allowed: the paper's τ. It is met only when every trip is carried.
        share: The share of all trips, from 0 to 1, that must have a detour of at most `detour`.
        detour: The greatest path over direct distance that counts toward `share`.

    Returns:
        The position in `networks` of the first that meets the targets, or None if none does.

    Raises:
        InputError: If `share` is not between 0 and 1.
    """
    if share is not None and not 0 <= share <= 1:
        raise InputError(f"The share of trips must be between 0 and 1, such as 0.9, not {share}.")

    def meets(network: Network) -> bool:
        if passenger_km is not None:
            is_within = network.passenger_km <= passenger_km * (1 + 1e-12)
            if network.uncarried_trips or not is_within:
                return False
        if share is None:
            return True
        carried = 1 - network.uncarried_trips / (network.problem.demand.sum() or np.inf)
        return share_within(network, detour) * carried >= share - 1e-9

    # A link never lengthens a trip, so once a target is met it stays met.
    first = bisect_left(networks, True, key=meets)
    return first if first < len(networks) else None
