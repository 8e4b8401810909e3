"""Each zone's main crossroads, by the names of its streets."""

import re

import numpy as np
import pandas as pd

from tnd_core.geodesy import metres_apart
from tnd_core.inputs.places.by_position import OUTSIDE, Locator
from tnd_core.inputs.supply.streets import osm
from tnd_core.inputs.supply.streets.graph import StreetGraph
from tnd_core.model.geography import Geography

_HEADING = re.compile(r"(full|street|str?|road|rd)?(name|nom|nome|nombre|naam)|street|road", re.IGNORECASE)
_RANKS = {name: len(osm.MAIN) - place for place, name in enumerate(osm.MAIN)} | {"trunk": len(osm.MAIN)}


def street_names(attributes: pd.DataFrame) -> np.ndarray:
    """Names change no figure, so where no column clearly holds them, there are none. Of a list, the first is taken."""
    columns = [name for name in attributes if _HEADING.fullmatch(re.sub(r"[ _]", "", str(name)))]
    if not columns:
        return np.full(len(attributes), "", object)
    which, cells = pd.factorize(attributes[columns[0]].fillna(""))
    names = (" ".join(re.split(r";|['\"], ", str(cell))[0].strip("[]'\" ").split()) for cell in cells)
    return np.array([name if re.search(r"[^\W\d_]", name) else "" for name in names], object)[which]


def main_crossroads(
    geography: Geography, graph: StreetGraph, names: np.ndarray, classes: np.ndarray
) -> tuple[str, ...]:
    """Where the two largest named streets of each zone meet; of equals, the nearest to its node. Or else blank."""
    points = np.flatnonzero((np.bincount(graph.vertex) > 1)[graph.vertex] & (names != "")[graph.line])
    street, spelled = pd.factorize(names)
    rank, lines = pd.Series(classes).map(_RANKS).fillna(0).to_numpy(), graph.line[points]
    ends = pd.DataFrame({"point": points, "vertex": graph.vertex[points], "street": street[lines], "rank": rank[lines]})
    ends = ends.sort_values("rank", ascending=False, kind="stable").drop_duplicates(["vertex", "street"])
    turn = ends.groupby("vertex").cumcount()
    crossings = ends[turn == 0].merge(ends[turn == 1], on="vertex", suffixes=("", "_across"))
    if crossings.empty:
        return ()
    at = graph.points[crossings["point"]]
    zone = Locator(geography).zones_at(*at.T)
    metres, size = metres_apart(at, geography.nodes[zone]), crossings["rank"] + crossings["rank_across"]
    crossings = crossings.assign(zone=zone).iloc[np.lexsort([metres, -size])].drop_duplicates("zone")
    found = [""] * len(geography.nodes)
    for each in crossings[crossings["zone"] != OUTSIDE].itertuples():
        found[each.zone] = f"{spelled[each.street]} & {spelled[each.street_across]}"
    return tuple(found)
