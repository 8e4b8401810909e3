"""The main streets, as few and as simple lines as a map needs."""

import cmath
from collections import defaultdict

import numpy as np
import shapely

from tnd_core.compiled import Floats
from tnd_core.model.geography import Shapes

_MOST_POINTS = 12_000
_MOST_LINES = 60_000


def backdrop(choices: list[Shapes], nodes: Floats) -> shapely.Geometry:
    """The first choice of streets that a map can draw quickly. The last is those that links can use."""
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    width = max((high - low).max(), 0.02)
    west, south = low - 0.6 * width
    east, north = high + 0.6 * width
    drawn = shapely.MultiLineString()
    for shapes in choices:
        if not len(shapes):
            continue
        merged = _strokes(shapes[np.argsort(-shapely.length(shapes), kind="stable")[:_MOST_LINES]])
        clipped = shapely.clip_by_rect(merged, west, south, east, north)
        drawn = shapely.simplify(clipped, width / 2500, preserve_topology=False)
        if shapely.get_num_coordinates(drawn) <= _MOST_POINTS:
            break
    parts = shapely.get_parts(drawn)
    parts = parts[np.argsort(-shapely.length(parts), kind="stable")]
    return shapely.MultiLineString(list(parts[shapely.get_num_coordinates(parts).cumsum() <= _MOST_POINTS]))


def _strokes(shapes: Shapes) -> shapely.MultiLineString:
    """Lines laid end to end, each going on into the one that turns least. Only long lines can be simplified."""
    points, line = shapely.get_coordinates(shapes, return_index=True)
    # Points are complex numbers here, so that the angle of a turn is the phase of a product.
    parts = np.split(points @ [1, 1j], np.flatnonzero(np.diff(line)) + 1)
    starting: dict[complex, list[tuple[int, int]]] = defaultdict(list)  # at each end: the parts, and their direction
    for number, part in enumerate(parts):
        starting[part[0]].append((number, 1))
        starting[part[-1]].append((number, -1))
    strokes = []
    unused = set(range(len(parts)))
    for number, part in enumerate(parts):
        if number not in unused:
            continue
        unused.remove(number)
        stroke = part.tolist()
        for _ in range(2):  # extend one end, and then the other
            while ways := [(k, parts[k][::step]) for k, step in starting[stroke[-1]] if k in unused]:
                heading = (stroke[-1] - stroke[-2]).conjugate()
                turns = [abs(cmath.phase((way[1] - way[0]) * heading)) for _, way in ways]
                taken, onward = ways[np.argmin(turns)]
                unused.remove(taken)
                stroke += onward[1:].tolist()
            stroke.reverse()
        strokes.append(np.column_stack([np.real(stroke), np.imag(stroke)]))
    return shapely.MultiLineString(strokes)
