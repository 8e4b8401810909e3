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
    i, j = problem.position(a), problem.position(b)
    if i == j:
        raise InputError(f"A link needs two different zones, but both ends are '{problem.known.labels[i]}'.")
    return (i, j) if i < j else (j, i)


def link_name(problem: Problem, link: Link) -> str:
    return " – ".join(problem.known.labels[zone] for zone in link)


@dataclass(frozen=True, init=False, repr=False)
class Network:
    """Two-way links between a problem's zones. Passengers take the shortest path."""

    problem: Problem
    links: tuple[Link, ...]  # pairs of zone positions, the lower first, sorted

    def __init__(self, problem: Problem, links: Iterable[tuple[Zone, Zone]]) -> None:
        vars(self).update(problem=problem, links=tuple(sorted({link_between(problem, a, b) for a, b in links})))

    def __repr__(self) -> str:
        return f"Network({len(self.links)} links, {self.passenger_km:,.1f} passenger-{self.problem.unit})"

    @property
    def path_lengths(self) -> Floats:
        """The paper's c: the shortest path between each pair of zones, infinite where there is none."""
        return _path_finder(self.problem)(self.links)[0][:, : self.problem.zones]

    @cached_property
    def passenger_km(self) -> float:
        """Trips times path length, summed over the pairs that the network carries."""
        return float(np.vdot(self.problem.demand, np.where(carried(self), self.path_lengths, 0)))

    @cached_property
    def uncarried_trips(self) -> float:
        """Trips between zones that no path joins."""
        return float(self.problem.demand[~carried(self)].sum())

    @property
    def length_km(self) -> float:
        return float(link_lengths(self).sum())

    @cached_property
    def _directed_flows(self) -> Floats:
        return link_flows(link_array(self), predecessors(self), self.problem.demand)

    @cached_property
    def passengers(self) -> Floats:
        """Two-way passengers on each link, in the order of `links`."""
        both = self._directed_flows.sum(axis=1)
        both.setflags(write=False)
        return both

    def path(self, origin: Zone, destination: Zone) -> list[int]:
        """The positions of the zones passed from origin to destination; empty where there is no path."""
        start, end = self.problem.position(origin), self.problem.position(destination)
        if start >= self.problem.zones:
            raise InputError(f"No trips start at '{self.problem.known.labels[start]}', so no path does.")
        zones = path_back(predecessors(self)[start], end)
        return zones[::-1] if zones[-1] == start else []

    def outcome(self) -> Outcome:
        """The length of each trip, in the form in which designs are compared."""
        flows = Flows.between_zones(self.problem)
        lengths = self.path_lengths[flows.origin, flows.destination]
        return Outcome(Measure.DISTANCE, self.problem.unit, flows, lengths, self.length_km)

    def to_frame(self) -> pd.DataFrame:
        """One row a link, in the order of `links`."""
        ids, (a, b) = np.array(self.problem.known.ids, dtype=object), link_array(self).T
        distance, flows = self.problem.known.distance, self._directed_flows
        return pd.DataFrame(
            {
                "from_zone": pd.array(ids[a], dtype="str"),
                "to_zone": pd.array(ids[b], dtype="str"),
                "length_km": link_lengths(self),
                "passengers": self.passengers,
                "passenger_km": flows[:, 0] * distance[a, b] + flows[:, 1] * distance[b, a],
            }
        )

    def to_geodataframe(self) -> gpd.GeoDataFrame:
        """`to_frame` with a WGS84 line for each link, or no line where the zones have no positions."""
        geography = self.problem.known.geography
        lines = [None] * len(self.links) if geography is None else geography.lines(link_array(self))
        return gpd.GeoDataFrame(self.to_frame(), geometry=gpd.GeoSeries(lines), crs=WGS84)

    def to_networkx(self) -> "nx.Graph":
        """Nodes are zone positions, each with its `id`. An edge's `weight` is its length."""
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from((int(zone), {"id": self.problem.known.ids[zone]}) for zone in served_zones(self))
        for link, length, passengers in zip(self.links, link_lengths(self), self.passengers, strict=True):
            graph.add_edge(*link, weight=float(length), length_km=float(length), passengers=float(passengers))
        return graph


@once_per_problem
def _path_finder(problem: Problem) -> Callable[[tuple[Link, ...]], tuple[Floats, Ints]]:
    distance, origins = problem.known.distance, problem.zones

    @lru_cache(maxsize=10)  # paths take n x n memory, so only the networks in use keep theirs
    def find(links: tuple[Link, ...]) -> tuple[Floats, Ints]:
        lengths, before = shortest_paths(np.array(links, np.int64).reshape(-1, 2), distance, origins)
        lengths.setflags(write=False)
        return lengths, before

    return find


def predecessors(network: Network) -> Ints:
    """For each origin and zone, the zone before it on the path; negative where there is none."""
    return _path_finder(network.problem)(network.links)[1]


def carried(network: Network) -> Flags:
    return np.isfinite(network.path_lengths)


def link_array(network: Network) -> Ints:
    return np.array(network.links, dtype=np.int64).reshape(-1, 2)


def link_lengths(network: Network) -> Floats:
    distance, (a, b) = network.problem.known.distance, link_array(network).T
    return (distance[a, b] + distance[b, a]) / 2


def degrees(network: Network) -> Ints:
    return np.bincount(link_array(network).ravel(), minlength=len(network.problem.known.ids))


def served_zones(network: Network) -> Ints:
    """The designed zones, and any others that the network passes through."""
    return np.union1d(np.arange(network.problem.zones), link_array(network))
