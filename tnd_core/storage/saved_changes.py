"""The member of a study file that holds the changes to today's timetable. Its keys are the names of their fields."""

import json
import math
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from tnd_core.model.improvement import Improvement, Redesign
from tnd_core.model.study import Study
from tnd_core.model.timetable import Timetable

_MEMBER = "changes.json"
_FIELDS: dict[str, Any] = {
    "redesign": Redesign,
    "improvement": Improvement | None,
    "chosen_changes": Improvement | None,
}

_types_of = cache(get_type_hints)


def change_members(study: Study) -> dict[str, bytes]:
    saved = {name: _as_json(getattr(study, name)) for name in _FIELDS}
    return {_MEMBER: json.dumps(saved, ensure_ascii=False, allow_nan=False, default=float).encode()}


def saved_changes(archive: zipfile.ZipFile, today: Timetable | None) -> dict[str, Any]:
    """Fields of a `Study`."""
    if _MEMBER not in archive.namelist():
        return {}
    saved = json.loads(archive.read(_MEMBER))
    return {name: _as_value(saved[name], kind, today) for name, kind in _FIELDS.items()}


def _as_json(value: Any) -> Any:
    if isinstance(value, Timetable):  # today's, which has members of its own
        return None
    if is_dataclass(value):
        return {each.name: _as_json(getattr(value, each.name)) for each in fields(value)}
    if hasattr(value, "_asdict"):
        return _as_json(value._asdict())
    if isinstance(value, Mapping):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return list(map(_as_json, value))
    return "inf" if value == math.inf else value


def _as_value(saved: Any, kind: Any, today: Timetable | None) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if kind is Timetable:
        if today is None:
            raise ValueError("there are changes to a timetable that is not there")
        return today
    if origin in (UnionType, Union):
        return None if saved is None else _as_value(saved, next(each for each in parts if each is not NoneType), today)
    if origin is Mapping:
        return {key: _as_value(item, parts[1], today) for key, item in saved.items()}
    if origin in (tuple, Sequence):
        return tuple(_as_value(item, parts[0], today) for item in saved)
    if kind in (int, float, str, bool):
        return kind(saved)
    types = _types_of(kind)  # a field that was not saved keeps its default
    return kind(**{name: _as_value(saved[name], each, today) for name, each in types.items() if name in saved})
