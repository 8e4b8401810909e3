"""Pairs of zones: naming them, and choosing those on which networks can be compared."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from tnd_core.compiled import Flags, Ints
from tnd_core.errors import InputError
from tnd_core.model.network import Network, carried
from tnd_core.model.problem import Problem


def named(problem: Problem, zones: Ints) -> pd.api.extensions.ExtensionArray:
    """The ids of the zones at these positions, as a column of a table."""
    return pd.array(problem.known.ids, dtype="str").take(zones)


def shared_pairs(networks: Iterable[Network]) -> Flags:
    """The pairs that have trips, and that every one of the networks carries."""
    first, *others = networks
    if any(network.problem is not first.problem for network in others):
        raise InputError("Networks can be compared only if they belong to the same problem.")
    pairs = first.problem.demand > 0
    for network in (first, *others):
        if network.uncarried_trips:
            pairs &= carried(network)
    return pairs


def main_flows(problem: Problem, count: int) -> pd.DataFrame:
    """The pairs with most trips, both ways together."""
    trips = np.triu(problem.demand + problem.demand.T)
    i, j = np.nonzero(trips)
    top = np.argsort(-trips[i, j], kind="stable")[:count]
    return pd.DataFrame(
        {"from_zone": named(problem, i[top]), "to_zone": named(problem, j[top]), "trips": trips[i[top], j[top]]}
    )


def trip_table(problem: Problem) -> pd.DataFrame:
    """One row for each pair with trips, in each direction."""
    origin, destination = np.nonzero(problem.demand)
    return pd.DataFrame(
        {
            "origin": named(problem, origin),
            "destination": named(problem, destination),
            "trips": problem.demand[origin, destination],
            "direct_km": problem.distance[origin, destination],
        }
    )
