"""OpenStreetMap as XML, as its editors and Overpass write it.

GDAL reads this too. But it drives on ways that an editor has marked as deleted, loses those that come before their
nodes, and does not see the positions that Overpass writes inside a way.
"""

from array import array
from collections.abc import Container
from xml.parsers import expat

import numpy as np
import pandas as pd
import shapely

from tnd_core.errors import InputError
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets import osm
from tnd_core.inputs.tables.archives import Source
from tnd_core.model.geography import Shapes
from tnd_core.phrases import counted

_KEPT_TAGS = {"highway", *osm.TAGS}


class _Elements:
    """Collects the nodes, and the ways that are wanted."""

    def __init__(self, classes: Container[str]) -> None:
        self.node_ids, self.positions = array("q"), array("d")
        self.ways: dict[str, tuple[list[int], dict[str, str]]] = {}
        self._classes, self._way_id = classes, ""
        self._nodes: list[int] = []
        self._tags: dict[str, str] = {}

    def start(self, name: str, fields: dict[str, str]) -> None:
        is_deleted = fields.get("action") == "delete" or fields.get("visible") == "false"
        if name == "node" and not is_deleted:
            self._add_node(int(fields["id"]), fields)
        elif name == "way":
            self._way_id, self._nodes, self._tags = "" if is_deleted else fields["id"], [], {}
        elif name == "nd" and self._way_id:
            self._nodes.append(int(fields.get("ref") or -(2**62) - len(self.node_ids)))
            self._add_node(self._nodes[-1], fields)
        elif name == "tag" and self._way_id and fields.get("k") in _KEPT_TAGS:
            self._tags[fields["k"]] = fields.get("v", "")

    def end(self, name: str) -> None:
        if name == "way":
            if self._way_id and (self._tags.get("highway") in self._classes or self._tags.get("route") == osm.FERRY):
                self.ways[self._way_id] = self._nodes, self._tags
            self._way_id = ""

    def _add_node(self, node_id: int, fields: dict[str, str]) -> None:
        if "lon" in fields:
            self.node_ids.append(node_id)
            self.positions.extend((float(fields["lon"]), float(fields["lat"])))


def read_ways(source: Source, classes: Container[str], log: ReadLog) -> tuple[pd.DataFrame, Shapes]:
    """Their tags and lines. A way is cut wherever the file lacks one of its nodes."""
    elements, parser = _Elements(classes), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = elements.start, elements.end
    try:
        with source.path.open("rb") as file:
            parser.ParseFile(file)
        ways = list(elements.ways.values())
        wanted = np.array([node for nodes, _ in ways for node in nodes], np.int64)
    except OverflowError as error:
        raise ValueError(error) from None
    nodes = pd.DataFrame(np.array(elements.positions).reshape(-1, 2), np.array(elements.node_ids))
    points = nodes[~nodes.index.duplicated()].reindex(wanted).to_numpy()
    way = np.repeat(np.arange(len(ways)), [len(nodes) for nodes, _ in ways])
    is_known = (np.abs(points) <= [180, 90]).all(axis=1)
    if ways and not is_known.any():
        raise InputError(f"{source.name} has ways, but not their nodes. In Overpass, end the query with 'out geom;'.")
    if cut := len(np.unique(way[~is_known])):
        fault = (
            f"{counted(cut, 'street lacks', 'streets lack')} some nodes, as at an extract's edge. They were cut there."
        )
        log.note("ways-cut", f"{source.name}: {fault}")

    piece = np.cumsum((np.diff(way, prepend=-1) != 0) | ~is_known)
    is_kept = is_known & (np.bincount(piece, is_known)[piece] >= 2)
    _, firsts, piece = np.unique(piece[is_kept], return_index=True, return_inverse=True)
    shapes = shapely.linestrings(points[is_kept], indices=piece) if len(piece) else np.empty(0, object)
    return pd.DataFrame([ways[each][1] for each in way[is_kept][firsts]], range(len(firsts))), shapes
