"""Streets as a networkx graph with a node for every vertex: the plain twin of the street reader."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import networkx as nx
from pyproj import Geod

_GEOD = Geod(ellps="WGS84")


def street_graph(lines: Iterable[tuple[Sequence[tuple[float, float]], int]]) -> nx.DiGraph:
    """The largest strongly connected part. Each line is its points, and 1, -1 or 0 for its direction."""
    graph = nx.DiGraph()
    for points, direction in lines:
        for a, b in pairwise(points):
            km = _GEOD.inv(*a, *b)[2] / 1000
            if direction >= 0:
                graph.add_edge(a, b, weight=km)
            if direction <= 0:
                graph.add_edge(b, a, weight=km)
    return graph.subgraph(max(nx.strongly_connected_components(graph), key=len)).copy()


def street_km(graph: nx.DiGraph, joins: list[tuple[float, float]]) -> list[list[float]]:
    rows = (nx.single_source_dijkstra_path_length(graph, source) for source in joins)
    return [[lengths[target] for target in joins] for lengths in rows]
