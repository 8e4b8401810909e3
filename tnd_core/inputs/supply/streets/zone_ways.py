"""Where zones join the streets, and which streets the ways between them use."""

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.places.by_position import on_sphere
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets import osm
from tnd_core.inputs.supply.streets.backdrop import backdrop
from tnd_core.inputs.supply.streets.crossroads import main_crossroads
from tnd_core.inputs.supply.streets.graph import StreetGraph, km_between, lengths_km
from tnd_core.inputs.supply.streets.lines import StreetLines
from tnd_core.model.problem import Problem, located
from tnd_core.model.street_map import FREE_KM, OSM_CREDIT, StreetFacts, StreetMap
from tnd_core.model.zoned import is_only_a_number
from tnd_core.phrases import listing
from tnd_core.streets.routing import Arcs, arcs_of, between

_COVER_KM = 5.0
_MOST_UNCOVERED = 0.1  # of the zones
_CANDIDATES = 6  # the nearest points on a sphere, among which is the nearest on the ellipsoid


def not_covered(file: str, far: list[str] | tuple[str, ...], zones: int) -> InputError:
    return InputError(
        f"The streets of {file} do not cover the city: {len(far):,} of {zones:,} zones are over {_COVER_KM:g} km from "
        f"its connected streets ({listing(far, 3)}). Bring streets for all of it, and check their coordinate system."
    )


def _joins(graph: StreetGraph, main: Flags, nodes: Floats) -> tuple[Ints, Floats]:
    """For each zone, the nearest point on a main street if one is close, or else on any; and how far it is."""
    from scipy.spatial import KDTree

    def nearest(among: Flags, zones: Floats) -> tuple[Ints, Floats]:
        points = np.flatnonzero(among)
        tree = KDTree(on_sphere(*graph.points[points].T), balanced_tree=False, compact_nodes=False)
        ranks = list(range(1, min(len(points), _CANDIDATES) + 1))
        _, found = tree.query(on_sphere(*zones.T), ranks)
        few = points[found]
        km = km_between(np.repeat(zones, few.shape[1], axis=0), graph.points[few.ravel()]).reshape(few.shape)
        return few[np.arange(len(few)), km.argmin(axis=1)], km.min(axis=1)

    on_main = graph.connected & main[graph.line]
    if not on_main.any():
        return nearest(graph.connected, nodes)
    point, away = nearest(on_main, nodes)
    far = away > FREE_KM
    if far.any():
        point[far], away[far] = nearest(graph.connected, nodes[far])
    return point, away


def street_map(problem: Problem, lines: StreetLines, graph: StreetGraph, unit: str, log: ReadLog) -> StreetMap:
    classes, speed = lines.classes[lines.open], lines.speed[lines.open]
    nodes = located(problem, "streets").nodes
    point, away = _joins(graph, np.isin(classes, osm.MAIN), nodes)
    if (away[: problem.zones] > _COVER_KM).mean() > _MOST_UNCOVERED or not graph.used_km:
        far = [zone for zone, km in zip(problem.zone_names, away, strict=False) if km > _COVER_KM or not graph.used_km]
        raise not_covered(lines.file, far, problem.zones)
    first, last, km = graph.stretches(graph.vertex[point])
    cost = km if unit == "km" else 60 * km / speed[graph.line[first]]

    def numbered(arcs: Ints) -> tuple[Ints, Ints, Arcs]:
        """These arcs in the order of their tails, and the zones' junctions, with the junctions numbered from 0."""
        arcs = arcs[np.argsort(graph.vertex[first[arcs]], kind="stable")]
        vertices, numbers = np.unique(
            graph.vertex[np.concatenate([first[arcs], last[arcs], point])], return_inverse=True
        )
        tail, head, junction = np.split(numbers, [len(arcs), 2 * len(arcs)])
        return arcs, junction, arcs_of(len(vertices), tail, head, cost[arcs])

    def show_progress(share: float) -> None:
        log.progress(share, "Finding the ways between zones")

    every, junction, arcs = numbered(np.arange(len(first)))
    _, _, used = between(arcs, np.unique(junction), km[every], show_progress)
    kept, junction, arcs = numbered(every[used])
    shapes = graph.shapes(first[kept], last[kept])
    is_ferry = ~lines.open & (lines.classes == osm.FERRY)
    closed, ferries = (float(lengths_km(lines.shapes[each]).sum()) for each in (~lines.open & ~is_ferry, is_ferry))
    facts = StreetFacts(
        file=lines.file,
        unit=unit,
        km_cost=1.0 if unit == "km" else 60 / lines.class_speeds.get("residential", float(np.median(speed))),
        measures=True,
        used_km=graph.used_km,
        left_out_km={"closed to buses or of other classes": closed, "cut off from the rest": graph.cut_off_km}
        | ({"ferries": ferries} if ferries else {}),
        credit=OSM_CREDIT if lines.from_osm else "",
        speeds=lines.class_speeds if unit == "min" else {},
    )
    main_streets = [lines.shapes[lines.open][np.isin(classes, names)] for names in osm.BACKDROP]
    drawn = backdrop([*main_streets, shapes], nodes[: problem.zones])
    crossroads: tuple[str, ...] = ()
    if any(map(is_only_a_number, problem.known.labels)):
        crossroads = main_crossroads(located(problem, "streets"), graph, lines.names[lines.open], classes)
    return StreetMap(arcs, km[kept], shapes, drawn, junction, graph.points[point], away, facts, crossroads)
