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
    problem, ids = base.problem, base.problem.known.ids
    table = pd.DataFrame(
        [(0, "", "", 0.0, 0.0, 0.0, base.passenger_km)]
        + [
            (
                number,
                *(ids[zone] for zone in step.link),
                step.length_km,
                step.saving,
                step.connected_trips,
                step.passenger_km,
            )
            for number, step in enumerate(steps, 1)
        ],
        columns=["added", "from_zone", "to_zone", "length_km", "saving_km", "connected_trips", "passenger_km"],
    )
    all_carried = table["connected_trips"].cumsum() >= base.uncarried_trips * (1 - 1e-12)
    table["bound_ratio"] = (problem.lower_bound / table["passenger_km"]).where(all_carried)
    return table if base.uncarried_trips else table.drop(columns="connected_trips")


def length_curve(base: Network, steps: Sequence[ExtraLink]) -> pd.DataFrame:
    """Passenger-km against length, from where every trip is carried."""
    table = growth_table(base, steps)
    table["length_km"] = base.length_km + table["length_km"].cumsum()
    return table.dropna()[["added", "length_km", "passenger_km"]]


def verdicts(settings: Settings, base: Network, steps: Sequence[ExtraLink]) -> list[dict[str, Any]]:
    """Each target, with the `extra_links` that first meet it (None if none do) and how many were `tried`."""
    networks = [base, *(step.network for step in steps)]
    return [
        {**target, "extra_links": first_to_meet(networks, **target), "tried": len(steps)}
        for target in settings.targets()
    ]


def first_to_meet(
    networks: Sequence[Network], *, passenger_km: float | None = None, share: float | None = None, detour: float = 1.5
) -> int | None:
    """The position of the first of T, T+1, ... that meets the targets, or None.

    `passenger_km` is the paper's budget tau; it is met only with every trip carried. `share` is
    the share of all trips that must have a c/t of at most `detour`.
    """
    if share is not None and not 0 <= share <= 1:
        raise InputError(f"The share of trips must be between 0 and 1, such as 0.9, not {share}.")

    def meets(network: Network) -> bool:
        carried = 1 - network.uncarried_trips / (network.problem.demand.sum() or np.inf)
        return (
            passenger_km is None or (not network.uncarried_trips and network.passenger_km <= passenger_km * (1 + 1e-12))
        ) and (share is None or share_within(network, detour) * carried >= share - 1e-9)

    # A link never lengthens a trip, so once a target is met it stays met.
    first = bisect_left(networks, True, key=meets)
    return first if first < len(networks) else None
