"""Saving and opening studies, in the format of docs/study-format.md."""

import io
import json
import zipfile
import zlib
from dataclasses import asdict, fields
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import shapely
from shapely.geometry import mapping, shape

from tnd_core.account import Account, Dropped, Unmatched
from tnd_core.compiled import Flags, Floats
from tnd_core.errors import InputError
from tnd_core.geography import Geography
from tnd_core.inputs.options import File
from tnd_core.inputs.places.zones_and_stops import MAX_ZONES
from tnd_core.inputs.tables.archives import MAX_IN_MEMORY_BYTES, check_size
from tnd_core.network import Network
from tnd_core.problem import KnownZones, Problem
from tnd_core.rules import Rules, links_of
from tnd_core.solvers.trees.search import Solution
from tnd_core.storage.atomic import write_atomically
from tnd_core.study import Scenario, Study

FORMAT, VERSION = "tnd-study", 1

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, AttributeError, RuntimeError)
_SEARCH_FACTS = [field.name for field in fields(Solution) if field.name not in ("network", "history")]


def save_study(study: Study, file: File) -> None:
    """Write the study. If that fails, any earlier file of that name is untouched."""
    write_atomically(Path(file), study_bytes(study))


def open_study(file: File) -> Study:
    path = Path(file)
    try:
        with path.open("rb") as stream:
            return read_study(stream, path.name)
    except OSError as error:
        raise InputError(f"{path} cannot be opened ({error.strerror}). Check the path.") from None


def study_bytes(study: Study) -> bytes:
    problem, known, buffer = study.problem, study.problem.known, io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr("study.json", json.dumps(_manifest(study), ensure_ascii=False, allow_nan=False))
        archive.writestr("zones.geojson", json.dumps(_zone_features(known), ensure_ascii=False))
        archive.writestr("demand.parquet", _pair_table(problem.demand, problem.demand > 0))
        if not known.geodesic:
            archive.writestr("distances.parquet", _pair_table(known.distance, np.isfinite(known.distance)))
    return buffer.getvalue()


def read_study(stream: IO[bytes], name: str) -> Study:
    try:
        with zipfile.ZipFile(stream) as archive:
            check_size(
                f"{name}, unpacked,", sum(member.file_size for member in archive.infolist()), MAX_IN_MEMORY_BYTES
            )
            manifest = json.loads(archive.read("study.json"))
            if manifest["format"] != FORMAT or manifest["version"] < 1:
                raise ValueError("not a study")
            if manifest["version"] <= VERSION:
                return _study(manifest, _problem(manifest, archive))
    except (*_DAMAGE, OSError, pa.ArrowException, shapely.errors.ShapelyError) as error:
        detail = f" ({error})" if isinstance(error, InputError) else ""
        raise InputError(f"{name} is damaged, or is not a study file{detail}. Ask for a fresh copy.") from None
    raise InputError(
        f"{name} was saved by a newer release (format {manifest['version']}; this one reads up to {VERSION}). "
        "Update the program to open it."
    )


def _manifest(study: Study) -> dict[str, Any]:
    problem, solution = study.problem, study.solution

    def rules(given: Rules) -> dict[str, Any]:
        return {
            "required": links_of(problem, given.required),
            "forbidden": links_of(problem, given.forbidden),
            "barriers": [mapping(barrier) for barrier in given.barriers],
            "longest_link": given.longest_link,
            "max_degree": given.max_degree,
        }

    return {
        "format": FORMAT,
        "version": VERSION,
        "name": study.name,
        "unit": problem.unit,
        "designed_zones": problem.zones,
        "geodesic": problem.known.geodesic,
        "account": asdict(problem.account),
        "rules": rules(study.rules),
        "settings": dict(study.settings),
        "solution": solution
        and {
            "links": solution.network.links,
            "history": solution.history.to_dict("list"),
            **{name: getattr(solution, name) for name in _SEARCH_FACTS},
        },
        "networks": {name: network.links for name, network in study.networks.items()},
        "extra_links": study.extra_links,
        "edits_began": study.edits_began and study.edits_began.links,
        "scenarios": {name: {"links": s.network.links, "rules": rules(s.rules)} for name, s in study.scenarios.items()},
        "targets": study.targets,
        "resamples": [tree.links for tree in study.resamples],
    }


def _study(manifest: dict[str, Any], problem: Problem) -> Study:
    def rules(saved: dict[str, Any]) -> Rules:
        required, forbidden = (links_of(problem, saved[kind]) for kind in ("required", "forbidden"))
        return Rules(
            required, forbidden, [shape(item) for item in saved["barriers"]], saved["longest_link"], saved["max_degree"]
        )

    solution, began = manifest["solution"], manifest["edits_began"]
    if solution is not None:
        facts = {name: solution[name] for name in _SEARCH_FACTS}
        solution = Solution(Network(problem, solution["links"]), pd.DataFrame(solution["history"]), **facts)
    return Study(
        problem=problem,
        name=str(manifest["name"]),
        rules=rules(manifest["rules"]),
        settings=dict(manifest["settings"]),
        solution=solution,
        networks={name: Network(problem, links) for name, links in manifest["networks"].items()},
        extra_links=tuple(links_of(problem, [link])[0] for link in manifest["extra_links"]),
        edits_began=None if began is None else Network(problem, began),
        scenarios={
            name: Scenario(Network(problem, s["links"]), rules(s["rules"])) for name, s in manifest["scenarios"].items()
        },
        targets=tuple(dict(target) for target in manifest["targets"]),
        resamples=tuple(Network(problem, links) for links in manifest["resamples"]),
    )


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


def _problem(manifest: dict[str, Any], archive: zipfile.ZipFile) -> Problem:
    features, designed = json.loads(archive.read("zones.geojson"))["features"], manifest["designed_zones"]
    ids, geography = tuple(str(feature["properties"]["id"]) for feature in features), None
    if not 2 <= designed <= len(ids) == len(set(ids)) <= MAX_ZONES:
        raise ValueError("the zones do not add up")
    if features[0]["geometry"] is not None:
        nodes = np.array([feature["properties"]["node"] for feature in features], float)
        geography = Geography(nodes, np.array([shape(feature["geometry"]) for feature in features], object))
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
