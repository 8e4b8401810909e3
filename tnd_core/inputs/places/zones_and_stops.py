"""Zones or stops: features joined by their id, each with one node."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Geod

from tnd_core.compiled import Flags, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.places.features import Features
from tnd_core.inputs.places.id_columns import guess_id
from tnd_core.inputs.places.name_columns import zone_names
from tnd_core.inputs.places.roles import Role
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.ids import loose_key, sorted_ids
from tnd_core.model.geography import WGS84, Geography, Shapes
from tnd_core.model.problem import MAX_ZONES, MOST_EMPTY_ZONES
from tnd_core.phrases import counted, listing

MAX_IN_A_FILE = 250_000  # zones to choose from

_ONE_PLACE_KM = 2.0  # between points that share an id
_MARGIN = 0.1  # of the city's width
_TOO_CLOSE, _FAR = 1e-4, 5.0  # degrees from the middle of the city


@dataclass(frozen=True, eq=False)
class Places:
    name: str  # of the file
    ids: tuple[str, ...]  # sorted
    geography: Geography
    platforms: dict[str, str] = field(default_factory=dict)  # where stations are the zones: the station of each
    names: dict[str, str] = field(default_factory=dict)  # by id


def places(features: Features, role: Role, reading: Reading, labels: Collection[str] = ()) -> Places:
    """`labels` are the ids that another file uses; they show which column holds the ids here."""
    columns = list(features.attributes.columns)
    guess = None if reading.options.get(role.id_option) else guess_id(features, labels)
    column = reading.choose(role.id_option, columns, guess, features.name, f"the column of {role.noun} ids")
    ids, shapes = features.attributes[column].to_numpy(), features.shapes
    platforms: dict[str, str] = {}
    if role.noun == "zone" and features.station is not None:
        ids, shapes, platforms = _stations(ids, shapes, features.station)
    if role.noun == "zone" and len(set(ids)) > MAX_IN_A_FILE:
        raise InputError(
            f"{features.name} has {len(set(ids)):,} zones, and the limit is {MAX_IN_A_FILE:,}. Cut it down to the "
            "study area, or choose a column of larger areas as the id."
        )
    if (lines := shapely.get_dimensions(shapes) == 1).all():
        raise InputError(
            f"{features.name} holds lines, but {role.noun}s must be polygons or points. Choose another file."
        )
    if lines.any():
        reading.log.note(f"{features.name}: its lines are no {role.noun}s, and were left out.")
    ids = ids[~lines]
    shapes = _repaired(shapes[~lines], ids, features.name, reading)
    if blank := int(((ids == "") & ~shapely.is_missing(shapes)).sum()):
        reading.log.warn(f"{features.name}: left out {counted(blank, 'feature')} with no '{column}'.")
    usable = (ids != "") & ~shapely.is_missing(shapes)
    if unplaced := set(ids) - set(ids[usable]) - {""}:
        reading.log.warn(f"{features.name}: {listing(sorted(unplaced))} have no position and were left out.")

    ids, shapes = pd.Series(ids[usable]), shapes[usable]
    rows = dict(zip(ids.tolist(), range(len(ids)), strict=True))
    shared = {place: shapes[group.index] for place, group in ids[ids.duplicated(keep=False)].groupby(ids)}
    for place in _too_far_apart(shared, features.name, role, labels, reading):
        del rows[place], shared[place]
    ordered = sorted_ids(rows)
    if len(ordered) < (2 if role.noun == "zone" else 1):
        raise InputError(
            f"{features.name} has {counted(len(ordered), f'usable {role.noun}')} by '{column}', and a network needs "
            "at least "
            "two. Check the file and the id column."
        )
    if repeated := [place for place in ordered if place in shared]:
        reading.log.warn(
            f"{features.name}: {counted(len(repeated), 'id is', 'ids are')} repeated ({listing(repeated, 10)}). "
            f"The features that share an id were joined into one {role.noun}."
        )
    for place in repeated:
        shapes[rows[place]] = _joined(shared[place])
    joined = shapes[[rows[place] for place in ordered]]
    # A nation has no local projection. Its zones get their true nodes once they are narrowed to a city.
    nodes = (
        shapely.bounds(joined).reshape(-1, 2, 2).mean(axis=1)
        if role.noun == "zone" and len(joined) > MOST_EMPTY_ZONES
        else _nodes(joined)
    )
    names = zone_names(features, column, reading) if role.noun == "zone" else {}
    return Places(features.name, tuple(ordered), Geography(nodes, joined), platforms, names)


def narrowed(zones: Places, designed: Flags, reading: Reading) -> tuple[Places, Ints]:
    """The designed zones and the others, or only those nearby where there are very many; and their old positions."""
    if designed.sum() > MAX_ZONES:
        raise InputError(
            f"The design would have {designed.sum():,} zones, and the limit is {MAX_ZONES:,}. Cut "
            f"{zones.name} down to the "
            "study area, or choose a column of larger areas as the id."
        )
    kept, nodes = np.arange(len(designed)), zones.geography.nodes
    if (~designed).sum() > MOST_EMPTY_ZONES:
        city = nodes[designed] if designed.any() else nodes[:2]
        (low, high), empty = (edge(city, axis=0) for edge in (np.min, np.max)), np.flatnonzero(~designed)
        margin = _MARGIN * (high - low).max()
        near = empty[((nodes[empty] >= low - margin) & (nodes[empty] <= high + margin)).all(axis=1)]
        if len(near) > MOST_EMPTY_ZONES:
            from scipy.spatial import KDTree

            near = near[np.argsort(KDTree(city).query(nodes[near])[0], kind="stable")[:MOST_EMPTY_ZONES]]
        kept = np.union1d(np.flatnonzero(designed), near)
        reading.log.note(
            f"{zones.name}: {len(designed) - len(kept):,} zones with no trips lie away from the city, and "
            "were set aside."
        )
    shapes = zones.geography.shapes[kept]
    nodes = _nodes(shapes) if len(designed) > MOST_EMPTY_ZONES else nodes
    found = replace(zones, ids=tuple(zones.ids[zone] for zone in kept), geography=Geography(nodes, shapes))
    _check_positions(found, reading)
    return found, kept


def _too_far_apart(
    shared: dict[str, Shapes], file: str, role: Role, labels: Collection[str], reading: Reading
) -> list[str]:
    """The ids of points that cannot be one place, as the spot between them is nowhere. Many ids that are all
    spread out are areas given by their points, and stay."""
    spans = {}
    for place, shapes in shared.items():
        if not shapely.get_dimensions(shapes).any():
            spans[place] = Geod(ellps="WGS84").inv(*shapely.total_bounds(shapes))[2] / 1000
    usual = np.median(list(spans.values())) if len(spans) >= 3 else 0
    far = {place: km for place, km in sorted(spans.items()) if km > max(_ONE_PLACE_KM, 10 * usual)}
    wanted = set(map(loose_key, labels)) if far else set()
    if used := [f"{place} ({km:.0f} km)" for place, km in far.items() if not labels or loose_key(place) in wanted]:
        told = f"{file}: places far apart share an id: {listing(used)}."
        if role.noun == "zone" and labels:
            raise InputError(f"{told} Give each its own id there and in the trips, or take out the wrong one.")
        reading.log.warn(f"{told} It is not known which is meant, so they were left out.")
    return list(far)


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


def _repaired(shapes: Shapes, ids: np.ndarray, file: str, reading: Reading) -> Shapes:
    dimensions = shapely.get_dimensions(shapes)
    invalid = np.flatnonzero((dimensions == 2) & ~shapely.is_valid(shapes))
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
