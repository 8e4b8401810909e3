"""Places with people and jobs, from points or polygons."""

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from tnd_core.compiled import Floats
from tnd_core.errors import InputError
from tnd_core.geodesy import nearest
from tnd_core.inputs.options import File, ReadOptions
from tnd_core.inputs.places import near_stops
from tnd_core.inputs.places.features import Features, read_features, warn_of_swap
from tnd_core.inputs.places.purposes import PLACES
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import Reading, start_reading
from tnd_core.inputs.tables.headings import is_figure
from tnd_core.inputs.tables.numbers import Cells, numbers
from tnd_core.inputs.tables.values import are_serial_numbers
from tnd_core.model.door_to_door import LandUse
from tnd_core.phrases import counted

MOST_PLACES = 100_000  # the work grows with their square
_MANY_PLACES = 20


def read_land_use(file: File, stops: Floats, options: ReadOptions, log: ReadLog) -> LandUse:
    """A polygon counts at its centre. `stops` are those of today's timetable."""
    with start_reading(options, log) as reading:
        features = read_features(file, PLACES, reading)
        placed = ~shapely.is_missing(features.shapes)
        points = shapely.get_coordinates(shapely.centroid(features.shapes[placed]))
        if near_stops.are_swapped(points, stops):
            warn_of_swap(features.name, reading)
            points = points[:, ::-1]
        near_stops.check_near(points, stops, f"the places of {features.name}")
        people = _counts(features, "people", words.PEOPLE, reading)[placed]
        jobs = _counts(features, "jobs", words.JOBS, reading)[placed]

    if len(points) > MOST_PLACES:
        raise InputError(
            f"{features.name} has {len(points):,} places, and the limit is {MOST_PLACES:,}. Cut it down to the city, "
            "or use larger areas."
        )
    if not placed.all():
        fault = f"{counted((~placed).sum(), 'place has', 'places have')} no position, and so no part in the figures."
        log.warn("places-without-position", fault, f"{features.name}: {fault}")
    if far := (nearest(points, stops)[0] > near_stops.SAME_CITY).sum():
        fault = f"{counted(far, 'place is', 'places are')} over 50 km from any stop, and still in the means."
        log.warn("places-far-away", fault, f"{features.name}: {fault}", advice="Cut the file down to the city.")
    points = np.ascontiguousarray(points)
    return LandUse(points, people.reset_index(drop=True), jobs.reset_index(drop=True), tuple(log.notices))


def _counts(features: Features, option: str, likely: words.Words, reading: Reading) -> pd.DataFrame:
    """Each column is reported under its own name, so a guess may take every one that fits."""
    names = list(features.attributes)
    unlikely = words.IDENTIFIER - {"no"} | words.RATE | words.KIND | {"size", "change", "growth"}
    guess = [name for name in names if words.suggests(name, likely) and not words.suggests(name, unlikely)]
    guess = [name for name in guess if not words.names_a_label(name) and _may_count(features.attributes[name].tolist())]
    chosen = reading.choose_several(option, names, guess or None, features.name, f"the columns of {option}")
    return pd.DataFrame({name: _numbers(features, name, reading) for name in chosen})


def _may_count(cells: list[str]) -> bool:
    return any(map(is_figure, cells)) and not are_serial_numbers(cells, _MANY_PLACES)


def _numbers(features: Features, column: str, reading: Reading) -> Floats:
    database, texts = reading.database, features.attributes[column].tolist()
    view = database.add(pa.table({"place": np.arange(len(texts)), "cell": pa.array(texts, pa.string())}))
    cells = Cells(view, "cell", features.name, features.delimiter, lambda n: f"'{column}', data row {n + 1}")
    sql, _ = numbers(cells, reading, counts=True)
    rows = database.rows(f"SELECT {sql} FROM {view} ORDER BY place", cells.file)
    values = np.array(rows, float).ravel()
    if blanks := np.isnan(values).sum():
        fault = f"'{column}' is blank in {counted(blanks, 'place')}. A blank adds nothing."
        reading.log.warn("blank-numbers", fault, f"{features.name}: {fault}")
    if not np.nansum(values):
        raise InputError(f"{features.name}: '{column}' is 0 or blank in every place. Choose another column.")
    return np.nan_to_num(values)
