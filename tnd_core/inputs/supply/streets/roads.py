"""The streets on which a changed route may leave today's."""

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.inputs.options import File, ReadOptions
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets.distances import area_around
from tnd_core.inputs.supply.streets.graph import StreetGraph
from tnd_core.inputs.supply.streets.lines import read_lines
from tnd_core.inputs.tables.context import start_reading
from tnd_core.model.door_to_door import Roads


def read_roads(file: File, points: Floats, options: ReadOptions, log: ReadLog) -> Roads | None:
    """Those around the points, in their largest connected part. None where a bus may use none."""
    with start_reading(options, log) as reading:
        lines = read_lines(file, area_around(points), reading)
    if not lines.open.any():
        return None
    graph = StreetGraph(lines.shapes[lines.open], lines.direction[lines.open], snap=not lines.noded)
    first, last, _ = graph.stretches(joins=np.zeros(0, np.int64))
    ends = np.unique(graph.vertex[np.column_stack([first, last])], return_inverse=True)[1].reshape(-1, 2)
    return Roads(graph.shapes(first, last), ends) if len(first) else None
