"""The matrices that Visum, EMME and the TNTP test problems write as text."""

import re
from collections.abc import Iterable
from itertools import takewhile

import numpy as np

from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.encoding import first_text, text_lines
from tnd_core.inputs.tables.matrices.emme import emme_matrix
from tnd_core.inputs.tables.matrices.grids import Matrix
from tnd_core.inputs.tables.matrices.listed import Entry, listed_matrix, numbers_in


def model_matrix(source: Source, reading: Reading, option: str, *, counts: bool) -> Matrix | None:
    """None where the file is no such matrix."""
    start = first_text(source)
    file = source.name
    if re.match(r'"?\$[VO][MNR]*\b', start):
        return _visum(list(text_lines(source, reading)), file, reading)
    if re.search(r"^(t +matrices|[am] +matrix *= *m)", start, re.MULTILINE | re.IGNORECASE):
        return emme_matrix(text_lines(source, reading), file, reading, option, counts)
    if "<END OF METADATA>" in start and re.search(r"^\s*Origin\s", start, re.MULTILINE):
        return _tntp(text_lines(source, reading), file, reading)
    if re.match(r".?\$(B[IKL]|[ES][MNR]*\b)|%%MatrixMarket", start):
        raise InputError(
            f"{file} is a kind of matrix that cannot be read here. Save it as OMX, or in Visum's format V or O."
        )
    return None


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
        matrix = Matrix(file, ids, ids, numbers_in(words[count + 1 :], file).reshape(count, count))
    else:
        if odd := next((row for row in rows if len(row) != 3), None):
            raise InputError(f"{file}: '{' '.join(odd)[:40]}' is not two zones and a value. Correct that line.")
        matrix = listed_matrix([(a, b, value) for a, b, value in rows], file)
    factor = numbers_in(heading[-1], file)[0] if has_factor else 1.0
    if factor != 1:
        reading.log.note("matrix-factor", f"{file}: its values were multiplied by its factor, {factor:g}.")
    names = {found[1]: found[2] for line in lines if (found := re.fullmatch(r'(\d+)\s+"(.*)"', line))}
    ids = list(matrix.rows)
    if not any(map(reading.knows, ids)) and any(map(reading.knows, names.values())):
        ids = [names.get(zone, zone) for zone in ids]
    return Matrix(file, ids, ids, matrix.values * factor)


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
    matrix = listed_matrix(entries, file)
    total = np.nansum(matrix.values)
    if stated_total is not None and not np.isclose(total, stated_total, rtol=1e-3):
        mismatch = (
            f"says that it holds {stated_total:,.0f} trips, but they add up to {total:,.0f}. It may be cut short."
        )
        reading.log.warn("stated-total-differs", f"A file {mismatch}", f"{file} {mismatch}")
    return matrix
