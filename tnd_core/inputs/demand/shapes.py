"""Telling the shapes of demand apart, and reading each."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tnd_core.errors import InputError
from tnd_core.inputs.demand import by_coordinates, by_id, surveys, taps
from tnd_core.inputs.demand.filters import has_filters
from tnd_core.inputs.demand.tap_columns import has_no_offs
from tnd_core.inputs.demand.taps_on import read_taps_on
from tnd_core.inputs.demand.trip_end_columns import boarding_columns
from tnd_core.inputs.demand.trip_sums import TripSums
from tnd_core.inputs.options import File, ReadOptions
from tnd_core.inputs.places.by_id import ZoneFinder
from tnd_core.inputs.tables.archives import Source, tables_among, unpack
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.end_columns import guess_ends
from tnd_core.inputs.tables.matrices import grids
from tnd_core.inputs.tables.matrices.finding import matrix_or_sheet
from tnd_core.inputs.tables.table import NoRowsError, Table

BY_ID = "ids"
BY_COORDINATES = "coordinates"
MATRIX = "matrix"
TAPS = "taps"
TAPS_ON = "taps-on"
TRIP_ENDS = "trip-ends"
SHAPES = (BY_ID, BY_COORDINATES, MATRIX, TAPS, TAPS_ON, TRIP_ENDS)


@dataclass
class Demand:
    trip_sums: list[TripSums] = field(default_factory=list)
    taps: dict[str, int] = field(default_factory=dict)
    trip_ends: list[Table] = field(default_factory=list)
    chained: bool = False  # whether trips were estimated from taps on alone


def read_demand(files: list[File], finder: ZoneFinder, reading: Reading) -> Demand:
    paths = [Path(file).resolve() for file in files]
    if repeated := next((path for path in paths if paths.count(path) > 1), None):
        raise InputError(f"{repeated.name} is given twice, which would count its trips twice. Give it once.")
    sources = [source for file in files for source in tables_among(unpack(file, reading), file)]
    if len(sources) > 1:
        reading.log.note("files-added", f"The trips of {len(sources)} files were added together.")

    demand = Demand()
    tables: dict[str, list[Table]] = {shape: [] for shape in SHAPES}
    for source in sorted(sources, key=lambda source: source.name):
        try:
            found = open_demand(source, reading)
        except NoRowsError:
            if len(sources) == 1:
                raise
            reading.log.warn(
                "file-without-rows", "One of the files of trips is empty.", f"{source.name} has headings but no rows."
            )
            continue
        if isinstance(found, TripSums):
            demand.trip_sums.append(found)
        else:
            tables[_shape(found)].append(found)
    demand.trip_sums += map(by_id.read_by_id, tables[BY_ID])
    if tables[TAPS]:  # together, as a trip may start in one file and end in the next
        sums, demand.taps = taps.read_taps(tables[TAPS], finder, reading)
        demand.trip_sums.append(sums)
    if tables[TAPS_ON]:
        sums, skipped = read_taps_on(tables[TAPS_ON], finder, reading)
        demand.trip_sums.append(sums)
        demand.taps |= skipped
        demand.chained = True
    files_of_trips = len(demand.trip_sums) + len(tables[BY_COORDINATES])
    if demand.trip_sums and files_of_trips > 1 and reading.options["stops"] is None:
        # Settle the zones' column of ids now, by the ids of all the files and not only of the first.
        finder.zones({label for sums in demand.trip_sums for label in sums.labels})
    demand.trip_sums += [by_coordinates.read_by_coordinates(table, finder) for table in tables[BY_COORDINATES]]
    demand.trip_ends = tables[TRIP_ENDS]
    if demand.trip_ends and demand.trip_sums:
        raise InputError(
            f"{demand.trip_ends[0].name} holds boardings, and other files hold trips. Bring one or the other."
        )
    _warn_of_unused_options(tables, reading)
    return demand


def _warn_of_unused_options(tables: dict[str, list[Table]], reading: Reading) -> None:
    options = reading.options
    if options["rows_are"] is not None and any(tables.values()):
        reading.log.warn(
            "rows-are-not-used",
            "The setting for which way a matrix runs was not used for the trips that are not in a matrix.",
            "What the rows are was not used for the files that are not matrices.",
        )
    if options["transfer_minutes"] is not None and not tables[TAPS]:
        reading.log.warn(
            "transfer-time-not-used",
            "The transfer time was not used: it joins legs only where the data has taps on and off.",
        )
    if (options["decay"] is not None or options["mean_trip_length"] is not None) and not tables[TRIP_ENDS]:
        reading.log.warn(
            "gravity-not-used", "The gravity model's settings were not used: they are for boardings and alightings."
        )


def _implied_shape(options: ReadOptions) -> str | None:
    if options["shape"] is not None:
        return options["shape"]
    if options["trip_ends"] or options["boardings"]:
        return TRIP_ENDS
    if options["tap_on"] or options["tap_off"]:
        return TAPS
    if options["origin_xy"] or options["destination_xy"]:
        return BY_COORDINATES
    return BY_ID if options["origin"] or options["destination"] else None


def open_demand(source: Source, reading: Reading) -> Table | TripSums:
    may_be_matrix = _implied_shape(reading.options) in (None, MATRIX) and not reading.options["count"]
    grid = matrix_or_sheet(source, reading, "sheet", counts=True, may_be_matrix=may_be_matrix)
    if not isinstance(grid, grids.Matrix):
        return Table(grid, reading)
    if grid.in_a_sheet:
        grid = grids.without_totals(grid, reading)
    reading.choose("shape", SHAPES, MATRIX, source.name, "the shape of the data")
    if has_filters(reading.options):
        raise InputError(f"{source.name} is a matrix, which has no columns or times to filter by. Remove the filters.")
    grid = grids.oriented(grid, reading)
    row, column = np.nonzero(np.nan_to_num(grid.values))
    return TripSums(
        file=grid.file,
        labels=grid.rows + grid.columns,
        origin=row,
        destination=column + len(grid.rows),
        trips=grid.values[row, column],
        kept=np.ones(len(row), bool),
    )


def _shape(table: Table) -> str:
    options = table.reading.options
    guess = _implied_shape(options) or _guess_shape(table)
    if (
        guess == BY_COORDINATES
        and options["card"]
        and not options["destination_xy"]
        and not all(by_coordinates.guess_coordinates(table))
    ):
        guess = TAPS
    if guess == TAPS and options["shape"] is None and has_no_offs(table):
        guess = TAPS_ON
    shape = table.reading.choose("shape", SHAPES, guess, table.name, "the shape of the data")
    if shape == MATRIX:
        raise InputError(
            f"{table.name} has no row of ids across the top with the same ids down the side, and rows are never "
            "matched by position. Add the ids, or choose another shape."
        )
    return shape


def _guess_shape(table: Table) -> str:
    ends = [name for name in guess_ends(table) if name]
    known_share = min(map(table.known_share, ends)) if len(ends) == 2 else 0
    # Numbers can match ids by chance, so beside them coordinates are the safer guide.
    by_chance = table.reading.options["stops"] is None and all(map(table.is_numeric, ends))
    has_coordinates = all(by_coordinates.guess_coordinates(table)) or surveys.positions(table)
    if has_coordinates and (known_share < 0.9 or by_chance):
        return BY_COORDINATES
    if table.card_columns and len(ends) < 2:
        return TAPS
    boardings = boarding_columns(table)
    others_known = any(table.known_share(name) >= 0.5 for name in table.columns if name not in boardings + ends)
    if boardings and (len(ends) < 2 or (set(boardings) & set(ends) and others_known)):
        return TRIP_ENDS
    return BY_ID
