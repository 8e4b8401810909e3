"""The passenger-km that one more link would save: a bound for every link, and the exact figure for one.

Write c for the present shortest paths, d for the trips and t for a link's length. Ridden from u to v, a link saves the
sum over i and j of d[i, j] * max(0, (c[i, j] - c[i, u]) - x), where x = t[u, v] + c[v, j]. Doing that sum for every
link would take O(n^4). But for fixed u and j it is a convex function of x alone. So it is worked out on a grid of x,
and read off for each v along the chord between two grid points. That takes O(n^3), and few links then need the sum.

Invariant: a chord of a convex function lies on or above it, so no bound is below the true saving.
"""

import numpy as np

from tnd_core.compiled import Floats, Ints, kernel, unsigned

GRID = 64  # cells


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

    Trips to j come from `origins[starts[j] : starts[j + 1]]`, and all of them have a path. `trips` has their
    numbers. `bounds` must start at 0, and `grid` is scratch, with two rows of `GRID + 2`.
    """
    cell_trips, saved = grid[0], grid[1]
    for u in ends:
        to_u = paths_to[u]
        link_length = distance[u]
        bound = bounds[u]
        for j in range(len(starts) - 1):
            to_j = paths_to[j]
            largest_gain = to_j[u]  # no trip gains more than c[u, j]
            if not 0 < largest_gain < np.inf or starts[j] == starts[j + 1]:
                continue
            scale = GRID / largest_gain
            for cell in range(GRID + 2):
                cell_trips[cell] = saved[cell] = 0.0
            for k in range(starts[j], starts[j + 1]):
                gain = (to_j[origins[k]] - to_u[origins[k]]) * scale
                if gain > 0:
                    cell = min(int(gain), GRID - 1)
                    cell_trips[cell] += trips[k]
                    saved[cell] += trips[k] * (gain - cell)
            # From the top down, `saved` becomes the saving at each grid point.
            trips_above = 0.0
            for cell in range(GRID - 1, -1, -1):
                saved[cell] += saved[cell + 1] + trips_above
                trips_above += cell_trips[cell]
            for v in range(len(link_length)):
                x = (link_length[v] + to_j[v]) * scale
                if x < GRID:
                    at = unsigned(x)
                    bound[v] += (saved[at] + (x - at) * (saved[at + unsigned(1)] - saved[at])) / scale


@kernel
def saving(paths_to: Floats, starts: Ints, origins: Ints, trips: Floats, u: int, v: int, length: float) -> float:
    """The exact saving of a link ridden from u to v. The arrays are as for `bound_savings`."""
    to_u = paths_to[u]
    total = 0.0
    for j in range(len(starts) - 1):
        to_j = paths_to[j]
        onward = length + to_j[v]
        if onward < to_j[u]:
            for k in range(starts[j], starts[j + 1]):
                total += trips[k] * max(0.0, to_j[origins[k]] - to_u[origins[k]] - onward)
    return total
