"""What one more link would save.

Ridden from u to v, it saves the sum over i and j of d[i, j] * max(0, (c[i, j] - c[i, u]) - x),
where x = t[u, v] + c[v, j]. For fixed u and j that is convex in x, so the chords over a grid of
x lie on or above it. This bounds every link's saving in O(n^3); few then need the exact sum.
"""

import numpy as np

from tnd_core.compiled import Floats, Ints, kernel, unsigned

GRID = 64


@kernel
def bound_savings(
    paths_to: Floats,
    distance: Floats,
    starts: Ints,
    origins: Ints,
    trips: Floats,
    ends: Ints,
    bounds: Floats,
    grid: Floats,
) -> None:
    """Fill `bounds[u, v]` for each u in `ends`. `paths_to[j, i]` is c[i, j].

    Trips to j come from `origins[starts[j] : starts[j + 1]]`, and all of them have a path.
    """
    weight, value = grid[0], grid[1]
    for u in ends:
        to_u, link, bound = paths_to[u], distance[u], bounds[u]
        for j in range(len(starts) - 1):
            to_j = paths_to[j]
            widest = to_j[u]  # no trip gains more than c[u, j]
            if not 0 < widest < np.inf or starts[j] == starts[j + 1]:
                continue
            scale = GRID / widest
            for cell in range(GRID + 2):
                weight[cell] = value[cell] = 0.0
            for k in range(starts[j], starts[j + 1]):
                gain = (to_j[origins[k]] - to_u[origins[k]]) * scale
                if gain > 0:
                    cell = min(int(gain), GRID - 1)
                    weight[cell] += trips[k]
                    value[cell] += trips[k] * (gain - cell)
            # From the top down, `value` becomes the saving at each grid point.
            riders = 0.0
            for cell in range(GRID - 1, -1, -1):
                value[cell] += value[cell + 1] + riders
                riders += weight[cell]
            for v in range(len(link)):
                x = (link[v] + to_j[v]) * scale
                if x < GRID:
                    at = unsigned(x)
                    bound[v] += (value[at] + (x - at) * (value[at + unsigned(1)] - value[at])) / scale


@kernel
def saving(paths_to: Floats, starts: Ints, origins: Ints, trips: Floats, u: int, v: int, length: float) -> float:
    """The exact saving of a link ridden from u to v."""
    total, to_u = 0.0, paths_to[u]
    for j in range(len(starts) - 1):
        to_j = paths_to[j]
        onward = length + to_j[v]
        if onward < to_j[u]:
            for k in range(starts[j], starts[j + 1]):
                total += trips[k] * max(0.0, to_j[origins[k]] - to_u[origins[k]] - onward)
    return total
