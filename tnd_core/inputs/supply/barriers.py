"""Lines and polygons that no link may cross."""

from pathlib import Path
from typing import Unpack

import shapely

from tnd_core.errors import InputError
from tnd_core.inputs.options import File, ReadOptions, complete
from tnd_core.inputs.places.features import read_features
from tnd_core.inputs.places.purposes import BARRIERS
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.tables.context import start_reading


def read_barriers(file: File, **options: Unpack[ReadOptions]) -> tuple[shapely.Geometry, ...]:
    """Read the lines and polygons that no link may cross, such as a river or a lake.

    Args:
        file: A GIS file, or a table with WKT. Its points are ignored.
        **options: Any of `ReadOptions`. Those that apply are `layer`, `crs` and `encoding`.

    Returns:
        The shapes, in WGS84 degrees, for `Rules(barriers=...)`.

    Raises:
        ChoiceError: The file has several layers, and `layer` must name one.
        InputError: The file or an option cannot be used, or the file holds only points.
    """
    return read_barriers_logged(file, complete(options), ReadLog())


def read_barriers_logged(file: File, options: ReadOptions, log: ReadLog) -> tuple[shapely.Geometry, ...]:
    with start_reading(options, log) as reading:
        shapes = read_features(file, BARRIERS, reading).shapes
    barriers = shapes[shapely.get_dimensions(shapes) > 0]
    if not len(barriers):
        raise InputError(f"{Path(file).name} holds only points. A barrier is a line or a polygon.")
    return tuple(barriers)
