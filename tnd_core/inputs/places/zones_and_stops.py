"""Zones or stops: features joined by their id, each with one node."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Geod

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.places.features import Features
from tnd_core.inputs.places.id_columns import guess_id
from tnd_core.inputs.places.name_columns import zone_names
from tnd_core.inputs.places.purposes import ZONES, Purpose
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.ids import loose_key, sorted_ids, spelled_alike
from tnd_core.model.geography import WGS84, Geography, Shapes
from tnd_core.model.problem import MAX_ZONES, MOST_EMPTY_ZONES
from tnd_core.phrases import counted, listing

MAX_IN_A_FILE = 250_000  # zones to choose from

_ONE_PLACE_KM = 2.0  # between points that share an id
_MOST_GROUPS, _MOST_GROUPINGS = 0.8, 40  # values for each zone in a column to merge by; such columns
_MARGIN = 0.1  # of the city's width
_TOO_CLOSE, _FAR = 1e-4, 5.0  # degrees from the middle of the city


@dataclass(frozen=True, eq=False)
class Places:
    name: str  # of the file
    ids: tuple[str, ...]  # sorted
    geography: Geography
    platforms: dict[str, str] = field(default_factory=dict)  # where stations are the zones: the station of each
    names: dict[str, str] = field(default_factory=dict)  # by id
    attributes: pd.DataFrame = field(default_factory=pd.DataFrame)  # likewise

    def groupings(self, ids: Sequence[str]) -> dict[str, tuple[str, ...]]:
        """The columns by which these zones could be merged, those with fewest values first."""
        cells = self.attributes.reindex(ids).fillna("")
        values = cells.mask(cells == "").nunique().sort_values(kind="stable")
        columns = values.index[values.between(2, _MOST_GROUPS * len(ids))][:_MOST_GROUPINGS]
        return {str(column): spelled_alike(cells[column]) for column in columns}


def places(features: Features, purpose: Purpose, reading: Reading, labels: Collection[str] = ()) -> Places:
    """`labels` are the ids that another file uses; they show which column holds the ids here."""
    columns = list(features.attributes.columns)
    guess = None if reading.options.get(purpose.id_option) else guess_id(features, labels)
    column = reading.choose(purpose.id_option, columns, guess, features.name, f"the column of {purpose.noun} ids")
    ids = features.attributes[column].to_numpy()
    shapes = features.shapes
    platforms: dict[str, str] = {}
    if purpose is ZONES and features.station is not None:
        ids, shapes, platforms = _stations(ids, shapes, features.station)
    if purpose is ZONES and len(set(ids)) > MAX_IN_A_FILE:
        raise InputError(
            f"{features.name} has {len(set(ids)):,} zones, and the limit is {MAX_IN_A_FILE:,}. Cut it down to the "
            "study area, or choose a column of larger areas as the id."
        )
    ids, shapes = _usable(ids, shapes, features.name, column, purpose, reading)

    rows = dict(zip(ids.tolist(), range(len(ids)), strict=True))
    shared = {place: shapes[group.index] for place, group in ids[ids.duplicated(keep=False)].groupby(ids)}
    for place in _too_far_apart(shared, features.name, purpose, labels, reading):
        del rows[place], shared[place]
    ordered = sorted_ids(rows)
    if len(ordered) < (2 if purpose is ZONES else 1):
        raise InputError(
            f"{features.name} has {counted(len(ordered), f'usable {purpose.noun}')} by '{column}', and a network needs "
            "at least two. Check the file and the id column."
        )
    if repeated := [place for place in ordered if place in shared]:
        places_were = counted(len(repeated), f"{purpose.noun} was", f"{purpose.noun}s were")
        reading.log.warn(
            "ids-repeated",
            f"{places_were} made by joining places that share a name or code.",
            f"{features.name}: {counted(len(repeated), 'id is', 'ids are')} repeated ({listing(repeated, 10)}). "
            f"The features that share an id were joined into one {purpose.noun}.",
        )
    for place in repeated:
        shapes[rows[place]] = _joined(shared[place])
    joined = shapes[[rows[place] for place in ordered]]
    if purpose is ZONES and len(joined) > MOST_EMPTY_ZONES:
        # A nation has no local projection. Its zones get their true nodes once they are narrowed to a city.
        nodes = shapely.bounds(joined).reshape(-1, 2, 2).mean(axis=1)
    else:
        nodes = _nodes(joined)
    names = zone_names(features, column, reading) if purpose is ZONES else {}
    attributes = features.attributes.drop_duplicates(column).set_index(column) if purpose is ZONES else pd.DataFrame()
    return Places(features.name, tuple(ordered), Geography(nodes, joined), platforms, names, attributes)


def _usable(
    ids: np.ndarray, shapes: Shapes, file: str, column: str, purpose: Purpose, reading: Reading
) -> tuple[pd.Series, Shapes]:
    """The features that have an id, and a polygon or a point."""
    lines = shapely.get_dimensions(shapes) == 1
    if lines.all():
        raise InputError(f"{file} holds lines, but {purpose.noun}s must be polygons or points. Choose another file.")
    if lines.any():
        reading.log.note("line-features-left-out", f"{file}: its lines are no {purpose.noun}s, and were left out.")
    ids = ids[~lines]
    shapes = _repaired(shapes[~lines], ids, file, reading)
    if blank := int(((ids == "") & ~shapely.is_missing(shapes)).sum()):
        reading.log.warn(
            "places-without-id",
            f"The study leaves out {counted(blank, purpose.noun)} with no name or code.",
            f"{file}: left out {counted(blank, 'feature')} with no '{column}'.",
        )
    usable = (ids != "") & ~shapely.is_missing(shapes)
    if unplaced := set(ids) - set(ids[usable]) - {""}:
        reading.log.warn(
            "places-without-position",
            f"The study leaves out {counted(len(unplaced), purpose.noun)} with no position.",
            f"{file}: {listing(sorted(unplaced))} have no position and were left out.",
        )
    return pd.Series(ids[usable]), shapes[usable]


def narrowed(zones: Places, designed: Flags, reading: Reading) -> tuple[Places, Ints]:
    """The designed zones and the others, or only those nearby where there are very many; and their old positions."""
    if designed.sum() > MAX_ZONES:
        raise InputError(
            f"The design would have {designed.sum():,} zones, and the limit is {MAX_ZONES:,}. Cut {zones.name} down to "
            "the study area, or choose a column of larger areas as the id."
        )
    kept = np.arange(len(designed))
    nodes = zones.geography.nodes
    if (~designed).sum() > MOST_EMPTY_ZONES:
        kept = np.union1d(np.flatnonzero(designed), _empty_zones_nearby(nodes, designed))
        reading.log.note(
            "far-zones-set-aside",
            f"{zones.name}: {len(designed) - len(kept):,} zones with no trips lie away from the city, and "
            "were set aside.",
        )
    shapes = zones.geography.shapes[kept]
    if len(designed) > MOST_EMPTY_ZONES:
        nodes = _nodes(shapes)
    found = replace(zones, ids=tuple(zones.ids[zone] for zone in kept), geography=Geography(nodes, shapes))
    _check_positions(found, reading)
    return found, kept


def _empty_zones_nearby(nodes: Floats, designed: Flags) -> Ints:
    """Those in a box round the designed zones, or the nearest of them where they are too many."""
    city = nodes[designed] if designed.any() else nodes[:2]
    low, high = city.min(axis=0), city.max(axis=0)
    margin = _MARGIN * (high - low).max()
    empty = np.flatnonzero(~designed)
    near = empty[((nodes[empty] >= low - margin) & (nodes[empty] <= high + margin)).all(axis=1)]
    if len(near) <= MOST_EMPTY_ZONES:
        return near
    from scipy.spatial import KDTree

    distance, _ = KDTree(city).query(nodes[near])
    return near[np.argsort(distance, kind="stable")[:MOST_EMPTY_ZONES]]


def _too_far_apart(
    shared: dict[str, Shapes], file: str, purpose: Purpose, labels: Collection[str], reading: Reading
) -> list[str]:
    """The ids of points that cannot be one place, as the spot between them is nowhere. Many ids that are all
    spread out are areas given by their points, and stay."""
    spans = {}
    for place, shapes in shared.items():
        if not shapely.get_dimensions(shapes).any():
            spans[place] = Geod(ellps="WGS84").inv(*shapely.total_bounds(shapes))[2] / 1000
    usual = np.median(list(spans.values())) if len(spans) >= 3 else 0
    far = {place: km for place, km in sorted(spans.items()) if km > max(_ONE_PLACE_KM, 10 * usual)}
    if not far:
        return []
    wanted = set(map(loose_key, labels))
    if used := [f"{place} ({km:.0f} km)" for place, km in far.items() if not labels or loose_key(place) in wanted]:
        message = f"{file}: places far apart share an id: {listing(used)}."
        if purpose is ZONES and labels:
            raise InputError(f"{message} Give each its own id there and in the trips, or take out the wrong one.")
        reading.log.warn(
            "ids-far-apart",
            f"The study leaves out {counted(len(used), purpose.noun)} whose name or code is given to places far apart.",
            f"{message} It is not known which is meant, so they were left out.",
        )
    return list(far)


def _stations(ids: np.ndarray, shapes: Shapes, station: Ints) -> tuple[np.ndarray, Shapes, dict[str, str]]:
    """The stations' ids and shapes, and each platform's station. One with no id takes that of its first platform."""
    filled = ids.copy()
    for row in np.flatnonzero(ids != ""):
        if not filled[station[row]]:
            filled[station[row]] = ids[row]
    platforms = {stop: parent for stop, parent in zip(ids, filled[station], strict=True) if stop not in ("", parent)}
    rows = np.unique(station)
    return filled[rows], shapes[rows], platforms


def _check_positions(zones: Places, reading: Reading) -> None:
    nodes = zones.geography.nodes
    degrees = np.hypot(*(nodes - np.median(nodes, axis=0)).T)
    if degrees.max() < _TOO_CLOSE and reading.options["distances"] is None:
        reading.log.warn(
            "zones-too-close",
            "All the zones lie within a few metres of each other, so the distances are probably wrong.",
            f"{zones.name}: all the zones lie within a few metres.",
            advice="Check its coordinate system.",
        )
    far = np.flatnonzero(degrees > max(_FAR, 50 * np.median(degrees)))
    if len(far):
        reading.log.warn(
            "zones-far-away",
            f"{counted(len(far), 'zone lies', 'zones lie')} hundreds of km from the others, and may be misplaced.",
            f"{zones.name}: {listing(zones.ids[zone] for zone in far)} lie hundreds of km from the other zones.",
            advice="Check their coordinates.",
        )


def _repaired(shapes: Shapes, ids: np.ndarray, file: str, reading: Reading) -> Shapes:
    dimensions = shapely.get_dimensions(shapes)
    invalid = np.flatnonzero((dimensions == 2) & ~shapely.is_valid(shapes))
    if len(invalid):
        names = listing(sorted(ids[invalid]))
        reading.log.note("outlines-repaired", f"{file}: the outlines of {names} were invalid, and were repaired.")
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
    """A point as it is, and the centroid of any other shape, taken in the local UTM zone."""
    nodes = shapes.copy()
    not_points = shapely.get_type_id(shapes) != shapely.GeometryType.POINT
    if not_points.any():
        series = gpd.GeoSeries(shapes[not_points], crs=WGS84)
        lon, lat = np.median(shapely.get_coordinates(shapely.centroid(shapes[not_points])), axis=0)
        utm = (32601 if lat >= 0 else 32701) + int((lon + 180) % 360 // 6)
        nodes[not_points] = series.to_crs(utm).centroid.to_crs(WGS84).to_numpy()
    return shapely.get_coordinates(nodes)
