"""The lines of a file of streets that a bus may use, with their classes, directions and speeds."""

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
from tnd_core.inputs.places.roles import STREETS
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.supply.streets import osm
from tnd_core.inputs.tables.archives import GB, unpack
from tnd_core.inputs.tables.context import Reading, pick
from tnd_core.inputs.tables.ids import loose_key
from tnd_core.model.geography import Shapes
from tnd_core.phrases import listing

MAX_BYTES, MAX_VERTICES = 2 * GB, 30_000_000
OTHER, OTHER_SPEED = "other", 25.0

_NONE = "none"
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


def read_lines(file: File, area: Area, reading: Reading) -> StreetLines:
    check_file_size(file)
    wanted = [str(name).strip().lower() for name in as_list(reading.options["street_classes"])]
    extract = next((source for source in unpack(file, reading) if osm.is_osm(source)), None)
    if extract:
        check_file_size(extract.path)
        name, (attributes, shapes) = extract.name, osm.read_ways(extract, area, wanted, reading)
    else:
        features = read_features(file, STREETS, reading, area=area)
        name, attributes, shapes = features.name, features.attributes, features.shapes
        if not (shapely.get_dimensions(shapes) == 1).any():
            raise InputError(f"{name} holds no lines. Bring the roads' centrelines, or an OpenStreetMap extract.")
    shapes, row = shapely.get_parts(shapes, return_index=True)
    near = (shapely.get_dimensions(shapes) == 1) & shapely.intersects(shapely.box(*area), shapely.envelope(shapes))
    shapes, attributes = shapes[near], osm.with_tags(attributes).iloc[row[near]].reset_index(drop=True)
    if shapely.get_num_coordinates(shapes).sum() > MAX_VERTICES:
        raise InputError(
            f"{name} has over {MAX_VERTICES:,} vertices near the zones, the limit. Bring only the main roads."
        )

    def column(option: str, in_osm: str | None, guess: bool = True) -> pd.Series:
        chosen = in_osm if extract else _choose(attributes, option, name, reading, guess)
        cells = attributes[chosen] if chosen else pd.Series("", attributes.index)
        return cells.astype("str").str.lower().rename(chosen)

    classes = column("street_class", "highway")
    from_osm = bool(extract) or osm.are_classes(classes)
    direction = _directions(
        column("street_direction", "oneway"), osm.one_way_by_default(attributes, classes) & from_osm, name, from_osm
    )
    direction[osm.two_way_for_buses(attributes)] = 0
    if not len(shapes):
        open_ = np.zeros(0, bool)
    else:
        open_ = _chosen(
            classes, wanted, osm.open_to_buses(attributes, classes, wanted) if from_osm else None, name, reading
        )
    own = column("street_speed", None, not from_osm) if reading.options["unit"] == "min" else classes[:0]
    speed, class_speeds = _speeds(classes, open_, own, name, reading)
    return StreetLines(
        name, shapes, open_, classes.to_numpy(object), direction, speed, class_speeds, from_osm, bool(extract)
    )


def _choose(attributes: pd.DataFrame, option: str, file: str, reading: Reading, guess: bool) -> str | None:
    by_key = {loose_key(name).replace(" ", ""): name for name in attributes.columns[::-1]}
    likely = next((by_key[word] for word in _NAMES[option].split() if word in by_key and guess), _NONE)
    chosen = reading.choose(option, [_NONE, *attributes.columns], likely, file, "the column")
    return None if chosen == _NONE else chosen


def _chosen(classes: pd.Series, wanted: list[str], by_tags: Flags | None, file: str, reading: Reading) -> Flags:
    present = sorted(set(classes) - {""})
    if wanted and by_tags is None:
        wanted = [pick(name, present, "street_classes", file) for name in wanted]
    open_ = by_tags if by_tags is not None else classes.isin(wanted).to_numpy() | (not wanted)
    if not open_.any():
        raise ChoiceError(f"{file} has no streets of those classes that buses may use.", "street_classes", present)
    if present:
        chosen = tuple(sorted(set(classes[open_]) - {""}))
        reading.log.choices["street_classes"] = Choice(tuple(present), chosen, guessed=not wanted)
    return open_


def _directions(cells: pd.Series, by_default: Flags, file: str, from_osm: bool) -> Ints:
    meanings = {word: way for way, words in _DIRECTIONS.items() for word in words.split()}
    words = cells.str.replace(r"(?<=\w)[ _-]+", "", regex=True)
    if set(words) - {""} == {"t", "f"} and not from_osm:
        raise InputError(
            f"{file}: T and F in '{cells.name}' may mean true and false, or the two directions. "
            "Write them as yes, -1 and no, or set --street-direction to none."
        )
    if "ft" in set(words) and "n" in set(words):
        raise InputError(
            f"{file}: beside FT, N in '{cells.name}' may mean closed or two-way. Take those lines out, or write no."
        )
    if not from_osm and len(unknown := sorted(set(cells[~words.isin(["", *meanings])]))):
        raise InputError(
            f"{file}: {listing(unknown)} in '{cells.name}' is no direction. Use yes, -1 and no, or FT, TF and B; "
            "or set --street-direction to another column, or to none."
        )
    return words.map(meanings).fillna(pd.Series(by_default.astype(int), words.index)).to_numpy(np.int64, copy=True)


def _speeds(
    classes: pd.Series, open_: Flags, own: pd.Series, file: str, reading: Reading
) -> tuple[Floats, dict[str, float]]:
    """The planner's speed for a class comes first, then a line's own, then the usual one."""
    named = classes.where(classes != "", OTHER)
    speeds, given = {name: float(osm.SPEEDS.get(name, OTHER_SPEED)) for name in sorted(set(named[open_]))}, {}
    for name, values in conditions(reading.options["street_speeds"], list(speeds)).items():
        speed = float(pd.to_numeric(values[-1], errors="coerce"))
        if not 0 < speed < 1000:
            raise InputError(f"The speed for '{name}' must be a number above 0 km/h. Give one such as 30.")
        given[pick(name, sorted({*speeds, *osm.SPEEDS}), "street_speeds", file)] = speed
    if given and reading.options["unit"] != "min":
        reading.log.warn("The streets' speeds were not used: distances are in km. For minutes, set --unit to min.")
    speed = named.map(speeds).fillna(OTHER_SPEED).to_numpy(float)
    if own.name is not None and len(own):
        number = pd.to_numeric(
            own.str.extract(r"^(\d+(?:[.,]\d+)?)")[0].str.replace(",", "."), errors="coerce"
        ).to_numpy(float)
        number = number * np.where(own.str.contains("mph") | ("mph" in str(own.name).lower()), 1.609344, 1)
        taken = (number > 0) & open_ & ~named.isin(given).to_numpy()
        reading.log.note(
            f"{file}: {taken.sum():,} of {open_.sum():,} lines take their speed from '{own.name}'"
            f"{', in mph' * ('mph' in str(own.name).lower())}, and only the rest from their class."
        )
        speed = np.where(number > 0, number, speed)
    speed = np.where(named.isin(given), named.map(given).to_numpy(float), speed)
    return speed, {name: given.get(name, usual) for name, usual in speeds.items()}
