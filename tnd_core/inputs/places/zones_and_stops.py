"""Zones or stops: features joined by their id, each with one node."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from tnd_core.compiled import Ints
from tnd_core.errors import InputError, listing
from tnd_core.geography import NO_SHAPE, WGS84, Geography, Shapes
from tnd_core.inputs.places.features import Features
from tnd_core.inputs.places.roles import Role
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.ids import loose_key, sorted_ids

MAX_ZONES = 10_000

_TOO_CLOSE, _FAR = 1e-4, 5.0  # degrees from the middle of the city


@dataclass(frozen=True, eq=False)
class Places:
    name: str  # of the file
    ids: tuple[str, ...]  # sorted
    geography: Geography
    platforms: dict[str, str] = field(default_factory=dict)  # where stations are the zones: the station of each


def id_columns(features: Features) -> list[str]:
    """The columns that could hold ids: not blank, and not measurements."""
    frame = features.attributes
    measured = [
        name for name in frame if frame[name].map(lambda cell: bool(re.fullmatch(r"-?\d+[.,]\d{4,}", cell))).any()
    ]
    return [name for name in frame if name not in measured and frame[name].ne("").any()]


def possible_ids(features: Features, given: str | None) -> set[str]:
    """Row numbers are left out unless they are `given` as the ids, or are all there is."""
    columns = [
        name for name in id_columns(features) if not _counts_rows(name) or name.casefold() == (given or "").casefold()
    ]
    return {loose_key(cell) for name in columns or id_columns(features) for cell in features.attributes[name] if cell}


def _counts_rows(name: str) -> bool:
    return loose_key(name).replace(" ", "").rstrip("0123456789") in words.ROW_COUNTER


def places(features: Features, role: Role, reading: Reading, labels: Collection[str] = ()) -> Places:
    """`labels` are the ids that another file uses; they show which column holds the ids here."""
    columns = list(features.attributes.columns)
    guess = None if reading.options.get(role.id_option) else _guess_id(features, labels)
    column = reading.choose(role.id_option, columns, guess, features.name, f"the column of {role.noun} ids")
    ids, shapes = features.attributes[column].to_numpy(), features.shapes
    platforms: dict[str, str] = {}
    if role.noun == "zone" and features.station is not None:
        ids, shapes, platforms = _stations(ids, shapes, features.station)
    if role.noun == "zone" and len(set(ids)) > MAX_ZONES:
        raise InputError(
            f"{features.name} has {len(set(ids)):,} zones, and the limit is {MAX_ZONES:,}. Cut it down to the "
            "study area, or choose a column of larger areas as the id."
        )
    shapes = _repaired(shapes, ids, features.name, role, reading)
    if blank := int(((ids == "") & ~shapely.is_missing(shapes)).sum()):
        reading.log.warn(f"{features.name}: {blank:,} feature(s) have no '{column}' and were left out.")
    usable = (ids != "") & ~shapely.is_missing(shapes)
    if unplaced := set(ids) - set(ids[usable]) - {""}:
        reading.log.warn(f"{features.name}: {listing(sorted(unplaced))} have no position and were left out.")

    members = pd.Series(ids[usable]).groupby(ids[usable]).indices
    ordered, shapes = sorted_ids(members), shapes[usable]
    if len(ordered) < (2 if role.noun == "zone" else 1):
        raise InputError(
            f"{features.name} has {len(ordered)} usable {role.noun}(s) by '{column}', and a network needs at least "
            "two. Check the file and the id column."
        )
    if repeated := [place for place in ordered if len(members[place]) > 1]:
        reading.log.warn(
            f"{features.name}: {len(repeated):,} id(s) are repeated ({listing(repeated, 10)}). "
            f"The features that share an id were joined into one {role.noun}."
        )
    joined = np.array([_joined(shapes[members[place]]) for place in ordered], dtype=object)
    found = Places(features.name, tuple(ordered), Geography(_nodes(joined), joined), platforms)
    if role.noun == "zone":
        _check_positions(found, reading)
    return found


def _stations(ids: np.ndarray, shapes: Shapes, station: Ints) -> tuple[np.ndarray, Shapes, dict[str, str]]:
    """A station with no id in this column takes that of its first platform."""
    names = ids.copy()
    for row in np.flatnonzero(ids != ""):
        names[station[row]] = names[station[row]] or ids[row]
    platforms = {name: whole for name, whole in zip(ids, names[station], strict=True) if name not in ("", whole)}
    rows = np.unique(station)
    return names[rows], shapes[rows], platforms


def _check_positions(zones: Places, reading: Reading) -> None:
    nodes = zones.geography.nodes
    degrees = np.hypot(*(nodes - np.median(nodes, axis=0)).T)
    if degrees.max() < _TOO_CLOSE and reading.options["distances"] is None:
        reading.log.warn(f"{zones.name}: all the zones lie within a few metres. Check its coordinate system.")
    if len(far := np.flatnonzero(degrees > max(_FAR, 50 * np.median(degrees)))):
        names = listing(zones.ids[zone] for zone in far)
        reading.log.warn(f"{zones.name}: {names} lie hundreds of km from the other zones. Check their coordinates.")


def _guess_id(features: Features, labels: Collection[str]) -> str | None:
    frame, columns = features.attributes, id_columns(features)
    distinct = {name: frame[name].nunique() / len(frame) for name in columns}
    wanted = {loose_key(label) for label in labels if label}
    keys = {name: frame[name].map(loose_key) for name in columns} if wanted else {}
    found = {name: len(wanted.intersection(column)) for name, column in keys.items()}
    if not any(found.values()):
        # The ids only label the zones then, so any column that tells them apart will do; names read best.
        unique = [name for name in columns if distinct[name] == 1] or [n for n in columns if distinct[n] > 0.9]
        named = [name for name in unique if words.suggests(name, words.PLACE)]
        worded = [name for name in named or unique if not frame[name].str.fullmatch(r"[\d.]*").all()]
        return next(iter(worded or named or unique), only(columns))

    rivals = [name for name in columns if found[name] >= 0.8 * max(found.values())]
    if not (rivals := [name for name in rivals if not _counts_rows(name)]):
        return only(columns)  # to match a row number unasked would be to match by position
    best = max(rivals, key=lambda name: (found[name], distinct[name]))
    rivals = [name for name in rivals if not keys[name].equals(keys[best]) and distinct[name] >= 0.8 * distinct[best]]
    # Two columns of numbers can both fit. Only a perfect fit beats another good one.
    return best if all(found[name] < found[best] == len(wanted) for name in rivals) else None


def _repaired(shapes: Shapes, ids: np.ndarray, file: str, role: Role, reading: Reading) -> Shapes:
    dimensions = shapely.get_dimensions(shapes)
    if dimensions.max() == 1:
        raise InputError(f"{file} holds lines, but {role.noun}s must be polygons or points. Choose another file.")
    invalid = np.flatnonzero((dimensions == 2) & ~shapely.is_valid(shapes))
    shapes = np.where(dimensions == 1, NO_SHAPE, shapes)
    if len(invalid):
        reading.log.note(f"{file}: the outlines of {listing(sorted(ids[invalid]))} were invalid, and were repaired.")
        shapes[invalid] = shapely.make_valid(shapes[invalid])
    for k in np.flatnonzero(shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION):
        shapes[k] = _joined(shapely.get_parts(shapes[k]))
    return shapes


def _joined(shapes: Shapes) -> shapely.Geometry:
    if len(shapes) == 1:
        return shapes[0]
    dimensions = shapely.get_dimensions(shapes)
    parts = sorted(shapes[dimensions == dimensions.max()], key=shapely.to_wkb)  # the file's order must not matter
    return shapely.union_all(parts)


def _nodes(shapes: Shapes) -> np.ndarray:
    nodes, spread = shapes.copy(), shapely.get_type_id(shapes) != shapely.GeometryType.POINT
    if spread.any():
        series = gpd.GeoSeries(shapes[spread], crs=WGS84)
        lon, lat = np.median(shapely.get_coordinates(shapely.centroid(shapes[spread])), axis=0)
        utm = (32601 if lat >= 0 else 32701) + int((lon + 180) % 360 // 6)
        nodes[spread] = series.to_crs(utm).centroid.to_crs(WGS84).to_numpy()
    return shapely.get_coordinates(nodes)
