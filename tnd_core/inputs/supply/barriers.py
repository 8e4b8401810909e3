"""Lines and polygons that no link may cross."""

from pathlib import Path
from typing import Unpack

import shapely

from tnd_core.errors import InputError
from tnd_core.inputs.options import File, ReadOptions, complete
from tnd_core.inputs.places.features import read_features
from tnd_core.inputs.places.roles import BARRIERS
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.tables.context import start_reading


def read_barriers(file: File, **options: Unpack[ReadOptions]) -> tuple[shapely.Geometry, ...]:
    """The lines and polygons of a GIS file, in WGS84, for `Rules(barriers=...)`."""
    return read_barriers_logged(file, complete(options), ReadLog())


def read_barriers_logged(file: File, options: ReadOptions, log: ReadLog) -> tuple[shapely.Geometry, ...]:
    with start_reading(options, log) as reading:
        shapes = read_features(file, BARRIERS, reading).shapes
    if not len(barriers := shapes[shapely.get_dimensions(shapes) > 0]):
        raise InputError(f"{Path(file).name} holds only points. A barrier is a line or a polygon.")
    return tuple(barriers)
