"""The members of a study file that hold its city."""

import io
import json
import zipfile
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from shapely.geometry import mapping, shape

from tnd_core.account import Account, Dropped, Unmatched
from tnd_core.compiled import Flags, Floats
from tnd_core.geography import Geography
from tnd_core.inputs.places.zones_and_stops import MAX_ZONES, MOST_EMPTY_ZONES
from tnd_core.problem import KnownZones, Problem
from tnd_core.storage.saved_streets import saved_streets, street_members


def city_members(problem: Problem) -> dict[str, bytes]:
    known = problem.known
    members = {
        "zones.geojson": json.dumps(_zone_features(known), ensure_ascii=False).encode(),
        "demand.parquet": _pair_table(problem.demand, problem.demand > 0),
    }
    if not known.geodesic:
        members["distances.parquet"] = _pair_table(known.distance, np.isfinite(known.distance))
    if known.geography and known.geography.streets:
        members |= street_members(known.geography.streets)
    return members


def _zone_features(known: KnownZones) -> dict[str, Any]:
    geography = known.geography
    features = [
        {
            "type": "Feature",
            "properties": {"id": zone, "node": geography and geography.nodes[position].tolist()},
            "geometry": geography and mapping(geography.shapes[position]),
        }
        for position, zone in enumerate(known.ids)
    ]
    return {"type": "FeatureCollection", "features": features}


def saved_problem(manifest: dict[str, Any], archive: zipfile.ZipFile) -> Problem:
    features, designed = json.loads(archive.read("zones.geojson"))["features"], manifest["designed_zones"]
    ids, geography = tuple(str(feature["properties"]["id"]) for feature in features), None
    if not 2 <= designed <= len(ids) == len(set(ids)) <= MAX_ZONES + MOST_EMPTY_ZONES:
        raise ValueError("the zones do not add up")
    if features[0]["geometry"] is not None:
        nodes = np.array([feature["properties"]["node"] for feature in features], float)
        geography = Geography(
            nodes,
            np.array([shape(feature["geometry"]) for feature in features], object),
            saved_streets(archive, len(ids)),
        )
    if geography and manifest["geodesic"]:
        known = KnownZones(ids, geography.geodesic_km(), geography, geodesic=True)
    else:
        known = KnownZones(ids, _pair_array(archive.read("distances.parquet"), len(ids), np.inf), geography)

    saved = manifest["account"]
    account = Account(
        **saved
        | {
            "causes": tuple(Dropped(**cause | {"examples": tuple(cause["examples"])}) for cause in saved["causes"]),
            "unmatched": tuple(Unmatched(**entry | {"likely": tuple(entry["likely"])}) for entry in saved["unmatched"]),
            "notes": tuple(saved["notes"]),
            "warnings": tuple(saved["warnings"]),
        }
    )
    demand = _pair_array(archive.read("demand.parquet"), designed, 0.0)
    return Problem(known, demand, unit=str(manifest["unit"]), account=account)


def _pair_table(values: Floats, listed: Flags) -> bytes:
    origin, destination = (positions.astype(np.int32) for positions in np.nonzero(listed))
    buffer = io.BytesIO()
    pq.write_table(pa.table({"origin": origin, "destination": destination, "value": values[listed]}), buffer)
    return buffer.getvalue()


def _pair_array(content: bytes, zones: int, unlisted: float) -> Floats:
    table, values = pq.read_table(pa.BufferReader(content)), np.full((zones, zones), unlisted)
    origin, destination = (table[end].to_numpy().astype(np.uint32) for end in ("origin", "destination"))
    values[origin, destination] = table["value"].to_numpy()
    return values
