"""Saving and opening studies, in the format of docs/developers/study-format.md."""

import io
import json
import zipfile
import zlib
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import IO, Any, NamedTuple

import pandas as pd
import pyarrow as pa
import shapely
from shapely.geometry import mapping, shape

from tnd_core.errors import InputError
from tnd_core.inputs.options import File
from tnd_core.inputs.tables.archives import MAX_IN_MEMORY_BYTES, check_size
from tnd_core.model.account import account_to_json
from tnd_core.model.habits import Habits
from tnd_core.model.network import Link, Network, link_between
from tnd_core.model.problem import as_read
from tnd_core.model.rules import Rules, links_of, zones_of
from tnd_core.model.solution import Price, Solution
from tnd_core.model.study import Scenario, Study
from tnd_core.storage.atomic import write_atomically
from tnd_core.storage.saved_changes import change_members, saved_changes
from tnd_core.storage.saved_city import city_members, saved_problem, saved_trips, trips_to_json
from tnd_core.storage.saved_journeys import (
    door_to_door_members,
    judgement_members,
    kept_timetables,
    saved_door_to_door,
    saved_judgement,
)
from tnd_core.storage.saved_lines import lines_to_json, plan_to_json, saved_lines, saved_plan
from tnd_core.storage.saved_notices import notices_to_json, saved_notices
from tnd_core.storage.saved_zoning import saved_zoning, zoning_to_json

FORMAT, VERSION = "tnd-study", 3

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, AttributeError, RuntimeError)
_SEARCH_FACTS = [field.name for field in fields(Solution) if field.name not in ("network", "history")]


class DamagedStudyError(InputError):
    """The file is at fault, and not the disk or this release."""


class UnreadStudyError(InputError):
    """The file could not be read, so nothing is known of it. Another program may hold it for a moment."""


class Summary(NamedTuple):
    name: str
    trips_name: str
    zones: int
    scenarios: int


def summary_of(path: Path) -> Summary | None:
    """Without reading the city. None for a damaged file."""
    try:
        with zipfile.ZipFile(path) as archive:
            saved = json.loads(archive.read("study.json"))
            scenarios = len(saved["scenarios"]) + kept_timetables(archive)
        zones = int((saved.get("zoning") or saved)["designed_zones"])
        return Summary(str(saved["name"]), str(saved.get("trips_name", "")), zones, scenarios)
    except _DAMAGE:
        return None


def save_study(study: Study, file: File) -> None:
    """Write a study to one file, whole or not at all.

    Args:
        study: The study to save.
        file: Its path, which by custom ends in .tnd. If writing fails, an earlier file there is untouched.

    Raises:
        InputError: The file cannot be written.
    """
    write_atomically(Path(file), study_bytes(study))


def open_study(file: File) -> Study:
    """Read a study that this release, or any earlier one, has saved.

    Args:
        file: The path of a .tnd file.

    Returns:
        The study, with its city, its settings and its results.

    Raises:
        InputError: The file is missing or damaged, or a newer release saved it.
    """
    path = Path(file)
    try:
        check_size(path.name, path.stat().st_size, MAX_IN_MEMORY_BYTES)
        content = path.read_bytes()  # whole, so that a fault of the disk cannot pass for one of the file
    except OSError as error:
        raise UnreadStudyError(f"{path} cannot be opened ({error.strerror}). Check the path, and try again.") from None
    return read_study(io.BytesIO(content), path.name)


def study_bytes(study: Study, city: bytes | None = None) -> bytes:
    """`city` is what `city_bytes` gave for the same zones and trips. It spares compressing them again."""
    buffer = io.BytesIO(city or city_bytes(study))
    manifest = json.dumps(_manifest(study), ensure_ascii=False, allow_nan=False, default=float)
    with zipfile.ZipFile(buffer, "a") as archive:
        _add(archive, "study.json", manifest.encode())
        for name, content in (judgement_members(study.judgement) | change_members(study)).items():
            _add(archive, name, content)
    return buffer.getvalue()


def city_bytes(study: Study, *, private: bool = False) -> bytes:
    """A zip of the large members: the zones, trips, distances, streets, timetables and places.

    The positions of riders go only into a `private` copy, which stays on the planner's own machine.
    """
    given = study.door_to_door if private else replace(study.door_to_door, own_ends={})
    members = city_members(as_read(study.problem), study.other_trips.values()) | door_to_door_members(given)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            _add(archive, name, content)
    return buffer.getvalue()


def _add(archive: zipfile.ZipFile, name: str, content: bytes) -> None:
    archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=3)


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
                return _study(_migrated(manifest), archive)
    except (*_DAMAGE, OSError, pa.ArrowException, shapely.errors.ShapelyError) as error:
        detail = f" ({error})" if isinstance(error, InputError) else ""
        raise DamagedStudyError(f"{name} is damaged, or is not a study file{detail}. Ask for a fresh copy.") from None
    raise InputError(
        f"{name} was saved by a newer release (format {manifest['version']}; this one reads up to {VERSION}). "
        "Update the program to open it."
    )


def _migrated(manifest: dict[str, Any]) -> dict[str, Any]:
    """A study of any earlier version, as one of the present."""
    if manifest["version"] == 1:
        manifest |= {"plan": None, "fixed_lines": [], "timetable": None, "service": {}, "operation": {}}
        manifest |= {"trips_name": "", "other_trips": [], "today_warnings": [], "today_notes": []}
        manifest |= {"matching_links": None, "prices": []}
        manifest["rules"]["no_hub"] = []
        for scenario in manifest["scenarios"].values():
            scenario |= {"plan": None, "trips_name": "", "rules": scenario["rules"] | {"no_hub": []}}
    if manifest["version"] <= 2:
        manifest["habits"] = {}
    return manifest


def _manifest(study: Study) -> dict[str, Any]:
    problem, source, solution = study.problem, as_read(study.problem), study.solution

    def rules(given: Rules) -> dict[str, Any]:
        return {
            "required": links_of(problem, given.required),
            "forbidden": links_of(problem, given.forbidden),
            "barriers": [mapping(barrier) for barrier in given.barriers],
            "longest_link": given.longest_link,
            "max_degree": given.max_degree,
            "no_hub": zones_of(problem, given.no_hub),
        }

    return {
        "format": FORMAT,
        "version": VERSION,
        "name": study.name,
        "unit": problem.unit,
        "designed_zones": source.zones,
        "geodesic": problem.known.geodesic,
        "account": account_to_json(source.account),
        "zoning": zoning_to_json(study),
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
        "scenarios": {
            name: {
                "links": s.network.links,
                "rules": rules(s.rules),
                "plan": plan_to_json(s.plan),
                "trips_name": s.trips_name,
            }
            for name, s in study.scenarios.items()
        },
        "targets": study.targets,
        "resamples": [tree.links for tree in study.resamples],
        **lines_to_json(study),
        "trips_name": study.trips_name,
        "other_trips": trips_to_json(source, study.other_trips),
        "today_warnings": study.today_warnings,
        "today_notes": study.today_notes,
        "notices": notices_to_json(study),
        "habits": asdict(study.habits),
        "matching_links": study.matching_links,
        "prices": [{"given_up": p.given_up, "links": p.network and p.network.links} for p in study.prices],
    }


def _study(manifest: dict[str, Any], archive: zipfile.ZipFile) -> Study:
    notices = saved_notices(manifest)
    problem, today_as_read = saved_zoning(saved_problem(manifest, archive, notices), manifest.get("zoning"))

    def in_order(links: list[list[int]]) -> tuple[Link, ...]:
        return tuple(link_between(problem, *link) for link in links)

    def price(given_up: int | list[int], links: list[Link] | None) -> Price:
        place = problem.position(given_up) if isinstance(given_up, int) else link_between(problem, *given_up)
        return Price(place, None if links is None else Network(problem, links))

    def rules(saved: dict[str, Any]) -> Rules:
        required, forbidden = (links_of(problem, saved[kind]) for kind in ("required", "forbidden"))
        barriers, no_hub = [shape(item) for item in saved["barriers"]], zones_of(problem, saved["no_hub"])
        return Rules(required, forbidden, barriers, saved["longest_link"], saved["max_degree"], no_hub)

    given = saved_door_to_door(archive)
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
        extra_links=in_order(manifest["extra_links"]),
        edits_began=None if began is None else Network(problem, began),
        scenarios={
            name: Scenario(
                Network(problem, s["links"]), rules(s["rules"]), saved_plan(problem, s["plan"]), str(s["trips_name"])
            )
            for name, s in manifest["scenarios"].items()
        },
        targets=tuple(dict(target) for target in manifest["targets"]),
        resamples=tuple(Network(problem, links) for links in manifest["resamples"]),
        **saved_lines(problem, manifest),
        trips_name=str(manifest["trips_name"]),
        other_trips=saved_trips(as_read(problem), manifest["other_trips"], archive, notices),
        today_warnings=tuple(map(str, manifest["today_warnings"])),
        today_notes=tuple(map(str, manifest["today_notes"])),
        today_notices=tuple(notices),
        matching_links=None if manifest["matching_links"] is None else in_order(manifest["matching_links"]),
        prices=tuple(price(**saved) for saved in manifest["prices"]),
        today_as_read=today_as_read,
        door_to_door=given,
        habits=Habits(**manifest["habits"]),
        judgement=saved_judgement(archive),
        **saved_changes(archive, given.existing),
    )
