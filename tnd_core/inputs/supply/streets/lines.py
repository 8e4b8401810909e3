"""The lines of a file of streets that a bus may use, with their classes, directions and speeds."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import ChoiceError, InputError
from tnd_core.inputs.options import File, as_list, conditions
from tnd_core.inputs.places.features import read_features
from tnd_core.inputs.places.gis_layers import Area
from tnd_core.inputs.places.purposes import STREETS
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.supply.streets import osm, osm_files
from tnd_core.inputs.supply.streets.classes import class_column, no_roads
from tnd_core.inputs.supply.streets.crossroads import street_names
from tnd_core.inputs.supply.streets.directions import CLOSED, direction_columns, directions
from tnd_core.inputs.tables.archives import GB, unpack
from tnd_core.inputs.tables.context import Reading, pick
from tnd_core.inputs.tables.ids import loose_key
from tnd_core.model.geography import Shapes
from tnd_core.model.service import KM_IN_A_MILE
from tnd_core.phrases import counted, listing

MAX_BYTES = 2 * GB
MAX_VERTICES = 30_000_000
OTHER = "other"  # the class of a line that has none
OTHER_SPEED = 25.0  # km/h

_NONE = "none"
_SPEED_NAMES = "speed kmh kph speedkmh speedkph speedmph mph busspeed avgspeed speedlimit maxspeed velocidad"


@dataclass(frozen=True, eq=False)
class StreetLines:
    """Each array has an entry for each line. Those that are not `open` are there only to be counted."""

    file: str
    shapes: Shapes
    open: Flags
    classes: np.ndarray  # in lower case
    names: np.ndarray  # blank where a line has none
    direction: Ints  # 1 forward only, -1 backward only, 0 both ways
    speed: Floats  # km/h
    class_speeds: dict[str, float]
    from_osm: bool  # its classes are OpenStreetMap's
    noded: bool  # every junction is sure to be a shared vertex


def check_file_size(file: File) -> None:
    path = Path(file).expanduser()
    if path.is_file() and path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{path.name} holds over {MAX_BYTES // GB} GB, which is the limit for streets. Bring a smaller region."
        )


def read_street_file(
    file: File, area: Area, more_classes: Iterable[str], reading: Reading
) -> tuple[str, pd.DataFrame, Shapes, bool]:
    """The file's name, the attributes and shapes of its lines near `area`, and whether it is an OpenStreetMap extract.

    Of an extract, the usual classes of road are read, and `more_classes`.
    """
    check_file_size(file)
    extract = next((source for source in unpack(file, reading) if osm_files.is_osm(source)), None)
    if extract:
        check_file_size(extract.path)
        name = extract.name
        attributes, shapes = osm_files.read_ways(extract, area, more_classes, reading)
    else:
        features = read_features(file, STREETS, reading, area=area)
        name, attributes, shapes = features.name, features.attributes, features.shapes
        if not (shapely.get_dimensions(shapes) == 1).any():
            raise InputError(f"{name} holds no lines. Bring the roads' centrelines, or an OpenStreetMap extract.")
    shapes, row = shapely.get_parts(shapes, return_index=True)
    near = (shapely.get_dimensions(shapes) == 1) & shapely.intersects(shapely.box(*area), shapely.envelope(shapes))
    shapes = shapes[near]
    attributes = osm.with_single_values(osm.with_tags(attributes).iloc[row[near]].reset_index(drop=True))
    if shapely.get_num_coordinates(shapes).sum() > MAX_VERTICES:
        raise InputError(
            f"{name} has over {MAX_VERTICES:,} vertices near the zones, the limit. Bring only the main roads."
        )
    return name, attributes, shapes, extract is not None


def read_lines(file: File, area: Area, reading: Reading) -> StreetLines:
    wanted = [str(name).strip().lower() for name in as_list(reading.options["street_classes"])]
    name, attributes, shapes, extract = read_street_file(file, area, wanted, reading)

    def column(option: str, guess: str | None) -> pd.Series:
        """The cells in lower case, under the column's name. With no column, they are blank and have no name."""
        chosen = guess if extract else choose_column(attributes, option, guess, name, reading)
        cells = attributes[chosen] if chosen else pd.Series("", attributes.index)
        return cells.astype("str").str.lower().rename(chosen)

    classes = column("street_class", "highway" if extract else class_column(attributes))
    from_osm = extract or osm.are_classes(classes)
    one_way = osm.one_way_by_default(attributes, classes) if from_osm else np.zeros(len(shapes), bool)
    codes = column("street_direction", "oneway" if extract else _direction_column(attributes, name, reading))
    direction = directions(codes, one_way, name, from_osm)
    if not from_osm and (codes == "-1").any():
        reading.log.note(
            "one-way-against",
            "A direction of -1 was read as one-way, against the way in which the line is drawn.",
            f"{name}: {(codes == '-1').sum():,} of {len(codes):,} lines have -1 in '{codes.name}'. They were read as "
            "one-way, against the way in which they are drawn.",
            advice="If -1 means yes there, write it as yes.",
        )
    is_closed = direction == CLOSED
    direction = osm.for_buses(attributes, np.where(is_closed, 0, direction))
    is_open = np.zeros(0, bool)
    if len(shapes):
        by_tags = osm.open_to_buses(attributes, classes, wanted) if from_osm else None
        is_open = _open_lines(classes, wanted, by_tags, name, reading) & ~is_closed
    own_speeds = None
    if reading.options["unit"] == "min":
        own_speeds = column("street_speed", None if from_osm else _speed_column(attributes))
    speed, class_speeds = _speeds(classes, is_open, own_speeds, name, reading)
    return StreetLines(
        file=name,
        shapes=shapes,
        open=is_open,
        classes=classes.to_numpy(object),
        names=street_names(attributes),
        direction=direction,
        speed=speed,
        class_speeds=class_speeds,
        from_osm=from_osm,
        noded=extract,
    )


def choose_column(attributes: pd.DataFrame, option: str, guess: str | None, file: str, reading: Reading) -> str | None:
    chosen = reading.choose(option, [_NONE, *attributes.columns], guess or _NONE, file, "the column")
    return None if chosen == _NONE else chosen


def _direction_column(attributes: pd.DataFrame, file: str, reading: Reading) -> str | None:
    plain, doubtful = direction_columns(attributes)
    if doubtful and not (plain or reading.options["street_direction"]):
        message = f"{file}: going by its values, {listing(doubtful)} may say which streets are one-way."
        raise ChoiceError(message, "street_direction", [*doubtful, _NONE])
    return plain[0] if plain else None


def _speed_column(attributes: pd.DataFrame) -> str | None:
    by_key = {loose_key(name).replace(" ", ""): name for name in attributes.columns[::-1]}
    return next((by_key[word] for word in _SPEED_NAMES.split() if word in by_key), None)


def _open_lines(classes: pd.Series, wanted: list[str], by_tags: Flags | None, file: str, reading: Reading) -> Flags:
    """The lines that buses may use: by OpenStreetMap's tags, or else the `wanted` classes, or else all roads."""
    present = sorted(set(classes) - {""})
    if by_tags is not None:
        is_open = by_tags
    elif wanted:
        is_open = classes.isin([pick(name, present, "street_classes", file) for name in wanted]).to_numpy()
    else:
        is_open = ~classes.isin(no_roads(classes)).to_numpy()
        _tell_of_classes(classes, is_open, file, reading)
    if not is_open.any():
        raise ChoiceError(f"{file} has no streets of those classes that buses may use.", "street_classes", present)
    if present:
        chosen = tuple(sorted(set(classes[is_open]) - {""}))
        reading.log.choices["street_classes"] = Choice(tuple(present), chosen, guessed=not wanted)
    return is_open


def _tell_of_classes(classes: pd.Series, is_open: Flags, file: str, reading: Reading) -> None:
    advice, present = "To use other classes, name them with {street_classes}.", sorted(set(classes) - {""})
    if not is_open.all():
        kinds = listing(sorted(set(classes[~is_open])), 12)
        told = f"{file}: by '{classes.name}', {counted((~is_open).sum(), 'line is', 'lines are')} no road: {kinds}."
        reading.log.note("no-roads", told, advice=advice)
    elif len(present) > 1 and all(map(str.isdecimal, present)):
        told = f"{file}: every line was taken as a road, as the codes in '{classes.name}' do not say what they are."
        reading.log.note("class-codes", told, advice="To use only some, name them with {street_classes}.")


def _speeds(
    classes: pd.Series, is_open: Flags, own: pd.Series | None, file: str, reading: Reading
) -> tuple[Floats, dict[str, float]]:
    """The km/h of each line and of each class. The planner's for a class comes first, then a line's `own`, then the
    usual one."""
    classes = classes.where(classes != "", OTHER)
    usual = {name: float(osm.SPEEDS.get(name, OTHER_SPEED)) for name in sorted(set(classes[is_open]))}
    given = _given_speeds(list(usual), file, reading)
    is_given = classes.isin(given).to_numpy()
    speed = classes.map(usual).fillna(OTHER_SPEED).to_numpy(float)
    if own is not None and own.name is not None and len(own):
        digits = own.str.extract(r"^(\d+(?:[.,]\d+)?)")[0].str.replace(",", ".")
        number = pd.to_numeric(digits, errors="coerce").to_numpy(float)
        all_in_mph = "mph" in str(own.name).lower()
        number = number * np.where(own.str.contains("mph") | all_in_mph, KM_IN_A_MILE, 1)
        taken = (number > 0) & is_open & ~is_given
        source = f"'{own.name}', in mph" if all_in_mph else f"'{own.name}'"
        reading.log.note(
            "speeds-from-column",
            f"{file}: {taken.sum():,} of {is_open.sum():,} lines take their speed from {source}, and only the rest "
            "from their class.",
        )
        speed = np.where(number > 0, number, speed)
    speed = np.where(is_given, classes.map(given).to_numpy(float), speed)
    return speed, {name: given.get(name, usual[name]) for name in usual}


def _given_speeds(classes: list[str], file: str, reading: Reading) -> dict[str, float]:
    given = {}
    for name, values in conditions(reading.options["street_speeds"], classes).items():
        speed = float(pd.to_numeric(values[-1], errors="coerce"))
        if not 0 < speed < 1000:
            raise InputError(f"The speed for '{name}' must be a number above 0 km/h. Give one such as 30.")
        given[pick(name, sorted({*classes, *osm.SPEEDS}), "street_speeds", file)] = speed
    if given and reading.options["unit"] != "min":
        reading.log.warn(
            "street-speeds-not-used",
            "The streets' speeds were not used: distances are in km.",
            advice="For minutes, set {unit} to min.",
        )
    return given
