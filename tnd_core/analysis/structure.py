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
    problem = network.problem
    known = len(problem.known.ids)
    trips = np.where(carried(network), problem.demand, 0) if network.uncarried_trips else problem.demand
    ends = np.pad(trips.sum(axis=0) + trips.sum(axis=1), (0, known - problem.zones))
    on_links = np.bincount(link_array(network).ravel(), np.repeat(network.passengers, 2), known)
    degree = degrees(network)
    # A trip that passes through a zone rides two of its links, and one that starts or ends there rides one.
    through = np.where(degree > 1, np.maximum(on_links - ends, 0) / 2, 0)
    zones = served_zones(network)
    columns = {
        "zone": named(problem, zones),
        "degree": degree[zones],
        "trips_through": through[zones],
        "trip_ends": ends[zones],
    }
    return pd.DataFrame(columns, index=zones)


def hubs(network: Network) -> pd.DataFrame:
    """List the zones with three links or more.

    Args:
        network: The network.

    Returns:
        A table with one row for each hub, indexed by position, and ranked by links and then by trips through.

        - `rank`: Its place, from 1.
        - `zone`: Its id.
        - `degree`: The number of its links.
        - `trips_through`: The trips that pass through it.
        - `trip_ends`: The carried trips that start or end there.
    """
    zones = zone_table(network)
    ranked = zones[zones["degree"] >= HUB_DEGREE].sort_values(
        ["degree", "trips_through"], ascending=False, kind="stable"
    )
    ranked.insert(0, "rank", np.arange(1, len(ranked) + 1))
    return ranked


def main_hubs(network: Network) -> list[int]:
    """The positions of those that maps name."""
    return hubs(network).index[:MAIN_HUBS].tolist()


def trunk_network(network: Network, share: float) -> Network:
    return Network(network.problem, [network.links[number] for number in trunk(network, share).index])


def link_table(network: Network, share: float = TRUNK_SHARE) -> pd.DataFrame:
    """The links, busiest first and indexed as in `network.links`, with those of the trunk marked."""
    if not 0 <= share <= 1:
        raise InputError(f"The trunk's share of passenger-km must be between 0 and 1, not {share}.")
    links = network.to_frame().sort_values("passengers", ascending=False, kind="stable")
    carried_before = links["passenger_km"].cumsum() - links["passenger_km"]
    return links.assign(trunk=carried_before < share * links["passenger_km"].sum() * (1 - 1e-12))


def trunk(network: Network, share: float = TRUNK_SHARE) -> pd.DataFrame:
    """List the busiest links, taken in order until they carry a share of all passenger-km.

    Args:
        network: The network.
        share: The share of passenger-km, from 0 to 1.

    Returns:
        A table with one row for each trunk link, the busiest first, indexed by its position in `network.links`.

        - `from_zone`, `to_zone`: The ids of its ends.
        - `length_km`: Its length, in the problem's unit.
        - `passengers`: The trips that ride it, both directions together.
        - `passenger_km`: The trips in each direction times that direction's length, summed.

    Raises:
        InputError: If `share` is not between 0 and 1.
    """
    links = link_table(network, share)
    return links[links["trunk"]].drop(columns="trunk")


def riders(network: Network, a: Zone, b: Zone) -> pd.DataFrame:
    """List the pairs of zones whose trips ride a link, in either direction.

    Args:
        network: The network.
        a: One end of the link, by id, name or position.
        b: Its other end.

    Returns:
        A table with one row for each ordered pair, most trips first. It is empty if the network has no such link.

        - `origin`, `destination`: The zones' ids.
        - `trips`: The trips from the one to the other.

    Raises:
        InputError: If a zone is unknown, or both ends are one zone.
    """
    problem = network.problem
    before = predecessors(network)
    i, j = link_between(problem, a, b)
    zones = np.arange(before.shape[1])
    rides = ((before == i) & (zones == j)) | ((before == j) & (zones == i))
    # A zone's path rides the link if that of any zone before it does. Each round looks twice as far back.
    back = np.where(before >= 0, before, zones)
    for _ in range(len(zones).bit_length()):
        rides = rides | np.take_along_axis(rides, back, 1)
        back = np.take_along_axis(back, back, 1)
    origin, destination = np.nonzero(rides[:, : problem.zones] & (problem.demand > 0))
    table = {
        "origin": named(problem, origin),
        "destination": named(problem, destination),
        "trips": problem.demand[origin, destination],
    }
    return pd.DataFrame(table).sort_values("trips", ascending=False, kind="stable", ignore_index=True)
