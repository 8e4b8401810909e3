"""The streets and paths that are open to pedestrians."""

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.errors import InputError
from tnd_core.inputs.options import File, ReadOptions
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets import osm
from tnd_core.inputs.supply.streets.classes import class_column, no_roads, no_ways
from tnd_core.inputs.supply.streets.distances import area_around
from tnd_core.inputs.supply.streets.graph import StreetGraph
from tnd_core.inputs.supply.streets.lines import choose_column, read_street_file
from tnd_core.inputs.tables.context import start_reading
from tnd_core.model.door_to_door import Footpaths


def read_footpaths(file: File, points: Floats, options: ReadOptions, log: ReadLog) -> Footpaths:
    """Those around the points, in their largest connected part. One-way rules do not bind pedestrians."""
    with start_reading(options, log) as reading:
        name, attributes, shapes, is_extract = read_street_file(file, area_around(points), osm.FOOTPATHS, reading)
        column: str | None = "highway"
        if not is_extract:
            column = choose_column(attributes, "street_class", class_column(attributes), name, reading)
    if column and len(shapes):
        classes = attributes[column].astype("str").str.lower()
        if is_extract or osm.are_classes(classes):
            shapes = shapes[osm.open_to_pedestrians(attributes, classes)]
        elif no_roads(classes):
            shapes = shapes[~classes.isin(no_ways(classes))]
    refusal = InputError(f"The streets of {name} do not cover the timetable's stops. Bring streets for this city.")
    if not len(shapes):
        raise refusal

    graph = StreetGraph(shapes, np.zeros(len(shapes), np.int64), snap=not is_extract)
    first, last, km = graph.stretches(joins=np.zeros(0, np.int64))
    forward = first < last
    first, last, km = first[forward], last[forward], km[forward]
    if not len(first):
        raise refusal
    ends = np.unique(graph.vertex[np.column_stack([first, last])], return_inverse=True)[1].reshape(-1, 2)
    return Footpaths(graph.shapes(first, last), ends, 1000 * km)
