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
from tnd_core.inputs.supply.streets import osm
from tnd_core.inputs.tables.archives import GB, unpack
from tnd_core.inputs.tables.context import Reading, pick
from tnd_core.inputs.tables.ids import loose_key
from tnd_core.model.geography import Shapes
from tnd_core.phrases import listing

MAX_BYTES = 2 * GB
MAX_VERTICES = 30_000_000
OTHER = "other"  # the class of a line that has none
OTHER_SPEED = 25.0  # km/h

_NONE = "none"
_KM_IN_A_MILE = 1.609344
_NAMES = {
    "street_class": "highway fclass class roadclass funcclass functionalclass roadtype hierarchy category type klasse",
    "street_direction": "oneway direction dir trafdir traveldir dirtravel traveldirection flow sentido",
    "street_speed": "speed kmh kph speedkmh speedkph speedmph mph busspeed avgspeed speedlimit maxspeed velocidad",
}
_DIRECTIONS = {
    1: "yes y true 1 f ft forward forwards oneway with along sim si ja oui",
    -1: "-1 t tf reverse backward backwards against",
    0: "no n false 0 b both twoway tw bidirectional reversible alternating nao nein non",
}


@dataclass(frozen=True, eq=False)
class StreetLines:
    """Each array has an entry for each line. Those that are not `open` are there only to be counted."""

    file: str
    shapes: Shapes
    open: Flags
    classes: np.ndarray  # in lower case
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
    extract = next((source for source in unpack(file, reading) if osm.is_osm(source)), None)
    if extract:
        check_file_size(extract.path)
        name = extract.name
        attributes, shapes = osm.read_ways(extract, area, more_classes, reading)
    else:
        features = read_features(file, STREETS, reading, area=area)
        name, attributes, shapes = features.name, features.attributes, features.shapes
        if not (shapely.get_dimensions(shapes) == 1).any():
            raise InputError(f"{name} holds no lines. Bring the roads' centrelines, or an OpenStreetMap extract.")
    shapes, row = shapely.get_parts(shapes, return_index=True)
    near = (shapely.get_dimensions(shapes) == 1) & shapely.intersects(shapely.box(*area), shapely.envelope(shapes))
    shapes = shapes[near]
    attributes = osm.with_tags(attributes).iloc[row[near]].reset_index(drop=True)
    if shapely.get_num_coordinates(shapes).sum() > MAX_VERTICES:
        raise InputError(
            f"{name} has over {MAX_VERTICES:,} vertices near the zones, the limit. Bring only the main roads."
        )
    return name, attributes, shapes, extract is not None


def read_lines(file: File, area: Area, reading: Reading) -> StreetLines:
    wanted = [str(name).strip().lower() for name in as_list(reading.options["street_classes"])]
    name, attributes, shapes, extract = read_street_file(file, area, wanted, reading)

    def column(option: str, in_osm: str | None, *, guess: bool = True) -> pd.Series:
        """The cells in lower case, under the column's name. With no column, they are blank and have no name."""
        chosen = in_osm if extract else choose_column(attributes, option, name, reading, guess)
        cells = attributes[chosen] if chosen else pd.Series("", attributes.index)
        return cells.astype("str").str.lower().rename(chosen)

    classes = column("street_class", "highway")
    from_osm = extract or osm.are_classes(classes)
    one_way = osm.one_way_by_default(attributes, classes) if from_osm else np.zeros(len(shapes), bool)
    direction = _directions(column("street_direction", "oneway"), one_way, name, from_osm)
    direction[osm.two_way_for_buses(attributes)] = 0
    is_open = np.zeros(0, bool)
    if len(shapes):
        by_tags = osm.open_to_buses(attributes, classes, wanted) if from_osm else None
        is_open = _open_lines(classes, wanted, by_tags, name, reading)
    own_speeds = None
    if reading.options["unit"] == "min":
        own_speeds = column("street_speed", None, guess=not from_osm)
    speed, class_speeds = _speeds(classes, is_open, own_speeds, name, reading)
    return StreetLines(
        file=name,
        shapes=shapes,
        open=is_open,
        classes=classes.to_numpy(object),
        direction=direction,
        speed=speed,
        class_speeds=class_speeds,
        from_osm=from_osm,
        noded=extract,
    )


def choose_column(attributes: pd.DataFrame, option: str, file: str, reading: Reading, guess: bool) -> str | None:
    likely = _NONE
    if guess:
        by_key = {loose_key(name).replace(" ", ""): name for name in attributes.columns[::-1]}  # the first one wins
        likely = next((by_key[word] for word in _NAMES[option].split() if word in by_key), _NONE)
    chosen = reading.choose(option, [_NONE, *attributes.columns], likely, file, "the column")
    return None if chosen == _NONE else chosen


def _open_lines(classes: pd.Series, wanted: list[str], by_tags: Flags | None, file: str, reading: Reading) -> Flags:
    """The lines that buses may use: by OpenStreetMap's tags, or else those of the `wanted` classes, or else all."""
    present = sorted(set(classes) - {""})
    if by_tags is not None:
        is_open = by_tags
    elif wanted:
        is_open = classes.isin([pick(name, present, "street_classes", file) for name in wanted]).to_numpy()
    else:
        is_open = np.ones(len(classes), bool)
    if not is_open.any():
        raise ChoiceError(f"{file} has no streets of those classes that buses may use.", "street_classes", present)
    if present:
        chosen = tuple(sorted(set(classes[is_open]) - {""}))
        reading.log.choices["street_classes"] = Choice(tuple(present), chosen, guessed=not wanted)
    return is_open


def _directions(cells: pd.Series, by_default: Flags, file: str, from_osm: bool) -> Ints:
    meanings = {word: way for way, words in _DIRECTIONS.items() for word in words.split()}
    words = cells.str.replace(r"(?<=\w)[ _-]+", "", regex=True)
    if set(words) - {""} == {"t", "f"} and not from_osm:
        raise InputError(
            f"{file}: T and F in '{cells.name}' may mean true and false, or the two directions.",
            advice="Write them as yes, -1 and no, or set {street_direction} to none.",
        )
    if "ft" in set(words) and "n" in set(words):
        raise InputError(
            f"{file}: beside FT, N in '{cells.name}' may mean closed or two-way. Take those lines out, or write no."
        )
    unknown = sorted(set(cells[~words.isin(["", *meanings])]))
    if unknown and not from_osm:
        raise InputError(
            f"{file}: {listing(unknown)} in '{cells.name}' is no direction.",
            advice="Use yes, -1 and no, or FT, TF and B; or set {street_direction} to another column, or to none.",
        )
    return words.map(meanings).fillna(pd.Series(by_default.astype(int), words.index)).to_numpy(np.int64, copy=True)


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
        number = number * np.where(own.str.contains("mph") | all_in_mph, _KM_IN_A_MILE, 1)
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
