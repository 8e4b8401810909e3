"""EMME's batch files of matrices."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from tnd_core.compiled import Flags
from tnd_core.errors import InputError
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.matrices.grids import Matrix
from tnd_core.inputs.tables.matrices.listed import Entry, listed_matrix, numbers_in

_ALL = "all"  # for every zone
_HEADING = re.compile(r"""[am]\s+(?:matrix\s*=\s*)?(m[fods])(?:"([^"]*)"|'([^']*)'|(\w*))\s*(.*)""", re.IGNORECASE)
_NO_DATA = re.compile(r"[ctd/#](\s|$)|c\W|/|end\b", re.IGNORECASE)  # comments, and the other commands


@dataclass
class _Batch:
    """The lines of one matrix. Those under `default=incr` add to its values."""

    is_full: bool
    default: str
    setting: list[str] = field(default_factory=list)
    adding: list[str] = field(default_factory=list)


def emme_matrix(lines: Iterable[str], file: str, reading: Reading, option: str, counts: bool) -> Matrix:
    full = {name: batch for name, batch in _batches(lines).items() if batch.is_full}
    if not full:
        raise InputError(f"{file} holds no full matrix (mf). Export one from EMME.")
    batch = full[reading.choose(option, list(full), only(list(full)), file, "the matrix to read")]
    setting, adding = ([each for line in own for each in _entries(line, file)] for own in (batch.setting, batch.adding))
    pairs = [entry for entry in setting if _ALL not in entry[:2]]
    only_added = dict.fromkeys(entry[:2] for entry in adding if _ALL not in entry[:2]).keys() - {e[:2] for e in pairs}
    matrix = listed_matrix(pairs + [(*pair, "0") for pair in sorted(only_added)], file)
    place = {zone: k for k, zone in enumerate(matrix.rows)}
    for origin, destination in only_added:
        matrix.values[place[origin], place[destination]] = np.nan

    # EMME leaves out the pairs that have the default. Later lines replace earlier ones.
    defaults = [entry for entry in reversed(setting) if _ALL in entry[:2]]
    for origin, destination, value in [*defaults, (_ALL, _ALL, batch.default)]:
        number = numbers_in([value], file)[0]
        if number or counts:
            matrix.values[_cells(matrix, origin, destination) & np.isnan(matrix.values)] = number
        if number:
            reading.log.note(
                "matrix-default",
                f"{file}: unlisted pairs from {origin} to {destination} have the value {number:g}, as it says. "
                "'All' was taken as the zones that this matrix names.",
            )
    for (origin, destination, _), number in zip(adding, numbers_in([each[2] for each in adding], file), strict=True):
        is_pair = _ALL not in (origin, destination)
        cells = (place[origin], place[destination]) if is_pair else _cells(matrix, origin, destination)
        matrix.values[cells] = np.nan_to_num(matrix.values[cells]) + number
    return matrix


def _cells(matrix: Matrix, origin: str, destination: str) -> Flags:
    rows, columns = ([end in (_ALL, zone) for zone in matrix.rows] for end in (origin, destination))
    return np.outer(rows, columns)


def _batches(lines: Iterable[str]) -> dict[str, _Batch]:
    """By id, such as mf01, or by the name in quotes."""
    batches: dict[str, _Batch] = {}
    ids: dict[str, str] = {}  # by name
    own: list[str] = []
    for line in lines:
        if heading := _HEADING.match(line):
            kind, quoted, settings = heading[1].lower(), heading[2] or heading[3], heading[5]
            name = ids.get(f"{kind}{quoted}", quoted) if quoted else heading[1] + (heading[4] or "")
            if not quoted and (called := re.match(r"(?:name\s*=\s*)?(\w+)", settings)):
                ids[kind + called[1]] = name
            batch = batches.setdefault(name, _Batch(kind == "mf", _default(settings)))
            own = batch.adding if re.search(r"(^|default\s*=\s*|^\w+\s+)incr\b", settings, re.I) else batch.setting
        elif not _NO_DATA.match(line):
            own.append(line)
    return batches


def _default(settings: str) -> str:
    """The default value in what follows a matrix's id: by its keyword, or else the number after the name."""
    found = re.search(r"default\s*=\s*([\d.]+)", settings) or re.match(r"(?:[^\s=]+)\s+([\d.]+)(?:\s|$)", settings)
    return found[1] if found else "0"


def _entries(line: str, file: str) -> list[Entry]:
    origin, *rest = line.lower().replace(":", " ").split() or [""]
    zones = [origin, *rest[::2]]
    if group := next((zone for zone in zones if re.fullmatch(r"g[a-z]\d+", zone)), None):
        raise InputError(
            f"{file} gives values for the group of zones '{group}', but not which zones are in it. In EMME, export the "
            "matrix by zone."
        )
    if len(rest) % 2 or not all(zone.isdecimal() or zone == _ALL for zone in zones):
        raise InputError(f"{file}: '{line[:40]}' is not an origin, then destinations with values. Correct that line.")
    return [(origin, zone, value) for zone, value in zip(rest[::2], rest[1::2], strict=True)]
