"""Matrices in sheets: their cells, their totals, and which way they run."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice, takewhile

import numpy as np
import pyarrow as pa

from tnd_core.compiled import Flags, Floats
from tnd_core.errors import InputError
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.headings import is_figure
from tnd_core.inputs.tables.ids import id_text, loose_key
from tnd_core.inputs.tables.numbers import Cells, numbers
from tnd_core.inputs.tables.sheets.sheet import Grid
from tnd_core.phrases import counted, listing

ORIENTATIONS = ("origins", "destinations")

_ARRIVING = frozenset(("destin", "dest", "exit", "alight", "arriv"))


@dataclass(frozen=True, eq=False)
class Matrix:
    file: str
    rows: list[str]
    columns: list[str]
    values: Floats  # NaN where blank
    titles: tuple[str, ...] = ()  # the texts above it, the last of which may say what its rows are
    in_a_sheet: bool = False  # and so may have rows and columns of totals


def sheet_matrix(sheet: Grid, corner: tuple[int, int], reading: Reading, *, counts: bool) -> Matrix:
    top, left = corner
    heads = sheet.head[top][left + 1 :]
    body = [row[left + 1 :] for row in sheet.head[top + 1 :]]

    def is_names(label: str, cells: list[str]) -> bool:
        """Whether a row or column holds names or notes, and no data."""
        return not reading.knows(label) and not any(is_figure(cell.strip()) for cell in cells)

    width = max(len(heads), *(len(row) for row in body))
    heads += [""] * (width - len(heads))
    used = [k for k in range(width) if not is_names(heads[k], [row[k] for row in body if k < len(row)])]
    diagonal = {head: k for k, head in enumerate(heads) if head}
    rows, lengths, chunks = [], [], []
    for row in islice(sheet.rows(), top + 1, None):
        label = id_text(row[left]) if len(row) > left else ""
        cells = row[left + 1 :]
        if is_names(label, cells):
            continue
        rows.append(label)
        lengths.append(len(cells))
        cells += [""] * (width - len(cells))
        if label in diagonal and not re.search(r"\d|^#[A-Z]", cells[diagonal[label]]):  # often an x
            cells[diagonal[label]] = ""
        chunks.append(pa.array([cells[k] or None for k in used], pa.string()))
    columns = [heads[k] for k in used]
    if not (rows and columns):
        raise InputError(f"{sheet.name} has no numbers between its labels. Check that it is the right sheet.")

    short = [label for label, length in zip(rows, lengths, strict=True) if length <= used[-1] and reading.knows(label)]
    if short and set(np.diff(lengths)) not in ({1}, {-1}):  # a triangle's rows are short on purpose
        reading.log.warn(
            "short-matrix-rows",
            f"A matrix has {counted(len(short), 'row')} with too few cells, so some values may be under the wrong "
            "zones.",
            f"{sheet.name}: the row {listing(short)} has fewer cells than there are columns. Its last cells were taken "
            "as blank: if another is the one missing, its values are under the wrong zones.",
        )
    for labels in (rows, columns):
        if repeated := [label for label, times in Counter(labels).items() if times > 1 and reading.knows(label)]:
            raise InputError(
                f"{sheet.name} lists {listing(repeated, 3)} more than once, so it seems to hold several tables. "
                "Put each on a sheet of its own."
            )

    def locate(index: int) -> str:
        return f"row '{rows[index // len(columns)]}', column '{columns[index % len(columns)]}'"

    flat = pa.concat_arrays(chunks)
    view = reading.database.add(pa.table({"position": np.arange(len(flat), dtype=np.int32), "c0": flat}))
    sql, _ = numbers(Cells(view, "c0", sheet.name, sheet.delimiter, locate), reading, counts=counts)
    parsed = reading.database.query(f"SELECT position, {sql} AS value FROM {view}", sheet.name)
    values = np.empty(len(flat))
    values[parsed["position"].to_numpy()] = parsed["value"].to_numpy()
    titles = _titles_above(sheet, corner, reading)
    return Matrix(sheet.name, rows, columns, values.reshape(len(rows), len(columns)), titles, in_a_sheet=True)


def without_totals(matrix: Matrix, reading: Reading) -> Matrix:
    values = np.nan_to_num(matrix.values)
    total_rows = _totals(matrix.rows, matrix.columns, values, reading)
    total_columns = _totals(matrix.columns, matrix.rows, values.T, reading)
    # A real zone's row can be the sum of the others by chance, but hardly its column too.
    if not total_columns.any():
        total_rows &= [not reading.knows(label) for label in matrix.rows]
    if not total_rows.any():
        total_columns &= [not reading.knows(label) for label in matrix.columns]
    _log_totals("row", [matrix.rows[k] for k in np.flatnonzero(total_rows)], matrix.file, reading)
    _log_totals("column", [matrix.columns[k] for k in np.flatnonzero(total_columns)], matrix.file, reading)
    kept_rows, kept_columns = np.flatnonzero(~total_rows), np.flatnonzero(~total_columns)
    return Matrix(
        matrix.file,
        [matrix.rows[k] for k in kept_rows],
        [matrix.columns[k] for k in kept_columns],
        matrix.values[np.ix_(kept_rows, kept_columns)],
        matrix.titles,
    )


def _log_totals(noun: str, labels: list[str], file: str, reading: Reading) -> None:
    if not labels:
        return
    message = f"{file}: the {noun} {listing(labels)} holds totals, and was left out."
    if any(map(reading.knows, labels)):
        summary = f"One {noun} of a matrix has a zone's name but is the sum of the others, so it was left out."
        reading.log.warn("zone-taken-as-total", summary, message)
    else:
        reading.log.note("totals-left-out", message)


def _totals(labels: list[str], across: list[str], values: Floats, reading: Reading) -> Flags:
    """The rows that are labelled as totals, and the first of the rest that is the sum of the others."""
    found = np.array([words.is_total(label) and not reading.knows(label) for label in labels], bool)
    keys_across = set(map(loose_key, across))
    sums = values[~found].sum(axis=0)
    for k in np.flatnonzero(~found):
        if not values[k].sum() > 0.45 * sums.sum():  # a total is half of all the rows, its own included
            continue
        known = reading.knows(labels[k])
        other_rows = np.count_nonzero(values[~found].any(axis=1)) - 1
        fewest_rows = 3 if known or loose_key(labels[k]) in keys_across else 2
        # Published cells are often rounded, so their totals are allowed to be a little off.
        slack = 1e-9 if known else 0.02
        if other_rows >= fewest_rows and np.abs(sums - 2 * values[k]).sum() <= slack * values[k].sum():
            found[k] = True
            break
    return found


def _titles_above(sheet: Grid, corner: tuple[int, int], reading: Reading) -> tuple[str, ...]:
    """The texts above the matrix's first row, in the column of its labels."""
    cells = [row[corner[1]] for row in sheet.head if len(row) > corner[1] and row[corner[1]]]
    return tuple(takewhile(lambda cell: not (reading.knows(cell) or is_figure(cell)), cells))


def oriented(matrix: Matrix, reading: Reading) -> Matrix:
    """The matrix with origins as rows."""
    heading = re.split(r"[\\/]", matrix.titles[-1])[0].strip() if matrix.titles else ""
    names_destinations = heading.lower() == "to" or words.suggests(heading, _ARRIVING)
    guess = "origins"
    if names_destinations and len(heading.split()) <= 2 and not words.suggests(heading, words.ORIGIN):
        guess = "destinations"
    if reading.choose("rows_are", ORIENTATIONS, guess, matrix.file, "what the rows are") == "origins":
        return matrix
    if reading.options["rows_are"] is None:
        reading.log.warn(
            "rows-are-destinations",
            "The rows of the matrix of trips were taken as destinations, and its columns as origins.",
            f"{matrix.file}: its rows were read as destinations, as it says '{heading}'.",
            advice="Check {rows_are}.",
        )
    return Matrix(matrix.file, matrix.columns, matrix.rows, matrix.values.T)
