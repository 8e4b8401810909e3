"""Hubs, the trunk, and who rides a link."""

import numpy as np
import pandas as pd

from tnd_core.analysis.pairs import named
from tnd_core.errors import InputError
from tnd_core.model.network import Network, carried, degrees, link_array, link_between, predecessors, served_zones
from tnd_core.model.problem import Zone
from tnd_core.model.rules import HUB_DEGREE
from tnd_core.model.settings import TRUNK_SHARE

MAIN_HUBS = 5


def zone_table(network: Network) -> pd.DataFrame:
    """One row a zone that the network serves, indexed by position."""
    problem, known = network.problem, len(network.problem.known.ids)
    trips = np.where(carried(network), problem.demand, 0) if network.uncarried_trips else problem.demand
    ends = np.pad(trips.sum(axis=0) + trips.sum(axis=1), (0, known - problem.zones))
    on_links = np.bincount(link_array(network).ravel(), np.repeat(network.passengers, 2), known)
    zones, degree = served_zones(network), degrees(network)
    through = np.where(degree > 1, np.maximum(on_links - ends, 0) / 2, 0)
    columns = {"degree": degree[zones], "trips_through": through[zones], "trip_ends": ends[zones]}
    return pd.DataFrame({"zone": named(problem, zones), **columns}, index=zones)


def hubs(network: Network) -> pd.DataFrame:
    """The zones with three links or more, ranked by links and then by the trips that pass through."""
    zones = zone_table(network)
    ranked = zones[zones["degree"] >= HUB_DEGREE].sort_values(
        ["degree", "trips_through"], ascending=False, kind="stable"
    )
    ranked.insert(0, "rank", np.arange(1, len(ranked) + 1))
    return ranked


def link_table(network: Network, share: float = TRUNK_SHARE) -> pd.DataFrame:
    """The links, busiest first and indexed as in `network.links`, with those of the trunk marked."""
    if not 0 <= share <= 1:
        raise InputError(f"The trunk's share of passenger-km must be between 0 and 1, not {share}.")
    links = network.to_frame().sort_values("passengers", ascending=False, kind="stable")
    carried_before = links["passenger_km"].cumsum() - links["passenger_km"]
    return links.assign(trunk=carried_before < share * links["passenger_km"].sum() * (1 - 1e-12))


def trunk(network: Network, share: float = TRUNK_SHARE) -> pd.DataFrame:
    """The busiest links, taken in order until they carry `share` of all passenger-km."""
    links = link_table(network, share)
    return links[links["trunk"]].drop(columns="trunk")


def riders(network: Network, a: Zone, b: Zone) -> pd.DataFrame:
    """The pairs whose trips ride the link a-b, most trips first."""
    problem, before = network.problem, predecessors(network)
    i, j = link_between(problem, a, b)
    zones = np.arange(before.shape[1])
    rides = ((before == i) & (zones == j)) | ((before == j) & (zones == i))
    # A zone's path rides the link if that of any zone before it does. Each round looks twice as far back.
    back = np.where(before >= 0, before, zones)
    for _ in range(len(zones).bit_length()):
        rides, back = rides | np.take_along_axis(rides, back, 1), np.take_along_axis(back, back, 1)
    origin, destination = np.nonzero(rides[:, : problem.zones] & (problem.demand > 0))
    table = {
        "origin": named(problem, origin),
        "destination": named(problem, destination),
        "trips": problem.demand[origin, destination],
    }
    return pd.DataFrame(table).sort_values("trips", ascending=False, kind="stable", ignore_index=True)
