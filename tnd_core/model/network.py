"""A set of links, and what follows from them: paths, flows and passenger-km."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import InputError
from tnd_core.model.geography import WGS84
from tnd_core.model.outcome import Flows, Measure, Outcome
from tnd_core.model.problem import Problem, Zone, once_per_problem
from tnd_core.passengers.paths import link_flows, path_back, shortest_paths

if TYPE_CHECKING:
    import networkx as nx

Link = tuple[int, int]


def link_between(problem: Problem, a: Zone, b: Zone) -> Link:
    """The positions of two different zones, the lower first."""
    i = problem.position(a)
    j = problem.position(b)
    if i == j:
        raise InputError(f"A link needs two different zones, but both ends are '{problem.known.labels[i]}'.")
    return (i, j) if i < j else (j, i)


def link_name(problem: Problem, link: Link) -> str:
    return " – ".join(problem.known.labels[zone] for zone in link)


@dataclass(frozen=True, init=False, repr=False)
class Network:
    """Two-way links between a problem's zones. Passengers take the shortest path, and transfers cost nothing.

    Args:
        problem: The city.
        links: Pairs of zones, each given by id, name or position. Their order and any repeats make no difference.

    Attributes:
        problem: The city.
        links: Pairs of zones' positions, the lower first, sorted.

    Raises:
        InputError: If a zone is unknown, or both ends of a link are one zone.
    """

    problem: Problem
    links: tuple[Link, ...]

    def __init__(self, problem: Problem, links: Iterable[tuple[Zone, Zone]]) -> None:
        distinct = {link_between(problem, a, b) for a, b in links}
        vars(self).update(problem=problem, links=tuple(sorted(distinct)))

    def __repr__(self) -> str:
        return f"Network({len(self.links)} links, {self.passenger_km:,.1f} passenger-{self.problem.unit})"

    @property
    def path_lengths(self) -> Floats:
        """The n × n shortest paths, in the problem's unit: the paper's c. It is infinite where there is no path."""
        lengths, _ = _path_finder(self.problem)(self.links)
        return lengths[:, : self.problem.zones]

    @cached_property
    def passenger_km(self) -> float:
        """Trips times path length, summed over the pairs that the network carries."""
        return float(np.vdot(self.problem.demand, np.where(carried(self), self.path_lengths, 0)))

    @cached_property
    def uncarried_trips(self) -> float:
        """The number of trips between zones that no path joins."""
        return float(self.problem.demand[~carried(self)].sum())

    @property
    def length_km(self) -> float:
        """The links' total length, in the problem's unit. Each counts the mean of its two directions."""
        return float(link_lengths(self).sum())

    @cached_property
    def _directed_flows(self) -> Floats:
        return link_flows(link_array(self), predecessors(self), self.problem.demand)

    @cached_property
    def passengers(self) -> Floats:
        """The trips that ride each link, both directions together, in the order of `links`."""
        both = self._directed_flows.sum(axis=1)
        both.setflags(write=False)
        return both

    def path(self, origin: Zone, destination: Zone) -> list[int]:
        """Find the shortest path between two zones.

        Args:
            origin: The zone where it starts.
            destination: The zone where it ends.

        Returns:
            The positions of the zones on the path, with both ends. The list is empty where there is no path.

        Raises:
            InputError: If a zone is unknown, or the origin was left out of the design for having no trips.
        """
        start = self.problem.position(origin)
        end = self.problem.position(destination)
        if start >= self.problem.zones:
            raise InputError(f"No trips start at '{self.problem.known.labels[start]}', so no path does.")
        zones = path_back(predecessors(self)[start], end)
        return zones[::-1] if zones[-1] == start else []

    def outcome(self) -> Outcome:
        """Put the network in the form in which designs are compared.

        Returns:
            The length of each trip's path, and the network's own length, in the problem's unit.
        """
        flows = Flows.between_zones(self.problem)
        lengths = self.path_lengths[flows.origin, flows.destination]
        return Outcome(Measure.DISTANCE, self.problem.unit, flows, lengths, self.length_km)

    def to_frame(self) -> pd.DataFrame:
        """List the links.

        Returns:
            A table with one row for each link, in the order of `links`.

            - `from_zone`, `to_zone`: The ids of its ends.
            - `length_km`: The mean of its two directions, in the problem's unit.
            - `passengers`: The trips that ride it, both directions together.
            - `passenger_km`: The trips in each direction times that direction's length, summed.
        """
        ids = np.array(self.problem.known.ids, dtype=object)
        distance = self.problem.known.distance
        a, b = link_array(self).T
        forward, backward = self._directed_flows.T
        return pd.DataFrame(
            {
                "from_zone": pd.array(ids[a], dtype="str"),
                "to_zone": pd.array(ids[b], dtype="str"),
                "length_km": link_lengths(self),
                "passengers": self.passengers,
                "passenger_km": forward * distance[a, b] + backward * distance[b, a],
            }
        )

    def to_geodataframe(self) -> gpd.GeoDataFrame:
        """List the links with their shapes.

        Returns:
            The table of `to_frame`, with one more column.

            - `geometry`: The link as a line in WGS84, along the streets if there are any. It is None where the zones
              have no coordinates.
        """
        geography = self.problem.known.geography
        lines = [None] * len(self.links) if geography is None else geography.lines(link_array(self))
        return gpd.GeoDataFrame(self.to_frame(), geometry=gpd.GeoSeries(lines), crs=WGS84)

    def to_networkx(self) -> "nx.Graph":
        """Convert the network to a networkx graph.

        Returns:
            An undirected graph. Its nodes are zones' positions, each with its `id`. Each edge has `passengers`, and its
            length in the problem's unit as both `weight` and `length_km`.
        """
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from((int(zone), {"id": self.problem.known.ids[zone]}) for zone in served_zones(self))
        for link, length, passengers in zip(self.links, link_lengths(self), self.passengers, strict=True):
            graph.add_edge(*link, weight=float(length), length_km=float(length), passengers=float(passengers))
        return graph


@once_per_problem
def _path_finder(problem: Problem) -> Callable[[tuple[Link, ...]], tuple[Floats, Ints]]:
    distance = problem.known.distance
    origins = problem.zones

    @lru_cache(maxsize=10)  # paths take n x n memory, so only the networks in use keep theirs
    def find(links: tuple[Link, ...]) -> tuple[Floats, Ints]:
        lengths, before = shortest_paths(np.array(links, np.int64).reshape(-1, 2), distance, origins)
        lengths.setflags(write=False)
        return lengths, before

    return find


def predecessors(network: Network) -> Ints:
    """For each origin and zone, the zone before it on the path; negative where there is none."""
    _, before = _path_finder(network.problem)(network.links)
    return before


def carried(network: Network) -> Flags:
    """For each pair of zones, whether a path joins them."""
    return np.isfinite(network.path_lengths)


def link_array(network: Network) -> Ints:
    """The links, as an array with two columns."""
    return np.array(network.links, dtype=np.int64).reshape(-1, 2)


def link_lengths(network: Network) -> Floats:
    """The mean of each link's two directions."""
    distance = network.problem.known.distance
    a, b = link_array(network).T
    return (distance[a, b] + distance[b, a]) / 2


def degrees(network: Network) -> Ints:
    """The number of links at each known zone."""
    return np.bincount(link_array(network).ravel(), minlength=len(network.problem.known.ids))


def served_zones(network: Network) -> Ints:
    """The designed zones, and any others that the network passes through."""
    return np.union1d(np.arange(network.problem.zones), link_array(network))
