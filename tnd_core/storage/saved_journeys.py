"""The members of a study file that hold its timetables, what they are judged on, and the judgement."""

import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import shapely

from tnd_core.compiled import Ints
from tnd_core.model.door_to_door import DoorToDoor, DoorTrips, Footpaths, LandUse, RouteCount
from tnd_core.model.habits import Habits
from tnd_core.model.judgement import Basis, Judgement
from tnd_core.model.timetable import Calls, SourceFeed, Timetable
from tnd_core.storage.saved_notices import notice_from_json

Members = dict[str, bytes]

_ABOUT, _JUDGEMENT = "door_to_door.json", "judgement.json"
_ROUNDING = 1e-3  # seconds, as blank times were spread by distance
_TABLES = ("stops", "routes", "trips", "transfers")


def _parquet(table: pd.DataFrame | Mapping[str, Any]) -> bytes:
    return pd.DataFrame(table).to_parquet(index=False)


def _json(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, default=float).encode()


def kept_timetables(archive: zipfile.ZipFile) -> int:
    """How many there are, without reading them."""
    return len(json.loads(archive.read(_ABOUT))["scenarios"]) if _ABOUT in archive.namelist() else 0


def door_to_door_members(given: DoorToDoor) -> Members:
    members: Members = {}
    about: dict[str, Any] = {"hours": given.hours, "route_counts": given.route_counts, "own_ends": []}
    about |= {"trips_by_hour": dict(given.trips_by_hour), "scenarios": list(given.scenarios)}
    timetables = {"existing": given.existing, "proposed": given.proposed}
    if given.proposed_scenario:
        about["proposed_scenario"], timetables["proposed"] = given.proposed_scenario, None
    timetables |= {f"scenario_{number}": each for number, each in enumerate(given.scenarios.values())}
    for name, timetable in timetables.items():
        if timetable:
            about[name] = {"date": str(timetable.date or ""), "notices": list(map(asdict, timetable.notices))}
            about[name]["feeds"] = [{"prefix": feed.prefix, "date": str(feed.date or "")} for feed in timetable.feeds]
            members |= {f"{name}/{part}.parquet": _parquet(table) for part, table in _tables_of(timetable).items()}
            members |= {f"{name}/feed_{number}.zip": feed.content for number, feed in enumerate(timetable.feeds)}
    if places := given.places:
        about["places"] = {"notices": list(map(asdict, places.notices))}
        tables = {"points": _lon_lat(places.points), "people": places.people, "jobs": places.jobs}
        members |= {f"places/{part}.parquet": _parquet(table) for part, table in tables.items()}
    if paths := given.paths:
        columns = {"tail": paths.ends[:, 0], "head": paths.ends[:, 1], "metres": paths.metres}
        members["footpaths.parquet"] = _parquet(columns | {"shape": shapely.to_wkb(paths.shapes)})
    for number, (name, trips) in enumerate(given.own_ends.items()):
        facts = {"left_out": dict(trips.left_out), "sample_size": trips.sample_size}
        about["own_ends"].append({"name": name, **facts, "notices": list(map(asdict, trips.notices))})
        members[f"own_ends_{number}/points.parquet"] = _parquet(_lon_lat(trips.points))
        pairs = {"origin": trips.origin, "destination": trips.destination, "trips": trips.trips}
        members[f"own_ends_{number}/pairs.parquet"] = _parquet(pairs)
    return members | {_ABOUT: _json(about)}


def _lon_lat(points: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(points, columns=["lon", "lat"])


def _tables_of(timetable: Timetable) -> dict[str, pd.DataFrame]:
    calls = {"trip": timetable.calls.trip} | timetable.calls._asdict()
    del calls["first"]
    lines = [shapely.LineString(points).wkb for points in timetable.shapes.values()]
    tables = {part: getattr(timetable, part) for part in _TABLES}
    return tables | {
        "calls": pd.DataFrame(calls),
        "shapes": pd.DataFrame({"id": list(timetable.shapes), "line": lines}),
    }


def judgement_members(judgement: Judgement | None) -> Members:
    if judgement is None:
        return {}
    tables, notices = judgement.tables(), list(map(asdict, judgement.notices))
    about = {"basis": asdict(judgement.basis), "habits": asdict(judgement.habits), "notices": notices}
    members = {f"judgement/{name}.parquet": _parquet(table) for name, table in tables.items()}
    return members | {_JUDGEMENT: _json(about | {"tables": list(tables)})}


def _table(archive: zipfile.ZipFile, name: str) -> pd.DataFrame:
    return pd.read_parquet(io.BytesIO(archive.read(f"{name}.parquet")))


def _points(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    return np.array(_table(archive, name)[["lon", "lat"]], float, order="C")


def _rows(numbers: pd.Series | pd.DataFrame, count: int) -> Ints:
    """The kernels trust such numbers."""
    rows = np.array(numbers, np.int64)
    if rows.size and not 0 <= rows.min() <= rows.max() < count:
        raise ValueError("a table refers to a row that is not there")
    return rows


def saved_door_to_door(archive: zipfile.ZipFile) -> DoorToDoor:
    if _ABOUT not in archive.namelist():
        return DoorToDoor()
    about = json.loads(archive.read(_ABOUT))
    existing, proposed = (
        _timetable(archive, name, about[name]) if name in about else None for name in ("existing", "proposed")
    )
    scenarios = {
        str(name): _timetable(archive, f"scenario_{number}", about[f"scenario_{number}"])
        for number, name in enumerate(about["scenarios"])
    }
    proposed = scenarios[about["proposed_scenario"]] if "proposed_scenario" in about else proposed
    by_hour = {
        name: tuple(np.array(trips, float).reshape(24).tolist()) for name, trips in about["trips_by_hour"].items()
    }
    places = paths = None
    if "places" in about:
        people, jobs = _table(archive, "places/people"), _table(archive, "places/jobs")
        notices = tuple(map(notice_from_json, about["places"]["notices"]))
        places = LandUse(_points(archive, "places/points"), people, jobs, notices)
    if "footpaths.parquet" in archive.namelist():
        table = _table(archive, "footpaths")
        ends = _rows(table[["tail", "head"]], 2 * len(table))
        paths = Footpaths(shapely.from_wkb(table["shape"].to_numpy()), ends, np.abs(table["metres"].to_numpy(float)))
    counts = tuple(RouteCount(str(route), float(boardings)) for route, boardings in about["route_counts"])
    own_ends = {
        str(saved["name"]): _own_ends(archive, f"own_ends_{number}", saved)
        for number, saved in enumerate(about["own_ends"])
    }
    start, end = map(str, about["hours"])
    return DoorToDoor(existing, proposed, places, paths, counts, own_ends, (start, end), by_hour, scenarios)


def _own_ends(archive: zipfile.ZipFile, folder: str, saved: dict[str, Any]) -> DoorTrips:
    points, pairs = _points(archive, f"{folder}/points"), _table(archive, f"{folder}/pairs")
    origin, destination = (_rows(pairs[end], len(points)) for end in ("origin", "destination"))
    trips, notices = np.array(pairs["trips"], float), tuple(map(notice_from_json, saved["notices"]))
    return DoorTrips(points, origin, destination, trips, saved["left_out"], False, saved["sample_size"], notices)


def _timetable(archive: zipfile.ZipFile, folder: str, saved: dict[str, Any]) -> Timetable:
    tables = {part: _table(archive, f"{folder}/{part}") for part in _TABLES}
    rows, lines = _table(archive, f"{folder}/calls"), _table(archive, f"{folder}/shapes")
    trip = _rows(rows["trip"], len(tables["trips"]))
    sizes = np.bincount(trip, minlength=len(tables["trips"]))
    arrival, departure = (np.array(rows[name], float) for name in ("arrival", "departure"))
    goes_back = (arrival[1:] < departure[:-1] - _ROUNDING) & (np.diff(trip) == 0)
    if (np.diff(trip) < 0).any() or sizes.min() < 2 or goes_back.any() or not (arrival <= departure + _ROUNDING).all():
        raise ValueError("the timetable does not add up")
    calls = Calls(
        np.append(0, sizes.cumsum()),
        _rows(rows["stop"], len(tables["stops"])),
        arrival,
        departure,
        *(np.array(rows[name], bool) for name in ("boards", "alights")),
    )
    return Timetable(
        date=_day(saved["date"]),
        calls=calls,
        shapes={name: shapely.get_coordinates(shapely.from_wkb(line)) for name, line in lines.to_numpy()},
        notices=tuple(map(notice_from_json, saved["notices"])),
        feeds=tuple(
            SourceFeed(str(feed["prefix"]), _day(feed["date"]), archive.read(f"{folder}/feed_{number}.zip"))
            for number, feed in enumerate(saved["feeds"])
        ),
        **tables,
    )


def _day(text: str) -> date | None:
    return date.fromisoformat(text) if text else None


def saved_judgement(archive: zipfile.ZipFile) -> Judgement | None:
    if _JUDGEMENT not in archive.namelist():
        return None
    about = json.loads(archive.read(_JUDGEMENT))
    tables = {name: _table(archive, f"judgement/{name}") for name in about["tables"]}
    notices = tuple(map(notice_from_json, about["notices"]))
    return Judgement(Basis(**about["basis"]), Habits(**about["habits"]), notices, **tables)
