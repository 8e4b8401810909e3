"""The members of a study file that hold its city."""

import io
import json
import zipfile
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from shapely.geometry import mapping, shape

from tnd_core.compiled import Flags, Floats
from tnd_core.model.account import Account, Dropped, Unmatched, account_to_json
from tnd_core.model.geography import Geography
from tnd_core.model.notice import Notice, from_texts
from tnd_core.model.problem import MAX_ZONES, MOST_EMPTY_ZONES, KnownZones, Problem
from tnd_core.model.service import Service
from tnd_core.model.trip_set import TripSet
from tnd_core.model.zoned import unit_factor
from tnd_core.storage.saved_streets import saved_streets, street_members


def city_members(problem: Problem, other_trips: Iterable[TripSet]) -> dict[str, bytes]:
    known = problem.known
    members = {
        "zones.geojson": json.dumps(_zone_features(known), ensure_ascii=False).encode(),
        "demand.parquet": _pair_table(problem.demand, problem.demand > 0),
    }
    if not known.geodesic:
        members["distances.parquet"] = _pair_table(known.distance, np.isfinite(known.distance))
    if known.geography and known.geography.streets:
        members |= street_members(known.geography.streets)
    for number, trips in enumerate(other_trips, 2):
        members[f"demand_{number}.parquet"] = _pair_table(trips.demand, trips.demand > 0)
    return members


def _zone_features(known: KnownZones) -> dict[str, Any]:
    geography = known.geography
    features = [
        {
            "type": "Feature",
            "properties": {"id": zone, "node": geography and geography.nodes[position].tolist()}
            | ({"name": known.names[position]} if known.names else {})
            | ({"in": {name: cells[position] for name, cells in known.groupings.items()}} if known.groupings else {}),
            "geometry": geography and mapping(geography.shapes[position]),
        }
        for position, zone in enumerate(known.ids)
    ]
    return {"type": "FeatureCollection", "features": features}


def saved_problem(manifest: dict[str, Any], archive: zipfile.ZipFile, notices: list[Notice]) -> Problem:
    account = _account(manifest["account"], notices)
    features, designed = json.loads(archive.read("zones.geojson"))["features"], manifest["designed_zones"]
    ids, geography = tuple(str(feature["properties"]["id"]) for feature in features), None
    if not 2 <= designed <= len(ids) == len(set(ids)) <= MAX_ZONES + MOST_EMPTY_ZONES:
        raise ValueError("the zones do not add up")
    if features[0]["geometry"] is not None:
        nodes = np.array([feature["properties"]["node"] for feature in features], float)
        geography = Geography(
            nodes,
            np.array([shape(feature["geometry"]) for feature in features], object),
            saved_streets(archive, len(ids), account),
        )
    names = tuple(str(feature["properties"].get("name", "")) for feature in features)
    geodesic = bool(geography and manifest["geodesic"])
    if geography and geodesic:
        distance = geography.geodesic_km() * (unit_factor("km", str(manifest["unit"])) or 1)
    else:
        distance = _pair_array(archive.read("distances.parquet"), len(ids), np.inf)
    cells = [feature["properties"].get("in", {}) for feature in features]
    groupings = {column: tuple(str(row[column]) for row in cells) for column in cells[0]}
    known = KnownZones(ids, distance, geography, geodesic, names if any(names) else (), groupings)
    demand = _pair_array(archive.read("demand.parquet"), designed, 0.0)
    return Problem(known, demand, unit=str(manifest["unit"]), account=account)


def trips_to_json(problem: Problem, other_trips: Mapping[str, TripSet]) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "zones": [problem.position(zone) for zone in trips.zone_ids],
            "account": account_to_json(trips.account),
            "trip_hours": trips.trip_hours,
        }
        for name, trips in other_trips.items()
    ]


def saved_trips(
    problem: Problem, listed: list[dict[str, Any]], archive: zipfile.ZipFile, notices: list[Notice]
) -> dict[str, TripSet]:
    return {
        str(saved["name"]): TripSet(
            tuple(problem.known.ids[problem.position(zone)] for zone in saved["zones"]),
            _pair_array(archive.read(f"demand_{number}.parquet"), len(saved["zones"]), 0.0),
            _account(saved["account"], notices),
            Service(trip_hours=saved["trip_hours"]).trip_hours,
        )
        for number, saved in enumerate(listed, 2)
    }


def _account(saved: dict[str, Any], notices: list[Notice]) -> Account:
    values = {name: value for name, value in saved.items() if name not in ("notes", "warnings")}
    values["notices"] = from_texts(saved["warnings"], saved["notes"], notices)
    values["causes"] = tuple(Dropped(**cause | {"examples": tuple(cause["examples"])}) for cause in saved["causes"])
    values["unmatched"] = tuple(Unmatched(**entry | {"likely": tuple(entry["likely"])}) for entry in saved["unmatched"])
    return Account(**values)


def _pair_table(values: Floats, listed: Flags) -> bytes:
    origin, destination = (positions.astype(np.int32) for positions in np.nonzero(listed))
    buffer = io.BytesIO()
    pq.write_table(pa.table({"origin": origin, "destination": destination, "value": values[listed]}), buffer)
    return buffer.getvalue()


def _pair_array(content: bytes, zones: int, unlisted: float) -> Floats:
    table, values = pq.ParquetFile(pa.BufferReader(content)).read(), np.full((zones, zones), unlisted)
    origin, destination = (table[end].to_numpy().astype(np.uint32) for end in ("origin", "destination"))
    values[origin, destination] = table["value"].to_numpy()
    return values
