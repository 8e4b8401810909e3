"""The matrices that Visum, EMME and the TNTP test problems write as text."""

import re
from collections.abc import Iterable, Sequence
from itertools import takewhile

import numpy as np
import pandas as pd

from tnd_core.compiled import Floats
from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import MAX_IN_MEMORY_BYTES, Source, check_size
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.encoding import first_text, text_lines
from tnd_core.inputs.tables.matrices.grids import Matrix

Entry = tuple[str, str, str]  # from, to and value

_ALL = "all"  # in EMME, for every zone


def model_matrix(source: Source, reading: Reading, option: str, *, counts: bool) -> Matrix | None:
    """None where the file is no such matrix."""
    start = first_text(source)
    file = source.name
    if re.match(r'"?\$[VO][MNR]*\b', start):
        return _visum(list(text_lines(source, reading)), file, reading)
    if re.search(r"^(t +matrices|a +matrix *= *m)", start, re.MULTILINE | re.IGNORECASE):
        return _emme(text_lines(source, reading), file, reading, option, counts)
    if "<END OF METADATA>" in start and re.search(r"^\s*Origin\s", start, re.MULTILINE):
        return _tntp(text_lines(source, reading), file, reading)
    if re.match(r".?\$(B[IKL]|[ES][MNR]*\b)|%%MatrixMarket", start):
        raise InputError(
            f"{file} is a kind of matrix that cannot be read here. Save it as OMX, or in Visum's format V or O."
        )
    return None


def _numbers(texts: Sequence[str], file: str) -> Floats:
    cells = pd.Series(texts, dtype="str")
    values = pd.to_numeric(cells.str.replace(",", ".").replace("-", "0"), errors="coerce").to_numpy(float)
    bad = cells[~(values >= 0)]
    if len(bad):
        raise InputError(
            f"{file}: '{bad.iloc[0][:40]}' is not a number of 0 or more. Correct it, or export the file again."
        )
    return values


def _listed(entries: Sequence[Entry], file: str) -> Matrix:
    """A pair that is listed twice is refused, as programs differ on whether to add or replace."""
    if not entries:
        raise InputError(f"{file} lists no pairs of zones. Export it again with its values.")
    origins, destinations, texts = zip(*entries, strict=True)
    ends, ids = pd.factorize(np.array(origins + destinations, object))
    check_size(f"{file}, as a matrix,", 8 * len(ids) ** 2, MAX_IN_MEMORY_BYTES)
    i, j = ends.reshape(2, -1)
    values = np.full((len(ids), len(ids)), np.nan)
    values[i, j] = _numbers(texts, file)
    twice = np.flatnonzero(pd.Series(i * len(ids) + j).duplicated())
    if len(twice):
        raise InputError(
            f"{file} lists the pair from '{origins[twice[0]]}' to '{destinations[twice[0]]}' twice. Keep one."
        )
    return Matrix(file, list(ids), list(ids), values)


def _visum(lines: list[str], file: str, reading: Reading) -> Matrix:
    """After the code come a mode (with M), then the hours and a factor (unless N), and then the values."""
    code = re.findall("[A-Z]+", lines[0])[0]
    rows = [line.split() for line in takewhile(lambda line: line[0] != "$", lines[1:]) if line[0] != "*"]
    has_factor = "N" not in code
    heading_lines = 0
    if "M" in code:
        heading_lines += 1
    if has_factor:
        heading_lines += 2
    heading, rows = rows[:heading_lines], rows[heading_lines:]
    if has_factor and [len(row) for row in heading[-2:]] != [2, 1]:
        raise InputError(f"{file}: the hours and the factor must follow ${code}, each on a line. Export it again.")
    if code[0] == "V":
        words = [word for row in rows for word in row]
        count = int(words[0]) if words and words[0].isdecimal() else 0
        if not count or len(words) != 1 + count + count**2:
            raise InputError(
                f"{file} does not hold a value for each pair of its zones. It may be cut short: export it again."
            )
        ids = words[1 : count + 1]
        matrix = Matrix(file, ids, ids, _numbers(words[count + 1 :], file).reshape(count, count))
    else:
        if odd := next((row for row in rows if len(row) != 3), None):
            raise InputError(f"{file}: '{' '.join(odd)[:40]}' is not two zones and a value. Correct that line.")
        matrix = _listed([(a, b, value) for a, b, value in rows], file)
    factor = _numbers(heading[-1], file)[0] if has_factor else 1.0
    if factor != 1:
        reading.log.note("matrix-factor", f"{file}: its values were multiplied by its factor, {factor:g}.")
    names = {found[1]: found[2] for line in lines if (found := re.fullmatch(r'(\d+)\s+"(.*)"', line))}
    ids = list(matrix.rows)
    if not any(map(reading.knows, ids)) and any(map(reading.knows, names.values())):
        ids = [names.get(zone, zone) for zone in ids]
    return Matrix(file, ids, ids, matrix.values * factor)


def _emme(lines: Iterable[str], file: str, reading: Reading, option: str, counts: bool) -> Matrix:
    matrices: dict[str, tuple[str, list[Entry]]] = {}  # each one's default value and its entries
    entries: list[Entry] | None = None
    for line in lines:
        if heading := re.match(r"[am]\s+(?:matrix\s*=\s*)?(m[fods]\w*)\s*(.*)", line, re.IGNORECASE):
            _, entries = matrices.setdefault(heading[1], (_emme_default(heading[2]), []))
        elif entries is not None and (line[0].isdecimal() or line.lower().startswith(_ALL)):
            origin, *rest = line.lower().replace(":", " ").split()
            if len(rest) % 2 and next(reversed(matrices)).lower().startswith("mf"):
                raise InputError(
                    f"{file}: '{line[:40]}' is not an origin, then destinations with values. Correct that line."
                )
            entries += [(origin, zone, value) for zone, value in zip(rest[::2], rest[1::2], strict=False)]
    full = [name for name in matrices if name.lower().startswith("mf")]
    if not full:
        raise InputError(f"{file} holds no full matrix (mf). Export one from EMME.")
    default_value, entries = matrices[reading.choose(option, full, only(full), file, "the matrix to read")]
    matrix = _listed([entry for entry in entries if _ALL not in entry[:2]], file)
    # EMME leaves out the pairs that have the default. Later lines replace earlier ones.
    defaults = [entry for entry in reversed(entries) if _ALL in entry[:2]]
    defaults.append((_ALL, _ALL, default_value))
    for origin, destination, value in defaults:
        number = _numbers([value], file)[0]
        if number or counts:
            rows = [origin in (_ALL, zone) for zone in matrix.rows]
            columns = [destination in (_ALL, zone) for zone in matrix.columns]
            matrix.values[np.outer(rows, columns) & np.isnan(matrix.values)] = number
        if number:
            reading.log.note(
                "matrix-default",
                f"{file}: unlisted pairs from {origin} to {destination} have the value {number:g}, as it says. "
                "'All' was taken as the zones that this matrix names.",
            )
    return matrix


def _emme_default(settings: str) -> str:
    """The default value in what follows a matrix's id: by its keyword, or else the number after the name."""
    found = re.search(r"default\s*=\s*([\d.]+)", settings) or re.match(r"(?:[^\s=]+)\s+([\d.]+)(?:\s|$)", settings)
    return found[1] if found else "0"


def _tntp(lines: Iterable[str], file: str, reading: Reading) -> Matrix:
    origin = ""
    stated_total = None
    entries: list[Entry] = []
    for line in lines:
        if stated := re.match(r"<TOTAL OD FLOW>\s*([\d.eE+]+)", line):
            stated_total = float(stated[1])
        elif line.startswith("Origin"):
            origin = line.split()[-1]
        elif line[0] not in "<~":
            for pair in filter(str.strip, line.split(";")):
                zone, _, value = pair.partition(":")
                entries.append((origin, zone.strip(), value.strip() or pair))
    matrix = _listed(entries, file)
    total = np.nansum(matrix.values)
    if stated_total is not None and not np.isclose(total, stated_total, rtol=1e-3):
        mismatch = (
            f"says that it holds {stated_total:,.0f} trips, but they add up to {total:,.0f}. It may be cut short."
        )
        reading.log.warn("stated-total-differs", f"A file {mismatch}", f"{file} {mismatch}")
    return matrix
