"""A grid of squares over a city."""

from dataclasses import dataclass

import numpy as np
import shapely

from tnd_core.compiled import Floats, Ints
from tnd_core.geodesy import metres_in_a_degree
from tnd_core.model.geography import Shapes

_SIDES = (50, 100, 150, 200, 250, 300, 400, 500, 750, 1000, 1500, 2000, 3000, 5000, 10_000, 50_000)  # metres


@dataclass(frozen=True)
class Squares:
    """A square is known by its column and row. They are square at `latitude`, with sides of `metres`."""

    metres: float
    latitude: float

    @classmethod
    def over(cls, points: Floats, most: int, least_metres: float = 0) -> "Squares":
        """The finest grid on which the points fill no more than `most` squares."""
        latitude = round(float(np.median(points[:, 1])))
        for side in _SIDES:
            grid = cls(side, latitude)
            if side >= least_metres and len(grid.holding(points)[0]) <= most:
                break
        return grid

    @property
    def degrees(self) -> Floats:
        return self.metres / metres_in_a_degree(self.latitude)

    def holding(self, points: Floats) -> tuple[Ints, Ints]:
        """The squares that hold any of the points, and which of those holds each."""
        cells = np.floor(points / self.degrees).astype(np.int64)
        _, first, which = np.unique(cells[:, 0] * 2**32 + cells[:, 1], return_index=True, return_inverse=True)
        return cells[first], which

    def centres(self, squares: Ints) -> Floats:
        return (squares + 0.5) * self.degrees

    def outlines(self, squares: Ints) -> Shapes:
        return shapely.box(*(squares * self.degrees).T, *((squares + 1) * self.degrees).T)
