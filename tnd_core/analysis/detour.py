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
    return (shared_pairs([network]) if pairs is None else pairs) & (network.problem.distance > 0)


def ratios(network: Network, pairs: Flags | None = None) -> tuple[Floats, Floats]:
    """c/t and trips, for `pairs` or else for every carried pair with trips."""
    problem, pairs = network.problem, _measurable(network, pairs)
    return network.path_lengths[pairs] / problem.distance[pairs], problem.demand[pairs]


def detours(network: Network, *, by: str = "detour", most: int | None = None) -> pd.DataFrame:
    """One row a carried pair with trips, worst first `by` "detour" or "extra_passenger_km"."""
    problem, (origin, destination) = network.problem, np.nonzero(_measurable(network, None))
    trips, direct, path = (
        array[origin, destination] for array in (problem.demand, problem.distance, network.path_lengths)
    )
    columns = {"trips": trips, "direct_km": direct, "path_km": path, "detour": path / direct}
    columns["extra_passenger_km"] = trips * (path - direct)
    rows = np.argsort(-columns[by], kind="stable")[:most]
    ends = {"origin": named(problem, origin[rows]), "destination": named(problem, destination[rows])}
    return pd.DataFrame(ends | {name: values[rows] for name, values in columns.items()})


def share_within(network: Network, limit: float, pairs: Flags | None = None) -> float:
    """The share of the carried trips whose c/t is at most `limit`."""
    ratio, trips = ratios(network, pairs)
    return float(trips[ratio <= limit + _ALLOWANCE].sum() / trips.sum()) if len(trips) else np.nan


def detour_curves(networks: Mapping[str, Network]) -> pd.DataFrame:
    """The cumulative distribution of c/t from 1 to 4, by trips and by pairs, over the pairs that all carry."""
    pairs, curves = shared_pairs(networks.values()), []
    for name, network in networks.items():
        ratio, trips = ratios(network, pairs)
        step = np.searchsorted(_CURVE + _ALLOWANCE, ratio)
        by_trips, by_pairs = (np.bincount(step, weights, len(_CURVE) + 1).cumsum() for weights in (trips, None))
        shares = {
            "share_of_trips": by_trips[:-1] / (by_trips[-1] or np.nan),
            "share_of_pairs": by_pairs[:-1] / (by_pairs[-1] or np.nan),
        }
        curves.append(pd.DataFrame({"network": name, "detour": _CURVE, **shares}))
    return pd.concat(curves, ignore_index=True)


def zone_means(problem: Problem, values: Floats, pairs: Flags) -> Floats:
    """For each zone, the mean of `values` (one for each of `pairs`) over the trips that start or end there."""
    ends, trips = np.concatenate(np.nonzero(pairs)), np.tile(problem.demand[pairs], 2)
    weight = np.bincount(ends, trips, problem.zones)
    return np.bincount(ends, trips * np.tile(values, 2), problem.zones) / np.where(weight > 0, weight, np.nan)


def zone_detours(network: Network) -> pd.DataFrame:
    """Each zone's mean c/t, over the trips that start or end there."""
    means = zone_means(network.problem, ratios(network)[0], _measurable(network, None))
    return pd.DataFrame({"zone": network.problem.zone_ids, "mean_detour": means})
