"""The members of a study file that hold its streets."""

import io
import json
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import shapely
from shapely.geometry import mapping, shape

from tnd_core.model.account import Account
from tnd_core.model.notice import texts
from tnd_core.model.street_map import StreetFacts, StreetMap
from tnd_core.streets.routing import arcs_of


def street_members(streets: StreetMap) -> dict[str, bytes]:
    arcs, buffer = streets.arcs, io.BytesIO()
    shapes = pa.array(shapely.to_wkb(streets.shapes), pa.binary())
    pq.write_table(
        pa.table({"tail": arcs.tail, "head": arcs.head, "cost": arcs.cost, "km": streets.km, "shape": shapes}), buffer
    )
    zones = {name: getattr(streets, name).tolist() for name in ("junction", "join", "away_km")}
    about: dict[str, Any] = {
        "facts": _facts_to_json(streets.facts),
        "zones": zones,
        "backdrop": mapping(streets.backdrop),
    }
    about["crossroads"] = streets.crossroads
    return {"streets.json": json.dumps(about, ensure_ascii=False).encode(), "streets.parquet": buffer.getvalue()}


def saved_streets(archive: zipfile.ZipFile, zones: int, account: Account) -> StreetMap | None:
    if "streets.json" not in archive.namelist():
        return None
    about, table = (
        json.loads(archive.read("streets.json")),
        pq.read_table(pa.BufferReader(archive.read("streets.parquet"))),
    )
    tail, head = (table[end].to_numpy().astype(np.int64) for end in ("tail", "head"))
    cost, km = (table[name].to_numpy().astype(float) for name in ("cost", "km"))
    junction = np.array(about["zones"]["junction"], np.int64).reshape(zones)
    join, away = (np.array(about["zones"][name], float) for name in ("join", "away_km"))
    named = np.concatenate([tail, head, junction])
    # The kernels trust these numbers.
    if not (0 <= named.min() <= named.max() < len(named) and (np.diff(tail) >= 0).all() and (cost >= 0).all()):
        raise ValueError("the streets do not add up")
    facts = _saved_facts(about["facts"], account)
    shapes, backdrop = shapely.from_wkb(table["shape"].to_numpy()), shape(about["backdrop"])
    return StreetMap(
        arcs_of(named.max() + 1, tail, head, cost),
        km,
        shapes,
        backdrop,
        junction,
        join.reshape(zones, 2),
        away.reshape(zones),
        facts,
        tuple(map(str, np.reshape(about["crossroads"], zones))) if about.get("crossroads") else (),
    )


def _facts_to_json(facts: StreetFacts) -> dict[str, Any]:
    """`remarks` says which of the account's notices and guesses are about the streets."""
    values = asdict(facts)
    del values["notices"], values["guessed"]
    return values | {"remarks": [*texts(facts.notices), *facts.guessed]}


def _saved_facts(saved: dict[str, Any], account: Account) -> StreetFacts:
    remarks = saved.pop("remarks")
    notices = tuple(notice for notice in account.notices if str(notice) in remarks)
    return StreetFacts(**saved, notices=notices, guessed=tuple(name for name in account.guesses if name in remarks))
