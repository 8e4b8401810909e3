"""Detours: the path through a network over the direct distance, the paper's c/t."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tnd_core.analysis.pairs import named, shared_pairs
from tnd_core.compiled import Flags, Floats
from tnd_core.model.network import Network
from tnd_core.model.problem import Problem

_ALLOWANCE = 1e-9
_CURVE = np.round(np.arange(1, 4.001, 0.025), 3)


def pairs_at_no_distance(problem: Problem) -> int:
    """Pairs that have trips and t = 0. They have no c/t, and are left out."""
    return int(((problem.demand > 0) & (problem.distance == 0)).sum())


def _measurable(network: Network, pairs: Flags | None) -> Flags:
    if pairs is None:
        pairs = shared_pairs([network])
    return pairs & (network.problem.distance > 0)


def ratios(network: Network, pairs: Flags | None = None) -> tuple[Floats, Floats]:
    """c/t and trips, for `pairs` or else for every carried pair with trips."""
    problem = network.problem
    pairs = _measurable(network, pairs)
    return network.path_lengths[pairs] / problem.distance[pairs], problem.demand[pairs]


def detours(network: Network, *, by: str = "detour", most: int | None = None) -> pd.DataFrame:
    """List the detour between each pair of zones: its path over its direct distance, the paper's c/t.

    Args:
        network: The network.
        by: The column to sort by, largest first: "detour" or "extra_passenger_km".
        most: The most rows to give, or None for all.

    Returns:
        A table with one row for each ordered pair that has trips, a path, and a direct distance above 0.

        - `origin`, `destination`: The zones' ids.
        - `trips`: The trips from the one to the other.
        - `direct_km`: The direct distance, in the problem's unit.
        - `path_km`: The shortest path in the network, in the problem's unit.
        - `detour`: The path over the direct distance. 1 is no detour.
        - `extra_passenger_km`: The trips times the path's excess over the direct distance.
    """
    problem = network.problem
    origin, destination = np.nonzero(_measurable(network, None))
    trips = problem.demand[origin, destination]
    direct = problem.distance[origin, destination]
    path = network.path_lengths[origin, destination]
    columns = {
        "trips": trips,
        "direct_km": direct,
        "path_km": path,
        "detour": path / direct,
        "extra_passenger_km": trips * (path - direct),
    }
    rows = np.argsort(-columns[by], kind="stable")[:most]
    ends = {"origin": named(problem, origin[rows]), "destination": named(problem, destination[rows])}
    return pd.DataFrame(ends | {name: values[rows] for name, values in columns.items()})


def share_within(network: Network, limit: float, pairs: Flags | None = None) -> float:
    """Find the share of trips whose detour is within a limit.

    Args:
        network: The network.
        limit: The greatest detour, such as 1.5 for a path half as long again as the direct distance.
        pairs: An n × n array that is True for the pairs to count. By default they are all that the network carries.

    Returns:
        The share of those pairs' trips, from 0 to 1, or NaN if there are none. Pairs at no distance are left out.
    """
    ratio, trips = ratios(network, pairs)
    return float(trips[ratio <= limit + _ALLOWANCE].sum() / trips.sum()) if len(trips) else np.nan


def detour_curves(networks: Mapping[str, Network]) -> pd.DataFrame:
    """Find the cumulative distribution of detours in each network, over the pairs that all of them carry.

    Args:
        networks: Networks of one problem, by name.

    Returns:
        A table with one row for each network and each detour from 1 to 4, in steps of 0.025.

        - `network`: Its name.
        - `detour`: A path's length over the direct distance.
        - `share_of_trips`: The share of trips with at most that detour, from 0 to 1.
        - `share_of_pairs`: The same share of the ordered pairs that have trips.

    Raises:
        InputError: If the networks belong to different problems.
    """
    pairs = shared_pairs(networks.values())
    curves = []
    for name, network in networks.items():
        ratio, trips = ratios(network, pairs)
        curve = {
            "network": name,
            "detour": _CURVE,
            "share_of_trips": _cumulative_shares(ratio, trips),
            "share_of_pairs": _cumulative_shares(ratio, None),
        }
        curves.append(pd.DataFrame(curve))
    return pd.concat(curves, ignore_index=True)


def _cumulative_shares(ratio: Floats, weights: Floats | None) -> Floats:
    """The share of the weights at or below each point of the curve. With None, each ratio counts once."""
    step = np.searchsorted(_CURVE + _ALLOWANCE, ratio)
    running = np.bincount(step, weights, len(_CURVE) + 1).cumsum()  # the last bin holds all beyond the curve
    return running[:-1] / (running[-1] or np.nan)


def zone_means(problem: Problem, values: Floats, pairs: Flags) -> Floats:
    """For each zone, the mean of `values` (one for each of `pairs`) over the trips that start or end there."""
    ends = np.concatenate(np.nonzero(pairs))  # every origin, then every destination
    trips = np.tile(problem.demand[pairs], 2)
    weight = np.bincount(ends, trips, problem.zones)
    return np.bincount(ends, trips * np.tile(values, 2), problem.zones) / np.where(weight > 0, weight, np.nan)


def zone_detours(network: Network) -> pd.DataFrame:
    """Find each zone's mean detour.

    Args:
        network: The network.

    Returns:
        A table with one row for each zone in the design, indexed by position.

        - `zone`: Its id.
        - `mean_detour`: The mean of path over direct distance, for the carried trips that start or end there. It is NaN
          where there are none.
    """
    ratio, _ = ratios(network)
    means = zone_means(network.problem, ratio, _measurable(network, None))
    return pd.DataFrame({"zone": network.problem.zone_ids, "mean_detour": means})
